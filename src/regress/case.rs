//! One program of a suite, with the files beside it.

use std::io;
use std::path::{Component, Path, PathBuf};
use std::time::Duration;

use super::browser::Browser;
use super::capped::Capped;
use super::decode::read_picture;
use super::difference::Difference;
use super::inputs::{Feed, beside, decode_text, further_inputs};
use super::kept::{Kept, is_picture_with_note, with_note};
use super::likeness::is_earlier_drawing;
use super::mismatch::Mismatch;
use super::programs::{Change, Comparison, Text, checksum_of_tiles, uncovered};
use super::raster::Raster;
use crate::api::{Error, Format, Picture, Program};
use crate::files::{Claim, read_file, write_claimed};
use crate::lang::{Language, Status};
use crate::picture::{DRAWN_STEPS, Input};
use crate::settings::{Options, Words};
use crate::source::{Problem, Source, Span};

/// The extension of a file that names a diagram, as a `penrose-diagram` block does.
pub const DIAGRAM: &str = "diagram";

/// How a case turned out.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Verdict {
    /// It matches its references.
    Passed,
    /// Its references were written anew.
    Updated,
    /// It differs, lacks a reference, or could not be drawn.
    Failed,
}

/// The result of one program.
#[derive(Debug)]
#[non_exhaustive]
pub struct Case {
    /// The program's path below the suite's folder, with `/` between its parts.
    pub name: String,
    /// How it turned out.
    pub verdict: Verdict,
    /// Why it failed.
    pub messages: Vec<String>,
    /// How its program has changed, if it failed and its reference keeps the earlier program.
    pub change: Option<Change>,
    /// If the suite measures coverage, the statements and the arms of branches that none of its inputs ran.
    pub uncovered: Vec<String>,
    /// How long it took.
    pub time: Duration,
    pub(super) difference: Option<Difference>,
    pub(super) evidence: Evidence,
}

/// What is asked of each case, apart from checking it.
#[derive(Clone, Copy)]
pub(super) struct Task {
    pub update: bool,
    pub measures_coverage: bool,
}

/// The files that a report shows of a failure.
#[derive(Debug, Default)]
pub(super) struct Evidence {
    pub before: Option<Vec<u8>>,
    pub after: Option<Vec<u8>>,
    pub difference: Option<Vec<u8>>,
    /// An SVG of the earlier program beside the present one.
    pub programs: Option<Vec<u8>>,
    /// The message of the fault that the drawn run ended in.
    pub fault: Option<String>,
}

impl Case {
    pub(super) fn new(name: String) -> Self {
        Self {
            name,
            verdict: Verdict::Passed,
            messages: Vec::new(),
            change: None,
            uncovered: Vec::new(),
            time: Duration::ZERO,
            difference: None,
            evidence: Evidence::default(),
        }
    }

    pub(super) fn fail(&mut self, message: impl ToString) {
        self.verdict = Verdict::Failed;
        self.messages.push(message.to_string());
    }

    fn accept(&mut self, path: &Path, claim: Claim, bytes: &[u8]) -> Result<(), Error> {
        write_claimed(path, claim, |out| out.write_all(bytes))?;
        self.verdict = Verdict::Updated;
        Ok(())
    }

    pub(super) fn run(&mut self, path: &Path, options: &Options, task: Task) -> Result<(), Error> {
        let (options, format) = settings_beside(path, options)?;
        let reference = path.with_extension(format.extension());
        options.refuse_to_draw_over_shape(&reference)?;
        let own = Feed::read(beside(path, "in"), &options)?;
        if path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case(DIAGRAM)) {
            let picture = Picture::described(&Source::open(path, &options)?, format, &options)?;
            return self.check_picture(&picture, None, &reference, &options, task.update);
        }
        let program = Program::open(path, &options)?;
        let input = self.check_on(&own, &options, task.update, |case, options, update| {
            let picture = program.draw(format, options)?;
            case.check_picture(&picture, Some((&program, format)), &reference, options, update)?;
            beside(path, "out")
                .map_or(Ok(()), |it| case.check_output(&program, &it, options, update))
        })?;
        let mut inputs = vec![(own.name, input)];
        for (input, expected) in further_inputs(path, &options)? {
            let feed = Feed::read(Some(input), &options)?;
            let input = self.check_on(&feed, &options, task.update, |case, options, update| {
                case.check_output(&program, &expected, options, update)
            })?;
            inputs.push((feed.name, input));
        }
        let inputs = Vec::from_iter(inputs.iter().map(|(name, input)| (&**name, input.clone())));
        if task.measures_coverage {
            self.uncovered = uncovered(&Text::of(&program), &inputs, &options)?;
        }
        if self.verdict == Verdict::Failed {
            // The case has failed already, so a comparison that cannot be made is merely left out.
            _ = self.lead_with_change(&program, &reference, &inputs, &options);
        }
        Ok(())
    }

    /// Makes a check on an input, and returns that input as the program got it.
    fn check_on(
        &mut self,
        feed: &Feed,
        options: &Options,
        update: bool,
        check: impl Fn(&mut Self, &Options, bool) -> Result<(), Error>,
    ) -> Result<Input, Error> {
        let mut options = options.clone();
        // Version control may have added the CRLF line ends to the input, or the program may need them. So
        // try with LF first, and then with the input as it is.
        if let Some(text) = feed.text.as_ref().filter(|text| text.contains("\r\n")) {
            let mut trial = Self::new(String::new());
            options.picture.input = text.replace("\r\n", "\n").as_str().into();
            if check(&mut trial, &options, false).is_ok() && trial.verdict == Verdict::Passed {
                return Ok(options.picture.input);
            }
        }
        if let Some(text) = &feed.text {
            options.picture.input = text.as_str().into();
        }
        check(self, &options, update)?;
        Ok(options.picture.input)
    }

    /// Compares the program with the one that its reference keeps, and puts the result before the messages.
    fn lead_with_change(
        &mut self,
        program: &Program,
        reference: &Path,
        inputs: &[(&str, Input)],
        options: &Options,
    ) -> Option<()> {
        let stored = reference.is_file().then(|| read_picture(reference, options).ok())??;
        let kept = Kept::in_reference(&stored, &reference.display().to_string(), options)?;
        let have_same_tiles = || Ok(program.tiles().map(checksum_of_tiles) == Some(kept.tiles));
        let texts = [kept.text.clone(), Some(Text::of(program)).filter(Text::is_on_tiles)?];
        let comparison = Comparison::of_texts(texts, inputs, options, &have_same_tiles).ok()?;
        self.change = Some(comparison.change);
        self.messages.insert(0, comparison.to_string());
        if !comparison.matches() {
            self.evidence.programs = comparison.draw(Format::Svg, options).ok();
        }
        Some(())
    }

    /// Fails the case unless the pictures match. `context` is put before the message.
    pub(super) fn compare(
        &mut self,
        [old, new]: &[Raster; 2],
        context: &str,
        options: &Options,
    ) -> Result<(), Error> {
        let difference = old.try_compare(new, &options.tolerance)?;
        if !difference.matches {
            self.fail(format!("{context}: {difference}"));
            self.evidence.difference =
                difference.bounds.map(|_| old.draw_difference(new, options)).transpose()?;
            self.difference = Some(difference);
        }
        Ok(())
    }

    /// `drawn` is the program that the picture shows and the format, if the reference is to keep that program.
    pub(super) fn check_picture(
        &mut self,
        picture: &Picture,
        drawn: Option<(&Program, Format)>,
        reference: &Path,
        options: &Options,
        update: bool,
    ) -> Result<(), Error> {
        let after = picture.to_bytes()?;
        // Opening a pipe could block.
        if reference.exists() && !reference.is_file() {
            return Err(Error::reading(reference, io::Error::other("it is not a plain file")));
        }
        let before = reference.exists().then(|| read_picture(reference, options)).transpose()?;
        match &before {
            Some(before) if is_picture_with_note(before, &after) => {}
            Some(before) => {
                let context = format!("differs from {}", reference.display());
                let files = [(before.as_slice(), reference), (after.as_slice(), reference)];
                let browser = Browser::shared(options);
                let compared = Raster::decode_both(files, options)
                    .and_then(|both| self.compare(&both, &context, options));
                // If the browser failed, stop here, so that an update does not replace a reference that was
                // never compared.
                if options.uses_browser {
                    browser.check()?;
                }
                compared.unwrap_or_else(|error| self.fail(error));
            }
            None => self.fail(format!("there is no reference picture {}", reference.display())),
        }
        match (self.verdict, update) {
            (Verdict::Failed, true) => {
                // An accepted picture leaves no failure to report.
                *self = Self::new(std::mem::take(&mut self.name));
                let claim = claim_to_redraw(reference, before.as_deref(), &after, options)?;
                let noted = drawn.map(|(program, format)| with_note(&after, format, program));
                self.accept(reference, claim, &noted.unwrap_or(after))?;
            }
            (Verdict::Failed, false) => {
                self.evidence.before = before;
                self.evidence.after = Some(after);
                let faulted = picture.outcome.as_ref().filter(|it| it.status == Status::Error);
                self.evidence.fault = faulted.and_then(|it| Some(it.error.as_ref()?.to_string()));
            }
            _ => {}
        }
        Ok(())
    }

    fn check_output(
        &mut self,
        program: &Program,
        path: &Path,
        options: &Options,
        update: bool,
    ) -> Result<(), Error> {
        let mut options = options.clone();
        options.run.max_steps.get_or_insert(DRAWN_STEPS);
        let mut output = Capped::new(&options);
        program.run(
            &options,
            &mut options.picture.input.reader(options.run.max_memory),
            &mut output,
        )?;
        match (path.symlink_metadata().is_ok(), update) {
            (true, _) => {}
            // This claim allows a new file, and refuses a text that has appeared meanwhile.
            (false, true) => return self.accept(path, Claim::Picture, &output.bytes),
            (false, false) => {
                self.fail(format!("there is no expected output {}", path.display()));
                return Ok(());
            }
        }
        let stored = read_file(path, &options)?;
        let wanted = decode_text(&stored, path)?;
        let got = String::from_utf8_lossy(&output.bytes);
        // Version control may have changed the line ends of the expected output.
        let with_lf = Source::new("", &wanted);
        let wanted = if got.contains('\r') { &wanted } else { with_lf.text() };
        let Some(mismatch) = Mismatch::between(wanted, &got) else { return Ok(()) };
        if update {
            return self.accept(path, Claim::Examined(&stored), &output.bytes);
        }
        let [wanted, got] = &mismatch.excerpts;
        self.fail(format!(
            "{}:{}: expected the output {wanted:?}, but got {got:?}; {}",
            path.display(),
            mismatch.line,
            mismatch.extent()
        ));
        Ok(())
    }
}

/// Checks that an update may overwrite `reference`. A reference's name is derived from its program's name, so
/// an unrelated file such as a photograph could have that name by chance.
fn claim_to_redraw<'a>(
    reference: &Path,
    before: Option<&'a [u8]>,
    after: &[u8],
    options: &Options,
) -> Result<Claim<'a>, Error> {
    match before {
        _ if options.overwrites_figures => Ok(Claim::Named),
        _ if Claim::Picture.allows_replacing(reference) => Ok(Claim::Picture),
        Some(before) if is_earlier_drawing(before, after) => Ok(Claim::Examined(before)),
        _ => Err(Error::usage(
            format!("{} is there already, and penrose did not draw it", reference.display()),
            "move it or rename the program, or replace it with --force",
        )),
    }
}

fn reference_format(name: &str) -> Result<Format, Problem> {
    let allowed = Format::of_references();
    name.parse().ok().filter(|format| allowed.contains(format)).ok_or_else(|| {
        let names = allowed.iter().map(|format| format.extension().to_owned());
        Problem::invalid(format!("a reference's format is {}", crate::api::one_of(names)))
    })
}

fn settings_beside(program: &Path, base: &Options) -> Result<(Options, Format), Error> {
    let mut options = base.clone();
    let mut format = Format::Png;
    let Some(path) = beside(program, "options") else { return Ok((options, format)) };
    let source = Source::open(path, base)?;
    for (start, line) in source.lines() {
        let applied = Words::parse(line).and_then(|mut words| {
            if let Some(name) = words.take("format") {
                format = reference_format(&name)?;
            }
            if let Some(name) = words.take("like") {
                options.like = Some(layout_beside(program, &name, base)?);
            }
            words.apply(&mut options)?;
            let Some(name) = options.unread_shape() else { return Ok(()) };
            options.open_named_shape(&named_beside(program, &name, "shape")?)
        });
        applied.map_err(|problem| {
            Error::in_source(&problem.at(Span::new(start, start + line.len())), &source)
        })?;
    }
    Ok((options, format))
}

/// Whether `path` is a `.pen` file that a flow program of the same name uses as its layout, through `like=`.
pub(super) fn is_layout_of_namesake(path: &Path, options: &Options) -> bool {
    let like = || Some(settings_beside(path, options).ok()?.0.like?.name().to_owned());
    Language::of_path(path).is_ok_and(|language| language == Language::Penrose)
        && beside(path, Language::Flow.extension()).is_some()
        && like().is_some_and(|like| Path::new(&like) == path)
}

/// A file that an options file names, which has to be in or below the program's folder.
fn named_beside(program: &Path, name: &str, kind: &str) -> Result<PathBuf, Problem> {
    let path = program.with_file_name(name);
    let is_below = Path::new(name)
        .components()
        .all(|part| matches!(part, Component::Normal(_) | Component::CurDir));
    if !is_below || !path.is_file() {
        return Err(Problem::invalid(format!("there is no {kind} {name} in the program's folder")));
    }
    Ok(path)
}

fn layout_beside(program: &Path, name: &str, options: &Options) -> Result<Source, Problem> {
    Source::open(named_beside(program, name, "layout")?, options)
        .map_err(|error| Problem::invalid(error.to_string().lines().next().unwrap_or_default()))
}
