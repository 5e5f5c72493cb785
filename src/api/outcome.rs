//! How a run went.

use super::Error;
use crate::lang::{Ending, Status};
use crate::source::Source;

/// How a run went.
#[derive(Debug)]
#[non_exhaustive]
pub struct Outcome {
    /// How it ended.
    pub status: Status,
    /// The steps it made.
    pub steps: u64,
    /// The fault or the limit that ended it, if that counts as a failure.
    pub error: Option<Error>,
}

impl Outcome {
    pub(super) fn of(ending: Ending, source: &Source) -> Self {
        let error = ending.problem.map(|problem| Error::in_source(&problem, source));
        Self { status: ending.status, steps: ending.steps, error }
    }
}
