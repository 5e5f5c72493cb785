//! A pattern's text as words, in either revision.

use super::word::{DIRECTIVES, LATER_WORDS};
use crate::source::{Cursor, Source, Span};

pub enum Token {
    Word(Span),
    Comment(Span),
}

/// The part `within` of a source, as words and comments.
pub fn tokens(source: &Source, within: Span, is_revised: bool) -> impl Iterator<Item = Token> {
    let mut cursor = Cursor::within(source.text(), within);
    std::iter::from_fn(move || {
        cursor.skip_whitespace();
        let start = cursor.offset();
        if cursor.skip_shebang() || starts_comment(cursor.rest(), is_revised) {
            cursor.take_while(|character| character != '\n');
            return Some(Token::Comment(cursor.span_since(start)));
        }
        let word = &cursor.rest()[..word_length(cursor.rest(), is_revised)];
        cursor.skip(word);
        (!word.is_empty()).then(|| Token::Word(cursor.span_since(start)))
    })
}

/// The words alone.
pub fn spans(source: &Source, within: Span, is_revised: bool) -> impl Iterator<Item = Span> {
    tokens(source, within, is_revised).filter_map(|token| match token {
        Token::Word(span) => Some(span),
        Token::Comment(_) => None,
    })
}

/// A comment may start in the middle of a word.
fn starts_comment(text: &str, is_revised: bool) -> bool {
    text.starts_with("//") || (is_revised && text.starts_with("--"))
}

/// In the 2024 revision a bracket needs no spaces round it.
fn word_length(text: &str, is_revised: bool) -> usize {
    let ends = |(at, sign): &(usize, char)| {
        sign.is_whitespace()
            || starts_comment(&text[*at..], is_revised)
            || (is_revised
                && ["(", ")", "#("].iter().any(|bracket| text[*at..].starts_with(bracket)))
    };
    match text.char_indices().find(ends) {
        // What ends a word at once is a bracket, and a word itself.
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
