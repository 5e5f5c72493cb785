//! The caption of the values view: each mark that the picture uses, and the notes.

use super::Values;
use super::history::Gap;
use super::plates::{Kind, Paint, Plate};
use crate::picture::common::caption::{Caption, Swatch, fit, line_swatch};
use crate::picture::penrose::legend::{badges, unreachable};
use crate::picture::penrose::logic::Analysis;
use crate::picture::penrose::logic::legend::{bridge, label, line, used, way_back};
use crate::picture::penrose::logic::lines::THICK;
use crate::picture::penrose::logic::signs::{Look, NodeSign};
use crate::scene::{Font, Rect, Role};
use crate::source::words::counted;

const MOST_NOTES: usize = 100;

/// The most characters in one footnote, and in the description that a screen reader reads out.
const LONGEST_NOTE: usize = 1000;
const LONGEST_DESCRIPTION: usize = 20_000;

pub fn caption(analysis: &Analysis, values: &Values, crossings: usize) -> Caption {
    let mut caption = Caption {
        legend: vec![marks(analysis, values, crossings), notation(values)],
        spoken: fit(values.script.statements.to_string().trim_end(), LONGEST_DESCRIPTION),
        ..Caption::default()
    };
    let mut left_out = 0;
    for (label, place) in &values.plan.labels {
        let is_noted = place.is_none_or(|place| label.forms[place.form].needs_note);
        let mark = label.mark.as_ref().filter(|_| is_noted && caption.footnotes.len() < MOST_NOTES);
        if let Some(mark) = mark {
            let words = fit(&label.words.replace('\n', ";  "), LONGEST_NOTE);
            caption.footnotes.push((swatch(mark.clone(), label.paint), words));
        } else if is_noted && label.is_needed() {
            left_out += 1;
        }
    }
    if left_out > 0 {
        let labels = counted(left_out, "label");
        caption.notes.push(format!("There is no room for {labels}: see explain --values."));
    }
    caption
}

fn swatch(plate: Plate, paint: Paint) -> Swatch {
    Box::new(move |centre, em| {
        let half = plate.size(em * 0.85) * 0.5;
        plate.draw(Rect { min: centre - half, max: centre + half }, em * 0.85, paint)
    })
}

fn marks(analysis: &Analysis, values: &Values, crossings: usize) -> Vec<(Swatch, String)> {
    let logic = analysis.logic;
    let hue = analysis.hues.first().copied().unwrap_or(Role::Muted);
    let sign = |sign: NodeSign, hue, mark: &'static str| -> Swatch {
        Box::new(move |centre, em| sign.draw(centre, em * 2.4, hue, true, mark))
    };
    let blocks = 0..logic.blocks.len();
    let forks = || blocks.clone().filter(|block| logic.blocks[*block].is_fork());
    let is_test = |block| analysis.is_exit(block, 0) || analysis.is_exit(block, 1);
    let joins = || {
        let others = blocks.clone().filter(|block| logic.loops.headed_by(*block).is_none());
        others.filter_map(|block| analysis.meeting(block))
    };
    let is_marked = |glyph| analysis.marks.contains_key(&glyph);
    let has_forks = forks().next().is_some();
    let number = swatch(Plate::new(Kind::Statement, "1", Vec::new()), Paint { hue, ran: true });
    let mut entries = used([
        (!values.script.sentences.is_empty(), number, "statement, numbered in reading order"),
        (true, sign(NodeSign::Dot, Role::Muted, ""), "glyph"),
        (forks().any(is_test), sign(NodeSign::LoopTest, hue, "n"), "test n, which can end a loop"),
        (forks().any(|block| !is_test(block)), sign(NodeSign::Branch, hue, "n"), "test n of an if"),
        (joins().any(is_marked), sign(NodeSign::Rejoin, hue, "n"), "its arms meet"),
        (joins().any(|glyph| !is_marked(glyph)), sign(NodeSign::Join, Role::Muted, ""), "join"),
        (has_forks, label("yes", Look::Yes, 3.4), "test holds"),
        (has_forks, label("no", Look::No, 3.4), "test fails"),
        (has_forks && analysis.tally.is_some(), label("2×", Look::Remark, 4.4), "times taken"),
        (logic.loops.len() > 0, sign(NodeSign::Head, hue, "A"), "head of loop A"),
        (logic.loops.len() > 0, way_back(hue), "way back to it"),
        (crossings > 0, bridge(), "crossing, not a join"),
        (
            blocks.clone().any(|block| !analysis.ran(block) && logic.blocks[block].has_work()),
            line_swatch(line(THICK, Role::Muted, false)),
            "never ran",
        ),
        (analysis.duties.contains(&None), unreachable(), "unreachable"),
    ]);
    entries.extend(badges(analysis.stage));
    entries
}

fn notation(values: &Values) -> Vec<(Swatch, String)> {
    let text = |text: &'static str| -> Swatch {
        Box::new(move |centre, em| vec![Font::bold(em * 0.92, Role::Ink).centred_on(text, centre)])
    };
    let has = |gap| values.histories.iter().any(|history| history.gaps.contains(&gap));
    let tests = || values.script.tests.values().map(|test| &values.script.sentences[*test].text);
    let plates = || values.plan.labels.iter().map(|(label, _)| &label.forms[0].plate);
    let shows =
        |part: &str| plates().flat_map(|plate| &plate.lines).any(|line| line.contains(part));
    let compares = |text: &str| text.contains(['<', '>', '=']);
    let joins_tests = |sign| {
        tests()
            .filter_map(|text| text.split_once(sign))
            .any(|(a, b)| compares(a) && b.split(')').next().is_some_and(compares))
    };
    used([
        (has(Gap::None), text("x:"), "x on each arrival at the loop's head"),
        (has(Gap::Skip), text("…"), "on to the last arrival"),
        (joins_tests(") * ("), text("*"), "between tests: and"),
        (joins_tests(") + ("), text("+"), "between tests: or"),
        (shows("␣"), text("␣"), "a space"),
        (shows("put("), text("put"), "(a, i, x): a copy of a with x at i"),
    ])
}
