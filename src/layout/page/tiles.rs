//! The glyphs of a page, as they are put down.

use super::grid::{Bend, Spot};
use super::phrase::Letter;
use crate::lang::flow::Form;
use crate::lang::penrose::{Glyph, NodeId};
use crate::tiling::{Side, Tile};

/// The flag for a path that a merge lets go straight on, and for the one that it turns.
pub const GOES_STRAIGHT: char = '0';
pub const IS_TURNED: char = '1';

pub struct Tiles<'a> {
    form: &'a Form,
    /// Each with the heading that it is reached on.
    pub glyphs: Vec<(Glyph, Side)>,
}

impl<'a> Tiles<'a> {
    pub fn new(form: &'a Form) -> Self {
        Self { form, glyphs: Vec::new() }
    }

    /// Puts down a glyph of the program, and gives its index.
    pub fn work(&mut self, spot: Spot, heading: Side, letter: &Letter) -> usize {
        let &Letter { character, span, node } = letter;
        let glyph =
            Glyph { tile: spot.tile, character, span, node: Some(node), is_plumbing: false };
        self.glyphs.push((glyph, heading));
        self.glyphs.len() - 1
    }

    /// Puts down a turn, a flag or a merge, and gives its index.
    pub fn plumbing(&mut self, tile: Tile, heading: Side, character: char, node: NodeId) -> usize {
        let span = self.form.span(node);
        let glyph = Glyph { tile, character, span, node: Some(node), is_plumbing: true };
        self.glyphs.push((glyph, heading));
        self.glyphs.len() - 1
    }

    pub fn bends_going_down(&mut self, bends: &[Bend], node: NodeId) {
        for &(tile, from, to) in bends {
            self.plumbing(tile, from, if to == from.left() { '<' } else { '>' }, node);
        }
    }

    pub fn bends_going_up(&mut self, bends: &[Bend], node: NodeId) {
        for &(tile, from, to) in bends.iter().rev() {
            self.bends_going_down(&[(tile, to.opposite(), from.opposite())], node);
        }
    }
}
