//! Laying wires, and keeping a way open for those that cannot be laid yet.
//!
//! Such a wire keeps a ribbon clear downwards, into the part of the shape that is still empty. Later rows leave a
//! blank where that ribbon crosses them. A straight ribbon soon leaves the shape, so a wire that has far to go
//! first keeps a *corridor* clear, which leads to where its other end is expected.

use super::ground::Ground;
use super::rows::{Rows, Slot};
use crate::layout::board::{Board, Ray, distance};
use crate::layout::circuit::{Pass, StopId, StopKind};
use crate::layout::page::IS_TURNED;
use crate::layout::thread::{CostModel, Thread, ThreadQuery, Threader};

/// A wire along a row has to find its ribbon downwards within so many tiles.
const LONGEST_ARM: usize = 6;

/// How many tiles of that ribbon are kept clear, and how many more for each item until the wire is laid.
const CLEAR_TILES: usize = 8;
const CLEAR_TILES_PER_ITEM: usize = 2;

/// The ribbon may meet a glyph after so many tiles outside the shape, and needs no more than the second number.
const CLEAR_TILES_OUTSIDE: [usize; 2] = [3, 16];

/// A wire gets a corridor if it waits for more items than this. So many slots are tried for its end, and so many
/// tiles are kept clear after that.
const MOST_ITEMS_WITHOUT_CORRIDOR: usize = 12;
const CORRIDOR_ENDS: usize = 6;
const CLEAR_TILES_AFTER_CORRIDOR: usize = 24;

/// Until so many searches have failed, a wire that is shorter than so many edges may not turn outside the shape.
const STRICT_FAILURES: u32 = 3;
const LONGEST_STRICT_WIRE: f32 = 40.0;

/// The breadth of the search for the shortest wire. It grows with the square of the length, and doubles for every
/// two failures up to the limits after it.
const LEAST_BREADTH: f32 = 40.0;
const MOST_DOUBLINGS: u32 = 6;
const MOST_BREADTH: f32 = 300_000.0;
const PERIMETER_PER_EDGE: f32 = 4.0;

/// The search for a long wire is greedier, since the few long wires would otherwise take most of the time.
const GREED: f32 = 1.25;
const GREED_PER_EDGE: f32 = 0.02;

/// What all attempts share.
pub struct Workshop {
    /// It only supplies the geometry, and nothing is ever put on it.
    pub board: Board,
    pub start: Ray,
    threader: Threader<<Ground as CostModel>::PriceBasis>,
    most_work: usize,
}

impl Workshop {
    pub fn new(most_work: usize) -> Self {
        let (board, start) = Board::new(0);
        Self { board, start, threader: Threader::default(), most_work }
    }

    pub fn is_out_of_work(&self) -> bool {
        self.threader.work > self.most_work
    }
}

/// A glyph, with the stop that it is or that it leads to.
#[derive(Clone, Copy)]
pub struct Placed {
    pub stop: StopId,
    pub ray: Ray,
    pub character: char,
    pub is_plumbing: bool,
}

/// How long a wire has to wait for its other end, and at which slot that end is due.
#[derive(Clone, Copy, Default)]
pub struct Wait {
    pub items: usize,
    pub slot: usize,
}

pub struct Wiring<'a> {
    pub workshop: &'a mut Workshop,
    pub ground: Ground,
    pub placed: Vec<Placed>,
    committed: usize,
    /// How many wires have found no room since the last commit.
    pub failures: u32,
}

impl<'a> Wiring<'a> {
    pub fn new(rows: Rows, workshop: &'a mut Workshop) -> Self {
        Self { workshop, ground: Ground::new(rows), placed: Vec::new(), committed: 0, failures: 0 }
    }

    pub fn put(&mut self, placed: Placed) {
        self.ground.put_glyph(placed.ray.cell);
        self.placed.push(placed);
    }

    pub fn commit(&mut self) {
        self.ground.commit();
        (self.committed, self.failures) = (self.placed.len(), 0);
    }

    pub fn roll_back(&mut self) {
        self.ground.roll_back();
        self.placed.truncate(self.committed);
    }

    /// Keeps the row clear up to the first of `slots` where a wire could turn down, and the way down from there.
    pub fn keep_along(
        &mut self,
        slots: impl Iterator<Item = usize>,
        wait: Wait,
    ) -> Option<Vec<Ray>> {
        let mut kept = Vec::new();
        for slot in slots.take(LONGEST_ARM) {
            let Slot { ray, down, is_inside, .. } = self.ground.rows.slots[slot];
            let can_turn = is_inside && self.ground.is_free(ray.cell);
            self.ground.can_pass(ray).then(|| self.ground.take(ray))?;
            kept.push(ray);
            if can_turn {
                let turn = ray.facing(down);
                self.ground.take(turn);
                match self.keep_down(slot, wait) {
                    Some(below) => return Some([kept, vec![turn], below].concat()),
                    None => self.ground.release(&[turn]),
                }
            }
        }
        None
    }

    /// Keeps a way clear from under a slot, for as far as the rows may come before the wire is laid.
    pub fn keep_down(&mut self, slot: usize, wait: Wait) -> Option<Vec<Ray>> {
        let slots = &self.ground.rows.slots;
        let from = slots[slot].ray.facing(slots[slot].down);
        let is_far = wait.items > MOST_ITEMS_WITHOUT_CORRIDOR && wait.slot >= slots[slot].row.end;
        let mut ends = (wait.slot..slots.len()).take(if is_far { CORRIDOR_ENDS } else { 0 });
        ends.find_map(|end| self.keep_corridor(from, end))
            .or_else(|| self.keep_ribbon(from, CLEAR_TILES + CLEAR_TILES_PER_ITEM * wait.items))
    }

    fn keep_corridor(&mut self, from: Ray, slot: usize) -> Option<Vec<Ray>> {
        let Slot { ray, down, is_inside, .. } = self.ground.rows.slots[slot];
        let to = ray.facing(down);
        (is_inside && self.ground.can_pass(to)).then_some(())?;
        let mut kept = self.keep_ribbon(to, CLEAR_TILES_AFTER_CORRIDOR)?;
        self.ground.take(to);
        kept.push(to);
        let Some(thread) = self.search(from, to, None, 0) else {
            self.ground.release(&kept);
            return None;
        };
        for &Pass { ray, turn } in &thread.wires[0].passes {
            // No other path may cross where the wire will turn.
            for ray in [ray].into_iter().chain(turn.map(|_| ray.facing(ray.heading.left()))) {
                self.ground.take(ray);
                kept.push(ray);
            }
        }
        Some(kept)
    }

    fn keep_ribbon(&mut self, mut ray: Ray, tiles: usize) -> Option<Vec<Ray>> {
        let board = &mut self.workshop.board;
        let [least_outside, most_outside] = CLEAR_TILES_OUTSIDE;
        let mut kept = Vec::new();
        let mut outside = 0;
        while kept.len() < tiles && outside < most_outside {
            ray = board.step(ray);
            if !self.ground.can_pass(ray) {
                (outside >= least_outside).then_some(())?;
                break;
            }
            outside += usize::from(!self.ground.is_inside(board, ray.cell));
            kept.push(ray);
        }
        kept.iter().for_each(|ray| self.ground.take(*ray));
        Some(kept)
    }

    fn length(&self, from: Ray, to: Ray) -> f32 {
        distance(self.workshop.board.centre(from.cell), self.workshop.board.centre(to.cell))
    }

    fn search(
        &mut self,
        from: Ray,
        to: Ray,
        flag: Option<StopId>,
        doublings: u32,
    ) -> Option<Thread> {
        let length = self.length(from, to);
        let query = ThreadQuery {
            from,
            stops: &Vec::from_iter(flag.map(|flag| (StopKind::Flag, flag.onward()))),
            goals: &[to],
            breadth: ((LEAST_BREADTH + length * length) * f32::from(1u8 << doublings))
                .min(MOST_BREADTH) as usize,
            greed: GREED + GREED_PER_EDGE * length,
            perimeter: (PERIMETER_PER_EDGE * length) as usize,
        };
        self.workshop.threader.thread(&mut self.workshop.board, &self.ground, &query)
    }

    /// Lays a wire that leads to `stop`. If it `has_flag`, that stop is a flag and is put on the wire.
    pub fn lay(&mut self, from: Ray, to: Ray, stop: StopId, has_flag: bool) -> Option<()> {
        let is_strict =
            self.failures < STRICT_FAILURES && self.length(from, to) < LONGEST_STRICT_WIRE;
        let doublings = (self.failures / 2).min(MOST_DOUBLINGS);
        let thread = self.search(from, to, has_flag.then_some(stop), doublings).filter(|thread| {
            let passes = thread.wires.iter().flat_map(|wire| &wire.passes);
            let mut turns = passes.filter(|pass| pass.turn.is_some());
            !is_strict || turns.all(|it| self.ground.is_inside(&self.workshop.board, it.ray.cell))
        });
        self.failures += u32::from(thread.is_none());
        let Thread { placements, wires } = thread?;
        let earlier = self.placed.len();
        for (index, wire) in wires.iter().enumerate() {
            for &Pass { ray, turn } in &wire.passes {
                match turn {
                    Some(character) => self.put(Placed { stop, ray, character, is_plumbing: true }),
                    None => self.ground.take(ray),
                }
            }
            if let Some(flag) = placements.get(index) {
                self.put(Placed { stop, ray: flag.ray, character: IS_TURNED, is_plumbing: true });
            }
        }
        // A wire is listed before the glyphs that it leads to, and so never in the middle of a string.
        self.placed[self.committed..].rotate_left(earlier - self.committed);
        Some(())
    }
}
