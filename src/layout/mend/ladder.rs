//! The thrifty attempts, of which the first to succeed counts. Stored figures depend on its result.

use super::attempt::{Edit, Limit, Solution};
use super::strategy::Strategy;
use crate::layout::board::Board;
use crate::parallel;

pub struct Climbed<'a> {
    pub solution: Solution<'a>,
    /// The one that it was completed on.
    pub board: Board,
    /// The time that it took, as the nodes that two cores could have expanded meanwhile. It is worked
    /// out and not measured, so that it is the same on every machine.
    pub work: usize,
}

/// Only the first rung, on this thread. It stops after `most_nodes`.
pub fn first_rung<'a>(edit: &'a Edit, board: &mut Board, most_nodes: usize) -> Option<Climbed<'a>> {
    let outcome = edit.attempt(board, Strategy::LADDER[0], Limit::Nodes(most_nodes));
    let solution = outcome.solution?;
    Some(Climbed { solution, board: std::mem::take(board), work: 2 * outcome.nodes })
}

/// From the rung `lowest` on. All but the first mend `cut_edit`.
pub fn climb<'a>(
    lowest: usize,
    edit: &'a Edit,
    cut_edit: impl Fn() -> Option<&'a Edit<'a>> + Sync,
    board: &Board,
) -> Option<Climbed<'a>> {
    parallel::find_first(&Vec::from_iter(lowest..Strategy::LADDER.len()), |&rung, is_needless| {
        let edit = if rung == 0 { edit } else { cut_edit()? };
        let mut board = board.clone();
        let outcome =
            edit.attempt(&mut board, Strategy::LADDER[rung], Limit::Needless(is_needless));
        // Two rungs are tried at a time, and one that fails uses up its allowance.
        let longest =
            if rung % 2 == 0 { outcome.nodes } else { edit.allowance().max(outcome.nodes) };
        let work = 2 * (rung / 2 * edit.allowance() + longest);
        Some(Climbed { solution: outcome.solution?, board, work })
    })
}
