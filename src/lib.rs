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
//! is the tiling itself. [`Program::glyphs`], [`Program::steps`] and [`Tile::within`] give geometry as
//! values, and an [`Overlay`] draws on it. [`Options`] holds every setting. For tests there are
//! [`assert_suite`] and [`assert_picture`], and for documentation [`update_figures`].
//!
//! | Feature, on by default | Adds |
//! | --- | --- |
//! | `files` | `open`, `save` and [`write_file`] |
//! | `threads` | Laying out and drawing on every core |
//! | `regress` | [`Raster`], [`Comparison`], [`Suite`] and the assertions |
//! | `markdown` | [`update_figures`] and [`check_figures`] |
//! | `editor` | [`editor`], for a host of the editor's page |
//! | `lsp` | [`lsp`], the language server |
//! | `cli` | The `penrose` command |
//!
//! Without them, the library needs no file system, clock or thread, and builds for WebAssembly.

mod api;
#[cfg(feature = "editor")]
pub mod editor;
mod export;
#[cfg(feature = "files")]
mod files;
mod lang;
mod layout;
#[cfg(feature = "lsp")]
pub mod lsp;
#[cfg(feature = "markdown")]
mod markdown;
mod parallel;
mod picture;
#[cfg(feature = "regress")]
mod regress;
mod scene;
mod settings;
mod source;
#[cfg(test)]
mod testing;
mod tiling;

pub use api::{
    Error, Format, Glyph, Outcome, Picture, Program, Route, Step, Steps, lay_out, lay_out_strands,
    minify, route,
};
#[cfg(feature = "regress")]
pub use files::Omission;
#[cfg(feature = "files")]
pub use files::{discard_unfinished_files, rewrite_source, without_unfinished_files, write_file};
pub use lang::{Language, RunOptions, Status};
#[cfg(feature = "markdown")]
pub use markdown::{
    FigureReport, Filtered, check_figures, filter_pandoc, preprocess_mdbook, update_figures,
};
pub use picture::{Input, Overlay, PictureOptions, View};
#[cfg(feature = "regress")]
pub use regress::{
    Case, Change, Comparison, Difference, FolderComparison, Raster, Suite, SuiteReport, Verdict,
    assert_picture, assert_suite, compare_folders,
};
pub use scene::Theme;
pub use settings::{Options, Progress, Setting, Tolerance, Topic};
pub use source::{Diagnostic, Severity, Source};
pub use tiling::{Shape, Side, Supertile, Tile};
