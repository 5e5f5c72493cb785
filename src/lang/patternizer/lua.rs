//! Finding the patterns among the long strings of a Lua file. No Lua is run.

use super::tokens::spans;
use super::word::all_names;
use crate::source::words::did_you_mean;
use crate::source::{Problem, Source, Span};

/// The level of the long bracket that `text` starts with, which is its count of `=`.
fn long_bracket(text: &str) -> Option<usize> {
    let rest = text.strip_prefix('[')?;
    let level = rest.len() - rest.trim_start_matches('=').len();
    rest[level..].starts_with('[').then_some(level)
}

/// What is inside each long string, with where its opening bracket is.
pub fn long_strings(text: &str) -> Result<Vec<(usize, Span)>, Problem> {
    let mut strings = Vec::new();
    let mut at = 0;
    while let Some(found) = text[at..].find(['-', '[', '"', '\'']) {
        let start = at + found;
        let is_comment = text[start..].starts_with("--");
        let after = start + if is_comment { 2 } else { 0 };
        at = match (long_bracket(&text[after..]), text.as_bytes()[start]) {
            (Some(level), _) => {
                let inside = after + level + 2;
                let closer = format!("]{}]", "=".repeat(level));
                let length = text[inside..].find(&closer).ok_or_else(|| {
                    Problem::invalid("this long bracket never closes")
                        .at(Span::new(after, inside))
                        .help(format!("end it with {closer}"))
                })?;
                strings.extend((!is_comment).then(|| (start, Span::new(inside, inside + length))));
                inside + length + closer.len()
            }
            _ if is_comment => text[start..].find('\n').map_or(text.len(), |length| start + length),
            (_, quote @ (b'"' | b'\'')) => start + short_string(&text[start..], quote.into()),
            _ => start + 1,
        };
    }
    Ok(strings)
}

/// Its length. One that is not closed ends with its line.
fn short_string(text: &str, quote: char) -> usize {
    let mut signs = text.char_indices().skip(1);
    while let Some((at, sign)) = signs.next() {
        if sign == '\\' {
            signs.next();
        } else if sign == quote || sign == '\n' {
            return at + 1;
        }
    }
    text.len()
}

/// By its first words: mostly Patternizer's, even if one is mistyped, and not Lua's.
pub fn is_pattern(source: &Source, inside: Span) -> bool {
    const SAMPLE: usize = 200;
    const LUA: [&str; 6] = ["then", "do", "local", "function", "=", "elseif"];
    const COMMON: [&str; 14] = [
        "a", "i", "r", "if", "else", "end", "for", "while", "return", "and", "or", "not", "drop",
        "over",
    ];
    let words: Vec<_> =
        spans(source, inside, true).take(SAMPLE).map(|span| source.slice(span)).collect();
    let makes_walls = |word: &str| {
        word.split_once(':').is_some_and(|(kind, pattern)| match kind {
            "h" | "T" | "t" | "p" | "P" => {
                pattern.contains(['.', '_', '|', '~']) || pattern.len() < 3
            }
            _ => kind == "call" || (kind.len() == 1 && pattern.contains('|')),
        })
    };
    let is_word = |word: &str| all_names().any(|name| name == word);
    let is_telling = |word: &str| {
        let is_mistyped = || {
            (word.len() > 5 || word.starts_with('$')) && did_you_mean(word, all_names()).is_some()
        };
        makes_walls(word)
            || word == "#("
            || (word.contains(char::is_alphabetic)
                && !COMMON.contains(&word)
                && (is_word(word) || is_mistyped()))
    };
    let count = |is: &dyn Fn(&str) -> bool| words.iter().filter(|word| is(word)).count();
    let telling = count(&is_telling);
    let lua = count(&|word| LUA.contains(&word));
    let familiar = count(&|word| is_telling(word) || is_word(word) || word.parse::<f64>().is_ok());
    telling > lua && familiar * 2 > words.len()
}
