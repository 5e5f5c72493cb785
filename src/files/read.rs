//! Opening sources, and saving them as they were found.

use std::fs::File;
use std::path::Path;

use crate::api::{Error, Program, read_all};
use crate::lang::Language;
use crate::settings::Options;
use crate::source::{Encoding, Source};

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

/// Replaces the text of a source, keeping the file's encoding, byte-order mark and line ends.
pub fn rewrite_source(path: impl AsRef<Path>, text: &str, options: &Options) -> Result<(), Error> {
    let path = path.as_ref();
    let old = if path.exists() { read_file(path, options)? } else { Vec::new() };
    let encoding = Encoding::detect(&old);
    let old = encoding.decode("", &old).unwrap_or_default();
    let mark = if old.starts_with('\u{feff}') { "\u{feff}" } else { "" };
    let line_end = ["\r\n", "\r"].into_iter().find(|end| old.contains(end)).unwrap_or("\n");
    let bytes = encoding.encode(&format!("{mark}{}", text.replace('\n', line_end)));
    super::write_file(path, |out| out.write_all(&bytes))
}

/// A file's bytes, if they are within the source size limit.
pub(crate) fn read_file(path: &Path, options: &Options) -> Result<Vec<u8>, Error> {
    let file = File::open(path).map_err(|error| Error::reading(path, error))?;
    let size = file.metadata().map_or(0, |metadata| metadata.len());
    read_all(path, file, size, options)
}
