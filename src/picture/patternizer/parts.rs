//! What can be highlighted: the walls.

use std::collections::BTreeMap;

use crate::lang::patternizer::{Program, Timeline};
use crate::picture::Request;
use crate::picture::common::focus::{Focus, Highlightable};
use crate::picture::common::listing::Listing;
use crate::source::{Problem, Span};

pub struct PatternParts<'a> {
    pub program: &'a Program,
    pub request: &'a Request<'a>,
    pub timeline: &'a Timeline,
    pub steps: u64,
}

impl PatternParts<'_> {
    /// A line counts as often as its busiest word.
    pub fn listing(&self, focus: &Focus) -> Result<Listing, Problem> {
        let mut by_word = BTreeMap::<Span, u64>::new();
        let mut by_line = BTreeMap::new();
        let mut count = |_, span, _: &Timeline| {
            *by_word.entry(span).or_default() += 1;
            Ok(())
        };
        self.program.perform(self.request.run, Some(self.steps), Some(&mut count))?;
        for (span, count) in by_word {
            let most: &mut u64 = by_line.entry(self.request.source.line_number(span)).or_default();
            *most = count.max(*most);
        }
        Ok(Listing::of(self.request.source, &by_line, &focus.hues_of_lines(self)))
    }
}

impl Highlightable for PatternParts<'_> {
    fn count(&self) -> usize {
        self.timeline.walls.len()
    }

    fn lines(&self, part: usize) -> Vec<usize> {
        vec![self.request.source.line_number(self.timeline.walls[part].span)]
    }

    fn steps(&self) -> u64 {
        self.steps
    }

    fn between(&self, before: u64, last: u64) -> Result<Vec<usize>, Problem> {
        let made_by = |step| {
            self.program
                .perform(self.request.run, Some(step), None)
                .map(|(timeline, _)| timeline.walls.len())
        };
        Ok((made_by(before)?..made_by(last)?.min(self.count())).collect())
    }
}
