//! Finding the patterns among the long strings of a Lua file. No Lua is run.

use super::tokens::spans;
use super::word::{WALL_PREFIXES, all_names};
use crate::source::words::did_you_mean;
use crate::source::{Problem, Source, Span};

/// The level of the long bracket that `text` starts with, which is its count of `=`.
fn long_bracket(text: &str) -> Option<usize> {
    let rest = text.strip_prefix('[')?;
    let level = rest.len() - rest.trim_start_matches('=').len();
    rest[level..].starts_with('[').then_some(level)
}

/// What matters here of a Lua file.
pub enum Piece {
    Comment(Span),
    /// `bracket` is the offset of its opening bracket.
    LongString {
        bracket: usize,
        inside: Span,
    },
}

/// The pieces in order. An error is the last of them.
pub fn pieces(text: &str) -> impl Iterator<Item = Result<Piece, Problem>> {
    let mut at = 0;
    std::iter::from_fn(move || {
        loop {
            let start = at + text[at..].find(['-', '[', '"', '\''])?;
            let rest = &text[start..];
            let is_comment = rest.starts_with("--");
            let bracket = if is_comment { start + 2 } else { start };
            if let Some(level) = long_bracket(&text[bracket..]) {
                let found = inside_long_brackets(text, bracket, level);
                at = found.as_ref().map_or(text.len(), |inside| inside.range().end + level + 2);
                return Some(found.map(|inside| match is_comment {
                    true => Piece::Comment(Span::new(start, at)),
                    false => Piece::LongString { bracket, inside },
                }));
            }
            if is_comment {
                at = start + rest.find('\n').unwrap_or(rest.len());
                return Some(Ok(Piece::Comment(Span::new(start, at))));
            }
            // A short string is passed whole, since `[[` and `--` mean nothing in one.
            at = match rest.as_bytes()[0] {
                quote @ (b'"' | b'\'') => start + short_string(rest, quote.into()),
                _ => start + 1,
            };
        }
    })
}

fn inside_long_brackets(text: &str, bracket: usize, level: usize) -> Result<Span, Problem> {
    let closer = format!("]{}]", "=".repeat(level));
    let start = bracket + closer.len();
    let length = text[start..].find(&closer).ok_or_else(|| {
        Problem::invalid("this long bracket never closes")
            .at(Span::new(bracket, start))
            .help(format!("end it with {closer}"))
    })?;
    Ok(Span::new(start, start + length))
}

/// What is inside each long string, with where its opening bracket is.
pub fn long_strings(text: &str) -> Result<Vec<(usize, Span)>, Problem> {
    let mut strings = Vec::new();
    for piece in pieces(text) {
        if let Piece::LongString { bracket, inside } = piece? {
            strings.push((bracket, inside));
        }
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
            _ if WALL_PREFIXES.contains(&kind) => {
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

/// The insides of the long strings that are patterns, as far as the text can be read.
pub fn patterns(source: &Source) -> Vec<Span> {
    let pattern = |piece| match piece {
        Piece::LongString { inside, .. } => is_pattern(source, inside).then_some(inside),
        Piece::Comment(_) => None,
    };
    pieces(source.text()).flatten().filter_map(pattern).collect()
}
