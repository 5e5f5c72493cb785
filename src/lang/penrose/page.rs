//! Where the rows and wires of a program lie, if it was laid out as a page.
//!
//! The layout leaves room for text above each row, and the page view sets its text there. Lengths are
//! edges from the origin's top corner, and y points down.

use std::ops::Range;

use super::Exit;
use super::functions::FunctionId;
use crate::source::Span;

/// The room that the layout leaves for one character, and for one line of text.
pub const COLUMN: f64 = 0.5;
pub const LINE: f64 = 1.1;

/// How far right of its row's column a line of text starts, and how near it may come to a wire.
pub const TEXT_INSET: f64 = 0.6;

pub const LAST_RESORT: &str =
    "the search for a compact layout ran out of work, so this is laid out as a page";

#[derive(Clone, Debug, Default)]
pub struct Page {
    /// From the top down, which is the order of the text.
    pub rows: Vec<Row>,
    /// The first leads from the start to the first row.
    pub wires: Vec<Wire>,
}

/// A run of glyphs on one horizontal ribbon.
#[derive(Clone, Debug)]
pub struct Row {
    /// The turn or merge by which the path comes down into the row.
    pub entry: usize,
    /// The x of the column that the path comes down in.
    pub left: f64,
    /// The y of the highest corner of its tiles.
    pub top: f64,
    /// The x of the wires that pass the row's text on the right, nearest first. Only the first few are listed,
    /// and the last of those stands for any beyond it.
    pub passing: Vec<Range<f64>>,
    /// The lines of the comment above it. An empty first line is kept for `else:`.
    pub heading: Vec<String>,
    /// How many lines its statements may take, between the heading and the tiles.
    pub text_lines: usize,
    /// How many blocks are around it.
    pub depth: usize,
    pub starts_else: bool,
    /// Whether it only tests the number on the ring.
    pub is_station: bool,
    /// The first row of the innermost loop that it is in.
    pub loop_head: Option<usize>,
    /// There are none in a row that only continues the last phrase of the row above.
    pub phrases: Vec<Phrase>,
    /// The glyphs after the entry, with those of any built-in loop that hangs under the row.
    pub glyphs: Range<usize>,
    /// Where the wires leave: after the last glyph or where a test holds, and where a test fails.
    pub exits: [Option<Exit>; 2],
}

/// The glyphs of one statement of the text.
#[derive(Clone, Debug)]
pub struct Phrase {
    /// The first of its glyphs. The others are those before the next phrase.
    pub first_glyph: usize,
    pub left: f64,
    pub keyword: Option<Keyword>,
    /// Its first and last word, in the body that the first is written in.
    pub text: Span,
}

/// The word of control that a phrase ends with, or consists of.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Keyword {
    If,
    Elif,
    While,
    Loop,
    Break,
    Continue,
    /// For a block with nothing in it.
    Pass,
    Halt,
    For,
    /// The station at which a function starts, or the main program.
    Def(FunctionId),
    Main,
}

/// The whole way from one row to another, straightened. Wires overlap after they have merged.
#[derive(Clone, Debug)]
pub struct Wire {
    pub row: usize,
    /// A run takes this exit whenever it takes the wire.
    pub exit: Exit,
    pub corners: Vec<[f64; 2]>,
    /// For a way back to the top of a loop: the first row of that loop.
    pub back_to: Option<usize>,
    /// Whether it is a part of the ring that calls and returns go round.
    pub is_on_ring: bool,
}
