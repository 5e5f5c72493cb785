//! The four sides of a tile, which also serve as headings.

/// A side of a tile, named in the tile's own terms: clockwise from the one left of its top corner.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Side {
    /// From the left corner to the top.
    North,
    /// From the top corner to the right.
    East,
    /// From the right corner to the bottom.
    South,
    /// From the bottom corner to the left.
    West,
}

impl Side {
    /// The sides, clockwise.
    pub const ALL: [Self; 4] = [Self::North, Self::East, Self::South, Self::West];

    pub(crate) fn index(self) -> usize {
        self as usize
    }

    pub(crate) fn from_index(index: usize) -> Self {
        match index % 4 {
            0 => Self::North,
            1 => Self::East,
            2 => Self::South,
            _ => Self::West,
        }
    }

    /// The side across the tile.
    #[must_use]
    pub fn opposite(self) -> Self {
        Self::from_index(self.index() + 2)
    }

    pub(crate) fn right(self) -> Self {
        Self::from_index(self.index() + 1)
    }

    pub(crate) fn left(self) -> Self {
        Self::from_index(self.index() + 3)
    }

    /// `N`, `E`, `S` or `W`.
    pub fn letter(self) -> char {
        ['N', 'E', 'S', 'W'][self.index()]
    }

    /// `north`, `east`, `south` or `west`.
    pub fn name(self) -> &'static str {
        ["north", "east", "south", "west"][self.index()]
    }

    /// Reads a name or its first letter, in either case.
    pub(crate) fn parse(word: &str) -> Option<Self> {
        let matches = |name: &str| [name, &name[..1]].iter().any(|n| n.eq_ignore_ascii_case(word));
        Self::ALL.into_iter().find(|side| matches(side.name()))
    }
}
