//! A layout that fills a shape, as text fills a calligram.
//!
//! | Step | File |
//! | --- | --- |
//! | The program's stops are put in a sequence | `order` |
//! | The horizontal ribbons are cut into rows where the shape is, and the rows are put in a sequence | `rows` |
//! | Each stop is given its share of the rows | `schedule` |
//! | Each stop takes the first free tile from the start of its share | `setting` |
//! | A wire is laid as soon as both its ends are there, by the search that mends layouts | `wiring`, on the `ground` |
//!
//! The wires take what room they need, and later glyphs step over them. How much that is cannot be known
//! beforehand, so the shape is enlarged until the program fits. The part that fell behind gets most of the new room.
//!
//! Stored layouts depend on every constant here, so none of them may change.

mod ground;
mod order;
mod rows;
mod schedule;
mod setting;
#[cfg(test)]
mod tests;
mod wiring;

use super::mend::Wanted;
use super::plan::Plan;
use crate::lang::out_of_memory;
use crate::lang::penrose::Glyph;
use crate::lang::penrose::silhouette::{Silhouette, Stencil};
use crate::source::Problem;
use crate::source::words::grouped;
use crate::tiling::{DENSITY, Side};
use order::Order;
use rows::Rows;
use schedule::Schedule;
use setting::{Failure, Setter};
use wiring::{Wiring, Workshop};

/// The first attempt has so many tiles for each unit of the schedule. Only two tiles in five lie on a row.
const TILES_PER_UNIT: f64 = 2.2;

/// After a failure, the tiles for each unit grow by this share for each attempt so far, and by the second times the square root of the number of
/// stops. Large programs take larger steps, since each of their attempts takes long.
const MARGIN_PER_ATTEMPT: f64 = 0.004;
const MARGIN_FOR_SIZE: f64 = 0.0014;

/// The rectangle around the shape may hold so many tiles, and so many more for each stop.
const MOST_TILES: u64 = 1_000_000;
const MOST_TILES_PER_STOP: u64 = 50;
const BYTES_PER_TILE: u64 = 200;

/// The searches for wires may expand so many nodes in all, and so many more for each stop.
const MOST_WORK: usize = 20_000_000;
const MOST_WORK_PER_STOP: usize = 4_000;

/// The glyphs in the order of the text, each with the heading that it is reached on.
pub fn lay_out(
    plan: &Plan,
    stencil: &Stencil,
    max_memory: u64,
) -> Result<(Vec<(Glyph, Side)>, Silhouette), Problem> {
    let wanted = Wanted::uncut(plan);
    let order = Order::of(&wanted.circuit);
    let stops = wanted.circuit.kinds.len();
    let mut schedule = Schedule::of(&order);
    let mut workshop = Workshop::new(MOST_WORK + MOST_WORK_PER_STOP * stops);
    let mut tiles_per_unit = TILES_PER_UNIT;
    let mut margin = MARGIN_FOR_SIZE * (stops as f64).sqrt();
    loop {
        let area = schedule.units() * tiles_per_unit / DENSITY;
        check_size(stencil, area, stops, max_memory)?;
        let rows = Rows::of(stencil, area.sqrt(), &mut workshop.board);
        let setter = Setter::new(&wanted, &order, &schedule, Wiring::new(rows, &mut workshop));
        match setter.set() {
            Ok(set) => return Ok(set),
            Err(Failure::Full { late, share_set }) => schedule.stretch_from(late, share_set),
            Err(Failure::Stuck) => {}
            Err(Failure::OutOfWork) => {
                let message = "the wires of this program find no room in this shape";
                return Err(Problem::limit(message).help("use a bolder shape, or less nesting"));
            }
        }
        margin += MARGIN_PER_ATTEMPT;
        tiles_per_unit *= 1.0 + margin;
    }
}

fn check_size(stencil: &Stencil, area: f64, stops: usize, max_memory: u64) -> Result<(), Problem> {
    // Even a rectangle with no height lies across a band of tiles.
    let [width, height] = [stencil.width, stencil.height].map(|side| side * area.sqrt() + 2.0);
    let tiles = (width * height * DENSITY) as u64;
    let most_tiles = MOST_TILES + MOST_TILES_PER_STOP * stops as u64;
    if tiles > most_tiles {
        let message = format!(
            "the shape is too thin: to hold this program it would span more than {} tiles",
            grouped(most_tiles)
        );
        return Err(Problem::invalid(message).help("fill its outlines, or make its lines bolder"));
    }
    match tiles.saturating_mul(BYTES_PER_TILE) <= max_memory {
        true => Ok(()),
        false => Err(out_of_memory(&format!("a shape of {} tiles", grouped(tiles)), max_memory)),
    }
}
