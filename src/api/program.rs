//! A parsed program, and what can be done with it.

use std::fmt;
use std::io::{Read, Write};
use std::path::Path;

use super::language::Parsed;
use super::{Error, Format, Language, Options, Picture, hints};
use crate::export::html::Player;
use crate::lang::{Ending, Status, Streams};
use crate::picture::{Medium, PictureOptions, Request};
use crate::scene::Theme;
use crate::source::words::counted;
use crate::source::{Diagnostic, Problem, Source};

/// Nobody reads more, and each takes time that grows with the length of its line.
const MOST_WARNINGS: usize = 500;

/// A program in any of the languages, parsed and ready to run or draw.
pub struct Program {
    source: Source,
    language: Language,
    parsed: Box<dyn Parsed>,
}

/// How a run went.
#[derive(Debug)]
#[non_exhaustive]
pub struct Outcome {
    /// How it ended.
    pub status: Status,
    /// The steps it made.
    pub steps: u64,
    /// The fault or the limit that ended it, if that counts as a failure.
    pub error: Option<Error>,
}

impl Program {
    /// Reads a file in the language that its extension names.
    pub fn open(path: impl AsRef<Path>, options: &Options) -> Result<Self, Error> {
        let language = Language::of_path(&path)?;
        Self::parse(Source::open(path, options)?, language, options)
    }

    /// Parses `source`.
    pub fn parse(source: Source, language: Language, options: &Options) -> Result<Self, Error> {
        let explain =
            |problem| Error::in_source(&hints::improved(problem, &source, language), &source);
        let parsed = language.parse(&source, options).map_err(explain)?;
        Ok(Self { source, language, parsed })
    }

    /// Warnings that hold whatever is done with the program.
    pub fn warnings(&self, options: &Options) -> Vec<Diagnostic> {
        let general = hints::notices(&self.source, self.language, options);
        self.locate(&[general, self.parsed.notices(&options.run)].concat())
    }

    /// Runs the program and writes its output, or with `options.run.json` its result.
    ///
    /// A fault or a limit is part of the [`Outcome`]; the error is for a run that could not be made.
    pub fn run(
        &self,
        options: &Options,
        input: &mut dyn Read,
        output: &mut dyn Write,
    ) -> Result<Outcome, Error> {
        let ending = self.parsed.run(&options.run, Streams { input, output });
        Ok(self.outcome(ending.map_err(|problem| self.error(&problem))?))
    }

    /// Runs the program and writes its steps: a table, or with `options.run.json` a line of JSON each.
    pub fn trace(
        &self,
        options: &Options,
        input: &mut dyn Read,
        output: &mut dyn Write,
    ) -> Result<Outcome, Error> {
        let ending = self.parsed.trace(&options.run, Streams { input, output });
        Ok(self.outcome(ending.map_err(|problem| self.error(&problem))?))
    }

    /// What looks like a mistake, [`warnings`](Self::warnings) included. Past the first 500, a last
    /// entry gives the number of the others.
    pub fn check(&self, options: &Options) -> Result<Vec<Diagnostic>, Error> {
        let findings = self.parsed.check(&options.run).map_err(|problem| self.error(&problem))?;
        Ok([self.warnings(options), self.locate(&findings)].concat())
    }

    /// The program in ordinary notation, if its language has such a form. Rivulet does.
    pub fn pseudo_code(&self) -> Option<String> {
        self.parsed.pseudo_code()
    }

    /// Runs the program and draws it with its run. A program that faults still gets its picture.
    pub fn draw(&self, format: Format, options: &Options) -> Result<Picture, Error> {
        let medium = match (format, options.picture.asks_for_motion()) {
            (Format::Html, _) => Medium::Player { record: true },
            (Format::Gif, _) | (Format::Svg, true) => Medium::Animation,
            (_, false) => Medium::Still,
            (_, true) => {
                return Err(Error::usage("a PNG cannot be animated", "use .svg, .gif or .html"));
            }
        };
        let draw = |medium, theme| {
            let picture = &PictureOptions { theme, ..options.picture.clone() };
            let request =
                Request { source: &self.source, run: &options.run, options: picture, medium };
            self.parsed.draw(&request).map_err(|problem| self.error(&problem))
        };
        let starts_dark = format == Format::Html && options.picture.theme == Theme::Dark;
        let mut drawing =
            draw(medium, if starts_dark { Theme::Light } else { options.picture.theme })?;
        if format == Format::Gif && options.picture.transparent {
            drawing
                .warnings
                .push(Problem::warning("a GIF keeps its background: it has no soft transparency"));
        }
        if let Some(cut_short) = drawing.ending.as_mut().filter(|ending| ending.out_of_steps) {
            drawing.warnings.extend(cut_short.problem.take().map(Problem::into_warning));
        }
        let mut picture = match drawing.recording {
            Some(recording) => {
                drawing.warnings.extend(
                    recording
                        .notice
                        .iter()
                        .filter(|_| recording.is_cut_short)
                        .map(Problem::warning),
                );
                let dark = draw(Medium::Player { record: false }, Theme::Dark)?.scene;
                Picture::player(
                    Player { light: drawing.scene, dark, recording, starts_dark },
                    options,
                )
            }
            None => Picture::new(drawing.scene, format, options)?,
        };
        picture.outcome = drawing.ending.map(|ending| self.outcome(ending));
        picture.warnings = self.locate(&drawing.warnings);
        Ok(picture)
    }

    fn error(&self, problem: &Problem) -> Error {
        Error::in_source(problem, &self.source)
    }

    fn locate(&self, problems: &[Problem]) -> Vec<Diagnostic> {
        let (shown, rest) = problems.split_at(problems.len().min(MOST_WARNINGS));
        let more = (!rest.is_empty()).then(|| {
            Problem::warning(format!("and {}", counted(rest.len() as u64, "more warning")))
        });
        shown.iter().chain(&more).map(|problem| problem.locate(&self.source)).collect()
    }

    fn outcome(&self, ending: Ending) -> Outcome {
        Outcome {
            status: ending.status,
            steps: ending.steps,
            error: ending.problem.map(|problem| self.error(&problem)),
        }
    }
}

impl fmt::Debug for Program {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_struct("Program").field("name", &self.source.name()).finish_non_exhaustive()
    }
}
