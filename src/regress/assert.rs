//! One-line assertions for Rust tests.

use std::path::Path;

use super::{Case, Suite, SuiteReport};
use crate::{Error, Options, Picture};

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

/// Checks a PNG, GIF or SVG picture against a reference file, or with `PENROSE_UPDATE=1` writes that.
///
/// # Panics
///
/// If they differ, or the reference is missing.
#[track_caller]
pub fn assert_picture(picture: &Picture, reference: impl AsRef<Path>) {
    let mut case = Case::new(reference.as_ref().display().to_string());
    let checked =
        case.check_picture(picture, reference.as_ref(), &Options::default(), wants_update());
    conclude(checked.map(|()| SuiteReport::of(vec![case])));
}

#[track_caller]
fn conclude(result: Result<SuiteReport, Error>) {
    let report = match result {
        Ok(report) if report.passed() => return,
        Ok(report) => report,
        Err(error) => panic!("{error}"),
    };
    let saved =
        tempfile::Builder::new().prefix("penrose-report-").suffix(".html").tempfile().and_then(
            |mut file| {
                report.write_html(&mut file)?;
                Ok(format!("See {}. ", file.keep()?.1.display()))
            },
        );
    panic!(
        "{report}\n{}To accept the changes, run again with {UPDATE}=1.",
        saved.unwrap_or_default()
    );
}
