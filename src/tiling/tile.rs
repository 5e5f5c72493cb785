//! One tile: its name and its place.

use super::{Coordinate, ExactPoint, Pose, Shape, Side};

/// A tile of the tiling.
///
/// ```
/// use penrose::{Side, Tile};
///
/// let (neighbor, entered) = Tile::ORIGIN.neighbor(Side::North);
/// assert_eq!((neighbor.coordinate().as_str(), entered), ("CAEDDB", Side::East));
/// assert_eq!(neighbor, "caeddb".parse()?);
/// # Ok::<(), penrose::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Tile {
    pub(crate) coordinate: Coordinate,
    pub(crate) pose: Pose,
}

impl Tile {
    /// The tile with the empty coordinate, where programs start.
    pub const ORIGIN: Self = Self { coordinate: Coordinate::ORIGIN, pose: Pose::ORIGIN };

    pub(crate) fn at(coordinate: Coordinate) -> Self {
        Self { coordinate, pose: coordinate.pose_at(0) }
    }

    /// The canonical coordinate: upper case, without trailing default letters.
    pub fn coordinate(&self) -> String {
        self.coordinate.to_string()
    }

    /// Thick or thin.
    pub fn shape(&self) -> Shape {
        self.pose.shape
    }

    /// `[x, y]` of the top, right, bottom and left corners, with y up and edges of length 1.
    pub fn corners(&self) -> [[f64; 2]; 4] {
        self.pose.corners().map(|corner| corner.to_plane())
    }

    /// The point half way between opposite [corners](Self::corners).
    pub fn center(&self) -> [f64; 2] {
        self.pose.centre(ExactPoint::default())
    }

    /// The corners exactly: `[a, b, c, d]` is `i(a + bζ + cζ² + dζ³)`, with `ζ = e^(iπ/5)`.
    pub fn exact_corners(&self) -> [[i64; 4]; 4] {
        self.pose.corners().map(|corner| corner.0)
    }

    /// The tile beyond `side`, and its own name for the side they share.
    pub fn neighbor(&self, side: Side) -> (Self, Side) {
        let mut coordinate = self.coordinate;
        let entered = coordinate.cross(side);
        let pose = self.pose.beyond(side, coordinate.letter(0).shape(), entered);
        (Self { coordinate, pose }, entered)
    }

    /// One step along a ribbon: the next tile, and the heading that goes on straight.
    pub(crate) fn step(&self, heading: Side) -> (Self, Side) {
        let (next, entered) = self.neighbor(heading);
        (next, entered.opposite())
    }

    /// The tiles met by going straight on for ever, starting with the next one.
    pub(crate) fn ahead(&self, heading: Side) -> impl Iterator<Item = (Self, Side)> + use<> {
        std::iter::successors(Some(self.step(heading)), |(tile, heading)| Some(tile.step(*heading)))
    }
}
