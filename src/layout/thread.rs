//! The cheapest path between two fixed places that puts down given stops on its way.
//!
//! This is a best-first search over tiles, headings and the number of stops put down. It looks at
//! only so many arrivals for each number, so its time is linear in the stops.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::FxHashSet;

use super::board::{Board, CellId, Way, distance};
use super::circuit::{LinkId, Part, Pass, Spot, Wire};
use super::ids::{Id, IdVec, id_type};

/// The price of each edge by which a path is further from its goal than its stops will take it.
const PULL: f32 = 4.0;
const EDGES_PER_STOP: f32 = 0.9;

/// Further arrivals that are looked at after the last stop, for each edge to the goal.
const PER_EDGE: f32 = 60.0;

/// What a path does on one tile.
#[derive(Clone, Copy)]
pub enum Deed {
    Pass(Pass),
    /// Puts down the stop with this index.
    Put(usize, Spot),
}

impl Deed {
    pub fn way(self) -> Way {
        match self {
            Self::Pass(Pass { way, .. }) | Self::Put(_, Spot { way, .. }) => way,
        }
    }

    pub fn is_blank(self) -> bool {
        matches!(self, Self::Pass(Pass { turn: None, .. }))
    }
}

pub struct Price {
    pub cost: u32,
    /// Whether the tile was used like this before. Following an old path is never cut short.
    pub is_familiar: bool,
}

pub trait Ground {
    /// `None` if the deed is not possible.
    fn price(&self, board: &Board, deed: Deed) -> Option<Price>;
}

pub struct Errand<'a> {
    pub from: Way,
    /// Each with the link that the path leaves it by.
    pub stops: &'a [(Part, LinkId)],
    /// The arrivals that may end the path. With none, it ends at its last stop.
    pub goals: &'a [Way],
    /// Arrivals that are looked at for each stop.
    pub breadth: usize,
    /// A factor on the pull of the goal.
    pub urgency: f32,
}

pub struct Thread {
    pub spots: Vec<Spot>,
    /// One before each stop, and one to the goal if there is a goal.
    pub wires: Vec<Wire>,
}

id_type! {
    /// An arrival of the current search.
    ArrivalId
}

/// How an arrival was reached.
#[derive(Clone, Copy)]
struct Predecessor {
    /// The arrival on the tile before, what was done there, and how that tile was left.
    arrival: ArrivalId,
    deed: Deed,
    exit: Way,
}

struct Arrival {
    way: Way,
    previous: Option<Predecessor>,
    /// The first tile of the third arm of a junction that was just put down. It is kept blank.
    arm: Option<Way>,
    stops_done: usize,
    cost: u32,
    is_familiar: bool,
    /// A bit for each tile behind, by the low bits of its number.
    sieve: [u64; 4],
}

/// What a path has already done on a tile.
#[derive(Default)]
struct Footprint {
    has_glyph: bool,
    wired_axes: [bool; 2],
}

#[derive(Default)]
pub struct Threader {
    arrivals: IdVec<ArrivalId, Arrival>,
    queue: BinaryHeap<Reverse<(u32, ArrivalId)>>,
    /// Arrivals looked at by all searches so far.
    pub work: usize,
}

fn sieve_bit(cell: CellId) -> (usize, u64) {
    (cell.index() / 64 % 4, 1 << (cell.index() % 64))
}

impl Threader {
    pub fn thread(
        &mut self,
        board: &mut Board,
        ground: &impl Ground,
        errand: &Errand,
    ) -> Option<Thread> {
        let way = board.step(errand.from);
        let last = errand.stops.len();
        self.arrivals.clear();
        self.queue.clear();
        let first = Arrival {
            way,
            previous: None,
            arm: None,
            stops_done: 0,
            cost: 0,
            is_familiar: true,
            sieve: [0; 4],
        };
        self.enqueue(board, errand, first);
        let mut seen = FxHashSet::default();
        let mut allowances = vec![errand.breadth; last + 1];
        allowances[last] += errand.breadth * 2 + (to_go(board, errand, way) * PER_EDGE) as usize;
        while let Some(Reverse((_, index))) = self.queue.pop() {
            let Arrival { way, stops_done, is_familiar, .. } = self.arrivals[index];
            if stops_done == last && (errand.goals.is_empty() || errand.goals.contains(&way)) {
                return Some(self.finished(errand, index));
            }
            if (is_familiar || allowances[stops_done] > 0) && seen.insert((way, stops_done as u32))
            {
                allowances[stops_done] -= usize::from(!is_familiar);
                self.work += 1;
                self.go_on(board, ground, errand, index);
            }
        }
        None
    }

    fn enqueue(&mut self, board: &Board, errand: &Errand, arrival: Arrival) {
        let carried = (errand.stops.len() - arrival.stops_done) as f32 * EDGES_PER_STOP;
        let pull = (to_go(board, errand, arrival.way) - carried).max(0.0) * PULL * errand.urgency;
        let estimate = arrival.cost + pull as u32;
        self.queue.push(Reverse((estimate, self.arrivals.push(arrival))));
    }

    fn go_on(
        &mut self,
        board: &mut Board,
        ground: &impl Ground,
        errand: &Errand,
        index: ArrivalId,
    ) {
        let Arrival { way, stops_done, .. } = self.arrivals[index];
        let behind = self.footprint(index, way.cell);
        let next = errand.stops.get(stops_done);
        if behind.has_glyph || behind.wired_axes[way.axis()] {
            return;
        }
        let may_wander = !next.is_some_and(|(part, _)| part.is_glued());
        let mut offer =
            |deed, exit, arm| self.offer(board, ground, errand, index, (deed, exit, arm));
        if may_wander {
            offer(Deed::Pass(Pass { way, turn: None }), way, None);
        }
        // The path crosses itself here, and a glyph would act on both passes.
        if behind.wired_axes.contains(&true) {
            return;
        }
        let left = way.facing(way.heading.left());
        let right = way.facing(way.heading.right());
        if may_wander {
            offer(Deed::Pass(Pass { way, turn: Some('<') }), left, None);
            offer(Deed::Pass(Pass { way, turn: Some('>') }), right, None);
        }
        let Some(&(part, link)) = next else { return };
        let put = |way, turns_left| Deed::Put(stops_done, Spot { way, turns_left });
        if !part.is_junction() {
            return offer(put(way, false), way, None);
        }
        for (turns_left, side, other_side) in [(true, left, right), (false, right, left)] {
            if part == Part::Merge {
                // The path goes straight through the merge, or is the one that it turns.
                offer(put(way, turns_left), way, Some(side));
                offer(put(side, turns_left), side, Some(other_side));
            } else {
                let spot = Spot { way, turns_left };
                offer(
                    put(way, turns_left),
                    spot.exit(part, link),
                    Some(spot.exit(part, link.sibling())),
                );
            }
        }
    }

    /// `arm` is the side of a junction that this path does not use.
    fn offer(
        &mut self,
        board: &mut Board,
        ground: &impl Ground,
        errand: &Errand,
        index: ArrivalId,
        (deed, exit, arm): (Deed, Way, Option<Way>),
    ) {
        let Some(Price { mut cost, is_familiar }) = ground.price(board, deed) else { return };
        // A junction that stays where it was has room for its third arm already.
        let arm = arm.filter(|_| !is_familiar).map(|arm| board.step(arm));
        if let Some(way) = arm {
            match ground.price(board, Deed::Pass(Pass { way, turn: None })) {
                Some(price) if !self.footprint(index, way.cell).has_glyph => cost += price.cost,
                _ => return,
            }
        }
        let before = &self.arrivals[index];
        let mut sieve = before.sieve;
        for (word, bit) in [exit].into_iter().chain(arm).map(|way| sieve_bit(way.cell)) {
            sieve[word] |= bit;
        }
        let arrival = Arrival {
            way: board.step(exit),
            previous: Some(Predecessor { arrival: index, deed, exit }),
            arm,
            stops_done: before.stops_done + usize::from(matches!(deed, Deed::Put(..))),
            cost: before.cost + cost,
            is_familiar,
            sieve,
        };
        self.enqueue(board, errand, arrival);
    }

    fn behind(&self, index: ArrivalId) -> impl Iterator<Item = &Arrival> {
        let at = |index: ArrivalId| &self.arrivals[index];
        std::iter::successors(Some(at(index)), move |arrival| Some(at(arrival.previous?.arrival)))
    }

    fn footprint(&self, index: ArrivalId, cell: CellId) -> Footprint {
        let mut footprint = Footprint::default();
        let (word, bit) = sieve_bit(cell);
        // Bits are only ever added, so once one is clear no earlier arrival has it.
        for arrival in self.behind(index).take_while(|arrival| arrival.sieve[word] & bit != 0) {
            if let Some(arm) = arrival.arm.filter(|arm| arm.cell == cell) {
                footprint.wired_axes[arm.axis()] = true;
            }
            match arrival.previous.filter(|previous| previous.exit.cell == cell) {
                Some(Predecessor { deed, exit, .. }) if deed.is_blank() => {
                    footprint.wired_axes[exit.axis()] = true
                }
                Some(_) => footprint.has_glyph = true,
                None => {}
            }
        }
        footprint
    }

    fn finished(&self, errand: &Errand, index: ArrivalId) -> Thread {
        let steps: Vec<_> = self.behind(index).filter_map(|arrival| arrival.previous).collect();
        let mut thread = Thread { spots: Vec::new(), wires: Vec::new() };
        let mut from = errand.from;
        let mut passes = Vec::new();
        for Predecessor { arrival: before, deed, exit } in steps.into_iter().rev() {
            match deed {
                Deed::Pass(pass) => passes.push(pass),
                Deed::Put(_, spot) => {
                    let to = self.arrivals[before].way;
                    thread.wires.push(Wire { from, passes: std::mem::take(&mut passes), to });
                    thread.spots.push(spot);
                    from = exit;
                }
            }
        }
        if !errand.goals.is_empty() {
            thread.wires.push(Wire { from, passes, to: self.arrivals[index].way });
        }
        debug_assert_eq!(thread.spots.len(), errand.stops.len(), "every stop is put down");
        thread
    }
}

fn to_go(board: &Board, errand: &Errand, way: Way) -> f32 {
    let goal = errand.goals.first().unwrap_or(&way);
    distance(board.centre(way.cell), board.centre(goal.cell))
}
