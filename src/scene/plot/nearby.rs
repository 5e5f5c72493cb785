//! Finding the points that lie on a line, with a k-d tree.

use super::cut_to;
use crate::scene::{Point, Rect};

/// The tree is implicit: the middle of each slice splits the rest, by x and by y in turn.
pub struct KdTree {
    /// Each with its index among the given points.
    points: Vec<(Point, u32)>,
    bounds: Rect,
}

impl KdTree {
    pub fn new(points: &[Point]) -> Self {
        let bounds = Rect::around(points.iter().copied());
        let mut points = Vec::from_iter(points.iter().copied().zip(0..));
        arrange(&mut points, true);
        Self { points, bounds }
    }

    /// The indices of the points between the line's ends and within `reach` of it, in their order
    /// along it.
    pub fn between(&self, line @ [from, to]: [Point; 2], reach: f64) -> Vec<u32> {
        let (direction, length) = ((to - from).unit(), (to - from).length());
        let mut found = Vec::new();
        let mut pending = vec![(&self.points[..], self.bounds, true)];
        while let Some((points, bounds, splits_x)) = pending.pop() {
            if points.is_empty() || cut_to(bounds.grown(reach), line).is_none() {
                continue;
            }
            let middle = points.len() / 2;
            let (point, index) = points[middle];
            let [along, across] = [direction, direction.right()].map(|it| it.dot(point - from));
            if across.abs() <= reach && along > 0.0 && along < length {
                found.push((along, index));
            }
            let (mut before, mut after) = (bounds, bounds);
            match splits_x {
                true => (before.max.x, after.min.x) = (point.x, point.x),
                false => (before.max.y, after.min.y) = (point.y, point.y),
            }
            pending.push((&points[..middle], before, !splits_x));
            pending.push((&points[middle + 1..], after, !splits_x));
        }
        found.sort_unstable_by(|a, b| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1)));
        found.into_iter().map(|(_, index)| index).collect()
    }
}

fn arrange(points: &mut [(Point, u32)], splits_x: bool) {
    if points.len() > 1 {
        let along = |(point, _): &(Point, u32)| if splits_x { point.x } else { point.y };
        let (before, _, after) =
            points.select_nth_unstable_by(points.len() / 2, |a, b| along(a).total_cmp(&along(b)));
        arrange(before, !splits_x);
        arrange(after, !splits_x);
    }
}
