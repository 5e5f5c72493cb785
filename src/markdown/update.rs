//! Bringing the figures of Markdown files, and their links, up to date.
//!
//! There are two passes. `plan` goes through the pages in order, and gives each figure's file to one
//! block. `refresh` then draws the pages in parallel, which is safe because no two share a file. All of
//! a page's figures are drawn before the first is saved, so a mistake in one block changes nothing.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

use rayon::prelude::*;

use super::fences::Block;
use super::figure::words_of;
use super::page::Page;
use super::stored::Stored;
use crate::api::{Error, Format, extension_of};
use crate::files::{Omission, Walk, is_our_picture};
use crate::lang::Language;
use crate::settings::Options;
use crate::source::{Diagnostic, Problem};

const PAGES: [&str; 6] = ["md", "markdown", "mdx", "mdown", "mkd", "myst"];

/// What [`update_figures`] did, or what [`check_figures`] found to do.
#[derive(Debug, Default)]
#[non_exhaustive]
pub struct FigureReport {
    /// Figures that were missing.
    pub missing: Vec<PathBuf>,
    /// Figures that no longer matched their blocks.
    pub stale: Vec<PathBuf>,
    /// Pages that lacked a link to one of their figures, or had an outdated one.
    pub unlinked: Vec<PathBuf>,
    /// Pages with a block that asks for a figure in a way that cannot be drawn. The warnings say why.
    pub undrawn: Vec<PathBuf>,
    /// Pictures drawn by this program that no block or link of these pages uses.
    pub left_behind: Vec<PathBuf>,
    /// What was passed over, though it holds or may hold a page with figures.
    pub left_out: Vec<Omission>,
    /// How many figures there are in all.
    pub figures: usize,
    /// Faults and warnings of the programs drawn.
    pub warnings: Vec<Diagnostic>,
    /// A page with an error is left alone, and so are all its figures.
    pub errors: Vec<Error>,
}

/// Draws the figures of Markdown files, or of all those below folders, and keeps their links in step.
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

fn real(path: &Path) -> PathBuf {
    path.canonicalize().unwrap_or_else(|_| path.to_owned())
}

fn is_page(path: &Path) -> bool {
    PAGES.contains(&extension_of(path).to_ascii_lowercase().as_str())
}

/// A page that cannot be read would have been an error, so it counts too.
fn may_have_figures(page: &Path, options: &Options) -> bool {
    let asks_for_a_figure = |block: &Block| match words_of(block) {
        Ok(info) => info.near_miss().is_some() || (info.is_ours() && info.has("figure")),
        Err(_) => block.info.contains("figure"),
    };
    if !page.is_file() {
        return true;
    }
    let Ok(page) = Page::read(page, options) else { return true };
    page.blocks.iter().any(asks_for_a_figure)
}

/// By their real paths.
#[derive(Default)]
struct Files {
    /// Each with the folder that its figures must stay in.
    pages: BTreeMap<PathBuf, (PathBuf, PathBuf)>,
    others: BTreeMap<PathBuf, PathBuf>,
    walks: Vec<Walk>,
}

impl Files {
    fn add(&mut self, path: &Path, options: &Options) -> Result<(), Error> {
        if path.is_file() && Language::of_path(path).is_ok() {
            return Err(Error::usage(
                format!("{} is a program, not a Markdown page", path.display()),
                "`penrose render` draws it",
            ));
        }
        let root = if path.is_dir() { path } else { path.parent().unwrap_or(path) };
        let root = Path::new(".")
            .join(root)
            .canonicalize()
            .map_err(|error| Error::reading(path, error))?;
        let mut walk = Walk::below(path, options.takes_all_files)?;
        for file in std::mem::take(&mut walk.files) {
            if path.is_dir() && !is_page(&file) {
                self.others.insert(real(&file), file);
                continue;
            }
            // A page that is given twice gets the wider folder, whichever came first.
            let rank =
                |(file, root): &(PathBuf, PathBuf)| (root.components().count(), file.clone());
            let found = (file, root.clone());
            let known = self.pages.entry(real(&found.0)).or_insert_with(|| found.clone());
            *known = std::cmp::min_by_key(known.clone(), found, rank);
        }
        self.walks.push(walk);
        Ok(())
    }

    /// What one walk passed over, another may have taken.
    fn left_out(&self, options: &Options) -> Vec<Omission> {
        let counts = |path: &Path| {
            is_page(path)
                && !self.pages.contains_key(&real(path))
                && may_have_figures(path, options)
        };
        let omissions =
            self.walks.iter().flat_map(|walk| walk.left_out("a page with figures", counts));
        let once_each: BTreeMap<_, _> =
            omissions.map(|omission| (real(&omission.path), omission)).collect();
        once_each.into_values().collect()
    }

    /// A picture beside a program of its name is that program's.
    fn unused_pictures(&self, used: &BTreeSet<PathBuf>) -> impl Iterator<Item = PathBuf> {
        let is_program =
            |path: &&PathBuf| Language::of_path(path).is_ok() || extension_of(path) == "diagram";
        let programs: BTreeSet<_> =
            self.others.keys().filter(is_program).map(|path| path.with_extension("")).collect();
        let unused = self.others.iter().filter(move |(real, _)| {
            !used.contains(*real) && !programs.contains(&real.with_extension(""))
        });
        unused
            .filter(|(real, _)| Format::of_picture(real).is_some() && is_our_picture(real))
            .map(|(_, path)| path.clone())
    }
}

fn process(paths: &[impl AsRef<Path>], options: &Options, writes: bool) -> FigureReport {
    let options = &options.without_progress();
    let mut files = Files::default();
    let mut report = FigureReport::default();
    report.errors.extend(paths.iter().filter_map(|path| files.add(path.as_ref(), options).err()));
    report.left_out = files.left_out(options);
    let mut pages = Vec::new();
    for (path, root) in files.pages.values() {
        match Page::read(path, options) {
            Ok(page) => pages.push((page, root)),
            Err(error) => report.errors.push(error),
        }
    }

    let mut claimed = BTreeMap::new();
    let mut planned = Vec::new();
    for (page, root) in &pages {
        match plan(page, root, options, &mut claimed, &mut report) {
            Ok(figures) => planned.push((page, figures)),
            Err(error) => report.errors.push(error),
        }
    }
    let results: Vec<_> = planned
        .par_iter()
        .map(|(page, figures)| refresh(page, figures, &claimed, writes))
        .collect();
    for result in results {
        report.absorb(result);
    }

    let mentioned =
        pages.iter().flat_map(|(page, _)| page.mentions.iter().map(|(file, _)| page.beside(file)));
    let used = mentioned
        .filter(|path| Format::of_picture(path).is_some())
        .map(|path| real(&path))
        .chain(claimed.into_keys())
        .collect();
    // A page with an error may use any picture.
    if report.errors.is_empty() {
        report.left_behind.extend(files.unused_pictures(&used));
    }
    report
}

impl FigureReport {
    fn absorb(&mut self, page: Result<Self, Error>) {
        let page = match page {
            Ok(page) => page,
            Err(error) => return self.errors.push(error),
        };
        self.figures += page.figures;
        self.missing.extend(page.missing);
        self.stale.extend(page.stale);
        self.unlinked.extend(page.unlinked);
        self.left_behind.extend(page.left_behind);
        self.warnings.extend(page.warnings);
    }
}

/// `claimed` holds the place of the block that each file is drawn from.
fn plan<'a>(
    page: &'a Page,
    root: &Path,
    options: &Options,
    claimed: &mut BTreeMap<PathBuf, String>,
    report: &mut FigureReport,
) -> Result<Vec<Stored<'a>>, Error> {
    let mut figures = Vec::new();
    for block in &page.blocks {
        let blame = |problem: Problem| page.error(problem, block);
        let mut info = match words_of(block) {
            Err(_) if !block.info.contains("figure") => continue,
            info => info.map_err(blame)?,
        };
        if let Some(near_miss) = info.near_miss() {
            report.warnings.push(page.warning(near_miss, block));
            if report.undrawn.last() != Some(&page.path) {
                report.undrawn.push(page.path.clone());
            }
            continue;
        }
        let Some(file) = info.take("figure").filter(|_| info.is_ours()) else { continue };
        let figure = Stored::new(page, block, info, &file, root, options).map_err(blame)?;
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

fn refresh(
    page: &Page,
    figures: &[Stored],
    claimed: &BTreeMap<PathBuf, String>,
    writes: bool,
) -> Result<FigureReport, Error> {
    let mut report = FigureReport { figures: figures.len(), ..FigureReport::default() };
    let draw = |stored: &Stored| {
        let drawn = stored.figure.draw(stored.format)?;
        let bytes = drawn.picture.to_bytes()?;
        let is_saved = stored.is_saved_as(&bytes)?;
        let replacement = (writes && !is_saved).then(|| stored.replacement(bytes)).transpose()?;
        let is_claimed = |path: &Path| claimed.contains_key(&real(path));
        let relinked = stored.relink(|| drawn.alt(), is_saved, is_claimed);
        Ok((is_saved, replacement, relinked, drawn.warnings))
    };
    let drawn: Vec<_> = figures.par_iter().map(draw).collect();
    // In a second step, so that the error is the page's first and not that of the quickest thread.
    let drawn = drawn.into_iter().collect::<Result<Vec<_>, Error>>()?;
    let mut edits = Vec::new();
    for (stored, (is_saved, replacement, relinked, warnings)) in figures.iter().zip(drawn) {
        let (own_edits, left_behind) = relinked;
        edits.extend(own_edits);
        report.left_behind.extend(left_behind);
        report.warnings.extend(warnings);
        if is_saved {
            continue;
        }
        let list = if stored.real_path.exists() { &mut report.stale } else { &mut report.missing };
        list.push(stored.path.clone());
        replacement.iter().try_for_each(|replacement| stored.save(replacement))?;
    }
    if !edits.is_empty() {
        report.unlinked.push(page.path.clone());
        if writes {
            page.save_with(edits)?;
        }
    }
    Ok(report)
}
