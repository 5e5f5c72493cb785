//! The drafts of unsaved text in the user's state folder.
//!
//! A draft never changes: newer text gets a new id, and the page then drops the old one. So no tab
//! or editor can write over another's, or remove text that it has not seen.

use std::collections::BTreeSet;
use std::io::ErrorKind;
use std::path::{Path, PathBuf};
use std::time::{Duration, SystemTime};
use std::{fs, io};

use penrose::Error;
use serde::Deserialize;
use serde_json::{Value, json};

use super::draft::{self, Draft, Stored};
use super::file::resolved;
use super::http::LARGEST_BODY;
use super::{private, state, token};

const DAYS_KEPT: u64 = 90;
const FINISHED: &str = "draft";
const UNFINISHED: &str = "part";

#[derive(Deserialize)]
#[serde(tag = "do", rename_all = "lowercase")]
pub enum Request {
    /// This file's drafts, and the paths of any that cannot be read.
    List,
    /// The ids of all drafts, which is cheap enough to ask often.
    Ids,
    Keep(Draft),
    Drop {
        id: String,
    },
}

pub struct Drafts {
    folder: Option<PathBuf>,
    /// What is being edited.
    file: Option<PathBuf>,
}

/// A plain file that is named as ours are.
struct Entry {
    id: String,
    path: PathBuf,
    is_finished: bool,
    modified: SystemTime,
    size: u64,
}

impl Entry {
    fn at(path: PathBuf) -> Option<Self> {
        let (id, extension) = path.file_name()?.to_str()?.split_once('.')?;
        let about = path.symlink_metadata().ok()?;
        if !token::is_token(id) || ![FINISHED, UNFINISHED].contains(&extension) || !about.is_file()
        {
            return None;
        }
        Some(Self {
            id: id.to_owned(),
            is_finished: extension == FINISHED,
            modified: about.modified().ok()?,
            size: about.len(),
            path,
        })
    }

    /// Only an entry that can be read is known to be ours, and may be removed.
    fn read(&self) -> Option<Stored> {
        if self.size > 2 * LARGEST_BODY as u64 {
            return None;
        }
        draft::decode(&fs::read(&self.path).ok()?)
    }

    fn is_old(&self) -> bool {
        let lifetime = Duration::from_secs(DAYS_KEPT * 24 * 60 * 60);
        self.modified.elapsed().is_ok_and(|age| age > lifetime)
    }
}

impl Drafts {
    pub fn of(file: Option<PathBuf>) -> Self {
        let folder = state::state_folder().map(|state| state.join("penrose").join("drafts"));
        Self { folder, file }
    }

    pub fn answer(&self, request: Request) -> Result<Value, Error> {
        match request {
            Request::List => self.list(),
            Request::Ids => Ok(self.finished()?.map(|entry| entry.id).collect()),
            Request::Keep(draft) => self.keep(draft).map(Value::from),
            Request::Drop { id } => self.remove(&id).map(|()| Value::Null),
        }
    }

    /// Drops the old drafts of other files, and gives all that there is to say at the start.
    pub fn tidy(&self) -> BTreeSet<String> {
        let entries = match self.writable_folder().and_then(|_| self.entries()) {
            Ok(entries) => entries,
            Err(error) => {
                let cause = error.to_string().replacen("error: ", "", 1);
                return [format!("warning: unsaved text will not be kept: {cause}")].into();
            }
        };
        entries.iter().filter_map(|entry| self.tidy_one(entry)).collect()
    }

    fn tidy_one(&self, entry: &Entry) -> Option<String> {
        let Some(stored) = entry.read() else {
            let path = entry.path.display();
            let warning = format!("warning: {path} cannot be read as a draft, and is left alone");
            return entry.is_finished.then_some(warning);
        };
        if entry.is_finished && self.owns(&stored) {
            return Some("There is unsaved text from earlier, which the page will offer.".into());
        }
        let command =
            stored.file.map_or("penrose edit".into(), |file| format!("penrose edit {file}"));
        if entry.is_old() && private::remove_file(&entry.path).is_ok() {
            return Some(format!("Dropped a draft of `{command}`, over {DAYS_KEPT} days old."));
        }
        entry.is_finished.then(|| format!("Unsaved text is waiting for `{command}`."))
    }

    fn folder(&self) -> Result<&Path, Error> {
        self.folder.as_deref().ok_or_else(|| {
            let cause = io::Error::other("there is no home folder; set XDG_STATE_HOME");
            Error::writing(Path::new("drafts"), cause)
        })
    }

    fn writable_folder(&self) -> Result<&Path, Error> {
        let folder = self.folder()?;
        private::make_folder(folder).map_err(|error| Error::writing(folder, error))?;
        Ok(folder)
    }

    fn entries(&self) -> Result<Vec<Entry>, Error> {
        let folder = self.folder()?;
        match fs::read_dir(folder) {
            Ok(all) => Ok(all.flatten().filter_map(|entry| Entry::at(entry.path())).collect()),
            Err(error) if error.kind() == ErrorKind::NotFound => Ok(Vec::new()),
            Err(error) => Err(Error::reading(folder, error)),
        }
    }

    fn finished(&self) -> Result<impl Iterator<Item = Entry>, Error> {
        Ok(self.entries()?.into_iter().filter(|entry| entry.is_finished))
    }

    fn owns(&self, stored: &Stored) -> bool {
        let (Some(own), Some(other)) = (&self.file, &stored.file) else {
            return self.file.is_none() && stored.file.is_none();
        };
        let other = Path::new(other);
        // Asking whether two paths are one file opens both, and opening a pipe would wait.
        let is_hard_link =
            || other.is_file() && same_file::is_same_file(own, other).unwrap_or(false);
        resolved(own) == resolved(other) || is_hard_link()
    }

    /// The newest comes first.
    fn list(&self) -> Result<Value, Error> {
        let mut entries: Vec<_> = self.finished()?.collect();
        entries.sort_by_key(|entry| std::cmp::Reverse(entry.modified));
        let mut drafts = Vec::new();
        let mut unreadable = Vec::new();
        for entry in entries {
            match entry.read() {
                Some(stored) if self.owns(&stored) => {
                    let age = entry.modified.duration_since(SystemTime::UNIX_EPOCH);
                    drafts.push(json!({
                        "id": entry.id,
                        "draft": stored.draft,
                        "time": age.unwrap_or_default().as_millis() as u64,
                        "isDamaged": stored.is_damaged,
                    }));
                }
                // One that has gone meanwhile was dropped by another tab.
                None if entry.path.exists() => unreadable.push(entry.path.display().to_string()),
                _ => {}
            }
        }
        Ok(json!({"drafts": drafts, "unreadable": unreadable}))
    }

    fn keep(&self, draft: Draft) -> Result<String, Error> {
        let folder = self.writable_folder()?;
        let content = draft::encode(draft, self.file.as_deref().map(resolved));
        let write = |id: String| {
            let path = folder.join(&id).with_extension(FINISHED);
            private::make_file(&path, &path.with_extension(UNFINISHED), content.as_bytes())?;
            Ok(id)
        };
        token::random().and_then(write).map_err(|error| Error::writing(folder, error))
    }

    fn remove(&self, id: &str) -> Result<(), Error> {
        let is_ours = |entry: &Entry| entry.read().is_some_and(|stored| self.owns(&stored));
        let Some(Entry { path, .. }) =
            self.finished()?.find(|entry| entry.id == id).filter(is_ours)
        else {
            return Ok(());
        };
        private::remove_file(&path).map_err(|error| Error::writing(&path, error))
    }
}
