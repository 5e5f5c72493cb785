//! A parsed program, and what can be done with it.

use std::fmt;
use std::io::{Read, Write};

use super::language::Parsed;
use super::{Error, Format, Outcome, Picture, hints, layout, slips};
use crate::lang::{Language, RunOptions, Streams};
use crate::picture::{Request, View, figure};
use crate::settings::Options;
use crate::source::{Diagnostic, Problem, Source, Warning};

/// A program in any of the languages, parsed and ready to run or draw.
pub struct Program {
    source: Source,
    language: Language,
    parsed: Box<dyn Parsed>,
    layout: Option<layout::LaidOut>,
}

impl Program {
    /// Parses `source`.
    pub fn parse(source: Source, language: Language, options: &Options) -> Result<Self, Error> {
        let explain =
            |problem| Error::in_source(&slips::improved(problem, &source, language), &source);
        let like = if language.keeps_layout() { layout::earlier_layout(options)? } else { None };
        let (parsed, layout) = language.parse(&source, like.as_ref(), options).map_err(explain)?;
        Ok(Self { source, language, parsed, layout })
    }

    /// The `.pen` text that a flow program was laid out as, or the `.riv` text of `.rill`.
    pub fn layout(&self) -> Option<&str> {
        self.layout.as_ref().map(|layout| layout.text.as_str())
    }

    /// Warnings that hold whatever is done with the program.
    pub fn warnings(&self, options: &Options) -> Vec<Diagnostic> {
        let general = slips::notices(&self.source, self.language, options);
        self.locate([general, self.parsed.notices(&options.run)].concat())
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
        Ok(Outcome::of(ending.map_err(|problem| self.error(&problem))?, &self.source))
    }

    /// Runs the program and writes its steps: a table, or with `options.run.json` a line of JSON each.
    pub fn trace(
        &self,
        options: &Options,
        input: &mut dyn Read,
        output: &mut dyn Write,
    ) -> Result<Outcome, Error> {
        let last = *options.run.listed_steps.end();
        let run = RunOptions {
            max_steps: Some(options.run.step_limit().min(last)),
            ..options.run.clone()
        };
        let ending = self.parsed.trace(&run, Streams { input, output });
        Ok(Outcome::of(
            ending.map_err(|problem| self.error(&problem))?.paused_at(Some(last)),
            &self.source,
        ))
    }

    /// What looks like a mistake, [`warnings`](Self::warnings) included. Past the first 500, a last
    /// entry gives the number of the others.
    pub fn check(&self, options: &Options) -> Result<Vec<Diagnostic>, Error> {
        let findings = self.parsed.check(&options.run).map_err(|problem| self.error(&problem))?;
        Ok([self.warnings(options), self.locate(findings)].concat())
    }

    /// Advice that no comment silences. A new release may add to this, and not to
    /// [`check`](Self::check). Past the first 500, a last entry gives the number of the others.
    pub fn hints(&self, options: &Options) -> Vec<Diagnostic> {
        hints::locate(self.parsed.hints(&options.run), &self.source, self.language)
    }

    /// The program in ordinary notation, if its language has such a form. Rivulet does.
    pub fn pseudo_code(&self) -> Option<String> {
        self.parsed.pseudo_code()
    }

    /// The program as structured text: Penrose as flow that runs alike, without its plumbing, and
    /// Rivulet as [pseudo-code](Self::pseudo_code).
    pub fn explain(&self) -> Result<String, Error> {
        let unsupported = || {
            Err(Problem::invalid(format!(
                "a .{} program has no other form to be explained in",
                self.language.extension()
            ))
            .terminal_help("`penrose explain` takes Penrose and Rivulet programs"))
        };
        self.parsed.explain().unwrap_or_else(unsupported).map_err(|problem| self.error(&problem))
    }

    /// What a Penrose or flow program computes, as statements in Python's syntax with Penrose's meaning.
    pub fn explain_values(&self) -> Result<String, Error> {
        let unsupported = || {
            let extension = self.language.extension();
            Err(Problem::invalid(format!(
                "the values of a .{extension} program cannot be explained"
            ))
            .terminal_help("`explain --values` takes .pen, .pr and .flow programs"))
        };
        self.parsed.statements().unwrap_or_else(unsupported).map_err(|problem| self.error(&problem))
    }

    /// Runs the program and draws it with its run. A program that faults still gets its picture.
    pub fn draw(&self, format: Format, options: &Options) -> Result<Picture, Error> {
        let medium = format.medium(options)?;
        let is_compact = self.layout.as_ref().is_some_and(|layout| !layout.is_page);
        if options.picture.view == View::Page && self.language == Language::Flow && is_compact {
            return Self::parse(self.source.clone(), self.language, options)?.draw(format, options);
        }
        let request = Request {
            source: &self.source,
            run: &options.run,
            options: &options.picture,
            part: None,
            medium,
        };
        let mut drawing =
            figure::draw(&*self.parsed, &request).map_err(|problem| self.error(&problem))?;
        let hints = std::mem::take(&mut drawing.hints);
        let mut picture = Picture::new(drawing, &self.source, format, options)?;
        picture.hints = hints::locate(hints, &self.source, self.language);
        Ok(picture)
    }

    #[cfg(feature = "markdown")]
    pub(super) fn language(&self) -> Language {
        self.language
    }

    #[cfg(feature = "markdown")]
    pub(super) fn control_flow(&self) -> Option<crate::picture::ControlFlow> {
        self.parsed.control_flow()
    }

    /// For the debugger, if this is a flow program that was laid out for the editor.
    #[cfg(feature = "editor")]
    pub(crate) fn itinerary(&self) -> Option<&crate::lang::flow::Itinerary> {
        self.layout.as_ref()?.itinerary.as_ref()
    }

    #[cfg(feature = "regress")]
    pub(crate) fn text(&self) -> (Source, Language) {
        (self.source.clone(), self.language)
    }

    /// The glyphs on their tiles, if this is a Penrose, Painrose or flow program.
    #[cfg(feature = "regress")]
    pub(crate) fn tiles(&self) -> Option<&crate::lang::penrose::Program> {
        (&*self.parsed as &dyn std::any::Any).downcast_ref()
    }

    fn error(&self, problem: &Problem) -> Error {
        Error::in_source(problem, &self.source)
    }

    fn locate(&self, warnings: Vec<Warning>) -> Vec<Diagnostic> {
        let problems: Vec<_> = warnings.into_iter().map(Problem::from).collect();
        Problem::locate_all(&problems, &self.source)
    }
}

impl fmt::Debug for Program {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_struct("Program").field("name", &self.source.name()).finish_non_exhaustive()
    }
}
