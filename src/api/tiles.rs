//! A Penrose program's glyphs and steps, as values.

use std::fmt;
use std::ops::Range;

use super::{Error, Outcome};
use crate::lang::penrose::{self, Walk};
use crate::tiling::{Side, Tile};

/// A character of a program, on its tile.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Glyph {
    /// Where it stands.
    pub tile: Tile,
    /// What is written there.
    pub character: char,
    /// The bytes of [`Source::text`](crate::Source::text) that it came from. In flow, one word can
    /// make several glyphs.
    pub range: Range<usize>,
    /// The line on which those bytes start, from 1.
    pub line: usize,
    /// Their column in characters, from 1.
    pub column: usize,
}

impl Glyph {
    pub(super) fn all_of(program: &penrose::Program) -> Vec<Self> {
        let positions = program.source.positions(program.glyphs.iter().map(|glyph| glyph.span));
        let glyph = |(glyph, (line, column)): (&penrose::Glyph, _)| Self {
            tile: glyph.tile,
            character: glyph.character,
            range: glyph.span.range(),
            line,
            column,
        };
        program.glyphs.iter().zip(positions).map(glyph).collect()
    }
}

/// The pointer's visit to one tile, which may be blank.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Step {
    /// From 1.
    pub number: u64,
    /// The tile.
    pub tile: Tile,
    /// The pointer's heading when it arrived.
    pub heading: Side,
    /// The index in [`Program::glyphs`](crate::Program::glyphs) of the glyph on the tile.
    pub glyph: Option<usize>,
}

/// A run that makes each step when it is asked for. [`Program::steps`](crate::Program::steps) starts one.
pub struct Steps<'a> {
    pub(super) walk: Walk<'a>,
    pub(super) limit: u64,
}

impl Steps<'_> {
    /// Makes the steps that are left at full speed, and says how the run went. As with
    /// [`Program::run`](crate::Program::run), a fault or a limit is part of the [`Outcome`].
    pub fn finish(mut self) -> Result<Outcome, Error> {
        let machine = &mut self.walk.machine;
        machine.run_until(self.limit);
        let source = &machine.program.source;
        let ending = machine.ending().map_err(|problem| Error::in_source(&problem, source))?;
        Ok(Outcome::of(ending, source))
    }
}

impl Iterator for Steps<'_> {
    type Item = Step;

    fn next(&mut self) -> Option<Step> {
        let penrose::Step { tile, heading, glyph, .. } = self.walk.step(self.limit)?;
        Some(Step { number: self.walk.machine.steps, tile, heading, glyph })
    }
}

impl fmt::Debug for Steps<'_> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_struct("Steps").field("made", &self.walk.machine.steps).finish_non_exhaustive()
    }
}
