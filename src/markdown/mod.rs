//! Figures in documents: fenced blocks, drawn.
//!
//! A `page` is scanned for its `fences`. The `info` string of each block says whether it asks for a
//! `figure`, and with which options. The figure then goes one of two ways:
//!
//! - `stored` in a file beside the page, which `update` keeps current together with its `links`;
//! - `embedded` in the document that `mdbook` or `pandoc` is building, with its `caption` and
//!   the `length`s that it is shown at.
//!
//! A page is changed only by replacing ranges of its text, so every other byte stays as it was.

mod caption;
mod embedded;
mod fences;
mod figure;
mod includes;
mod info;
mod length;
mod links;
mod mdbook;
mod page;
mod pandoc;
mod stored;
mod update;

pub use embedded::Filtered;
pub use mdbook::preprocess_mdbook;
pub use pandoc::filter_pandoc;
pub use update::{FigureReport, check_figures, update_figures};
