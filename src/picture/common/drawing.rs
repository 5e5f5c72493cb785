//! What a language hands back.

use super::caption::Caption;
use super::frame::Frame;
use super::listing::Listing;
use super::options::Event;
use super::request::Request;
use crate::lang::Ending;
use crate::scene::{Recording, Scene};
use crate::source::{Hint, Problem};
use crate::tiling::Viewport;

pub(crate) struct Drawing {
    pub scene: Scene,
    pub recording: Option<Recording>,
    /// `None` if the program was not run.
    pub ending: Option<Ending>,
    /// The start of what the run wrote.
    pub output: String,
    pub warnings: Vec<Problem>,
    pub hints: Vec<Hint>,
    /// What a larger figure needs of its parts.
    pub frame: Option<Frame>,
    pub caption: Caption,
    pub listing: Listing,
    pub geometry: Geometry,
}

/// What a picture was drawn from, as far as that can be written as data.
#[derive(Default)]
pub(crate) enum Geometry {
    #[default]
    None,
    /// The bare tiling.
    Tiling(Viewport),
    /// A Penrose program.
    Tiles {
        /// `None` if the picture shows no one rectangle of the tiling.
        view: Option<Viewport>,
        /// By exit: how often the run followed it. It is empty if there was no run.
        counts: Vec<u64>,
    },
    /// The first strokes of an L-ang program.
    Strokes { count: u64 },
}

/// What `render` asks of a parsed program.
pub(crate) trait Drawable {
    fn draw(&self, request: &Request) -> Result<Drawing, Problem>;

    /// The first few steps at which an event happens, and the last.
    fn steps_of(&self, _: &Event, _: &Request) -> Result<Vec<u64>, Problem> {
        Err(Problem::invalid("only Penrose has loops and writes to take steps from")
            .terminal_help("give --steps as numbers, such as 0,40,80"))
    }

    /// `None` in a language whose pictures show no loops or branches.
    #[cfg_attr(not(feature = "markdown"), expect(dead_code))]
    fn control_flow(&self) -> Option<ControlFlow> {
        None
    }
}

#[cfg_attr(not(feature = "markdown"), expect(dead_code))]
pub(crate) struct ControlFlow {
    pub loops: usize,
    /// Without the loops' own tests.
    pub branches: usize,
}

impl Drawing {
    pub fn new(request: &Request, scene: Scene, ending: Option<Ending>) -> Self {
        let ending = ending.map(|ending| ending.paused_at(request.pause()));
        Self {
            scene,
            recording: None,
            ending,
            output: String::new(),
            warnings: Vec::new(),
            hints: Vec::new(),
            frame: None,
            caption: Caption::default(),
            listing: Listing::default(),
            geometry: Geometry::None,
        }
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
