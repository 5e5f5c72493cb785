//! Comparing pictures, and suites of programs with reference pictures.

mod antialias;
mod assert;
mod case;
mod compare;
mod raster;
mod report;
mod room;
mod suite;
mod vector;

pub use assert::{assert_picture, assert_suite};
pub use case::{Case, Verdict};
pub use compare::Difference;
pub use raster::Raster;
pub use suite::{Suite, SuiteReport};
