//! What a figure points at.

use std::fmt;
use std::ops::RangeInclusive;

use crate::tiling::Tile;

#[derive(Clone, Debug)]
pub enum Selector {
    Lines(RangeInclusive<u64>),
    Steps(RangeInclusive<u64>),
    Loop(String),
    Macro(String),
    Function(String),
    Name(String),
    Tile(Tile),
}

#[derive(Clone, Debug)]
pub struct Highlight {
    pub selector: Selector,
    pub label: Option<String>,
}

impl fmt::Display for Selector {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut numbers = |noun, range: &RangeInclusive<u64>| match (*range.start(), *range.end()) {
            (first, last) if first == last => write!(out, "{noun} {first}"),
            (first, u64::MAX) => write!(out, "{noun}s from {first}"),
            (first, last) => write!(out, "{noun}s {first} to {last}"),
        };
        match self {
            Self::Lines(range) => numbers("line", range),
            Self::Steps(range) => numbers("step", range),
            Self::Loop(letter) => write!(out, "loop {letter}"),
            Self::Macro(name) => write!(out, "macro @{name}"),
            Self::Function(name) => write!(out, "function @{name}"),
            Self::Name(name) => write!(out, "variable {name}"),
            Self::Tile(tile) => write!(out, "tile {}", tile.coordinate.label()),
        }
    }
}
