//! Telling that a file has changed by looking at it, which works where no events are sent.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::Path;

/// A file up to this size is read, since some file systems keep times only to the second.
const SMALL: u64 = 1 << 20;

/// A number that changes when the file at `path` does, or when the path comes to lead elsewhere.
/// `None` while there is no such file.
pub fn stamp_of(path: &Path) -> Option<u64> {
    let about = path.metadata().ok()?;
    let mut hasher = DefaultHasher::new();
    (about.len(), about.modified().ok(), path.canonicalize().ok()).hash(&mut hasher);
    if about.is_file() && about.len() <= SMALL {
        std::fs::read(path).ok().hash(&mut hasher);
    }
    Some(hasher.finish())
}
