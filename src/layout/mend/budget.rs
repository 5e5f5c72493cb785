//! How long restarts may take, so that an edit stays within 1.5 times the time of a fresh layout.
//!
//! Time is counted in the nodes that two cores expand meanwhile, so that the result is the same on
//! every machine. An edit may end in a fresh layout, or need one to compare with. The ladder and the
//! restarts together thus have less than half of its time, and the ladder comes first.

use crate::layout::moves::LONGEST_PIECE;
use crate::layout::plan::{Plan, Task};

/// Shares of a fresh layout's time, for the ladder and the restarts together: until one succeeds,
/// in all, and in all where success has spared the fresh layout.
const TO_SUCCEED: f64 = 0.4;
const IN_ALL: f64 = 0.3;
const IN_ALL_ALONE: f64 = 1.2;

/// Most edits are mended within this many nodes, and are spared the threads and their copies.
const QUICK_TRY: usize = 2000;
/// The same where going on would also begin a fresh layout, which then has to be waited for.
const TRY_BEFORE_FRESH: usize = 70_000;

/// The ladder alone can use up its share. But the first nodes of restarts save many an edit that it
/// has failed at, and with it a whole fresh layout, so they always get so many.
const LEAST_AFTER_FAILURE: usize = 24_000;

/// The work of a fresh layout grows with the program, but what restarts can gain does not.
const MOST_TO_SUCCEED: usize = 800_000;
const MOST_TO_IMPROVE: usize = 250_000;

/// In nodes, what it takes to extend one partial layout: by most actions, by one that has to find
/// its way to a port, and more for each character that a piece of a string could have. They are a
/// least-squares fit to timings, rounded down.
const PER_ACTION: f64 = 5.0;
const PER_JOIN: f64 = 40.0;
const PER_CHARACTER: f64 = 2.5;

/// An estimate of what a fresh layout takes.
#[derive(Clone, Copy)]
pub struct FreshWork {
    nodes: f64,
    /// Whether it keeps only one core busy.
    is_serial: bool,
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
        Self { nodes: (attempts * width) as f64 * one_layout, is_serial: attempts == 1 }
    }

    /// After a ladder has taken `spent` nodes to fail. The fresh layout is made only if the restarts
    /// fail too.
    pub fn after_failure(self, spent: usize, area: f64) -> Budget {
        let budget = self.budget(IN_ALL_ALONE, spent, area);
        Budget { to_succeed: budget.to_succeed.max(LEAST_AFTER_FAILURE), ..budget }
    }

    /// After a ladder that took `spent` nodes, and the fresh layout that showed its result to be loose.
    pub fn after_comparing(self, spent: usize, area: f64) -> Budget {
        self.budget(IN_ALL, spent, area)
    }

    fn budget(self, share_in_all: f64, spent: usize, area: f64) -> Budget {
        let to_succeed = self.left(TO_SUCCEED, spent).min(MOST_TO_SUCCEED);
        let in_all = self.left(share_in_all, spent);
        Budget { to_succeed, to_improve: in_all.min(MOST_TO_IMPROVE), in_all, area }
    }

    /// What is left of a `share` of its time, after the quick try and a ladder that took `spent`.
    fn left(self, share: f64, spent: usize) -> usize {
        // What the idle core does beside it costs no time.
        let idle = if self.is_serial { self.nodes } else { 0.0 };
        let spent = 2 * quick_try(self.is_serial) + spent.saturating_sub(idle as usize);
        ((share * (self.nodes + idle)) as usize).saturating_sub(spent)
    }
}

/// The nodes for the ladder's first rung, before any other thread is begun.
pub fn quick_try(is_fresh_serial: bool) -> usize {
    if is_fresh_serial { TRY_BEFORE_FRESH } else { QUICK_TRY }
}

/// When restarts stop.
#[derive(Clone, Copy)]
pub struct Budget {
    /// Nodes for restarts until one has succeeded.
    pub to_succeed: usize,
    /// Nodes for restarts and homing together, if one succeeds at once.
    pub to_improve: usize,
    /// After so many nodes, nothing more is improved.
    pub in_all: usize,
    /// A result that takes more is a failure.
    pub area: f64,
}

impl Budget {
    /// The part for each of so many jobs.
    pub fn shared_between(self, jobs: usize) -> Self {
        let [to_succeed, to_improve, in_all] =
            [self.to_succeed, self.to_improve, self.in_all].map(|nodes| nodes / jobs);
        Self { to_succeed, to_improve, in_all, ..self }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_edit_that_needs_a_fresh_layout_is_given_under_half_as_long_again() {
        for (nodes, is_serial) in [(6e5, false), (3e6, false), (7e5, true), (4e6, true)] {
            let work = FreshWork { nodes, is_serial };
            let (time, idle) = if is_serial { (2.0 * nodes, nodes) } else { (nodes, 0.0) };
            for ladder in [0, 100_000, 200_000] {
                let compared = work.after_comparing(ladder, 0.0);
                let failed = work.after_failure(ladder, 0.0);
                let before = 2 * quick_try(is_serial) + ladder.saturating_sub(idle as usize);
                for restarts in [compared.to_succeed, compared.in_all, failed.to_succeed] {
                    assert!(((before + restarts) as f64) < 0.5 * time, "{nodes} {ladder}");
                }
                assert!(failed.to_succeed >= LEAST_AFTER_FAILURE);
            }
        }
    }
}
