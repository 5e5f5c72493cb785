//! Ribbons, and positions along them, by de Bruijn's cut-and-project construction.
//!
//! Edges run in five directions, those of the fifth roots of unity ω⁰ to ω⁴. Counting the edges of
//! each direction on a way from zero to a vertex gives five integers, its *lift*. The vertex ζ is
//! −ω³, so it lifts to `[0, 0, 0, −1, 0]`.
//!
//! Across a tile, two of the counts change by 1 and three stay. A ribbon is all the tiles across
//! which one count goes from `n` to `n + 1`, so the direction and `n` name it, and each tile lies
//! on two. Every step along it passes an edge of another direction, so the other four counts give a
//! position that changes by exactly 1. That is how the distance between two tiles of a ribbon is
//! known without walking it.

use super::{ExactPoint, Pose, Side};

/// The endless strip of tiles met by going straight.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Ribbon {
    /// Which of the five edge directions the ribbon crosses.
    family: u8,
    /// The lower of the two counts of that direction on its tiles.
    number: i64,
}

/// A tile's place on one of its ribbons, and a direction along it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Lane {
    pub ribbon: Ribbon,
    /// Changes by 1 with each step.
    pub position: i64,
    /// Whether `position` rises in this direction.
    pub rising: bool,
}

impl Lane {
    /// Lanes with the same bearing, from 0 to 9, run side by side and never cross.
    pub fn bearing(&self) -> u8 {
        self.ribbon.family * 2 + u8::from(self.rising)
    }
}

/// The five integers whose combination of fifth roots of unity is `vertex`, summing to −1..=2.
fn lift(vertex: ExactPoint) -> [i64; 5] {
    let [a, b, c, d] = vertex.0;
    // The five roots sum to zero, so taking the same from every count leaves the vertex.
    let excess = (a + c - b - d + 1).div_euclid(5);
    [a, c, 0, -b, -d].map(|count| count - excess)
}

impl Pose {
    /// The ribbon through this tile that is parallel to the start, if there is one.
    pub fn horizontal_ribbon(&self) -> Option<Ribbon> {
        let ribbons = [Side::North, Side::East].map(|side| self.lane(side).ribbon);
        ribbons.into_iter().find(|ribbon| ribbon.family == 0)
    }

    /// The lane taken by leaving through `side`.
    pub fn lane(&self, side: Side) -> Lane {
        // An edge along ζ^k is ± the fifth root numbered 3k.
        let family = self.direction(side).index() * 3 % 5;
        let [top, _, bottom, _] = self.corners();
        let top = lift(top);
        let bottom = lift(bottom);
        let lowest = |offset: usize| top[(family + offset) % 5].min(bottom[(family + offset) % 5]);
        let highest = |offset: usize| top[(family + offset) % 5].max(bottom[(family + offset) % 5]);
        let travel = self.direction(side.left()).index();
        Lane {
            ribbon: Ribbon { family: family as u8, number: lowest(0) },
            // Along a ribbon, two of the other four counts only rise and two only fall.
            position: lowest(1) + lowest(2) - highest(3) - highest(4),
            rising: (travel + 10 - 2 * family) % 10 < 5,
        }
    }
}
