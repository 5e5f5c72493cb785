//! A run taken one step at a time, blank tiles included, for traces.

use super::{Machine, Reading};
use crate::tiling::{Side, Tile};

pub struct Walk<'a> {
    pub machine: Machine<'a>,
    /// The tile of the last step, and the side it was left by.
    behind: (Tile, Side),
}

#[derive(Clone, Copy)]
pub struct Step {
    pub tile: Tile,
    /// On arrival.
    pub heading: Side,
    pub glyph: Option<usize>,
    /// How the tile was read.
    pub reading: Reading,
}

impl<'a> Walk<'a> {
    /// Goes on from wherever `machine` has got to.
    pub fn new(machine: Machine<'a>) -> Self {
        let departure = machine.program.departure(machine.exit);
        let behind = (0..machine.blanks_passed).fold(departure, |(tile, side), _| tile.step(side));
        Self { machine, behind }
    }

    /// Makes one step, unless the run has ended or has made `limit`.
    pub fn step(&mut self, limit: u64) -> Option<Step> {
        let Machine { steps: before, reading, exit, program, .. } = self.machine;
        self.machine.run_until(limit.min(before + 1));
        if self.machine.steps == before {
            return None;
        }
        let ran = self.machine.exit.origin().filter(|_| self.machine.blanks_passed == 0);
        let (tile, heading) = match ran.and(program.link(exit)) {
            Some(link) => (program.glyphs[link.glyph()].tile, link.heading),
            None => self.behind.0.step(self.behind.1),
        };
        self.behind = (tile, ran.map_or(heading, |(_, side)| side));
        Some(Step { tile, heading, glyph: ran.map(|(glyph, _)| glyph), reading })
    }
}
