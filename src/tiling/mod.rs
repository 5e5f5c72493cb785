//! The P3 Penrose tiling, of thick and thin rhombs. It is endless and never stored: each question
//! about it is answered from one of its two classic constructions.
//!
//! - By *substitution*, every tile is a child of a supertile φ times its size, and that of a larger
//!   one. This names tiles ([`coordinate`]), places them ([`substitution`]), and finds their
//!   neighbours ([`crossing`]) and those in a rectangle ([`viewport`]).
//! - By *cut-and-project*, every vertex is the shadow of a point with five integer coordinates.
//!   This says which ribbons a tile is on, and how far along ([`ribbon`]).
//!
//! Positions are exact ([`point`]), so two tiles are the same exactly when their poses are equal.
//! Floating point comes in only for drawing. Here y points up.

mod coordinate;
mod crossing;
mod point;
mod pose;
mod region;
mod ribbon;
mod rotation;
mod side;
mod substitution;
mod supertile;
#[cfg(test)]
mod tests;
mod tile;
mod viewport;

pub(crate) use coordinate::{Coordinate, CoordinateError, Letter};
pub(crate) use point::ExactPoint;
pub(crate) use pose::Pose;
pub use pose::Shape;
pub(crate) use region::FURTHEST;
pub(crate) use ribbon::{Lane, Ribbon};
pub(crate) use rotation::Rotation;
pub use side::Side;
pub use supertile::Supertile;
pub use tile::Tile;
pub(crate) use viewport::Viewport;

/// The golden ratio: how much longer the edges of each level are than those of the level below.
pub(crate) const PHI: f64 = 1.618_033_988_749_895;

/// Tiles per unit of area, on average.
pub(crate) const DENSITY: f64 = 1.231_073_414_870_101;
