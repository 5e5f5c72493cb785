//! How much room a layout takes.

use super::board::Board;
use super::circuit::{NetId, Wire};
use super::ids::IdVec;

/// The bounding box of the centres of a layout's tiles.
#[derive(Clone, Copy, Default)]
pub struct Extent {
    min: [f32; 2],
    max: [f32; 2],
}

impl Extent {
    pub fn at(centre: [f32; 2]) -> Self {
        Self { min: centre, max: centre }
    }

    pub fn of(wires: &IdVec<NetId, Option<Wire>>, board: &Board) -> Self {
        let rays = wires
            .values()
            .flatten()
            .flat_map(|wire| wire.passes.iter().map(|pass| pass.ray).chain([wire.to]));
        rays.map(|ray| board.centre(ray.cell)).fold(Self::default(), Self::with)
    }

    #[inline]
    pub fn with(self, [x, y]: [f32; 2]) -> Self {
        Self {
            min: [lesser(self.min[0], x), lesser(self.min[1], y)],
            max: [greater(self.max[0], x), greater(self.max[1], y)],
        }
    }

    /// The area of the box after it is widened by 1 on every side.
    pub fn area(self) -> f64 {
        let Self { min, max } = self;
        f64::from((max[0] - min[0] + 2.0) * (max[1] - min[1] + 2.0))
    }

    /// How far `at` is outside the box, in edges, summed over both axes.
    pub fn overshoot(self, at: [f32; 2]) -> f32 {
        let Self { min, max } = self;
        let outside =
            |axis: usize| greater(greater(min[axis] - at[axis], at[axis] - max[axis]), 0.0);
        outside(0) + outside(1)
    }
}

// These are faster than `min` and `max`, which have to handle NaN.
fn lesser(a: f32, b: f32) -> f32 {
    if a < b { a } else { b }
}

fn greater(a: f32, b: f32) -> f32 {
    if a > b { a } else { b }
}
