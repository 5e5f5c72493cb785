//! Making room for a route, by two spaces before its target.

use super::endpoint::{Arrival, Endpoint, heading_of_line, one_back, reversed};
use super::traffic::Traffic;
use crate::lang::Runnable;
use crate::lang::penrose::{Link, Program, Reach, parse};
use crate::source::Source;
use crate::tiling::{Side, Tile};

const ROOM: &str = "  ";

/// A program with the spaces in it, which have shifted the rest of their line.
pub struct Roomy<'a> {
    pub program: Program,
    original: &'a Program,
    /// The glyph of the original that the spaces are before.
    target: usize,
}

impl<'a> Roomy<'a> {
    /// There is none if `tile` is blank, or if the shift changes what the program does.
    pub fn before(tile: Tile, original: &'a Program, max_memory: u64) -> Option<Self> {
        let target = original.glyphs.iter().position(|glyph| glyph.tile == tile)?;
        let mut text = original.source.text().to_owned();
        text.insert_str(original.glyphs[target].span.range().start, ROOM);
        let program = parse(&Source::new("", &text), original.dialect, max_memory).ok()?;
        let is_same = program.explain()?.ok()? == original.explain()?.ok()?;
        is_same.then_some(Self { program, original, target })
    }

    /// The glyph of the original that one of the new program stands for. The spaces stand for the target.
    pub fn original_glyph(&self, glyph: usize) -> usize {
        glyph.min(self.target).max(glyph.saturating_sub(ROOM.len()))
    }

    fn tile_of(&self, glyph: usize) -> Tile {
        self.program.glyphs[if glyph < self.target { glyph } else { glyph + ROOM.len() }].tile
    }

    /// The new tile of a glyph, and what has become of one of its sides. Each tile has its own north, so a
    /// side is carried over by its angle to the line.
    fn moved(&self, glyph: usize, side: Side) -> Option<Arrival> {
        let (old, new) = (self.original.glyphs[glyph].tile, self.tile_of(glyph));
        if old == new {
            return Some((new, side));
        }
        let [was, is] = [old, new].map(|tile| heading_of_line(&self.program, tile));
        Some((new, Side::from_index(4 + side.index() + is?.index() - was?.index())))
    }

    fn glyph_behind(&self, from: Arrival) -> Option<Link> {
        let (tile, heading) = reversed(one_back(from));
        self.original.first_from(tile, heading)
    }

    /// The glyph that the route leaves and its target, on their new tiles and without sides.
    pub fn glyphs_at_ends(&self, from: Arrival) -> Option<[Endpoint; 2]> {
        let last = self.glyph_behind(from)?.glyph();
        Some([last, self.target].map(|glyph| Endpoint::Tile(self.tile_of(glyph), None)))
    }

    /// The two ends of a route in the new program. The start moves with the glyph behind it, if it is next
    /// to that glyph or on a path from it.
    pub fn ends(&self, from: Arrival, to: Arrival) -> Option<[Arrival; 2]> {
        let traffic = Traffic::of(self.original, &Reach::of(self.original), None);
        let is_on_path = traffic.headings(from.0).any(|heading| heading == from.1);
        let from = match self.glyph_behind(from).filter(|link| link.blanks == 0 || is_on_path) {
            Some(link) => {
                let (tile, side) = self.moved(link.glyph(), link.heading.opposite())?;
                tile.step(side)
            }
            None => from,
        };
        Some([from, self.moved(self.target, to.1)?])
    }
}
