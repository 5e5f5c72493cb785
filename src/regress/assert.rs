//! One-line assertions for Rust tests.

use std::path::Path;

use super::{Case, Suite, SuiteReport};
use crate::api::{Error, Picture};
use crate::files::write_temporary;
use crate::settings::Options;

const UPDATE: &str = "PENROSE_UPDATE";

fn wants_update() -> bool {
    std::env::var_os(UPDATE).is_some_and(|value| !value.is_empty() && value != "0")
}

/// Checks a program, or every program below a folder, as `penrose test` does.
///
/// With `PENROSE_UPDATE=1` in the environment, it writes the references instead.
///
/// ```no_run
/// penrose::assert_suite("tests/pictures");
/// ```
///
/// # Panics
///
/// If a case fails. The message names an HTML report in the system's temporary folder.
#[track_caller]
pub fn assert_suite(path: impl AsRef<Path>) {
    conclude(Suite { update: wants_update(), ..Suite::new(path.as_ref()) }.run());
}

/// Checks a PNG, GIF or SVG picture against a reference file. With `PENROSE_UPDATE=1`, it writes the
/// reference instead.
///
/// # Panics
///
/// If they differ, or the reference is missing.
#[track_caller]
pub fn assert_picture(picture: &Picture, reference: impl AsRef<Path>) {
    let mut case = Case::new(reference.as_ref().display().to_string());
    // The caller has named this exact file, so an update may overwrite it whoever drew it.
    let mut options = Options::default();
    options.overwrites_figures = true;
    let checked = case.check_picture(picture, None, reference.as_ref(), &options, wants_update());
    conclude(checked.map(|()| SuiteReport::of(vec![case])));
}

#[track_caller]
fn conclude(result: Result<SuiteReport, Error>) {
    let report = match result {
        Ok(report) if report.passed() => {
            return report
                .left_out
                .iter()
                .for_each(|omission| eprintln!("{}", omission.as_left_out()));
        }
        Ok(report) => SuiteReport {
            advice: "To accept the changes, run the test again with <code>PENROSE_UPDATE=1</code>.",
            ..report
        },
        Err(error) => panic!("{error}"),
    };
    let saved = write_temporary("penrose-report-", ".html", |out| report.write_html(out))
        .map(|path| format!("See {}. ", path.display()));
    panic!(
        "{report}\n{}To accept the changes, run again with {UPDATE}=1.",
        saved.unwrap_or_default()
    );
}
