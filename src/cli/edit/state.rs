//! Where each system keeps what a program remembers for its user.

use std::env;
use std::ffi::OsString;
use std::path::PathBuf;

pub fn state_folder() -> Option<PathBuf> {
    state_folder_on(env::consts::OS, env::home_dir(), |name| env::var_os(name))
}

/// A relative path is ignored, as the XDG Base Directory Specification asks.
fn state_folder_on(
    system: &str,
    home: Option<PathBuf>,
    variable: impl Fn(&str) -> Option<OsString>,
) -> Option<PathBuf> {
    let named_by = |name| variable(name).map(PathBuf::from).filter(|path| path.has_root());
    let in_home = |path| home.filter(|home| home.has_root()).map(|home| home.join(path));
    named_by("XDG_STATE_HOME").or_else(|| match system {
        "windows" => named_by("LOCALAPPDATA").or_else(|| in_home("AppData/Local")),
        "macos" => in_home("Library/Application Support"),
        _ => in_home(".local/state"),
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_system_has_its_folder_unless_one_is_named() {
        for (system, setting, expected) in [
            ("linux", "LOCALAPPDATA=/local", "/home/.local/state"),
            ("linux", "XDG_STATE_HOME=/state", "/state"),
            ("linux", "XDG_STATE_HOME=state", "/home/.local/state"),
            ("linux", "XDG_STATE_HOME=", "/home/.local/state"),
            ("macos", "LOCALAPPDATA=/local", "/home/Library/Application Support"),
            ("macos", "XDG_STATE_HOME=/state", "/state"),
            ("windows", "LOCALAPPDATA=/local", "/local"),
            ("windows", "LOCALAPPDATA=", "/home/AppData/Local"),
            ("windows", "XDG_STATE_HOME=/state", "/state"),
        ] {
            let (name, value) = setting.split_once('=').unwrap();
            let variable = |asked: &str| (asked == name).then(|| value.into());
            let folder = state_folder_on(system, Some("/home".into()), variable);
            assert_eq!(folder, Some(expected.into()), "{system} with {setting}");
        }
        assert_eq!(state_folder_on("linux", Some("".into()), |_| None), None);
    }
}
