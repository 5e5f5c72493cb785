//! Strands as smooth curves. The unit is the width of a column.

use crate::lang::rivulet::{Direction, Glyph, Kind, Position, Strand};
use crate::scene::{Item, Path, Point, Role, Segment, Stroke};

pub const ROW_HEIGHT: f64 = 1.8;

/// Each kind differs in more than colour: an action is lighter, a question is dashed, and a
/// reference ends in a dot.
pub fn pen(kind: Kind) -> Stroke {
    match kind {
        Kind::Value => Stroke::round(Role::Blue, 0.3),
        Kind::Reference => Stroke::round(Role::Green, 0.3),
        Kind::Action => Stroke::round(Role::Amber, 0.17),
        Kind::Question => Stroke::round(Role::Pink, 0.22).dashed(0.42),
    }
}

/// Where a glyph is drawn, in pixels.
#[derive(Clone, Copy)]
pub struct CellGrid {
    /// The middle of the cell of the glyph's first marker, and which cell that is.
    pub origin: Point,
    pub first: Position,
    pub scale: f64,
}

impl CellGrid {
    pub fn centre(&self, position: Position) -> Point {
        let cells = Point::new(
            (position.x - self.first.x).into(),
            f64::from(position.y - self.first.y) * ROW_HEIGHT,
        );
        self.origin + cells * self.scale
    }

    /// `share` of the way from the middle of a cell to the next one.
    pub fn towards(&self, position: Position, direction: Direction, share: f64) -> Point {
        let [x, y] = direction.offset().map(f64::from);
        self.centre(position) + Point::new(x, y * ROW_HEIGHT) * (share * self.scale)
    }

    pub fn strand(&self, strand: &Strand) -> Vec<Item> {
        let pen = pen(strand.kind);
        let pen = Stroke {
            width: pen.width * self.scale,
            dash: pen.dash.map(|dash| dash * self.scale),
            ..pen
        };
        let course: Vec<_> = strand.course().collect();
        let (start, _) = course[0];
        let (end, last_heading) = course[course.len() - 1];
        // Free ends stop short of the cell's edge, so that neighbours do not seem to join.
        let mut corners =
            vec![strand.hook.map_or(self.centre(start), |hook| self.towards(start, hook, 0.42))];
        let mut heading = strand.hook.map_or(Direction::Down, Direction::opposite);
        for (position, next) in course {
            corners.extend(
                (std::mem::replace(&mut heading, next) != next).then(|| self.centre(position)),
            );
        }
        let is_reference = strand.ends_on_marker();
        corners.push(self.towards(end, last_heading, if is_reference { -0.5 } else { 0.3 }));
        let mut items = vec![rounded(&corners, self.scale * 0.9).stroked(pen)];
        if is_reference {
            items.push(
                Path::circle(self.towards(end, last_heading, 0.05), self.scale * 0.25)
                    .filled(pen.color),
            );
        }
        items
    }

    /// The ticks that start the glyph, one for each level, and the one that ends it.
    pub fn markers(&self, glyph: &Glyph) -> Item {
        let [start, end] = glyph.corners;
        let mut path = Path::default();
        let starts = (0..glyph.level as i32)
            .map(|level| (Position { x: start.x + level, ..start }, Direction::Up));
        for (position, direction) in starts.chain([(end, Direction::Down)]) {
            path.add_line([self.centre(position), self.towards(position, direction, 0.38)]);
        }
        path.stroked(Stroke::round(Role::Muted, self.scale * 0.18))
    }
}

/// A line through `corners`, each rounded as far as its legs and `radius` allow.
fn rounded(corners: &[Point], radius: f64) -> Path {
    let mut path = Path::line([corners[0]]);
    for at in 1..corners.len() - 1 {
        // A leg between two corners is shared by both.
        let reach = |other: usize| {
            let leg = corners[other] - corners[at];
            let share = if other == 0 || other == corners.len() - 1 { 1.0 } else { 0.5 };
            leg.unit() * (leg.length() * share).min(radius)
        };
        let corner = corners[at];
        let before = reach(at - 1);
        let after = reach(at + 1);
        path.push(Segment::Line(corner + before));
        path.push(Segment::Cubic(corner + before * 0.45, corner + after * 0.45, corner + after));
    }
    path.push(Segment::Line(corners[corners.len() - 1]));
    path
}
