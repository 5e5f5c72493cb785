//! What can be highlighted: the glyphs.

use std::collections::BTreeMap;

use crate::lang::rivulet::{Machine, Program};
use crate::picture::Request;
use crate::picture::common::focus::{Focus, Highlightable};
use crate::picture::common::listing::Listing;
use crate::source::Problem;

pub struct RivuletParts<'a> {
    pub program: &'a Program,
    pub request: &'a Request<'a>,
    pub machine: &'a Machine<'a>,
}

impl RivuletParts<'_> {
    pub fn listing(&self, focus: &Focus) -> Listing {
        let mut counts = BTreeMap::new();
        for (glyph, tally) in
            self.machine.tallies.iter().enumerate().filter(|_| self.request.options.run)
        {
            counts.extend(self.lines(glyph).first().map(|line| (*line, tally.runs)));
        }
        Listing {
            is_tight: !self.program.is_laid_out,
            ..Listing::of(self.request.source, &counts, &focus.hues_of_lines(self))
        }
    }
}

impl Highlightable for RivuletParts<'_> {
    fn count(&self) -> usize {
        self.program.glyphs.len()
    }

    fn lines(&self, part: usize) -> Vec<usize> {
        let glyph = &self.program.glyphs[part];
        let first = self.request.source.line_number(glyph.span);
        let more = match self.program.is_laid_out {
            true => self.request.source.slice(glyph.span).matches('\n').count(),
            false => (glyph.corners[1].y - glyph.corners[0].y) as usize,
        };
        (first..=first + more).collect()
    }

    fn steps(&self) -> u64 {
        self.machine.steps
    }

    fn between(&self, before: u64, last: u64) -> Result<Vec<usize>, Problem> {
        let mut machine = Machine::new(self.program, self.request.run);
        let [earlier, later] = [before, last].map(|step| {
            machine.run_until(step);
            machine.tallies.clone()
        });
        Ok((0..self.count()).filter(|glyph| later[*glyph].runs > earlier[*glyph].runs).collect())
    }
}
