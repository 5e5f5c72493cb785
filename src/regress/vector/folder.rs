//! The files that an SVG may use: those in or below its own folder.

use std::hash::{DefaultHasher, Hash};
use std::path::{Path, PathBuf};

use percent_encoding::percent_decode_str;

pub struct Folder {
    path: Option<PathBuf>,
    largest_file: u64,
}

impl Folder {
    pub fn around(svg: &Path, largest_file: u64) -> Self {
        let path =
            std::path::absolute(svg).ok().and_then(|path| path.parent()?.canonicalize().ok());
        Self { path, largest_file }
    }

    /// Where an address leads on this machine, if to anything.
    fn target(&self, address: &str) -> Option<PathBuf> {
        let (folder, name) = (self.path.as_ref()?, address.split(['#', '?']).next()?);
        let decoded = percent_decode_str(name).decode_utf8_lossy();
        [&*decoded, address].into_iter().find_map(|name| folder.join(name).canonicalize().ok())
    }

    pub fn file(&self, address: &str) -> Option<PathBuf> {
        let is_modest = |file: &PathBuf| {
            file.metadata().is_ok_and(|about| about.is_file() && about.len() <= self.largest_file)
        };
        self.target(address)
            .filter(|file| self.path.iter().any(|folder| file.starts_with(folder)))
            .filter(is_modest)
    }

    pub fn read(&self, address: &str) -> Option<Vec<u8>> {
        std::fs::read(self.file(address)?).ok()
    }

    /// The same address in two SVGs can mean two files. One that may not be read counts by its place.
    pub fn hash_target(&self, address: &str, hasher: &mut DefaultHasher) {
        match self.read(address) {
            Some(content) => content.hash(hasher),
            None => self.target(address).hash(hasher),
        }
    }
}
