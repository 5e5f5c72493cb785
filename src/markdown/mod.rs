//! Figures in Markdown pages: fenced blocks drawn to files, and linked.

mod figure;
mod page;

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use rayon::prelude::*;

use crate::api::extension_of;
use crate::files::files_below;
use crate::source::Problem;
use crate::{Diagnostic, Error, Language, Options, write_file};
use figure::Figure;
use page::Page;

/// What [`update_figures`] did, or what [`check_figures`] found to do.
#[derive(Debug, Default)]
#[non_exhaustive]
pub struct FigureReport {
    /// Figures that were missing.
    pub missing: Vec<PathBuf>,
    /// Figures that no longer matched their blocks.
    pub stale: Vec<PathBuf>,
    /// Pages that lacked a link to one of their figures.
    pub unlinked: Vec<PathBuf>,
    /// How many figures there are in all.
    pub figures: usize,
    /// Faults and warnings of the programs drawn.
    pub warnings: Vec<Diagnostic>,
    /// A page with an error is left alone, and so are all its figures.
    pub errors: Vec<Error>,
}

/// Draws the figures of Markdown files, or of all those below folders, and adds missing links.
///
/// A figure is a fenced block in one of the languages, or `penrose-diagram`, whose info string has
/// `figure=PATH`. It has to lie inside the folder given, or inside the folder of the file given.
pub fn update_figures(paths: &[impl AsRef<Path>], options: &Options) -> FigureReport {
    process(paths, options, true)
}

/// Finds what [`update_figures`] would write, and writes nothing.
pub fn check_figures(paths: &[impl AsRef<Path>], options: &Options) -> FigureReport {
    process(paths, options, false)
}

fn process(paths: &[impl AsRef<Path>], options: &Options, writes: bool) -> FigureReport {
    let options = &options.without_progress();
    let (mut report, mut pages) = (FigureReport::default(), BTreeMap::new());
    for path in paths {
        match pages_at(path.as_ref()) {
            Ok(found) => pages.extend(found.into_iter().map(|(page, root)| {
                (page.canonicalize().unwrap_or_else(|_| page.clone()), (page, root))
            })),
            Err(error) => report.errors.push(error),
        }
    }
    let mut claimed = BTreeMap::new();
    let mut planned = Vec::new();
    for (path, root) in pages.values() {
        match Page::read(path, options)
            .and_then(|page| Ok((plan(&page, root, options, &mut claimed)?, page)))
        {
            Ok(page) => planned.push(page),
            Err(error) => report.errors.push(error),
        }
    }
    let results: Vec<_> =
        planned.par_iter().map(|(figures, page)| refresh(page, figures, writes)).collect();
    for result in results {
        match result {
            Ok(part) => {
                report.figures += part.figures;
                report.missing.extend(part.missing);
                report.stale.extend(part.stale);
                report.unlinked.extend(part.unlinked);
                report.warnings.extend(part.warnings);
            }
            Err(error) => report.errors.push(error),
        }
    }
    report
}

/// Each page, with the folder that its figures must stay in.
fn pages_at(path: &Path) -> Result<Vec<(PathBuf, PathBuf)>, Error> {
    if path.is_file() && Language::of_path(path).is_ok() {
        return Err(Error::usage(
            format!("{} is a program, not a Markdown page", path.display()),
            "`penrose render` draws it",
        ));
    }
    let is_page = |file: &PathBuf| {
        !path.is_dir()
            || ["md", "markdown"].contains(&extension_of(file).to_ascii_lowercase().as_str())
    };
    let root = if path.is_dir() { path } else { path.parent().unwrap_or(path) };
    let root =
        Path::new(".").join(root).canonicalize().map_err(|error| Error::reading(path, error))?;
    Ok(files_below(path)?.into_iter().filter(is_page).map(|page| (page, root.clone())).collect())
}

/// `claimed` holds the place of the block that each file is drawn from.
fn plan(
    page: &Page,
    root: &Path,
    options: &Options,
    claimed: &mut BTreeMap<PathBuf, String>,
) -> Result<Vec<Figure>, Error> {
    let mut figures = Vec::new();
    for block in page.blocks() {
        let blame = |problem: Problem| page.error(problem, block.info_line.clone());
        let Some(figure) = Figure::of(&block, page, root, options).map_err(blame)? else {
            continue;
        };
        let place = format!("{}:{}", page.path.display(), block.first_line);
        if let Some(other) = claimed.insert(figure.real_path.clone(), place) {
            return Err(blame(
                Problem::invalid(format!("the block at {other} is drawn to the same file"))
                    .help("give each figure its own path"),
            ));
        }
        figures.push(figure);
    }
    Ok(figures)
}

fn refresh(page: &Page, figures: &[Figure], writes: bool) -> Result<FigureReport, Error> {
    let mut report = FigureReport { figures: figures.len(), ..FigureReport::default() };
    let slips = page
        .blocks()
        .into_iter()
        .filter_map(|block| Some(page.warning(figure::near_miss(&block)?, block.info_line)));
    report.warnings.extend(slips);
    let drawn: Vec<_> = figures.par_iter().map(|figure| figure.draw(page)).collect();
    for (figure, (bytes, warnings)) in
        figures.iter().zip(drawn.into_iter().collect::<Result<Vec<_>, _>>()?)
    {
        report.warnings.extend(warnings);
        if figure.is_saved_as(&bytes) {
            continue;
        }
        if figure.real_path.exists() { &mut report.stale } else { &mut report.missing }
            .push(figure.path.clone());
        if writes {
            let folder = figure.real_path.parent().unwrap_or(&figure.real_path);
            std::fs::create_dir_all(folder).map_err(|error| Error::writing(&figure.path, error))?;
            write_file(&figure.real_path, |out| out.write_all(&bytes))?;
        }
    }
    if let Some(linked) = page.with_links(figures.iter().map(|figure| &figure.link)) {
        report.unlinked.push(page.path.clone());
        if writes {
            write_file(&page.path, |out| out.write_all(&linked))?;
        }
    }
    Ok(report)
}
