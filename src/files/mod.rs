//! The file system: opening sources, walking folders and writing safely.
//!
//! Only `write` replaces or removes a file, and only on a [`claim::Claim`]. A `scratch` folder is ours alone.

mod claim;
mod provenance;
mod read;
#[cfg(feature = "lsp")]
mod scratch;
#[cfg_attr(unix, path = "unix.rs")]
#[cfg_attr(not(unix), path = "other.rs")]
mod system;
#[cfg(feature = "regress")]
mod walk;
mod write;

pub use read::rewrite_source;
#[cfg(feature = "lsp")]
pub(crate) use scratch::Scratch;
#[cfg(feature = "regress")]
pub use walk::Omission;
#[cfg(feature = "markdown")]
pub(crate) use write::temporary_folder;
pub use write::{discard_unfinished_files, without_unfinished_files, write_file};
#[cfg(feature = "regress")]
pub(crate) use {
    claim::Claim,
    provenance::{NOTE, is_our_picture, start_of},
    read::read_file,
    walk::{Walk, repository_of, written_by_people},
    write::{PrivateFolder, private_folder, remove_claimed, write_claimed, write_temporary},
};
