//! How long the searches after the ladder may take, so that an edit stays within 1.5 times the time
//! of a fresh layout.
//!
//! Time is counted as the nodes that two cores could expand in it, so that the result is the same on every
//! machine. The ladder always runs first. If a fresh layout is also made, for comparison or on an idle core,
//! the ladder and the later searches together get less than half of the time that it takes.

use crate::layout::moves::LONGEST_PIECE;
use crate::layout::plan::{Plan, Task};

/// The number of searches that run in parallel, each on its own copy of the board. It is fixed so that
/// results do not depend on the number of cores.
pub const JOBS: usize = 2;

/// The time that the ladder and the later searches may take together, as fractions of a fresh layout's time.
/// `TO_SUCCEED` applies until a search succeeds, and `IN_ALL` includes improving the result. `IN_ALL_ALONE`
/// replaces `IN_ALL` when success means that no fresh layout is made.
const TO_SUCCEED: f64 = 0.36;
const IN_ALL: f64 = 0.24;
const IN_ALL_ALONE: f64 = 1.0;

/// Most edits are mended within this many nodes, so this much is tried before any threads or copies of the
/// board are set up.
pub const QUICK_TRY: usize = 2000;

/// The ladder alone can use up the whole budget, and the edit is then only on time if it needs no fresh
/// layout. So a race always gets at least enough nodes to succeed in nearly all cases. It gets fewer if a
/// fresh layout has already been started, because success then saves little time.
const LEAST_AFTER_FAILURE: usize = 700_000;
const LEAST_BESIDE_FRESH: usize = 300_000;

/// Upper limits on the nodes. The work of a fresh layout grows with the program, but what these searches can
/// gain does not.
const MOST_TO_SUCCEED: usize = 3_000_000;
const MOST_TO_IMPROVE: usize = 250_000;

/// The time to extend one partial layout, measured in nodes: for most actions, for an action that has to find
/// its way to a port, and extra for each character that a piece of a string could have. The numbers are a
/// least-squares fit to timings, rounded down.
const PER_ACTION: f64 = 5.0;
const PER_JOIN: f64 = 40.0;
const PER_CHARACTER: f64 = 2.5;

/// The time that one core takes to read and match the earlier layout, in nodes for each action.
const TO_READ: usize = 15;

/// An estimate of how much work a fresh layout takes.
#[derive(Clone, Copy)]
pub struct FreshWork {
    nodes: f64,
    /// Whether the fresh layout keeps only one core busy at the effort of this estimate. At a lower
    /// effort, the layout that is really made may be serial even if this is false.
    assumes_one_core: bool,
    actions: usize,
}

impl FreshWork {
    /// The estimate for `attempts` beam searches of the given width.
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
        Self { nodes, assumes_one_core: attempts == 1, actions: plan.actions.len() }
    }

    /// The budget after the ladder has spent `spent` nodes and failed.
    pub fn after_failure(self, spent: usize, area: f64) -> Budget {
        let (share_in_all, least) = match self.assumes_one_core {
            true => (IN_ALL, LEAST_BESIDE_FRESH),
            false => (IN_ALL_ALONE, LEAST_AFTER_FAILURE),
        };
        let budget = self.budget(share_in_all, spent, area);
        Budget { to_succeed: budget.to_succeed.max(least), ..budget }
    }

    /// The budget after the ladder has spent `spent` nodes, and a fresh layout has shown that its result is
    /// not compact.
    pub fn after_comparing(self, spent: usize, area: f64) -> Budget {
        self.budget(IN_ALL, spent, area)
    }

    fn budget(self, share_in_all: f64, spent: usize, area: f64) -> Budget {
        let to_succeed = self.left(TO_SUCCEED, spent).min(MOST_TO_SUCCEED);
        Budget { to_succeed, in_all: self.left(share_in_all, spent), area }
    }

    /// What is left of a `share` of the fresh layout's time after the ladder has spent `spent` nodes.
    fn left(self, share: f64, spent: usize) -> usize {
        // Work that the idle core does during a serial fresh layout costs no extra time.
        let idle = if self.assumes_one_core { self.nodes } else { 0.0 };
        let spent = self.before_the_ladder() + spent.saturating_sub(idle as usize);
        ((share * (self.nodes + idle)) as usize).saturating_sub(spent)
    }

    fn before_the_ladder(self) -> usize {
        2 * (TO_READ * self.actions + QUICK_TRY)
    }
}

/// The limits on the searches that follow the ladder. Numbers of nodes are totals for all jobs.
#[derive(Clone, Copy)]
pub struct Budget {
    /// Nodes for finding a first result.
    pub to_succeed: usize,
    /// Once this many nodes have been spent, the result is not improved any further.
    in_all: usize,
    /// The largest area that a result may have. A larger result counts as a failure.
    pub area: f64,
}

impl Budget {
    /// The nodes that are left for improving a result that took `spent` nodes to find.
    pub fn to_improve(self, spent: usize) -> usize {
        self.in_all.saturating_sub(spent).min(MOST_TO_IMPROVE)
    }
}
