//! A picture in no particular format: what `picture` makes and every exporter reads.
//!
//! A [`Scene`] is painted in order: its paper, its [`Mosaic`] of blank tiles, and a tree of
//! [`Item`]s. Lengths are pixels, and y points down. Three things are left open for the exporter:
//!
//! - Colours are [`Role`]s, to which a [`Palette`] gives values.
//! - Time is counted in steps. A [`Group`] has a [`Timing`], and the [`Timeline`] sets the pace.
//! - The mosaic's rhombs are made only when they are asked for, a rectangle at a time.
//!
//! Text is already outlines, so no exporter needs a font.

mod color;
mod font;
mod geometry;
mod length;
mod magnify;
mod mosaic;
mod path;
mod plot;
mod print;
mod recorder;
mod recording;
mod rgba;
mod structure;
mod text;
mod theme;
mod timing;

use std::sync::Arc;

pub(crate) use color::{Color, Role};
pub(crate) use font::{ADVANCE, CAP_HEIGHT, EM, FONT_FILES, Weight, glyph_number, outline};
pub(crate) use geometry::{Point, Rect};
pub(crate) use length::{Length, POINTS_PER_PIXEL};
pub(crate) use mosaic::{ForEachRhomb, Mosaic, Rhomb};
pub(crate) use path::{Path, Segment};
pub(crate) use plot::{Pen, TooManyLines};
pub(crate) use print::{MILLIMETRES_PER_INCH, PrintSize};
pub(crate) use recorder::{PanelRow, Recorder};
pub(crate) use recording::{Hotspot, Panel, PanelKind, PlayerView, Recording};
pub(crate) use rgba::Rgba;
pub(crate) use structure::{Label, Layer, Structure};
pub(crate) use text::{Font, visible};
pub(crate) use theme::Palette;
pub use theme::Theme;
pub(crate) use timing::{Timeline, Timing};

#[derive(Clone)]
pub(crate) struct Scene {
    pub width: u32,
    pub height: u32,
    /// For readers who need words.
    pub title: String,
    pub description: String,
    pub paper: Color,
    /// Leave the paper out, where the format can.
    pub transparent: bool,
    /// Drawn first.
    pub mosaic: Option<Mosaic>,
    pub items: Vec<Item>,
    /// Without one, the picture is as at the end of time.
    pub timeline: Option<Timeline>,
    pub print_size: Option<PrintSize>,
    /// The dots to an inch that the user asked of a raster.
    pub dpi: Option<f64>,
    pub structure: Structure,
}

impl Scene {
    /// A still scene with no paper and no title.
    pub fn transparent(width: u32, height: u32, items: Vec<Item>) -> Self {
        let title = String::new();
        let description = String::new();
        let paper = Role::Paper.into();
        Self {
            width,
            height,
            title,
            description,
            paper,
            transparent: true,
            mosaic: None,
            items,
            timeline: None,
            print_size: None,
            dpi: None,
            structure: Structure::Plain,
        }
    }

    pub fn area(&self) -> Rect {
        Rect::sized(Point::ZERO, self.width.into(), self.height.into())
    }

    /// The paper as a shape, unless a vector file is to have none.
    pub fn background(&self) -> Option<Item> {
        let has_paper = !self.transparent && self.structure != Structure::Plot;
        has_paper.then(|| Path::rectangle(self.area()).filled(self.paper))
    }
}

#[derive(Clone)]
pub(crate) enum Item {
    Path(PaintedPath),
    Text(TextRun),
    Group(Box<Group>),
}

/// A path with a fill, a stroke, both or neither. The fill is by the non-zero rule.
#[derive(Clone)]
pub(crate) struct PaintedPath {
    pub path: Path,
    pub fill: Option<Color>,
    pub stroke: Option<Stroke>,
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) struct Stroke {
    pub color: Color,
    pub width: f64,
    /// Round caps and joins, or else butt caps and mitre joins.
    pub round: bool,
    /// The length of each dash and each gap.
    pub dash: Option<f64>,
    /// Whether rasters must give it its true weight, however thin. Such a stroke is sharp and solid.
    pub is_exact: bool,
}

/// An outline that is stored once however often it is drawn.
pub(crate) type Symbol = Arc<Path>;

/// Filled symbols along a line, such as the letters of a word.
#[derive(Clone)]
pub(crate) struct TextRun {
    /// Each with its distance along the line, before scaling.
    pub symbols: Vec<(Symbol, f32)>,
    /// What they spell, with its spaces.
    pub text: Arc<str>,
    pub origin: Point,
    pub scale: f64,
    /// Clockwise, in degrees.
    pub angle: f64,
    pub weight: Weight,
    pub color: Color,
}

/// Items that are clipped, shown, moved or pointed at together.
#[derive(Clone, Default)]
pub(crate) struct Group {
    pub items: Vec<Item>,
    pub tooltip: Option<String>,
    /// Stays where it is when the items move.
    pub clip: Option<Path>,
    pub timing: Timing,
    /// The only one of the player's views that shows it.
    pub view: Option<&'static str>,
    /// Whether the shapes in one paint may be drawn as one path, where the first of them is. They
    /// must be opaque, wind the same way, and come and go at whole steps. Only the editor shows this.
    pub is_batched: bool,
    pub label: Option<Label>,
}

impl Stroke {
    /// How far a mitre may stick out, in widths. That of a canvas, which L-ang draws on.
    pub const MITRE_LIMIT: f64 = 10.0;

    pub fn round(color: impl Into<Color>, width: f64) -> Self {
        Self { color: color.into(), width, round: true, dash: None, is_exact: false }
    }

    pub fn sharp(color: impl Into<Color>, width: f64) -> Self {
        Self { round: false, ..Self::round(color, width) }
    }

    pub fn dashed(self, dash: f64) -> Self {
        Self { dash: Some(dash), ..self }
    }
}

impl Path {
    pub fn filled(self, color: impl Into<Color>) -> Item {
        Item::Path(PaintedPath { path: self, fill: Some(color.into()), stroke: None })
    }

    pub fn stroked(self, stroke: Stroke) -> Item {
        Item::Path(PaintedPath { path: self, fill: None, stroke: Some(stroke) })
    }

    pub fn outlined(self, fill: impl Into<Color>, stroke: Stroke) -> Item {
        Item::Path(PaintedPath { path: self, fill: Some(fill.into()), stroke: Some(stroke) })
    }
}

impl TextRun {
    /// From the units of its symbols to the scene's.
    fn placing(&self) -> impl Fn(Point) -> Point {
        let along = Point::towards(self.angle);
        move |point| self.origin + (along * point.x + along.right() * point.y) * self.scale
    }

    pub fn bounds(&self) -> Rect {
        let place = self.placing();
        let boxes = self
            .symbols
            .iter()
            .map(|(symbol, offset)| symbol.bounds().placed(1.0, Point::new((*offset).into(), 0.0)));
        Rect::around(boxes.flat_map(Rect::corners).map(place))
    }
}

impl Item {
    /// Makes it recede behind what is highlighted.
    pub fn fade(&mut self) {
        match self {
            Self::Path(PaintedPath { fill, stroke, .. }) => {
                let colors = fill.iter_mut().chain(stroke.as_mut().map(|stroke| &mut stroke.color));
                colors.for_each(|color| color.is_faded = true);
            }
            Self::Text(text_run) => text_run.color.is_faded = true,
            Self::Group(group) => group.items.iter_mut().for_each(Self::fade),
        }
    }

    /// Drops what lies outside `area` and stays there, and says whether anything is left.
    pub fn keep_within(&mut self, area: Rect) -> bool {
        match self {
            Self::Path(shape) => shape
                .path
                .bounds()
                .grown(shape.stroke.map_or(0.0, |stroke| stroke.width))
                .meets(area),
            Self::Text(text_run) => text_run.bounds().meets(area),
            Self::Group(group) => {
                group
                    .items
                    .retain_mut(|item| !group.timing.track.is_empty() || item.keep_within(area));
                !group.items.is_empty()
            }
        }
    }

    pub fn with_tooltip(self, tooltip: String) -> Self {
        Group { items: vec![self], tooltip: Some(tooltip), ..Group::default() }.into()
    }
}

impl From<Group> for Item {
    fn from(group: Group) -> Self {
        Self::Group(Box::new(group))
    }
}
