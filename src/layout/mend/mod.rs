//! Laying a program out like an earlier layout, by rip-up and reroute.
//!
//! 1. The [`earlier`] layout and the [`wanted`] program both become circuits.
//! 2. Myers's diff [`align`]s their stops, as if they were two texts.
//! 3. A [`routing`] starts with each matched stop where it was, and each wire that still fits.
//! 4. The nets that are left are [`reroute`]d, at prices that rise with [`congestion`].
//! 5. If that runs out of work, a wider region round the edit is ripped up and it starts again.
//!    The last resort is a fresh layout.
//! 6. Detours add up over many edits, so a result that sprawls gives way to a fresh layout too.
//!    To judge that without making one each time, a comment at the top of the `.pen`
//!    ([`DENSITY_NOTE`]) carries the density of the last fresh layout from edit to edit.
//!
//! When `12+N` becomes `12+:N`, every stop but the `:` matches. The net from `+` now leads to a
//! stop with no tile, so it is rerouted, and its neighbours shift if the `:` needs their room.
//!
//! The earlier layout only says where things should go. What is placed is always the wanted
//! circuit, so misreading the earlier one can cost tiles, but cannot make the program wrong.

mod align;
mod congestion;
mod earlier;
mod reroute;
mod routing;
#[cfg(test)]
mod tests;
mod wanted;

use super::beam::Routed;
use super::board::Board;
use super::extent::Extent;
use super::plan::Plan;
use crate::lang::penrose::{Glyph, Program};
use crate::tiling::Side;
use earlier::Earlier;
use routing::Routing;
use wanted::Wanted;

/// In edges: the regions round the edit that are given up, one after another.
const RADII: [f32; 4] = [0.0, 1.5, 3.0, 6.0];

/// Above this ratio of the mended area to the *expected* fresh area, a fresh layout is made to compare.
const SUSPECT: f64 = 1.2;
/// Above this ratio of the mended area to that fresh layout's *real* area, the fresh one is used.
const SPRAWLING: f64 = 1.4;

/// Starts the comment from which the next edit works out the expected fresh area.
pub const DENSITY_NOTE: &str = "# Area for each glyph when last laid out afresh: ";

pub struct Mended {
    pub glyphs: Vec<(Glyph, Side)>,
    /// For [`DENSITY_NOTE`], unless this layout's own will do.
    pub fresh_density: Option<f64>,
}

/// An attempt in which every net got a wire.
struct Rerouted {
    glyphs: Vec<(Glyph, Side)>,
    area: f64,
    /// The stops of the wanted circuit, matched or not.
    wanted_stops: f64,
    /// Whether the program differs from the earlier one in more than its characters.
    is_changed: bool,
}

/// Falls back on `afresh` if `like` has too little in common with the plan, or leaves it no room.
pub fn mend(plan: &Plan, like: &Program, afresh: impl Fn() -> Routed) -> Mended {
    let (mut board, start) = Board::new(0);
    let earlier = Earlier::read(like, &mut board, start);
    let extent = Extent::of(&earlier.wires, &board);
    // Too few matches end the attempts; a failure to route goes on to the next radius.
    let mut attempts = RADII.into_iter().map_while(|radius| {
        // Only the first radius is 0. Later attempts also cut strings where their text was edited,
        // so that the path can turn there.
        let cuts_at_edits = radius > 0.0;
        let wanted = Wanted::cut_like(plan, &earlier, cuts_at_edits);
        let matches = align::stops(&earlier.circuit, &wanted.circuit)?;
        let mut routing = Routing::keeping(&wanted.circuit, &earlier, &matches);
        let is_changed = routing.queued_nets() > 0 || matches.len() != earlier.placements.len();
        routing.rip_up_around_gaps(&board, radius);
        let is_routed = reroute::rip_up_and_reroute(&mut routing, &mut board, &earlier, extent);
        Some(is_routed.then(|| Rerouted {
            glyphs: wanted.glyphs(&routing, &board),
            area: routing.extent(&board).area(),
            wanted_stops: matches.len() as f64,
            is_changed,
        }))
    });
    let Some(Rerouted { glyphs, area, wanted_stops, is_changed }) =
        attempts.find_map(|attempt| attempt)
    else {
        return Mended { glyphs: afresh().glyphs, fresh_density: None };
    };
    let noted = like
        .source
        .text()
        .lines()
        .take(2)
        .find_map(|line| line.strip_prefix(DENSITY_NOTE)?.parse().ok());
    let expected = noted.unwrap_or(extent.area() / earlier.placements.len() as f64);
    if !is_changed || area <= SUSPECT * expected * wanted_stops {
        return Mended { glyphs, fresh_density: if is_changed { Some(expected) } else { noted } };
    }
    let fresh = afresh();
    if area > SPRAWLING * fresh.area {
        Mended { glyphs: fresh.glyphs, fresh_density: None }
    } else {
        Mended { glyphs, fresh_density: Some(fresh.area / wanted_stops) }
    }
}
