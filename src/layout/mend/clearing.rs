//! Open ground for a new block.
//!
//! A search sees one path at a time, so it puts a new fork on the first tile that it can get, and
//! the fork's other arms then fight for room. If the block's junctions stand in a *clearing* first,
//! its inner nets have room to spare, and only the ways in and out have to cross the crowd.

use std::collections::VecDeque;

use rustc_hash::FxHashSet;

use super::dice::Dice;
use super::routing::{Owner, Routing};
use crate::layout::board::{Board, CellId, Ray};
use crate::layout::circuit::{Placement, StopId};
use crate::tiling::Side;

/// In steps from tile to tile, how far a junction is from every glyph: the first of a block, and
/// those that follow it.
const FIRST_CLEARANCES: [usize; 3] = [3, 4, 5];
const LATER_CLEARANCES: [usize; 2] = [3, 4];

/// Clearings that are passed over, so that restarts lead their corridors in different directions.
const FIRST_SKIPS: [usize; 9] = [0, 1, 2, 3, 4, 6, 8, 12, 16];
const LATER_SKIPS: [usize; 3] = [0, 1, 2];

/// A corridor to a clearing further away than these reach would not be found.
const MOST_CELLS: usize = 4000;
const MOST_JUNCTIONS: usize = 32;

/// Each junction that has no tile goes in a clearing near the stop before it, facing any way.
pub fn put_junctions_in_clearings(routing: &mut Routing, board: &mut Board, mut dice: Dice) {
    let circuit = routing.circuit;
    let first_clearance = dice.pick(&FIRST_CLEARANCES);
    let later_clearance = dice.pick(&LATER_CLEARANCES);
    let is_new_junction =
        |stop: &StopId| circuit.kinds[*stop].is_junction() && routing.placement(*stop).is_none();
    let junctions =
        Vec::from_iter(circuit.stops_after_start().filter(is_new_junction).take(MOST_JUNCTIONS));
    for &junction in &junctions {
        let Some((before, near)) = placed_before(routing, junction) else { continue };
        let (clearance, skips) = match junctions.contains(&before) {
            true => (later_clearance, &LATER_SKIPS[..]),
            false => (first_clearance, &FIRST_SKIPS[..]),
        };
        let Some(cell) = clearing_near(near, clearance, dice.pick(skips), routing, board) else {
            return;
        };
        let ray = Ray { cell, heading: dice.pick(&Side::ALL) };
        routing.put(junction, Placement { ray, turns_left: dice.pick(&[true, false]) });
        routing.rip_up_misfits(junction);
    }
}

/// The last stop before `stop` in the text that has a tile, and that tile.
fn placed_before(routing: &Routing, stop: StopId) -> Option<(StopId, CellId)> {
    let earlier = routing.circuit.kinds.ids().take_while(|other| *other != stop);
    earlier.filter_map(|other| Some((other, routing.placement(other)?.ray.cell))).last()
}

/// By breadth-first search: the nearest free cell with this `clearance`, after `skip` such.
fn clearing_near(
    from: CellId,
    clearance: usize,
    mut skip: usize,
    routing: &Routing,
    board: &mut Board,
) -> Option<CellId> {
    let mut seen = FxHashSet::from_iter([from]);
    let mut queue = VecDeque::from([from]);
    while let Some(cell) = queue.pop_front().filter(|_| seen.len() < MOST_CELLS) {
        let is_free = routing.cell(cell).owners == [None; 2];
        if is_free && has_no_glyph_within(clearance, cell, routing, board) {
            if skip == 0 {
                return Some(cell);
            }
            skip -= 1;
        }
        queue.extend(neighbours(cell, board).into_iter().filter(|next| seen.insert(*next)));
    }
    None
}

fn has_no_glyph_within(steps: usize, cell: CellId, routing: &Routing, board: &mut Board) -> bool {
    // A glyph owns both axes.
    if matches!(routing.cell(cell).owners[0], Some(Owner::Stop(_) | Owner::Turn(_))) {
        return false;
    }
    steps == 0
        || neighbours(cell, board)
            .into_iter()
            .all(|next| has_no_glyph_within(steps - 1, next, routing, board))
}

fn neighbours(cell: CellId, board: &mut Board) -> [CellId; 4] {
    Side::ALL.map(|heading| board.step(Ray { cell, heading }).cell)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::layout::mend::align::Matches;
    use crate::layout::mend::earlier::Earlier;
    use crate::testing::laid_out;

    #[test]
    fn new_junctions_get_tiles_with_no_glyph_beside_them() {
        let (mut board, start) = Board::new(0);
        let earlier = Earlier::read(&laid_out("123456:: @if 789 @end 123456"), &mut board, start);
        let kinds = &earlier.circuit.kinds;
        let junctions = Vec::from_iter(kinds.ids().filter(|stop| kinds[*stop].is_junction()));
        assert_eq!(junctions.len(), 2);
        let mut matches = Matches::with_defaults(kinds.len());
        kinds.ids().for_each(|stop| matches[stop] = (!junctions.contains(&stop)).then_some(stop));
        for seed in 0..20 {
            let mut routing = Routing::keeping(&earlier.circuit, &earlier, &matches);
            put_junctions_in_clearings(&mut routing, &mut board, Dice::new(seed));
            for junction in &junctions {
                let cell = routing.placement(*junction).unwrap().ray.cell;
                for beside in neighbours(cell, &mut board) {
                    assert!(has_no_glyph_within(0, beside, &routing, &mut board), "{seed}");
                }
            }
        }
    }
}
