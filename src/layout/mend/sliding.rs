//! Making room on a path without changing its course.
//!
//! A stop may stand on any straight tile of its path that nothing crosses. If a path has such a *spare
//! blank*, the stops before it can each move on by one tile, which frees a tile for another path to cross:
//! `12·` becomes `·12`. That always succeeds and evicts nothing. Junctions and strings cannot slide.

use super::routing::Routing;
use crate::layout::circuit::{NetId, StopId, StopKind};

/// The most stops that it is worth moving to reach a spare blank.
const MOST_STOPS: usize = 10;

/// How many stops, from `stop` back, would slide to the nearest spare blank before it.
pub fn stops_to_slide_back(routing: &Routing, stop: StopId) -> Option<usize> {
    let circuit = routing.circuit;
    let way_in = |stop| circuit.inputs[stop][0];
    stops_to_slide(routing, stop, way_in, |net| Some(net.source()))
}

/// How many stops, from `stop` on, would slide to the nearest spare blank after it.
pub fn stops_to_slide_on(routing: &Routing, stop: StopId) -> Option<usize> {
    let circuit = routing.circuit;
    stops_to_slide(routing, stop, |stop| Some(stop.onward()), |net| circuit.targets[net])
}

fn stops_to_slide(
    routing: &Routing,
    mut stop: StopId,
    net_beyond: impl Fn(StopId) -> Option<NetId>,
    stop_beyond: impl Fn(NetId) -> Option<StopId>,
) -> Option<usize> {
    for count in 1..=MOST_STOPS {
        let net = net_beyond(stop).filter(|_| can_slide(routing, stop))?;
        if has_spare_blank(routing, net) {
            return Some(count);
        }
        stop = stop_beyond(net)?;
    }
    None
}

fn can_slide(routing: &Routing, stop: StopId) -> bool {
    let circuit = routing.circuit;
    matches!(circuit.kinds[stop], StopKind::Glyph(_) | StopKind::Flag)
        && !circuit.is_glued(stop.onward())
}

fn has_spare_blank(routing: &Routing, net: NetId) -> bool {
    let mut passes = routing.wire(net).into_iter().flat_map(|wire| &wire.passes);
    passes.any(|pass| {
        pass.turn.is_none() && routing.cell(pass.ray.cell).owners[1 - pass.ray.axis()].is_none()
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::layout::mend::tests::{read, read_circuit, unchanged};

    #[test]
    fn stops_slide_as_far_as_a_blank_but_not_through_a_string() {
        let (earlier, _) = read_circuit(&read(":1 23 4'a'5 6;"));
        let routing = unchanged(&earlier);
        let slides = |digit| {
            let is_it = |stop: &StopId| earlier.circuit.kinds[*stop] == StopKind::Glyph(digit);
            let stop = earlier.circuit.kinds.ids().find(is_it).unwrap();
            [stops_to_slide_back(&routing, stop), stops_to_slide_on(&routing, stop)]
        };
        assert_eq!(slides('1'), [None, Some(1)]);
        assert_eq!(slides('2'), [Some(1), Some(2)]);
        assert_eq!(slides('3'), [Some(2), Some(1)]);
        assert_eq!(slides('4'), [Some(1), None]);
        assert_eq!(slides('5'), [None, Some(1)]);
    }
}
