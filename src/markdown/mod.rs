//! Figures in documents: fenced blocks, drawn.

mod embedded;
mod fences;
mod figure;
mod info;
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
