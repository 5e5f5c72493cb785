//! Figures that explain the tiling and the language, computed from the real geometry.

mod ancestry;
mod card;
mod fills;
mod rhombs;
mod surroundings;
mod tiling;

use super::{Drawing, Request};
use crate::picture::common::caption::Caption;
use crate::picture::common::frame::{Frame, Subject};
use crate::picture::common::tiles::{TileOutline, Window};
use crate::scene::{Color, Font, Group, Item, Path, Point, Rect, Role, Scene, Stroke};
use crate::source::Problem;
use crate::source::words::{did_you_mean, quoted};
use crate::tiling::{ExactPoint, Tile};

enum Draw {
    Plain(fn(&Request) -> Result<Scene, Problem>),
    OfTile(fn(&Request, Tile) -> Result<Scene, Problem>),
    Tiling,
}

const DIAGRAMS: [(&str, Draw); 8] = [
    ("substitution", Draw::Plain(rhombs::substitution)),
    ("sides", Draw::Plain(rhombs::sides)),
    ("coordinate", Draw::OfTile(ancestry::coordinate)),
    ("neighbors", Draw::OfTile(surroundings::neighbors)),
    ("ribbons", Draw::OfTile(surroundings::ribbons)),
    ("inflation", Draw::Plain(ancestry::inflation)),
    ("instructions", Draw::Plain(card::instructions)),
    ("tiling", Draw::Tiling),
];

/// A diagram that is about a tile is about the origin, unless it is given another.
pub fn draw(request: &Request, name: &str, tile: Option<Tile>) -> Result<Drawing, Problem> {
    let inner = |draw: &dyn Fn(&Request) -> Result<Scene, Problem>| {
        let options = &*request.options.inside_margin()?;
        Ok(Drawing::new(request, draw(&Request { options, ..*request })?, None))
    };
    match (DIAGRAMS.iter().find(|(known, _)| known.eq_ignore_ascii_case(name)), tile) {
        (Some((_, Draw::OfTile(draw))), _) => {
            inner(&|request| draw(request, tile.unwrap_or(Tile::ORIGIN)))
        }
        (Some((_, Draw::Plain(draw))), None) => inner(draw),
        (Some((_, Draw::Tiling)), None) => tiling::draw(request),
        (Some(_), Some(_)) => {
            Err(Problem::invalid(format!("the diagram `{name}` takes no coordinate")))
        }
        (None, _) => {
            let names = DIAGRAMS.map(|(name, _)| name);
            let help = did_you_mean(name, names)
                .unwrap_or_else(|| format!("there are {}", names.join(", ")));
            Err(Problem::invalid(format!("{} is not a diagram", quoted(name))).help(help))
        }
    }
}

/// A diagram being drawn. Every length given to it is in edges.
struct Sketch<'a> {
    request: &'a Request<'a>,
    frame: Frame,
    items: Vec<Item>,
}

impl<'a> Sketch<'a> {
    fn new(request: &'a Request, bounds: Rect, natural_scale: f64) -> Result<Self, Problem> {
        let frame = Frame::fit(request, Subject::new(bounds, natural_scale, 0.0))?;
        Ok(Self { request, frame, items: Vec::new() })
    }

    fn placed(&self, outline: &TileOutline) -> TileOutline {
        outline.placed(self.frame.scale, self.frame.offset)
    }

    fn pen(&self, color: impl Into<Color>, width: f64) -> Stroke {
        Stroke::round(color, width * self.frame.scale)
    }

    fn tile(&mut self, outline: &TileOutline, hue: Role, line_width: f64) {
        let stroke = self.pen(Role::Paper.mixed(hue, 0.7), line_width);
        self.items.push(self.placed(outline).path().outlined(hue.tinted(), stroke));
    }

    fn border(&mut self, outline: &TileOutline, stroke: Stroke) {
        self.items.push(self.placed(outline).path().stroked(stroke));
    }

    fn text(&mut self, text: &str, centre: Point, font: Font) {
        let font = Font { size: font.size * self.frame.scale, ..font };
        self.items.push(font.centred_on(text, self.frame.place(centre)));
    }

    /// Text along a side, inside the tile if `inset` is positive, and never upside down.
    fn side_label(&mut self, text: &str, [from, to]: [Point; 2], inset: f64, font: Font) {
        let along = (to - from).unit();
        let centre = self.frame.place(from.lerp(to, 0.5) + along.right() * inset);
        let upright = if along.x < -1e-6 { along * -1.0 } else { along };
        let font = Font { size: font.size * self.frame.scale, ..font };
        self.items.push(Item::Text(font.text_run(text, centre, 0.5, upright.degrees())));
    }

    fn dot(&mut self, centre: Point, radius: f64, color: impl Into<Color>) {
        self.items
            .push(Path::circle(self.frame.place(centre), radius * self.frame.scale).filled(color));
    }

    fn finish(self, caption: &Caption) -> Scene {
        self.frame.scene(self.request, self.items, caption)
    }

    /// The tiling behind the diagram, whose zero is `anchor`.
    fn window(&self, anchor: ExactPoint) -> Result<Window, Problem> {
        let window = Window::new(anchor, &self.frame);
        window.check_markable().map(|()| window)
    }

    fn finish_over(mut self, window: Window, caption: &Caption) -> Scene {
        let items = std::mem::take(&mut self.items);
        let clip = Some(Path::rectangle(self.frame.body));
        self.items.push(Group { items, clip, ..Group::default() }.into());
        let mosaic = window.mosaic(self.request.options.transparent);
        Scene { mosaic: Some(mosaic), ..self.finish(caption) }
    }
}

fn explained(status: impl Into<String>, note: &str) -> Caption {
    Caption { status: status.into(), notes: vec![note.to_owned()], ..Caption::default() }
}

fn view_about(centre: Point, width: f64, height: f64) -> Rect {
    Rect::sized(centre - Point::new(width, height) * 0.5, width, height)
}
