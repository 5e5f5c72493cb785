//! How long the searches after the ladder may take, so that an edit stays within 1.5 times the time
//! of a fresh layout.
//!
//! Time is counted in the nodes that two cores expand meanwhile, so that the result is the same on
//! every machine. The ladder always runs first. Where a fresh layout is made too, to compare with or
//! on an idle core, the ladder and the later searches have less than half of its time between them.

use crate::layout::moves::LONGEST_PIECE;
use crate::layout::plan::{Plan, Task};

/// The searches that run side by side, each on its own copy of the board. The number is fixed, so
/// that results do not depend on the cores.
pub const JOBS: usize = 2;

/// Shares of a fresh layout's time, for the ladder and the later searches together: until one
/// succeeds, in all, and in all where success has spared the fresh layout.
const TO_SUCCEED: f64 = 0.36;
const IN_ALL: f64 = 0.24;
const IN_ALL_ALONE: f64 = 1.0;

/// Most edits are mended within this many nodes, and are spared the threads and their copies.
pub const QUICK_TRY: usize = 2000;

/// The ladder alone can use up its share, and then an edit is in time only if it needs no fresh layout.
/// So a race always gets the nodes that it nearly always succeeds within. It gets fewer beside a
/// fresh layout that has been begun, as success then spares little.
const LEAST_AFTER_FAILURE: usize = 700_000;
const LEAST_BESIDE_FRESH: usize = 300_000;

/// The work of a fresh layout grows with the program, but what these searches can gain does not.
const MOST_TO_SUCCEED: usize = 3_000_000;
const MOST_TO_IMPROVE: usize = 250_000;

/// In nodes, what it takes to extend one partial layout: by most actions, by one that has to find
/// its way to a port, and more for each character that a piece of a string could have. They are a
/// least-squares fit to timings, rounded down.
const PER_ACTION: f64 = 5.0;
const PER_JOIN: f64 = 40.0;
const PER_CHARACTER: f64 = 2.5;

/// In nodes for each action: reading and matching the earlier layout, on one core.
const TO_READ: usize = 15;

/// An estimate of what a fresh layout takes.
#[derive(Clone, Copy)]
pub struct FreshWork {
    nodes: f64,
    /// Whether it keeps only one core busy.
    is_serial: bool,
    actions: usize,
}

impl FreshWork {
    /// For so many beam searches of this width.
    pub fn of(plan: &Plan, attempts: usize, width: usize) -> Self {
        let of_task = |task| match task {
            Task::Merge(_) | Task::CloseLoop(_) => PER_JOIN,
            Task::Text { text, from } => {
                let longest = (plan.texts[text].characters.len() - from).min(LONGEST_PIECE);
                PER_ACTION + PER_CHARACTER * longest as f64
            }
            _ => PER_ACTION,
        };
        let one_layout: f64 = plan.actions.iter().map(|action| of_task(action.task)).sum();
        let nodes = (attempts * width) as f64 * one_layout;
        Self { nodes, is_serial: attempts == 1, actions: plan.actions.len() }
    }

    /// After a ladder has taken `spent` nodes to fail.
    pub fn after_failure(self, spent: usize, area: f64) -> Budget {
        let (share_in_all, least) = match self.is_serial {
            true => (IN_ALL, LEAST_BESIDE_FRESH),
            false => (IN_ALL_ALONE, LEAST_AFTER_FAILURE),
        };
        let budget = self.budget(share_in_all, spent, area);
        Budget { to_succeed: budget.to_succeed.max(least), ..budget }
    }

    /// After a ladder that took `spent` nodes, and the fresh layout that showed its result to be loose.
    pub fn after_comparing(self, spent: usize, area: f64) -> Budget {
        self.budget(IN_ALL, spent, area)
    }

    fn budget(self, share_in_all: f64, spent: usize, area: f64) -> Budget {
        let to_succeed = self.left(TO_SUCCEED, spent).min(MOST_TO_SUCCEED);
        Budget { to_succeed, in_all: self.left(share_in_all, spent), area }
    }

    /// What is left of a `share` of its time, after a ladder that took `spent`.
    fn left(self, share: f64, spent: usize) -> usize {
        // What the idle core does beside it costs no time.
        let idle = if self.is_serial { self.nodes } else { 0.0 };
        let spent = self.before_the_ladder() + spent.saturating_sub(idle as usize);
        ((share * (self.nodes + idle)) as usize).saturating_sub(spent)
    }

    fn before_the_ladder(self) -> usize {
        2 * (TO_READ * self.actions + QUICK_TRY)
    }
}

/// When the searches after the ladder stop. The nodes are for all jobs together.
#[derive(Clone, Copy)]
pub struct Budget {
    /// Nodes for finding a first result.
    pub to_succeed: usize,
    /// After so many nodes, nothing more is improved.
    in_all: usize,
    /// A result that takes more is a failure.
    pub area: f64,
}

impl Budget {
    /// Nodes for improving on a result that took `spent` to find.
    pub fn to_improve(self, spent: usize) -> usize {
        self.in_all.saturating_sub(spent).min(MOST_TO_IMPROVE)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_edit_that_is_kept_is_given_under_one_and_a_half_fresh_layouts() {
        // With the nodes that a failed ladder takes in a program of that size.
        for (actions, nodes, is_serial, ladder) in [
            (220, 7e5, false, 330_000),
            (300, 14e5, false, 340_000),
            (900, 7e5, true, 410_000),
            (4500, 7e5, true, 800_000),
            (15_000, 21e5, true, 2_100_000),
        ] {
            let work = FreshWork { nodes, is_serial, actions };
            let fresh_time = if is_serial { 2.0 * nodes } else { nodes };
            let assert_is_in_time = |ladder: usize, budget: Budget, fresh: f64| {
                let later = budget.to_succeed.max(budget.to_improve(0));
                let time = (work.before_the_ladder() + ladder + later) as f64 + fresh;
                assert!(time < 1.5 * fresh_time, "{actions} actions: {}", time / fresh_time);
            };
            let begun = if is_serial { nodes } else { 0.0 };
            assert_is_in_time(ladder, work.after_failure(ladder, 0.0), begun);
            for ladder in [0, ladder / 2] {
                assert_is_in_time(ladder, work.after_comparing(ladder, 0.0), nodes);
            }
        }
    }
}
