//! Finding a neighbour's coordinate by rewriting letters.

use super::Side::{East, North, South, West};
use super::{Coordinate, Letter, Side};

/// A half or a quarter of a supertile's side.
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

#[derive(Clone, Copy, PartialEq, Eq)]
enum Beyond {
    /// Siblings always meet north to north.
    Sibling(Letter),
    Parent(Side, SidePart),
}

/// What lies beyond each side of each child.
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
