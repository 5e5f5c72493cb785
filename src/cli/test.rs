//! `penrose test`

use std::io::ErrorKind;
use std::path::PathBuf;

use clap::{ArgGroup, Args};
use penrose::{Error, Suite, SuiteReport, Topic, write_file};

use super::files::AllArg;
use super::flags::{Flags, Topics};
use super::reports::Reports;
use super::{Done, terminal};

#[derive(Args)]
#[command(
    group = ArgGroup::new("changing").args(["update", "prune"]).multiple(true),
    after_help = "Beside a program NAME.pen: NAME.png is its reference picture, and NAME.in, NAME.out and\nNAME.options, if they exist, are its input, expected output and render options. A folder\nNAME.cases holds more inputs X.in, each with its output X.out. After a failure there is a\nreport in DIR/penrose-report.html."
)]
pub struct Test {
    /// A folder of programs, or one program
    dir: PathBuf,
    /// Run only programs whose paths contain this
    filter: Option<String>,
    /// Accept what the programs draw and print as their references
    #[arg(long)]
    update: bool,
    /// With --update: replace a file in a reference's place, even if penrose did not draw it. With --prune:
    /// also remove what it cannot make again, such as .in and .out files
    #[arg(long, requires = "changing")]
    force: bool,
    /// Fail if a reference belongs to no program
    #[arg(long)]
    strict: bool,
    /// Remove the references that penrose drew for programs that are gone
    #[arg(long)]
    prune: bool,
    /// List the statements and the arms of branches that no input of a program ran, also in the report
    #[arg(long)]
    coverage: bool,
    #[command(flatten)]
    all: AllArg,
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
        suite.filter = self.filter.clone().unwrap_or_default();
        suite.update = self.update;
        suite.fails_on_leftovers = self.strict;
        suite.measures_coverage = self.coverage;
        suite.prunes = self.prune;
        suite.forces_pruning = self.prune && self.force;
        suite.options = self.all.added_to(self.flags.options()?);
        suite.options.overwrites_figures = self.force;
        let results = suite.run()?;
        let status =
            terminal::conclude((!results.passed()).into(), |out| writeln!(out, "{results}"))?;

        self.reports.write_junit(&results)?;
        if !results.passed() {
            let pointer = self.save_report(&results)?;
            let again =
                format!(" Where a change is right, accept it with `{} --update`.", this_command());
            terminal::report(&format!("{pointer}{}", if self.update { "" } else { &again }));
        } else if self.coverage {
            terminal::report(&self.save_report(&results)?);
        } else if self.filter.is_none() {
            // It would show failures that are over.
            SuiteReport::remove_own_html(&self.report_path())?;
        }
        Ok(status)
    }

    fn report_path(&self) -> PathBuf {
        let folder = if self.dir.is_dir() { self.dir.clone() } else { self.dir.with_file_name("") };
        self.reports.report.clone().unwrap_or_else(|| folder.join("penrose-report.html"))
    }

    /// Gives a sentence that says where the report is, or why there is none.
    fn save_report(&self, results: &SuiteReport) -> Result<String, Error> {
        let path = self.report_path();
        let saved = match self.reports.report {
            Some(_) => write_file(&path, |out| results.write_html(out)),
            None => results.save_html_over_own(&path),
        };
        match saved {
            Err(Error::Io { source, .. }) if source.kind() == ErrorKind::AlreadyExists => {
                Ok(format!(
                    "There is no report, since penrose did not write {}; name a file with --report.",
                    path.display()
                ))
            }
            saved => saved.map(|()| format!("See {}.", path.display())),
        }
    }
}

/// As it was typed, so that accepting changes keeps the filter and the tolerances. A `--force`
/// that was meant for pruning is left out, since it would force the update too.
fn this_command() -> String {
    let words = std::env::args_os().skip(1).map(|word| word.to_string_lossy().into_owned());
    let quoted = words
        .filter(|word| word != "--force")
        .map(|word| shlex::try_quote(&word).map_or(word.clone(), Into::into));
    format!("penrose {}", quoted.collect::<Vec<_>>().join(" "))
}
