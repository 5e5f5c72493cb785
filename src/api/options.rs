//! Every setting, in one value.

use std::fmt;
use std::sync::Arc;

use super::{Error, Setting};
use crate::lang::RunOptions;
use crate::picture::PictureOptions;
use crate::regress::Tolerance;
use crate::source::Problem;
use crate::source::words::{did_you_mean, quoted};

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
    /// How hard to look for a small layout of a flow program, from 1 to 100.
    pub effort: u32,
    /// The largest source that is read, in bytes.
    pub max_source_size: u64,
    /// Who is told how long jobs are getting on.
    pub progress: Progress,
    /// What was set by name, so that a program can say which of it does not apply.
    pub(super) given: Vec<&'static Setting>,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            run: RunOptions::default(),
            picture: PictureOptions::default(),
            tolerance: Tolerance::default(),
            effort: 5,
            max_source_size: 64 << 20,
            progress: Progress::default(),
            given: Vec::new(),
        }
    }
}

impl Options {
    /// Sets the option that the command line calls `--name`. A switch takes `true` or `false`, and
    /// an empty value is `true`.
    pub fn set(&mut self, name: &str, value: &str) -> Result<(), Error> {
        Ok(self.try_set(name, value)?)
    }

    pub(crate) fn without_progress(&self) -> Self {
        Self { progress: Progress::default(), ..self.clone() }
    }

    pub(crate) fn try_set(&mut self, name: &str, value: &str) -> Result<(), Problem> {
        let Some(setting) = Setting::all().find(|setting| setting.name == name) else {
            let help = did_you_mean(name, Setting::all().map(|setting| setting.name));
            return Err(Problem::invalid(format!("{} is not an option", quoted(name))).help(
                help.unwrap_or_else(|| {
                    "the options are the flags of `penrose render` that do not name a file"
                        .to_owned()
                }),
            ));
        };
        self.given.push(setting);
        (setting.apply)(self, value).map_err(|wanted| {
            Problem::invalid(format!("{} is not a valid --{name}", quoted(value)))
                .help(format!("give {wanted}"))
        })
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
