//! The larger rhombs that a tile belongs to.

use super::{Coordinate, ExactPoint, PHI, Pose, Shape, Tile};

/// A rhomb that the substitution divides into tiles. Two tiles of one family have equal supertiles.
///
/// The rhomb has the same area as its tiles together, but some of them stick out of it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Supertile {
    level: usize,
    pose: Pose,
}

impl Supertile {
    /// 1 for a tile's parent, 2 for that one's parent, and so on. Its edges have the length φ to this power.
    pub fn level(&self) -> usize {
        self.level
    }

    /// Thick or thin.
    pub fn shape(&self) -> Shape {
        self.pose.shape
    }

    /// The top, right, bottom and left corners, in the units of [`Tile::corners`].
    pub fn corners(&self) -> [[f64; 2]; 4] {
        self.pose.outline(ExactPoint::default(), PHI.powi(self.level as i32))
    }
}

impl Tile {
    /// The tile's parent, its grandparent, and so on up to level 64.
    pub fn supertiles(&self) -> impl Iterator<Item = Supertile> + use<> {
        let coordinate = self.coordinate;
        let of_level = move |level| Supertile { level, pose: coordinate.pose_at(level) };
        (1..=Coordinate::LONGEST).map(of_level)
    }
}
