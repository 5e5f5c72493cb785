//! Improves a result by randomised restarts, which are many short attempts, each with a different
//! [`Strategy`].
//!
//! How many glyphs an attempt moves is largely luck, and an attempt that takes long has moved many. So
//! several short tries with random prices do better than one long try.

use std::sync::Mutex;

use super::attempt::{Edit, Found, Solution};
use super::budget::{Budget, JOBS};
use super::homing::{Bounds, bring_home};
use super::rng::Rng;
use super::strategy::Strategy;
use super::workspace::Workspace;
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
pub fn improve<'a>(edit: &'a Edit, found: Found<'a>, budget: Budget) -> Found<'a> {
    let Found { solution, board, work } = found;
    let nodes = budget.to_improve(work) / JOBS;
    let boards = Mutex::new(vec![board; JOBS]);
    let results = parallel::map(&Vec::from_iter(0..JOBS), |&job| {
        let board = boards.lock().ok().and_then(|mut boards| boards.pop());
        let space = &mut Workspace::on(board.expect("there is a board for each job"));
        let bounds = |percent| Bounds { nodes: nodes * percent / 100, area: budget.area };
        let best = best_of_restarts(job, edit, solution.clone(), space, bounds(RESTARTS_PERCENT));
        let best = bring_home(best, space, Rng::new(job), bounds(100 - RESTARTS_PERCENT));
        Found { solution: best, board: std::mem::take(&mut space.board), work }
    });
    let best = results.into_iter().max_by(|a, b| {
        a.solution.glyphs_kept().cmp(&b.solution.glyphs_kept()).then(b.area().total_cmp(&a.area()))
    });
    best.expect("there is a job")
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
        let most = short.min(bounds.nodes - work);
        let outcome = edit.attempt(space, Strategy::gentle(number), &|nodes| nodes > most);
        work += outcome.nodes;
        best = bounds.better_of(best, outcome.solution, &space.board);
    }
    best
}
