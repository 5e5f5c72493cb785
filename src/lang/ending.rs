//! How a run came to its end.

use std::io::Write;

use super::RunOptions;
use crate::source::words::counted;
use crate::source::{Problem, ProblemKind};

/// How a run ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Status {
    /// The program halted, or came to its end.
    Halted,
    /// No glyph lay ahead of the pointer. A normal end.
    Left,
    /// A limit on steps, memory or nesting was reached.
    Limit,
    /// The program faulted.
    Error,
}

impl Status {
    /// The name used in JSON: `halted`, `left`, `limit` or `error`.
    pub fn name(self) -> &'static str {
        ["halted", "left", "limit", "error"][self as usize]
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Ending {
    pub status: Status,
    pub steps: u64,
    /// Why, unless the end was a normal one.
    pub problem: Option<Problem>,
    /// The step limit only cuts a picture short, where the other limits fail it.
    pub out_of_steps: bool,
}

impl Ending {
    pub fn normal(status: Status, steps: u64) -> Self {
        Self { status, steps, problem: None, out_of_steps: false }
    }

    pub fn failed(problem: Problem, steps: u64) -> Self {
        let status =
            if problem.kind() == ProblemKind::Limit { Status::Limit } else { Status::Error };
        Self { problem: Some(problem), ..Self::normal(status, steps) }
    }

    pub fn out_of_steps(steps: u64) -> Self {
        let problem = Problem::limit(format!("stopped at the limit of {}", counted(steps, "step")))
            .terminal_help("raise it with --max-steps");
        Self { out_of_steps: true, ..Self::failed(problem, steps) }
    }

    /// Stopping at the step that the user asked for is no failure.
    pub fn paused_at(self, step: Option<u64>) -> Self {
        let is_paused = self.out_of_steps && Some(self.steps) == step;
        Self { problem: self.problem.filter(|_| !is_paused), ..self }
    }

    /// One sentence, without a full stop.
    pub fn summary(&self) -> String {
        let steps = counted(self.steps, "step");
        match (&self.problem, self.status) {
            _ if self.out_of_steps => format!("Stopped after {steps}, still running"),
            (Some(problem), Status::Limit) => {
                format!("Stopped after {steps}: {}", problem.message())
            }
            (Some(problem), _) => format!("Fault after {steps}: {}", problem.message()),
            (None, Status::Left) => format!("Left the program after {steps}"),
            (None, _) => format!("Halted after {steps}"),
        }
    }

    /// Ends a trace: a table with the summary, and JSON with nothing.
    pub fn conclude_table(
        self,
        options: &RunOptions,
        out: &mut dyn Write,
    ) -> Result<Self, Problem> {
        if !options.json {
            writeln!(out, "{}", self.summary())?;
        }
        Ok(self)
    }

    /// Failed input or output is no result of the program's, and is passed on as an error.
    pub fn unless_io(self) -> Result<Self, Problem> {
        match self.problem {
            Some(problem) if matches!(problem.kind(), ProblemKind::Io(_)) => Err(problem),
            _ => Ok(self),
        }
    }
}
