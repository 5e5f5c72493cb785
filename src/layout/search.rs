//! The places that the head can get to by blanks and turns, nearest first.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::board::{Board, Edit, Mark, Way, distance};

/// Costs of a blank tile, a turn, and each edge still to go to a target. The last overstates what
/// is left, which makes long searches quick at a small cost in length.
const BLANK: u32 = 8;
const TURN: u32 = 9;
const TO_GO: f32 = 14.0;

/// A path may come to a tile that another has reached only while it is short enough to check
/// that it does not meet itself there.
const SHORT: u32 = 8;

/// The head arriving on a tile.
#[derive(Clone, Copy)]
struct Arrival {
    way: Way,
    /// The arrival on the tile before, and the glyph that turned the path there.
    previous: Option<(usize, Option<char>)>,
    length: u32,
    cost: u32,
}

#[derive(Default)]
pub struct Search {
    arrivals: Vec<Arrival>,
    queue: BinaryHeap<Reverse<(u32, u32)>>,
    /// By cell: the search that last came there, and a bit for each heading it came on.
    visits: Vec<(u32, u8)>,
    generation: u32,
    target: Option<[f32; 2]>,
}

impl Search {
    pub fn start(&mut self, board: &mut Board, head: Way, target: Option<[f32; 2]>) {
        self.arrivals.clear();
        self.queue.clear();
        (self.generation, self.target) = (self.generation + 1, target);
        let way = board.step(head);
        self.enqueue(board, Arrival { way, previous: None, length: 0, cost: 0 });
    }

    fn enqueue(&mut self, board: &Board, arrival: Arrival) {
        let to_go =
            self.target.map_or(0.0, |target| distance(board.centre(arrival.way.cell), target));
        self.queue
            .push(Reverse((arrival.cost + (to_go * TO_GO) as u32, self.arrivals.len() as u32)));
        self.arrivals.push(arrival);
    }

    /// The next arrival, with a handle for [`Self::path_to`].
    pub fn next(&mut self, board: &mut Board) -> Option<(usize, Way)> {
        loop {
            let index = self.queue.pop()?.0.1 as usize;
            let Arrival { way, length, cost, .. } = self.arrivals[index];
            let can_turn = board.can_take_glyph(way.cell);
            if !self.visit(index, can_turn) {
                continue;
            }
            let options = [
                (way.heading, None),
                (way.heading.left(), Some('<')),
                (way.heading.right(), Some('>')),
            ];
            let choices = if can_turn { 3 } else { usize::from(!board.has_glyph(way.cell)) };
            for (heading, turn) in options.into_iter().take(choices) {
                let (way, cost) = (
                    board.step(way.facing(heading)),
                    cost + if turn.is_some() { TURN } else { BLANK },
                );
                self.enqueue(
                    board,
                    Arrival { way, previous: Some((index, turn)), length: length + 1, cost },
                );
            }
            return Some((index, way));
        }
    }

    fn visit(&mut self, index: usize, can_turn: bool) -> bool {
        let Arrival { way, length, .. } = self.arrivals[index];
        let (cell, bit) = (way.cell as usize, 1 << way.heading.index());
        if self.visits.len() <= cell {
            self.visits.resize(cell + 1, (0, 0));
        }
        let seen = if self.visits[cell].0 == self.generation { self.visits[cell].1 } else { 0 };
        let may_meet_itself =
            || length > SHORT || self.behind(index).any(|(before, _)| before.cell == way.cell);
        if seen & bit != 0 || (seen != 0 && can_turn && may_meet_itself()) {
            return false;
        }
        self.visits[cell] = (self.generation, seen | bit);
        true
    }

    fn behind(&self, index: usize) -> impl Iterator<Item = (Way, Option<char>)> {
        std::iter::successors(self.arrivals[index].previous, |(before, _)| {
            self.arrivals[*before].previous
        })
        .map(|(before, turn)| (self.arrivals[before].way, turn))
    }

    /// The edits that lay the path up to an arrival, last first.
    pub fn path_to(&self, index: usize) -> impl Iterator<Item = Edit> {
        self.behind(index).map(|(way, turn)| match turn {
            Some(turn) => Edit::Glyph(way, Mark::Character(turn)),
            None => Edit::Wire(way.cell),
        })
    }
}
