//! A field of rhombs, made on demand so that millions of them need no memory.

use super::{Color, Point, Rect};

/// Calls its second argument with the kind and first corner of each rhomb that meets the area.
pub type Placement = Box<dyn Fn(Rect, &mut dyn FnMut(usize, Point)) + Send + Sync>;

/// Rhombs that cover `area` edge to edge.
pub struct Mosaic {
    /// On whole pixels.
    pub area: Rect,
    pub kinds: Vec<Rhomb>,
    /// `None` leaves only the lines.
    pub fills: Option<[Color; 2]>,
    pub line: Color,
    pub line_width: f64,
    pub placement: Placement,
}

#[derive(Clone, Copy)]
pub struct Rhomb {
    /// From the first corner to the next one clockwise, and to the last.
    pub edges: [Point; 2],
    /// An index into the mosaic's fills.
    pub fill: usize,
}

impl Rhomb {
    /// Clockwise, measured from the first.
    pub fn corners(&self) -> [Point; 4] {
        let [first, last] = self.edges;
        [Point::ZERO, first, first + last, last]
    }
}
