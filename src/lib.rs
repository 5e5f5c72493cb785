//! Runs spatial programs and draws them.
//!
//! ```
//! use penrose::{Format, Language, Options, Program, Source};
//!
//! let options = Options::default();
//! let source = Source::new("hello.pen", ":'Hello'W;");
//! let program = Program::parse(source, Language::Penrose, &options)?;
//!
//! let mut output = Vec::new();
//! program.run(&options, &mut std::io::empty(), &mut output)?;
//! assert_eq!(output, b"Hello");
//!
//! let svg = program.draw(Format::Svg, &options)?.to_bytes()?;
//! assert!(svg.starts_with(b"<svg"));
//! # Ok::<(), penrose::Error>(())
//! ```
//!
//! [`Program`] parses, runs, checks and draws. [`Picture`] writes a drawing out, and [`Tile`]
//! is the tiling itself. [`Options`] holds every setting. For tests there are
//! [`assert_suite`] and [`assert_picture`], and for documentation [`update_figures`].

mod api;
mod export;
mod lang;
mod layout;
mod markdown;
mod picture;
mod regress;
mod scene;
mod source;
#[cfg(test)]
mod testing;
mod tiling;

pub use api::{
    Error, Format, Language, Options, Outcome, Picture, Program, Progress, Setting, Topic,
    discard_unfinished_files, lay_out, write_file,
};
pub use lang::{RunOptions, Status};
pub use markdown::{FigureReport, check_figures, update_figures};
pub use picture::{Input, PictureOptions};
pub use regress::{
    Case, Difference, Raster, Suite, SuiteReport, Tolerance, Verdict, assert_picture, assert_suite,
};
pub use scene::Theme;
pub use source::{Diagnostic, Source};
pub use tiling::{Shape, Side, Tile};
