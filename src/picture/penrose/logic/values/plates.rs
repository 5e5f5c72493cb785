//! How the labels of the values view look. Sizes are in ems.

use crate::picture::penrose::logic::signs::{Label, Look, strong};
use crate::scene::{Color, Font, Item, Path, Point, Rect, Role, Stroke};

const LEADING: f64 = 1.18;
const PADDING: Point = Point::new(0.35, 0.18);
const ROUNDING: f64 = 0.28;
const BORDER: f64 = 0.1;

/// The sizes of a statement's number and of the text at a loop's head, relative to a statement's text.
const TAG_SIZE: f64 = 0.8;
const HEAD_SIZE: f64 = 0.92;

/// Pills are the logic view's labels, which are sized relative to an edge. With an edge of this many ems,
/// they match the other labels of this view.
const PILL_EDGE: f64 = 4.5;

#[derive(Clone, Copy, PartialEq)]
pub enum Kind {
    Statement,
    Test,
    /// The label of a loop's head, whose first line is a title.
    Head,
    Pill(Look),
}

#[derive(Clone)]
pub struct Plate {
    pub kind: Kind,
    /// The number of a statement or a test.
    pub tag: String,
    pub lines: Vec<String>,
}

#[derive(Clone, Copy)]
pub struct Paint {
    pub hue: Role,
    pub ran: bool,
}

impl Plate {
    pub fn new(kind: Kind, tag: &str, lines: Vec<String>) -> Self {
        Self { kind, tag: tag.to_owned(), lines }
    }

    fn font(&self, em: f64, color: impl Into<Color>) -> Font {
        match self.kind {
            Kind::Head => Font::regular(em * HEAD_SIZE, color),
            _ => Font::bold(em, color),
        }
    }

    fn tag_width(&self, size: f64) -> f64 {
        match self.tag.is_empty() {
            true => 0.0,
            false => Font::bold(size * TAG_SIZE, Role::Paper).width(&self.tag) + size * 0.5,
        }
    }

    fn pill(&self, look: Look, Paint { hue, ran }: Paint) -> Label {
        Label { lines: self.lines.clone(), look, hue, ran }
    }

    pub fn size(&self, em: f64) -> Point {
        if let Kind::Pill(look) = self.kind {
            let pill = self.pill(look, Paint { hue: Role::Ink, ran: true });
            return pill.size(em * PILL_EDGE);
        }
        let font = self.font(em, Role::Ink);
        let padded = |line: &String| font.width(line) + 2.0 * PADDING.x * font.size;
        let width = self.lines.iter().map(padded).fold(0.0, f64::max);
        let rows = self.lines.len().max(1) as f64;
        let below_title = if self.kind == Kind::Head && rows > 1.0 { 2.0 * PADDING.y } else { 0.0 };
        let height = (rows * LEADING + 2.0 * PADDING.y + below_title) * font.size;
        Point::new(self.tag_width(font.size) + width, height)
    }

    pub fn color(&self, Paint { hue, ran }: Paint) -> Color {
        match self.kind {
            Kind::Test | Kind::Pill(_) => if ran { Role::Ink } else { Role::Muted }.into(),
            _ if ran => strong(hue, ran),
            _ => hue.mixed(Role::Paper, 0.25),
        }
    }

    /// Draws the plate in `area`, which may be larger than the plate needs.
    pub fn draw(&self, area: Rect, em: f64, paint: Paint) -> Vec<Item> {
        if let Kind::Pill(look) = self.kind {
            return self.pill(look, paint).draw(area.centre(), em * PILL_EDGE);
        }
        let font = self.font(em, Role::Ink);
        let size = font.size;
        let color = self.color(paint);
        let rounded = |area: Rect| Path::rounded_rectangle(area, size * ROUNDING);
        let border = Stroke::round(color, size * BORDER);
        let mut items =
            vec![rounded(area.grown(-border.width / 2.0)).outlined(Role::Paper, border)];
        let tag_width = self.tag_width(size);
        if tag_width > 0.0 {
            let tab = Rect::sized(area.min, tag_width, area.height());
            items.push(rounded(tab).filled(color));
            items
                .push(Font::bold(size * TAG_SIZE, Role::Paper).centred_on(&self.tag, tab.centre()));
        }
        let mut at = area.min + Point::new(tag_width, size * LEADING / 2.0) + PADDING * size;
        for (row, line) in self.lines.iter().enumerate() {
            if self.kind == Kind::Head && row == 0 {
                let height = (LEADING + 2.0 * PADDING.y) * size;
                items.push(rounded(Rect::sized(area.min, area.width(), height)).filled(color));
                items.push(Font::bold(size, Role::Paper).starting_at(line, at));
                at.y += 2.0 * PADDING.y * size;
            } else {
                items.push(font.starting_at(line, at));
            }
            at.y += LEADING * size;
        }
        items
    }
}
