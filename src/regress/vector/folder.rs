//! The files that an SVG may use: those in or below its own folder.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::{Path, PathBuf};

use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use percent_encoding::percent_decode_str;
use rustc_hash::FxHashSet;

use crate::regress::embedded::{self, Embedded};

/// At most this many of the files that one address leads to are read. The rest count only by their paths.
const MOST_FOLLOWED: usize = 1000;

const LONGEST_FILE_NAME: usize = 1024;

#[derive(Debug)]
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

    pub fn file(&self, address: &str) -> Option<PathBuf> {
        target(self.path.as_ref()?, address).filter(|file| self.may_read(file))
    }

    fn may_read(&self, file: &Path) -> bool {
        self.path.iter().any(|folder| file.starts_with(folder))
            && file
                .metadata()
                .is_ok_and(|about| about.is_file() && about.len() <= self.largest_file)
    }

    /// The raster at an address, if resvg and browsers take it for the same format.
    pub fn picture(&self, address: &str) -> Option<Embedded> {
        let Some(inline) = address.strip_prefix("data:") else {
            // resvg does not decode escapes in an address, and tells a file's format by its extension.
            let file = self.file(address)?;
            let format = image::ImageFormat::from_path(&file).ok()?;
            let picture = embedded::inspect(&std::fs::read(file).ok()?)?;
            return (format.to_mime_type() == picture.mime).then_some(picture);
        };
        let (mime, data) = inline.split_once(";base64,")?;
        let bytes = STANDARD.decode(data.split_ascii_whitespace().collect::<String>()).ok()?;
        embedded::inspect(&bytes).filter(|picture| picture.mime == mime)
    }

    /// A digest of the file at an address, since the same address in two SVGs can mean two different files.
    /// It covers the file's content and that of every file that it may name in turn. A file that may not be
    /// read counts only by its path.
    pub fn digest(&self, address: &str) -> Option<u64> {
        let mut pending = vec![target(self.path.as_ref()?, address)?];
        let mut seen = FxHashSet::default();
        let mut hasher = DefaultHasher::new();
        while let Some(file) = pending.pop() {
            if !seen.insert(file.clone()) {
                continue;
            }
            let is_followed = seen.len() <= MOST_FOLLOWED && self.may_read(&file);
            let Some(content) = is_followed.then(|| std::fs::read(&file).ok()).flatten() else {
                file.hash(&mut hasher);
                continue;
            };
            content.hash(&mut hasher);
            if image::guess_format(&content).is_err() {
                let text = String::from_utf8_lossy(&content);
                let folder = file.parent()?;
                pending.extend(possible_file_names(&text).filter_map(|name| target(folder, name)));
            }
        }
        Some(hasher.finish())
    }
}

/// The file that an address leads to on this machine, if any.
fn target(folder: &Path, address: &str) -> Option<PathBuf> {
    let name = address.split(['#', '?']).next()?;
    let decoded = percent_decode_str(name).decode_utf8_lossy();
    let mut found =
        [&*decoded, address].into_iter().filter_map(|name| folder.join(name).canonicalize().ok());
    found.find(|file| file.is_file())
}

/// The words and quoted strings in markup, CSS or a script that have a file extension.
pub fn possible_file_names(text: &str) -> impl Iterator<Item = &str> {
    let quotations = text.split(['"', '\'', '(', ')', '`']).map(str::trim);
    let words = text.split(|c: char| c.is_whitespace() || "\"'()`<>=,;".contains(c));
    let has_extension = |name: &&str| {
        name.len() <= LONGEST_FILE_NAME
            && name
                .split('.')
                .skip(1)
                .any(|rest| rest.starts_with(|c: char| c.is_ascii_alphabetic()))
    };
    quotations.chain(words).filter(has_extension)
}
