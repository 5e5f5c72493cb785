//! Words by their category.

use super::lua::{self, Piece};
use super::parse::{needs_revision, number};
use super::tokens::{Token, tokens};
use super::word::{WALL_PREFIXES, all_names};
use crate::lang::{Category, Highlights, RunOptions};
use crate::source::{Source, Span};

pub fn highlight(source: &Source) -> Highlights {
    let whole = Span::new(0, source.text().len());
    of_pattern(source, whole, needs_revision(source, whole, &RunOptions::default()))
}

/// Of the Lua around the patterns, only the comments are told apart.
pub fn highlight_level(source: &Source) -> Highlights {
    let comment = |piece| match piece {
        Piece::Comment(span) => Some((span, Category::Comment)),
        Piece::LongString { .. } => None,
    };
    let mut highlights: Highlights =
        lua::pieces(source.text()).flatten().filter_map(comment).collect();
    let patterns = lua::patterns(source);
    let options = RunOptions::default();
    let is_revised = patterns.iter().any(|pattern| needs_revision(source, *pattern, &options));
    highlights
        .extend(patterns.into_iter().flat_map(|pattern| of_pattern(source, pattern, is_revised)));
    highlights.sort_by_key(|(span, _)| *span);
    highlights
}

fn of_pattern(source: &Source, within: Span, is_revised: bool) -> Highlights {
    let classified = tokens(source, within, is_revised).filter_map(|token| match token {
        Token::Word(span) => Some((span, category_of(source.slice(span))?)),
        Token::Comment(span) => Some((span, Category::Comment)),
    });
    classified.collect()
}

fn category_of(word: &str) -> Option<Category> {
    match word.split_once(':') {
        Some((prefix, _)) if prefix == "call" || WALL_PREFIXES.contains(&prefix) => {
            Some(Category::Text)
        }
        _ if number(word).is_some() => Some(Category::Constant),
        _ => all_names().any(|name| name == word).then_some(Category::Control),
    }
}
