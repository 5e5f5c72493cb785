//! Finds a first result when the ladder has none. Two searches race, and the quicker one wins.
//!
//! Speed is measured in nodes and not by the clock. A search stops once it has taken more nodes than a
//! finished search did, so the search that needs the fewest always finishes, on any number of cores.

use std::sync::atomic::{AtomicUsize, Ordering};

use super::attempt::{Edit, Found};
use super::budget::{Budget, JOBS};
use super::strategy::Strategy;
use super::workspace::Workspaces;
use crate::parallel;

pub fn race<'a>(edit: &'a Edit, spaces: &Workspaces, budget: Budget) -> Option<Found<'a>> {
    let most_nodes = AtomicUsize::new(budget.to_succeed / JOBS);
    let finishers = parallel::map(&Vec::from_iter(0..JOBS), |&job| {
        let mut space = spaces.take();
        let mut work = 0;
        let is_beaten = |work| work > most_nodes.load(Ordering::Relaxed);
        // An attempt runs until it succeeds or is beaten, so the loop only repeats after a result that is too
        // large.
        for number in (job..).step_by(JOBS) {
            work += edit.work_to_set_out();
            if is_beaten(work) {
                break;
            }
            let limit = &|nodes| is_beaten(work + nodes);
            let outcome = edit.attempt(&mut space, Strategy::forceful(number), limit);
            work += outcome.nodes;
            let solution = outcome.solution.filter(|_| !is_beaten(work))?;
            if solution.area(&space.board) <= budget.area {
                most_nodes.fetch_min(work, Ordering::Relaxed);
                return Some(Found { solution, board: space.board, work: JOBS * work });
            }
        }
        None
    });
    finishers.into_iter().flatten().min_by_key(|found| found.work)
}
