//! Opening sources.

use std::fs::File;
use std::path::Path;

use crate::api::{Error, Program, read_all};
use crate::lang::Language;
use crate::settings::Options;
use crate::source::Source;

impl Source {
    /// Reads a file in UTF-8, UTF-16 or UTF-32, with any line ends.
    pub fn open(path: impl AsRef<Path>, options: &Options) -> Result<Self, Error> {
        let path = path.as_ref();
        Self::decode(&path.display().to_string(), &read_file(path, options)?)
    }
}

impl Program {
    /// Reads a file in the language that its extension names.
    pub fn open(path: impl AsRef<Path>, options: &Options) -> Result<Self, Error> {
        let language = Language::of_path(&path)?;
        Self::parse(Source::open(path, options)?, language, options)
    }
}

/// A file's bytes, if they are within the source size limit.
pub(crate) fn read_file(path: &Path, options: &Options) -> Result<Vec<u8>, Error> {
    let file = File::open(path).map_err(|error| Error::reading(path, error))?;
    let size = file.metadata().map_or(0, |metadata| metadata.len());
    read_all(path, file, size, options)
}
