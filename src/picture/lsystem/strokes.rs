//! A turtle's strokes, collected and then joined into shapes.

use crate::lang::lsystem::{Figure, Style};
use crate::lang::out_of_memory;
use crate::picture::common::clock::Clock;
use crate::picture::common::frame::Frame;
use crate::scene::{Color, Item, Path, Point, Role, Segment, Stroke};
use crate::source::Problem;

/// An animation shows its strokes in at most this many batches.
const MOST_BATCHES: u64 = 1500;

/// In pixels.
const THINNEST: f64 = 0.75;
const HIGHLIGHT_WIDTH: f64 = 2.0;

const FADED_OPACITY: f64 = 0.3;

/// Beyond this a position does not fit the single precision that pictures are kept in.
const FURTHEST: f64 = 1e30;

/// A stroke, kept small until the scale is known. A circle is its centre and `[radius, 0]`.
struct PackedStroke {
    ends: [[f32; 2]; 2],
    /// An index into the pens. A new one is added whenever the tool or the style changes.
    pen: u32,
}

#[derive(Clone, Copy, PartialEq)]
enum Tool {
    Line,
    Ring,
    Disc,
}

#[derive(Default)]
pub struct Strokes {
    strokes: Vec<PackedStroke>,
    pens: Vec<(Tool, Style)>,
    /// By stroke, if anything is highlighted: the hue of its highlight.
    pub hues: Vec<Option<Role>>,
}

fn point([x, y]: [f32; 2]) -> Point {
    Point::new(x.into(), y.into())
}

impl Strokes {
    pub fn add(&mut self, figure: Figure, style: Style, max_memory: u64) -> Result<(), Problem> {
        let (tool, ends) = match figure {
            Figure::Line { from, to } => (Tool::Line, [from, to]),
            Figure::Circle { centre, radius, is_filled } => {
                (if is_filled { Tool::Disc } else { Tool::Ring }, [centre, [radius, 0.0]])
            }
        };
        if ends.as_flattened().iter().chain([&style.width]).any(|number| number.abs() > FURTHEST) {
            return Err(Problem::limit("this stroke passes the limit of 10³⁰ units in a picture"));
        }
        if self.pens.last() != Some(&(tool, style)) {
            self.pens.push((tool, style));
        }
        // Roughly the bytes that each will take, here and in the scene.
        if (self.strokes.len() * 40 + self.pens.len() * 300) as u64 > max_memory {
            return Err(out_of_memory("the figure", max_memory));
        }
        self.strokes.push(PackedStroke {
            ends: ends.map(|end| end.map(|along| along as f32)),
            pen: self.pens.len() as u32 - 1,
        });
        Ok(())
    }

    fn are_alike(&self, a: usize, b: usize) -> bool {
        self.strokes[a].pen == self.strokes[b].pen && self.hues.get(a) == self.hues.get(b)
    }

    /// The ends of a line, or of a circle's diagonal.
    pub fn extent(&self, index: usize) -> Vec<Point> {
        let PackedStroke { ends, pen } = self.strokes[index];
        match (self.pens[pen as usize].0, ends.map(point)) {
            (Tool::Line, ends) => ends.into(),
            (_, [centre, radius]) => {
                [-1.0, 1.0].map(|side| centre + Point::new(side, side) * radius.x).into()
            }
        }
    }

    /// Whether a line starts where the one before ends and looks like it, so that they join.
    fn follows_on(&self, index: usize) -> bool {
        let [before, packed] = [&self.strokes[index.saturating_sub(1)], &self.strokes[index]];
        index > 0
            && self.are_alike(index - 1, index)
            && before.ends[1] == packed.ends[0]
            && self.pens[packed.pen as usize].0 == Tool::Line
    }

    /// Enough for every cap and mitre, and such that lines on whole units fall on whole pixels.
    pub fn margin(&self) -> f64 {
        let reach = self.strokes.iter().enumerate().map(|(index, packed)| {
            let (tool, Style { width, .. }) = self.pens[packed.pen as usize];
            if width <= 1.0 || !self.follows_on(index) {
                return if tool == Tool::Disc { 0.0 } else { width / 2.0 };
            }
            let [a, b] = [&self.strokes[index - 1], packed]
                .map(|packed| (point(packed.ends[1]) - point(packed.ends[0])).unit());
            let mitre = (2.0 / (1.0 + a.dot(b)).max(1e-9)).sqrt();
            width / 2.0 * if mitre <= Stroke::MITRE_LIMIT { mitre } else { 1.0 }
        });
        let is_odd = self.pens.first().is_some_and(|(_, style)| style.width.ceil() % 2.0 == 1.0);
        reach.fold(0.0, f64::max).ceil() + if is_odd { 2.5 } else { 2.0 }
    }

    pub fn items(&self, frame: &Frame, clock: &Clock, ink: Color) -> Vec<Item> {
        let mut items = Vec::new();
        let mut start = 0;
        for step in clock.samples(MOST_BATCHES) {
            let mut batch = Vec::new();
            while start < step as usize {
                start = self.add_shape(start..step as usize, frame, ink, &mut batch);
            }
            clock.show_from(step, batch, &mut items);
        }
        items
    }

    /// Adds the first shape that `strokes` make, and returns where the next one starts.
    fn add_shape(
        &self,
        strokes: std::ops::Range<usize>,
        frame: &Frame,
        ink: Color,
        items: &mut Vec<Item>,
    ) -> usize {
        let first = &self.strokes[strokes.start];
        let place = |end| frame.place(point(end));
        let (tool, style) = self.pens[first.pen as usize];
        let own = style.color.map_or(ink, Color::fixed);
        // The background may be the program's own, so the other strokes fade by letting it through.
        let (color, boldness) = match self.hues.get(strokes.start) {
            None => (own.with_opacity(style.opacity), 0.0),
            Some(None) => (own.with_opacity(style.opacity * FADED_OPACITY), 0.0),
            Some(Some(hue)) => ((*hue).into(), HIGHLIGHT_WIDTH),
        };
        // Scaled down in proportion, a large figure would fade to nothing.
        let visible = |size: f64| (size * frame.scale).max(size.min(THINNEST));
        let stroke =
            Stroke { is_exact: true, ..Stroke::sharp(color, visible(style.width).max(boldness)) };
        if tool != Tool::Line {
            let circle = Path::circle(place(first.ends[0]), visible(first.ends[1][0].into()));
            items.push(if tool == Tool::Disc {
                circle.filled(color)
            } else {
                circle.stroked(stroke)
            });
            return strokes.start + 1;
        }
        // Separate paths darken where they overlap, so only opaque ones can share a shape. Those
        // can also go over the last line of the batch before, which keeps the join.
        let is_opaque = color.is_opaque();
        let belongs = |index: &usize| {
            self.are_alike(strokes.start, *index) && (is_opaque || self.follows_on(*index))
        };
        let end =
            (strokes.start + 1..strokes.end).find(|index| !belongs(index)).unwrap_or(strokes.end);
        let start = strokes.start
            - usize::from(is_opaque && stroke.width > 1.0 && self.follows_on(strokes.start));
        let mut path = Path::default();
        for index in start..end {
            let [from, to] = self.strokes[index].ends;
            if index == start || !self.follows_on(index) {
                path.push(Segment::Move(place(from)));
            }
            path.push(Segment::Line(place(to)));
        }
        items.push(path.stroked(stroke));
        end
    }
}
