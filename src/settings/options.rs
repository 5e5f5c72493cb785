//! Every setting, in one value.

use std::fmt;
use std::path::PathBuf;
use std::sync::Arc;
use std::time::Duration;

use super::Tolerance;
use crate::lang::RunOptions;
use crate::picture::{PictureOptions, View};
use crate::source::Source;

/// Settings for reading, running and drawing. Change the fields, or [`set`](Self::set) them by the
/// names that the command line uses.
///
/// ```
/// let mut options = penrose::Options::default();
/// options.picture.theme = penrose::Theme::Dark;
/// options.set("max-steps", "1e6")?;
/// assert_eq!(options.run.max_steps, Some(1_000_000));
/// # Ok::<(), penrose::Error>(())
/// ```
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Options {
    /// How programs are run.
    pub run: RunOptions,
    /// How they are drawn.
    pub picture: PictureOptions,
    /// How different a picture may be from its reference.
    pub tolerance: Tolerance,
    /// The size at which an SVG is drawn to be compared, in place of its own.
    pub svg_size: Option<(u32, u32)>,
    /// Let an installed Chromium or Chrome draw the SVGs that are compared.
    pub uses_browser: bool,
    /// That browser's program. Without it, `PENROSE_BROWSER` names it, or else it is looked for.
    pub browser_path: Option<PathBuf>,
    /// How long that browser may take to start, or to draw one SVG.
    pub browser_timeout: Duration,
    /// Let a figure or a reference replace a file that this program did not draw.
    pub overwrites_figures: bool,
    /// Below a folder, also take hidden files and folders, those that tools fill, and linked ones.
    pub takes_all_files: bool,
    /// How hard to look for a small layout of a flow program, from 1 to 100.
    pub effort: u32,
    /// An earlier `.pen` layout, which that of a flow program keeps as much of as it can.
    pub like: Option<Source>,
    /// The largest source that is read, in bytes.
    pub max_source_size: u64,
    /// Who is told how long jobs are getting on.
    pub progress: Progress,
    /// Set by name, as `layout=page`.
    pub(crate) wants_page_layout: bool,
    /// Set by name, as `shape=3:1` or `shape=heart.svg`.
    pub(crate) shape: Option<String>,
    /// What was set by name, so that a program can say which of it does not apply.
    pub(super) given: Vec<&'static str>,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            run: RunOptions::default(),
            picture: PictureOptions::default(),
            tolerance: Tolerance::default(),
            svg_size: None,
            uses_browser: false,
            browser_path: None,
            browser_timeout: Duration::from_secs(60),
            overwrites_figures: false,
            takes_all_files: false,
            effort: 5,
            like: None,
            max_source_size: 64 << 20,
            progress: Progress::default(),
            wants_page_layout: false,
            shape: None,
            given: Vec::new(),
        }
    }
}

impl Options {
    /// Whether flow is laid out as a page, which the page view implies.
    pub(crate) fn lays_out_pages(&self) -> bool {
        self.wants_page_layout || self.picture.view == View::Page
    }

    pub(super) fn set_shape(&mut self, text: &str) -> super::values::Parsed<()> {
        if text.is_empty() {
            return Err("a picture's file, or a width and a height such as 3:1".into());
        }
        self.shape = Some(text.to_owned());
        Ok(())
    }

    pub(super) fn show_steps(&mut self, (first, last): (u64, Option<u64>)) {
        self.picture.first_step = first;
        self.picture.last_step = last;
        self.run.listed_steps = first..=last.unwrap_or(u64::MAX);
    }

    #[cfg(feature = "markdown")]
    pub(crate) fn was_given(&self, name: &str) -> bool {
        self.given.contains(&name)
    }

    /// As defaults for programs in many languages, none of which is to warn of those it has no use for.
    #[cfg(feature = "markdown")]
    pub(crate) fn into_defaults(self) -> Self {
        Self { given: Vec::new(), ..self }
    }

    #[cfg(feature = "regress")]
    pub(crate) fn without_progress(&self) -> Self {
        Self { progress: Progress::default(), ..self.clone() }
    }
}

type Report = dyn Fn(&str, u64, u64) + Send + Sync;

/// A listener for the progress of long jobs. The default ignores it.
#[derive(Clone, Default)]
pub struct Progress(Option<Arc<Report>>);

impl Progress {
    /// `report` gets the name of a job, how many of its parts are done, and how many there are.
    pub fn new(report: impl Fn(&str, u64, u64) + Send + Sync + 'static) -> Self {
        Self(Some(Arc::new(report)))
    }

    pub(crate) fn of(&self, job: &'static str) -> impl Fn(u64, u64) + Sync {
        move |done, total| self.0.iter().for_each(|report| report(job, done, total))
    }
}

impl fmt::Debug for Progress {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_struct("Progress").finish_non_exhaustive()
    }
}
