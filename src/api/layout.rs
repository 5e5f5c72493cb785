//! Laying out flow programs.

use super::Error;
use crate::layout::{Layout, Search};
use crate::settings::Options;
use crate::source::{Problem, Source};

/// Routes a flow program onto tiles, and returns it as `.pen` text.
///
/// The result depends only on the text, `options.run.seed` and `options.effort`.
pub fn lay_out(source: &Source, options: &Options) -> Result<String, Error> {
    Ok(route(source, options).map_err(|problem| Error::in_source(&problem, source))?.listing())
}

pub(super) fn route(source: &Source, options: &Options) -> Result<Layout, Problem> {
    let search = Search {
        seed: options.run.seed,
        effort: options.effort,
        max_memory: options.run.max_memory,
    };
    Layout::of(source, search, &options.progress.of("Laying out"))
}
