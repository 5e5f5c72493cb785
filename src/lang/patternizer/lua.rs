//! Finding the patterns among the long strings of a Lua file. No Lua is run.
//!
//! One scanner serves Lua 5.1 to 5.4 and LuaJIT: those that accept a file agree on where its strings
//! and comments end. Every line end is `\n` by now.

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
        // Lua skips a first line such as `#!/usr/bin/lua`.
        if at == 0 && text.starts_with('#') {
            at = text.find('\n').unwrap_or(text.len());
            return Some(Ok(Piece::Comment(Span::new(0, at))));
        }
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
    let mut signs = text.char_indices().skip(1).peekable();
    while let Some((at, sign)) = signs.next() {
        if sign == quote || sign == '\n' {
            return at + 1;
        }
        match signs.next_if(|_| sign == '\\') {
            // `\z` skips white space, line ends too.
            Some((_, 'z')) => {
                while signs.next_if(|(_, sign)| " \t\n\x0b\x0c".contains(*sign)).is_some() {}
            }
            // To Lua, LF CR is one line end. Here it has become two.
            Some((_, '\n')) => drop(signs.next_if(|(_, sign)| *sign == '\n')),
            _ => {}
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

#[cfg(test)]
mod tests {
    #[test]
    fn brackets_in_a_continued_string_or_a_first_line_open_nothing() {
        for before in
            ["x = 'a \\z\n\n  [[ b'", "x = 'a\\\n\n[[ b'", "#!/usr/bin/env lua [[", "x = #t"]
        {
            let text = format!("{before}\ny = [[ring]]");
            let strings = super::long_strings(&text).unwrap();
            let insides = Vec::from_iter(strings.iter().map(|(_, inside)| &text[inside.range()]));
            assert_eq!(insides, ["ring"], "{text}");
        }
    }
}
