//! The tiles that the head can get to by blanks and turns, nearest first.
//!
//! Without a target this is Dijkstra's algorithm. There are only two step costs, so two first-in, first-out
//! queues stay sorted and can replace a heap. With a target it is weighted A*. In both cases the caller takes
//! arrivals one at a time, and stops when it has enough.
//!
//! If there is nothing around the head, the first arrival is the tile ahead. Next comes the tile beyond that,
//! which costs one blank, and then the two tiles beside it, which cost one turn.
//!
//! A path never turns on a tile that cannot take a glyph, and never meets itself on a tile that can.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::board::{Board, CellId, Edit, Mark, Ray, distance};
use super::ids::{Id, IdVec, id_type};
use crate::tiling::Side;

/// The costs of a blank tile, of a turn, and of each edge that remains to the target. The last is an
/// overestimate, which makes long searches quick but their paths slightly longer.
const BLANK: u32 = 8;
const TURN: u32 = 9;
const HEURISTIC_WEIGHT: f32 = 14.0;

/// Only a path of at most this length may enter a tile that the search has already reached. The search has to
/// check that the path does not meet itself there, and that is only cheap for a short path.
const SHORT: u32 = 9;

id_type! {
    /// An arrival of the current search.
    ArrivalId
}

/// The head arriving on a tile.
#[derive(Clone, Copy)]
struct Arrival {
    ray: Ray,
    /// The arrival on the previous tile, and the glyph that turned the path there, if any.
    previous: ArrivalId,
    turn: Option<char>,
    /// The number of steps from the head, which is the first arrival, to this tile.
    length: u32,
    cost: u32,
}

/// A way to continue from an arrival. The estimate, the arrival and the turn are packed into one number, so
/// entries sort by these three in that order.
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

/// A first-in, first-out queue. Searches are short, so the space of entries that were taken is not reused.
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
    /// The queues for a search without a target. Entries of each kind are already pushed in sorted order.
    blanks: Fifo,
    turns: Fifo,
    /// For each cell, the generation of the last search that reached it, and a bit for each heading that it
    /// arrived on.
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
        // The head's tile already has its glyph, so the only way on from it is straight ahead.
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
        // Real entries are never equal, so this means that both queues are empty.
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

    /// The tiles between the head and an arrival, in reverse order, each with its turn glyph, if any.
    fn behind<'a>(&'a self, mut later: &'a Arrival) -> impl Iterator<Item = (Ray, Option<char>)> {
        (1..later.length).map(move |_| {
            let turn = later.turn;
            later = &self.arrivals[later.previous];
            (later.ray, turn)
        })
    }

    /// A lower bound on the tiles that any later arrival passes. It is only valid in a search without a
    /// target.
    pub fn fewest_tiles_left(&self) -> u32 {
        self.blanks.first().min(self.turns.first()).estimate().saturating_sub(BLANK).div_ceil(TURN)
    }

    /// How many tiles are passed before an arrival.
    pub fn tiles_before(&self, index: ArrivalId) -> u32 {
        self.arrivals[index].length - 1
    }

    /// The edits that lay the path up to an arrival, in reverse order.
    pub fn path_to(&self, index: ArrivalId) -> impl Iterator<Item = Edit> {
        self.behind(&self.arrivals[index]).map(|(ray, turn)| match turn {
            Some(turn) => Edit::Glyph(ray, Mark::Character(turn)),
            None => Edit::Wire(ray.cell),
        })
    }
}
