//! Outlines made of lines and curves.

use super::{Point, Rect};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Segment {
    Move(Point),
    Line(Point),
    Quadratic(Point, Point),
    Cubic(Point, Point, Point),
    Close,
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Verb {
    Move,
    Line,
    Quadratic,
    Cubic,
    Close,
}

/// Stored compactly, since one figure can have millions of lines.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Path {
    verbs: Vec<Verb>,
    points: Vec<[f32; 2]>,
}

impl Path {
    pub fn line(points: impl IntoIterator<Item = Point>) -> Self {
        let mut path = Self::default();
        path.add_line(points);
        path
    }

    pub fn polygon(points: impl IntoIterator<Item = Point>) -> Self {
        let mut path = Self::default();
        path.add_polygon(points);
        path
    }

    pub fn rectangle(rect: Rect) -> Self {
        Self::polygon(rect.corners())
    }

    pub fn rounded_rectangle(rect: Rect, radius: f64) -> Self {
        let mut path = Self::default();
        for (centre, from) in
            rect.grown(-radius).corners().into_iter().zip([180.0, 270.0, 0.0, 90.0])
        {
            let start = centre + Point::towards(from) * radius;
            path.push(if path.is_empty() { Segment::Move(start) } else { Segment::Line(start) });
            path.continue_arc(centre, radius, from, 90.0);
        }
        path.push(Segment::Close);
        path
    }

    pub fn circle(centre: Point, radius: f64) -> Self {
        let mut path = Self::default();
        path.add_arc(centre, radius, 0.0, 360.0);
        path.push(Segment::Close);
        path
    }

    pub fn add_line(&mut self, points: impl IntoIterator<Item = Point>) {
        for (index, point) in points.into_iter().enumerate() {
            self.push(if index == 0 { Segment::Move(point) } else { Segment::Line(point) });
        }
    }

    pub fn add_polygon(&mut self, points: impl IntoIterator<Item = Point>) {
        self.add_line(points);
        self.push(Segment::Close);
    }

    /// Angles are degrees, clockwise from the right.
    pub fn add_arc(&mut self, centre: Point, radius: f64, from: f64, sweep: f64) {
        self.push(Segment::Move(centre + Point::towards(from) * radius));
        self.continue_arc(centre, radius, from, sweep);
    }

    fn continue_arc(&mut self, centre: Point, radius: f64, from: f64, sweep: f64) {
        let pieces = (sweep.abs() / 90.0).ceil();
        let step = sweep / pieces;
        // The usual length of handles for a cubic Bézier arc. It is close only up to a quarter
        // turn.
        let handle = libm::tan(step.to_radians() / 4.0) * 4.0 / 3.0;
        for piece in 0..pieces as u32 {
            let [a, b] =
                [piece, piece + 1].map(|end| Point::towards(from + step * f64::from(end)) * radius);
            self.push(Segment::Cubic(
                centre + a + a.right() * handle,
                centre + b - b.right() * handle,
                centre + b,
            ));
        }
    }

    /// Adds `other`, scaled about zero and then moved.
    pub fn add_placed(&mut self, other: &Self, scale: f64, offset: Point) {
        self.verbs.extend_from_slice(&other.verbs);
        self.points.extend(other.points().map(|point| narrow(point * scale + offset)));
    }

    pub fn push(&mut self, segment: Segment) {
        let (verb, points): (_, &[Point]) = match segment {
            Segment::Move(to) => (Verb::Move, &[to]),
            Segment::Line(to) => (Verb::Line, &[to]),
            Segment::Quadratic(control, to) => (Verb::Quadratic, &[control, to]),
            Segment::Cubic(first, second, to) => (Verb::Cubic, &[first, second, to]),
            Segment::Close => (Verb::Close, &[]),
        };
        self.verbs.push(verb);
        self.points.extend(points.iter().map(|point| narrow(*point)));
    }

    /// The number of segments.
    pub fn len(&self) -> usize {
        self.verbs.len()
    }

    pub fn is_empty(&self) -> bool {
        self.verbs.is_empty()
    }

    /// Ends and control points, whose hull holds the whole path.
    pub fn points(&self) -> impl Iterator<Item = Point> + Clone {
        self.points.iter().map(|[x, y]| Point::new((*x).into(), (*y).into()))
    }

    pub fn bounds(&self) -> Rect {
        Rect::around(self.points())
    }

    /// Hands over pieces of about `length` segments. With `overlap`, each repeats the last segment of
    /// the one before, which keeps every join.
    pub fn cut(&self, length: usize, overlap: bool, mut emit: impl FnMut(&[Segment])) {
        let mut piece: Vec<Segment> = Vec::new();
        let is_closed = self.segments().any(|segment| segment == Segment::Close);
        for segment in self.segments() {
            let restart = match (&piece[..], segment) {
                _ if piece.len() < length => None,
                (_, Segment::Move(_)) => Some(Vec::new()),
                // Cutting inside a closed outline would make it close on the wrong point.
                _ if is_closed => None,
                ([.., before, last], _) if overlap => {
                    before.end().map(|from| vec![Segment::Move(from), *last])
                }
                (_, _) => {
                    piece.last().and_then(|last| last.end()).map(|from| vec![Segment::Move(from)])
                }
            };
            if let Some(restart) = restart {
                emit(&piece);
                piece = restart;
            }
            piece.push(segment);
        }
        emit(&piece);
    }

    pub fn segments(&self) -> impl Iterator<Item = Segment> {
        let mut points = self.points();
        self.verbs.iter().map_while(move |verb| {
            Some(match verb {
                Verb::Move => Segment::Move(points.next()?),
                Verb::Line => Segment::Line(points.next()?),
                Verb::Quadratic => Segment::Quadratic(points.next()?, points.next()?),
                Verb::Cubic => Segment::Cubic(points.next()?, points.next()?, points.next()?),
                Verb::Close => Segment::Close,
            })
        })
    }
}

fn narrow(point: Point) -> [f32; 2] {
    [point.x as f32, point.y as f32]
}

impl Segment {
    /// Where the segment ends, unless it closes its path.
    pub fn end(self) -> Option<Point> {
        match self {
            Self::Move(to) | Self::Line(to) | Self::Quadratic(_, to) | Self::Cubic(_, _, to) => {
                Some(to)
            }
            Self::Close => None,
        }
    }
}

impl FromIterator<Segment> for Path {
    fn from_iter<Segments: IntoIterator<Item = Segment>>(segments: Segments) -> Self {
        let mut path = Self::default();
        for segment in segments {
            path.push(segment);
        }
        path
    }
}
