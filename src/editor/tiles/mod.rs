//! Typing on the tiles: each action as the least change to the `.pen` text.

mod draft;
mod insertion;
mod paths;

use serde::Deserialize;
use serde_json::{Value, json};

use crate::api::{Error, route};
use crate::settings::Options;
use crate::source::Source;
use crate::tiling::{Side, Tile};
use draft::{Draft, TileCursor, cursor_at, name_of};

/// Tiles of the line that shows where the cursor is going.
const AHEAD: usize = 9;

#[derive(Deserialize)]
#[serde(tag = "do", rename_all = "lowercase")]
pub enum TileAction {
    /// Only says where the cursor leads.
    Look,
    /// Puts the cursor on a tile, heading as the path there does; or turns it if it is there.
    Point {
        tile: String,
    },
    Turn {
        left: bool,
    },
    /// To the neighbour that lies most nearly that way on the screen, perhaps with the glyph.
    Move {
        towards: [f64; 2],
        carries: bool,
    },
    Type {
        glyphs: String,
        /// Whether a glyph that is there moves on, or is typed over.
        #[serde(default)]
        inserts: bool,
    },
    Delete,
    Backspace,
    /// From an earlier cursor to this one.
    Route {
        from: String,
    },
}

pub fn edit(
    source: &Source,
    options: &Options,
    cursor: &str,
    action: TileAction,
) -> Result<Value, Error> {
    let mut draft = Draft::new(source.text(), options.run.max_memory)?;
    let mut cursor = cursor_at(cursor)?;
    let (tile, heading) = cursor;
    match action {
        TileAction::Look => {}
        TileAction::Point { tile: name } => {
            let there = cursor_at(&name)?.0;
            cursor = (there, if there == tile { heading.right() } else { draft.heading_on(there) });
        }
        TileAction::Turn { left } => cursor.1 = if left { heading.left() } else { heading.right() },
        TileAction::Move { towards, carries } => {
            cursor = neighbor_towards(tile, towards);
            if let Some(glyph) =
                draft.glyph_on(tile).filter(|_| carries && draft.glyph_on(cursor.0).is_none())
            {
                let character = draft.program.glyphs[glyph].character;
                draft = draft.without(tile)?.with(cursor, character)?;
            }
        }
        TileAction::Type { glyphs, inserts: true } => {
            (draft, cursor) = insertion::insert(&draft, cursor, &glyphs)?;
        }
        TileAction::Type { glyphs, inserts: false } => {
            for glyph in glyphs.chars() {
                draft = draft.with(cursor, glyph)?;
                cursor = draft.after(cursor);
            }
        }
        TileAction::Delete => draft = draft.without(tile)?,
        TileAction::Backspace => {
            cursor = draft.before(cursor);
            draft = draft.without(cursor.0)?;
        }
        TileAction::Route { from } => {
            // The cursors' headings count only where the paths do not say.
            let start = cursor_at(&from)?.0;
            let from = if draft.has_loose_end(start) { start.coordinate() } else { from };
            let to = if draft.headings_on(tile).len() == 1 {
                tile.coordinate()
            } else {
                name_of(cursor)
            };
            draft =
                Draft::new(&route(source, Some(&from), &to, options)?.program, draft.max_memory)?;
        }
    }
    let ahead =
        std::iter::successors(Some(cursor), |cursor| Some(draft.after(*cursor))).take(AHEAD);
    let ahead: Vec<_> = ahead.map(|(tile, _)| tile.coordinate.label()).collect();
    let facing = cursor.0.step(cursor.1).0.coordinate.label();
    Ok(
        json!({"text": draft.program.source.text(), "cursor": name_of(cursor), "ahead": ahead, "facing": facing}),
    )
}

/// The screen's y points down.
fn neighbor_towards(tile: Tile, [right, down]: [f64; 2]) -> TileCursor {
    let [x, y] = tile.pose.centre(tile.pose.top);
    let nearness = |(next, _): &TileCursor| {
        let [next_x, next_y] = next.pose.centre(tile.pose.top);
        ((next_x - x) * right - (next_y - y) * down) / libm::hypot(next_x - x, next_y - y)
    };
    let neighbors = Side::ALL.into_iter().map(|side| tile.step(side));
    neighbors.max_by(|a, b| nearness(a).total_cmp(&nearness(b))).unwrap_or((tile, Side::North))
}
