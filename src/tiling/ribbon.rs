//! Ribbons, and positions along them, read off a vertex's lift to five dimensions.

use super::{ExactPoint, Pose, Side};

/// The endless strip of tiles met by going straight.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Ribbon {
    /// Which of the five edge directions the ribbon crosses.
    family: u8,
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
    let excess = (a + c - b - d + 1).div_euclid(5);
    [a, c, 0, -b, -d].map(|count| count - excess)
}

impl Pose {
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
