//! A field of rhombs, made on demand so that millions of them need no memory.

use std::fmt::Display;
use std::sync::Arc;

use super::{Color, Group, Item, Label, Layer, PaintedPath, Path, Point, Rect, Stroke, Structure};

/// Calls its second argument with the kind, the first corner and the name of each rhomb whose
/// bounding box meets the area.
pub type ForEachRhomb = Arc<dyn Fn(Rect, &mut dyn FnMut(usize, Point, &dyn Display)) + Send + Sync>;

/// In pixels. Where two fills meet without a line, a rim this wide hides the viewer's seam.
const SEAM_COVER: f64 = 0.35;

/// Rhombs that cover `area` edge to edge.
#[derive(Clone)]
pub struct Mosaic {
    /// On whole pixels, in a scene that is ready for a raster.
    pub area: Rect,
    /// Each outline that occurs with each of its fills, stored once.
    pub kinds: Vec<Rhomb>,
    /// At most [`Self::MOST_FILLS`]. `None` leaves a rhomb empty.
    pub fills: Vec<Option<Color>>,
    pub line: Color,
    /// 0 for no lines.
    pub line_width: f64,
    /// Whether the user chose the fills or the lines. The fills may then differ so much that their
    /// edges need smoothing where no line hides them.
    pub has_own_look: bool,
    pub for_each_rhomb: ForEachRhomb,
}

#[derive(Clone, Copy)]
pub struct Rhomb {
    /// From the first corner to the next one clockwise, and to the last.
    pub edges: [Point; 2],
    /// An index into the mosaic's fills.
    pub fill: usize,
    /// What an editable picture calls its shape.
    pub class: &'static str,
}

impl Mosaic {
    pub const MOST_FILLS: usize = 10;

    /// Roughly how many rhombs there are.
    pub fn count(&self) -> u64 {
        let areas = self.kinds.iter().map(|rhomb| rhomb.edges[0].right().dot(rhomb.edges[1]).abs());
        (self.area.width() * self.area.height() * self.kinds.len() as f64 / areas.sum::<f64>())
            as u64
    }

    pub fn stroke(&self) -> Option<Stroke> {
        (self.line_width > 0.0).then(|| Stroke::round(self.line, self.line_width))
    }

    /// The first fill, if it can be painted as one rectangle under all the others.
    pub fn ground(&self) -> Option<Color> {
        self.fills[0].filter(|_| self.fills.iter().all(Option::is_some))
    }

    /// The fills that are painted rhomb by rhomb, each with its index and with the rim it needs.
    pub fn fills_above_ground(&self) -> impl Iterator<Item = (usize, Color, Option<Stroke>)> {
        let above = self.fills.iter().enumerate().skip(self.ground().is_some().into());
        above.filter_map(|(index, fill)| {
            let rim = self.stroke().is_none().then_some(Stroke::round((*fill)?, SEAM_COVER));
            Some((index, (*fill)?, rim))
        })
    }

    /// As ordinary shapes, which take memory for every rhomb.
    pub fn as_item(&self) -> Item {
        let mut filled = vec![Path::default(); self.fills.len()];
        let above = Vec::from_iter(self.fills_above_ground());
        let mut lines = Path::default();
        let edges: Vec<_> = self.kinds.iter().map(Rhomb::own_edges).collect();
        (self.for_each_rhomb)(self.area.grown(self.line_width), &mut |kind, corner, _| {
            lines.add_line(edges[kind].iter().map(|point| corner + *point));
            let rhomb = &self.kinds[kind];
            if above.iter().any(|(index, ..)| *index == rhomb.fill) {
                filled[rhomb.fill].add_polygon(rhomb.corners().map(|point| corner + point));
            }
        });
        let ground = self.ground().map(|ground| Path::rectangle(self.area).filled(ground));
        let fills = above.into_iter().map(|(index, fill, stroke)| {
            let path = std::mem::take(&mut filled[index]);
            Item::Path(PaintedPath { path, fill: Some(fill), stroke })
        });
        let lines = self.stroke().map(|stroke| lines.stroked(stroke));
        self.clipped(ground.into_iter().chain(fills).chain(lines).collect())
    }

    /// The same for a scene of this structure. An editable one gets a labelled shape for each rhomb.
    pub fn as_layer(&self, structure: Structure) -> Vec<Item> {
        if structure != Structure::Editable {
            return vec![self.as_item()];
        }
        let mut items = Vec::new();
        self.for_each_rhomb_on(self.area, |rhomb, corners, name| {
            let path = Path::polygon(corners);
            let shape = PaintedPath { path, fill: self.fills[rhomb.fill], stroke: self.stroke() };
            let label = Label::Tile { name: name.to_string(), classes: rhomb.class.to_owned() };
            items.push(Item::Path(shape).labelled(label));
        });
        structure.layer(Layer::Tiles, vec![self.clipped(items)])
    }

    /// Visits each rhomb that has a part on `area`, with its corners and its name.
    pub fn for_each_rhomb_on(
        &self,
        area: Rect,
        mut visit: impl FnMut(&Rhomb, [Point; 4], &dyn Display),
    ) {
        (self.for_each_rhomb)(area, &mut |kind, first, name| {
            let rhomb = &self.kinds[kind];
            let corners = rhomb.corners().map(|corner| first + corner);
            let is_beyond = |side: usize| {
                let inward = (corners[(side + 1) % 4] - corners[side]).right();
                area.corners().iter().all(|point| (*point - corners[side]).dot(inward) < 0.0)
            };
            if !(0..4).any(is_beyond) {
                visit(rhomb, corners, name);
            }
        });
    }

    fn clipped(&self, items: Vec<Item>) -> Item {
        Group { items, clip: Some(Path::rectangle(self.area)), ..Group::default() }.into()
    }
}

impl Rhomb {
    /// Neighbours go along a shared edge in opposite directions, so each draws those that go one way.
    pub fn own_edges(&self) -> Vec<Point> {
        let corner = |index: usize| self.corners()[index % 4];
        // Slanted, so that no edge is square to it.
        let goes =
            |index: usize| (corner(index + 1) - corner(index)).dot(Point::new(1.0, 0.1)) > 0.0;
        let first = (0..4).find(|index| goes(*index) && goes(index + 1)).unwrap_or(0);
        (first..first + 3).map(corner).collect()
    }

    /// Clockwise, measured from the first.
    pub fn corners(&self) -> [Point; 4] {
        let [first, last] = self.edges;
        [Point::ZERO, first, first + last, last]
    }
}
