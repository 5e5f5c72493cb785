//! What each glyph means.

use std::f64::consts::{E, PI};

use crate::tiling::{PHI, Side};

/// How the next tile will be read.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Reading {
    Code,
    /// After `` ` ``.
    Character,
    /// Inside a string that this quote will close.
    String(char),
}

/// Whose conventions a program follows.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Dialect {
    /// `.pen`
    Penrose,
    /// `.pr`, for the original interpreter.
    Painrose,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Turn {
    Left,
    Right,
    Around,
}

impl Turn {
    pub fn applied_to(self, heading: Side) -> Side {
        match self {
            Self::Left => heading.left(),
            Self::Right => heading.right(),
            Self::Around => heading.opposite(),
        }
    }
}

/// An instruction that makes one value of two.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Binary {
    Add,
    Subtract,
    Multiply,
    Divide,
    Power,
    /// Painrose's `-`: the top of the stack comes first.
    SubtractFromTop,
    DivideTop,
    Less,
    Greater,
    Equal,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Unary {
    Sine,
    Cosine,
    Logarithm,
    Negate,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Instruction {
    Space,
    Unknown,
    Turn(Turn),
    Branch(Turn),
    Halt,
    Push(f64),
    Binary(Binary),
    Unary(Unary),
    Duplicate,
    DuplicateTwo,
    DuplicateMany,
    Drop,
    Swap,
    BottomToTop,
    TopToBottom,
    Copy,
    Wrap,
    Unwrap,
    GetItem,
    SetItem,
    Quote { as_array: bool },
    QuoteOne,
    ReadCharacter,
    ReadLine,
    ReadWord,
    ReadNumber,
    WriteText,
    WriteMany,
    WriteNumber,
}

/// The families of glyphs that pictures tell apart.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Kind {
    Control,
    Constant,
    Maths,
    Stack,
    Text,
    InputOutput,
    Inert,
}

impl Kind {
    pub fn name(self) -> &'static str {
        ["control", "constant", "maths", "stack", "text", "in/out", "no effect"][self as usize]
    }
}

/// Every glyph of `.pen` in the order of a reference card. The digits share one entry.
pub const REFERENCE: &str = "<>|^v;7πϕe+-*/!()=_SCg:#~s{}dcau[]\"'`ilwnIWLN";

/// The character that a control picture, `␀` to `␠`, stands for.
pub fn decode_picture(character: char) -> char {
    match character {
        '␀'..='␠' => char::from((u32::from(character) - 0x2400) as u8),
        _ => character,
    }
}

impl Instruction {
    #[inline]
    pub fn of(glyph: char, dialect: Dialect) -> Self {
        let painrose = dialect == Dialect::Painrose;
        match glyph {
            ' ' => Self::Space,
            '<' => Self::Turn(Turn::Left),
            '>' => Self::Turn(Turn::Right),
            '|' => Self::Turn(Turn::Around),
            '^' => Self::Branch(Turn::Left),
            'v' => Self::Branch(Turn::Right),
            ';' => Self::Halt,
            '0'..='9' => Self::Push(f64::from(glyph as u8 - b'0')),
            'π' => Self::Push(PI),
            'ϕ' | 'φ' => Self::Push(PHI),
            'e' => Self::Push(E),
            '+' => Self::Binary(Binary::Add),
            '-' if painrose => Self::Binary(Binary::SubtractFromTop),
            '-' => Self::Binary(Binary::Subtract),
            '*' => Self::Binary(Binary::Multiply),
            '/' if painrose => Self::Binary(Binary::DivideTop),
            '/' => Self::Binary(Binary::Divide),
            '!' => Self::Binary(Binary::Power),
            '(' => Self::Binary(Binary::Less),
            ')' => Self::Binary(Binary::Greater),
            '=' => Self::Binary(Binary::Equal),
            'S' => Self::Unary(Unary::Sine),
            'C' => Self::Unary(Unary::Cosine),
            'g' => Self::Unary(Unary::Logarithm),
            '_' => Self::Unary(Unary::Negate),
            ':' => Self::Duplicate,
            '#' => Self::DuplicateTwo,
            'd' => Self::DuplicateMany,
            '~' => Self::Drop,
            's' => Self::Swap,
            '{' => Self::BottomToTop,
            '}' => Self::TopToBottom,
            'c' => Self::Copy,
            'a' => Self::Wrap,
            'u' => Self::Unwrap,
            '[' => Self::GetItem,
            ']' => Self::SetItem,
            '"' => Self::Quote { as_array: painrose },
            '\'' => Self::Quote { as_array: !painrose },
            '`' => Self::QuoteOne,
            'i' => Self::ReadCharacter,
            'l' => Self::ReadLine,
            'w' => Self::ReadWord,
            'n' => Self::ReadNumber,
            'I' | 'W' => Self::WriteText,
            'L' => Self::WriteMany,
            'N' => Self::WriteNumber,
            _ => Self::Unknown,
        }
    }

    pub fn kind(self) -> Kind {
        use Instruction::*;
        match self {
            Space | Unknown => Kind::Inert,
            Turn(_) | Branch(_) | Halt => Kind::Control,
            Push(_) => Kind::Constant,
            Binary(_) | Unary(_) => Kind::Maths,
            Quote { .. } | QuoteOne => Kind::Text,
            ReadCharacter | ReadLine | ReadWord | ReadNumber => Kind::InputOutput,
            WriteText | WriteMany | WriteNumber => Kind::InputOutput,
            Duplicate | DuplicateTwo | DuplicateMany | Drop | Swap | BottomToTop => Kind::Stack,
            TopToBottom | Copy | Wrap | Unwrap | GetItem | SetItem => Kind::Stack,
        }
    }

    pub fn meaning(self) -> &'static str {
        match self {
            Self::Space => "do nothing",
            Self::Unknown => "no instruction; does nothing",
            Self::Turn(Turn::Left) => "turn left",
            Self::Turn(Turn::Right) => "turn right",
            Self::Turn(Turn::Around) => "turn around",
            Self::Branch(Turn::Left) => "pop; turn left if true",
            Self::Branch(_) => "pop; turn right if true",
            Self::Halt => "halt",
            Self::Push(PI) => "push pi",
            Self::Push(PHI) => "push the golden ratio",
            Self::Push(E) => "push Euler's number",
            Self::Push(_) => "push the digit",
            Self::Binary(Binary::Add) => "add",
            Self::Binary(Binary::Subtract) => "subtract",
            Self::Binary(Binary::SubtractFromTop) => "subtract from the top value",
            Self::Binary(Binary::Multiply) => "multiply",
            Self::Binary(Binary::Divide) => "divide",
            Self::Binary(Binary::DivideTop) => "divide the top value",
            Self::Binary(Binary::Power) => "raise to a power",
            Self::Binary(Binary::Less) => "less than",
            Self::Binary(Binary::Greater) => "greater than",
            Self::Binary(Binary::Equal) => "equal",
            Self::Unary(Unary::Sine) => "sine",
            Self::Unary(Unary::Cosine) => "cosine",
            Self::Unary(Unary::Logarithm) => "natural logarithm",
            Self::Unary(Unary::Negate) => "negate",
            Self::Duplicate => "duplicate the top",
            Self::DuplicateTwo => "duplicate the top two",
            Self::DuplicateMany => "pop n; duplicate n values",
            Self::Drop => "drop the top",
            Self::Swap => "swap the top two",
            Self::BottomToTop => "move the bottom to the top",
            Self::TopToBottom => "move the top to the bottom",
            Self::Copy => "pop n; copy from n down",
            Self::Wrap => "pop n; wrap n in an array",
            Self::Unwrap => "unwrap an array",
            Self::GetItem => "get an array's item",
            Self::SetItem => "set an array's item",
            Self::Quote { as_array: true } => "string, as one array",
            Self::Quote { as_array: false } => "string, as characters",
            Self::QuoteOne => "push the next character",
            Self::ReadCharacter => "read a character",
            Self::ReadLine => "read a line",
            Self::ReadWord => "read a word",
            Self::ReadNumber => "read a number",
            Self::WriteText => "pop; write as text",
            Self::WriteMany => "pop n; write n as text",
            Self::WriteNumber => "pop; write as a number",
        }
    }
}
