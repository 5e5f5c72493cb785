//! The file system: opening sources, walking folders and writing safely.

mod read;
#[cfg_attr(unix, path = "unix.rs")]
#[cfg_attr(not(unix), path = "other.rs")]
mod system;
#[cfg(feature = "regress")]
mod walk;
mod write;

pub use read::rewrite_source;
pub use write::{discard_unfinished_files, without_unfinished_files, write_file};
#[cfg(feature = "regress")]
pub(crate) use {read::read_file, walk::files_below};
