//! The line of the path view: a cubic Hermite spline through the middles of the sides that it
//! crosses, kept clear of the glyphs.
//!
//! Its width and colour show how often a stretch ran, on a logarithmic scale. A stretch that is
//! taken both ways is drawn twice, each direction to its own right.

use rustc_hash::FxHashSet;

use super::Stage;
use super::stretch::{Course, Stretch};
use crate::lang::penrose::Exit;
use crate::picture::common::tiles::TileOutline;
use crate::scene::{Color, Item, Path, Point, Rect, Role, Segment, Stroke};
use crate::tiling::{Pose, Side};

/// In edges: the least and the most travelled path, and the space left around a glyph's ink.
const WIDTHS: [f64; 2] = [0.034, 0.085];
const CLEARANCE: f64 = 0.055;

/// How far each direction of a two-way stretch keeps to its right.
const KEEP_RIGHT: f64 = 0.12;

pub fn arrowhead(tip: Point, direction: Point, length: f64, color: Color) -> Item {
    let back = tip - direction * length;
    let across = direction.right() * (length * 0.52);
    Path::polygon([tip, back + across, back + direction * (length * 0.15), back - across])
        .filled(color)
}

impl Stage<'_> {
    /// The stroke, in edges, for a stretch run `count` times where the busiest ran `most`.
    pub fn trail_stroke(&self, count: u64, most: u64) -> Stroke {
        let heat = if most > 1 { libm::log(count as f64) / libm::log(most as f64) } else { 0.3 };
        let [cold, hot] = [Role::Cold, Role::Hot];
        let color = cold.mixed(hot, if most > 1 { heat } else { 0.0 });
        let width = WIDTHS[0] + (WIDTHS[1] - WIDTHS[0]) * heat;
        match self.request.options.coordinates {
            // Coordinates are written over the path, and have to be readable there.
            true => Stroke::round(color.mixed(Role::Paper, 0.2 + 0.3 * heat), width * 0.6),
            false => Stroke::round(color, width),
        }
    }

    fn is_two_way(&self, stretch: &Stretch) -> bool {
        let Some(link) = self.program.link(stretch.exit) else { return false };
        let back = Exit::new(link.glyph(), link.heading.opposite()).index();
        self.run.as_ref().map_or(self.reach.followed[back], |run| run.counts[back] > 0)
    }

    /// The point at which a line from the glyph's centre to `outside` is `gap` clear of its ink.
    fn clear_of(&self, glyph: usize, outside: Point, gap: f64) -> Point {
        let centre = self.glyph_outline(glyph).centre();
        let ink = self
            .lettering
            .of(self.program, glyph)
            .ink
            .union(Rect::around([Point::ZERO]).grown(0.07));
        let Rect { min, max } = ink.grown(gap).placed(self.frame.scale, Point::ZERO);
        let way = outside - centre;
        let leaves =
            |along: f64, low: f64, high: f64| (if along < 0.0 { low } else { high } / along).abs();
        centre.lerp(outside, leaves(way.x, min.x, max.x).min(leaves(way.y, min.y, max.y)).min(0.9))
    }

    /// The points that a stretch passes through, from beside one glyph to beside the next.
    pub fn waypoints(&self, stretch: &Stretch, width: f64) -> Vec<Point> {
        let keep_right = if self.is_two_way(stretch) { KEEP_RIGHT } else { 0.0 };
        let crossing = |outline: TileOutline, side: Side, shift: f64| {
            let [from, to] = outline.side(side);
            from.lerp(to, 0.5 + shift)
        };
        // The two directions of a two-way stretch stay apart right up to the glyph.
        let beside = |glyph, side, shift, gap| {
            let outline = self.glyph_outline(glyph);
            let aside = crossing(outline, side, shift) - outline.middle(side);
            self.clear_of(glyph, outline.middle(side) + aside * 2.5, gap)
        };
        let mut points = match stretch.exit.origin() {
            None => vec![self.outline(&Pose::ORIGIN).middle(Side::South)],
            Some((glyph, side)) => vec![
                beside(glyph, side, keep_right, CLEARANCE + width / 2.0),
                crossing(self.glyph_outline(glyph), side, keep_right),
            ],
        };
        points.extend(
            stretch
                .blanks
                .iter()
                .map(|(pose, side)| crossing(self.outline(pose), *side, keep_right)),
        );
        if let Some(link) = self.program.link(stretch.exit).filter(|_| stretch.arrives()) {
            let entry =
                crossing(self.glyph_outline(link.glyph()), link.heading.opposite(), -keep_right);
            points.extend((stretch.course == Course::Straight).then_some(entry));
            points.push(beside(
                link.glyph(),
                link.heading.opposite(),
                -keep_right,
                CLEARANCE * 0.6,
            ));
        }
        points
    }
}

/// The direction of the path at each of its points.
fn tangents(points: &[Point]) -> Vec<Point> {
    let leg = |from: usize, to: usize| (points[to.min(points.len() - 1)] - points[from]).unit();
    (0..points.len()).map(|at| (leg(at.saturating_sub(1), at) + leg(at, at + 1)).unit()).collect()
}

pub fn draw(stage: &Stage) -> Vec<Item> {
    let mut items = Vec::new();
    let most = stage.busiest;
    let mut stretches: Vec<_> = stage
        .stretches
        .iter()
        .filter(|stretch| stage.is_legible() || stretch.course != Course::Traced)
        .collect();
    stretches.sort_by_key(|stretch| stretch.count);
    for equally_busy in stretches.chunk_by(|a, b| a.count == b.count) {
        let start = items.len();
        let pen = stage.trail_stroke(equally_busy[0].count, most);
        equally_busy.iter().for_each(|stretch| draw_stretch(stage, stretch, pen, &mut items));
        // Lines together and arrowheads together make a smaller file.
        items[start..]
            .sort_by_key(|item| matches!(item, Item::Path(shape) if shape.fill.is_some()));
    }
    items
}

fn draw_stretch(stage: &Stage, stretch: &Stretch, pen: Stroke, items: &mut Vec<Item>) {
    let edge = stage.frame.scale;
    let pen = super::silhouette::quieted(stage.program, stretch, pen);
    let pen =
        Stroke { width: pen.width * if stage.is_two_way(stretch) { 0.6 } else { 1.0 }, ..pen };
    let mut points = stage.waypoints(stretch, pen.width);
    let directions = tangents(&points);
    let last = points.len() - 1;
    let head = (0.07 + pen.width * 1.4) * edge;
    let tip = points[last];
    // The line stops inside the arrowhead, so that its cap does not blunt the tip.
    points[last] =
        tip - directions[last] * (head * 0.75).min((tip - points[last - 1]).length() * 0.95);
    let mut pen = Stroke { width: pen.width * edge, ..pen };
    if matches!(stretch.course, Course::Straight | Course::Away) {
        pen = pen.dashed(pen.width * 2.5);
    }

    // Each leg but the first lies in the tile of one step.
    let offset = u64::from(stretch.exit == Exit::START);
    let step_of = |leg: usize| match stage.program.link(stretch.exit) {
        Some(link) if stretch.course == Course::Straight && leg == last - 1 => {
            stretch.first_step + link.blanks + 1
        }
        _ => (stretch.first_step + (leg as u64 + offset).max(1)).min(stage.clock.steps.end),
    };
    let legs: Vec<_> = (0..last).collect();
    let together =
        |a: &usize, b: &usize| stage.clock.is_past(step_of(*b)) || step_of(*a) == step_of(*b);
    for legs in legs.chunk_by(together) {
        let mut path = Path::line([points[legs[0]]]);
        let mut arrows = Vec::new();
        for &leg in legs {
            let from = points[leg];
            let to = points[leg + 1];
            let reach = (to - from).length().min(edge) / 3.0;
            path.push(Segment::Cubic(
                from + directions[leg] * reach,
                to - directions[leg + 1] * reach,
                to,
            ));
            if leg + 1 == last {
                arrows.push(arrowhead(tip, directions[last], head, pen.color));
            } else if leg % 3 == 2 && leg + 2 < last {
                arrows.push(arrowhead(
                    to + directions[leg + 1] * (head * 0.6),
                    directions[leg + 1],
                    head * 1.2,
                    pen.color,
                ));
            }
        }
        arrows.insert(0, path.stroked(pen));
        stage.fade_stretch_unless_picked(stretch.exit, &mut arrows);
        stage.clock.show_from(step_of(legs[0]), arrows, items);
    }
}

/// A tint on the blank tiles that the path crosses, which shows the ribbons it follows.
pub fn crossed_tiles(stage: &Stage) -> Vec<Item> {
    let mut items = Vec::new();
    // The tint would break up a shape's own, and blur its outline.
    if stage.program.silhouette.is_some() {
        return items;
    }
    let stroke = Stroke::round(Role::Line.mixed(Role::Muted, 0.25), stage.frame.scale * 0.02);
    let fill = Role::Thin.mixed(Role::Muted, 0.07);
    let mut seen = FxHashSet::default();
    for stretch in stage
        .stretches
        .iter()
        .filter(|stretch| stage.is_legible() && stretch.course != Course::Away)
    {
        // A stretch keeps only poses, so the tiles' names are found again where they are needed.
        let (start, side) = stage.program.departure(stretch.exit);
        let mut named = stage.request.options.is_editable.then(|| start.ahead(side));
        for ((pose, _), step) in stretch.blanks.iter().zip(stretch.first_step + 1..) {
            let name = named.as_mut().and_then(Iterator::next);
            if seen.insert(*pose) {
                let shape = stage.outline(pose).path().outlined(fill, stroke);
                let mut tile = vec![match name {
                    Some((blank, _)) => stage.as_tile(shape, &blank, None),
                    None => shape,
                }];
                stage.fade_stretch_unless_picked(stretch.exit, &mut tile);
                stage.clock.show_from(step, tile, &mut items);
            }
        }
    }
    items
}
