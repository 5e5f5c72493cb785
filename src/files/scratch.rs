//! A temporary folder that only the user can read, and that is removed with all in it when dropped
//! or when the process is interrupted.

use std::path::PathBuf;

use super::write::{PrivateFolder, private_folder, unfinished, write_file};
use crate::api::Error;

/// The folder is made for its first file.
#[derive(Default)]
pub(crate) struct Scratch {
    folder: Option<PrivateFolder>,
    files: usize,
}

impl Scratch {
    /// Writes a file under a new name.
    pub fn add(&mut self, stem: &str, extension: &str, bytes: &[u8]) -> Result<PathBuf, Error> {
        // Locked from before the folder is made, so that an interrupt never finds it unlisted.
        let mut listed = unfinished();
        let folder = match &mut self.folder {
            Some(folder) => folder,
            none => {
                let folder = none.insert(private_folder()?);
                listed.push(folder.path().to_owned());
                folder
            }
        };
        self.files += 1;
        let path = folder.path().join(format!("{stem}-{}.{extension}", self.files));
        listed.push(path.clone());
        drop(listed);
        write_file(&path, |out| out.write_all(bytes))?;
        Ok(path)
    }

    /// Removes the folder now.
    pub fn clear(&mut self) {
        if let Some(folder) = self.folder.take() {
            let mut listed = unfinished();
            listed.retain(|path| !path.starts_with(folder.path()));
            drop(folder);
        }
    }
}

impl Drop for Scratch {
    fn drop(&mut self) {
        self.clear();
    }
}
