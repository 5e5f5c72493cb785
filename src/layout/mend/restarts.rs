//! Randomised restarts: many short attempts, each with another [`Strategy`].
//!
//! Whether negotiation settles is much a matter of luck, and it mostly settles soon or never. So
//! short tries at random prices do better than one long try. Only if the first fails are they made longer.

use super::attempt::{Edit, Limit, Rerouted, Solution};
use super::budget::Budget;
use super::dice::Dice;
use super::homing::{Bounds, bring_home};
use super::strategy::Strategy;
use super::workspace::{Workspace, Workspaces};
use crate::parallel;

/// Nodes for each restart: at least, more for each stop, and at most.
const WORK: usize = 6000;
const WORK_PER_STOP: usize = 80;
const MOST_WORK: usize = 30_000;

/// After a restart has failed, and until one succeeds, they may be so many times as long. Moving a
/// long string takes that.
const PATIENCE: usize = 3;

/// The share of the nodes for improving that goes into further restarts. The rest is for homing.
const RESTARTS_PERCENT: usize = 60;

/// Each has its own copy of the board. The number is fixed, so that results do not depend on cores.
const JOBS: usize = 2;
const MOST_RESTARTS_PER_JOB: usize = 48;

/// The best result of each job that has one. `known` is one to beat, or else to improve; it was
/// completed on the first board of `spaces`.
pub fn restarts(
    edit: &Edit,
    known: Option<&Solution>,
    spaces: &Workspaces,
    budget: Budget,
) -> Vec<Rerouted> {
    let budget = budget.shared_between(JOBS);
    let results = parallel::map(&Vec::from_iter(0..JOBS), |&job| {
        let space = &mut spaces.take();
        let mut results = Vec::from_iter(known.cloned());
        let work = run_job(job, edit, space, budget, &mut results);
        let best = results.into_iter().max_by_key(Solution::glyphs_kept)?;
        let for_homing = budget.to_improve * (100 - RESTARTS_PERCENT) / 100;
        // A late success has used some of that.
        let nodes = for_homing.min(budget.in_all.saturating_sub(work));
        let bounds = Bounds { nodes, area: budget.area };
        Some(bring_home(best, space, Dice::new(job), bounds).result(&space.board))
    });
    results.into_iter().flatten().collect()
}

/// Adds to `results`, and gives the nodes that it took.
fn run_job<'a>(
    job: usize,
    edit: &'a Edit,
    space: &mut Workspace,
    budget: Budget,
    results: &mut Vec<Solution<'a>>,
) -> usize {
    let short = (WORK + WORK_PER_STOP * edit.stops()).min(MOST_WORK);
    let mut work = 0;
    for number in (job..).step_by(JOBS).take(MOST_RESTARTS_PER_JOB) {
        let (strategy, allowed, most_nodes) = if results.is_empty() {
            let patience = if number == job { 1 } else { PATIENCE };
            (Strategy::forceful(number), budget.to_succeed, patience * short)
        } else {
            (Strategy::gentle(number), budget.to_improve * RESTARTS_PERCENT / 100, short)
        };
        work += edit.work_to_set_out();
        if work >= allowed {
            break;
        }
        let outcome = edit.attempt(space, strategy, Limit::Nodes(most_nodes.min(allowed - work)));
        results
            .extend(outcome.solution.filter(|solution| solution.area(&space.board) <= budget.area));
        work += outcome.nodes;
    }
    work
}
