//! The one file that the editor may read and write.

use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};

use penrose::{Error, Options, Source, rewrite_source};
use serde::Deserialize;
use serde_json::{Value, json};

use super::draft::checksum;
use crate::cli::stamp::stamp_of;

pub struct File {
    path: PathBuf,
    /// Held from looking at the file to writing it.
    turn: Mutex<()>,
}

#[derive(Deserialize)]
pub struct Save {
    text: String,
    /// That of the version which the text was made from.
    stamp: String,
}

impl File {
    pub fn new(path: PathBuf) -> Self {
        Self { path, turn: Mutex::new(()) }
    }

    fn stamp(&self) -> String {
        stamp_of(&self.path).map_or_else(String::new, |stamp| stamp.to_string())
    }

    /// A file that does not exist yet is empty, and has an empty stamp.
    pub fn read(&self) -> Result<Value, Error> {
        let stamp = self.stamp();
        if !stamp.is_empty() && !self.path.is_file() {
            return Err(Error::usage(
                format!("{} is not a plain file", self.path.display()),
                "name a program",
            ));
        }
        let source = if stamp.is_empty() {
            Source::new("", "")
        } else {
            Source::open(&self.path, &Options::default())?
        };
        let name = self.path.file_name().unwrap_or_default().to_string_lossy();
        let text = source.text();
        Ok(
            json!({"name": name, "text": text, "stamp": stamp, "checksum": checksum(text.as_bytes())}),
        )
    }

    /// Writes nothing if the file has changed meanwhile. Either way, gives what it holds afterwards.
    pub fn save(&self, Save { text, stamp }: Save) -> Result<Value, Error> {
        let _turn = self.turn.lock().unwrap_or_else(PoisonError::into_inner);
        if [stamp, String::new()].contains(&self.stamp()) {
            rewrite_source(&self.path, &text, &Options::default())?;
        }
        self.read()
    }
}

/// The full path without links, also of a file or a folder that does not exist yet.
pub fn resolved(path: &Path) -> String {
    const MOST_LINKS: usize = 40;
    let path = std::path::absolute(path).unwrap_or_else(|_| path.to_owned());
    without_links(&path, MOST_LINKS).to_string_lossy().into_owned()
}

fn without_links(path: &Path, links_left: usize) -> PathBuf {
    if let Ok(existing) = path.canonicalize() {
        return existing;
    }
    let (Some(folder), Some(name)) = (path.parent(), path.file_name()) else {
        return path.to_owned();
    };
    match path.read_link() {
        Ok(target) if links_left > 0 => without_links(&folder.join(target), links_left - 1),
        _ => without_links(folder, links_left).join(name),
    }
}
