//! Finding where a file lies in the repository.
//!
//! Git runs us in the top folder. With `--relative` it cuts a folder off the start of each path, and
//! says neither which nor whether it did. So the whole path is found by the id of the file's content.

use std::ffi::OsStr;
use std::path::{Path, PathBuf};
use std::process::Command;

/// The whole path of what git calls `path`, and has put into `file`. It is `path` if nothing better is found.
pub fn whole_path(path: &Path, file: &Path, id: &OsStr) -> PathBuf {
    // Git passes a file of the working tree by its whole path, and any other as a temporary copy.
    if file.is_relative() && file.ends_with(path) {
        return file.to_owned();
    }
    let id = id.to_string_lossy();
    let pattern = ending_in(path);
    // An entry of the index is `MODE ID STAGE`, a tab and the path.
    let staged = git(&["ls-files", "-z", "--stage", "--", &pattern]);
    let staged = staged.split('\0').filter_map(|entry| entry.split_once('\t'));
    let staged = staged.filter(|(about, _)| about.contains(&*id)).map(|(_, name)| name);
    let committed = || {
        let object = format!("--find-object={id}");
        let log = ["log", "--all", "-1", "-z", "--format=", "--name-only", "--no-renames"];
        likeliest(path, git(&[&log[..], &[&object, "--", &pattern]].concat()).split('\0'))
    };
    likeliest(path, staged).or_else(committed).unwrap_or_else(|| path.to_owned())
}

/// Among copies, the one in the folder that git was called in, which is what `--relative` alone means.
fn likeliest<'a>(path: &Path, names: impl Iterator<Item = &'a str>) -> Option<PathBuf> {
    let here = Path::new(&std::env::var_os("GIT_PREFIX").unwrap_or_default()).join(path);
    let candidates = names.map(PathBuf::from).filter(|name| name.ends_with(path));
    candidates.min_by_key(|name| (*name != here, name != path))
}

/// A pathspec, in which `*` also matches `/`.
fn ending_in(path: &Path) -> String {
    format!("*{}", path.to_string_lossy().replace(['*', '[', '\\'], "?"))
}

/// What git prints, or nothing if it cannot be run.
fn git(arguments: &[&str]) -> String {
    let output = Command::new("git").args(arguments).env_remove("GIT_LITERAL_PATHSPECS").output();
    output.map(|output| String::from_utf8_lossy(&output.stdout).into_owned()).unwrap_or_default()
}
