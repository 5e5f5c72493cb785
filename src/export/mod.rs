//! A scene turned into each format. Nothing here knows a language.
//!
//! [`svg`] and [`pdf`] write the scene's paths as they are. [`png`] and [`gif`] draw them with
//! [`raster`]. [`html`] wraps an SVG and a recording in the player. The same scene and palette
//! always give the same bytes, whatever the number of threads.

pub(crate) mod gif;
pub(crate) mod html;
pub(crate) mod markup;
pub(crate) mod pdf;
pub(crate) mod png;
mod raster;
pub(crate) mod svg;
mod zlib;

/// Told how many parts of a long job are done, and how many there are.
pub(crate) type ReportProgress<'a> = &'a (dyn Fn(u64, u64) + Sync);
