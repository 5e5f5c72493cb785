//! Flow: Penrose code with structured control flow and macros, before it is routed onto tiles.
//!
//! `lex` makes tokens, `parse` nests them into a [`Flow`], and `macros` checks that it can be
//! expanded. `study` analyses its `graph`, which tells `names` what glyphs they become.
//! `index` answers an editor's questions, about text that is half typed too.
//! Flow has no interpreter: `layout` turns it into a Penrose program, and that runs.

mod graph;
mod highlight;
mod index;
mod lex;
mod macros;
mod names;
mod number;
mod parse;
mod slips;
mod study;

use crate::source::Span;
pub(crate) use index::{Index, Symbol, SymbolKind, renaming};
#[cfg(feature = "editor")]
pub(crate) use index::{Itinerary, WordKind};
#[cfg(test)]
pub(crate) use parse::parse;
pub(crate) use {highlight::highlight, study::Resolved, study::Study};

/// A character of the program, with the text that it came from.
pub type Sign = (char, Span);

/// Each with the text of its names, without the marks around them.
#[derive(Clone, Debug)]
pub enum NameWord {
    /// `|a b c|`
    Give(Vec<Span>),
    /// `$a`
    Load(Span),
    /// `->a`
    Store(Span),
}

#[derive(Clone, Debug)]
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
    Name(NameWord, Span),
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
    pub has_names: bool,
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
            | Self::Name(_, span)
            | Self::Call(_, span) => *span,
            Self::Text { span, .. } | Self::If { span, .. } | Self::Loop { span, .. } => *span,
        }
    }
}
