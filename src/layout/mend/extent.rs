//! How much room a layout takes.

use crate::layout::board::Board;
use crate::layout::circuit::Wire;

/// The bounding box of the centres of a layout's tiles.
#[derive(Clone, Copy)]
pub struct Extent([[f32; 2]; 2]);

impl Extent {
    pub fn of(wires: &[Option<Wire>], board: &Board) -> Self {
        let ways = wires
            .iter()
            .flatten()
            .flat_map(|wire| wire.passes.iter().map(|pass| pass.way).chain([wire.to]));
        Self(ways.map(|way| board.centre(way.cell)).fold([[0.0; 2]; 2], |[min, max], at| {
            [[0, 1].map(|axis| min[axis].min(at[axis])), [0, 1].map(|axis| max[axis].max(at[axis]))]
        }))
    }

    /// Widened by 1 on every side.
    pub fn area(self) -> f64 {
        let [min, max] = self.0;
        f64::from((max[0] - min[0] + 2.0) * (max[1] - min[1] + 2.0))
    }

    /// In edges.
    pub fn overshoot(self, at: [f32; 2]) -> f32 {
        let [min, max] = self.0;
        [0, 1].map(|axis| (min[axis] - at[axis]).max(at[axis] - max[axis]).max(0.0)).iter().sum()
    }
}
