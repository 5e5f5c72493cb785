//! One edit, and the attempts to mend it. Every attempt starts from the same state, so their order does not
//! matter.

use super::align;
use super::chains::close_gaps;
use super::clearing::put_junctions_in_clearings;
use super::earlier::Earlier;
use super::reroute::rip_up_and_reroute;
use super::routing::Routing;
use super::segment::Terms;
use super::strategy::Strategy;
use super::wanted::Wanted;
use super::workspace::Workspace;
use crate::lang::penrose::Glyph;
use crate::layout::board::Board;
use crate::layout::circuit::{Placement, StopId};
use crate::layout::extent::Extent;
use crate::tiling::Side;

/// An attempt may expand `WORK` nodes, plus some for each net that starts out unrouted. It also gets some for
/// each stop, because falling back on a fresh layout costs more for a larger program.
const WORK: usize = 50_000;
const WORK_PER_NET: usize = 400;
const WORK_PER_STOP: usize = 30;
const MOST_NETS: usize = 2000;

const WORK_TO_SET_OUT: usize = 200;

/// An edit in which every net has a wire.
#[derive(Clone)]
pub struct Solution<'a> {
    pub edit: &'a Edit<'a>,
    pub routing: Routing<'a>,
}

/// A solution together with its board, so that it can be improved further.
pub struct Found<'a> {
    pub solution: Solution<'a>,
    /// The board on which the solution was completed.
    pub board: Board,
    /// The time that finding the solution took, expressed as the nodes that two cores could expand in that
    /// time. It is calculated rather than measured, so that it is the same on every machine.
    pub work: usize,
}

pub struct Outcome<'a> {
    pub solution: Option<Solution<'a>>,
    /// How many nodes the attempt expanded.
    pub nodes: usize,
}

/// Says whether an attempt should stop before its allowance is used up, given the nodes expanded so far.
pub type Limit<'a> = &'a dyn Fn(usize) -> bool;

/// A wanted circuit in which every stop and wire that matches the earlier layout is already in place.
pub struct Edit<'a> {
    earlier: &'a Earlier,
    wanted: &'a Wanted,
    routing: Routing<'a>,
    extent: Extent,
}

impl<'a> Edit<'a> {
    /// Returns `None` if the earlier layout and the wanted circuit have too little in common.
    pub fn between(earlier: &'a Earlier, wanted: &'a Wanted, extent: Extent) -> Option<Self> {
        let matches = align::stops(&earlier.circuit, &wanted.circuit)?;
        let routing = Routing::keeping(&wanted.circuit, earlier, &matches);
        Some(Self { earlier, wanted, routing, extent })
    }

    pub fn stops(&self) -> usize {
        self.wanted.circuit.kinds.len()
    }

    /// The work that an attempt does before its first search, measured in nodes. Most of it is copying the
    /// stops.
    pub fn work_to_set_out(&self) -> usize {
        WORK_TO_SET_OUT + self.stops()
    }

    pub fn attempt(
        &'a self,
        space: &mut Workspace,
        strategy: Strategy,
        limit: Limit,
    ) -> Outcome<'a> {
        let mut routing = self.routing.clone();
        routing.rip_up_around_gaps(&space.board, strategy.radius);
        if let Some(clearings) = strategy.clearings {
            put_junctions_in_clearings(&mut routing, &mut space.board, clearings);
        }
        self.reroute(routing, space, strategy, limit)
    }

    /// Routes every net that has no wire in `routing`.
    pub fn reroute(
        &'a self,
        mut routing: Routing<'a>,
        space: &mut Workspace,
        strategy: Strategy,
        limit: Limit,
    ) -> Outcome<'a> {
        let &Self { earlier, extent, .. } = self;
        // Ejection chains never lose the progress that they have made, so they may go on until `limit` stops
        // them.
        let allowance = if strategy.chains.is_some() { usize::MAX } else { allowance(&routing) };
        let is_over = &|nodes| nodes > allowance || limit(nodes);
        let terms = Terms { earlier, extent, strategy, is_over };
        space.threader.work = 0;
        let is_complete = match strategy.chains {
            Some(rng) => close_gaps(&mut routing, space, &terms, rng),
            None => rip_up_and_reroute(&mut routing, space, &terms),
        };
        let solution = is_complete.then_some(Solution { edit: self, routing });
        Outcome { solution, nodes: space.threader.work }
    }

    /// Whether the program differs from the earlier one in more than its characters.
    pub fn is_changed(&self) -> bool {
        self.routing.queued_nets() > 0 || self.stops() != self.earlier.placements.len()
    }

    /// Where `stop` was in the earlier layout, or `None` if it is new.
    pub fn home_of(&self, stop: StopId) -> Option<Placement> {
        self.routing.placement(stop)
    }
}

impl Found<'_> {
    pub fn area(&self) -> f64 {
        self.solution.area(&self.board)
    }

    pub fn glyphs(&self) -> Vec<(Glyph, Side)> {
        self.solution.edit.wanted.glyphs(&self.solution.routing, &self.board)
    }
}

impl Solution<'_> {
    /// `board` must be the board on which the solution was completed.
    pub fn area(&self, board: &Board) -> f64 {
        self.routing.extent(board).area()
    }

    /// How many glyphs are on a tile that had the same character in the earlier layout.
    pub fn glyphs_kept(&self) -> usize {
        let is_kept = |(cell, own): &_| self.edit.earlier.character_on(*cell) == Some(*own);
        self.routing.characters().filter(is_kept).count()
    }
}

fn allowance(routing: &Routing) -> usize {
    let nets = routing.queued_nets().min(MOST_NETS);
    WORK + WORK_PER_NET * nets + WORK_PER_STOP * routing.circuit.kinds.len()
}
