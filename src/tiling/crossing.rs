//! Finding a neighbour's coordinate by rewriting letters, like adding 1 with a carry. The method is
//! known as combinatorial coordinates, and needs no geometry.
//!
//! A side of a tile lies either against a sibling, or on a part of a side of its parent. In the
//! first case only the tile's own letter changes. In the second the parent crosses that side first,
//! by the same method, and the neighbour is the child of the new parent that lies on the same part.
//!
//! ```text
//! AA…  leave the first A by its south side: that is part R of its parent's north side
//!  B…  the parent, an A, has its sibling B to the north, and enters it by the north side
//! EB…  B calls that part L, and its child there is E, with its west side
//! ```
//!
//! Each letter still fits in the next afterwards, and crossing back restores the coordinate.

use super::Side::{East, North, South, West};
use super::{Coordinate, Letter, Side};

/// A half or a quarter of a supertile's side: `L` and `R` are the halves, and `Lr` is the right
/// half of the left one.
#[derive(Clone, Copy, PartialEq, Eq)]
enum SidePart {
    L,
    R,
    Ll,
    Lr,
    Rl,
    Rr,
}

impl SidePart {
    /// The same part as the supertile on the other side names it.
    fn mirrored(self) -> Self {
        [Self::R, Self::L, Self::Rr, Self::Rl, Self::Lr, Self::Ll][self as usize]
    }
}

/// What a side of a child lies against.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Beyond {
    /// Siblings always meet north to north.
    Sibling(Letter),
    Parent(Side, SidePart),
}

/// By [`Letter`], and then by [`Side`].
const BEYOND: [[Beyond; 4]; 5] = {
    use Beyond::{Parent, Sibling};
    use SidePart::{L, Ll, Lr, R, Rl, Rr};
    [
        [Sibling(Letter::B), Parent(North, Lr), Parent(North, R), Parent(East, L)],
        [Sibling(Letter::A), Parent(East, Rl), Parent(East, Rr), Parent(South, L)],
        [Parent(South, R), Parent(West, L), Parent(West, R), Parent(North, Ll)],
        [Sibling(Letter::E), Parent(North, Rl), Parent(North, Rr), Parent(East, Ll)],
        [Sibling(Letter::D), Parent(West, L), Parent(West, R), Parent(North, L)],
    ]
};

impl Coordinate {
    /// Becomes the neighbour beyond `side`, and returns the side by which that was entered.
    pub(super) fn cross(&mut self, side: Side) -> Side {
        self.cross_at(0, side)
    }

    /// Moves the ancestor at `level` across its `side`. The letters below are left to the caller.
    fn cross_at(&mut self, level: usize, side: Side) -> Side {
        let (mut side, mut part) = match BEYOND[self.letter(level) as usize][side.index()] {
            Beyond::Parent(side, part) => (side, part),
            Beyond::Sibling(sibling) => {
                self.set(level, sibling);
                return North;
            }
        };
        loop {
            let entered = self.cross_at(level + 1, side);
            let way_in = Beyond::Parent(entered, part.mirrored());
            for &child in Letter::children_of(self.letter(level + 1).shape()) {
                if let Some(index) = BEYOND[child as usize].iter().position(|way| *way == way_in) {
                    self.set(level, child);
                    return Side::from_index(index);
                }
            }
            // Four parts of a thin supertile have no child behind them and lead straight out.
            (side, part) = match (entered, part.mirrored()) {
                (East, SidePart::Lr) => (South, SidePart::R),
                (East, _) => (South, SidePart::L),
                (_, SidePart::R) => (East, SidePart::Lr),
                _ => (East, SidePart::R),
            };
        }
    }
}
