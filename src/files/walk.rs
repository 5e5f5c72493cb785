//! Finding the files below a folder.

use std::io;
use std::path::{Path, PathBuf};

use crate::api::Error;

/// The file `path`, or the files below it in a fixed order, leaving out hidden folders and those
/// that build tools fill.
pub(crate) fn files_below(path: &Path) -> Result<Vec<PathBuf>, Error> {
    let is_wanted = |entry: &walkdir::DirEntry| {
        let name = entry.file_name().to_string_lossy();
        let is_generated = name == "node_modules" || entry.path().join("CACHEDIR.TAG").exists();
        entry.depth() == 0 || !(name.starts_with('.') || is_generated)
    };
    let mut files = Vec::new();
    for entry in walkdir::WalkDir::new(path).sort_by_file_name().into_iter().filter_entry(is_wanted)
    {
        let entry = entry.map_err(|error| {
            let place = error.path().unwrap_or(path).to_owned();
            Error::reading(
                &place,
                error.into_io_error().unwrap_or_else(|| io::Error::other("its links form a loop")),
            )
        })?;
        files.extend(entry.path().is_file().then(|| entry.into_path()));
    }
    Ok(files)
}
