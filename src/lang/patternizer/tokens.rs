//! A pattern's text as words, in either revision.

use super::word::{DIRECTIVES, LATER_WORDS};
use crate::source::{Source, Span};

/// The words of the part `within` of a source, without its comments.
pub fn spans(source: &Source, within: Span, is_revised: bool) -> impl Iterator<Item = Span> {
    let lines =
        source.slice(within).split_inclusive('\n').scan(within.range().start, |next, line| {
            Some((std::mem::replace(next, *next + line.len()), line))
        });
    lines.flat_map(move |(start, line)| {
        let code = line.split("//").next().unwrap_or_default();
        let code = if is_revised { code.split("--").next().unwrap_or_default() } else { code };
        let mut rest = code;
        std::iter::from_fn(move || {
            rest = rest.trim_start();
            let from = start + code.len() - rest.len();
            let length = word_length(rest, is_revised);
            rest = &rest[length..];
            (length > 0).then(|| Span::new(from, from + length))
        })
    })
}

/// In the 2024 revision a bracket needs no spaces round it.
fn word_length(text: &str, is_revised: bool) -> usize {
    let ends = |(at, sign): &(usize, char)| {
        sign.is_whitespace()
            || (is_revised
                && ["(", ")", "#("].iter().any(|bracket| text[*at..].starts_with(bracket)))
    };
    match text.char_indices().find(ends) {
        Some((0, '#')) => 2,
        Some((0, _)) => 1,
        end => end.map_or(text.len(), |(at, _)| at),
    }
}

/// Whether there is a word or a comment that version 0.17 lacks.
pub fn has_later_words(source: &Source, within: Span) -> bool {
    spans(source, within, false).map(|span| source.slice(span)).any(|word| {
        let is_pattern_with_slash =
            word.split_once(':').is_some_and(|(_, pattern)| pattern.contains('/'));
        let names = LATER_WORDS
            .iter()
            .map(|(name, _)| name)
            .chain(DIRECTIVES[1..].iter().map(|(name, _)| name));
        word.contains("--")
            || word.contains('(')
            || is_pattern_with_slash
            || names.chain(&["endif"]).any(|name| *name == word)
    })
}
