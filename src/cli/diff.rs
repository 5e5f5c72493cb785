//! `penrose diff`

use std::path::PathBuf;

use clap::Args;
use penrose::{Error, Format, Raster, Topic};

use super::files::refuse_to_overwrite;
use super::flags::{Flags, Topics};
use super::reports::Reports;
use super::{Done, terminal};

#[derive(Args)]
pub struct Diff {
    /// A PNG, GIF, JPEG, WebP, SVG or SVGZ; or a folder of them
    a: PathBuf,
    /// Another
    b: PathBuf,
    /// Where to write a PNG that shows the changed pixels
    #[arg(short, long, value_name = "OUT.png")]
    output: Option<PathBuf>,
    /// Print JSON
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    reports: Reports,
    #[command(flatten)]
    flags: Flags<Self>,
}

impl Topics for Diff {
    const TOPICS: &[Topic] = &[Topic::Comparing, Topic::MemoryLimit, Topic::RasterLimit];
}

impl Diff {
    pub fn execute(&self) -> Done {
        self.a.metadata().map_err(|error| Error::reading(&self.a, error))?;
        self.b.metadata().map_err(|error| Error::reading(&self.b, error))?;
        let has_reports = self.reports.report.is_some() || self.reports.junit.is_some();
        match (self.a.is_dir(), self.b.is_dir()) {
            (true, true) if self.output.is_none() => self.compare_folders(),
            (false, false) if !has_reports => self.compare_files(),
            (a, b) if a != b => Err(Error::usage(
                "a folder cannot be compared with a file",
                "give two pictures, or two folders",
            )),
            _ => Err(Error::usage(
                "that output is not for this kind of comparison",
                "-o is for two pictures; --report and --junit are for two folders",
            )),
        }
    }

    fn compare_folders(&self) -> Done {
        self.reports.check_names()?;
        let found = penrose::compare_folders(&self.a, &self.b, &self.flags.options()?)?;
        self.reports.write_junit(&found.report)?;
        self.reports
            .report
            .iter()
            .try_for_each(|path| penrose::write_file(path, |out| found.report.write_html(out)))?;
        terminal::conclude((!found.report.passed()).into(), |out| {
            if self.json {
                return found.write_json(out);
            }
            found
                .skipped
                .iter()
                .try_for_each(|name| writeln!(out, "skipped {name}, which is no picture"))?;
            writeln!(out, "{}", found.report)
        })
    }

    fn compare_files(&self) -> Done {
        let options = self.flags.options()?;
        if let Some(output) = &self.output {
            [&self.a, &self.b]
                .into_iter()
                .try_for_each(|input| refuse_to_overwrite(input, output))?;
            if !matches!(Format::of_path(output), Ok(Format::Png)) {
                return Err(Error::usage(
                    "the picture of a difference is a PNG",
                    "end its name in .png",
                ));
            }
        }
        let [a, b] = Raster::open_both([&self.a, &self.b], &options)?;
        a.warnings.iter().chain(&b.warnings).for_each(|warning| terminal::report(warning));
        let difference = a.try_compare(&b, &options.tolerance)?;
        if let Some(output) = &self.output {
            let png = a.draw_difference(&b, &options)?;
            penrose::write_file(output, |out| out.write_all(&png))?;
        }
        let line = if self.json { difference.to_json() } else { difference.to_string() };
        terminal::conclude((!difference.matches).into(), |out| writeln!(out, "{line}"))
    }
}
