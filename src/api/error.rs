//! The one error type.

use std::io;
use std::path::Path;

use crate::source::{Diagnostic, Problem, ProblemKind, Source};

/// Why something could not be done. It prints as a complete message for a person.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A source, a picture or an option is not valid.
    #[error("{0}")]
    Invalid(Diagnostic),
    /// A program failed when run.
    #[error("{0}")]
    Fault(Diagnostic),
    /// A limit was reached.
    #[error("{0}")]
    Limit(Diagnostic),
    /// Reading or writing failed.
    #[error("error: {context}: {source}")]
    Io {
        /// What was being done, such as `cannot read a.pen`.
        context: String,
        /// Why it failed.
        source: io::Error,
    },
}

impl Error {
    /// Bad usage, with what would be right.
    pub fn usage(message: impl Into<String>, help: impl Into<String>) -> Self {
        Problem::invalid(message).help(help).into()
    }

    /// A failure to read `path`.
    pub fn reading(path: &Path, source: io::Error) -> Self {
        Self::Io { context: format!("cannot read {}", path.display()), source }
    }

    /// A failure to write `path`.
    pub fn writing(path: &Path, source: io::Error) -> Self {
        Self::Io { context: format!("cannot write {}", path.display()), source }
    }

    /// The error as a message with its place. A failure to read or write has no place.
    pub fn diagnostic(&self) -> Diagnostic {
        match self {
            Self::Invalid(it) | Self::Fault(it) | Self::Limit(it) => it.clone(),
            Self::Io { context, source } => {
                Problem::invalid(format!("{context}: {source}")).unplaced()
            }
        }
    }

    /// The command line's exit status: 1 for a fault, 3 for a limit, and otherwise 2.
    pub fn exit_status(&self) -> u8 {
        match self {
            Self::Fault(_) => 1,
            Self::Limit(_) => 3,
            Self::Invalid(_) | Self::Io { .. } => 2,
        }
    }

    /// The problem again, if it has no line to point at, so that the caller can give it one.
    #[cfg(feature = "regress")]
    pub(crate) fn unplaced_problem(&self) -> Option<Problem> {
        match self {
            Self::Invalid(message) if message.position().is_none() => {
                Some(message.restate(Problem::invalid))
            }
            Self::Limit(message) if message.position().is_none() => {
                Some(message.restate(Problem::limit))
            }
            _ => None,
        }
    }

    pub(crate) fn in_source(problem: &Problem, source: &Source) -> Self {
        Self::of(problem, problem.locate(source))
    }

    fn of(problem: &Problem, diagnostic: Diagnostic) -> Self {
        match problem.kind() {
            ProblemKind::Hint | ProblemKind::Warning | ProblemKind::Invalid => {
                Self::Invalid(diagnostic)
            }
            ProblemKind::Fault => Self::Fault(diagnostic),
            ProblemKind::Limit => Self::Limit(diagnostic),
            ProblemKind::Io(kind) => Self::Io {
                context: "the program's input or output failed".to_owned(),
                source: io::Error::new(kind, problem.message()),
            },
        }
    }
}

impl From<Problem> for Error {
    fn from(problem: Problem) -> Self {
        Self::of(&problem, problem.unplaced())
    }
}
