//! The basic move of mending: a piece of a path is ripped up and threaded again, evicting whatever it has to.

use rustc_hash::FxHashSet;

use super::congestion::CongestionCosts;
use super::earlier::Earlier;
use super::routing::Routing;
use super::sliding::{stops_to_slide_back, stops_to_slide_on};
use super::strategy::Strategy;
use super::workspace::Workspace;
use crate::layout::circuit::{NetId, StopId, StopKind};
use crate::layout::extent::Extent;
use crate::layout::thread::ThreadQuery;

/// The most stops on each side that may move with a net.
const MOST_SLACK: usize = 16;

/// A search gets broader and greedier with each try, for up to this many tries.
pub const MOST_ESCALATIONS: usize = 6;

/// A piece of one path: its stops, and the nets before, between and after them.
pub struct Segment {
    stops: Vec<StopId>,
    nets: Vec<NetId>,
}

/// What one attempt works with.
#[derive(Clone, Copy)]
pub struct Terms<'a> {
    pub earlier: &'a Earlier,
    pub extent: Extent,
    pub strategy: Strategy,
    /// Whether the attempt should stop, given the total number of nodes that it has expanded.
    pub is_over: &'a dyn Fn(usize) -> bool,
}

impl Segment {
    /// The segment to reroute for `net`. The more `tries` the net has had, the more neighbouring stops are
    /// included.
    pub fn around(net: NetId, routing: &Routing, strategy: &Strategy, tries: usize) -> Self {
        let circuit = routing.circuit;
        let slack = (strategy.slack + strategy.slack_per_try * tries).min(MOST_SLACK);
        let slide = strategy.prices.slid_stop.map_or([0, 0], |_| slide_for(net, routing));
        let [slack_back, slack_on] = slide.map(|stops| stops.max(slack));
        let may_move = |stop: StopId| {
            tries >= strategy.tries_before_junctions_move || !circuit.kinds[stop].is_junction()
        };
        let mut segment = Self { stops: Vec::new(), nets: vec![net] };
        let mut taken = FxHashSet::from_iter([net.source()]);

        // Grow forwards, to a stop that can stay where it is.
        let mut last = net;
        let mut spare = slack_on;
        while let Some(stop) = circuit.targets[last] {
            // At a new fork, take the false way first. That is the short way round the block, and once it is
            // placed a loop's body has both its ends.
            let takes_false = circuit.kinds[stop] == StopKind::Fork
                && (routing.last_placements[stop].is_none() || tries % 2 == 1);
            let onward = if takes_false { stop.when_false() } else { stop.onward() };
            let closes_cycle = circuit.targets[onward].is_some_and(|next| taken.contains(&next));
            let must_move = routing.placement(stop).is_none() || circuit.kinds[stop].is_glued();
            let can_move = spare > 0 && may_move(stop) && !closes_cycle;
            if taken.contains(&stop) || !(must_move || can_move) {
                break;
            }
            spare -= usize::from(!must_move);
            taken.insert(stop);
            segment.stops.push(stop);
            segment.nets.push(onward);
            last = onward;
        }

        // Then grow backwards, but do not go round a loop into stops that are already in the segment.
        let goal = circuit.targets[last];
        let mut first = net;
        let mut spare = slack_back;
        while let Some(before) = circuit.inputs[first.source()][0] {
            let is_glued = circuit.is_glued(first);
            let is_wanted = is_glued || (spare > 0 && may_move(first.source()));
            if !is_wanted
                || Some(first.source()) == goal
                || routing.placement(before.source()).is_none()
                || !taken.insert(before.source())
            {
                break;
            }
            spare -= usize::from(!is_glued);
            segment.stops.insert(0, first.source());
            segment.nets.insert(0, before);
            first = before;
        }
        segment
    }

    /// Rips up the segment and threads it again. Returns whether a way was found.
    pub fn reroute(
        &self,
        routing: &mut Routing,
        space: &mut Workspace,
        &Terms { earlier, extent, strategy, .. }: &Terms,
        tries: usize,
    ) -> bool {
        let circuit = routing.circuit;
        debug_assert_eq!(self.nets.len(), self.stops.len() + 1);
        let first = self.nets[0];
        let last = self.nets[self.stops.len()];
        let Some(from) = routing.placement(first.source()) else { return false };
        let before: Vec<_> = self.stops.iter().map(|stop| routing.placement(*stop)).collect();
        let wires: Vec<_> = self.nets.iter().map(|net| routing.wire(*net).cloned()).collect();
        self.nets.iter().for_each(|net| routing.rip_up(*net));
        self.stops.iter().for_each(|stop| routing.lift(*stop));

        let stops: Vec<_> = self
            .stops
            .iter()
            .zip(&self.nets[1..])
            .map(|(stop, net)| (circuit.kinds[*stop], *net))
            .collect();
        let query = ThreadQuery {
            from: from.exit(circuit.kinds[first.source()], first),
            stops: &stops,
            goals: &routing.goals(last),
            breadth: strategy.breadth * (2 + tries.min(MOST_ESCALATIONS)) / 2,
            // Each try is greedier, since a search that only spreads out would never get through a crowded
            // area.
            greed: 1.0 + tries.min(MOST_ESCALATIONS) as f32,
            perimeter: strategy.perimeter,
        };
        let costs = CongestionCosts {
            routing,
            earlier,
            extent,
            prices: strategy.prices,
            stops: &self.stops,
            ends: [Some(first.source()), circuit.targets[last]],
        };
        let thread = space.threader.thread(&mut space.board, &costs, &query);
        let is_threaded = thread.is_some();
        let (placements, wires) = match thread {
            Some(thread) => (
                thread.placements.into_iter().map(Some).collect(),
                thread.wires.into_iter().map(Some).collect(),
            ),
            // Put back what was there. The net is still to be routed, and is tried again.
            None => (before, wires),
        };
        for (stop, placement) in self.stops.iter().zip(placements) {
            if let Some(placement) = placement {
                routing.put(*stop, placement);
            }
        }
        for (net, wire) in self.nets.iter().zip(wires) {
            if let Some(wire) = wire {
                routing.lay(*net, wire);
            }
        }
        self.stops.iter().for_each(|stop| routing.rip_up_misfits(*stop));
        is_threaded
    }
}

/// How many stops before and after `net` have to move for the net to get the nearest spare blank.
fn slide_for(net: NetId, routing: &Routing) -> [usize; 2] {
    let back = stops_to_slide_back(routing, net.source());
    let on = routing.circuit.targets[net].and_then(|stop| stops_to_slide_on(routing, stop));
    match (back, on) {
        (Some(back), Some(on)) if on < back => [0, on],
        (Some(back), _) => [back, 0],
        (None, on) => [0, on.unwrap_or(0)],
    }
}
