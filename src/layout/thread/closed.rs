//! The states that a search has expanded: each a ray and a number of stops put down.

use rustc_hash::FxHashSet;

use crate::layout::board::{CellId, Ray};
use crate::layout::ids::IdVec;

#[derive(Default)]
pub struct ClosedSet {
    /// By heading, a bit for each number of stops below 64. Few searches have more.
    early: IdVec<CellId, [u64; 4]>,
    /// The rays that have such a bit, so that clearing need not go over the whole board.
    touched: Vec<Ray>,
    late: FxHashSet<(u32, Ray)>,
}

impl ClosedSet {
    pub fn clear(&mut self) {
        self.touched.drain(..).for_each(|ray| self.early[ray.cell] = [0; 4]);
        self.late.clear();
    }

    #[inline(always)]
    pub fn contains(&self, ray: Ray, stops_done: u32) -> bool {
        match 1u64.checked_shl(stops_done) {
            Some(bit) => {
                self.early.get(ray.cell).is_some_and(|cell| cell[ray.heading.index()] & bit != 0)
            }
            None => self.late.contains(&(stops_done, ray)),
        }
    }

    /// Whether it is new.
    #[inline(always)]
    pub fn insert(&mut self, ray: Ray, stops_done: u32) -> bool {
        let Some(bit) = 1u64.checked_shl(stops_done) else {
            return self.late.insert((stops_done, ray));
        };
        let bits = &mut self.early.entry(ray.cell)[ray.heading.index()];
        let before = std::mem::replace(bits, *bits | bit);
        if before == 0 {
            self.touched.push(ray);
        }
        before & bit == 0
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::layout::board::Board;

    #[test]
    fn states_differ_by_tile_heading_and_any_number_of_stops() {
        let (mut board, start) = Board::new(0);
        let rays = [start, start.facing(start.heading.left()), board.step(start)];
        let mut closed = ClosedSet::default();
        for _ in 0..2 {
            for (ray, stops) in rays.iter().flat_map(|ray| [0, 1, 63, 64, 65].map(|n| (*ray, n))) {
                assert!(!closed.contains(ray, stops) && closed.insert(ray, stops));
                assert!(closed.contains(ray, stops) && !closed.insert(ray, stops));
            }
            closed.clear();
        }
    }
}
