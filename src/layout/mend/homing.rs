//! Moves displaced stops back to their earlier tiles, by large neighbourhood search.
//!
//! Mending pushes stops aside for nets that may end up going elsewhere, and nothing moves those stops back.
//! So this search puts a few stops at a time back where they were, and reroutes whatever that disturbs. The
//! result is accepted if it is complete and keeps at least as many glyphs.

use super::attempt::Solution;
use super::rng::Rng;
use super::strategy::Strategy;
use super::workspace::Workspace;
use crate::layout::board::Board;
use crate::layout::circuit::{Placement, StopId};

/// The most consecutive displaced stops that are put back in one move.
const LONGEST_RUN: usize = 6;

/// A move is abandoned if its rerouting takes more than this many nodes.
const WORK_PER_MOVE: usize = 3000;

/// The limits on one search.
pub struct Bounds {
    /// No new move is started after this many nodes.
    pub nodes: usize,
    pub area: f64,
}

impl Bounds {
    /// Returns `trial` if there is one, it fits the area and it keeps at least as many glyphs as `best`.
    /// Otherwise returns `best`.
    pub fn better_of<'a>(
        &self,
        best: Solution<'a>,
        trial: Option<Solution<'a>>,
        board: &Board,
    ) -> Solution<'a> {
        let is_no_worse = |trial: &Solution| {
            trial.glyphs_kept() >= best.glyphs_kept() && trial.area(board) <= self.area
        };
        trial.filter(is_no_worse).unwrap_or(best)
    }
}

pub fn bring_home<'a>(
    mut solution: Solution<'a>,
    space: &mut Workspace,
    mut rng: Rng,
    bounds: Bounds,
) -> Solution<'a> {
    let edit = solution.edit;
    let mut work = 0;
    while work < bounds.nodes {
        let displaced = displaced_stops(&solution);
        if displaced.is_empty() {
            break;
        }
        let first = rng.below(displaced.len());
        let end = displaced.len().min(first + 1 + rng.below(LONGEST_RUN));
        let mut trial = solution.routing.clone();
        trial.forget_history();
        displaced[first..end].iter().for_each(|(stop, _)| trial.evict(*stop));
        displaced[first..end].iter().for_each(|(stop, home)| trial.put(*stop, *home));

        let strategy = Strategy::homing(rng.below(usize::from(u16::MAX)));
        let outcome = edit.reroute(trial, space, strategy, &|nodes| nodes > WORK_PER_MOVE);
        work += outcome.nodes + edit.work_to_set_out();
        solution = bounds.better_of(solution, outcome.solution, &space.board);
    }
    solution
}

/// The stops that have moved, in the order of the text, each with its placement in the earlier layout.
fn displaced_stops(Solution { edit, routing }: &Solution) -> Vec<(StopId, Placement)> {
    let stops = routing.circuit.stops_after_start();
    let homes = stops.filter_map(|stop| Some((stop, edit.home_of(stop)?)));
    homes.filter(|(stop, home)| routing.placement(*stop) != Some(*home)).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::lang::flow::Study;
    use crate::layout::extent::Extent;
    use crate::layout::mend::attempt::Edit;
    use crate::layout::mend::tests::read_back;
    use crate::layout::mend::wanted::Wanted;
    use crate::layout::plan::Plan;
    use crate::source::Source;

    #[test]
    fn stops_that_were_moved_for_nothing_come_back() {
        let source = Source::new("a.flow", "123456:: @if 789 @else 456 @end 123456");
        let study = Study::of(&source, 1 << 30).unwrap();
        let plan = Plan::of(&study.form);
        let (earlier, board) = read_back(source.text());
        let wanted = Wanted::cut_like(&plan, &earlier, false);
        let edit = Edit::between(&earlier, &wanted, Extent::of(&earlier.wires, &board)).unwrap();
        let space = &mut Workspace::on(board);
        let whole = edit.attempt(space, Strategy::LADDER[0], &|_| false).solution.unwrap();

        let (mut before, mut after) = (0, 0);
        for seed in 0..20 {
            let mut rng = Rng::new(seed);
            let mut upset = whole.routing.clone();
            let stops = Vec::from_iter(upset.circuit.stops_after_start());
            let stop = rng.pick(&stops);
            let elsewhere = upset.placement(rng.pick(&stops)).unwrap();
            upset.evict(stop);
            upset.put(stop, elsewhere);
            let outcome =
                edit.reroute(upset, space, Strategy::forceful(seed), &|nodes| nodes > 100_000);
            let Some(upset) = outcome.solution else { continue };
            before += whole.glyphs_kept() - upset.glyphs_kept();
            let bounds = Bounds { nodes: 50_000, area: f64::INFINITY };
            let homed = bring_home(upset, space, rng, bounds);
            assert!(homed.routing.is_complete());
            after += whole.glyphs_kept() - homed.glyphs_kept();
        }
        assert!(
            before > 20 && 2 * after < before,
            "{before} glyphs were moved, and {after} still are"
        );
    }
}
