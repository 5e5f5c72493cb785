//! Figures in documents: fenced blocks, drawn.

mod fences;
mod figure;
mod info;
mod links;
mod page;
mod stored;
mod update;

pub use update::{FigureReport, check_figures, update_figures};
