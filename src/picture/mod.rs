//! Runs, tilings and diagrams turned into scenes.

mod caption;
mod clock;
pub(crate) mod diagram;
mod frame;
mod input;
mod lsystem;
mod options;
mod panel;
mod patternizer;
mod penrose;
mod rivulet;
mod tiles;
pub(crate) mod tiling;

pub use input::Input;
pub use options::PictureOptions;

use crate::lang::{Ending, RunOptions};
use crate::scene::{Palette, Recording, Scene};
use crate::source::{Problem, Source};

/// The step limit of anything that draws, unless the user sets one.
pub(crate) const DRAWN_STEPS: u64 = 100_000_000;

/// What a scene is for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Medium {
    Still,
    Animation,
    /// The player shows one picture in two themes, and needs the run recorded only once.
    Player {
        record: bool,
    },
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
    fn palette(&self) -> Palette {
        self.options.theme.palette()
    }

    /// The step at which the user asked the picture to be taken, if any.
    fn pause(&self) -> Option<u64> {
        self.options.step.into_iter().chain(self.options.last_step).min()
    }

    /// The step at which the run is stopped, for one reason or another.
    fn step_limit(&self) -> u64 {
        self.run.max_steps.unwrap_or(DRAWN_STEPS).min(self.pause().unwrap_or(u64::MAX))
    }

    fn records(&self) -> bool {
        self.medium == Medium::Player { record: true }
    }
}

impl Drawing {
    fn new(request: &Request, scene: Scene, mut ending: Option<Ending>) -> Self {
        if let Some(paused) =
            ending.as_mut().filter(|end| end.out_of_steps && Some(end.steps) == request.pause())
        {
            paused.problem = None;
        }
        Self { scene, recording: None, ending, warnings: Vec::new() }
    }
}
