//! How long restarts may take, so that an edit stays within 1.5 times the time of a fresh layout.
//!
//! Time is counted in nodes, so that the result is the same on every machine. A fresh layout takes
//! at least as long as seven nodes for each partial layout that it looks at. An edit that ends in
//! one, or needs one to compare with, thus has about three nodes to spare for each.

/// For each partial layout: the nodes of the ladder and the restarts together, beside a fresh layout.
const SPARE_NODES: f64 = 2.5;
/// The share of what is left that goes into improving a result, and its least for each partial layout.
const SHARE_TO_IMPROVE: f64 = 0.7;
const LEAST_TO_IMPROVE: f64 = 0.25;
/// For each partial layout: the nodes for improving a result, where no fresh layout is made.
const IMPROVING_ALONE: f64 = 4.0;

/// The work of a fresh layout grows with the program, but what restarts can gain does not.
const MOST_MATCHED_WORK: usize = 100_000;

/// The partial layouts that a fresh layout looks at.
#[derive(Clone, Copy)]
pub struct FreshWork {
    pub actual: usize,
    /// The same at no less than the default effort. Less effort should not make the picture jump.
    pub usual: usize,
}

/// When restarts stop. Nodes are counted over all jobs.
#[derive(Clone, Copy)]
pub struct Budget {
    /// Nodes for restarts until one has succeeded.
    pub to_succeed: usize,
    /// Nodes for restarts and homing together, once one has.
    pub to_improve: usize,
    /// A result that takes more is a failure.
    pub area: f64,
}

fn nodes(each: f64, work: usize) -> usize {
    (each * work.min(MOST_MATCHED_WORK) as f64) as usize
}

impl Budget {
    /// After the whole ladder has failed. A fresh layout is made only if the restarts fail too.
    pub fn without_ladder(fresh: FreshWork, area: f64) -> Self {
        let to_succeed = nodes(SPARE_NODES, fresh.usual);
        Self { to_succeed, to_improve: nodes(IMPROVING_ALONE, fresh.actual), area }
    }

    /// After a fresh layout, and a ladder that took `spent` nodes. `will_do` says whether the
    /// ladder's result is small enough.
    pub fn after_ladder(fresh: FreshWork, spent: usize, will_do: bool, area: f64) -> Self {
        let left = |work| nodes(SPARE_NODES, work).saturating_sub(spent);
        let share = (SHARE_TO_IMPROVE * left(fresh.actual) as f64) as usize;
        let to_improve = share.max(nodes(LEAST_TO_IMPROVE, fresh.actual));
        let least = if will_do { to_improve } else { nodes(1.0, fresh.usual) };
        Self { to_succeed: left(fresh.usual).max(least), to_improve, area }
    }
}
