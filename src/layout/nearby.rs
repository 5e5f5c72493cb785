//! The tiles that the head can get to by blanks and turns, nearest first.
//!
//! Without a target this is Dijkstra's algorithm. There are only two step costs, so two first-in,
//! first-out queues stay sorted and stand in for a heap. With a target it is weighted A*. Either
//! way the caller takes arrivals one at a time, and stops when it has enough.
//!
//! From a head with nothing round it, the first arrival is the tile ahead. Next comes the tile
//! beyond that, for one blank, and then the two beside it, for one turn.
//!
//! No path turns on a tile that cannot take a glyph, or meets itself on one that can.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::board::{Board, CellId, Edit, Mark, Ray, distance};
use super::ids::{Id, IdVec, id_type};
use crate::tiling::Side;

/// Costs of a blank tile, a turn, and each edge still to go to a target. The last overstates what
/// is left, which makes long searches quick at a small cost in length.
const BLANK: u32 = 8;
const TURN: u32 = 9;
const HEURISTIC_WEIGHT: f32 = 14.0;

/// A path may come to a tile that another has reached only while it is short enough to check
/// that it does not meet itself there.
const SHORT: u32 = 9;

id_type! {
    /// An arrival of the current search.
    ArrivalId
}

/// The head arriving on a tile.
#[derive(Clone, Copy)]
struct Arrival {
    ray: Ray,
    /// The arrival on the tile before, and the glyph that turned the path there.
    previous: ArrivalId,
    turn: Option<char>,
    /// Tiles from the head, which is the first arrival, to this one.
    length: u32,
    cost: u32,
}

/// A way on from an arrival. One number holds its estimate, the arrival and the turn, and so sorts
/// by them in that order.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct OpenEntry(u64);

const TURNS: [Option<char>; 3] = [None, Some('<'), Some('>')];

impl OpenEntry {
    const NONE: Self = Self(u64::MAX);

    fn new(estimate: u32, arrival: ArrivalId, turn: usize) -> Self {
        Self(u64::from(estimate) << 32 | (arrival.index() as u64) << 2 | turn as u64)
    }

    fn estimate(self) -> u32 {
        (self.0 >> 32) as u32
    }

    fn arrival(self) -> ArrivalId {
        ArrivalId(self.0 as u32 >> 2)
    }

    /// An index into [`TURNS`].
    fn choice(self) -> usize {
        self.0 as usize & 3
    }
}

impl Arrival {
    #[inline]
    fn onward(&self, entry: OpenEntry, board: &mut Board) -> Self {
        let turn = TURNS[entry.choice()];
        let heading = self.ray.heading;
        let (quarters, price) = [(0, BLANK), (3, TURN), (1, TURN)][entry.choice()];
        let heading = Side::from_index(heading.index() + quarters);
        let ray = board.step(self.ray.facing(heading));
        Self {
            ray,
            previous: entry.arrival(),
            turn,
            length: self.length + 1,
            cost: self.cost + price,
        }
    }
}

/// First in, first out. A search is short, so the room of those taken is not used again.
#[derive(Default)]
struct Fifo {
    entries: Vec<OpenEntry>,
    taken: usize,
}

impl Fifo {
    fn clear(&mut self) {
        self.entries.clear();
        self.taken = 0;
    }

    fn first(&self) -> OpenEntry {
        self.entries.get(self.taken).copied().unwrap_or(OpenEntry::NONE)
    }
}

#[derive(Default)]
pub struct NearbySearch {
    arrivals: IdVec<ArrivalId, Arrival>,
    target: Option<[f32; 2]>,
    to_target: BinaryHeap<Reverse<OpenEntry>>,
    /// Without a target, the entries of each kind come in order as it is.
    blanks: Fifo,
    turns: Fifo,
    /// The search that last came there, and a bit for each heading it came on.
    visits: IdVec<CellId, (u32, u8)>,
    generation: u32,
}

impl NearbySearch {
    pub fn start(&mut self, head: Ray, target: Option<[f32; 2]>) {
        self.arrivals.clear();
        self.to_target.clear();
        self.blanks.clear();
        self.turns.clear();
        // A new generation forgets all visits without touching them.
        self.generation += 1;
        self.target = target;
        let previous = ArrivalId(0);
        let first =
            self.arrivals.push(Arrival { ray: head, previous, turn: None, length: 0, cost: 0 });
        // The head has its glyph already, so the only way on from it is straight.
        self.blanks.entries.push(OpenEntry::new(0, first, 0));
    }

    /// The next arrival, with a handle for [`Self::path_to`].
    #[inline(always)]
    pub fn next(&mut self, board: &mut Board) -> Option<(ArrivalId, Ray)> {
        loop {
            let entry = self.pop_nearest()?;
            let arrival = self.arrivals[entry.arrival()].onward(entry, board);
            let ray = arrival.ray;
            let can_turn = board.can_take_glyph(ray.cell);
            if !self.visit(&arrival, can_turn) {
                continue;
            }
            let index = self.arrivals.push(arrival);
            if can_turn || !board.has_glyph(ray.cell) {
                self.expand(index, can_turn, board);
            }
            return Some((index, ray));
        }
    }

    #[inline]
    fn pop_nearest(&mut self) -> Option<OpenEntry> {
        let blank = self.blanks.first();
        let turn = self.turns.first();
        // No two entries are equal, so both queues are empty.
        if blank == turn {
            return self.to_target.pop().map(|Reverse(entry)| entry);
        }
        self.blanks.taken += usize::from(blank < turn);
        self.turns.taken += usize::from(turn < blank);
        Some(blank.min(turn))
    }

    #[inline]
    fn expand(&mut self, index: ArrivalId, can_turn: bool, board: &mut Board) {
        let arrival = self.arrivals[index];
        let Some(target) = self.target else {
            self.blanks.entries.push(OpenEntry::new(arrival.cost + BLANK, index, 0));
            if can_turn {
                self.turns.entries.push(OpenEntry::new(arrival.cost + TURN, index, 1));
                self.turns.entries.push(OpenEntry::new(arrival.cost + TURN, index, 2));
            }
            return;
        };
        let choices = if can_turn { TURNS.len() } else { 1 };
        for turn in 0..choices {
            let next = arrival.onward(OpenEntry::new(0, index, turn), board);
            let to_go = distance(board.centre(next.ray.cell), target) * HEURISTIC_WEIGHT;
            self.to_target.push(Reverse(OpenEntry::new(next.cost + to_go as u32, index, turn)));
        }
    }

    #[inline]
    fn visit(&mut self, arrival: &Arrival, can_turn: bool) -> bool {
        let cell = arrival.ray.cell;
        let bit = 1 << arrival.ray.heading.index();
        let (generation, headings) = *self.visits.entry(cell);
        let seen = if generation == self.generation { headings } else { 0 };
        let may_meet_itself = || {
            arrival.length > SHORT
                || self.behind(arrival).any(|(ray, _)| ray.cell == arrival.ray.cell)
        };
        if seen & bit != 0 || (seen != 0 && can_turn && may_meet_itself()) {
            return false;
        }
        self.visits[cell] = (self.generation, seen | bit);
        true
    }

    /// The tiles between the head and an arrival, last first, each with its turn.
    fn behind<'a>(&'a self, mut later: &'a Arrival) -> impl Iterator<Item = (Ray, Option<char>)> {
        (1..later.length).map(move |_| {
            let turn = later.turn;
            later = &self.arrivals[later.previous];
            (later.ray, turn)
        })
    }

    /// Without a target: no arrival that is still to come passes fewer tiles.
    pub fn fewest_tiles_left(&self) -> u32 {
        self.blanks.first().min(self.turns.first()).estimate().saturating_sub(BLANK).div_ceil(TURN)
    }

    /// How many tiles are passed before an arrival.
    pub fn tiles_before(&self, index: ArrivalId) -> u32 {
        self.arrivals[index].length - 1
    }

    /// The edits that lay the path up to an arrival, last first.
    pub fn path_to(&self, index: ArrivalId) -> impl Iterator<Item = Edit> {
        self.behind(&self.arrivals[index]).map(|(ray, turn)| match turn {
            Some(turn) => Edit::Glyph(ray, Mark::Character(turn)),
            None => Edit::Wire(ray.cell),
        })
    }
}
