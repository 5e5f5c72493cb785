//! A program's text, with the count, the loop and the highlight of each line.

use std::collections::BTreeMap;

use super::Reading;
use crate::lang::penrose::logic::{BlockId, Duty, LoopId, Loops, explain};
use crate::picture::View;
use crate::picture::common::listing::{Listing, Row};
use crate::picture::penrose::Stage;
use crate::source::Problem;

/// Flow's own text, or else the program explained.
pub fn listing(stage: &Stage) -> Result<Listing, Problem> {
    let reading = &Reading::of(stage);
    match stage.program.dead_flow {
        Some(_) => Ok(of_flow(reading)),
        None => explained(reading),
    }
}

impl Reading<'_> {
    fn count(&self, block: BlockId) -> Option<u64> {
        self.tally
            .as_ref()
            .filter(|_| self.stage.clock.timeline.is_none())
            .map(|tally| tally.blocks[block])
    }

    /// The path view has no hues for loops, so neither has its listing.
    fn mark(&self, row: &mut Row, block: Option<BlockId>, opens: Option<LoopId>) {
        if self.stage.request.options.view == View::Logic {
            row.hue = block
                .and_then(|block| self.logic.loops.around(block))
                .map(|id| self.hues[id])
                .or(row.hue);
            row.letters.extend(opens.map(|id| (Loops::letter(id), self.hues[id])));
        }
    }
}

fn explained(reading: &Reading) -> Result<Listing, Problem> {
    let (page, focus) = (explain(reading.stage.program, &reading.logic)?, &reading.stage.focus);
    let rows = page.lines.iter().map(|line| {
        let visits = line.block.iter().flat_map(|block| &reading.logic.blocks[*block].visits);
        let highlight = visits
            .filter(|visit| visit.duty != Duty::Plumbing)
            .find_map(|visit| focus.hue(visit.glyph));
        let mut row = Row {
            text: line.to_string(),
            count: line.block.and_then(|block| reading.count(block)),
            highlight,
            ..Row::default()
        };
        reading.mark(&mut row, line.block, line.opens);
        row
    });
    Ok(Listing { rows: rows.collect(), is_tight: false })
}

/// A line counts as often as its busiest glyph, where the use of a macro counts as one glyph. A
/// line in a macro adds up its uses.
fn of_flow(reading: &Reading) -> Listing {
    let (program, logic) = (reading.stage.program, &reading.logic);
    // By line and use of a macro: the block that stands for it.
    let (mut busiest, mut is_entered) = (BTreeMap::new(), vec![false; program.macro_uses.len()]);
    for (id, block) in logic.blocks.iter().enumerate() {
        for glyph in block
            .visits
            .iter()
            .filter(|visit| visit.duty != Duty::Plumbing)
            .map(|visit| &program.glyphs[visit.glyph])
        {
            let (mut span, mut used_in) = (glyph.span, glyph.used_in);
            let mut block = id;
            loop {
                let rank = |block: &BlockId| {
                    (reading.count(*block), reading.depth(logic.loops.around(*block)))
                };
                let best =
                    busiest.entry((program.source.line_number(span), used_in)).or_insert(block);
                *best = std::cmp::max_by_key(block, *best, rank);
                let Some(inner) = used_in
                    .filter(|inner| !std::mem::replace(&mut is_entered[*inner as usize], true))
                else {
                    break;
                };
                (span, used_in) = (
                    program.macro_uses[inner as usize].span,
                    program.macro_uses[inner as usize].used_in,
                );
                // A macro that starts with a loop is entered only as often as what leads to that.
                let entry = logic.loops.headed_by(block).and(logic.blocks[block].sources.first());
                block = entry.map_or(block, |(from, _)| *from);
            }
        }
    }
    let mut counts = BTreeMap::new();
    for ((line, _), block) in &busiest {
        reading
            .count(*block)
            .into_iter()
            .for_each(|count| *counts.entry(*line).or_default() += count);
    }
    let mut listing = Listing::of(
        &program.source,
        &counts,
        &reading.stage.focus.hues_of_lines(&reading.stage.pieces()),
    );
    for ((line, _), block) in busiest.into_iter().filter(|((_, used_in), _)| used_in.is_none()) {
        listing
            .rows
            .get_mut(line - 1)
            .into_iter()
            .for_each(|row| reading.mark(row, Some(block), None));
    }
    for id in 0..logic.loops.len() {
        let Some(glyph) = reading.meeting(logic.loops[id].head) else { continue };
        let span = program.uses_behind(glyph).last().unwrap_or(program.glyphs[glyph].span);
        listing
            .rows
            .get_mut(program.source.line_number(span) - 1)
            .into_iter()
            .for_each(|row| reading.mark(row, None, Some(id)));
    }
    listing
}
