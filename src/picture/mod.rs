//! Runs, tilings and diagrams turned into scenes. Each folder but `common` and `figure` draws one subject.

mod common;
pub(crate) mod diagram;
pub(crate) mod figure;
mod lsystem;
mod patternizer;
mod penrose;
mod rivulet;

pub(crate) use common::drawing::{Drawable, Drawing};
pub(crate) use common::highlight::{Highlight, Selector};
pub use common::input::Input;
pub(crate) use common::options::Recolor;
pub use common::options::{PictureOptions, View};
#[cfg(feature = "regress")]
pub(crate) use common::request::DRAWN_STEPS;
pub(crate) use common::request::{Medium, Request};
#[cfg(feature = "editor")]
pub(crate) use common::tiles::USUAL_SCALE;
