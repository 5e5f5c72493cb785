//! Stroking the line, with its arrowheads and bridges. Lengths are in edges.

use super::Analysis;
use super::flowline::{FlowLeg, Flowline, LegEnd, LegStyle};
use super::signs::{NodeSign, bridge_rails, literal_band, strong};
use crate::picture::penrose::trail::arrowhead;
use crate::scene::{Item, Path, Point, Segment, Stroke};

pub const THICK: f64 = 0.062;
pub const THIN: f64 = 0.036;
pub const DASH: f64 = 0.11;

const ARROWHEAD: f64 = 0.17;
const UNDERPASS: f64 = 0.2;

/// How many tiles in a row without work make a stretch empty, so that it is drawn thin, and the least number
/// of tiles between two arrowheads.
const EMPTY_STRETCH: usize = 2;
const ARROW_SPACING: usize = 2;

#[derive(Default)]
pub struct Lines {
    pub items: Vec<Item>,
    pub arrowheads: Vec<Point>,
}

/// Draws the line. An arrowhead is left out if `is_covered` holds for its position.
pub fn draw(analysis: &Analysis, flowline: &Flowline, is_covered: impl Fn(Point) -> bool) -> Lines {
    let mut lines = Lines::default();
    let mut arrows = Vec::new();
    for run in &flowline.runs {
        let legs = &flowline.legs[run.clone()];
        for literal in legs.split(|leg| !leg.is_in_literal).filter(|legs| !legs.is_empty()) {
            let FlowLeg { curve, style, .. } = literal[0];
            let curves = literal.iter().map(|leg| Segment::Quadratic(leg.curve[1], leg.curve[2]));
            let path: Path = [Segment::Move(curve[0])].into_iter().chain(curves).collect();
            lines.items.push(style.faded_if_due(path.stroked(literal_band(
                analysis.hue(style.within),
                analysis.depth(style.within),
                style.ran,
                analysis.edge(),
            ))));
        }
        stroke(analysis, legs, &mut lines.items);
        for (leg, tip, direction) in arrowheads(legs, analysis.edge()) {
            let middle = tip - direction * (ARROWHEAD * analysis.edge() / 2.0);
            if is_covered(middle) {
                continue;
            }
            // When glyphs are only dots, nothing else shows the direction, so the arrowheads are larger.
            let length = ARROWHEAD * analysis.edge() * if analysis.has_dots { 1.3 } else { 1.0 };
            let color = strong(analysis.hue(leg.style.within), leg.style.ran);
            arrows.push(leg.style.faded_if_due(arrowhead(tip, direction, length, color)));
            lines.arrowheads.push(middle);
        }
    }
    lines.items.append(&mut arrows);
    lines.items.extend(flowline.crossings.iter().map(|(centre, along)| {
        LegStyle { is_faded: !analysis.stage.focus.is_empty(), ..flowline.legs[0].style }
            .faded_if_due(bridge_rails(*centre, *along, analysis.edge()))
    }));
    lines
}

fn pens(analysis: &Analysis, legs: &[FlowLeg]) -> Vec<Stroke> {
    let is_work = |leg: &FlowLeg| matches!(leg.stop, LegEnd::Work | LegEnd::Fork);
    let stretches = legs.split_inclusive(is_work);
    let edge = analysis.edge();
    let pen = |leg: &FlowLeg, is_empty: bool| {
        let color = strong(analysis.hue(leg.style.within), leg.style.ran);
        match leg.style.is_way_back {
            true => Stroke::sharp(color, THICK * 0.85 * edge).dashed(DASH * edge),
            false => Stroke::round(color, if is_empty { THIN } else { THICK } * edge),
        }
    };
    stretches
        .flat_map(|stretch| stretch.iter().map(move |leg| pen(leg, stretch.len() > EMPTY_STRETCH)))
        .collect()
}

fn stroke(analysis: &Analysis, legs: &[FlowLeg], items: &mut Vec<Item>) {
    let pens = pens(analysis, legs);
    let gap = UNDERPASS * analysis.edge();
    let mut path = Path::default();
    let mut comes_from_under = false;
    for (index, leg) in legs.iter().enumerate() {
        let goes_under = leg.stop == LegEnd::Crossing { is_under: true };
        let from = if comes_from_under { leg.share_at(gap, false) } else { 0.0 };
        let [start, control, end] =
            leg.part(from, if goes_under { leg.share_at(gap, true) } else { 1.0 });
        if path.is_empty() || comes_from_under {
            path.push(Segment::Move(start));
        }
        path.push(Segment::Quadratic(control, end));
        comes_from_under = goes_under;
        if pens.get(index + 1) != Some(&pens[index]) || legs[index + 1].style != leg.style {
            items.push(leg.style.faded_if_due(std::mem::take(&mut path).stroked(pens[index])));
        }
    }
}

/// The leg, the tip and the direction of each arrowhead. Arrowheads go where the line is straight, which is
/// in the middle of a bare tile or just before a sign.
fn arrowheads(legs: &[FlowLeg], edge: f64) -> impl Iterator<Item = (&FlowLeg, Point, Point)> {
    let mut since = ARROW_SPACING - 1;
    legs.iter().enumerate().filter_map(move |(index, leg)| {
        since += 1;
        let starts_literal = legs.get(index + 1).is_some_and(|next| next.is_in_literal);
        let (clearance, is_due) = match leg.stop {
            LegEnd::Work if leg.is_in_literal && starts_literal => {
                (None, since > 2 * ARROW_SPACING)
            }
            _ if leg.is_in_literal => return None,
            LegEnd::Turn | LegEnd::Crossing { .. } => return None,
            LegEnd::Nothing => (None, true),
            LegEnd::Bare => (None, since >= ARROW_SPACING && index + 2 < legs.len()),
            LegEnd::Work if starts_literal => (Some(0.1), since >= ARROW_SPACING),
            LegEnd::Work => (Some(NodeSign::Work(' ').radius()), since >= ARROW_SPACING),
            LegEnd::Fork => (Some(NodeSign::LoopTest.radius() * 0.9), true),
            LegEnd::Meeting { is_head: true } => (Some(NodeSign::Head.radius()), true),
            LegEnd::Meeting { is_head: false } => (Some(NodeSign::Join.radius()), true),
        };
        if !is_due {
            return None;
        }
        since = 0;
        let Some(clearance) = clearance else {
            let direction = (leg.curve[2] - leg.curve[1]).unit();
            return Some((leg, leg.curve[2] + direction * (ARROWHEAD * edge / 2.0), direction));
        };
        let [tip, base] =
            [clearance, clearance + ARROWHEAD].map(|back| leg.at(leg.share_at(back * edge, true)));
        Some((leg, tip, (tip - base).unit()))
    })
}
