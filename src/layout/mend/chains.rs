//! Ejection chains: a form of rip-up and reroute that undoes the changes which made things worse.
//!
//! Deep in a crowded layout, each path that is threaded evicts more than one other, so plain
//! [negotiation](super::reroute) rips up more and more. This method instead closes one *gap*, a net that
//! waits for a wire, at a time. The gap's *chain* threads that net, then the nets that it evicted, and so on.
//! The chain is kept as soon as the *debt*, which measures what is left to route, is no higher than before.
//! Otherwise the chain is rolled back, and the gaps that were closed earlier stay closed.
//!
//! Some gaps, such as the way to a clearing, cannot be closed without raising the debt. So a long gap is
//! allowed some rise, and every gap is allowed more each time that one of its chains fails, as in threshold
//! accepting.

use rustc_hash::FxHashMap;

use super::rng::Rng;
use super::routing::{Change, Routing};
use super::segment::{Segment, Terms};
use super::workspace::Workspace;
use crate::layout::board::{Board, distance};
use crate::layout::circuit::{NetId, StopId};

/// The debt for a gap, for a stop that has no tile, and for a junction that has no tile.
const GAP: i32 = 5;
const STOP: i32 = 2;
const JUNCTION: i32 = 7;

/// The rise in debt that is allowed for each failed chain, and for each edge by which a gap is longer than
/// `SHORT_GAP`.
const RISE_PER_FAILURE: i32 = 10;
const RISE_PER_EDGE: i32 = 1;
const SHORT_GAP: f32 = 3.0;

/// A chain has failed once its debt is more than `HOPELESS` above the allowed rise, or it has `MOST_LINKS`
/// links.
const HOPELESS: i32 = 22;
const MOST_LINKS: usize = 28;

/// The work that each link is charged besides its search, in nodes. With very many gaps, it is charged one
/// node for every `GAPS_PER_NODE` gaps instead, since it goes through them all.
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
    /// The other gaps, which this chain leaves alone, sorted.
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

/// The distance in edges from the start of a gap to the next stop that has a tile, or 0 if there is no such
/// stop.
fn length_of(gap: NetId, routing: &Routing, board: &Board) -> f32 {
    let circuit = routing.circuit;
    let centre = |stop| routing.centre(stop, board);
    // The walk is bounded, because it may go round a new loop in which no stop has a tile.
    let onward = std::iter::successors(circuit.targets[gap], |stop| circuit.targets[stop.onward()]);
    let end = onward.take(circuit.kinds.len()).find_map(centre);
    centre(gap.source()).zip(end).map_or(0.0, |(from, to)| distance(from, to))
}
