//! A flow program as it is written, before its macros are expanded.

use crate::lang::penrose::BuiltIn;
use crate::source::Span;

/// A character of the program, with the text that it came from.
pub type Sign = (char, Span);

/// Each has the spans of its names, without the marks around them.
#[derive(Clone, Debug)]
pub enum NameWord {
    /// `|a b c|`
    Give(Vec<Span>),
    /// `$a`
    Load(Span),
    /// `->a`
    Store(Span),
}

/// A word that contains no other words.
#[derive(Clone, Debug)]
pub enum Word {
    Glyph(char),
    /// The glyphs that push a number of several digits.
    Number(String),
    /// A string, or the character after a backquote.
    Text {
        as_array: bool,
        characters: Vec<Sign>,
    },
    Name(NameWord),
    Break,
    Continue,
}

/// Where the keywords of a block are written.
#[derive(Clone, Copy, Debug)]
pub struct Keywords {
    pub opener: Span,
    /// The `@else` or `@do`, or the name in a definition.
    pub middle: Option<Span>,
    pub end: Span,
}

#[derive(Debug)]
pub enum Syntax {
    Word(Word, Span),
    If {
        then: Vec<Syntax>,
        otherwise: Vec<Syntax>,
        keywords: Keywords,
    },
    /// Without a condition, this repeats for ever.
    Loop {
        condition: Option<Vec<Syntax>>,
        body: Vec<Syntax>,
        keywords: Keywords,
    },
    /// The use of a macro, by its index.
    Use(usize, Span),
}

#[derive(Clone, Copy, Debug)]
pub enum Definition {
    Written(Keywords),
    BuiltIn(BuiltIn),
}

/// A valid program: its macros exist, do not recurse, and expand to within the limits.
#[derive(Debug)]
pub struct Flow {
    pub main: Vec<Syntax>,
    pub macros: Vec<(Definition, Vec<Syntax>)>,
    /// The end of the text, where the program halts.
    pub end: Span,
}

impl Definition {
    pub fn built_in(self) -> Option<BuiltIn> {
        match self {
            Self::Written(_) => None,
            Self::BuiltIn(built_in) => Some(built_in),
        }
    }
}

impl Syntax {
    pub fn span(&self) -> Span {
        match self {
            Self::Word(_, span) | Self::Use(_, span) => *span,
            Self::If { keywords, .. } | Self::Loop { keywords, .. } => keywords.opener,
        }
    }
}
