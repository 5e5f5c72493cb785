//! A field of rhombs, made on demand so that millions of them need no memory.

use super::{Color, Group, Item, Path, Point, Rect, Stroke};

/// Calls its second argument with the kind and first corner of each rhomb that meets the area.
pub type ForEachRhomb = Box<dyn Fn(Rect, &mut dyn FnMut(usize, Point)) + Send + Sync>;

/// Rhombs that cover `area` edge to edge.
pub struct Mosaic {
    /// On whole pixels.
    pub area: Rect,
    /// Each outline that occurs, stored once.
    pub kinds: Vec<Rhomb>,
    /// `None` leaves only the lines.
    pub fills: Option<[Color; 2]>,
    pub line: Color,
    pub line_width: f64,
    pub for_each_rhomb: ForEachRhomb,
}

#[derive(Clone, Copy)]
pub struct Rhomb {
    /// From the first corner to the next one clockwise, and to the last.
    pub edges: [Point; 2],
    /// An index into the mosaic's fills.
    pub fill: usize,
}

impl Mosaic {
    /// Roughly how many rhombs there are.
    pub fn count(&self) -> u64 {
        let areas = self.kinds.iter().map(|rhomb| rhomb.edges[0].right().dot(rhomb.edges[1]).abs());
        (self.area.width() * self.area.height() * self.kinds.len() as f64 / areas.sum::<f64>())
            as u64
    }

    /// As ordinary shapes, which take memory for every rhomb.
    pub fn as_item(&self) -> Item {
        let mut filled = Path::default();
        let mut lines = Path::default();
        let edges: Vec<_> = self.kinds.iter().map(Rhomb::own_edges).collect();
        (self.for_each_rhomb)(self.area.grown(self.line_width), &mut |kind, corner| {
            lines.add_line(edges[kind].iter().map(|point| corner + *point));
            if self.kinds[kind].fill == 1 {
                filled.add_polygon(self.kinds[kind].corners().map(|point| corner + point));
            }
        });
        let outline = Path::rectangle(self.area);
        let fills = self
            .fills
            .map(|[ground, other]| [outline.clone().filled(ground), filled.filled(other)]);
        let items = fills
            .into_iter()
            .flatten()
            .chain([lines.stroked(Stroke::round(self.line, self.line_width))])
            .collect();
        Group { items, clip: Some(outline), ..Group::default() }.into()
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
