//! What a language is asked to draw, and what it hands back.

use super::options::PictureOptions;
use crate::lang::{Ending, RunOptions};
use crate::scene::{Recording, Scene};
use crate::source::{Problem, Source};

/// The step limit of anything that draws, unless the user sets one.
pub(crate) const DRAWN_STEPS: u64 = 100_000_000;

/// What a scene is for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Medium {
    Still,
    Animation,
    Player,
}

#[derive(Clone, Copy)]
pub(crate) struct Request<'a> {
    pub source: &'a Source,
    pub run: &'a RunOptions,
    pub options: &'a PictureOptions,
    pub medium: Medium,
}

pub(crate) struct Drawing {
    pub scene: Scene,
    pub recording: Option<Recording>,
    /// `None` if the program was not run.
    pub ending: Option<Ending>,
    pub warnings: Vec<Problem>,
}

/// What `render` asks of a parsed program.
pub(crate) trait Drawable {
    fn draw(&self, request: &Request) -> Result<Drawing, Problem>;
}

impl Request<'_> {
    /// The step at which the user asked the picture to be taken, if any.
    pub fn pause(&self) -> Option<u64> {
        self.options.step.into_iter().chain(self.options.last_step).min()
    }

    /// The step at which the run is stopped, for one reason or another.
    pub fn step_limit(&self) -> u64 {
        self.run.max_steps.unwrap_or(DRAWN_STEPS).min(self.pause().unwrap_or(u64::MAX))
    }

    pub fn records(&self) -> bool {
        self.medium == Medium::Player
    }
}

impl Drawing {
    pub fn new(request: &Request, scene: Scene, ending: Option<Ending>) -> Self {
        let ending = ending.map(|ending| ending.paused_at(request.pause()));
        Self { scene, recording: None, ending, warnings: Vec::new() }
    }

    /// The language's own warnings, and those of a run or a recording that was cut short.
    pub fn warnings(&self) -> impl Iterator<Item = Problem> {
        let stopped = self.ending.iter().filter(|ending| ending.out_of_steps);
        let unfinished = self.recording.iter().filter(|recording| recording.is_cut_short);
        (self.warnings.iter().cloned())
            .chain(stopped.filter_map(|ending| Some(ending.problem.clone()?.into_warning())))
            .chain(
                unfinished.filter_map(|recording| recording.notice.clone().map(Problem::warning)),
            )
    }
}
