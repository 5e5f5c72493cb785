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
    /// The glyphs that push a whole number of several digits, or that unpack an array.
    Glyphs(String),
    /// A number with a fraction, and the glyphs that push it.
    Decimal(f64, String),
    /// A string, or the character after a backquote.
    Text {
        as_array: bool,
        characters: Vec<Sign>,
    },
    Name(NameWord),
    Break,
    Continue,
    Return,
    Implied(Implied),
}

/// A word that a block stands for. A `@for` or an `@each` keeps its count in places under those of its body.
///
/// ```text
/// first end @for A @end    is    first end Range @while HasRound @do Round A EndRound @end EndRounds
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Implied {
    HasRound,
    /// Pushes the value for a round. It has the built-in macro that starts the loop.
    Round(BuiltIn),
    /// Drops everything from that value's place up.
    EndRound,
    EndRounds(BuiltIn),
    /// The return at the `@end` of a function.
    EndFunction,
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
    /// The use of a macro or the call of a function, by its index.
    Use(usize, Span),
    /// The place where a function is defined, by its index.
    Function(usize, Span),
}

#[derive(Debug)]
pub enum Definition {
    Written(Keywords),
    BuiltIn(BuiltIn),
    /// If it has parameters, its body starts with the word that names them.
    Function {
        keywords: Keywords,
        parameters: Vec<Span>,
        results: Vec<Span>,
    },
}

/// A valid program: its macros exist, do not recurse, and expand to within the limits.
#[derive(Debug)]
pub struct Flow {
    pub main: Vec<Syntax>,
    /// The macros and the functions, which share their names.
    pub macros: Vec<(Definition, Vec<Syntax>)>,
    /// The end of the text, where the program halts.
    pub end: Span,
}

impl Definition {
    pub fn built_in(&self) -> Option<BuiltIn> {
        match *self {
            Self::Written(_) | Self::Function { .. } => None,
            Self::BuiltIn(built_in) => Some(built_in),
        }
    }
}

impl Syntax {
    pub fn span(&self) -> Span {
        match self {
            Self::Word(_, span) | Self::Use(_, span) | Self::Function(_, span) => *span,
            Self::If { keywords, .. } | Self::Loop { keywords, .. } => keywords.opener,
        }
    }
}
