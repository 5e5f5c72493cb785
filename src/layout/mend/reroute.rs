//! Rip-up and reroute with negotiated congestion, after McMurchie and Ebeling's PathFinder.
//!
//! An unrouted net is ripped up together with a few stops on each side of it, and that [`Segment`] is
//! threaded again. It may take tiles from other nets, which then become unrouted themselves. A tile costs
//! more each time it changes hands, so rivals do not fight over it for ever, and free room is passed inwards
//! from wherever there is some. Unlike in PathFinder, a tile is never shared, even briefly: the loser is
//! ripped up at once.
//!
//! Say net A is walled in by a turn of net B. A pays to evict B, and the tile's history becomes 1.
//! B is routed next. Taking the tile back would cost an eviction and that history too, so B takes
//! any detour that is cheaper. If it does come back, the price is higher again for A, whose next
//! try may also move more stops.
//!
//! Nothing guarantees that this converges, so the work is limited. It is counted in nodes rather than in
//! time, so that the result is the same on every machine.

use super::routing::Routing;
use super::segment::{MOST_ESCALATIONS, Segment, Terms};
use super::workspace::Workspace;
use crate::layout::circuit::NetId;
use crate::layout::ids::IdVec;

/// Give up after this many failures in a row on one net. A failed search changes nothing, and once it has
/// stopped escalating it only alternates between two forms, so further tries would fail in the same way.
const MOST_VAIN_TRIES: usize = 3;

/// Routes the unrouted nets, and returns whether every net got a wire before the work ran out.
pub fn rip_up_and_reroute(routing: &mut Routing, space: &mut Workspace, terms: &Terms) -> bool {
    let mut tries = IdVec::<NetId, usize>::with_defaults(routing.circuit.targets.len());
    let mut last_net = None;
    let mut vain_tries = 0;
    while let Some(net) = routing.next_unrouted() {
        if (terms.is_over)(space.threader.work) || vain_tries == MOST_VAIN_TRIES {
            return false;
        }
        let segment = Segment::around(net, routing, &terms.strategy, tries[net]);
        let is_threaded = segment.reroute(routing, space, terms, tries[net]);
        let is_repeat = last_net.replace(net) == Some(net) && tries[net] >= MOST_ESCALATIONS;
        vain_tries = if is_repeat && !is_threaded { vain_tries + 1 } else { 0 };
        tries[net] += 1;
    }
    debug_assert!(routing.is_complete(), "nothing is left to route, so all is in place");
    true
}
