//! Every setting, in one value.

use std::fmt;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::Duration;

use super::Tolerance;
use super::values::{Parsed, positive};
use crate::lang::RunOptions;
use crate::lang::penrose::silhouette::Stencil;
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
    /// Set by name, as `shape=3:1` or `shape=heart.svg`, or by opening a file.
    pub(crate) shape: Option<Shape>,
    /// What was set by name, so that a program can say which of it does not apply.
    pub(super) given: Vec<&'static str>,
}

/// The shape that flow is to fill.
#[derive(Clone, Debug)]
pub(crate) struct Shape {
    pub file: Option<PathBuf>,
    /// `None` until the file has been read. Setting an option never reads a file, since not everyone who may
    /// set options may read files.
    pub stencil: Option<Arc<Stencil>>,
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

    /// The file that the setting `shape` names. `open_shape`, of the feature `regress`, reads it.
    pub fn shape_file(&self) -> Option<&Path> {
        self.shape.as_ref()?.file.as_deref()
    }

    /// That file's name as it was given, unless it has been read since.
    #[cfg(feature = "regress")]
    pub(crate) fn unread_shape(&self) -> Option<String> {
        let unread = self.shape.as_ref().filter(|shape| shape.stencil.is_none())?;
        Some(unread.file.as_ref()?.to_string_lossy().into_owned())
    }

    pub(super) fn set_shape(&mut self, text: &str) -> Parsed<()> {
        let wanted = "a picture's file, or a positive width and height such as 3:1";
        let is_numeric = |side: &str| side.is_empty() || side.parse::<f64>().is_ok();
        if !text.split(':').all(is_numeric) {
            self.shape = Some(Shape { file: Some(text.into()), stencil: None });
            return Ok(());
        }
        let (width, height) = text.split_once(':').ok_or(wanted)?;
        let [width, height] = [width, height].map(|side| positive(side).map_err(|_| wanted));
        let stencil = Some(Arc::new(Stencil::rectangle(width? / height?)));
        self.shape = Some(Shape { file: None, stencil });
        Ok(())
    }

    #[cfg(feature = "regress")]
    pub(crate) fn use_stencil(&mut self, file: &Path, stencil: Stencil) {
        self.shape = Some(Shape { file: Some(file.to_owned()), stencil: Some(Arc::new(stencil)) });
    }

    pub(super) fn show_steps(&mut self, (first, last): (u64, Option<u64>)) {
        self.picture.first_step = first;
        self.picture.last_step = last;
        self.run.listed_steps = first..=last.unwrap_or(u64::MAX);
    }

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
