//! Advice about a valid program, which only `check --pedantic` fails on.

use super::{Help, Span};

/// Each entry is `Kind "name"`.
macro_rules! hint_kinds {
    ($($kind:ident $name:literal,)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
        pub(crate) enum HintKind {
            $($kind,)*
        }

        const NAMES: &[&str] = &[$($name,)*];
    };
}

// Users' comments silence a hint by its name, so a name never changes.
hint_kinds! {
    Digits "digits",
    EmptyStack "empty-stack",
    NumberAgainstArray "number-against-array",
    AddedToNothing "added-to-nothing",
    Backslash "backslash",
    SureFault "sure-fault",
    Leftover "leftover",
    EndlessLoop "endless-loop",
    LooseTurn "loose-turn",
    IdleInPainrose "idle-in-painrose",
    PageLayout "page-layout",
    BesideMarker "beside-marker",
    RisingQuestion "rising-question",
    RandomStatements "random-statements",
    RuleLines "rule-lines",
    ZeroWidth "zero-width",
    DrawsNothing "draws-nothing",
}

impl HintKind {
    pub fn name(self) -> &'static str {
        NAMES[self as usize]
    }
}

/// Hints sort by their place.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Hint {
    pub span: Span,
    pub kind: HintKind,
    pub message: String,
    /// What to write instead.
    pub help: Help,
}

impl Hint {
    pub fn new(
        kind: HintKind,
        span: Span,
        message: impl Into<String>,
        help: impl Into<Help>,
    ) -> Self {
        Self { span, kind, message: message.into(), help: help.into() }
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn the_manual_lists_every_hint() {
        let rows = include_str!("../../docs/hints.md").lines();
        let listed = rows.filter_map(|row| row.strip_prefix("| `")?.split('`').next());
        assert_eq!(Vec::from_iter(listed), super::NAMES);
    }
}
