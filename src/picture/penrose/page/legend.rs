//! The caption of the page view: one line of legend, and the statements that were too long for their rows.

use super::sheet::Sheet;
use super::wires;
use crate::picture::common::caption::{Caption, Swatch, fit, line_swatch};
use crate::picture::penrose::Stage;
use crate::picture::penrose::logic::used;
use crate::scene::{Font, Role};
use crate::source::words::counted;

const MOST_FOOTNOTES: usize = 100;

/// In characters: of one footnote, and of the statements that are read out.
const LONGEST_FOOTNOTE: usize = 1000;
const LONGEST_DESCRIPTION: usize = 20_000;

fn words(text: String, bold: bool, color: Role) -> Swatch {
    let font = if bold { Font::bold } else { Font::regular };
    Box::new(move |centre, em| vec![font(em * 0.92, color).centred_on(&text, centre)])
}

pub fn caption(stage: &Stage, sheet: &Sheet, has_idle_rows: bool) -> Caption {
    let has_tests = sheet.page.rows.iter().any(|row| row.exits[1].is_some());
    let has_loops = sheet.page.wires.iter().any(|wire| wire.back_to.is_some() && !wire.is_on_ring);
    let has_calls = sheet.page.wires.iter().any(|wire| wire.is_on_ring);
    let has_gaps =
        sheet.labels.iter().flat_map(|label| &label.notes).any(|note| note.contains('…'));
    let pale: Swatch = Box::new(|centre, em| {
        vec![Font::bold(em * 0.92, Role::Ink.mixed(Role::Paper, 0.45)).centred_on("abc", centre)]
    });
    let idle = match &stage.run {
        Some(run) if run.ending.out_of_steps => "not run yet",
        Some(_) => "never ran",
        None => "unreachable",
    };
    let legend = used([
        (has_tests, words("↓".into(), true, Role::Muted), "true"),
        (has_tests, words("→".into(), true, Role::Muted), "false"),
        (has_loops, line_swatch(wires::stroke(Role::Muted.into(), 1.1, true)), "next round"),
        (has_calls, line_swatch(wires::ring_stroke(1.6)), "calls and returns"),
        (has_gaps, words("…".into(), false, Role::Muted), "values afterwards, first to last"),
        (has_idle_rows, pale, idle),
    ]);
    let mut caption = Caption {
        legend: vec![legend],
        spoken: spoken(sheet),
        keeps_lines: true,
        ..Caption::default()
    };
    let footnotes = &sheet.setting.footnotes;
    for (number, label) in (1..).zip(footnotes).take(MOST_FOOTNOTES) {
        let mark = words(format!("†{number}"), true, Role::Ink);
        caption.footnotes.push((mark, fit(&sheet.labels[*label].words(), LONGEST_FOOTNOTE)));
    }
    if footnotes.len() > MOST_FOOTNOTES {
        let statements = counted((footnotes.len() - MOST_FOOTNOTES) as u64, "more statement");
        caption.notes.push(format!("There is no room for {statements}: see explain --values."));
    }
    caption
}

/// The page as indented text.
fn spoken(sheet: &Sheet) -> String {
    let mut lines = Vec::new();
    let mut length = 0;
    let mut previous = None;
    for label in sheet.labels.iter() {
        let index = sheet.phrases.rows(label.phrase).start;
        let row = &sheet.page.rows[index];
        if previous.replace(index) != Some(index) && row.starts_else {
            lines.push(format!("{}else:", "    ".repeat(row.depth.saturating_sub(1))));
        }
        let note = label.notes.first().map_or(String::new(), |note| format!("  # {note}"));
        lines.push(format!("{}{}{note}", "    ".repeat(row.depth), label.words()));
        length += lines[lines.len() - 1].len();
        if length > LONGEST_DESCRIPTION {
            break;
        }
    }
    fit(&lines.join("\n"), LONGEST_DESCRIPTION)
}
