//! Improving on a result by randomised restarts: many short attempts, each with another [`Strategy`].
//!
//! How many glyphs an attempt moves is much a matter of luck, and one that takes long has moved many.
//! So short tries at random prices do better than one long try.

use super::attempt::{Edit, Found, Limit, Rerouted, Solution};
use super::budget::{Budget, JOBS};
use super::homing::{Bounds, bring_home};
use super::rng::Rng;
use super::strategy::Strategy;
use super::workspace::{Workspace, Workspaces};
use crate::parallel;

/// Nodes for each restart: at least, more for each stop, and at most.
const WORK: usize = 7000;
const WORK_PER_STOP: usize = 60;
const MOST_WORK: usize = 30_000;

/// The share of the nodes that goes into restarts. The rest is for homing.
const RESTARTS_PERCENT: usize = 75;

const MOST_RESTARTS_PER_JOB: usize = 48;

/// The result that keeps most glyphs, and of those the smallest. It keeps no fewer than `found`.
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
