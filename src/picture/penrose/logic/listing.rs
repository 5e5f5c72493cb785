//! A program's text, with the count, the loop and the highlight of each line.

use std::collections::{BTreeMap, BTreeSet};

use super::{Analysis, values};
use crate::lang::penrose::logic::{BlockId, Duty, LoopId, Loops, explain};
use crate::lang::penrose::{Glyph, NodeId};
use crate::picture::View;
use crate::picture::common::listing::{Listing, ListingRow};
use crate::picture::penrose::Stage;
use crate::source::Problem;

/// The listing shows the source of a flow program, and the explanation of any other program.
pub fn listing(stage: &Stage) -> Result<Listing, Problem> {
    let analysis = &match stage.script().map(|script| script.logic()) {
        // A page gives the loop of `@len` no letter, so its listing has to use the same loops.
        Some(logic) => Analysis::bare(stage, logic, values::hues(&logic.loops)),
        None => Analysis::of(stage),
    };
    match stage.program.dead_flow {
        Some(_) => Ok(of_flow(analysis)),
        None => explained(analysis),
    }
}

impl Analysis<'_> {
    fn count(&self, block: BlockId) -> Option<u64> {
        self.tally
            .as_ref()
            .filter(|_| self.stage.clock.timeline.is_none())
            .map(|tally| tally.blocks[block])
    }

    /// Gives a row the hue and the letter of its loop. The path view does not colour loops, so it gets neither.
    fn mark(&self, row: &mut ListingRow, block: Option<BlockId>, opens: Option<LoopId>) {
        if self.stage.request.options.view != View::Path {
            row.hue = block
                .and_then(|block| self.logic.loops.around(block))
                .map(|id| self.hues[id])
                .or(row.hue);
            row.letters.extend(opens.map(|id| (Loops::letter(id), self.hues[id])));
        }
    }
}

fn explained(analysis: &Analysis) -> Result<Listing, Problem> {
    let page = explain(analysis.stage.program, analysis.logic)?;
    let focus = &analysis.stage.focus;
    let rows = page.lines.iter().map(|line| {
        let visits = line.block.iter().flat_map(|block| &analysis.logic.blocks[*block].visits);
        let highlight = visits
            .filter(|visit| visit.duty != Duty::Plumbing)
            .find_map(|visit| focus.hue(visit.glyph));
        let mut row = ListingRow {
            text: line.to_string(),
            count: line.block.and_then(|block| analysis.count(block)),
            highlight,
            ..ListingRow::default()
        };
        analysis.mark(&mut row, line.block, line.opens);
        row
    });
    Ok(Listing { rows: rows.collect(), is_tight: false })
}

/// For each line and each use of the macro that the line is in, the block of the line's most often run glyph.
/// On the line where a macro is used, the whole use counts as one glyph.
fn busiest_blocks(analysis: &Analysis) -> BTreeMap<(usize, Option<NodeId>), BlockId> {
    let program = analysis.stage.program;
    let logic = analysis.logic;
    let rank =
        |block: &BlockId| (analysis.count(*block), analysis.depth(logic.loops.around(*block)));
    let mut busiest = BTreeMap::new();
    let mut is_entered = BTreeSet::new();
    for (id, block) in logic.blocks.iter().enumerate() {
        for visit in block.visits.iter().filter(|visit| visit.duty != Duty::Plumbing) {
            let Glyph { mut span, node, .. } = program.glyphs[visit.glyph];
            let mut used_in = program.origins.uses_behind(node).next();
            let mut block = id;
            loop {
                let outer = used_in.map(|id| (id, program.origins[id]));
                // A built-in macro has no lines of its own, and its glyphs have the span of its use.
                if outer.is_none_or(|(_, used)| used.span != span) {
                    let line = program.source.line_number(span);
                    let best = busiest.entry((line, used_in)).or_insert(block);
                    *best = std::cmp::max_by_key(block, *best, rank);
                }
                let Some((_, used)) = outer.filter(|(id, _)| is_entered.insert(*id)) else {
                    break;
                };
                span = used.span;
                used_in = used.used_in;
                // If a macro starts with a loop, count the block before the loop, since the loop's head runs
                // more often than the macro is entered.
                let entry = logic.loops.headed_by(block).and(logic.blocks[block].sources.first());
                block = entry.map_or(block, |(from, _)| *from);
            }
        }
    }
    busiest
}

fn of_flow(analysis: &Analysis) -> Listing {
    let program = analysis.stage.program;
    let logic = analysis.logic;
    let stage = analysis.stage;
    let (outside, in_macros): (Vec<_>, Vec<_>) =
        busiest_blocks(analysis).into_iter().partition(|((_, used_in), _)| used_in.is_none());
    let count_of =
        |((line, _), block): &((usize, _), BlockId)| Some((*line, analysis.count(*block)?));
    // The count of a line inside a macro is the sum over all uses of the macro.
    let mut counts = BTreeMap::new();
    for (line, count) in in_macros.iter().filter_map(count_of) {
        *counts.entry(line).or_default() += count;
    }
    for (line, count) in outside.iter().filter_map(count_of) {
        let most = counts.entry(line).or_default();
        *most = count.max(*most);
    }

    let mut listing =
        Listing::of(&program.source, &counts, &stage.focus.hues_of_lines(&stage.parts()));
    for ((line, _), block) in outside {
        if let Some(row) = listing.rows.get_mut(line - 1) {
            analysis.mark(row, Some(block), None);
        }
    }
    for id in 0..logic.loops.len() {
        let Some(glyph) = analysis.meeting(logic.loops[id].head) else { continue };
        let span = program.uses_behind(glyph).last().unwrap_or(program.glyphs[glyph].span);
        if let Some(row) = listing.rows.get_mut(program.source.line_number(span) - 1) {
            analysis.mark(row, None, Some(id));
        }
    }
    listing
}
