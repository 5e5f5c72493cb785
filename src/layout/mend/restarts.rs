//! Randomised restarts: many short attempts, each with another [`Strategy`].
//!
//! Whether negotiation settles is much a matter of luck, and it mostly settles soon or never. So
//! short tries at random prices do better than one long try. Only if they all fail are they made longer.

use super::attempt::{Edit, Rerouted};
use super::dice::Dice;
use super::homing::{Bounds, bring_home};
use super::strategy::Strategy;
use crate::layout::board::Board;
use crate::parallel;

/// Nodes for each restart: at least, more for each stop, and at most.
const WORK: usize = 3000;
const WORK_PER_STOP: usize = 80;
const MOST_WORK: usize = 30_000;

/// How many times as long a restart may be once short ones have failed. Moving a long string takes that.
const PATIENCE: usize = 3;

/// Each has its own copy of the board. The number is fixed, so that results do not depend on cores.
const JOBS: usize = 2;
const MOST_RESTARTS_PER_JOB: usize = 48;

/// When to stop. Nodes are counted over all jobs.
#[derive(Clone, Copy)]
pub struct Budget {
    /// Nodes for finding a better result than the first, by restarts and by homing.
    pub to_improve: usize,
    /// Nodes after which no restart begins, though none has succeeded.
    pub to_succeed: usize,
    /// A result that takes more is a failure.
    pub area: f64,
}

/// The best result of each job that has one.
pub fn restarts(edit: &Edit, board: &Board, budget: Budget) -> Vec<Rerouted> {
    let jobs = Vec::from_iter(0..JOBS);
    let results = parallel::map(&jobs, |job| run_job(*job, edit, &mut board.clone(), budget));
    results.into_iter().flatten().collect()
}

fn run_job(job: usize, edit: &Edit, board: &mut Board, budget: Budget) -> Option<Rerouted> {
    let short = (WORK + WORK_PER_STOP * edit.stops()).min(MOST_WORK);
    let to_improve = budget.to_improve / JOBS;
    let mut results = Vec::new();
    let mut work = 0;
    for number in (job..).step_by(JOBS).take(MOST_RESTARTS_PER_JOB) {
        let most_nodes = if work < to_improve { short } else { PATIENCE * short };
        let outcome = edit.attempt(board, Strategy::restart(number), most_nodes);
        results.extend(outcome.routing.filter(|result| result.extent(board).area() <= budget.area));
        // Setting out copies every stop, which takes about as long as a node for each.
        work += outcome.nodes + edit.stops();
        let allowed = if results.is_empty() { budget.to_succeed / JOBS } else { to_improve / 2 };
        if work >= allowed {
            break;
        }
    }
    let best = results.into_iter().max_by_key(|result| edit.glyphs_kept(result))?;
    let bounds = Bounds { nodes: to_improve / 2, area: budget.area };
    Some(edit.result(&bring_home(best, edit, board, Dice::new(job), bounds), board))
}
