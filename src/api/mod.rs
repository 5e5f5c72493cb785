//! The library's public face: it joins the phases and gives their problems a place.

#[cfg(feature = "markdown")]
pub(crate) mod alt_text;
mod data;
mod error;
mod exporter;
mod finish;
mod format;
mod hints;
// The editor and the language server each ask for only a part of it.
#[cfg_attr(not(all(feature = "editor", feature = "lsp")), allow(unused))]
pub(crate) mod insight;
mod language;
mod layout;
mod outcome;
mod picture;
mod program;
mod read;
mod slips;
mod tiles;

#[cfg(feature = "files")]
pub(crate) use data::START as JSON_START;
pub use error::Error;
#[cfg(feature = "markdown")]
pub(crate) use exporter::Encoding;
pub use format::Format;
#[cfg(feature = "regress")]
pub(crate) use format::one_of;
pub use layout::{Route, lay_out, lay_out_strands, minify, route};
pub use outcome::Outcome;
pub use picture::Picture;
pub use program::Program;
#[cfg(feature = "files")]
pub(crate) use read::read_all;
pub use tiles::{Glyph, Step, Steps};
#[cfg(feature = "regress")]
pub(crate) use {exporter::check_pixels, format::extension_of};
