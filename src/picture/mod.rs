//! Runs, tilings and diagrams turned into scenes. Each folder but `common` and `figure` draws one
//! subject.
//!
//! A language implements [`Drawable`], and each goes through the same steps with the parts in
//! `common`:
//!
//! - Run the program, in memory that is bounded.
//! - Find what is highlighted (`Focus`).
//! - Choose the scale and the size (`Frame`), and the pace of an animation (`Clock`).
//! - Draw the items, and put the `Caption` under them.
//! - For the player, run it again and make a `Recording`.

mod common;
pub(crate) mod diagram;
pub(crate) mod figure;
mod lsystem;
mod patternizer;
mod penrose;
mod rivulet;

pub(crate) use common::drawing::{ControlFlow, Drawable, Drawing, Geometry};
pub(crate) use common::frame::check_size;
pub(crate) use common::highlight::{Highlight, Selector};
pub use common::input::Input;
pub(crate) use common::look::{ColorBy, ExactColor};
pub(crate) use common::measure::Measure;
pub(crate) use common::options::{Event, Recolor};
pub use common::options::{PictureOptions, View};
pub(crate) use common::overlay::MarkKind;
pub use common::overlay::Overlay;
#[cfg(feature = "regress")]
pub(crate) use common::request::DRAWN_STEPS;
pub(crate) use common::request::{Medium, Request};
#[cfg(feature = "editor")]
pub(crate) use common::tiles::USUAL_SCALE;
#[cfg(feature = "regress")]
pub(crate) use penrose::{Place, Script, changed_tiles, exits_before, side_by_side, stops};
