//! The P3 Penrose tiling: exact points, coordinates, neighbours, ribbons and the tiles in a view.

mod coordinate;
mod crossing;
mod point;
mod pose;
mod ribbon;
mod rotation;
mod side;
mod substitution;
#[cfg(test)]
mod tests;
mod tile;
mod viewport;

pub(crate) use coordinate::{Coordinate, CoordinateError, Letter};
pub(crate) use point::ExactPoint;
pub(crate) use pose::Pose;
pub use pose::Shape;
pub(crate) use ribbon::{Lane, Ribbon};
pub(crate) use rotation::Rotation;
pub use side::Side;
pub use tile::Tile;
pub(crate) use viewport::Viewport;

/// The golden ratio: how much longer the edges of each level are than those of the level below.
pub(crate) const PHI: f64 = 1.618_033_988_749_895;

/// Tiles per unit of area, on average.
pub(crate) const DENSITY: f64 = 1.231_073_414_870_101;
