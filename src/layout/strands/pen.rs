//! Finding one strand's way through the free places of a canvas.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::FxHashSet;

use super::canvas::{Canvas, Place, beside, half_sign, whole_sign};
use super::sums::Sums;
use crate::lang::rivulet::Direction::{Down, Left, Right, Up};
use crate::lang::rivulet::{Direction, Position};
use crate::layout::ids::{IdVec, id_type};

/// Costs of a sign, of one more column to the glyph, and of each sign that is still to come. The
/// last overstates, which keeps the search short.
const SIGN: u32 = 4;
const WIDENING: u32 = 5;
const TO_GO: u32 = 6;

/// While more signs than the second are to come, each counts this much more.
const HASTE: u32 = 7;
const NEAR: u32 = 5;

/// The cost of each sign right of the hook, where later strands would go.
const LEANING: u32 = 1;

/// A strand that has run straight for so many signs would rather bend.
const LONG_STRAIGHT: u8 = 5;
const RULED: u32 = 1;

/// The first sign of a strand, and the way it is left.
#[derive(Clone, Copy)]
pub struct Start {
    pub at: Position,
    /// A question starts on a half sign, and has none.
    pub hook: Option<Direction>,
    pub heading: Direction,
}

/// The sum that a strand has to come to.
#[derive(Clone, Copy)]
pub struct Count<'a> {
    pub value: i64,
    pub sums: &'a Sums,
    /// The way in which it adds, and the row or column of the first lane.
    pub forwards: Direction,
    pub first_lane: i32,
}

pub enum End<'a> {
    /// On `─`, on `│`, or with `None` on either.
    Line(Option<char>),
    /// On a half sign, where this gives the fewest signs from a place to one that will do.
    Marker(&'a dyn Fn(Position) -> u32),
    /// On a `╷` that another strand can hang from.
    Peg(&'a dyn Fn(Position) -> u32),
}

pub struct Brief<'a> {
    pub starts: &'a [Start],
    pub count: Option<Count<'a>>,
    pub end: End<'a>,
    /// Places that are looked at before giving up.
    pub patience: usize,
}

id_type! {
    /// A step of the current search.
    StepId
}

#[derive(Clone, Copy)]
enum Before {
    Step(StepId),
    /// An index into [`Brief::starts`].
    Start(u32),
}

#[derive(Clone, Copy)]
struct Step {
    /// The place to fill next, and the heading on which it is entered.
    at: Position,
    heading: Direction,
    left_to_add: i64,
    before: Before,
    straight_for: u8,
    cost: u32,
    /// A bit for each place behind, or for another with the same [`sieve_bit`].
    sieve: u128,
}

#[derive(Default)]
pub struct Pen {
    steps: IdVec<StepId, Step>,
    queue: BinaryHeap<Reverse<(u32, Reverse<StepId>)>>,
    seen: FxHashSet<(Position, u8, i32)>,
}

fn sieve_bit(Position { y, x }: Position) -> u128 {
    1 << ((y * 11 + x) & 127)
}

impl Count<'_> {
    fn lane(&self, at: Position) -> i32 {
        (if self.forwards == Right { at.y } else { at.x }) - self.first_lane
    }

    fn added(&self, at: Position, heading: Direction) -> i64 {
        let sign =
            i64::from(heading == self.forwards) - i64::from(heading == self.forwards.opposite());
        sign * self.sums.numbers[self.lane(at) as usize]
    }
}

impl Pen {
    /// Draws the strand if there is a way for it, and gives the place of its last sign.
    pub fn draw(&mut self, canvas: &mut Canvas, brief: &Brief) -> Option<Position> {
        self.steps.clear();
        self.queue.clear();
        self.seen.clear();
        for (start, index) in brief.starts.iter().zip(0..) {
            let pointed_at = start.hook.map(|hook| beside(start.at, hook));
            if pointed_at.is_none_or(|place| canvas.is_free(start.at) && canvas.is_blank(place)) {
                let first = Step {
                    at: beside(start.at, start.heading),
                    heading: start.heading,
                    left_to_add: brief.count.map_or(0, |count| count.value),
                    before: Before::Start(index),
                    straight_for: 0,
                    cost: 0,
                    sieve: sieve_bit(start.at) | pointed_at.map_or(0, sieve_bit),
                };
                self.offer(canvas, brief, first);
            }
        }
        while let Some(Reverse((_, Reverse(index)))) =
            self.queue.pop().filter(|_| self.seen.len() < brief.patience)
        {
            let step = self.steps[index];
            if self.is_own(brief, index, step.at, true)
                || !self.seen.insert((step.at, step.heading as u8, step.left_to_add as i32))
            {
                continue;
            }
            let left_after_line = step.left_to_add
                - brief.count.map_or(0, |count| count.added(step.at, step.heading));
            if let Some(sign) = self.last_sign(canvas, brief, index, left_after_line) {
                self.ink(canvas, brief, index, sign);
                return Some(step.at);
            }
            for heading in [Down, Left, Right, Up]
                .into_iter()
                .filter(|heading| *heading != step.heading.opposite())
            {
                // Only a straight sign adds to the sum; a corner adds nothing.
                let is_straight = heading == step.heading;
                let next = Step {
                    at: beside(step.at, heading),
                    heading,
                    left_to_add: if is_straight { left_after_line } else { step.left_to_add },
                    before: Before::Step(index),
                    straight_for: if is_straight { step.straight_for.saturating_add(1) } else { 0 },
                    cost: step.cost,
                    sieve: step.sieve | sieve_bit(step.at),
                };
                self.offer(canvas, brief, next);
            }
        }
        None
    }

    fn offer(&mut self, canvas: &Canvas, brief: &Brief, mut step: Step) {
        let for_sum = brief.count.map_or(Some(0), |count| {
            let is_along = [count.forwards, count.forwards.opposite()].contains(&step.heading);
            count.sums.length(step.left_to_add, count.lane(step.at), is_along)
        });
        let Some(for_sum) = for_sum.filter(|_| canvas.is_free(step.at)) else { return };
        let to_end = match brief.end {
            End::Line(_) => 1,
            End::Marker(distance) | End::Peg(distance) => 1 + distance(step.at),
        };
        step.cost += SIGN
            + WIDENING * u32::from(step.heading == Right && step.at.x >= canvas.width)
            + LEANING * u32::from(step.at.x > brief.starts[0].at.x)
            + RULED * u32::from(step.straight_for > LONG_STRAIGHT);
        let estimate =
            step.cost + TO_GO * for_sum.max(to_end) + HASTE * for_sum.saturating_sub(NEAR);
        // A tie goes to the newest step, which follows one strand to its end before trying others.
        self.queue.push(Reverse((estimate, Reverse(self.steps.push(step)))));
    }

    fn course(&self, index: StepId) -> impl Iterator<Item = &Step> {
        let at = |index: StepId| &self.steps[index];
        std::iter::successors(Some(at(index)), move |step| match step.before {
            Before::Step(before) => Some(at(before)),
            Before::Start(_) => None,
        })
    }

    /// Whether the strand up to this step has a sign on `place`; or, if `minds_hook`, points at it.
    fn is_own(&self, brief: &Brief, index: StepId, place: Position, minds_hook: bool) -> bool {
        let mut suspects = self.course(index).take_while(|step| step.sieve & sieve_bit(place) != 0);
        suspects.any(|step| match step.before {
            Before::Step(before) => self.steps[before].at == place,
            Before::Start(start) => {
                let Start { at, hook, .. } = brief.starts[start as usize];
                at == place || (minds_hook && hook.is_some_and(|hook| beside(at, hook) == place))
            }
        })
    }

    fn last_sign(
        &self,
        canvas: &Canvas,
        brief: &Brief,
        index: StepId,
        left_after_line: i64,
    ) -> Option<char> {
        let Step { at, heading, left_to_add, before, .. } = self.steps[index];
        let beyond = beside(at, heading);
        let line = whole_sign([heading, heading.opposite()]);
        let (sign, is_fitting) = match brief.end {
            End::Line(wanted) => {
                (line, left_after_line == 0 && wanted.is_none_or(|wanted| wanted == line))
            }
            End::Marker(distance) => (half_sign(heading), left_to_add == 0 && distance(at) == 0),
            End::Peg(distance) => (
                '╷',
                heading == Down
                    && matches!(before, Before::Step(_))
                    && distance(at) == 0
                    && canvas.is_free(beyond),
            ),
        };
        (is_fitting && canvas.is_blank(beyond) && !self.is_own(brief, index, beyond, false))
            .then_some(sign)
    }

    fn ink(&self, canvas: &mut Canvas, brief: &Brief, index: StepId, last_sign: char) {
        let last = self.steps[index];
        canvas.set(last.at, Place::Sign(last_sign));
        if !matches!(brief.end, End::Peg(_)) {
            canvas.set(beside(last.at, last.heading), Place::Kept);
        }
        for step in self.course(index) {
            match step.before {
                Before::Step(before) => {
                    let before = self.steps[before];
                    debug_assert!(
                        canvas.is_free(before.at),
                        "strands neither cross nor touch a loose arm"
                    );
                    let sign = whole_sign([before.heading.opposite(), step.heading]);
                    canvas.set(before.at, Place::Sign(sign));
                }
                Before::Start(start) => match brief.starts[start as usize] {
                    Start { at, hook: None, .. } => canvas.set(at, Place::Sign('╷')),
                    Start { at, hook: Some(hook), heading } => {
                        canvas.set(at, Place::Sign(whole_sign([hook, heading])));
                        canvas.set(beside(at, hook), Place::Kept);
                    }
                },
            }
        }
    }
}
