//! What a user of the library draws on the tiling.

use crate::scene::{Color, Font, Group, Item, Path, Point, Rect, Stroke};
use crate::source::Problem;
use crate::tiling::FURTHEST;

/// In pixels: the widest line and the largest text. No picture is much larger.
const LARGEST: f64 = 1e6;

/// Fills, lines and labels of your own, for a picture of the tiling or of a Penrose or flow program.
///
/// Points and lengths are in the units of [`Tile::corners`](crate::Tile::corners): an edge is 1
/// long, and y points up. A colour is red, green, blue and alpha, and is the same in every theme.
/// Fills lie over the tiles and under the path and the glyphs. Lines and labels lie over everything.
/// What is outside the picture is cut off.
///
/// ```
/// use penrose::{Format, Options, Picture, Tile};
///
/// let mut options = Options::default();
/// let overlay = &mut options.picture.overlay;
/// overlay.fill(Tile::ORIGIN.corners(), [255, 200, 0, 255]);
/// overlay.label(Tile::ORIGIN.center(), "start", 0.25, [0, 0, 0, 255]);
/// let png = Picture::tiling(Format::Png, &options)?.to_bytes()?;
/// # Ok::<(), penrose::Error>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Overlay {
    pub(crate) marks: Vec<Mark>,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Mark {
    pub kind: MarkKind,
    pub points: Vec<[f64; 2]>,
    pub color: [u8; 4],
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum MarkKind {
    Fill,
    Line { width: f64 },
    Label { text: String, size: f64 },
}

impl Overlay {
    /// Fills the polygon that has these corners.
    pub fn fill(&mut self, corners: impl IntoIterator<Item = [f64; 2]>, color: [u8; 4]) {
        self.marks.push(Mark { kind: MarkKind::Fill, points: Vec::from_iter(corners), color });
    }

    /// Draws a line through the points, with round ends and corners.
    pub fn line(&mut self, points: impl IntoIterator<Item = [f64; 2]>, width: f64, color: [u8; 4]) {
        let kind = MarkKind::Line { width };
        self.marks.push(Mark { kind, points: Vec::from_iter(points), color });
    }

    /// Writes one line of text, centred on a point. `size` is the height of an em.
    pub fn label(&mut self, center: [f64; 2], text: &str, size: f64, color: [u8; 4]) {
        let kind = MarkKind::Label { text: text.to_owned(), size };
        self.marks.push(Mark { kind, points: vec![center], color });
    }

    /// The fills, and then the lines and labels, cut to `area`. `place` takes a point of the plane
    /// into the picture, where an edge is `scale` pixels long.
    pub(crate) fn draw(
        &self,
        area: Rect,
        scale: f64,
        place: impl Fn([f64; 2]) -> Point,
    ) -> Result<[Vec<Item>; 2], Problem> {
        let mut layers = [Vec::new(), Vec::new()];
        for (mark, number) in self.marks.iter().zip(1..) {
            mark.check(scale).map_err(|fault| {
                Problem::invalid(format!("mark {number} of the overlay has {fault}"))
            })?;
            let points = mark.points.iter().map(|point| place(*point));
            let mut item = mark.item(points.collect(), scale);
            if !mark.points.is_empty() && item.keep_within(area) {
                layers[usize::from(mark.kind != MarkKind::Fill)].push(item);
            }
        }
        Ok(layers.map(|items| {
            let clip = Some(Path::rectangle(area));
            Vec::from_iter(
                (!items.is_empty()).then(|| Group { items, clip, ..Group::default() }.into()),
            )
        }))
    }
}

impl Mark {
    fn check(&self, scale: f64) -> Result<(), &'static str> {
        if !self.points.as_flattened().iter().all(|along| along.abs() <= FURTHEST) {
            return Err("a point that is not finite, or is over 10¹² edges from the origin");
        }
        match self.kind {
            MarkKind::Line { width: length } | MarkKind::Label { size: length, .. }
                if !(length > 0.0 && length * scale <= LARGEST) =>
            {
                Err("a width or a size that is not above 0, or is larger than any picture")
            }
            _ => Ok(()),
        }
    }

    fn item(&self, points: Vec<Point>, scale: f64) -> Item {
        let [red, green, blue, alpha] = self.color;
        let color = Color::fixed([red, green, blue]).with_opacity(f64::from(alpha) / 255.0);
        match &self.kind {
            MarkKind::Fill => Path::polygon(points).filled(color),
            MarkKind::Line { width } => {
                Path::line(points).stroked(Stroke::round(color, width * scale))
            }
            MarkKind::Label { text, size } => {
                Font::bold(size * scale, color).centred_on(text, points[0])
            }
        }
    }
}
