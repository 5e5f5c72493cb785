//! Ejection chains: a form of rip-up and reroute that undoes a series of changes if it leaves too much to
//! route. A *net* is a connection between *stops*, the glyphs that the program needs, and a *wire* is a net's
//! path on the tiles. To *thread* a net is to search for that path.
//!
//! Deep in a crowded layout, each new wire evicts more than one existing wire, so plain
//! [negotiation](super::reroute) rips up more and more. This module instead works on one *gap* at a time. A
//! gap is a net that has no wire. The gap's *chain* threads that net, then the nets that the new wire
//! evicted, and so on. Each of these searches is one *link* of the chain. The *debt* measures what is left to
//! route, and the chain is kept as soon as the debt is no higher than it was before the chain. Otherwise the
//! chain is rolled back, and the gaps that were closed earlier stay closed.
//!
//! Some gaps cannot be closed without raising the debt. An example is the net that leads to a new block in a
//! [clearing](super::clearing), an open area outside the crowded one. So the chain of a long gap may raise
//! the debt a little. Each time that a gap's chain fails, its next chain may raise the debt further, as in
//! threshold accepting.

use rustc_hash::FxHashMap;

use super::rng::Rng;
use super::routing::{Change, Routing};
use super::segment::{Segment, Terms};
use super::workspace::Workspace;
use crate::layout::board::{Board, distance};
use crate::layout::circuit::{NetId, StopId};

/// What each unfinished part adds to the debt: a gap, an ordinary stop that has no tile, and a junction (a
/// fork or a merge) that has no tile.
const GAP: i32 = 5;
const STOP: i32 = 2;
const JUNCTION: i32 = 7;

/// A chain may raise the debt by `RISE_PER_FAILURE` for each earlier failure on its gap, plus `RISE_PER_EDGE`
/// for each unit of the gap's length beyond `SHORT_GAP`. The unit of length is a tile's edge.
const RISE_PER_FAILURE: i32 = 10;
const RISE_PER_EDGE: i32 = 1;
const SHORT_GAP: f32 = 3.0;

/// A chain fails if its rise in debt exceeds the allowed rise by more than `HOPELESS`, or if it has not
/// succeeded after `MOST_LINKS` links.
const HOPELESS: i32 = 22;
const MOST_LINKS: usize = 28;

/// Work is counted in the nodes that searches expand. Each link counts as `WORK_PER_LINK` nodes on top of its
/// search. A link also scans all the gaps, so it counts as one node for every `GAPS_PER_NODE` gaps if that
/// comes to more.
const WORK_PER_LINK: usize = 50;
const GAPS_PER_NODE: usize = 4;

/// Closes gaps one chain at a time. Returns whether every net got a wire before the attempt had to stop.
pub fn close_gaps(
    routing: &mut Routing,
    space: &mut Workspace,
    terms: &Terms,
    mut rng: Rng,
) -> bool {
    let mut failures = FxHashMap::<NetId, i32>::default();
    while !(terms.is_over)(space.threader.work) {
        let mut others = routing.gaps();
        if others.is_empty() {
            debug_assert!(routing.is_complete(), "there is no gap, so all is in place");
            return true;
        }
        let gap = others.remove(rng.below(others.len()));
        let failed = failures.remove(&gap).unwrap_or(0);
        let edges = (length_of(gap, routing, &space.board) - SHORT_GAP).max(0.0) as i32;
        let chain = Chain { others, rise: RISE_PER_FAILURE * failed + RISE_PER_EDGE * edges };
        let terms = Terms { strategy: terms.strategy.varied(&mut rng), ..*terms };
        routing.checkpoint();
        if chain.follow(routing, space, &terms, &mut rng) {
            routing.commit();
        } else {
            routing.roll_back();
            failures.insert(gap, failed + 1);
        }
    }
    routing.gaps().is_empty()
}

struct Chain {
    /// A sorted list of the other gaps that were open when the chain started. The chain leaves them alone.
    others: Vec<NetId>,
    /// By how much the chain may raise the debt.
    rise: i32,
}

impl Chain {
    /// Follows the chain, and returns whether its changes should be kept.
    fn follow(
        &self,
        routing: &mut Routing,
        space: &mut Workspace,
        terms: &Terms,
        rng: &mut Rng,
    ) -> bool {
        let mut tries = FxHashMap::<NetId, usize>::default();
        for _ in 0..MOST_LINKS {
            let mut own = routing.gaps();
            own.retain(|gap| self.others.binary_search(gap).is_err());
            if own.is_empty() || (terms.is_over)(space.threader.work) {
                return false;
            }
            let net = rng.pick(&own);
            let tries = tries.entry(net).or_default();
            let segment = Segment::around(net, routing, &terms.strategy, *tries);
            let is_threaded = segment.reroute(routing, space, terms, *tries);
            space.threader.work += WORK_PER_LINK.max(self.others.len() / GAPS_PER_NODE);
            *tries += 1;
            let excess = self.change_in_debt(routing) - self.rise;
            if is_threaded && excess <= 0 {
                return true;
            } else if excess > HOPELESS {
                return false;
            }
        }
        false
    }

    fn change_in_debt(&self, routing: &mut Routing) -> i32 {
        let new_gaps = routing.gaps().len() as i32 - (self.others.len() + 1) as i32;
        let debt = |stop: &StopId| {
            if routing.circuit.kinds[*stop].is_junction() { JUNCTION } else { STOP }
        };
        let for_stops = routing.changes().iter().map(|change| match change {
            Change::Lifted(stop) => debt(stop),
            Change::Put(stop, _) => -debt(stop),
            Change::Laid(_) | Change::RippedUp(..) => 0,
        });
        GAP * new_gaps + for_stops.sum::<i32>()
    }
}

/// The distance, in tile edges, from the start of a gap to the next stop that has a tile, or 0 if there is no
/// such stop.
fn length_of(gap: NetId, routing: &Routing, board: &Board) -> f32 {
    let circuit = routing.circuit;
    let centre = |stop| routing.centre(stop, board);
    // The walk is bounded, because it may go round a new loop in which no stop has a tile.
    let onward = std::iter::successors(circuit.targets[gap], |stop| circuit.targets[stop.onward()]);
    let end = onward.take(circuit.kinds.len()).find_map(centre);
    centre(gap.source()).zip(end).map_or(0.0, |(from, to)| distance(from, to))
}
