//! Flow: Penrose code with structured control flow and macros, before it is routed onto tiles.
//!
//! `lex` makes tokens, `parse` nests them into a [`Flow`], and `macros` checks that it can be
//! expanded. Flow has no interpreter: `layout` turns it into a Penrose program, and that runs.

mod built_in;
mod highlight;
mod hints;
mod lex;
mod macros;
mod number;
mod parse;

use crate::source::Span;
pub(crate) use {highlight::highlight, hints::hints, parse::parse};

/// A character of the program, with the text that it came from.
pub type Sign = (char, Span);

#[derive(Debug)]
pub enum Node {
    Glyph(Sign),
    /// A string, or the character after a backquote.
    Text {
        as_array: bool,
        characters: Vec<Sign>,
        span: Span,
    },
    If {
        then: Vec<Node>,
        otherwise: Vec<Node>,
        span: Span,
    },
    /// Without a condition, this repeats for ever.
    Loop {
        condition: Option<Vec<Node>>,
        body: Vec<Node>,
        span: Span,
    },
    Break(Span),
    Continue(Span),
    /// The use of a macro, by its index.
    Call(usize, Span),
}

/// A valid program: its macros exist, do not recurse, and expand to within the limits.
#[derive(Debug)]
pub struct Flow {
    pub main: Vec<Node>,
    pub macros: Vec<Vec<Node>>,
    /// The macros that have no text in the source, by index.
    pub built_in: Vec<usize>,
    /// The end of the text, where the program halts.
    pub end: Span,
}

impl Node {
    /// Says that a built-in macro's node came from `place`, so that a message can point there.
    ///
    /// Those macros have only glyphs and loops.
    fn move_to(&mut self, place: Span) {
        match self {
            Self::Loop { condition, body, span } => {
                *span = place;
                condition.iter_mut().flatten().chain(body).for_each(|node| node.move_to(place));
            }
            Self::Glyph((_, span)) => *span = place,
            _ => {}
        }
    }

    pub fn span(&self) -> Span {
        match self {
            Self::Glyph((_, span))
            | Self::Break(span)
            | Self::Continue(span)
            | Self::Call(_, span) => *span,
            Self::Text { span, .. } | Self::If { span, .. } | Self::Loop { span, .. } => *span,
        }
    }
}
