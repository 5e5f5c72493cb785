//! What each stretch of a source is, for colouring it and for telling comments from code.

use crate::source::Span;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Category {
    Comment,
    /// The head of a `.pen` line, which says where its glyphs go.
    Placement,
    /// A glyph that does nothing.
    Inert,
    /// Keywords, macros, built-in words, turns and markers.
    Control,
    Constant,
    Maths,
    Stack,
    /// Strings, and what a language is about: symbols, lists or walls.
    Text,
    InputOutput,
}

/// Stretches that are not empty and do not overlap, in order. What is left out is plain.
pub(crate) type Highlights = Vec<(Span, Category)>;
