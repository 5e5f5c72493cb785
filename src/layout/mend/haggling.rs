//! Routing by negotiation. A path may take tiles from others, which then look for new ones, and a
//! tile costs more each time it changes hands. So room is passed inwards from wherever there is some.

use rustc_hash::FxHashSet;

use super::earlier::Earlier;
use super::fabric::Fabric;
use super::market::Market;
use crate::layout::board::Board;
use crate::layout::circuit::{LinkId, Part, StopId};
use crate::layout::extent::Extent;
use crate::layout::ids::IdVec;
use crate::layout::thread::{Errand, Threader};

/// Arrivals that all searches together may look at, and more for each link that starts out loose.
/// A larger program gets more too, since giving it up costs more.
const WORK: usize = 50_000;
const WORK_PER_LINK: usize = 400;
const WORK_PER_STOP: usize = 30;
const MOST_LINKS: usize = 2000;

/// Arrivals for each stop at a link's first try.
const BREADTH: usize = 100;

/// Stops on each side that may move with a link: at first, more for each try, and at most.
const FIRST_SLACK: usize = 2;
const SLACK_PER_TRY: usize = 3;
const MOST_SLACK: usize = 16;

/// A search gets broader and greedier with each try, up to this many.
const MOST_ESCALATIONS: usize = 6;

/// Tries after which junctions may move too.
const PATIENCE: usize = 3;

/// A stretch of one path: its stops, and the links before, between and after them.
struct Stretch {
    stops: Vec<StopId>,
    links: Vec<LinkId>,
}

/// Whether every link got a wire before the allowance of work ran out.
pub fn settle(fabric: &mut Fabric, board: &mut Board, earlier: &Earlier, extent: Extent) -> bool {
    let mut threader = Threader::default();
    let mut tries = IdVec::<LinkId, usize>::with_defaults(fabric.circuit.targets.len());
    let allowance = WORK
        + WORK_PER_LINK * fabric.loose_links().min(MOST_LINKS)
        + WORK_PER_STOP * fabric.homes.len();
    while let Some(link) = fabric.next_loose() {
        if threader.work > allowance {
            return false;
        }
        let stretch = Stretch::around(link, fabric, tries[link]);

        stretch.reroute(fabric, board, &mut threader, (earlier, extent), tries[link]);
        tries[link] += 1;
    }
    debug_assert!(fabric.is_complete(), "nothing is left to route, so all is in place");
    true
}

impl Stretch {
    /// A link that has been routed often takes more of its neighbours with it.
    fn around(link: LinkId, fabric: &Fabric, tries: usize) -> Self {
        let circuit = fabric.circuit;
        let slack = (FIRST_SLACK + SLACK_PER_TRY * tries).min(MOST_SLACK);
        let may_move = |stop: StopId| tries >= PATIENCE || !circuit.parts[stop].is_junction();
        let mut stretch = Self { stops: Vec::new(), links: vec![link] };
        let mut taken = FxHashSet::from_iter([link.source()]);

        // Grow forwards, to a stop that can stay where it is.
        let mut last = link;
        let mut spare = slack;
        while let Some(stop) = circuit.targets[last] {
            // The short way round a new block comes first, so that a loop's body has both its ends.
            let takes_false = circuit.parts[stop] == Part::Fork
                && (fabric.homes[stop].is_none() || tries % 2 == 1);
            let onward = if takes_false { stop.when_false() } else { stop.onward() };
            let closes_cycle = circuit.targets[onward].is_some_and(|next| taken.contains(&next));
            let must_move = fabric.spot(stop).is_none() || circuit.parts[stop].is_glued();
            let can_move = spare > 0 && may_move(stop) && !closes_cycle;
            if taken.contains(&stop) || !(must_move || can_move) {
                break;
            }
            spare -= usize::from(!must_move);
            taken.insert(stop);
            stretch.stops.push(stop);
            stretch.links.push(onward);
            last = onward;
        }

        // Then backwards, but not round a loop into what is taken already.
        let goal = circuit.targets[last];
        let mut first = link;
        let mut spare = slack;
        while let Some(before) = circuit.inputs[first.source()][0] {
            let is_glued = circuit.is_glued(first);
            let is_wanted = is_glued || (spare > 0 && may_move(first.source()));
            if !is_wanted
                || Some(first.source()) == goal
                || fabric.spot(before.source()).is_none()
                || !taken.insert(before.source())
            {
                break;
            }
            spare -= usize::from(!is_glued);
            stretch.stops.insert(0, first.source());
            stretch.links.insert(0, before);
            first = before;
        }
        stretch
    }

    fn reroute(
        &self,
        fabric: &mut Fabric,
        board: &mut Board,
        threader: &mut Threader,
        (earlier, extent): (&Earlier, Extent),
        tries: usize,
    ) {
        let circuit = fabric.circuit;
        debug_assert_eq!(self.links.len(), self.stops.len() + 1);
        let first = self.links[0];
        let last = self.links[self.stops.len()];
        let Some(from) = fabric.spot(first.source()) else { return };
        let before: Vec<_> = self.stops.iter().map(|stop| fabric.spot(*stop)).collect();
        let wires: Vec<_> = self.links.iter().map(|link| fabric.wire(*link).cloned()).collect();
        self.links.iter().for_each(|link| fabric.unwire(*link));
        self.stops.iter().for_each(|stop| fabric.lift(*stop));

        let stops: Vec<_> = self
            .stops
            .iter()
            .zip(&self.links[1..])
            .map(|(stop, link)| (circuit.parts[*stop], *link))
            .collect();
        let errand = Errand {
            from: from.exit(circuit.parts[first.source()], first),
            stops: &stops,
            goals: &fabric.goals(last),
            breadth: BREADTH * (2 + tries.min(MOST_ESCALATIONS)) / 2,
            // A search that only spreads would never get through a crowd.
            urgency: 1.0 + tries.min(MOST_ESCALATIONS) as f32,
        };
        let market = Market {
            fabric,
            earlier,
            extent,
            stops: &self.stops,
            ends: [Some(first.source()), circuit.targets[last]],
        };
        let (spots, wires) = match threader.thread(board, &market, &errand) {
            Some(thread) => (
                thread.spots.into_iter().map(Some).collect(),
                thread.wires.into_iter().map(Some).collect(),
            ),
            // Put back what was there. The link is still to be routed, and is tried again.
            None => (before, wires),
        };
        for (stop, spot) in self.stops.iter().zip(spots) {
            if let Some(spot) = spot {
                fabric.put(*stop, spot);
            }
        }
        for (link, wire) in self.links.iter().zip(wires) {
            if let Some(wire) = wire {
                fabric.lay(*link, wire);
            }
        }
        self.stops.iter().for_each(|stop| fabric.drop_misfits(*stop));
    }
}
