//! Patternizer: a stack language that puts walls on a timeline, for the game Open Hexagon.

mod check;
mod highlight;
mod level;
mod lua;
mod machine;
mod parse;
mod pattern;
mod player_path;
mod report;
#[cfg(test)]
mod tests;
mod timeline;
mod tokens;
mod word;

use super::{Ending, RunOptions, Runnable, Streams};
use crate::source::{Problem, Source, Span, Warning, WarningKind};
pub(crate) use check::dead_end;
pub(crate) use highlight::{highlight, highlight_level};
pub(crate) use level::{Level, together};
pub(crate) use lua::patterns as patterns_of_level;
pub(crate) use parse::parse;
use pattern::Pattern;
pub(crate) use player_path::{Leg, PlayerPath};
pub(crate) use timeline::{Timeline, Wall};
use word::{Directive, Word};

/// Seconds that the player takes to go round once.
const SECONDS_PER_TURN: f64 = 800.0 / 21.0 / 60.0;

type Words = Vec<(Word, Span)>;

#[derive(Debug)]
pub(crate) struct Program {
    source: Source,
    words: Words,
    /// Each with the expression after it.
    directives: Vec<(Directive, Span, Words)>,
    /// Whether it is read as the 2024 revision.
    is_revised: bool,
    patterns: Vec<Pattern>,
}

impl Program {
    fn directive(&self, wanted: Directive) -> Option<(Span, &[(Word, Span)])> {
        let (_, span, words) =
            self.directives.iter().find(|(directive, ..)| *directive == wanted)?;
        Some((*span, words))
    }
}

impl Runnable for Program {
    fn notices(&self, options: &RunOptions) -> Vec<Warning> {
        let excluded = |sides: &u32| matches!(self.applies_to(*sides, options), Ok(false));
        let sides: Vec<_> =
            options.sides.clone().filter(excluded).map(|sides| sides.to_string()).collect();
        let warn = |(span, _): (Span, _)| {
            Warning::new(
                WarningKind::Restricted,
                format!("this pattern does not apply to {} sides", sides.join(", ")),
            )
            .at(span)
        };
        let calls = self
            .words
            .iter()
            .filter(|(word, _)| matches!(word, Word::CloseCall { is_timed: false, .. }));
        let no_result = calls.map(|(_, span)| {
            Warning::new(
                WarningKind::CallWithoutResult,
                "this call pushes nothing here, since only the level knows its result",
            )
            .at(*span)
        });
        self.directive(Directive::Restrict)
            .filter(|_| !sides.is_empty())
            .map(warn)
            .into_iter()
            .chain(no_result)
            .collect()
    }

    fn run(&self, options: &RunOptions, streams: Streams) -> Result<Ending, Problem> {
        report::run(self, options, streams.output)
    }

    fn trace(&self, options: &RunOptions, streams: Streams) -> Result<Ending, Problem> {
        report::trace(self, options, streams.output)
    }

    fn check(&self, options: &RunOptions) -> Result<Vec<Warning>, Problem> {
        check::findings(self, options)
    }
}
