//! Something wrong, not yet tied to a file name, line and column.

use std::{fmt, io};

use super::diagnostic::Severity;
use super::words::counted;
use super::{Diagnostic, Help, Source, Span};

/// Nobody reads more, and each takes time that grows with the length of its line.
const MOST_FINDINGS: usize = 500;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum ProblemKind {
    Hint,
    Warning,
    /// The source or the request is not valid.
    Invalid,
    /// The program failed when run.
    Fault,
    Limit,
    /// The program's input or output failed.
    Io(io::ErrorKind),
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Problem(Box<Details>);

/// Boxed, so that the `Result`s in interpreters' inner loops stay one word wide.
#[derive(Clone, Debug, PartialEq)]
struct Details {
    kind: ProblemKind,
    message: String,
    span: Option<Span>,
    help: Option<Help>,
    /// Other places that have a part in it.
    notes: Vec<(String, Span)>,
}

impl Problem {
    #[cold]
    fn new(kind: ProblemKind, message: String) -> Self {
        Self(Box::new(Details { kind, message, span: None, help: None, notes: Vec::new() }))
    }

    /// A [`Hint`](super::Hint) that no comment has silenced.
    pub fn hint(message: impl Into<String>) -> Self {
        Self::new(ProblemKind::Hint, message.into())
    }

    /// For a picture or a page. A check gives a [`Warning`](super::Warning).
    pub fn warning(message: impl Into<String>) -> Self {
        Self::new(ProblemKind::Warning, message.into())
    }

    pub fn invalid(message: impl Into<String>) -> Self {
        Self::new(ProblemKind::Invalid, message.into())
    }

    pub fn fault(message: impl Into<String>) -> Self {
        Self::new(ProblemKind::Fault, message.into())
    }

    pub fn limit(message: impl Into<String>) -> Self {
        Self::new(ProblemKind::Limit, message.into())
    }

    /// Points at `span`, unless something more exact has been pointed at already.
    pub fn at(mut self, span: Span) -> Self {
        self.0.span.get_or_insert(span);
        self
    }

    /// Replaces any help that it has.
    pub fn help(mut self, help: impl Into<Help>) -> Self {
        self.0.help = Some(help.into());
        self
    }

    /// Help that [needs a terminal](Help::in_terminal) as a whole.
    pub fn terminal_help(self, help: impl Into<String>) -> Self {
        self.help(Help::in_terminal(help))
    }

    pub fn help_if_any(mut self, help: Option<impl Into<Help>>) -> Self {
        self.0.help = help.map(Into::into);
        self
    }

    pub fn note(mut self, message: String, span: Span) -> Self {
        self.0.notes.push((message, span));
        self
    }

    pub fn with_context(mut self, context: &str) -> Self {
        self.0.message = format!("{context}: {}", self.0.message);
        self
    }

    pub fn into_warning(mut self) -> Self {
        self.0.kind = ProblemKind::Warning;
        self
    }

    pub fn kind(&self) -> ProblemKind {
        self.0.kind
    }

    pub fn has_help(&self) -> bool {
        self.0.help.is_some()
    }

    pub fn message(&self) -> &str {
        &self.0.message
    }

    pub fn span(&self) -> Option<Span> {
        self.0.span
    }

    pub fn locate(&self, source: &Source) -> Diagnostic {
        self.unplaced().in_source(source, self.0.span, &self.0.notes)
    }

    /// Past the first 500, a last entry gives the number of the others.
    pub fn locate_all(findings: &[Self], source: &Source) -> Vec<Diagnostic> {
        let (shown, rest) = findings.split_at(findings.len().min(MOST_FINDINGS));
        let more = rest.first().map(|next| {
            let noun = format!("more {}", next.severity().name());
            Self::new(next.kind(), format!("and {}", counted(rest.len() as u64, &noun)))
        });
        shown.iter().chain(&more).map(|problem| problem.locate(source)).collect()
    }

    /// For a problem with the request itself, which no source is to blame for.
    pub fn unplaced(&self) -> Diagnostic {
        Diagnostic::new(self.severity(), self.message(), self.0.help.clone())
    }

    fn severity(&self) -> Severity {
        match self.kind() {
            ProblemKind::Hint => Severity::Hint,
            ProblemKind::Warning => Severity::Warning,
            _ => Severity::Error,
        }
    }
}

#[cfg(feature = "regress")]
impl Diagnostic {
    pub(crate) fn restate(&self, new: fn(String) -> Problem) -> Problem {
        let mut problem = new(self.message().to_owned());
        problem.0.help = self.advice().cloned();
        problem
    }
}

impl fmt::Display for Problem {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(self.message())
    }
}

impl std::error::Error for Problem {}

/// A reader or writer can report a problem, such as a limit, and it comes out as itself.
impl From<Problem> for io::Error {
    fn from(problem: Problem) -> Self {
        Self::other(problem)
    }
}

impl From<io::Error> for Problem {
    fn from(error: io::Error) -> Self {
        let wrap = |error: io::Error| Self::new(ProblemKind::Io(error.kind()), error.to_string());
        error.downcast().unwrap_or_else(wrap)
    }
}
