//! Keeping the names that git passes apart from our flags.
//!
//! Git adds its arguments to the configured command with no `--` before them, and a file may be called
//! `--threshold=1.png`. So git's arguments are counted from the end, and the `--` is put in.

use std::ffi::OsString;
use std::path::Path;

/// `arguments` starts with the program's name. Those of other commands stay as they are.
pub fn separate_names(arguments: &mut Vec<OsString>) {
    let names = match &arguments[..] {
        [_, git, driver, rest @ ..] if git == "git" && driver == "diff" => count_for_diff(rest),
        [_, git, driver, .., file] if git == "git" && driver == "text" => {
            Path::new(file).is_file().then_some(1)
        }
        _ => None,
    };
    let first_name = names.map(|count| arguments.len() - count);
    if let Some(at) = first_name.filter(|at| arguments[at - 1] != "--") {
        arguments.insert(at, "--".into());
    }
}

/// A change has seven arguments, and up to two more if it is a renaming. An unmerged file has one.
fn count_for_diff(arguments: &[OsString]) -> Option<usize> {
    // A file that is not there has the mode `.`.
    let is_mode = |word: &OsString| {
        word == "." || (word.len() == 6 && word.as_encoded_bytes().iter().all(u8::is_ascii_digit))
    };
    let is_a_change = |count: &usize| {
        let last = arguments.len().checked_sub(*count).map(|first| &arguments[first..]);
        last.is_some_and(|last| is_mode(&last[3]) && is_mode(&last[6]))
    };
    // A person who types `penrose git diff --help` does not have this variable.
    let is_from_git = std::env::var_os("GIT_DIFF_PATH_TOTAL").is_some() && !arguments.is_empty();
    [7, 8, 9].into_iter().find(is_a_change).or(is_from_git.then_some(1))
}
