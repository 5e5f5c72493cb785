//! One fenced block that asks for a picture, wherever that picture is to go.

use std::path::{Component, Path, PathBuf};

use super::fences::Block;
use super::info::Info;
use super::page::Page;
use crate::api::alt_text::alt_text;
use crate::api::{Error, Format, Picture, Program};
use crate::lang::Language;
use crate::settings::Options;
use crate::source::words::quoted;
use crate::source::{Diagnostic, Problem, Source};

pub struct Figure<'a> {
    pub page: &'a Page,
    pub block: &'a Block,
    pub alt: Option<String>,
    pub options: Options,
    /// `None` for a diagram.
    pub language: Option<Language>,
    pub source: Source,
    warnings: Vec<Problem>,
}

pub struct Drawn {
    pub picture: Picture,
    pub warnings: Vec<Diagnostic>,
    own_alt: Option<String>,
    /// `None` for a diagram.
    program: Option<Program>,
}

impl Drawn {
    /// The block's own alt text, or else what the picture shows.
    pub fn alt(&self) -> String {
        self.own_alt.clone().unwrap_or_else(|| alt_text(&self.picture, self.program.as_ref()))
    }
}

/// The block's words, with the options that a directive has on its first lines.
pub fn words_of(block: &Block) -> Result<Info, Problem> {
    let mut info = Info::parse(&block.info)?;
    let options: Vec<_> =
        block.code.lines().map_while(directive_option).filter(|_| info.is_directive).collect();
    info.option_lines = options.len();
    info.words.extend(options);
    Ok(info)
}

/// `:name: value`, which is told from a line of Penrose by its name.
fn directive_option(line: &str) -> Option<(String, String)> {
    let (name, value) = line.strip_prefix(':')?.split_once(':')?;
    let is_name = name.len() > 2 && name.chars().all(|c| c.is_ascii_lowercase() || c == '-');
    (is_name && (value.is_empty() || value.starts_with(' ')))
        .then(|| (name.to_owned(), value.trim().to_owned()))
}

impl<'a> Figure<'a> {
    /// `stem` names the picture in its caption.
    pub fn new(
        page: &'a Page,
        block: &'a Block,
        mut info: Info,
        stem: &str,
        root: &Path,
        options: &Options,
    ) -> Result<Self, Problem> {
        let language = info.kind.parse::<Language>().ok();
        let title = language
            .map_or_else(|| stem.to_owned(), |language| format!("{stem}.{}", language.extension()));
        let code: String = block.code.split_inclusive('\n').skip(info.option_lines).collect();
        let source = Source::new(&page.path.display().to_string(), &code).embedded(
            &title,
            block.first_line + info.option_lines,
            block.indent,
        );
        let source = match info.take("file") {
            None => source,
            Some(_) if !code.trim().is_empty() => {
                return Err(Problem::invalid("this block both names a file and holds a program")
                    .help("leave it empty, or leave out file="));
            }
            Some(file) => named_source(page, &file, root, options)?,
        };
        let alt = info.take("alt");
        let mut options = options.clone();
        if let Some(file) = info.take("like") {
            options.like = Some(named_source(page, &file, root, &options)?);
        }
        let warnings = info.apply(&mut options)?;
        if let Some(file) = options.unread_shape() {
            options.open_named_shape(&named_file(page, &file, root)?)?;
        }
        Ok(Self { page, block, alt, options, language, source, warnings })
    }

    /// A page may show a fault on purpose, so a fault is only a warning.
    pub fn draw(&self, format: Format) -> Result<Drawn, Error> {
        self.draw_with(format, &self.options)
    }

    /// Where the format cannot move, an animation is drawn as its last moment.
    pub fn draw_as_it_can(&self, format: Format) -> Result<Drawn, Error> {
        let mut options = self.options.clone();
        if !format.can_move() {
            options.picture.stand_still();
        }
        self.draw_with(format, &options)
    }

    fn draw_with(&self, format: Format, options: &Options) -> Result<Drawn, Error> {
        let page = self.page;
        let mut warnings: Vec<_> = self.warnings.iter().map(Problem::unplaced).collect();
        let mut parsed = None;
        let picture = match self.language {
            None => Picture::described(&self.source, format, options),
            Some(language) => {
                Program::parse(self.source.clone(), language, options).and_then(|program| {
                    warnings.extend(program.warnings(options));
                    parsed.insert(program).draw(format, options)
                })
            }
        };
        let mut picture = picture.map_err(|error| match error.unplaced_problem() {
            Some(problem) => page.error(problem, self.block),
            None => error,
        })?;
        warnings.append(&mut picture.warnings);
        match picture.outcome.take().and_then(|outcome| outcome.error) {
            Some(Error::Fault(fault)) => warnings.push(fault.into_warning()),
            Some(error) => return Err(error),
            None => {}
        }
        let placed = warnings.into_iter().map(|warning| match warning.position() {
            Some(_) => warning,
            None => page.warning(warning.restate(Problem::warning), self.block),
        });
        Ok(Drawn {
            picture,
            warnings: placed.collect(),
            own_alt: self.alt.clone(),
            program: parsed,
        })
    }
}

/// The same rule on folders holds as for a figure, so a page cannot publish what lies elsewhere.
fn named_file(page: &Page, file: &str, root: &Path) -> Result<PathBuf, Problem> {
    let path = page.beside(file);
    if !Path::new(file).is_relative() || confined(&path, root).is_none() {
        return Err(Problem::invalid(format!(
            "{} is outside the folder being documented",
            quoted(file)
        ))
        .help("use a path inside it, or document a folder that holds both"));
    }
    if !path.is_file() {
        return Err(Problem::invalid(format!("there is no file {}", path.display()))
            .help("the path is relative to the page"));
    }
    Ok(path)
}

fn named_source(
    page: &Page,
    file: &str,
    root: &Path,
    options: &Options,
) -> Result<Source, Problem> {
    Source::open(named_file(page, file, root)?, options).map_err(|error| {
        error.unplaced_problem().unwrap_or_else(|| {
            Problem::invalid(error.to_string().lines().next().unwrap_or_default())
        })
    })
}

/// Where `path` really leads, following the links that exist, if that is inside `root`.
pub fn confined(path: &Path, root: &Path) -> Option<PathBuf> {
    let mut real = PathBuf::new();
    for part in std::path::absolute(path).ok()?.components() {
        match part {
            Component::ParentDir => drop(real.pop()),
            _ => real.push(part),
        }
        // Resolved at each step, since `..` after a link leaves the link's target, not its folder.
        if real.is_symlink() || real.exists() {
            real = real.canonicalize().ok()?;
        }
    }
    real.starts_with(root).then_some(real)
}
