//! Comparing pictures, and suites of programs with reference pictures.
//!
//! | Step | Where |
//! | --- | --- |
//! | A file becomes a [`Raster`] | `decode`, with `still` and `animation` for rasters, `container` for their chunks, and `vector` for SVG, which `browser` may draw |
//! | Two rasters give a [`Difference`] | `difference`, with `compare` for pixels and `unseen` for what pixels do not show |
//! | Two programs give a [`Comparison`] | `programs` |
//! | A program and its references give a [`Case`] | `case`, with `inputs` for its further inputs and `kept` for the program in its reference |
//! | Cases give a report | `suite` or `folders`, and then `report` |
//!
//! Equal pixels are not enough for a match. Whatever a file holds that a browser might show, and that
//! is not drawn here, has to be equal too; such content is called *unseen*.

mod animation;
mod antialias;
mod assert;
mod browser;
mod canvas;
mod capped;
mod case;
mod compare;
mod container;
mod decode;
mod difference;
mod digest;
mod embedded;
mod folders;
mod inputs;
mod jpeg;
mod kept;
mod leftovers;
mod likeness;
mod mentions;
mod mismatch;
mod programs;
mod raster;
mod report;
mod room;
mod stencil;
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
pub use programs::{Change, Comparison};
pub use raster::Raster;
pub use suite::{Suite, SuiteReport};
