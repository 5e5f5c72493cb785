//! Open ground for a new block.
//!
//! A search sees one path at a time, so it puts a new fork on the first tile that it can get, and
//! the fork's other arms then fight for room. If the block's junctions stand in a *clearing* first,
//! its inner nets have room to spare, and only the ways in and out have to cross the crowd.

use super::rng::Rng;
use super::routing::{Owner, Routing};
use crate::layout::board::{Board, CellId, Ray};
use crate::layout::circuit::{Placement, StopId};
use crate::layout::ids::IdVec;
use crate::tiling::Side;

/// How many of the nearest clearings may be skipped. Varying this makes restarts lead their corridors in
/// different directions.
const FIRST_SKIPS: [usize; 9] = [0, 1, 2, 3, 4, 6, 8, 12, 16];
const LATER_SKIPS: [usize; 3] = [0, 1, 2];

/// The most cells that are searched for a clearing. A corridor to anywhere further would cost more than
/// making room where the block is.
const MOST_CELLS: usize = 2200;
const MOST_JUNCTIONS: usize = 32;

#[derive(Clone, Copy)]
pub struct Clearings {
    /// No glyph may be within this many steps, from tile to tile, of a junction.
    pub clearance: usize,
    /// Chooses among the nearest clearings, and chooses which way each junction faces.
    pub rng: Rng,
}

/// Puts each junction that has no tile in a clearing near the stop before it, facing in a random direction.
pub fn put_junctions_in_clearings(routing: &mut Routing, board: &mut Board, clearings: Clearings) {
    let Clearings { clearance, mut rng } = clearings;
    let circuit = routing.circuit;
    let is_new_junction =
        |stop: &StopId| circuit.kinds[*stop].is_junction() && routing.placement(*stop).is_none();
    let junctions =
        Vec::from_iter(circuit.stops_after_start().filter(is_new_junction).take(MOST_JUNCTIONS));
    for &junction in &junctions {
        let Some((before, near)) = placed_before(routing, junction) else { continue };
        let skips = if junctions.contains(&before) { &LATER_SKIPS[..] } else { &FIRST_SKIPS[..] };
        let Some(cell) = clearing_near(near, clearance, rng.pick(skips), routing, board) else {
            return;
        };
        let ray = Ray { cell, heading: rng.pick(&Side::ALL) };
        routing.put(junction, Placement { ray, turns_left: rng.pick(&[true, false]) });
        routing.rip_up_misfits(junction);
    }
}

/// The last stop before `stop` in the text that has a tile, and that tile.
fn placed_before(routing: &Routing, stop: StopId) -> Option<(StopId, CellId)> {
    let earlier = routing.circuit.kinds.ids().take_while(|other| *other != stop);
    earlier.filter_map(|other| Some((other, routing.placement(other)?.ray.cell))).last()
}

/// The nearest free cell that has the given `clearance`, after skipping `skip` such cells.
fn clearing_near(
    from: CellId,
    clearance: usize,
    mut skip: usize,
    routing: &Routing,
    board: &mut Board,
) -> Option<CellId> {
    let mut candidates = Flood::default();
    let mut surroundings = Flood::default();
    candidates.start(from);
    for _ in 0..MOST_CELLS {
        let (cell, _) = candidates.next(board);
        if routing.cell(cell).owners != [None; 2] {
            continue;
        }
        surroundings.start(cell);
        let nearest_first = std::iter::repeat_with(|| surroundings.next(board));
        let mut near = nearest_first.take_while(|(_, steps)| *steps <= clearance);
        if !near.any(|(cell, _)| has_glyph(cell, routing)) {
            if skip == 0 {
                return Some(cell);
            }
            skip -= 1;
        }
    }
    None
}

fn has_glyph(cell: CellId, routing: &Routing) -> bool {
    // A glyph owns both axes, so it is enough to check one.
    matches!(routing.cell(cell).owners[0], Some(Owner::Stop(_) | Owner::Turn(_)))
}

/// A breadth-first search of the plane, which reuses its allocations from one start to the next.
#[derive(Default)]
struct Flood {
    is_seen: IdVec<CellId, bool>,
    /// The cells found so far, each with its number of steps from the start. The first `taken` have been
    /// returned.
    seen: Vec<(CellId, usize)>,
    taken: usize,
}

impl Flood {
    fn start(&mut self, from: CellId) {
        self.seen.drain(..).for_each(|(cell, _)| self.is_seen[cell] = false);
        self.taken = 0;
        self.see(from, 0);
    }

    fn next(&mut self, board: &mut Board) -> (CellId, usize) {
        let (cell, steps) = self.seen[self.taken];
        self.taken += 1;
        for heading in Side::ALL {
            self.see(board.step(Ray { cell, heading }).cell, steps + 1);
        }
        (cell, steps)
    }

    fn see(&mut self, cell: CellId, steps: usize) {
        if !std::mem::replace(self.is_seen.entry(cell), true) {
            self.seen.push((cell, steps));
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::layout::mend::align::Matches;
    use crate::layout::mend::tests::read_back;

    #[test]
    fn new_junctions_get_tiles_with_no_glyph_beside_them() {
        let (earlier, mut board) = read_back("123456:: @if 789 @end 123456");
        let kinds = &earlier.circuit.kinds;
        let junctions = Vec::from_iter(kinds.ids().filter(|stop| kinds[*stop].is_junction()));
        assert_eq!(junctions.len(), 2);
        let mut matches = Matches::with_defaults(kinds.len());
        kinds.ids().for_each(|stop| matches[stop] = (!junctions.contains(&stop)).then_some(stop));
        for seed in 0..20 {
            let mut routing = Routing::keeping(&earlier.circuit, &earlier, &matches);
            let clearings = Clearings { clearance: 3, rng: Rng::new(seed) };
            put_junctions_in_clearings(&mut routing, &mut board, clearings);
            for junction in &junctions {
                let cell = routing.placement(*junction).unwrap().ray.cell;
                for heading in Side::ALL {
                    let beside = board.step(Ray { cell, heading });
                    assert!(!has_glyph(beside.cell, &routing), "{seed}");
                    assert!(!has_glyph(board.step(beside).cell, &routing), "{seed}");
                }
            }
        }
    }
}
