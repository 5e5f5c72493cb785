//! A parsed program, and what can be done with it.

use std::fmt;
use std::io::{Read, Write};
use std::sync::Arc;

use super::language::Parsed;
use super::{Error, Format, Glyph, Outcome, Picture, Steps, finish, hints, layout, slips};
use crate::lang::penrose::{Machine, Walk};
use crate::lang::{Language, RunOptions, Streams};
use crate::picture::{Request, View, figure};
use crate::settings::Options;
use crate::source::{Diagnostic, Problem, Source, Warning};

/// A program in any of the languages, parsed and ready to run or draw.
pub struct Program {
    source: Source,
    language: Language,
    parsed: Arc<dyn Parsed>,
    layout: Option<layout::LaidOut>,
}

impl Program {
    /// Parses `source`.
    pub fn parse(source: Source, language: Language, options: &Options) -> Result<Self, Error> {
        let explain =
            |problem| Error::in_source(&slips::improved(problem, &source, language), &source);
        let like = if language.keeps_layout() { layout::earlier_layout(options)? } else { None };
        let (parsed, layout) = language.parse(&source, like.as_ref(), options).map_err(explain)?;
        Ok(Self { source, language, parsed: parsed.into(), layout })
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

    /// The glyphs of a Penrose, Painrose or flow program. A program in another language has none.
    pub fn glyphs(&self) -> Vec<Glyph> {
        self.tiles().map(Glyph::all_of).unwrap_or_default()
    }

    /// Starts a Penrose, Painrose or flow program, which then makes its steps as they are asked for.
    ///
    /// ```
    /// use penrose::{Language, Options, Program, Source};
    ///
    /// let options = Options::default();
    /// let program = Program::parse(Source::new("a.pen", ":12+N;"), Language::Penrose, &options)?;
    /// let (glyphs, mut input, mut output) = (program.glyphs(), std::io::empty(), Vec::new());
    /// let steps = program.steps(&options, &mut input, &mut output)?;
    /// let ran = String::from_iter(steps.filter_map(|step| Some(glyphs[step.glyph?].character)));
    /// assert_eq!(ran, "12+N;");
    /// # Ok::<(), penrose::Error>(())
    /// ```
    pub fn steps<'a>(
        &'a self,
        options: &Options,
        input: &'a mut dyn Read,
        output: &'a mut dyn Write,
    ) -> Result<Steps<'a>, Error> {
        let program = self.tiles().ok_or_else(|| {
            let extension = self.language.extension();
            let message = format!("a .{extension} program does not run on tiles");
            self.error(&Problem::invalid(message).help("`trace` lists the steps of any language"))
        })?;
        let machine = Machine::new(program, &options.run, Streams { input, output });
        Ok(Steps { walk: Walk::new(machine), limit: options.run.step_limit() })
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
        finish::refuse_conflicts(format, options)?;
        let medium = format.medium(options)?;
        let is_compact = self.layout.as_ref().is_some_and(|layout| !layout.is_page);
        if options.picture.view == View::Page && self.language == Language::Flow && is_compact {
            return Self::parse(self.source.clone(), self.language, options)?.draw(format, options);
        }
        let request = Request {
            source: &self.source,
            run: &options.run,
            options: &*options.picture.inside_margin()?,
            part: None,
            medium,
        };
        let mut drawing =
            figure::draw(&*self.parsed, &request).map_err(|problem| self.error(&problem))?;
        let hints = std::mem::take(&mut drawing.hints);
        let mut picture = Picture::new(drawing, &self.source, format, options)?;
        picture.keep_program(Arc::clone(&self.parsed), options);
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
