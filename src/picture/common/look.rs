//! The fills and lines that the user chose for the bare tiling.

use super::measure::Measure;

/// A colour that no theme changes, or `None` to paint nothing.
pub(crate) type ExactColor = Option<[u8; 3]>;

/// What picks a tile's fill from the list.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum ColorBy {
    /// Thick tiles get the first fill, and thin ones the second.
    #[default]
    Shape,
    /// The direction of the tile's ancestor of this level, where 0 is the tile itself. There are
    /// ten directions, and a shorter list is repeated.
    Orientation(usize),
}

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct TilingLook {
    /// Empty for the theme's own.
    pub fills: Vec<ExactColor>,
    pub color_by: ColorBy,
    pub line: Option<ExactColor>,
    pub line_width: Option<Measure>,
}

impl TilingLook {
    pub fn has_no_lines(&self) -> bool {
        self.line == Some(None) || self.line_width.is_some_and(|width| width.pixels == 0.0)
    }
}
