//! One fenced block that asks for a picture.

use std::ops::Range;
use std::path::{Component, Path, PathBuf};

use super::page::{Block, Link, Page};
use crate::settings::Words;
use crate::source::words::{did_you_mean, quoted};
use crate::source::{Problem, Source};
use crate::{Diagnostic, Error, Format, Language, Options, Picture, Program, Raster, Tolerance};

const DIAGRAM: &str = "penrose-diagram";

pub struct Figure {
    /// As the user would name it, and with links resolved.
    pub path: PathBuf,
    pub real_path: PathBuf,
    pub link: Link,
    /// `None` for a diagram.
    language: Option<Language>,
    source: Source,
    format: Format,
    options: Options,
    info_line: Range<usize>,
}

impl Figure {
    /// `None` for a block that is not ours, or that asks for no picture.
    pub fn of(
        block: &Block,
        page: &Page,
        root: &Path,
        options: &Options,
    ) -> Result<Option<Self>, Problem> {
        let (kind, rest) = block.info.split_once(char::is_whitespace).unwrap_or_default();
        let language = kind.parse::<Language>().ok();
        if !is_ours(kind) || !rest.contains("figure=") {
            return Ok(None);
        }
        let mut words = Words::parse(rest)?;
        let Some(destination) = words.take("figure") else { return Ok(None) };
        let format = Format::of_path(&destination).map_err(|_| {
            Problem::invalid(format!("the figure {} has no picture format", quoted(&destination)))
                .help("end its name in .svg, .png, .gif or .html")
        })?;
        let after_line = block
            .closing_line
            .clone()
            .ok_or_else(|| Problem::invalid("this block has no closing fence"))?;
        let path = page.path.with_file_name("").join(&destination);
        let real_path = confined(&path, root)
            .filter(|_| Path::new(&destination).is_relative())
            .ok_or_else(|| {
                Problem::invalid(format!(
                    "the figure {} is outside the folder being documented",
                    quoted(&destination)
                ))
                .help("use a path inside it, or give `penrose doc` a folder that holds both")
            })?;

        let stem = path.file_stem().unwrap_or_default().to_string_lossy().into_owned();
        let title = language
            .map_or_else(|| stem.clone(), |language| format!("{stem}.{}", language.extension()));
        let source = Source::new(&page.path.display().to_string(), &block.code).embedded(
            &title,
            block.first_line,
            block.indent,
        );
        let link = Link {
            destination,
            text: words.take("alt").unwrap_or(stem),
            is_image: format != Format::Html,
            after_line,
        };
        let mut options = options.clone();
        words.apply(&mut options)?;
        Ok(Some(Self {
            path,
            real_path,
            link,
            language,
            source,
            format,
            options,
            info_line: block.info_line.clone(),
        }))
    }

    /// A page may show a fault on purpose, so a fault is only a warning.
    pub fn draw(&self, page: &Page) -> Result<(Vec<u8>, Vec<Diagnostic>), Error> {
        let (format, options) = (self.format, &self.options);
        let mut warnings = Vec::new();
        let picture = match self.language {
            None => Picture::described(&self.source, format, options),
            Some(language) => {
                Program::parse(self.source.clone(), language, options).and_then(|program| {
                    warnings = program.warnings(options);
                    program.draw(format, options)
                })
            }
        };
        let mut picture = picture.map_err(|error| match error.unplaced_problem() {
            Some(problem) => page.error(problem, self.info_line.clone()),
            None => error,
        })?;
        match picture.outcome.take().and_then(|outcome| outcome.error) {
            Some(Error::Fault(fault)) => picture.warnings.push(fault.into_warning()),
            Some(error) => return Err(error),
            None => {}
        }
        let bytes = picture.to_bytes()?;
        let placed =
            warnings.into_iter().chain(picture.warnings).map(|warning| match warning.position() {
                Some(_) => warning,
                None => page.warning(warning.restate(Problem::warning), self.info_line.clone()),
            });
        Ok((bytes, placed.collect()))
    }

    /// A PNG may have been recompressed, and version control may have changed line ends.
    pub fn is_saved_as(&self, bytes: &[u8]) -> bool {
        let Ok(saved) = std::fs::read(&self.real_path) else { return false };
        let pixels = |bytes| Raster::decode(bytes, &self.real_path, &self.options).ok();
        match self.format {
            _ if saved == bytes => true,
            Format::Png => pixels(&saved)
                .zip(pixels(bytes))
                .is_some_and(|(old, new)| old.compare(&new, &Tolerance::default()).matches),
            Format::Svg | Format::Html => saved.iter().filter(|byte| **byte != b'\r').eq(bytes),
            _ => false,
        }
    }
}

fn is_ours(kind: &str) -> bool {
    kind.parse::<Language>().is_ok() || kind.eq_ignore_ascii_case(DIAGRAM)
}

/// The warning for a block that is no figure, but is one slip away from being one.
pub fn near_miss(block: &Block) -> Option<Problem> {
    let (kind, rest) = block.info.split_once(char::is_whitespace)?;
    let help = match (is_ours(kind), rest.contains("figure=")) {
        (true, false) => rest
            .split_whitespace()
            .find_map(|word| did_you_mean(word.split_once('=')?.0, ["figure"])),
        (false, true) if kind.len() > 2 => {
            did_you_mean(kind, Language::all().map(Language::extension).chain([DIAGRAM]))
        }
        _ => None,
    };
    help.map(|help| Problem::warning("this block is not drawn").help(help))
}

/// Where `path` really leads, following the links that exist, if that is inside `root`.
fn confined(path: &Path, root: &Path) -> Option<PathBuf> {
    let mut real = PathBuf::new();
    for part in std::path::absolute(path).ok()?.components() {
        match part {
            Component::ParentDir => drop(real.pop()),
            _ => real.push(part),
        }
        if real.is_symlink() || real.exists() {
            real = real.canonicalize().ok()?;
        }
    }
    real.starts_with(root).then_some(real)
}
