//! One program of a suite, with the files beside it.

use std::io::{self, Write};
use std::path::{Component, Path, PathBuf};
use std::time::Duration;

use super::browser::Browser;
use super::decode::{read_picture, refuse_lfs_pointer};
use super::difference::Difference;
use super::likeness::is_earlier_drawing;
use super::mismatch::Mismatch;
use super::raster::Raster;
use crate::api::{Error, Format, Picture, Program};
use crate::files::{Claim, read_file, write_claimed};
use crate::picture::DRAWN_STEPS;
use crate::settings::{Options, Words};
use crate::source::{Encoding, Problem, Source, Span};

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
    /// How long it took.
    pub time: Duration,
    pub(super) difference: Option<Difference>,
    pub(super) evidence: Evidence,
}

/// The files that a report shows of a failure.
#[derive(Debug, Default)]
pub(super) struct Evidence {
    pub before: Option<Vec<u8>>,
    pub after: Option<Vec<u8>>,
    pub difference: Option<Vec<u8>>,
}

impl Case {
    pub(super) fn new(name: String) -> Self {
        Self {
            name,
            verdict: Verdict::Passed,
            messages: Vec::new(),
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

    pub(super) fn run(
        &mut self,
        path: &Path,
        options: &Options,
        update: bool,
    ) -> Result<(), Error> {
        let (mut options, format) = settings_beside(path, options)?;
        let Some(input) = beside(path, "in") else {
            return self.check(path, format, options, update);
        };
        let text = read_text(&input, &options)?;
        // Version control may have added the CRLF line ends to the input, or the program may need them. So
        // try with LF first, and then with the input as it is.
        if text.contains("\r\n") {
            let mut trial = Self::new(String::new());
            options.picture.input = text.replace("\r\n", "\n").as_str().into();
            if trial.check(path, format, options.clone(), false).is_ok()
                && trial.verdict == Verdict::Passed
            {
                return Ok(());
            }
        }
        options.picture.input = text.as_str().into();
        self.check(path, format, options, update)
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

    fn check(
        &mut self,
        path: &Path,
        format: Format,
        options: Options,
        update: bool,
    ) -> Result<(), Error> {
        let reference = path.with_extension(format.extension());
        if path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case(DIAGRAM)) {
            let picture = Picture::described(&Source::open(path, &options)?, format, &options)?;
            return self.check_picture(&picture, &reference, &options, update);
        }
        let program = Program::open(path, &options)?;
        self.check_picture(&program.draw(format, &options)?, &reference, &options, update)?;
        match beside(path, "out") {
            Some(expected) => self.check_output(&program, &expected, options, update),
            None => Ok(()),
        }
    }

    pub(super) fn check_picture(
        &mut self,
        picture: &Picture,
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
            Some(before) if *before == after => {}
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
                self.accept(reference, claim, &after)?;
            }
            (Verdict::Failed, false) => {
                self.evidence.before = before;
                self.evidence.after = Some(after);
            }
            _ => {}
        }
        Ok(())
    }

    fn check_output(
        &mut self,
        program: &Program,
        path: &Path,
        mut options: Options,
        update: bool,
    ) -> Result<(), Error> {
        options.run.max_steps.get_or_insert(DRAWN_STEPS);
        let mut output = Capped { bytes: Vec::new(), limit: options.max_source_size };
        program.run(
            &options,
            &mut options.picture.input.reader(options.run.max_memory),
            &mut output,
        )?;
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

/// Collects output, and fails once it is larger than any file that it could be compared with.
struct Capped {
    bytes: Vec<u8>,
    limit: u64,
}

impl Write for Capped {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        match (self.bytes.len() + bytes.len()) as u64 <= self.limit {
            true => self.bytes.write(bytes),
            false => Err(io::Error::other("the output is longer than --max-source-size")),
        }
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// The file with the program's name and this extension, in lower or upper case.
fn beside(program: &Path, extension: &str) -> Option<PathBuf> {
    [extension, &extension.to_uppercase()]
        .map(|extension| program.with_extension(extension))
        .into_iter()
        .find(|path| path.is_file())
}

fn read_text(path: &Path, options: &Options) -> Result<String, Error> {
    decode_text(&read_file(path, options)?, path)
}

pub(super) fn decode_text(bytes: &[u8], path: &Path) -> Result<String, Error> {
    refuse_lfs_pointer(bytes, path)?;
    let text = Encoding::detect(bytes)
        .decode(&path.display().to_string(), bytes)
        .map_err(Error::Invalid)?;
    Ok(text.trim_start_matches('\u{feff}').to_owned())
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
            words.apply(&mut options)
        });
        applied.map_err(|problem| {
            Error::in_source(&problem.at(Span::new(start, start + line.len())), &source)
        })?;
    }
    Ok((options, format))
}

fn layout_beside(program: &Path, name: &str, options: &Options) -> Result<Source, Problem> {
    let path = program.with_file_name(name);
    let is_below = Path::new(name)
        .components()
        .all(|part| matches!(part, Component::Normal(_) | Component::CurDir));
    if !is_below || !path.is_file() {
        return Err(Problem::invalid(format!("there is no layout {name} in the program's folder")));
    }
    Source::open(path, options)
        .map_err(|error| Problem::invalid(error.to_string().lines().next().unwrap_or_default()))
}
