//! A temporary folder that only the user can read, and that is removed with all in it when dropped.

use std::path::PathBuf;

use tempfile::TempDir;

use super::write::{temporary_folder, write_file};
use crate::api::Error;

/// The folder is made for its first file.
#[derive(Default)]
pub(crate) struct Scratch {
    folder: Option<TempDir>,
    files: usize,
}

impl Scratch {
    /// Writes a file under a new name.
    pub fn add(&mut self, stem: &str, extension: &str, bytes: &[u8]) -> Result<PathBuf, Error> {
        let folder = match &mut self.folder {
            Some(folder) => folder,
            none => none.insert(private_folder()?),
        };
        self.files += 1;
        let path = folder.path().join(format!("{stem}-{}.{extension}", self.files));
        write_file(&path, |out| out.write_all(bytes))?;
        Ok(path)
    }
}

fn private_folder() -> Result<TempDir, Error> {
    let mut builder = tempfile::Builder::new();
    #[cfg(unix)]
    builder.permissions(std::os::unix::fs::PermissionsExt::from_mode(0o700));
    builder
        .prefix("penrose-")
        .tempdir_in(temporary_folder())
        .map_err(|error| Error::writing(&temporary_folder(), error))
}
