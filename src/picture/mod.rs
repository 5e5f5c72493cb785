//! Runs, tilings and diagrams turned into scenes. Each folder but `common` draws one subject.

mod common;
pub(crate) mod diagram;
mod lsystem;
mod patternizer;
mod penrose;
mod rivulet;

pub use common::input::Input;
pub use common::options::{PictureOptions, View};
#[cfg(feature = "regress")]
pub(crate) use common::request::DRAWN_STEPS;
pub(crate) use common::request::{Drawable, Drawing, Medium, Request};
