//! The file system: opening sources, walking folders and writing safely.

mod read;
#[cfg(feature = "regress")]
mod walk;
mod write;

pub use write::{discard_unfinished_files, write_file};
#[cfg(feature = "regress")]
pub(crate) use {read::read_file, walk::files_below};
