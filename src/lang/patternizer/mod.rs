//! Patternizer: a stack language that puts walls on a timeline, for the game Open Hexagon.

mod check;
mod machine;
mod parse;
mod pattern;
mod report;
#[cfg(test)]
mod tests;
mod timeline;
mod way;
mod word;

use super::{Ending, RunOptions, Runnable, Streams};
use crate::source::{Problem, Source, Span};
pub(crate) use check::dead_end;
pub(crate) use parse::parse;
use pattern::Pattern;
pub(crate) use timeline::{Timeline, Wall};
pub(crate) use way::{Leg, Way};
use word::Word;

/// Seconds that the player takes to go round once.
const SECONDS_PER_TURN: f64 = 800.0 / 21.0 / 60.0;

#[derive(Debug)]
pub(crate) struct Program {
    source: Source,
    words: Vec<(Word, Span)>,
    /// `#restrict`, and the condition after it.
    restriction: Option<(Span, Vec<(Word, Span)>)>,
    patterns: Vec<Pattern>,
}

impl Runnable for Program {
    fn notices(&self, options: &RunOptions) -> Vec<Problem> {
        let excluded = |sides: &u32| matches!(self.applies_to(*sides, options), Ok(false));
        let sides: Vec<_> =
            options.sides.clone().filter(excluded).map(|sides| sides.to_string()).collect();
        let warn = |(span, _): &(Span, _)| {
            Problem::warning(format!("this pattern does not apply to {} sides", sides.join(", ")))
                .at(*span)
        };
        self.restriction.iter().filter(|_| !sides.is_empty()).map(warn).collect()
    }

    fn run(&self, options: &RunOptions, streams: Streams) -> Result<Ending, Problem> {
        report::run(self, options, streams.output)
    }

    fn trace(&self, options: &RunOptions, streams: Streams) -> Result<Ending, Problem> {
        report::trace(self, options, streams.output)
    }

    fn check(&self, options: &RunOptions) -> Result<Vec<Problem>, Problem> {
        check::findings(self, options)
    }
}
