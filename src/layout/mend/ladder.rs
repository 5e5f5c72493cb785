//! The ladder is a fixed series of thrifty attempts, or rungs, of which the first that succeeds is used.
//! Pictures that users have stored depend on its result.

use std::sync::atomic::{AtomicUsize, Ordering};

use super::attempt::{Edit, Found};
use super::budget::QUICK_TRY;
use super::strategy::Strategy;
use super::workspace::{Workspace, Workspaces};
use crate::parallel;

/// Tries only the first rung, on this thread, and stops after [`QUICK_TRY`] nodes.
pub fn first_rung<'a>(edit: &'a Edit, space: &mut Workspace) -> Option<Found<'a>> {
    let outcome = edit.attempt(space, Strategy::LADDER[0], &|nodes| nodes > QUICK_TRY);
    let solution = outcome.solution?;
    Some(Found { solution, board: std::mem::take(&mut space.board), work: 2 * outcome.nodes })
}

/// Tries the rungs. The first mends `edit`, and the others mend `cut_edit`. If all fail, the error is the
/// [work](Found::work) that they took.
pub fn climb<'a>(
    edit: &'a Edit,
    cut_edit: impl Fn() -> Option<&'a Edit<'a>> + Sync,
    spaces: &Workspaces,
) -> Result<Found<'a>, usize> {
    let nodes = Strategy::LADDER.map(|_| AtomicUsize::new(0));
    let rungs = Vec::from_iter(0..Strategy::LADDER.len());
    let first_success = parallel::find_first(&rungs, |&rung, is_needless| {
        let edit = if rung == 0 { edit } else { cut_edit()? };
        let mut space = spaces.take();
        let outcome = edit.attempt(&mut space, Strategy::LADDER[rung], &|_| is_needless());
        nodes[rung].store(outcome.nodes, Ordering::Relaxed);
        let Some(solution) = outcome.solution else {
            spaces.give_back(space);
            return None;
        };
        Some((rung, solution, space.board))
    });
    let nodes = nodes.map(AtomicUsize::into_inner);
    // How far the rungs after the successful one got depends on timing, so their nodes must not count.
    let (rung, solution, board) = first_success.ok_or_else(|| work_on_two_cores(&nodes))?;
    Ok(Found { solution, board, work: work_on_two_cores(&nodes[..=rung]) })
}

/// The work that the jobs take on two cores under list scheduling, where each job in turn goes to the core
/// that is free first.
fn work_on_two_cores(jobs: &[usize]) -> usize {
    let [first, second] = jobs.iter().fold([0, 0], |[a, b], job| [a.min(b) + job, a.max(b)]);
    2 * first.max(second)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn work_counts_both_cores_until_the_last_job_ends() {
        assert_eq!(work_on_two_cores(&[5]), 10);
        assert_eq!(work_on_two_cores(&[7, 2, 3]), 14);
        assert_eq!(work_on_two_cores(&[6, 7, 8, 10]), 34);
    }
}
