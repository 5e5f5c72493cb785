//! `penrose diff`

use std::path::{Path, PathBuf};

use clap::Args;
use penrose::{Comparison, Error, Format, Input, Language, Options, Raster, Topic};

use super::files::{AllArg, open_input, refuse_to_overwrite};
use super::flags::{Flags, Topics};
use super::lone_picture::{Change, LonePicture, is_nothing};
use super::reports::Reports;
use super::{Done, terminal};

#[derive(Args)]
pub struct Diff {
    /// A PNG, GIF, JPEG, WebP, SVG or SVGZ; a folder of them; or a program
    a: PathBuf,
    /// Another. Either may be /dev/null or NUL, for a new or removed picture
    b: PathBuf,
    /// Where to write a PNG that shows the changes. For Penrose programs it may be an SVG or a PDF
    #[arg(short, long, value_name = "OUT.png")]
    output: Option<PathBuf>,
    /// An input to run both programs on. Repeat it for more runs [default: an empty input]
    #[arg(long, value_name = "TEXT", allow_hyphen_values = true)]
    input: Vec<String>,
    /// A file with an input to run both programs on. Repeat it for more runs
    #[arg(long, value_name = "FILE")]
    input_file: Vec<PathBuf>,
    /// Print JSON
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    all: AllArg,
    #[command(flatten)]
    reports: Reports,
    #[command(flatten)]
    flags: Flags<Self>,
}

impl Topics for Diff {
    const TOPICS: &[Topic] = {
        use Topic::*;
        &[Comparing, Seed, Layout, StepLimit, SourceLimit, MemoryLimit, RasterLimit]
    };
}

impl Diff {
    pub fn execute(&self) -> Done {
        for path in [&self.a, &self.b].into_iter().filter(|path| !is_nothing(path)) {
            path.metadata().map_err(|error| Error::reading(path, error))?;
        }
        let has_reports = self.reports.report.is_some() || self.reports.junit.is_some();
        let are_programs =
            [&self.a, &self.b].map(|path| !path.is_dir() && Language::of_path(path).is_ok());
        if are_programs == [false; 2] && !(self.input.is_empty() && self.input_file.is_empty()) {
            return Err(Error::usage(
                "only programs take an input",
                "give two programs, or leave it out",
            ));
        }
        match (self.a.is_dir(), self.b.is_dir()) {
            (false, false) if !has_reports && are_programs == [true; 2] => self.compare_programs(),
            (false, false) if are_programs[0] != are_programs[1] => Err(Error::usage(
                "a program can only be compared with another program",
                "give two programs, or draw this one with `penrose render` and give two pictures",
            )),
            (true, true) if self.output.is_none() => self.compare_folders(),
            (false, false) if !has_reports => self.compare_files(),
            (a, b) if a != b => Err(Error::usage(
                "a folder cannot be compared with a file",
                "give two pictures, or two folders",
            )),
            _ => Err(Error::usage(
                "that output is not for this kind of comparison",
                "-o is for two pictures or programs; --report and --junit are for two folders",
            )),
        }
    }

    fn compare_folders(&self) -> Done {
        self.reports.check_names()?;
        let options = self.all.added_to(self.flags.options()?);
        let found = penrose::compare_folders(&self.a, &self.b, &options)?;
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

    fn compare_programs(&self) -> Done {
        let options = self.flags.options()?;
        let mut format = None;
        if let Some(output) = &self.output {
            let mut read = [&self.a, &self.b].into_iter().chain(&self.input_file);
            read.try_for_each(|input| refuse_to_overwrite(input, output))?;
            format = Some(Format::of_path(output)?);
        }
        let typed =
            self.input.iter().map(|text| Ok((format!("the input {text:?}"), text.as_str().into())));
        let stored = self
            .input_file
            .iter()
            .map(|path| Ok((path.display().to_string(), Input::from_reader(open_input(path)?))));
        let inputs: Vec<(String, Input)> = typed.chain(stored).collect::<Result<_, Error>>()?;
        let inputs =
            Vec::from_iter(inputs.iter().map(|(name, input)| (name.as_str(), input.clone())));
        let comparison = Comparison::of_files(&self.a, &self.b, &inputs, &options)?;
        if let Some((output, format)) = self.output.as_ref().zip(format) {
            let picture = comparison.draw(format, &options)?;
            penrose::write_file(output, |out| out.write_all(&picture))?;
        }
        let text = if self.json { comparison.to_json() } else { comparison.to_string() };
        terminal::conclude((!comparison.matches()).into(), |out| writeln!(out, "{text}"))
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
        match (is_nothing(&self.a), is_nothing(&self.b)) {
            (false, false) => self.compare_pictures(&options),
            (true, false) => self.show_lone_picture(Change::New, &self.b, &options),
            (false, true) => self.show_lone_picture(Change::Removed, &self.a, &options),
            (true, true) => {
                Err(Error::usage("there is no picture on either side", "name at least one"))
            }
        }
    }

    fn show_lone_picture(&self, change: Change, path: &Path, options: &Options) -> Done {
        let picture = LonePicture { change, raster: Raster::open(path, options)? };
        picture.raster.warnings.iter().for_each(|warning| terminal::report(warning));
        if let Some(output) = &self.output {
            let png = picture.draw_difference(options)?;
            penrose::write_file(output, |out| out.write_all(&png))?;
        }
        let line = if self.json { picture.to_json() } else { picture.to_string() };
        terminal::conclude(1, |out| writeln!(out, "{line}"))
    }

    fn compare_pictures(&self, options: &Options) -> Done {
        let [a, b] = Raster::open_both([&self.a, &self.b], options)?;
        a.warnings.iter().chain(&b.warnings).for_each(|warning| terminal::report(warning));
        let difference = a.try_compare(&b, &options.tolerance)?;
        if let Some(output) = &self.output {
            let png = a.draw_difference(&b, options)?;
            penrose::write_file(output, |out| out.write_all(&png))?;
        }
        let line = if self.json { difference.to_json() } else { difference.to_string() };
        terminal::conclude((!difference.matches).into(), |out| writeln!(out, "{line}"))
    }
}
