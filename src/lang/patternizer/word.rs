//! The vocabulary.

use crate::lang::floored_remainder;
use crate::source::Span;

#[derive(Clone, Copy, Debug)]
pub enum Word {
    Push(f64),
    OfOne(fn(f64) -> f64),
    OfTwo(fn(f64, f64) -> f64),
    Dup,
    Drop,
    Swap,
    Over,
    Roll,
    Random,
    /// `if` and `while`: pop, and go to this word if that is 0.
    Unless(usize),
    For(usize),
    /// `else` and `end`.
    Jump(usize),
    Return,
    Get(Variable),
    Set(Variable),
    Constant(Constant),
    /// Multiplies by a constant, or divides by it.
    Times(Constant),
    Per(Constant),
    MoveBy,
    MoveTo,
    Position,
    ShortPath,
    LongPath,
    /// Waits, after turning the number into seconds.
    Sleep(Unit),
    Walls {
        pattern: usize,
        adds_tolerance: bool,
        waits: bool,
    },
    /// By where its name is.
    Call(Span),
    /// The brackets round the arguments of a call.
    OpenCall,
    CloseCall {
        name: Span,
        is_timed: bool,
    },
    /// Moves a side on, in this direction times `$mirror`.
    Shift(f64),
    Exchange,
    Raise,
    Clone,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Directive {
    Restrict,
    Mirror,
    Abs,
    Tolerance,
}

/// What stands before the colon of a word that makes walls.
pub const WALL_PREFIXES: [&str; 5] = ["h", "T", "t", "p", "P"];

/// Only the first is in version 0.17.
pub const DIRECTIVES: [(&str, Directive); 4] = [
    ("#restrict", Directive::Restrict),
    ("#mirror", Directive::Mirror),
    ("#abs", Directive::Abs),
    ("#tolerance", Directive::Tolerance),
];

/// The words that the 2024 revision added.
pub static LATER_WORDS: [(&str, Word); 6] = [
    ("sgn", Word::OfOne(|a| f64::from(a > 0.0) - f64::from(a < 0.0))),
    (">>", Word::Shift(1.0)),
    ("<<", Word::Shift(-1.0)),
    ("exch", Word::Exchange),
    ("raise", Word::Raise),
    ("clone", Word::Clone),
];

/// Every word that is spelled one way.
pub fn all_names() -> impl Iterator<Item = &'static str> {
    let words = WORDS.iter().chain(&LATER_WORDS).map(|(name, _)| *name);
    words
        .chain(["if", "else", "while", "for", "end", "endif"])
        .chain(DIRECTIVES.map(|(name, _)| name))
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Variable {
    Abs,
    Rel,
    Rof,
    Mirror,
    Tolerance,
}

#[derive(Clone, Copy, Debug)]
pub enum Constant {
    Sides,
    HalfSides,
    IdealThickness,
    IdealDelay,
    /// Thickness a second.
    Speed,
}

#[derive(Clone, Copy, Debug)]
pub enum Unit {
    Seconds,
    Thickness,
    Turns,
}

pub static WORDS: [(&str, Word); 52] = {
    use self::Constant::*;
    use Variable::*;
    use Word::*;
    [
        ("+", OfTwo(|a, b| a + b)),
        ("-", OfTwo(|a, b| a - b)),
        ("*", OfTwo(|a, b| a * b)),
        ("/", OfTwo(|a, b| a / b)),
        ("%", OfTwo(floored_remainder)),
        ("floor", OfOne(f64::floor)),
        ("ceil", OfOne(f64::ceil)),
        ("abs", OfOne(f64::abs)),
        ("rnd", Random),
        ("dup", Dup),
        ("drop", Drop),
        ("swap", Swap),
        ("over", Over),
        ("roll", Roll),
        ("==", OfTwo(|a, b| (a == b).into())),
        ("!=", OfTwo(|a, b| (a != b).into())),
        (">", OfTwo(|a, b| (a > b).into())),
        (">=", OfTwo(|a, b| (a >= b).into())),
        ("<", OfTwo(|a, b| (a < b).into())),
        ("<=", OfTwo(|a, b| (a <= b).into())),
        ("or", OfTwo(|a, b| (a != 0.0 || b != 0.0).into())),
        ("and", OfTwo(|a, b| (a != 0.0 && b != 0.0).into())),
        ("not", OfOne(|a| (a == 0.0).into())),
        ("return", Return),
        ("$sides", Constant(Sides)),
        ("$hsides", Constant(HalfSides)),
        ("$th", Push(40.0)),
        ("$idealth", Constant(IdealThickness)),
        ("$idealdl", Constant(IdealDelay)),
        ("$sperpr", Push(super::SECONDS_PER_TURN)),
        ("$abs", Get(Abs)),
        ("=abs", Set(Abs)),
        ("$rel", Get(Rel)),
        ("=rel", Set(Rel)),
        ("$rof", Get(Rof)),
        ("=rof", Set(Rof)),
        ("$mirror", Get(Mirror)),
        ("=mirror", Set(Mirror)),
        ("$tolerance", Get(Tolerance)),
        ("=tolerance", Set(Tolerance)),
        ("rmv", MoveBy),
        ("amv", MoveTo),
        ("a", Get(Abs)),
        ("r", Position),
        ("i", Times(IdealThickness)),
        ("spath", ShortPath),
        ("lpath", LongPath),
        ("th2s", Per(Speed)),
        ("s2th", Times(Speed)),
        ("sleep", Sleep(Unit::Seconds)),
        ("thsleep", Sleep(Unit::Thickness)),
        ("rsleep", Sleep(Unit::Turns)),
    ]
};
