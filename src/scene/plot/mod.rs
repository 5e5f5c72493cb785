//! A scene as a pen plotter or a laser cutter needs it: strokes only, each stretch once, joined
//! into long lines, and cut at the edge of the page.
//!
//! All outlines are flattened into the straight lines of one [`Network`], which drops those that
//! repeat or overlap. The lines of each colour are then joined into the fewest [`trails`].

mod nearby;
mod network;
#[cfg(test)]
mod tests;
mod trails;

use rustc_hash::FxHashMap;

use super::{Color, Item, Layer, Path, Point, Rect, Scene, Segment, Stroke, Structure, TextRun};
use network::Network;
pub use network::TooManyLines;

/// In pixels: the furthest that a straight line may lie from the curve that it stands for.
const FLATNESS: f64 = 0.05;

/// The width of the pen that goes round a shape which had only a fill.
const OUTLINE_WIDTH: f64 = 1.0;

/// What the user asks of every stroke, in place of the colour or the width that it was drawn in.
#[derive(Clone, Copy, Default)]
pub struct Pen {
    pub color: Option<Color>,
    pub width: Option<f64>,
}

/// Where the items of a group lie on the page.
#[derive(Clone, Copy)]
struct Placement {
    offset: Point,
    clip: Rect,
}

struct Tracer {
    network: Network,
    asked: Pen,
    /// One for each colour. A pen has one width, which is the least that the colour was drawn in.
    pens: Vec<Stroke>,
    pen_numbers: FxHashMap<String, u32>,
}

impl Scene {
    pub fn into_plot(mut self, asked: Pen, max_memory: u64) -> Result<Self, TooManyLines> {
        let page = self.page();
        let mut tracer = Tracer {
            network: Network::new(page, max_memory),
            asked,
            pens: Vec::new(),
            pen_numbers: FxHashMap::default(),
        };
        let whole_page = Placement { offset: Point::ZERO, clip: page };
        if let Some(mosaic) = self.mosaic.take() {
            tracer.network.check_room_for(mosaic.count() * 2)?;
            tracer.item(&mosaic.as_item(), whole_page)?;
        }
        self.items.iter().try_for_each(|item| tracer.item(item, whole_page))?;

        let Tracer { network, pens, .. } = tracer;
        let (vertices, edges) = network.into_distinct_edges()?;
        let layers = edges.chunk_by(|a, b| a.pen == b.pen).flat_map(|edges| {
            let pen = pens[edges[0].pen as usize];
            let lines = trails::in_drawing_order(edges, &vertices);
            let items = lines.into_iter().map(|line| Path::line(line).stroked(pen));
            Structure::Plot.layer(Layer::Pen, items.collect())
        });
        Ok(Self { items: layers.collect(), structure: Structure::Plot, ..self })
    }
}

impl Tracer {
    fn item(&mut self, item: &Item, place: Placement) -> Result<(), TooManyLines> {
        match item {
            Item::Path(shape) => {
                let outline = shape.fill.map(|fill| Stroke::round(fill, OUTLINE_WIDTH));
                let Some(stroke) = shape.stroke.or(outline) else { return Ok(()) };
                self.path(&shape.path, stroke, place.clip, |point| point + place.offset)
            }
            Item::Text(text_run) => self.text_run(text_run, place),
            Item::Group(group) => {
                let Some(shift) = group.timing.offset_at(f64::MAX) else { return Ok(()) };
                let own = group.clip.as_ref().map(|clip| clip.bounds().placed(1.0, place.offset));
                let clip = own.map_or(place.clip, |own| own.intersection(place.clip));
                let inner = Placement { offset: place.offset + shift, clip };
                group.items.iter().try_for_each(|item| self.item(item, inner))
            }
        }
    }

    fn text_run(&mut self, text_run: &TextRun, place: Placement) -> Result<(), TooManyLines> {
        let stroke = Stroke::round(text_run.color, OUTLINE_WIDTH);
        let in_scene = text_run.placing();
        text_run.symbols.iter().try_for_each(|(symbol, along)| {
            let start = Point::new((*along).into(), 0.0);
            self.path(symbol, stroke, place.clip, |point| in_scene(start + point) + place.offset)
        })
    }

    fn path(
        &mut self,
        path: &Path,
        stroke: Stroke,
        clip: Rect,
        on_page: impl Fn(Point) -> Point,
    ) -> Result<(), TooManyLines> {
        let pen = self.pen(stroke.color, stroke.width);
        let (mut start, mut from) = (Point::ZERO, Point::ZERO);
        let mut controls = Vec::new();
        for segment in path.segments() {
            controls.clear();
            controls.push(from);
            match segment {
                Segment::Move(to) => start = on_page(to),
                Segment::Line(to) => controls.push(on_page(to)),
                Segment::Quadratic(a, to) => controls.extend([a, to].map(&on_page)),
                Segment::Cubic(a, b, to) => controls.extend([a, b, to].map(&on_page)),
                Segment::Close => controls.push(start),
            }
            for to in flattened(&controls) {
                if let Some(ends) = cut_to(clip, [from, to]) {
                    self.network.add(ends, pen)?;
                }
                from = to;
            }
            from = segment.end().map_or(start, &on_page);
        }
        Ok(())
    }

    fn pen(&mut self, color: Color, width: f64) -> u32 {
        let color = self.asked.color.unwrap_or(color).with_opacity(1.0);
        let width = self.asked.width.unwrap_or(width);
        // A colour holds floats, so it cannot be a key itself.
        let number = *self.pen_numbers.entry(format!("{color:?}")).or_insert_with(|| {
            self.pens.push(Stroke::round(color, width));
            self.pens.len() as u32 - 1
        });
        let pen = &mut self.pens[number as usize];
        pen.width = pen.width.min(width);
        number
    }
}

/// The points after the first along the Bézier curve that has these control points. Wang's formula
/// says how many are needed, and de Casteljau's algorithm finds them.
fn flattened(controls: &[Point]) -> impl Iterator<Item = Point> {
    let degree = controls.len() - 1;
    let bends = controls.windows(3).map(|three| (three[0] + three[2] - three[1] * 2.0).length());
    let bend = bends.fold(0.0, f64::max) * (degree * degree.saturating_sub(1)) as f64;
    let pieces = ((bend / 8.0 / FLATNESS).sqrt().ceil() as usize).max(degree.min(1));
    (1..=pieces).map(move |piece| {
        let mut points = [Point::ZERO; 4];
        points[..=degree].copy_from_slice(controls);
        for remaining in (1..=degree).rev() {
            for index in 0..remaining {
                points[index] = points[index].lerp(points[index + 1], piece as f64 / pieces as f64);
            }
        }
        points[0]
    })
}

/// The part of a line that lies in `area`, by the method of Liang and Barsky.
fn cut_to(area: Rect, [from, to]: [Point; 2]) -> Option<[Point; 2]> {
    let along = to - from;
    let (mut enters, mut leaves) = (0.0_f64, 1.0_f64);
    for (outward, room) in [
        (-along.x, from.x - area.min.x),
        (along.x, area.max.x - from.x),
        (-along.y, from.y - area.min.y),
        (along.y, area.max.y - from.y),
    ] {
        if outward < 0.0 {
            enters = enters.max(room / outward);
        } else if outward > 0.0 {
            leaves = leaves.min(room / outward);
        } else if room < 0.0 {
            return None;
        }
    }
    (enters < leaves).then(|| [enters, leaves].map(|share| from.lerp(to, share)))
}
