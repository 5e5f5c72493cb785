//! How good a partial layout is. Only basic arithmetic is used, so every machine agrees.

use super::board::{Board, Edit, Mark, distance};
use super::moves::Move;
use super::plan::{Action, Port, Task};
use crate::lang::Random;

/// The weights of one attempt, in units of one wasted tile outside any loop.
#[derive(Clone, Copy)]
pub struct Tuning {
    pub width: usize,
    seed: u64,
    /// For each edge between a glyph and the middle of the layout.
    inward: f64,
    /// The same for the head, which keeps it to the rim of a large layout.
    hugging: f64,
    /// For each edge by which the bounding box grows, along a side of average length.
    boxed: f64,
    /// For each edge by which the head is too far from a port that it must come back to.
    homeward: f64,
    /// How much worse than the best a finished layout may be, and still be chosen.
    whim: f64,
}

/// Edges that the head can be expected to travel with each action.
const PACE: f64 = 0.5;

/// How much more a wasted tile costs for each loop around it.
const PER_LOOP: f64 = 0.5;

/// For a head with no clear way out.
const RISK: f64 = 0.3;

const NOISE: f64 = 0.2;

/// A small program has few good layouts, so it takes more noise to reach another.
const NOISE_PER_WHIM: f64 = 10.0;

/// Up to this many actions, a layout is small enough to pack into a box. A larger one is round.
const SMALL: usize = 600;

impl Tuning {
    /// The first attempt uses the weights that do best on average, and the others vary them.
    pub fn new(seed: u64, attempt: usize, width: usize, actions: usize) -> Self {
        let mut random = Random(seed ^ (attempt as u64) << 32);
        let mut varied = |weight: f64| {
            if attempt == 0 { weight } else { weight * (0.6 + random.share()) }
        };
        let (boxed, hugging) =
            if actions < SMALL { (4.0 / (actions as f64).sqrt(), 0.0) } else { (0.0, 4.0) };
        let (inward, boxed, homeward) = (varied(0.6), varied(boxed), varied(2.0));
        let whim = if seed == 0 { 0.0 } else { 10.0 / (actions as f64).max(20.0) };
        Self { width, seed: random.bits(), inward, hugging, boxed, homeward, whim }
    }

    /// A little noise that depends on the seed and the place, which is what makes seeds differ.
    fn noise(&self, [x, y]: [f32; 2]) -> f64 {
        let place = u64::from(x.to_bits()) << 32 | u64::from(y.to_bits());
        (mixed(place ^ self.seed) >> 56) as f64 / 256.0 * (NOISE + self.whim * NOISE_PER_WHIM)
    }
}

fn mixed(bits: u64) -> u64 {
    (bits ^ bits >> 29).wrapping_mul(0x9e37_79b9_7f4a_7c15)
}

#[derive(Clone, Copy, Default)]
pub struct Score {
    /// What has been paid so far, with a guess at what this layout will cost later.
    pub total: f64,
    paid: f64,
    /// Stands for where the open ports are.
    pub ports: u64,
    /// The bearing of the comb that long-waiting ports form when there are many.
    pub comb: u8,
    /// The comb's newest tooth, until it is joined. The head has to keep up with it.
    tooth: Option<(Port, [f32; 2])>,
    /// Tiles on the path, with those in loops counting for more.
    weighted_steps: f64,
    tiles: f64,
    sum: [f64; 2],
    /// Of the tiles' centres. The origin's is always inside.
    bounds: [[f32; 2]; 2],
}

impl Score {
    pub fn after(mut self, made: &Move, action: &Action, board: &Board, tuning: &Tuning) -> Self {
        let middle = self.sum.map(|sum| (sum / self.tiles.max(1.0)) as f32);
        let (middle, inward, hugging) = match (action.is_crowded, self.tooth) {
            (false, _) => (middle, tuning.inward, tuning.hugging),
            (true, Some((_, tooth))) => (tooth, tuning.inward * 2.0, 0.0),
            (true, None) => (middle, 0.0, 0.0),
        };
        let loops = action.loops.min(4) as f64;
        let step_weight = 1.0 + loops * PER_LOOP;
        for edit in made.edits {
            let (cell, is_wanted) = match *edit {
                Edit::Wire(cell) => (cell, false),
                Edit::Glyph(way, Mark::Character(character)) => (
                    way.cell,
                    !matches!(character, '<' | '>') && !matches!(action.task, Task::Text { .. }),
                ),
                Edit::Glyph(way, _) => (way.cell, true),
                Edit::Open(port, way) => {
                    if action.opens_for_long {
                        self.comb = board.bearing(way);
                        self.tooth = action.is_crowded.then(|| (port, board.centre(way.cell)));
                    }
                    self.ports ^= mixed(
                        (port as u64) << 34 | u64::from(way.cell) << 2 | way.heading.index() as u64,
                    );
                    continue;
                }
                Edit::Release(port) => {
                    self.tooth.take_if(|(tooth, _)| *tooth == port);
                    self.ports = 0;
                    continue;
                }
            };
            let centre = board.centre(cell);
            // Every layout has the same wanted glyphs, so only their distance can tell two apart.
            self.paid += match is_wanted {
                true => inward * f64::from(distance(centre, middle)) + tuning.noise(centre),
                false => step_weight,
            };
            self.weighted_steps += f64::from(1 << (2 * action.loops.min(4)));
            self.include(centre);
        }
        self.total = self.paid + tuning.boxed * self.area() + if made.is_safe { 0.0 } else { RISK };
        if let Some(head) = made.head {
            for &(port, actions_left) in &action.pulls {
                let apart = distance(board.centre(head.cell), board.centre(board.port(port).cell));
                self.total += tuning.homeward
                    * step_weight
                    * (f64::from(apart) - PACE * actions_left as f64).max(0.0);
            }
            self.total += hugging * f64::from(distance(board.centre(head.cell), middle));
        }
        self
    }

    fn include(&mut self, centre: [f32; 2]) {
        let [min, max] = if self.tiles == 0.0 { [centre; 2] } else { self.bounds };
        self.bounds = [
            [0, 1].map(|axis| min[axis].min(centre[axis])),
            [0, 1].map(|axis| max[axis].max(centre[axis])),
        ];
        self.sum = [0, 1].map(|axis| self.sum[axis] + f64::from(centre[axis]));
        self.tiles += 1.0;
    }

    pub fn area(&self) -> f64 {
        let [min, max] = self.bounds;
        f64::from((max[0] - min[0] + 2.0) * (max[1] - min[1] + 2.0))
    }

    /// What finished layouts are compared by.
    pub fn badness(&self, tuning: &Tuning) -> f64 {
        // Every seed would find the same best layout for a small program, were it not for this.
        let luck = (mixed(self.paid.to_bits()) >> 56) as f64 / 256.0;
        self.area() * self.weighted_steps.sqrt() * (1.0 + tuning.whim * luck)
    }
}
