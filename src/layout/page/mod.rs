//! The page: a layout that reads like its text. It is built without any search, so it cannot fail.
//!
//! | Step | File |
//! | --- | --- |
//! | The form is cut into phrases and rows, and each row is told where it leads | `rows`, `phrase`, `comments` |
//! | Each row and each bus is given a ribbon | `stack` |
//! | The rows are put on their ribbons | `setting` |
//! | The wires between them are laid | `wiring`, on the `grid` |
//!
//! Ribbons of one family never cross, and the tiles that a vertical line cuts form a path that goes
//! straight across each of them. Together they make a grid, on which this is channel routing:
//!
//! ```text
//!    ┌→┬ while test ┬────┐      A row runs to the right.
//!    │   ┌──────────┘    │      A *drop* takes its path down to a *bus*, which runs to the left.
//!    │   └ body ┐        │      A *lane* takes a path past other rows: down the right margin to a
//!    └──────────┘        │      bus, or up the left margin from one.
//!      ┌─────────────────┘
//!      └ next
//! ```
//!
//! Stored pages depend on every constant here, so none of them may change.

mod comments;
pub(super) mod grid;
mod phrase;
mod rows;
mod setting;
mod stack;
#[cfg(test)]
mod tests;
mod tiles;
mod wiring;

use crate::lang::flow::Form;
use crate::lang::penrose::Glyph;
use crate::lang::penrose::page::Page;
use crate::source::Source;
use crate::tiling::Side;
pub(super) use tiles::{GOES_STRAIGHT, IS_TURNED};

/// The glyphs of the rows come first, in the order of the text. Each has the heading that it is reached on.
pub fn lay_out(form: &Form, source: &Source) -> (Vec<(Glyph, Side)>, Page) {
    let rows = rows::of(form, source);
    let stack = stack::Stack::of(&rows);
    let mut tiles = tiles::Tiles::new(form);
    let mut set = setting::set(&rows, &stack, &mut tiles);
    let wires = wiring::lay(&rows, &stack, &mut set, &mut tiles);
    let rows = set.rows.into_iter().map(|row| row.drawn).collect();
    (tiles.glyphs, Page { rows, wires })
}
