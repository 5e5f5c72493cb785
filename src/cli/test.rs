//! `penrose test`

use std::fs;
use std::io::Read;
use std::path::{Path, PathBuf};

use clap::Args;
use penrose::{Error, Format, Suite, Topic, write_file};

use super::flags::{Flags, Topics};
use super::{Done, terminal};

#[derive(Args)]
#[command(
    after_help = "Beside a program NAME.pen: NAME.png is its reference picture, and NAME.in, NAME.out and\nNAME.options, if they exist, are its input, expected output and render options."
)]
pub struct Test {
    /// A folder of programs, or one program
    dir: PathBuf,
    /// Run only programs whose paths contain this
    filter: Option<String>,
    /// Accept what the programs draw and print as their references
    #[arg(long)]
    update: bool,
    /// Where to write the report of failures [default: penrose-report.html in DIR]
    #[arg(long, value_name = "OUT.html")]
    report: Option<PathBuf>,
    /// Also write the results as JUnit XML
    #[arg(long, value_name = "OUT.xml")]
    junit: Option<PathBuf>,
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
        // Held to their extensions, neither can replace a program or a reference.
        let is_xml = |path: &Path| {
            path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("xml"))
        };
        let is_html = |path: &Path| matches!(Format::of_path(path), Ok(Format::Html));
        if !(self.report.as_deref().is_none_or(is_html) && self.junit.as_deref().is_none_or(is_xml))
        {
            return Err(Error::usage(
                "a report has the wrong extension",
                "--report takes .html, and --junit takes .xml",
            ));
        }
        let mut suite = Suite::new(&self.dir);
        (suite.filter, suite.update) = (self.filter.clone().unwrap_or_default(), self.update);
        suite.options = self.flags.options()?;
        let results = suite.run()?;
        let status =
            terminal::conclude((!results.passed()).into(), |out| writeln!(out, "{results}"))?;

        if let Some(path) = &self.junit {
            write_file(path, |out| results.write_junit(out))?;
        }
        let folder = if self.dir.is_dir() { self.dir.clone() } else { self.dir.with_file_name("") };
        let report = self.report.clone().unwrap_or_else(|| folder.join("penrose-report.html"));
        if !results.passed() {
            write_file(&report, |out| results.write_html(out))?;
            let again = format!(
                " Where a change is right, accept it with `penrose test {} --update`.",
                self.dir.display()
            );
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

fn is_our_report(path: &Path) -> bool {
    let mut start = Vec::new();
    let read = fs::File::open(path).and_then(|file| file.take(256).read_to_end(&mut start));
    read.is_ok()
        && String::from_utf8_lossy(&start).contains(r#"name="generator" content="penrose test""#)
}
