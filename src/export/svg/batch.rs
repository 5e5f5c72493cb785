//! Batching: shapes in one paint as one path, since a browser's time goes by the element.
//!
//! `editor/web/batches.js` reads the result, and shows of each path the pieces whose time has come.

use std::fmt::Write;
use std::ops::Range;

use svg::Node;
use svg::node::element::Element;

use super::data::path_data;
use crate::scene::{Color, Group, Item, PaintedPath, Stroke, Timing};

/// A longer path would be slow to change at each step, and be painted though little of it is in view.
const MOST_SEGMENTS: usize = 600;

/// A shape, and the steps for which it is shown.
type Piece<'a> = (&'a PaintedPath, Range<f64>);

pub struct Batch<'a> {
    pub fill: Option<Color>,
    pub stroke: Option<Stroke>,
    pieces: Vec<Piece<'a>>,
    segments: usize,
}

/// In the order of their first shapes. `None` if there is more to the items than shapes that come and go.
pub fn batches_of(items: &[Item]) -> Option<Vec<Batch<'_>>> {
    let mut batches = Vec::new();
    gather(items, Timing::default().shown, &mut batches).map(|()| batches)
}

fn gather<'a>(items: &'a [Item], shown: Range<f64>, batches: &mut Vec<Batch<'a>>) -> Option<()> {
    for item in items {
        match item {
            Item::Path(shape) => add((shape, shown.clone()), batches),
            Item::Group(group) if is_only_timed(group) => {
                let own = &group.timing.shown;
                gather(&group.items, shown.start.max(own.start)..shown.end.min(own.end), batches)?;
            }
            Item::Group(_) | Item::Text(_) => return None,
        }
    }
    Some(())
}

fn is_only_timed(group: &Group) -> bool {
    matches!(group, Group { tooltip: None, clip: None, view: None, .. })
        && group.timing.track.is_empty()
}

fn add<'a>(piece: Piece<'a>, batches: &mut Vec<Batch<'a>>) {
    let PaintedPath { fill, stroke, ref path } = *piece.0;
    let alike = batches.iter_mut().rfind(|batch| (batch.fill, batch.stroke) == (fill, stroke));
    match alike.filter(|batch| batch.segments + path.len() <= MOST_SEGMENTS) {
        Some(batch) => {
            batch.pieces.push(piece);
            batch.segments += path.len();
        }
        None => batches.push(Batch { fill, stroke, pieces: vec![piece], segments: path.len() }),
    }
}

impl Batch<'_> {
    /// Without its paint. Commas part the pieces; each is `from;until;data`, less any infinite time.
    pub fn element(&self) -> Element {
        let mut text = String::new();
        for (shape, shown) in &self.pieces {
            for time in [shown.start, shown.end] {
                if time.is_finite() {
                    let _ = write!(text, "{}", time as u64);
                }
                text.push(';');
            }
            text += &path_data(&shape.path);
            text.push(',');
        }
        text.pop();
        let mut element = Element::new("path");
        element.assign("data-pieces", text);
        element
    }
}
