//! Every program below a folder, checked against its references.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicU64, Ordering};
use std::time::Instant;

use rayon::prelude::*;

use super::browser::Browser;
use super::case::{Case, Task, Verdict, is_layout_of_namesake};
use super::inputs::owner_of;
use super::leftovers::{Leftover, Unowned, is_named_like_a_program};
use crate::api::Error;
use crate::files::{Omission, Walk};
use crate::lang::Language;
use crate::settings::Options;

const ADVICE: &str =
    "To accept the changes, run <code>penrose test</code> again with <code>--update</code>.";

/// A folder of programs, each with a reference picture `NAME.png`, and perhaps `NAME.in` (its
/// input), `NAME.out` (its expected output), `NAME.options` and a folder `NAME.cases` with
/// more inputs and outputs.
#[derive(Debug)]
#[non_exhaustive]
pub struct Suite {
    /// The folder, or one program.
    pub path: PathBuf,
    /// Only programs whose names contain this are run.
    pub filter: String,
    /// Write the references that are missing or differ, instead of failing their cases.
    pub update: bool,
    /// Count each reference that belongs to no program as a failed case.
    pub fails_on_leftovers: bool,
    /// Remove the references that belong to no program, if their names contain the filter. A picture only
    /// counts as a reference if this library provably drew it and no text in or around the suite names it.
    pub prunes: bool,
    /// Also count as leftovers the files of deleted programs that could not be made again. These are `.in`,
    /// `.out` and `.options` files, and references that are read-only or may have been edited.
    pub forces_pruning: bool,
    /// List in [`Case::uncovered`] what no input of a program runs. That fails no case.
    pub measures_coverage: bool,
    /// The base options, to which each program's own options are added.
    pub options: Options,
}

/// The results of a [`Suite`]. It prints as a line for each case that did not simply pass.
#[derive(Debug)]
#[non_exhaustive]
pub struct SuiteReport {
    /// The cases, sorted by name.
    pub cases: Vec<Case>,
    /// The references that belong to no program, and the other files that pruning would remove.
    pub leftovers: Vec<PathBuf>,
    /// The leftovers that were removed.
    pub removed: Vec<PathBuf>,
    /// Files that belong to no program, but that pruning does not remove.
    pub left_alone: Vec<Omission>,
    /// The files and folders that were skipped, although they are or might contain part of the suite.
    pub left_out: Vec<Omission>,
    /// How to accept the changes, in HTML. It depends on what made the report, and may be empty.
    pub(super) advice: &'static str,
}

impl Suite {
    /// The suite below `path`, with default options.
    pub fn new(path: impl Into<PathBuf>) -> Self {
        Self {
            path: path.into(),
            filter: String::new(),
            update: false,
            fails_on_leftovers: false,
            prunes: false,
            forces_pruning: false,
            measures_coverage: false,
            options: Options::default(),
        }
    }

    /// Runs the cases in parallel. Finding none is an error, so that a wrong path cannot pass.
    pub fn run(&self) -> Result<SuiteReport, Error> {
        let walk = Walk::below(&self.path, self.options.takes_all_files)?;
        let left_out =
            walk.left_out("a program", |path| self.is_program(path) && self.is_chosen(path));
        let programs: Vec<_> = walk.files.iter().filter(|path| self.is_program(path)).collect();
        let mut stems: BTreeMap<PathBuf, usize> = BTreeMap::new();
        programs.iter().for_each(|path| *stems.entry(path.with_extension("")).or_default() += 1);

        let named = programs.into_iter().map(|path| (name_below(&self.path, path), path));
        let chosen: Vec<_> = named.filter(|(name, _)| name.contains(&self.filter)).collect();
        if chosen.is_empty() {
            let matching = if self.filter.is_empty() {
                String::new()
            } else {
                format!(" matching `{}`", self.filter)
            };
            return Err(Error::usage(
                format!("there is no program{matching} in {}", self.path.display()),
                Omission::added_to(
                    "a suite is a folder of programs with their reference pictures",
                    &left_out,
                ),
            ));
        }
        let mut report = SuiteReport::of(run_cases(
            &chosen,
            &self.options,
            |case, path, options| {
                if stems[&path.with_extension("")] > 1 {
                    case.fail("another program here has the same name, so they would share references; rename one");
                    return Ok(());
                }
                case.run(
                    path,
                    options,
                    Task { update: self.update, measures_coverage: self.measures_coverage },
                )
            },
        )?);
        let is_owned = |stem: &Path| {
            stems.contains_key(stem)
                || owner_of(stem).is_some_and(|owner| stems.contains_key(&owner))
        };
        let Unowned { leftovers, left_alone } =
            Unowned::in_suite(&self.path, &walk, is_owned, self.forces_pruning, &self.options);
        report.left_alone = left_alone;
        leftovers.iter().try_for_each(|leftover| self.settle(leftover, &mut report))?;
        report.left_alone.sort();
        let advice = if self.update { "" } else { ADVICE };
        Ok(SuiteReport { left_out, advice, ..report })
    }

    fn is_program(&self, path: &Path) -> bool {
        match Language::of_path(path) {
            Ok(language) if language.has_to_ask() => {
                path == self.path || path.with_extension("options").is_file()
            }
            _ => {
                is_named_like_a_program(path)
                    && (path == self.path || !is_layout_of_namesake(path, &self.options))
            }
        }
    }

    fn is_chosen(&self, path: &Path) -> bool {
        name_below(&self.path, path).contains(&self.filter)
    }

    fn settle(&self, leftover: &Leftover, report: &mut SuiteReport) -> Result<(), Error> {
        let path = leftover.path.clone();
        if let Some(doubt) = leftover.doubt.filter(|_| !self.forces_pruning) {
            let reason = format!("{doubt}; --prune --force removes it");
            report.left_alone.push(Omission { path, reason });
            return Ok(());
        }
        let is_chosen = self.is_chosen(&path);
        if is_chosen && self.prunes {
            leftover.remove()?;
            report.removed.push(path);
            return Ok(());
        }
        if is_chosen && self.fails_on_leftovers && leftover.is_picture() {
            let mut case = Case::new(name_below(&self.path, &path));
            case.fail("this reference belongs to no program; --prune removes it");
            report.cases.insert(report.cases.partition_point(|other| other.name < case.name), case);
        }
        report.leftovers.push(path);
        Ok(())
    }
}

/// The path of a file below `folder`, with `/` between its parts on any system.
pub(super) fn name_below(folder: &Path, path: &Path) -> String {
    let below = path.strip_prefix(folder).ok().filter(|below| below.components().next().is_some());
    let parts = below.unwrap_or(Path::new(path.file_name().unwrap_or_default())).iter();
    parts.map(|part| part.to_string_lossy()).collect::<Vec<_>>().join("/")
}

/// Runs and times a case for each named subject, in parallel. An error fails only its own case, but a failure
/// of the browser fails the whole run.
pub(super) fn run_cases<T: Sync>(
    subjects: &[(String, T)],
    options: &Options,
    run: impl Fn(&mut Case, &T, &Options) -> Result<(), Error> + Sync,
) -> Result<Vec<Case>, Error> {
    Browser::require(options)?;
    let browser = Browser::shared(options);
    let progress = options.progress.of("Comparing");
    let done = AtomicU64::new(0);
    let options = options.without_progress();
    let cases = subjects.par_iter().map(|(name, subject)| {
        let mut case = Case::new(name.clone());
        let start = Instant::now();
        run(&mut case, subject, &options).unwrap_or_else(|error| case.fail(error));
        progress(done.fetch_add(1, Ordering::Relaxed) + 1, subjects.len() as u64);
        Case { time: start.elapsed(), ..case }
    });
    let cases = cases.collect();
    browser.check()?;
    Ok(cases)
}

impl SuiteReport {
    pub(super) fn of(cases: Vec<Case>) -> Self {
        Self {
            cases,
            leftovers: Vec::new(),
            removed: Vec::new(),
            left_alone: Vec::new(),
            left_out: Vec::new(),
            advice: "",
        }
    }

    /// The cases with this verdict.
    pub fn with(&self, verdict: Verdict) -> impl Iterator<Item = &Case> {
        self.cases.iter().filter(move |case| case.verdict == verdict)
    }

    /// Whether no case failed.
    pub fn passed(&self) -> bool {
        self.with(Verdict::Failed).next().is_none()
    }
}
