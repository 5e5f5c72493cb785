//! The vocabulary.

use crate::lang::floored_remainder;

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
    Call(char),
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

pub const BLOCK_WORDS: [&str; 6] = ["if", "else", "while", "for", "end", "#restrict"];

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
