//! Every program below a folder, checked against its references.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicU64, Ordering};

use rayon::prelude::*;

use super::case::{Case, DIAGRAM, Verdict};
use crate::api::extension_of;
use crate::files::files_below;
use crate::{Error, Language, Options};

/// A folder of programs, each with a reference picture `NAME.png`, and perhaps `NAME.in` (its
/// input), `NAME.out` (its expected output) and `NAME.options`.
#[derive(Debug)]
#[non_exhaustive]
pub struct Suite {
    /// The folder, or one program.
    pub path: PathBuf,
    /// Only programs whose names contain this are run.
    pub filter: String,
    /// Write the references that are missing or differ, where otherwise those would fail.
    pub update: bool,
    /// What each program's own options are added to.
    pub options: Options,
}

/// The results of a [`Suite`]. It prints as a line for each case that did not simply pass.
#[derive(Debug)]
#[non_exhaustive]
pub struct SuiteReport {
    /// In the order of their names.
    pub cases: Vec<Case>,
    /// References that belong to no program.
    pub leftovers: Vec<PathBuf>,
}

impl Suite {
    /// The suite below `path`, with default options.
    pub fn new(path: impl Into<PathBuf>) -> Self {
        Self {
            path: path.into(),
            filter: String::new(),
            update: false,
            options: Options::default(),
        }
    }

    /// Runs the cases in parallel. Finding none is an error, so that a wrong path cannot pass.
    pub fn run(&self) -> Result<SuiteReport, Error> {
        let is_program = |path: &PathBuf| {
            Language::of_path(path).is_ok() || extension_of(path).eq_ignore_ascii_case(DIAGRAM)
        };
        let (programs, others): (Vec<_>, Vec<_>) =
            files_below(&self.path)?.into_iter().partition(is_program);
        let mut stems: BTreeMap<PathBuf, usize> = BTreeMap::new();
        programs.iter().for_each(|path| *stems.entry(path.with_extension("")).or_default() += 1);
        let is_reference = |path: &PathBuf| {
            ["png", "svg", "out"].contains(&extension_of(path).to_ascii_lowercase().as_str())
        };
        let leftovers = others
            .into_iter()
            .filter(|path| is_reference(path) && !stems.contains_key(&path.with_extension("")))
            .collect();

        let chosen: Vec<_> =
            programs.iter().filter(|path| self.name_of(path).contains(&self.filter)).collect();
        if chosen.is_empty() {
            let matching = if self.filter.is_empty() {
                String::new()
            } else {
                format!(" matching `{}`", self.filter)
            };
            return Err(Error::usage(
                format!("there is no program{matching} in {}", self.path.display()),
                "a suite is a folder of programs with their reference pictures",
            ));
        }
        let (progress, done) = (self.options.progress.of("Testing"), AtomicU64::new(0));
        let options = self.options.without_progress();
        let cases = chosen.par_iter().map(|path| {
            let mut case = Case::new(self.name_of(path));
            if stems[&path.with_extension("")] > 1 {
                case.fail("another program here has the same name, so they would share references; rename one");
            } else if let Err(error) = case.run(path, &options, self.update) {
                case.fail(error);
            }
            progress(done.fetch_add(1, Ordering::Relaxed) + 1, chosen.len() as u64);
            case
        });
        Ok(SuiteReport { cases: cases.collect(), leftovers })
    }

    fn name_of(&self, path: &Path) -> String {
        let below =
            path.strip_prefix(&self.path).ok().filter(|below| below.components().next().is_some());
        let parts = below.unwrap_or(Path::new(path.file_name().unwrap_or_default())).iter();
        parts.map(|part| part.to_string_lossy()).collect::<Vec<_>>().join("/")
    }
}

impl SuiteReport {
    /// The cases with this verdict.
    pub fn with(&self, verdict: Verdict) -> impl Iterator<Item = &Case> {
        self.cases.iter().filter(move |case| case.verdict == verdict)
    }

    /// Whether no case failed.
    pub fn passed(&self) -> bool {
        self.with(Verdict::Failed).next().is_none()
    }
}
