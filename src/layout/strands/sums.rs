//! How many signs a strand needs to make up a sum if nothing is in its way.
//!
//! This is a pattern database for the strands' A*. It holds exact distances in an easier problem, which are
//! worked out once by a breadth-first search backwards from a sum of 0. Only the absolute value of a sum
//! matters, since a strand can run either way along a lane.

use std::collections::VecDeque;

/// A strand adds the number of the lane that it runs along. Lanes are rows for a value, and columns for an
/// action.
pub struct Sums {
    pub numbers: Vec<i64>,
    largest: usize,
    /// The number of signs needed, indexed by the sum's absolute value, the lane, and whether the strand is
    /// running along the lane.
    lengths: Vec<u16>,
}

impl Sums {
    pub fn new(numbers: Vec<i64>, largest_sum: i64) -> Self {
        let lanes = numbers.len();
        let largest = (largest_sum + 2 * numbers.iter().max().unwrap_or(&0)) as usize;
        let mut sums =
            Self { numbers, largest, lengths: vec![u16::MAX; (largest + 1) * lanes * 2] };
        let mut queue: VecDeque<_> =
            (0..lanes).flat_map(|lane| [(0, lane, false), (0, lane, true)]).collect();
        sums.lengths[..lanes * 2].fill(0);
        // Search backwards from the end. From each state, visit the states that are one sign before it.
        while let Some(state @ (sum, lane, is_along)) = queue.pop_front() {
            let length = sums.lengths[sums.index(state)];
            let number = sums.numbers[lane] as usize;
            let mut reach = |before @ (sum, lane, _)| {
                if sum <= largest && lane < lanes {
                    let index = sums.index(before);
                    if sums.lengths[index] == u16::MAX {
                        sums.lengths[index] = length + 1;
                        queue.push_back(before);
                    }
                }
            };
            if is_along {
                reach((sum + number, lane, true));
                reach((sum.abs_diff(number), lane, true));
                reach((sum, lane, false));
            } else {
                for beside in [lane.wrapping_sub(1), lane + 1] {
                    reach((sum, beside, false));
                    reach((sum, beside, true));
                }
            }
        }
        sums
    }

    fn index(&self, (sum, lane, is_along): (usize, usize, bool)) -> usize {
        (sum * self.numbers.len() + lane) * 2 + usize::from(is_along)
    }

    pub fn length(&self, sum: i64, lane: i32, is_along: bool) -> Option<u32> {
        let sum = sum.unsigned_abs() as usize;
        let lane = lane as usize;
        (sum <= self.largest && lane < self.numbers.len())
            .then(|| self.lengths[self.index((sum, lane, is_along))].into())
    }
}
