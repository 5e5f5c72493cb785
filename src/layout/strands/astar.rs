//! Weighted A* for one strand's way through the free squares of a grid.
//!
//! A strand's shape is its value: each straight sign adds or subtracts the number of its lane, and a corner
//! adds nothing. So a state consists of a square, a heading, and the amount that is left to add. To make 5 on
//! rows that are worth 1, 2 and 3, a strand may run one sign to the right along each of the last two rows, or
//! five signs along the first.
//!
//! The heuristic is the number of signs that the rest of the sum would take on an empty grid, which [`Sums`]
//! gives, or the distance to the strand's end if that is more. Its weight is higher than the cost of a sign,
//! so the search is short but the strand may not be the shortest.
//!
//! Invariants:
//! - A strand uses only free squares, and none of them twice.
//! - A loose arm points at a blank square, which is kept blank because a sign there could be read as joined
//!   to the strand.
//! - The grid changes only if a strand is found.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::FxHashSet;

use super::grid::{SignGrid, Square, beside, half_sign, whole_sign};
use super::sums::Sums;
use crate::lang::rivulet::Direction::{Down, Left, Right, Up};
use crate::lang::rivulet::{Direction, Position};
use crate::layout::ids::{IdVec, id_type};

/// The costs of a sign, of widening the glyph by a column, and of each sign that is still to come. The last
/// is an overestimate, which keeps the search short.
const SIGN: u32 = 4;
const WIDENING: u32 = 5;
const HEURISTIC_WEIGHT: u32 = 6;

/// The extra weight in the heuristic for each remaining sign beyond the first [`NEAR`].
const FAR_WEIGHT: u32 = 7;
const NEAR: u32 = 5;

/// The cost of each sign right of the hook, where later strands would go.
const LEANING: u32 = 1;

/// Once a strand has run straight for more than this many signs, each further sign costs `RULED` extra.
const LONG_STRAIGHT: u8 = 5;
const RULED: u32 = 1;

/// The first sign of a strand, and the direction in which the strand leaves it.
#[derive(Clone, Copy)]
pub struct Start {
    pub at: Position,
    /// The direction of the hook. A question starts on a half sign and has no hook.
    pub hook: Option<Direction>,
    pub heading: Direction,
}

/// The sum that a strand has to come to.
#[derive(Clone, Copy)]
pub struct WantedSum<'a> {
    pub value: i64,
    pub sums: &'a Sums,
    /// The direction in which a sign adds to the sum, and the row or column of the first lane.
    pub forwards: Direction,
    pub first_lane: i32,
}

pub enum End<'a> {
    /// The strand ends on the given `─` or `│`, or on either if this is `None`.
    Line(Option<char>),
    /// The strand ends on a half sign. The function gives the fewest signs from a square to a valid end.
    Marker(&'a dyn Fn(Position) -> u32),
    /// The strand ends on a `╷` that another strand can hang from.
    Peg(&'a dyn Fn(Position) -> u32),
}

pub struct StrandQuery<'a> {
    pub starts: &'a [Start],
    pub sum: Option<WantedSum<'a>>,
    pub end: End<'a>,
    /// How many states are expanded before the search gives up.
    pub max_expansions: usize,
}

id_type! {
    /// A step of the current search.
    StepId
}

#[derive(Clone, Copy)]
enum Before {
    Step(StepId),
    /// An index into [`StrandQuery::starts`].
    Start(u32),
}

#[derive(Clone, Copy)]
struct StrandStep {
    /// The square to fill next, and the heading on which it is entered.
    at: Position,
    heading: Direction,
    left_to_add: i64,
    before: Before,
    straight_for: u8,
    cost: u32,
    /// A Bloom filter of the squares that the strand has used. It avoids most walks back along the strand.
    bloom: u128,
}

#[derive(Default)]
pub struct StrandSearch {
    steps: IdVec<StepId, StrandStep>,
    open: BinaryHeap<Reverse<(u32, Reverse<StepId>)>>,
    closed: FxHashSet<(Position, u8, i32)>,
}

fn bloom_bit(Position { y, x }: Position) -> u128 {
    1 << ((y * 11 + x) & 127)
}

impl WantedSum<'_> {
    fn lane(&self, at: Position) -> i32 {
        (if self.forwards == Right { at.y } else { at.x }) - self.first_lane
    }

    fn added(&self, at: Position, heading: Direction) -> i64 {
        let sign =
            i64::from(heading == self.forwards) - i64::from(heading == self.forwards.opposite());
        sign * self.sums.numbers[self.lane(at) as usize]
    }
}

impl StrandSearch {
    /// Draws the strand if a way is found for it, and returns the square of its last sign.
    pub fn draw(&mut self, grid: &mut SignGrid, query: &StrandQuery) -> Option<Position> {
        self.steps.clear();
        self.open.clear();
        self.closed.clear();
        for (start, index) in query.starts.iter().zip(0..) {
            let pointed_at = start.hook.map(|hook| beside(start.at, hook));
            if pointed_at.is_none_or(|square| grid.is_free(start.at) && grid.is_blank(square)) {
                let first = StrandStep {
                    at: beside(start.at, start.heading),
                    heading: start.heading,
                    left_to_add: query.sum.map_or(0, |sum| sum.value),
                    before: Before::Start(index),
                    straight_for: 0,
                    cost: 0,
                    bloom: bloom_bit(start.at) | pointed_at.map_or(0, bloom_bit),
                };
                self.offer(grid, query, first);
            }
        }
        while let Some(Reverse((_, Reverse(index)))) =
            self.open.pop().filter(|_| self.closed.len() < query.max_expansions)
        {
            let step = self.steps[index];
            if self.is_own(query, index, step.at, true)
                || !self.closed.insert((step.at, step.heading as u8, step.left_to_add as i32))
            {
                continue;
            }
            let left_after_line =
                step.left_to_add - query.sum.map_or(0, |sum| sum.added(step.at, step.heading));
            if let Some(sign) = self.last_sign(grid, query, index, left_after_line) {
                self.ink(grid, query, index, sign);
                return Some(step.at);
            }
            for heading in [Down, Left, Right, Up]
                .into_iter()
                .filter(|heading| *heading != step.heading.opposite())
            {
                // Only a straight sign adds to the sum; a corner adds nothing.
                let is_straight = heading == step.heading;
                let next = StrandStep {
                    at: beside(step.at, heading),
                    heading,
                    left_to_add: if is_straight { left_after_line } else { step.left_to_add },
                    before: Before::Step(index),
                    straight_for: if is_straight { step.straight_for.saturating_add(1) } else { 0 },
                    cost: step.cost,
                    bloom: step.bloom | bloom_bit(step.at),
                };
                self.offer(grid, query, next);
            }
        }
        None
    }

    fn offer(&mut self, grid: &SignGrid, query: &StrandQuery, mut step: StrandStep) {
        let for_sum = query.sum.map_or(Some(0), |sum| {
            let is_along = [sum.forwards, sum.forwards.opposite()].contains(&step.heading);
            sum.sums.length(step.left_to_add, sum.lane(step.at), is_along)
        });
        let Some(for_sum) = for_sum.filter(|_| grid.is_free(step.at)) else { return };
        let to_end = match query.end {
            End::Line(_) => 1,
            End::Marker(distance) | End::Peg(distance) => 1 + distance(step.at),
        };
        step.cost += SIGN
            + WIDENING * u32::from(step.heading == Right && step.at.x >= grid.width)
            + LEANING * u32::from(step.at.x > query.starts[0].at.x)
            + RULED * u32::from(step.straight_for > LONG_STRAIGHT);
        let estimate = step.cost
            + HEURISTIC_WEIGHT * for_sum.max(to_end)
            + FAR_WEIGHT * for_sum.saturating_sub(NEAR);
        // A tie goes to the newest step, which follows one strand to its end before trying others.
        self.open.push(Reverse((estimate, Reverse(self.steps.push(step)))));
    }

    fn course(&self, index: StepId) -> impl Iterator<Item = &StrandStep> {
        let at = |index: StepId| &self.steps[index];
        std::iter::successors(Some(at(index)), move |step| match step.before {
            Before::Step(before) => Some(at(before)),
            Before::Start(_) => None,
        })
    }

    /// Whether the strand up to this step has a sign on `square`. If `minds_hook` is set, the square that the
    /// strand's hook points at also counts.
    fn is_own(
        &self,
        query: &StrandQuery,
        index: StepId,
        square: Position,
        minds_hook: bool,
    ) -> bool {
        let mut suspects =
            self.course(index).take_while(|step| step.bloom & bloom_bit(square) != 0);
        suspects.any(|step| match step.before {
            Before::Step(before) => self.steps[before].at == square,
            Before::Start(start) => {
                let Start { at, hook, .. } = query.starts[start as usize];
                at == square || (minds_hook && hook.is_some_and(|hook| beside(at, hook) == square))
            }
        })
    }

    fn last_sign(
        &self,
        grid: &SignGrid,
        query: &StrandQuery,
        index: StepId,
        left_after_line: i64,
    ) -> Option<char> {
        let StrandStep { at, heading, left_to_add, before, .. } = self.steps[index];
        let beyond = beside(at, heading);
        let line = whole_sign([heading, heading.opposite()]);
        let (sign, is_fitting) = match query.end {
            End::Line(wanted) => {
                (line, left_after_line == 0 && wanted.is_none_or(|wanted| wanted == line))
            }
            End::Marker(distance) => (half_sign(heading), left_to_add == 0 && distance(at) == 0),
            End::Peg(distance) => (
                '╷',
                heading == Down
                    && matches!(before, Before::Step(_))
                    && distance(at) == 0
                    && grid.is_free(beyond),
            ),
        };
        (is_fitting && grid.is_blank(beyond) && !self.is_own(query, index, beyond, false))
            .then_some(sign)
    }

    fn ink(&self, grid: &mut SignGrid, query: &StrandQuery, index: StepId, last_sign: char) {
        let last = self.steps[index];
        grid.set(last.at, Square::Sign(last_sign));
        if !matches!(query.end, End::Peg(_)) {
            grid.set(beside(last.at, last.heading), Square::Kept);
        }
        for step in self.course(index) {
            match step.before {
                Before::Step(before) => {
                    let before = self.steps[before];
                    debug_assert!(
                        grid.is_free(before.at),
                        "strands neither cross nor touch a loose arm"
                    );
                    let sign = whole_sign([before.heading.opposite(), step.heading]);
                    grid.set(before.at, Square::Sign(sign));
                }
                Before::Start(start) => match query.starts[start as usize] {
                    Start { at, hook: None, .. } => grid.set(at, Square::Sign('╷')),
                    Start { at, hook: Some(hook), heading } => {
                        grid.set(at, Square::Sign(whole_sign([hook, heading])));
                        grid.set(beside(at, hook), Square::Kept);
                    }
                },
            }
        }
    }
}
