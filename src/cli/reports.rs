//! The report files of `test` and of `diff` on folders.

use std::path::PathBuf;

use clap::Args;
use penrose::{Error, SuiteReport, write_file};

#[derive(Args)]
pub struct Reports {
    /// Where to write a page that shows each failure in a folder
    #[arg(long, value_name = "OUT.html")]
    pub report: Option<PathBuf>,
    /// Also write a folder's results as JUnit XML
    #[arg(long, value_name = "OUT.xml")]
    pub junit: Option<PathBuf>,
}

impl Reports {
    /// Held to their extensions, neither can replace a program or a picture.
    pub fn check_names(&self) -> Result<(), Error> {
        let is_named = |path: &Option<PathBuf>, wanted: &str| {
            path.iter().all(|path| {
                path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case(wanted))
            })
        };
        match is_named(&self.report, "html") && is_named(&self.junit, "xml") {
            true => Ok(()),
            false => Err(Error::usage(
                "a report has the wrong extension",
                "--report takes .html, and --junit takes .xml",
            )),
        }
    }

    pub fn write_junit(&self, results: &SuiteReport) -> Result<(), Error> {
        self.junit.iter().try_for_each(|path| write_file(path, |out| results.write_junit(out)))
    }
}
