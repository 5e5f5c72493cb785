//! What users stored with each release has to keep working.
//!
//! A release's own programs, references and figures stand for those of its users. They are in
//! `tests/released`, which `docs/CONTRIBUTING.md` describes, so these tests need no history.

use std::path::PathBuf;
use std::process::Command;

use penrose::{Options, Source, lay_out};
use serde::Deserialize;
use serde::de::DeserializeOwned;

use crate::support::{Folder, options, project, sweep};

/// Each release's commit, and its folders and programs whose references have been corrected since.
/// `docs/stability.md` lists the corrections.
const RELEASES: [(&str, &[&str]); 3] =
    [("68dc23f", &["examples/l-ang"]), ("6891357", &[SPLIT_NUMBER]), ("7e13051", &[SPLIT_NUMBER])];

/// Its caption had the digits of one number on two lines.
const SPLIT_NUMBER: &str = "examples/rivulet/fizzbuzz.rill";

const PROGRAM_EXTENSIONS: [&str; 9] =
    ["pen", "pr", "flow", "l", "riv", "rill", "pat", "lua", "diagram"];

fn released(name: &str) -> String {
    std::fs::read_to_string(project("tests/released").join(name)).unwrap()
}

/// A copy of the files of one release.
struct Checkout {
    release: &'static str,
    folder: Folder,
    paths: Vec<String>,
}

impl Checkout {
    /// Fails unless every file has exactly the content that was released.
    fn of(release: &'static str) -> Self {
        let list = released(&format!("{release}.txt"));
        let files = Vec::from_iter(list.lines().map(|line| line.split_once(' ').unwrap()));
        let folder = Folder::with(&[]);
        for (id, path) in &files {
            let places = [project("tests/released/store").join(id), project(path)];
            let content = places.iter().find_map(|place| std::fs::read(place).ok());
            folder.write(path, content.unwrap_or_default());
        }
        let paths = Vec::from_iter(files.iter().map(|(_, path)| path.to_string()));
        let ids = object_ids(folder.path(""), &paths);
        let changed = files.iter().zip(ids).filter(|((id, _), found)| id != found);
        let remedies = String::from_iter(changed.map(|((id, path), _)| {
            format!("git cat-file blob {id} > tests/released/store/{id}  # {path}\n")
        }));
        assert!(remedies.is_empty(), "files of {release} are gone or changed. Run:\n{remedies}");
        Self { release, folder, paths }
    }

    fn programs(&self) -> impl Iterator<Item = &str> {
        let is_program = |path: &&str| {
            path.rsplit_once('.').is_some_and(|(_, end)| PROGRAM_EXTENSIONS.contains(&end))
        };
        self.paths.iter().map(String::as_str).filter(is_program)
    }

    /// Runs a command on some of the files, and expects it to succeed. Returns what it printed.
    fn passes<'a>(&self, command: &str, paths: impl Iterator<Item = &'a str>) -> String {
        let release = self.release;
        let paths = Vec::from_iter(paths);
        assert!(!paths.is_empty(), "{release} has no files for `{command}`");
        let ran = self.folder.run(&format!("{command} {}", paths.join(" ")));
        let said = ran.stdout + &ran.stderr;
        assert_eq!(ran.status, 0, "{release}: {command}\n{said}");
        said
    }
}

/// The ids that git gives to the contents of files. It needs no repository for that.
fn object_ids(folder: PathBuf, paths: &[String]) -> Vec<String> {
    let mut git = Command::new("git");
    let output = git.args(["hash-object", "--no-filters"]).args(paths).current_dir(folder).output();
    let listing = String::from_utf8(output.expect("git is installed").stdout).unwrap();
    assert_eq!(listing.lines().count(), paths.len(), "git did not hash every file");
    listing.lines().map(String::from).collect()
}

#[test]
fn stored_references_still_pass() {
    for (index, (release, corrected)) in RELEASES.into_iter().enumerate() {
        let checkout = Checkout::of(release);
        for suite in ["examples", "tests/pictures"] {
            let programs = checkout.programs().filter(|path| path.starts_with(suite));
            let mut count = 0;
            // The releases share most programs, so a short run takes different ones from each.
            for (number, path) in (index..).zip(programs) {
                let is_corrected = corrected.iter().any(|folder| path.starts_with(folder));
                match number % sweep(8, 1) == 0 && !is_corrected {
                    true => count += 1,
                    false => std::fs::remove_file(checkout.folder.path(path)).unwrap(),
                }
            }
            let said = checkout.passes("test", [suite].into_iter());
            assert!(said.contains(&format!("{count} passed, 0 failed")), "{release}: {said}");
        }
    }
}

#[test]
fn stored_figures_are_still_current() {
    for (release, _) in RELEASES {
        let checkout = Checkout::of(release);
        let pages = checkout.paths.iter().map(String::as_str).filter(|path| path.ends_with(".md"));
        checkout.passes("doc --check", pages);
    }
}

#[test]
fn released_examples_get_no_new_warnings() {
    for (release, _) in RELEASES {
        let checkout = Checkout::of(release);
        // One pattern is there to show the warning that it has no way through.
        let is_sound = |path: &&str| path.starts_with("examples") && !path.contains("impossible");
        checkout.passes("check --strict", checkout.programs().filter(is_sound));
    }
}

#[test]
fn every_released_flag_is_still_accepted() {
    let folder = Folder::with(&[]);
    let refuses = |command: &str, flag: &str| {
        let messages = folder.run(&format!("{command} --{flag} --help")).stderr;
        messages.contains(&format!("unexpected argument '--{flag}'"))
    };
    for line in released("flags.txt").lines() {
        let (command, flags) = line.split_once(' ').unwrap();
        let help = folder.run(&format!("{command} --help")).ok();
        let words = Vec::from_iter(help.split(|c: char| !c.is_alphanumeric() && c != '-'));
        // A flag may be hidden from the help. Trying it proves something only if unknown flags are refused,
        // and `tile` reads them as coordinates.
        let is_accepted = |flag: &str| {
            words.contains(&format!("--{flag}").as_str())
                || refuses(command, "never-released") && !refuses(command, flag)
        };
        let lost = Vec::from_iter(flags.split(' ').filter(|flag| !is_accepted(flag)));
        assert!(lost.is_empty(), "`{command}` has lost {lost:?}");
    }
}

/// A text of flow, and the layout that a release made of it.
#[derive(Deserialize)]
struct LaidOut {
    source: String,
    layout: String,
    /// Edited texts, which were laid out like this one.
    #[serde(default)]
    edits: Vec<LaidOut>,
}

impl LaidOut {
    fn assert_is_unchanged(&self, options: &Options) {
        let layout = lay_out(&Source::new("a.flow", &self.source), options).unwrap();
        assert_eq!(layout, self.layout, "{}", self.source);
    }
}

fn json<T: DeserializeOwned>(name: &str) -> T {
    serde_json::from_str(&released(name)).unwrap()
}

fn like(layout: &str, words: &str) -> Options {
    let mut options = options(words);
    options.like = Some(Source::new("old.pen", layout));
    options
}

#[test]
fn layouts_keep_their_tiles_afresh_and_after_edits() {
    for program in json::<Vec<LaidOut>>("layouts.json").iter().step_by(sweep(3, 1)) {
        program.assert_is_unchanged(&Options::default());
        let options = like(&program.layout, "");
        program.edits.iter().for_each(|edit| edit.assert_is_unchanged(&options));
    }
}

#[test]
fn edits_keep_their_tiles_at_the_least_effort() {
    #[derive(Deserialize)]
    struct Edits {
        like: String,
        edits: Vec<LaidOut>,
    }
    let Edits { like: earlier, edits } = json("like.json");
    edits.iter().for_each(|edit| edit.assert_is_unchanged(&like(&earlier, "effort=1")));
}
