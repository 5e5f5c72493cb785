//! Randomised restarts: many short attempts, each with another [`Strategy`].
//!
//! Whether negotiation settles is much a matter of luck, and it mostly settles soon or never. So
//! short tries at random prices do better than one long try. Only if they all fail are they made longer.

use super::attempt::{Edit, Limit, Rerouted, Solution};
use super::budget::Budget;
use super::dice::Dice;
use super::homing::{Bounds, bring_home};
use super::strategy::Strategy;
use crate::layout::board::Board;
use crate::parallel;

/// Nodes for each restart: at least, more for each stop, and at most.
const WORK: usize = 3000;
const WORK_PER_STOP: usize = 80;
const MOST_WORK: usize = 30_000;

/// After so many short restarts of a job have failed, its next may be so many times as long. Moving a
/// long string takes that.
const SHORT_TRIES: usize = 2;
const PATIENCE: usize = 3;

/// The first moves of homing gain the most, so each job gets these nodes for it.
const LEAST_HOMING: usize = 8000;

/// Each has its own copy of the board. The number is fixed, so that results do not depend on cores.
const JOBS: usize = 2;
const MOST_RESTARTS_PER_JOB: usize = 48;

/// The best result of each job that has one. `known` is one to beat, or else to improve; it was
/// completed on `board`.
pub fn restarts(
    edit: &Edit,
    known: Option<&Solution>,
    board: &Board,
    budget: Budget,
) -> Vec<Rerouted> {
    let jobs = Vec::from_iter(0..JOBS);
    let results = parallel::map(&jobs, |&job| {
        let board = &mut board.clone();
        let (found, work) = run_job(job, edit, board, budget);
        let best = known.cloned().into_iter().chain(found).max_by_key(Solution::glyphs_kept)?;
        // Half of the time to improve is for homing, but a late success has used some of that.
        let half = budget.to_improve / JOBS / 2;
        let left = (budget.to_succeed.max(budget.to_improve) / JOBS).saturating_sub(work);
        let nodes = left.max(LEAST_HOMING).min(half);
        let bounds = Bounds { nodes, area: budget.area };
        Some(bring_home(best, board, Dice::new(job), bounds).result(board))
    });
    results.into_iter().flatten().collect()
}

/// Its results, and the nodes that they took.
fn run_job<'a>(
    job: usize,
    edit: &'a Edit,
    board: &mut Board,
    budget: Budget,
) -> (Vec<Solution<'a>>, usize) {
    let short = (WORK + WORK_PER_STOP * edit.stops()).min(MOST_WORK);
    let mut results = Vec::new();
    let mut work = 0;
    for (tries, number) in (job..).step_by(JOBS).take(MOST_RESTARTS_PER_JOB).enumerate() {
        let allowed = if results.is_empty() { budget.to_succeed } else { budget.to_improve / 2 };
        let Some(left) = (allowed / JOBS).checked_sub(work).filter(|left| *left > 0) else { break };
        let is_patient = results.is_empty() && tries >= SHORT_TRIES;
        let most_nodes = if is_patient { PATIENCE * short } else { short };
        let limit = Limit::Nodes(most_nodes.min(left.max(short / 2)));
        let outcome = edit.attempt(board, Strategy::restart(number), limit);
        results.extend(outcome.solution.filter(|solution| solution.area(board) <= budget.area));
        work += outcome.nodes + edit.work_to_set_out();
    }
    (results, work)
}
