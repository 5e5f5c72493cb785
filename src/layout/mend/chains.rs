//! Ejection chains: rip-up and reroute that takes back what made things worse.
//!
//! Deep in a crowd each path that is threaded evicts more than one other, so plain
//! [negotiation](super::reroute) tears up ever more. Here one *gap*, a net that waits for a wire, is
//! closed at a time. Its *chain* threads it, then what that evicted, and so on. The chain is kept as
//! soon as the *debt*, what is left to route, is no more than it was. Otherwise it is rolled back,
//! and the gaps that were closed before it stay closed.
//!
//! Some gaps cannot be closed without a rise in the debt, such as the way to a clearing. So a long
//! gap is allowed a rise, and any gap a greater one for each chain of it that has failed, as in
//! threshold accepting.

use rustc_hash::FxHashMap;

use super::congestion::TileTolls;
use super::rng::Rng;
use super::routing::{Change, Routing};
use super::segment::{Segment, Terms};
use crate::layout::board::{Board, distance};
use crate::layout::circuit::{NetId, StopId};
use crate::layout::thread::Threader;

/// The debt for a gap, and for a stop and a junction that have no tile.
const GAP: i32 = 5;
const STOP: i32 = 2;
const JUNCTION: i32 = 7;

/// The rise that is allowed for each failed chain, and for each edge of a gap beyond a short one's.
const RISE_PER_FAILURE: i32 = 10;
const RISE_PER_EDGE: i32 = 1;
const SHORT_GAP: f32 = 3.0;

/// A chain has failed once it is so far above the allowed rise, or has so many links.
const HOPELESS: i32 = 22;
const MOST_LINKS: usize = 28;

/// In nodes: what a link takes beside its search, unless going through very many gaps takes more.
const WORK_PER_LINK: usize = 50;
const GAPS_PER_NODE: usize = 4;

/// Whether every net got a wire before the attempt was over.
pub fn close_gaps(
    routing: &mut Routing,
    board: &mut Board,
    threader: &mut Threader<TileTolls>,
    terms: &Terms,
    mut rng: Rng,
) -> bool {
    let mut failures = FxHashMap::<NetId, i32>::default();
    while !(terms.is_over)(threader.work) {
        let mut others = routing.gaps();
        if others.is_empty() {
            debug_assert!(routing.is_complete(), "there is no gap, so all is in place");
            return true;
        }
        let gap = others.remove(rng.below(others.len()));
        let failed = failures.remove(&gap).unwrap_or(0);
        let edges = (length_of(gap, routing, board) - SHORT_GAP).max(0.0) as i32;
        let chain = Chain { others, rise: RISE_PER_FAILURE * failed + RISE_PER_EDGE * edges };
        let terms = Terms { strategy: terms.strategy.varied(&mut rng), ..*terms };
        routing.checkpoint();
        if chain.follow(routing, board, threader, &terms, &mut rng) {
            routing.commit();
        } else {
            routing.roll_back();
            failures.insert(gap, failed + 1);
        }
    }
    routing.gaps().is_empty()
}

struct Chain {
    /// The gaps that it leaves alone, in order.
    others: Vec<NetId>,
    /// By how much it may raise the debt.
    rise: i32,
}

impl Chain {
    /// Whether it is to be kept.
    fn follow(
        &self,
        routing: &mut Routing,
        board: &mut Board,
        threader: &mut Threader<TileTolls>,
        terms: &Terms,
        rng: &mut Rng,
    ) -> bool {
        let mut tries = FxHashMap::<NetId, usize>::default();
        for _ in 0..MOST_LINKS {
            let mut own = routing.gaps();
            own.retain(|gap| self.others.binary_search(gap).is_err());
            if own.is_empty() || (terms.is_over)(threader.work) {
                return false;
            }
            let net = rng.pick(&own);
            let tries = tries.entry(net).or_default();
            let segment = Segment::around(net, routing, &terms.strategy, *tries);
            let is_threaded = segment.reroute(routing, board, threader, terms, *tries);
            threader.work += WORK_PER_LINK.max(self.others.len() / GAPS_PER_NODE);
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

/// In edges, to the next stop that has a tile. 0 if there is none.
fn length_of(gap: NetId, routing: &Routing, board: &Board) -> f32 {
    let circuit = routing.circuit;
    let centre = |stop| Some(board.centre(routing.placement(stop)?.ray.cell));
    // A new loop may have no stop with a tile on its way round.
    let onward = std::iter::successors(circuit.targets[gap], |stop| circuit.targets[stop.onward()]);
    let end = onward.take(circuit.kinds.len()).find_map(centre);
    centre(gap.source()).zip(end).map_or(0.0, |(from, to)| distance(from, to))
}
