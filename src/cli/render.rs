//! `penrose render`

use std::io::{self, IsTerminal};
use std::path::{Path, PathBuf};
use std::time::Duration;

use clap::Args;
use penrose::{Error, Input, Language, Options, Source, Topic};

use super::files::{
    Destination, FormatArg, LanguageArg, LikeArg, is_standard_stream, load_and_warn, open_input,
    refuse_to_overwrite,
};
use super::flags::{Flags, Topics, open_shape};
use super::{Done, terminal, watch};

#[derive(Args)]
pub struct Render {
    /// The program, or - for standard input
    file: PathBuf,
    /// Where to write the picture, or - for standard output [default: an SVG beside the program]
    #[arg(short, long, value_name = "OUT")]
    output: Option<PathBuf>,
    #[command(flatten)]
    language: LanguageArg,
    #[command(flatten)]
    like: LikeArg,
    #[command(flatten)]
    format: FormatArg,
    /// Draw again each time the program, its input file or its shape is saved
    #[arg(long)]
    watch: bool,
    /// With --watch: lay a flow program out like its last picture, so that only the edit moves
    #[arg(long, requires = "watch", conflicts_with = "shape")]
    hold: bool,
    /// How often --watch looks at the files, which needs no events from the file system [default: 0.1]
    #[arg(long, value_name = "SECONDS", requires = "watch", num_args = 0..=1, default_missing_value = "0.1", value_parser = interval)]
    poll: Option<Duration>,
    /// Read the program's input from a file [default: whatever is piped in]
    #[arg(long, value_name = "FILE", conflicts_with = "input", help_heading = Topic::Run.heading())]
    input_file: Option<PathBuf>,
    /// Fit the picture on a page, such as A4, A3-landscape or 210x297mm
    #[arg(long, value_name = "PAPER", value_parser = paper, help_heading = Topic::Frame.heading())]
    size: Option<String>,
    #[command(flatten)]
    flags: Flags<Self>,
}

/// The library ignores a size in pixels for a program, so one is refused here.
fn paper(text: &str) -> Result<String, &'static str> {
    match text.chars().all(|it| !it.is_alphabetic() || "xXpP".contains(it)) {
        true => Err("give a paper, such as A4 or 210x297mm; for pixels, use --width"),
        false => Ok(text.to_owned()),
    }
}

fn interval(text: &str) -> Result<Duration, &'static str> {
    let seconds = text.parse().ok().filter(|seconds| (0.01..=3600.0).contains(seconds));
    seconds.map(Duration::from_secs_f64).ok_or("give seconds, from 0.01 to 3600")
}

impl Topics for Render {
    const TOPICS: &[Topic] = {
        use Topic::*;
        &[
            Run,
            Seed,
            Layout,
            Languages,
            Look,
            Frame,
            Tiles,
            Figure,
            Motion,
            StepLimit,
            SourceLimit,
            MemoryLimit,
            RasterLimit,
            TileLimit,
        ]
    };
}

impl Render {
    pub fn execute(&self) -> Done {
        let mut options = self.like.added_to(self.flags.options()?)?;
        self.size.iter().try_for_each(|size| options.set("size", size))?;
        if !self.flags.has("input") && !io::stdin().is_terminal() {
            options.picture.input = Input::from_reader(io::stdin());
        }
        let language = self.language.of(&self.file)?;
        let destination = match &self.output {
            Some(path) => self.format.to(path)?,
            None => self.format.beside(&self.file)?,
        };
        let shape = options.shape_file().map(Path::to_owned);
        self.inputs()
            .chain(&self.like.like)
            .chain(&shape)
            .try_for_each(|input| refuse_to_overwrite(input, &destination.path))?;
        match self.watch {
            true => self.watch(language, &destination, options)?,
            false => self.draw(language, &destination, &mut options)?,
        }
        Ok(0)
    }

    fn watch(
        &self,
        language: Language,
        destination: &Destination,
        mut options: Options,
    ) -> Result<(), Error> {
        if self.inputs().chain([&destination.path]).any(|path| is_standard_stream(path)) {
            return Err(Error::usage(
                "--watch needs files, not standard input or output",
                "name the program and the picture",
            ));
        }
        terminal::report(&format!("Watching {}; press Ctrl-C to stop.", self.file.display()));
        let shape = options.shape_file().map(Path::to_owned);
        watch::watch(
            &self.inputs().chain(&shape).collect::<Vec<_>>(),
            self.poll.unwrap_or(Duration::from_millis(100)),
            || match open_shape(&mut options)
                .and_then(|()| self.draw(language, destination, &mut options))
            {
                Ok(()) => terminal::report(&format!("Drew {}", destination.path.display())),
                Err(error) => terminal::report(&error),
            },
        )
    }

    fn inputs(&self) -> impl Iterator<Item = &PathBuf> {
        [&self.file].into_iter().chain(&self.input_file)
    }

    fn draw(
        &self,
        language: Language,
        destination: &Destination,
        options: &mut Options,
    ) -> Result<(), Error> {
        if let Some(path) = &self.input_file {
            options.picture.input = Input::from_reader(open_input(path)?);
        }
        let program = load_and_warn(&self.file, language, options)?;
        if self.hold && language.keeps_layout() {
            options.like = program.layout().map(|layout| Source::new("the last layout", layout));
        }
        let picture = program.draw(destination.format, options)?;
        destination.save(&picture)?;
        picture.warnings.iter().chain(&picture.hints).for_each(|finding| terminal::report(finding));
        picture.outcome.and_then(|outcome| outcome.error).map_or(Ok(()), Err)
    }
}
