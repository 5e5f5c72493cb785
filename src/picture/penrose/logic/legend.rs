//! The caption of the logic view, which explains each mark that the picture uses.

use super::Analysis;
use super::lines::{THICK, THIN};
use super::signs::{Label, Look, NodeSign, bridge_rails, literal_band, strong, tint};
use crate::lang::penrose::logic::{Duty, LoopId, Loops};
use crate::picture::common::caption::{Caption, Swatch, line_swatch};
use crate::picture::penrose::legend::{badges, unreachable};
use crate::scene::{Font, Path, Point, Rect, Role, Stroke};
use crate::source::words::counted;

const MOST_LOOPS: usize = 12;

/// The length of a tile's edge in a swatch, in ems.
const EDGE: f64 = 2.4;

pub fn caption(analysis: &Analysis, crossings: usize, unplaced: usize) -> Caption {
    let loops = analysis.logic.loops.len();
    let mut caption = Caption {
        legend: vec![
            (0..loops.min(MOST_LOOPS)).map(|id| of_loop(analysis, id)).collect(),
            structure(analysis, crossings),
            contents(analysis),
        ],
        ..Caption::default()
    };
    if loops > MOST_LOOPS {
        caption.notes.push(format!("And {}.", counted((loops - MOST_LOOPS) as u64, "more loop")));
    }
    if unplaced > 0 {
        caption.notes.push(format!("There is no room for {}.", counted(unplaced as u64, "label")));
    }
    caption
}

fn of_loop(analysis: &Analysis, id: LoopId) -> (Swatch, String) {
    let loops = &analysis.logic.loops;
    let hue = analysis.hues[id];
    let fill = tint(hue, loops[id].depth);
    let swatch: Swatch = Box::new(move |centre, em| {
        let plate = Path::rounded_rectangle(Rect::around([centre]).grown(em * 0.72), em * 0.15);
        let mut items = vec![plate.filled(fill)];
        items.extend(NodeSign::Head.draw(centre, em * EDGE, hue, true, &Loops::letter(id)));
        items
    });
    let tally = analysis.tally.as_ref().filter(|_| {
        analysis.stage.clock.timeline.is_none() && analysis.stage.request.options.steps.is_empty()
    });
    let rounds =
        tally.map(|tally| format!(", {}", counted(tally.rounds(analysis.logic, id), "round")));
    (swatch, format!("loop {}{}", loops.name(id), rounds.unwrap_or_default()))
}

fn sign(sign: NodeSign, hue: Role) -> Swatch {
    Box::new(move |centre, em| sign.draw(centre, em * EDGE, hue, true, ""))
}

pub fn label(text: &str, look: Look, edge: f64) -> Swatch {
    let label = Label { lines: vec![text.to_owned()], look, hue: Role::Muted, ran: true };
    Box::new(move |centre, em| label.draw(centre, em * edge))
}

pub fn line(width: f64, hue: Role, ran: bool) -> Stroke {
    Stroke::round(strong(hue, ran), width * EDGE * 1.2)
}

pub fn used(
    entries: impl IntoIterator<Item = (bool, Swatch, &'static str)>,
) -> Vec<(Swatch, String)> {
    let used = entries.into_iter().filter(|(is_used, ..)| *is_used);
    used.map(|(_, swatch, name)| (swatch, name.to_owned())).collect()
}

pub fn way_back(hue: Role) -> Swatch {
    line_swatch(Stroke { round: false, ..line(THICK, hue, true) }.dashed(0.28))
}

pub fn bridge() -> Swatch {
    Box::new(|centre, em| {
        let mut path = Path::default();
        for [from, to] in
            [[(-0.75, 0.0), (0.75, 0.0)], [(0.0, -0.7), (0.0, -0.42)], [(0.0, 0.42), (0.0, 0.7)]]
        {
            path.add_line([from, to].map(|(x, y)| centre + Point::new(x, y) * em));
        }
        vec![
            path.stroked(Stroke::round(Role::Muted, em * 0.11)),
            bridge_rails(centre, Point::new(1.0, 0.0), em * 2.8),
        ]
    })
}

fn structure(analysis: &Analysis, crossings: usize) -> Vec<(Swatch, String)> {
    let logic = analysis.logic;
    let hue = analysis.hues.first().copied().unwrap_or(Role::Muted);
    let blocks = 0..logic.blocks.len();
    let has_loops = logic.loops.len() > 0;
    let forks = || blocks.clone().filter(|block| logic.blocks[*block].ways.len() == 2);
    let is_test = |block| analysis.is_exit(block, 0) || analysis.is_exit(block, 1);
    let is_join =
        |block| logic.loops.headed_by(block).is_none() && analysis.meeting(block).is_some();
    let rounds: Swatch =
        Box::new(|centre, em| vec![Font::bold(em * 1.2, Role::Ink).centred_on("↻", centre)]);
    let has_run = analysis.tally.is_some();
    used([
        (has_loops && has_run, rounds, "rounds, in all"),
        (has_loops, way_back(hue), "way back to a loop's head"),
        (forks().any(is_test), sign(NodeSign::LoopTest, hue), "a loop's test, with its exit"),
        (forks().any(|block| !is_test(block)), sign(NodeSign::Branch, hue), "if"),
        (forks().next().is_some(), label("yes", Look::Yes, 3.4), "arm if true"),
        (forks().next().is_some(), label("no", Look::No, 3.4), "arm if false"),
        (forks().next().is_some() && has_run, label("2×", Look::Remark, 4.4), "times taken"),
        (blocks.clone().any(is_join), sign(NodeSign::Join, Role::Muted), "join"),
        (crossings > 0, bridge(), "crossing, not a join"),
    ])
}

fn contents(analysis: &Analysis) -> Vec<(Swatch, String)> {
    let has = |duty| analysis.duties.contains(&duty);
    let mut entries = used([
        (has(Some(Duty::Work)), sign(NodeSign::Work('+'), Role::Muted), "instruction"),
        (!analysis.literals.is_empty(), label("12", Look::Literal, 2.8), "number or text"),
        (
            !analysis.literals.is_empty(),
            line_swatch(literal_band(Role::Muted, 0, true, EDGE)),
            "the tiles that spell it",
        ),
        (
            has(Some(Duty::Plumbing)),
            line_swatch(line(THIN, Role::Muted, true)),
            "no work, only the way",
        ),
        (
            (0..analysis.logic.blocks.len()).any(|block| !analysis.ran(block)),
            line_swatch(line(THICK, Role::Muted, false)),
            "never ran",
        ),
        (has(None), unreachable(), "unreachable"),
    ]);
    entries.extend(badges(analysis.stage));
    entries
}
