//! What a language is asked to draw.

use super::options::PictureOptions;
use crate::lang::RunOptions;
use crate::scene::Rect;
use crate::source::Source;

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
    pub part: Option<FigurePart>,
}

/// Says that a picture is to be a part of a larger figure, which draws the caption.
#[derive(Clone, Copy)]
pub(crate) struct FigurePart {
    /// In a strip: the latest moment, and the least that each must show, in the subject's units.
    pub last_step: Option<u64>,
    pub bounds: Option<Rect>,
}

impl Request<'_> {
    pub fn title(&self) -> &str {
        self.options.title.as_deref().unwrap_or(self.source.title())
    }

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
