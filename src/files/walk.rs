//! Finding the files below a folder, and saying what was passed over.

use std::ffi::OsStr;
use std::io;
use std::path::{Path, PathBuf};

use walkdir::WalkDir;

use crate::api::Error;

/// Their contents are history, never anyone's pictures or programs.
const VERSION_CONTROL: [&str; 4] = [".git", ".hg", ".jj", ".svn"];

/// How much of a folder that was passed over is searched for something that would have counted.
const MOST_SEARCHED: usize = 5_000;

/// A file or a folder that a command did not deal with. It fails nothing.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub struct Omission {
    /// Where it is.
    pub path: PathBuf,
    /// Why, for a person.
    pub reason: String,
}

/// What lies below a folder, in a fixed order.
#[derive(Default)]
pub(crate) struct Walk {
    pub files: Vec<PathBuf>,
    folders: Vec<PathBuf>,
    passed_over: Vec<(PathBuf, Kind)>,
}

/// Why a walk passes something over.
#[derive(Clone, Copy)]
enum Kind {
    Hidden,
    Generated,
    LinkedFolder,
    /// A broken link, a pipe or a device. Not even `--all` takes it in.
    Unreadable,
}

fn is_version_control(name: &OsStr) -> bool {
    VERSION_CONTROL.iter().any(|store| name == *store)
}

/// Cargo, and other tools that follow the Cache Directory Tagging Specification, put a
/// `CACHEDIR.TAG` into the folders that they fill.
fn is_generated(folder: &Path) -> bool {
    folder.ends_with("node_modules") || folder.join("CACHEDIR.TAG").exists()
}

/// The top folder of the working tree that holds `path`.
pub(crate) fn repository_of(path: &Path) -> Option<&Path> {
    path.ancestors().find(|folder| VERSION_CONTROL.iter().any(|store| folder.join(store).exists()))
}

/// The files and links down to `depth` below `root`, hidden ones too, except in the folders that tools
/// fill. A folder that cannot be read does not end the search.
pub(crate) fn written_by_people(
    root: &Path,
    depth: usize,
) -> impl Iterator<Item = PathBuf> + use<> {
    let entries = WalkDir::new(root).max_depth(depth).sort_by_file_name().into_iter();
    let entries = entries.filter_entry(|entry| {
        let is_a_tools = || is_version_control(entry.file_name()) || is_generated(entry.path());
        entry.depth() == 0 || !entry.file_type().is_dir() || !is_a_tools()
    });
    entries.flatten().filter(|entry| !entry.file_type().is_dir()).map(|entry| entry.into_path())
}

fn usual_reason_to_pass(path: &Path, name: &OsStr) -> Option<Kind> {
    if name.as_encoded_bytes().starts_with(b".") {
        Some(Kind::Hidden)
    } else if !path.is_dir() {
        None
    } else if is_generated(path) {
        Some(Kind::Generated)
    } else {
        path.is_symlink().then_some(Kind::LinkedFolder)
    }
}

/// Whether `link` leads to a folder that the walk of `root` is inside already.
fn leads_back(link: &Path, root: &Path) -> bool {
    let Ok(target) = link.canonicalize() else { return false };
    let mut entered = link.ancestors().skip(1).take_while(|folder| folder.starts_with(root));
    entered.any(|folder| folder.canonicalize().is_ok_and(|folder| folder == target))
}

impl Walk {
    /// The file `root`, or the files below it. Hidden ones, folders that build tools fill, and
    /// links to folders are passed over, unless it `takes_all`.
    pub fn below(root: &Path, takes_all: bool) -> Result<Self, Error> {
        let mut walk = Self::default();
        let entries = WalkDir::new(root).follow_links(takes_all).sort_by_file_name();
        let mut entries = entries.into_iter();
        while let Some(entry) = entries.next() {
            let entry = match entry {
                Ok(entry) => entry,
                Err(error) => {
                    walk.survive(error, root)?;
                    continue;
                }
            };
            let path = entry.path();
            let is_root = entry.depth() == 0;
            let is_ignored = !is_root
                && (is_version_control(entry.file_name())
                    || (entry.path_is_symlink() && leads_back(path, root)));
            let reason = usual_reason_to_pass(path, entry.file_name());
            let reason = reason.filter(|_| !is_root && !takes_all);
            if (is_ignored || reason.is_some()) && entry.file_type().is_dir() {
                entries.skip_current_dir();
            }
            match reason {
                _ if is_ignored => {}
                _ if !path.is_file() && !path.is_dir() => walk.pass_over(path, Kind::Unreadable),
                Some(kind) => walk.pass_over(path, kind),
                None if path.is_file() => walk.files.push(path.to_owned()),
                None => walk.folders.push(path.to_owned()),
            }
        }
        // Links that cannot be followed come out of turn.
        walk.passed_over.sort_by(|(a, _), (b, _)| a.cmp(b));
        Ok(walk)
    }

    fn pass_over(&mut self, path: &Path, kind: Kind) {
        self.passed_over.push((path.to_owned(), kind));
    }

    /// A link that cannot be followed is passed over. A folder that cannot be read is an error.
    fn survive(&mut self, error: walkdir::Error, root: &Path) -> Result<(), Error> {
        let place = error.path().unwrap_or(root).to_owned();
        if place != root && place.is_symlink() && !place.exists() {
            self.pass_over(&place, Kind::Unreadable);
            return Ok(());
        }
        if error.loop_ancestor().is_some() {
            return Ok(());
        }
        let cause = error.into_io_error().unwrap_or_else(|| io::ErrorKind::Other.into());
        Err(Error::reading(&place, cause))
    }

    /// Every name that the walk met below its root, whatever it stands for.
    pub fn names(&self) -> impl Iterator<Item = &PathBuf> {
        let passed_over = self.passed_over.iter().map(|(path, _)| path);
        self.files.iter().chain(self.folders.iter().skip(1)).chain(passed_over)
    }

    /// What was passed over, if it is, holds or may hold a file that `counts`. Messages call such a
    /// file `a_thing`, as in "holds a picture".
    pub fn left_out(&self, a_thing: &str, counts: impl Fn(&Path) -> bool) -> Vec<Omission> {
        let omissions = self.passed_over.iter().filter_map(|(path, kind)| {
            let finding = match path.is_dir() {
                true => format!(" and {}", search(path, a_thing, &counts)?),
                false => counts(path).then(String::new)?,
            };
            let reason = match kind {
                Kind::Hidden => format!("it is hidden{finding}; --all takes it in"),
                Kind::Generated => format!("it is a tool's folder{finding}; --all takes it in"),
                Kind::LinkedFolder => {
                    format!("it is a link to a folder{finding}; --all takes it in")
                }
                Kind::Unreadable => "it is a broken link, or no file that can be read".to_owned(),
            };
            Some(Omission { path: path.clone(), reason })
        });
        omissions.collect()
    }
}

/// What there is to say of a folder. Nothing, only if all of it was seen and none of it counts.
fn search(folder: &Path, a_thing: &str, counts: impl Fn(&Path) -> bool) -> Option<String> {
    let entries = WalkDir::new(folder).follow_links(true).into_iter();
    let mut entries = entries.filter_entry(|entry| !is_version_control(entry.file_name()));
    let mut is_unreadable = false;
    for entry in entries.by_ref().take(MOST_SEARCHED) {
        match entry {
            Ok(entry) if entry.file_type().is_file() && counts(entry.path()) => {
                return Some(format!("holds {a_thing}"));
            }
            Ok(_) => {}
            Err(error) => {
                let kind = error.io_error().map(io::Error::kind);
                is_unreadable |= kind == Some(io::ErrorKind::PermissionDenied);
            }
        }
    }
    match entries.next() {
        Some(_) => Some("too large to search".to_owned()),
        None => is_unreadable.then(|| "cannot be searched".to_owned()),
    }
}

impl Omission {
    /// The line that says of a walk that it passed this over.
    pub(crate) fn as_left_out(&self) -> String {
        format!("left out {}: {}", self.path.display(), self.reason)
    }

    /// `help`, for a walk that found nothing, with what it passed over.
    pub(crate) fn added_to(help: &str, left_out: &[Self]) -> String {
        let lines = [help.to_owned()].into_iter().chain(left_out.iter().map(Self::as_left_out));
        lines.collect::<Vec<_>>().join("\n")
    }
}
