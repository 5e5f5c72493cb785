//! Tokens by their category.

use super::function::{COLORS, FUNCTIONS};
use super::lex::{Head, Lexer, comments};
use super::sections::KEYS;
use crate::lang::{Category, Highlights};
use crate::source::{Source, Span};

pub fn highlight(source: &Source) -> Highlights {
    let text = source.text();
    let mut highlights = Highlights::new();
    let mut start = 0;
    for comment in comments(text) {
        add_code(text, Span { start, end: comment.span.start }, &mut highlights);
        highlights.push((comment.span, Category::Comment));
        start = comment.span.end;
    }
    add_code(text, Span::new(start as usize, text.len()), &mut highlights);
    highlights
}

fn add_code(text: &str, code: Span, highlights: &mut Highlights) {
    let mut start = code.range().start;
    for line in text[code.range()].split_inclusive('\n') {
        let tokens = without_block_bracket(line.trim_end());
        add_tokens(Lexer::new(text, Span::new(start, start + tokens.len())), highlights);
        start += line.len();
    }
}

/// Elsewhere `{` and `}` are symbols.
fn without_block_bracket(line: &str) -> &str {
    match line.strip_suffix('{') {
        Some(key) if !key.contains(':') || key.trim_end().ends_with(':') => key,
        _ if line.trim_start() == "}" => "",
        _ => line,
    }
}

fn add_tokens(mut lexer: Lexer, highlights: &mut Highlights) {
    loop {
        let start = lexer.start();
        let category = if lexer.literal().is_some() {
            Some(Category::Constant)
        } else if let Some(head) = lexer.head() {
            category_of(head)
        } else if lexer.cursor.take().is_some() {
            None
        } else {
            return;
        };
        highlights.extend(category.map(|category| (lexer.cursor.span_since(start), category)));
    }
}

/// The program's own names are plain.
fn category_of(head: Head) -> Option<Category> {
    let Head::Name(name) = head else { return Some(Category::Text) };
    if KEYS.contains(&name) || FUNCTIONS.iter().any(|(known, _)| *known == name) {
        return Some(Category::Control);
    }
    COLORS.iter().any(|(known, _)| *known == name).then_some(Category::Constant)
}
