//! The statements beside the picture, with the numbers that their labels have.

use super::script::{Place, Script};
use crate::lang::penrose::logic::Loops;
use crate::picture::common::caption::wrap_text;
use crate::picture::common::listing::{Listing, ListingRow};
use crate::picture::penrose::logic::Analysis;

const COLUMNS: usize = 72;
const MOST_ROWS_OF_A_STATEMENT: usize = 6;

pub fn of(analysis: &Analysis, script: &Script) -> Listing {
    let lines = &script.statements.lines;
    let mut rows = Vec::new();
    // The loops whose bodies are still open, each with the depth of its `while`.
    let mut open = Vec::new();
    for line in lines {
        while open.pop_if(|(_, depth)| *depth >= line.depth).is_some() {}
        open.extend(line.opens.map(|id| (id, line.depth)));
        rows.push(ListingRow {
            text: format!("{}{}", "  ".repeat(line.depth), line.text),
            hue: open.last().map(|(id, _)| analysis.hues[*id]),
            letters: Vec::from_iter(line.opens.map(|id| (Loops::letter(id), analysis.hues[id]))),
            ..ListingRow::default()
        });
        if let Some((row, remark)) = rows.last_mut().zip(line.remark.as_ref()) {
            row.text.extend(line.opens.is_none().then(|| format!("  # {remark}")));
        }
    }
    let tally = analysis.tally.as_ref().filter(|_| analysis.stage.clock.timeline.is_none());
    for (sentence, number) in script.sentences.iter().zip(1..) {
        let row = &mut rows[sentence.line];
        row.number.get_or_insert(number);
        let block = lines[sentence.line].at.map_or(sentence.block, |at| at.block);
        row.count = tally.map(|tally| match sentence.place {
            Place::Arm(way) if sentence.block == block => tally.ways[block][way],
            _ => tally.blocks[block],
        });
        let mut glyphs = script.glyphs_of(sentence).into_iter();
        row.highlight = row.highlight.or(glyphs.find_map(|glyph| analysis.stage.focus.hue(glyph)));
    }
    Listing { rows: rows.into_iter().flat_map(wrapped).collect(), is_tight: false }
}

fn wrapped(row: ListingRow) -> Vec<ListingRow> {
    let text = row.text.trim_start();
    let indent = &row.text[..row.text.len() - text.len()];
    let columns = COLUMNS.saturating_sub(indent.len()).max(COLUMNS / 2);
    let mut lines = wrap_text(text, columns, MOST_ROWS_OF_A_STATEMENT).into_iter();
    let first = format!("{indent}{}", lines.next().unwrap_or_default());
    let later = lines.map(|line| ListingRow {
        text: format!("{indent}    {line}"),
        hue: row.hue,
        highlight: row.highlight,
        ..ListingRow::default()
    });
    [ListingRow { text: first, ..row.clone() }].into_iter().chain(later).collect()
}
