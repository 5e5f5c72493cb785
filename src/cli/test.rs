//! `penrose test`

use std::fs;
use std::io::Read;
use std::path::{Path, PathBuf};

use clap::Args;
use penrose::{Error, Suite, Topic, write_file};

use super::flags::{Flags, Topics};
use super::reports::Reports;
use super::{Done, terminal};

#[derive(Args)]
#[command(
    after_help = "Beside a program NAME.pen: NAME.png is its reference picture, and NAME.in, NAME.out and\nNAME.options, if they exist, are its input, expected output and render options. After a\nfailure there is a report in DIR/penrose-report.html."
)]
pub struct Test {
    /// A folder of programs, or one program
    dir: PathBuf,
    /// Run only programs whose paths contain this
    filter: Option<String>,
    /// Accept what the programs draw and print as their references
    #[arg(long)]
    update: bool,
    /// Fail if a reference belongs to no program
    #[arg(long)]
    strict: bool,
    /// Remove the references that belong to no program
    #[arg(long)]
    prune: bool,
    #[command(flatten)]
    reports: Reports,
    #[command(flatten)]
    flags: Flags<Self>,
}

impl Topics for Test {
    const TOPICS: &[Topic] = &[
        Topic::Comparing,
        Topic::StepLimit,
        Topic::SourceLimit,
        Topic::MemoryLimit,
        Topic::RasterLimit,
        Topic::TileLimit,
    ];
}

impl Test {
    pub fn execute(&self) -> Done {
        self.reports.check_names()?;
        let mut suite = Suite::new(&self.dir);
        (suite.filter, suite.update) = (self.filter.clone().unwrap_or_default(), self.update);
        (suite.fails_on_leftovers, suite.prunes) = (self.strict, self.prune);
        suite.options = self.flags.options()?;
        let results = suite.run()?;
        let status =
            terminal::conclude((!results.passed()).into(), |out| writeln!(out, "{results}"))?;

        self.reports.write_junit(&results)?;
        let folder = if self.dir.is_dir() { self.dir.clone() } else { self.dir.with_file_name("") };
        let report =
            self.reports.report.clone().unwrap_or_else(|| folder.join("penrose-report.html"));
        if !results.passed() {
            write_file(&report, |out| results.write_html(out))?;
            let again =
                format!(" Where a change is right, accept it with `{} --update`.", this_command());
            terminal::report(&format!(
                "See {}.{}",
                report.display(),
                if self.update { "" } else { &again }
            ));
        } else if self.filter.is_none() && is_our_report(&report) {
            // It would show failures that are over.
            fs::remove_file(&report).map_err(|error| Error::writing(&report, error))?;
        }
        Ok(status)
    }
}

/// As it was typed, so that accepting changes keeps the filter and the tolerances.
fn this_command() -> String {
    let words = std::env::args_os().skip(1).map(|word| word.to_string_lossy().into_owned());
    let quoted = words.map(|word| shlex::try_quote(&word).map_or(word.clone(), Into::into));
    format!("penrose {}", quoted.collect::<Vec<_>>().join(" "))
}

fn is_our_report(path: &Path) -> bool {
    let mut start = Vec::new();
    let read = fs::File::open(path).and_then(|file| file.take(256).read_to_end(&mut start));
    read.is_ok()
        && String::from_utf8_lossy(&start).contains(r#"name="generator" content="penrose test""#)
}
