//! The tiles in a rectangle, found by descending the substitution as if it were a bounding volume
//! hierarchy.
//!
//! The descent starts at an ancestor of the origin that is large enough to hold the whole
//! rectangle, and leaves out every supertile whose descendants cannot reach it (see [`REACH`]). So
//! the work grows with the number of tiles found, and only as the logarithm of their distance from
//! the origin. Each tile is visited once.

use super::{Coordinate, ExactPoint, Letter, PHI, Pose, Tile};

/// No descendant of a supertile reaches further from its centre than this many of its edges.
///
/// A child's centre is at most 1.176 of the child's edges from its parent's. Summed over the
/// levels, that is at most `1.176 / φ + 1.176 / φ² + … = 1.176 φ`, which covers the corners too.
pub(super) const REACH: f64 = 1.91;

/// A tile that is φⁿ edges from the origin has fewer letters than n and this.
pub(super) const SPARE_LETTERS: usize = 12;

/// A rectangle of the plane, measured from an exact point so that distance costs no precision.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Viewport {
    pub anchor: ExactPoint,
    pub min: [f64; 2],
    pub max: [f64; 2],
}

impl Viewport {
    /// Calls `visit` with each tile whose bounding box meets the view, and its top corner as
    /// measured from the anchor. The order depends on the tiles alone.
    pub fn for_each_tile(&self, visit: impl FnMut(&Tile, [f64; 2])) {
        let mut poses = Pose::variants();
        let boxes = std::array::from_fn(|_| BoundingBox::of(poses.next().unwrap_or(Pose::ORIGIN)));
        let mut descent = Descent { viewport: self, boxes, coordinate: Coordinate::ORIGIN, visit };
        let level = self.most_letters().min(Coordinate::LEVELS);
        descent.enter(Pose::of_origin_ancestor(level), level, PHI.powi(level as i32));
    }

    /// The origin's ancestor of this level has every tile of the view among its descendants.
    fn most_letters(&self) -> usize {
        let anchor = self.anchor.to_plane();
        let furthest =
            |axis: usize| anchor[axis].abs() + self.min[axis].abs().max(self.max[axis].abs());
        let distance = furthest(0) + furthest(1) + 2.0 * REACH;
        SPARE_LETTERS.saturating_add((libm::log(distance) / libm::log(PHI)).ceil() as usize)
    }

    fn meets(&self, centre: [f64; 2], reach: [f64; 2]) -> bool {
        (0..2).all(|axis| {
            centre[axis] + reach[axis] >= self.min[axis]
                && centre[axis] - reach[axis] <= self.max[axis]
        })
    }
}

/// Of one variant of a tile, with edges of 1.
struct BoundingBox {
    /// From the top corner.
    centre: [f64; 2],
    half_size: [f64; 2],
}

impl BoundingBox {
    fn of(pose: Pose) -> Self {
        let centre = pose.centre(pose.top);
        let corners = pose.outline(pose.top, 1.0);
        let half =
            |axis: usize| corners.iter().map(|at| at[axis] - centre[axis]).fold(0.0, f64::max);
        Self { centre, half_size: [half(0), half(1)] }
    }
}

struct Descent<'a, Visit> {
    viewport: &'a Viewport,
    /// By [`Pose::variant`].
    boxes: [BoundingBox; 20],
    coordinate: Coordinate,
    visit: Visit,
}

impl<Visit: FnMut(&Tile, [f64; 2])> Descent<'_, Visit> {
    /// Visits the tiles below the supertile at `pose`, whose edges have the length `edge`.
    fn enter(&mut self, pose: Pose, level: usize, edge: f64) {
        let top = (pose.top - self.viewport.anchor).to_plane();
        let bounds = &self.boxes[pose.variant()];
        if level == 0 {
            let centre = [0, 1].map(|axis| top[axis] + bounds.centre[axis]);
            if self.viewport.meets(centre, bounds.half_size) {
                (self.visit)(&Tile { coordinate: self.coordinate, pose }, top);
            }
            return;
        }
        let centre = [0, 1].map(|axis| top[axis] + bounds.centre[axis] * edge);
        if self.viewport.meets(centre, [REACH * edge; 2]) {
            for &letter in Letter::children_of(pose.shape) {
                self.coordinate.set(level - 1, letter);
                self.enter(pose.child(letter, level - 1), level - 1, edge / PHI);
            }
        }
    }
}
