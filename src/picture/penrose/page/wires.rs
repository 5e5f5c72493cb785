//! A wire as a thin line with round corners, and arrowheads that show its direction.

use crate::scene::{Color, Item, Path, Point, Role, Segment, Stroke};

/// In edges.
const RADIUS: f64 = 0.55;
const WIDTH: f64 = 0.085;
const DASH: f64 = 0.3;
const ARROW: f64 = 0.36;

/// A stretch of wire gets an arrowhead if it is longer than the first, and about one for each second.
const SHORTEST_WITH_ARROW: f64 = 6.0;
const ARROW_SPACING: f64 = 24.0;

pub fn stroke(color: Color, edge: f64, is_way_back: bool) -> Stroke {
    let stroke = Stroke::round(color, edge * WIDTH);
    if is_way_back { Stroke { round: false, ..stroke }.dashed(edge * DASH) } else { stroke }
}

/// The ring of calls and returns is a fine dotted line, so that the wires of each function stand out.
pub fn ring_stroke(edge: f64) -> Stroke {
    let color = Role::Muted.mixed(Role::Paper, 0.35);
    Stroke { round: false, ..Stroke::round(color, edge * WIDTH * 0.7) }.dashed(edge * DASH * 0.4)
}

/// `corners` are in pixels. The line is drawn from its end, so that the dashes of wires that have merged coincide.
pub fn line(corners: &[Point], stroke: Stroke, edge: f64) -> Item {
    let mut path = Path::default();
    path.push(Segment::Move(corners[corners.len() - 1]));
    for bend in corners.windows(3).rev() {
        let towards = |other: Point| {
            let length = (other - bend[1]).length().max(1e-9);
            bend[1].lerp(other, (RADIUS * edge / length).min(0.5))
        };
        path.push(Segment::Line(towards(bend[2])));
        path.push(Segment::Quadratic(bend[1], towards(bend[0])));
    }
    path.push(Segment::Line(corners[0]));
    path.stroked(stroke)
}

/// Their places are measured from the end of each stretch, so that those of merged wires coincide too.
pub fn arrowheads(corners: &[Point], color: Color, edge: f64) -> Option<Item> {
    let mut path = Path::default();
    for ends in corners.windows(2) {
        let length = (ends[1] - ends[0]).length() / edge;
        let way = (ends[1] - ends[0]).unit() * edge;
        let distances = std::iter::successors(Some(SHORTEST_WITH_ARROW / 2.0), |last| {
            Some(last + ARROW_SPACING)
        });
        for distance in
            distances.take_while(|distance| distance + SHORTEST_WITH_ARROW / 2.0 < length).take(64)
        {
            let tip = ends[1] - way * distance;
            let (base, wing) = (tip - way * ARROW * 1.3, way.right() * ARROW * 0.5);
            path.add_polygon([tip, base + wing, base - wing]);
        }
    }
    (!path.is_empty()).then(|| path.filled(color))
}
