//! What `check --strict` fails on.

use super::{Help, Problem, Span};

/// Every kind of warning that a check gives. The list is closed: a new kind, or a wider reach for
/// one of these, would fail builds that pass today. New advice is a [`Hint`](super::Hint).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum WarningKind {
    IdleOption,
    ColorCode,
    // Penrose and flow.
    DeadCode,
    UnknownGlyph,
    OpenText,
    BlanksInText,
    LooseBranch,
    DisplacedLine,
    PainroseDefect,
    // L-ang.
    UnusedName,
    ShadowedEntry,
    NeverProduced,
    WrongArity,
    // Rivulet.
    Tab,
    NoGlyph,
    // Patternizer.
    Restricted,
    NegativeWait,
    NoWayThrough,
    CallWithoutResult,
}

/// Something in a valid program that is all but certainly a mistake.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Warning {
    kind: WarningKind,
    problem: Problem,
}

impl Warning {
    pub fn new(kind: WarningKind, message: impl Into<String>) -> Self {
        Self { kind, problem: Problem::warning(message) }
    }

    /// A fault that a run would meet.
    pub fn foreseeing(kind: WarningKind, fault: Problem) -> Self {
        Self { kind, problem: fault.into_warning() }
    }

    pub fn at(self, span: Span) -> Self {
        Self { problem: self.problem.at(span), ..self }
    }

    pub fn help(self, help: impl Into<Help>) -> Self {
        Self { problem: self.problem.help(help), ..self }
    }

    pub fn span(&self) -> Option<Span> {
        self.problem.span()
    }

    pub fn message(&self) -> &str {
        self.problem.message()
    }
}

impl From<Warning> for Problem {
    fn from(warning: Warning) -> Self {
        warning.problem
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn there_is_no_new_kind_of_warning() {
        let list = include_str!("warning.rs").split("enum WarningKind {").nth(1).unwrap();
        let kinds = list.split('}').next().unwrap().matches(",\n").count();
        assert_eq!(kinds, 19, "a new warning breaks users' `check --strict`: make it a hint");
    }
}
