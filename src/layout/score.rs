//! How good a partial layout is; lower is better.
//!
//! A layout's total has two parts. The first is what has been *paid* for wasted tiles and for glyphs far from
//! the middle. The second is a guess at future costs, based on the bounding box, on whether the head has a
//! clear way out, and on how far the head is from ports that it must get back to.
//!
//! [`Scorer::least_total`] and [`Scorer::most_wasted`] are the bounds for branch and bound. They must never
//! rule out a move that [`Scorer::score_after`] would keep, so any new term in the score has to be accounted
//! for in both.
//!
//! Only basic arithmetic is used, so every machine gets the same scores. Reordering a sum changes its
//! rounding, and with it the layouts.

use super::board::{Board, Edit, Mark, Ray, distance};
use super::extent::Extent;
use super::ids::Id;
use super::moves::Move;
use super::plan::{PlannedAction, PortId, Task};
use crate::lang::Random;

/// The weights of one attempt, in units of one wasted tile outside any loop.
#[derive(Clone, Copy)]
pub struct Tuning {
    pub width: usize,
    seed: u64,
    /// The cost for each edge between a glyph and the middle of the layout.
    inward: f64,
    /// The cost for each edge between the head and the middle. It keeps the head at the rim of a large
    /// layout.
    head_inward: f64,
    /// The cost for each unit of area of the bounding box.
    boxed: f64,
    /// The cost for each edge by which the head is too far from a port that it must come back to.
    homeward: f64,
    /// How much worse than the best a finished layout may be, and still be chosen.
    tolerance: f64,
    /// The unit of noise. The noise for one glyph is less than 256 of these.
    noise: f64,
}

/// Edges that the head can be expected to travel with each action.
const PACE: f64 = 0.5;

/// How much more a wasted tile costs for each loop around it.
const PER_LOOP: f64 = 0.5;

/// The cost of a head that has no clear way out.
const RISK: f64 = 0.3;

const NOISE: f64 = 0.2;

/// Extra noise for each unit of tolerance. A small program has few good layouts, so it takes more noise for
/// another seed to reach a different one.
const NOISE_PER_TOLERANCE: f64 = 10.0;

/// A program with fewer actions than this is packed into a box. A larger one gets a round layout.
const SMALL: usize = 600;

impl Tuning {
    /// The first attempt uses the weights that do best on average, and the others vary them.
    pub fn new(seed: u64, attempt: usize, width: usize, actions: usize) -> Self {
        let mut random = Random(seed ^ (attempt as u64) << 32);
        let mut varied = |weight: f64| {
            if attempt == 0 { weight } else { weight * (0.6 + random.share()) }
        };
        let is_small = actions < SMALL;
        let boxed = if is_small { 4.0 / (actions as f64).sqrt() } else { 0.0 };
        let head_inward = if is_small { 0.0 } else { 4.0 };
        // Each of these draws a random number, so changing their order would change layouts.
        let inward = varied(0.6);
        let boxed = varied(boxed);
        let homeward = varied(2.0);
        let tolerance = if seed == 0 { 0.0 } else { 10.0 / (actions as f64).max(20.0) };
        let noise = (NOISE + tolerance * NOISE_PER_TOLERANCE) / 256.0;
        Self { width, seed: random.bits(), inward, head_inward, boxed, homeward, tolerance, noise }
    }

    /// A little noise that depends on the seed and the place, which is what makes seeds differ.
    fn noise(&self, [x, y]: [f32; 2]) -> f64 {
        let place = u64::from(x.to_bits()) << 32 | u64::from(y.to_bits());
        f64::from((mixed(place ^ self.seed) >> 56) as u8) * self.noise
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
    /// A Zobrist hash of the ports that were opened since the last time that a port was released.
    pub ports: u64,
    /// The bearing along which long-waiting ports are lined up, like the teeth of a comb, when there are
    /// many.
    pub comb: u8,
    /// The newest port of the comb and its position, until that port is released. The head has to stay near
    /// it.
    tooth: Option<(PortId, [f32; 2])>,
    /// The number of tiles on the path, where tiles inside loops count for more.
    weighted_steps: f64,
    tiles: u32,
    sum: [f64; 2],
    pub extent: Extent,
}

/// Scores all the moves from one partial layout.
pub struct Scorer<'a> {
    before: &'a Score,
    /// The score after the first edits of the current move, and the number of those edits.
    stem: (Score, usize),
    /// The next action, and all that follow it.
    actions: &'a [PlannedAction],
    tuning: &'a Tuning,
    /// The point that glyphs and the head are pulled towards, and the strength of each pull.
    middle: [f32; 2],
    inward: f64,
    head_inward: f64,
    /// The price of a wasted tile.
    step_weight: f64,
    /// A guess at how often a tile of this action is run.
    steps_per_tile: f64,
}

impl<'a> Scorer<'a> {
    pub fn new(before: &'a Score, actions: &'a [PlannedAction], tuning: &'a Tuning) -> Self {
        let middle = before.sum.map(|sum| (sum / f64::from(before.tiles.max(1))) as f32);
        let (middle, inward, head_inward) = match (actions[0].is_crowded, before.tooth) {
            (false, _) => (middle, tuning.inward, tuning.head_inward),
            (true, Some((_, tooth))) => (tooth, tuning.inward * 2.0, 0.0),
            (true, None) => (middle, 0.0, 0.0),
        };
        let loops = actions[0].loops.min(4) as u32;
        let step_weight = 1.0 + f64::from(loops) * PER_LOOP;
        let steps_per_tile = f64::from(1 << (2 * loops));
        let stem = (*before, 0);
        Self {
            before,
            stem,
            actions,
            tuning,
            middle,
            inward,
            head_inward,
            step_weight,
            steps_per_tile,
        }
    }

    #[inline]
    pub fn score_after(&self, made: &Move, board: &Board) -> Score {
        let (mut score, counted) = self.stem;
        self.pay_for(&made.edits[counted..], &mut score, board);
        let action = &self.actions[made.actions - 1];
        let total = self.total(score.paid, score.extent, made.is_safe);
        score.total = made.head.map_or(total, |head| self.with_pulls(total, head, action, board));
        score
    }

    /// Scores `edits` once, as the common start of the next moves. They must extend the edits of the previous
    /// call, or be empty to start afresh. Returns a lower bound on the total of any of those moves.
    pub fn set_stem(&mut self, edits: &[Edit], board: &Board) -> f64 {
        let (mut score, counted) = if edits.is_empty() { (*self.before, 0) } else { self.stem };
        self.pay_for(&edits[counted..], &mut score, board);
        self.stem = (score, edits.len());
        self.total(score.paid, score.extent, true)
    }

    #[inline]
    fn pay_for(&self, edits: &[Edit], score: &mut Score, board: &Board) {
        let action = &self.actions[0];
        for edit in edits {
            let (cell, is_wanted) = match *edit {
                Edit::Wire(cell) => (cell, false),
                Edit::Glyph(ray, Mark::Character(character)) => {
                    let is_text = matches!(action.task, Task::Text { .. });
                    (ray.cell, !is_text && !matches!(character, '<' | '>'))
                }
                Edit::Glyph(ray, _) => (ray.cell, true),
                Edit::Open(port, ray) => {
                    score.open(port, ray, action, board);
                    continue;
                }
                Edit::Release(port) => {
                    score.tooth.take_if(|(tooth, _)| *tooth == port);
                    score.ports = 0;
                    continue;
                }
            };
            let centre = board.centre(cell);
            score.paid += if is_wanted { self.price_of_glyph(centre) } else { self.step_weight };
            score.weighted_steps += self.steps_per_tile;
            score.include(centre);
        }
    }

    /// A lower bound on the total after `wasted` tiles and then a glyph. It does not need the path of those
    /// tiles.
    #[inline]
    pub fn least_total(&self, board: &Board, glyph: Ray, wasted: u32, is_safe: bool) -> f64 {
        const ROUNDING: f64 = 1e-12;
        let centre = board.centre(glyph.cell);
        let paid =
            self.before.paid + f64::from(wasted) * self.step_weight + self.price_of_glyph(centre);
        let total = self.total(paid, self.before.extent_with(centre), is_safe);
        self.with_pulls(total, glyph, &self.actions[0], board)
            * (1.0 - ROUNDING * f64::from(wasted))
    }

    /// The most tiles that a move can waste on its way from `head` to a glyph, in any direction, without a
    /// total above `cutoff`. The result is negative if every move would be above it.
    pub fn most_wasted(&self, board: &Board, head: Ray, cutoff: f64) -> f64 {
        /// The greatest distance from a tile's centre to the next, with a margin for rounding.
        const LONGEST_STEP: f64 = 1.01;
        let action = &self.actions[0];
        let centre = board.centre(head.cell);
        let paid = self.before.paid + self.inward * f64::from(distance(centre, self.middle));
        let here = self.with_pulls(self.total(paid, self.before.extent, true), head, action, board);
        let pulls = overruns(centre, action, board).count() as f64;
        let gain = (self.inward + self.head_inward + self.homeward() * pulls) * LONGEST_STEP;
        match self.step_weight - gain {
            loss if loss > 0.0 => (cutoff - here + gain) / loss,
            _ => f64::INFINITY,
        }
    }

    /// Every layout has to place the program's own glyphs, so a glyph is only charged for its distance from
    /// the middle, plus some noise.
    fn price_of_glyph(&self, centre: [f32; 2]) -> f64 {
        self.inward * f64::from(distance(centre, self.middle)) + self.tuning.noise(centre)
    }

    fn total(&self, paid: f64, extent: Extent, is_safe: bool) -> f64 {
        paid + self.tuning.boxed * extent.area() + if is_safe { 0.0 } else { RISK }
    }

    #[inline]
    fn with_pulls(&self, mut total: f64, head: Ray, action: &PlannedAction, board: &Board) -> f64 {
        let head = board.centre(head.cell);
        overruns(head, action, board).for_each(|too_far| total += self.homeward() * too_far);
        total + self.head_inward * f64::from(distance(head, self.middle))
    }

    fn homeward(&self) -> f64 {
        self.tuning.homeward * self.step_weight
    }
}

/// For each port that the head may not get back to in time, the distance by which the head is too far away.
#[inline]
fn overruns(head: [f32; 2], action: &PlannedAction, board: &Board) -> impl Iterator<Item = f64> {
    let overrun = move |&(port, actions_left): &(PortId, u32)| {
        let apart = distance(head, board.centre(board.port(port).cell));
        f64::from(apart) - PACE * f64::from(actions_left)
    };
    action.pulls.iter().map(overrun).filter(|too_far| *too_far > 0.0)
}

impl Score {
    fn open(&mut self, port: PortId, ray: Ray, action: &PlannedAction, board: &Board) {
        if action.opens_for_long {
            self.comb = board.bearing(ray);
            self.tooth = action.is_crowded.then(|| (port, board.centre(ray.cell)));
        }
        self.ports ^= mixed((port.index() as u64) << 34 | ray.number());
    }

    fn extent_with(&self, centre: [f32; 2]) -> Extent {
        if self.tiles == 0 { Extent::at(centre) } else { self.extent.with(centre) }
    }

    fn include(&mut self, centre: [f32; 2]) {
        self.extent = self.extent_with(centre);
        self.sum = [self.sum[0] + f64::from(centre[0]), self.sum[1] + f64::from(centre[1])];
        self.tiles += 1;
    }

    /// The measure by which finished layouts are compared. Lower is better.
    pub fn badness(&self, tuning: &Tuning) -> f64 {
        // Without this random factor, every seed would find the same best layout for a small program.
        let luck = (mixed(self.paid.to_bits()) >> 56) as f64 / 256.0;
        self.extent.area() * self.weighted_steps.sqrt() * (1.0 + tuning.tolerance * luck)
    }
}
