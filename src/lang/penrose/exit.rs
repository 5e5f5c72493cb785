//! Naming the ways out of glyphs.

use crate::tiling::Side;

/// A way out of a glyph's tile, or the start of the program.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Exit(pub(super) u32);

impl Exit {
    pub const START: Self = Self(0);

    pub fn new(glyph: usize, side: Side) -> Self {
        Self((1 + glyph * 4 + side.index()) as u32)
    }

    pub fn index(self) -> usize {
        self.0 as usize
    }

    /// The glyph that is left and the side it is left by; `None` for the start.
    pub fn origin(self) -> Option<(usize, Side)> {
        self.index().checked_sub(1).map(|index| (index / 4, Side::from_index(index)))
    }
}
