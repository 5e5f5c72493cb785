//! Finding an installed Chromium or Chrome.

use std::env;
use std::path::{Path, PathBuf};

use crate::source::Problem;

/// The environment variable that names the browser. It is not an option, because options can also come from a
/// repository's files, and those must not be able to choose a program to run.
const VARIABLE: &str = "PENROSE_BROWSER";

const COMMANDS: [&str; 5] =
    ["chromium", "chromium-browser", "google-chrome", "google-chrome-stable", "chrome"];

/// Finds the browser's program. `chosen` is the path that the caller gave, if any.
pub fn find(chosen: Option<&Path>) -> Result<PathBuf, Problem> {
    let named = env::var_os(VARIABLE).filter(|name| !name.is_empty()).map(PathBuf::from);
    let (found, message) = match chosen.or(named.as_deref()) {
        Some(path) => (
            std::path::absolute(path).ok().filter(|path| path.is_file()).or_else(|| on_path(path)),
            format!("there is no browser at {}", path.display()),
        ),
        None => (
            (COMMANDS.iter().find_map(|command| on_path(command.as_ref())))
                .or_else(|| usual_places().into_iter().find(|path| path.is_file())),
            "--browser needs Chromium or Chrome, and neither was found".into(),
        ),
    };
    let help = format!("install one, or set {VARIABLE} to the path of its program");
    found.ok_or_else(|| Problem::invalid(message).help(help))
}

/// Looks for a command on `PATH`. Relative folders are skipped, since they could run a file from the folder
/// that is being compared.
fn on_path(command: &Path) -> Option<PathBuf> {
    let mut file = command.as_os_str().to_owned();
    file.push(env::consts::EXE_SUFFIX);
    let mut files = Vec::from_iter(env::split_paths(&env::var_os("PATH")?)).into_iter();
    files.find_map(|folder| Some(folder.join(&file)).filter(|it| it.is_absolute() && it.is_file()))
}

fn usual_places() -> Vec<PathBuf> {
    let named = |variable| env::var_os(variable).map(PathBuf::from);
    let (folders, files): (Vec<_>, &[&str]) = match env::consts::OS {
        "windows" => (
            ["ProgramFiles", "ProgramFiles(x86)", "LocalAppData"].map(named).into(),
            &[r"Chromium\Application\chrome.exe", r"Google\Chrome\Application\chrome.exe"],
        ),
        "macos" => (
            vec![Some("/".into()), named("HOME")],
            &[
                "Applications/Chromium.app/Contents/MacOS/Chromium",
                "Applications/Google Chrome.app/Contents/MacOS/Google Chrome",
            ],
        ),
        _ => (
            vec![Some("/".into())],
            &["usr/bin/chromium", "opt/google/chrome/chrome", "snap/bin/chromium"],
        ),
    };
    let folders = folders.into_iter().flatten();
    folders.flat_map(|folder| files.iter().map(move |file| folder.join(file))).collect()
}
