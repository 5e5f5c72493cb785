//! One edit, and attempts to mend it. Each starts from the same state, so their order does not matter.

use super::align;
use super::clearing::put_junctions_in_clearings;
use super::earlier::Earlier;
use super::reroute::{Terms, rip_up_and_reroute};
use super::routing::Routing;
use super::strategy::Strategy;
use super::wanted::Wanted;
use crate::lang::penrose::Glyph;
use crate::layout::board::Board;
use crate::layout::circuit::{Placement, StopId};
use crate::layout::extent::Extent;
use crate::layout::thread::Threader;
use crate::tiling::Side;

/// Nodes that an attempt may expand, and more for each net that starts out unrouted.
/// A larger program gets more too, since giving it up costs more.
const WORK: usize = 50_000;
const WORK_PER_NET: usize = 400;
const WORK_PER_STOP: usize = 30;
const MOST_NETS: usize = 2000;

/// An attempt in which every net got a wire.
pub struct Rerouted {
    pub glyphs: Vec<(Glyph, Side)>,
    pub area: f64,
    /// The stops of the wanted circuit, matched or not.
    pub wanted_stops: f64,
    /// Whether the program differs from the earlier one in more than its characters.
    pub is_changed: bool,
}

pub struct Outcome<'a> {
    /// If every net got a wire.
    pub routing: Option<Routing<'a>>,
    /// How many were expanded.
    pub nodes: usize,
}

/// A wanted circuit, with all that matches the earlier layout in its place.
pub struct Edit<'a> {
    earlier: &'a Earlier,
    wanted: &'a Wanted,
    routing: Routing<'a>,
    extent: Extent,
}

impl<'a> Edit<'a> {
    /// `None` if the two have too little in common.
    pub fn between(earlier: &'a Earlier, wanted: &'a Wanted, extent: Extent) -> Option<Self> {
        let matches = align::stops(&earlier.circuit, &wanted.circuit)?;
        let routing = Routing::keeping(&wanted.circuit, earlier, &matches);
        Some(Self { earlier, wanted, routing, extent })
    }

    pub fn stops(&self) -> usize {
        self.wanted.circuit.kinds.len()
    }

    /// The nodes that an attempt may expand, if it rips up nothing more at the start.
    pub fn allowance(&self) -> usize {
        allowance(&self.routing)
    }

    /// Stops early at `most_nodes`. `board` is the one that the earlier layout was read on, or a copy.
    pub fn attempt(&self, board: &mut Board, strategy: Strategy, most_nodes: usize) -> Outcome<'a> {
        let mut routing = self.routing.clone();
        routing.rip_up_around_gaps(board, strategy.radius);
        if let Some(dice) = strategy.clearings {
            put_junctions_in_clearings(&mut routing, board, dice);
        }
        self.reroute(routing, board, strategy, most_nodes)
    }

    /// Routes whatever `routing` lacks.
    pub fn reroute(
        &self,
        mut routing: Routing<'a>,
        board: &mut Board,
        strategy: Strategy,
        most_nodes: usize,
    ) -> Outcome<'a> {
        let &Self { earlier, extent, .. } = self;
        let allowance = allowance(&routing).min(most_nodes);
        let terms = Terms { earlier, extent, strategy, allowance };
        let mut threader = Threader::default();
        let is_complete = rip_up_and_reroute(&mut routing, board, &mut threader, &terms);
        Outcome { routing: is_complete.then_some(routing), nodes: threader.work }
    }

    /// `board` is the one that `routing` was completed on.
    pub fn result(&self, routing: &Routing, board: &Board) -> Rerouted {
        Rerouted {
            glyphs: self.wanted.glyphs(routing, board),
            area: routing.extent(board).area(),
            wanted_stops: self.stops() as f64,
            is_changed: self.routing.queued_nets() > 0
                || self.stops() != self.earlier.placements.len(),
        }
    }

    /// Where the earlier layout had `stop`, unless it is new.
    pub fn home_of(&self, stop: StopId) -> Option<Placement> {
        self.routing.placement(stop)
    }

    /// How many of its glyphs are on a tile that had their character before.
    pub fn glyphs_kept(&self, routing: &Routing) -> usize {
        let is_kept = |(cell, own): &_| self.earlier.character_on(*cell) == Some(*own);
        routing.characters().filter(is_kept).count()
    }
}

fn allowance(routing: &Routing) -> usize {
    let nets = routing.queued_nets().min(MOST_NETS);
    WORK + WORK_PER_NET * nets + WORK_PER_STOP * routing.circuit.kinds.len()
}
