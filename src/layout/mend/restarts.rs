//! Improves a result by randomised restarts, which are many short attempts, each with a different
//! [`Strategy`].
//!
//! How many glyphs an attempt moves is largely luck, and an attempt that takes long has moved many. So
//! several short tries with random prices do better than one long try.

use super::attempt::{Edit, Found, Limit, Rerouted, Solution};
use super::budget::{Budget, JOBS};
use super::homing::{Bounds, bring_home};
use super::rng::Rng;
use super::strategy::Strategy;
use super::workspace::{Workspace, Workspaces};
use crate::parallel;

/// Each restart may expand `WORK` nodes plus `WORK_PER_STOP` for each stop, up to `MOST_WORK`.
const WORK: usize = 7000;
const WORK_PER_STOP: usize = 60;
const MOST_WORK: usize = 30_000;

/// The share of the nodes that goes into restarts. The rest is for homing.
const RESTARTS_PERCENT: usize = 75;

const MOST_RESTARTS_PER_JOB: usize = 48;

/// Returns the result that keeps the most glyphs, and among those the smallest. It keeps at least as many as
/// `found`.
pub fn improve(edit: &Edit, found: Found, budget: Budget) -> Rerouted {
    let Found { solution, board, work } = found;
    let nodes = budget.to_improve(work) / JOBS;
    let spaces = Workspaces::like(board);
    let results = parallel::map(&Vec::from_iter(0..JOBS), |&job| {
        let space = &mut spaces.take();
        let bounds = |percent| Bounds { nodes: nodes * percent / 100, area: budget.area };
        let best = best_of_restarts(job, edit, solution.clone(), space, bounds(RESTARTS_PERCENT));
        let best = bring_home(best, space, Rng::new(job), bounds(100 - RESTARTS_PERCENT));
        (best.glyphs_kept(), best.result(&space.board))
    });
    let best = results.into_iter().max_by(|(kept, result), (others, other)| {
        kept.cmp(others).then(other.area.total_cmp(&result.area))
    });
    best.expect("there is a job").1
}

fn best_of_restarts<'a>(
    job: usize,
    edit: &'a Edit,
    mut best: Solution<'a>,
    space: &mut Workspace,
    bounds: Bounds,
) -> Solution<'a> {
    let short = (WORK + WORK_PER_STOP * edit.stops()).min(MOST_WORK);
    let mut work = 0;
    for number in (job..).step_by(JOBS).take(MOST_RESTARTS_PER_JOB) {
        work += edit.work_to_set_out();
        if work >= bounds.nodes {
            break;
        }
        let limit = Limit::Nodes(short.min(bounds.nodes - work));
        let outcome = edit.attempt(space, Strategy::gentle(number), limit);
        work += outcome.nodes;
        best = bounds.better_of(best, outcome.solution, &space.board);
    }
    best
}
