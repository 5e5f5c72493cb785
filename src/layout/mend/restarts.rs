//! Randomised restarts: many short attempts, each with another [`Strategy`].
//!
//! Whether negotiation settles is much a matter of luck, and it settles soon or never. So short
//! tries at random prices do better than one long try.

use super::attempt::{Edit, Rerouted};
use super::strategy::Strategy;
use crate::layout::board::Board;
use crate::parallel;

/// Nodes for each restart: at least, more for each stop, and at most.
const WORK: usize = 3000;
const WORK_PER_STOP: usize = 80;
const MOST_WORK: usize = 30_000;

/// Each has its own copy of the board. The number is fixed, so that results do not depend on cores.
const JOBS: usize = 2;
const MOST_RESTARTS_PER_JOB: usize = 48;

/// When to stop. Nodes are counted over all jobs.
#[derive(Clone, Copy)]
pub struct Budget {
    /// Nodes after which no restart begins, once one has succeeded.
    pub to_improve: usize,
    /// The same while none has.
    pub to_succeed: usize,
    /// A result that takes more is a failure.
    pub area: f64,
}

/// The results of those that succeed.
pub fn restarts(edit: &Edit, board: &Board, budget: Budget) -> Vec<Rerouted> {
    let jobs = Vec::from_iter(0..JOBS);
    let results = parallel::map(&jobs, |job| run_job(*job, edit, &mut board.clone(), budget));
    results.into_iter().flatten().collect()
}

fn run_job(job: usize, edit: &Edit, board: &mut Board, budget: Budget) -> Vec<Rerouted> {
    let most_nodes = (WORK + WORK_PER_STOP * edit.stops()).min(MOST_WORK);
    let mut results = Vec::new();
    let mut work = 0;
    for number in (job..).step_by(JOBS).take(MOST_RESTARTS_PER_JOB) {
        let outcome = edit.attempt(board, Strategy::restart(number), most_nodes);
        results.extend(outcome.rerouted.filter(|result| result.area <= budget.area));
        // Setting out copies every stop, which takes about as long as a node for each.
        work += outcome.nodes + edit.stops();
        let allowed = if results.is_empty() { budget.to_succeed } else { budget.to_improve };
        if work * JOBS >= allowed {
            break;
        }
    }
    results
}
