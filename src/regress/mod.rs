//! Comparing pictures, and suites of programs with reference pictures.

mod antialias;
mod assert;
mod canvas;
mod case;
mod compare;
mod container;
mod decode;
mod difference;
mod digest;
mod embedded;
mod film;
mod folders;
mod jpeg;
mod leftovers;
mod likeness;
mod mentions;
mod raster;
mod report;
mod room;
mod still;
mod suite;
mod unseen;
mod vector;

pub use assert::{assert_picture, assert_suite};
pub use case::{Case, Verdict};
#[cfg(feature = "markdown")]
pub(crate) use decode::refuse_lfs_pointer;
pub use difference::Difference;
pub use folders::{FolderComparison, compare_folders};
#[cfg(feature = "markdown")]
pub(crate) use likeness::is_earlier_drawing;
pub use raster::Raster;
pub use suite::{Suite, SuiteReport};
