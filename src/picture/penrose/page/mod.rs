//! The page view: each row of a page layout under its statements, and thin lines for the wires.
//!
//! | Step | File |
//! | --- | --- |
//! | Each statement is matched with the phrase whose glyphs compute it | `labels` |
//! | The values that the statements gave are read off the run, and worded | `probes`, `characters`, `notes` |
//! | Statements and notes are set in the room that the layout left | `typeset` |
//! | A tall page is cut into columns | `columns` |
//! | All is drawn, and in an animation the running statement is lit | `draw`, `painter`, `wires`, `playback` |
//!
//! Positions follow from the rows, so nothing is searched for. Everything before the drawing is measured in
//! edges, and holds at any scale.

mod characters;
mod columns;
mod draw;
mod labels;
mod legend;
mod notes;
mod painter;
mod playback;
mod probes;
mod sheet;
#[cfg(feature = "regress")]
pub mod side_by_side;
#[cfg(test)]
mod tests;
mod typeset;
mod wires;

pub use draw::draw;
pub use painter::soften_tiling;
pub use playback::statement_labels;
pub use probes::Probes;
pub use sheet::{Sheet, USUAL_SCALE, has_room_for_panel, page_of};

#[cfg(feature = "regress")]
pub use probes::exits_before;
