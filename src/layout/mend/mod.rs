//! Laying a program out like an earlier layout, by rip-up and reroute.
//!
//! 1. The [`earlier`] layout and the [`wanted`] program both become circuits.
//! 2. Myers's diff [`align`]s their stops, as if they were two texts.
//! 3. A [`routing`] starts with each matched stop where it was, and each wire that still fits.
//! 4. The nets that are left are [`reroute`]d, at prices that rise with [`congestion`].
//! 5. If that [`attempt`] runs out of work, the next on a [`ladder`] rips up a wider region round the edit.
//! 6. If none succeeds, or the result is not compact, short [`restarts`] with another [`strategy`] each
//!    may put the new code in a [`clearing`] outside. The one that keeps most glyphs wins, after
//!    [`homing`] has put back what it moved for nothing. They get what is left of a [`budget`].
//! 7. Detours add up over many edits, so a layout that sprawls gives way to a fresh one.
//!    To judge that without making one each time, a comment at the top of the `.pen`
//!    ([`DENSITY_NOTE`]) carries the density of the last fresh layout from edit to edit.
//!
//! When `12+N` becomes `12+:N`, every stop but the `:` matches. The net from `+` now leads to a
//! stop with no tile, so it is rerouted, and its neighbours shift if the `:` needs their room.
//!
//! The earlier layout only says where things should go. What is placed is always the wanted
//! circuit, so misreading the earlier one can cost tiles, but cannot make the program wrong.

mod align;
mod attempt;
mod budget;
mod clearing;
mod congestion;
mod dice;
mod earlier;
mod homing;
mod ladder;
mod reroute;
mod restarts;
mod routing;
mod segment;
mod strategy;
#[cfg(test)]
mod tests;
mod wanted;
mod workspace;

use std::sync::OnceLock;

use rustc_hash::FxHashSet;

use super::beam::Routed;
use super::board::Board;
use super::extent::Extent;
use super::plan::Plan;
use crate::lang::penrose::{Glyph, Program};
use crate::parallel;
use crate::tiling::Side;
use attempt::{Edit, Rerouted};
pub use budget::FreshWork;
use earlier::Earlier;
use wanted::Wanted;
use workspace::{Workspace, Workspaces};

/// Above this ratio of the mended area to the *expected* fresh area, a fresh layout is made to compare.
const SUSPECT: f64 = 1.2;
/// Up to this ratio of the mended area to that fresh layout's *real* area, a layout is compact.
const COMPACT: f64 = 1.4;
/// The area beyond that which a layout may take before it sprawls. One block outside a small
/// program can double its bounding box.
const ROOM_OUTSIDE: f64 = 150.0;

/// An edit whose [work](ladder::Climbed::work) is no more than this has moved little.
const SMALL_EDIT: usize = 40_000;

/// Starts the comment from which the next edit works out the expected fresh area.
pub const DENSITY_NOTE: &str = "# Area for each glyph when last laid out afresh: ";

pub struct Mended {
    pub glyphs: Vec<(Glyph, Side)>,
    /// For [`DENSITY_NOTE`], unless this layout's own will do.
    pub fresh_density: Option<f64>,
}

/// The fresh layout to fall back on.
pub struct Fallback<F> {
    pub lay_out: F,
    /// At no less than the default effort. Less effort should not make the picture jump.
    pub work: FreshWork,
    /// Whether it keeps only one core busy, so that it is best begun before it is known to be needed.
    pub is_serial: bool,
}

/// Falls back if `like` has too little in common with the plan, or leaves it no room.
pub fn mend(
    plan: &Plan,
    like: &Program,
    is_hurried: bool,
    fallback: Fallback<impl Fn() -> Routed + Sync>,
) -> Mended {
    let (mut board, start) = Board::new(0);
    let earlier = Earlier::read(like, &mut board, start);
    let extent = Extent::of(&earlier.wires, &board);
    let fresh = OnceLock::new();
    let fresh = || fresh.get_or_init(&fallback.lay_out);
    let give_up = || Mended { glyphs: fresh().glyphs.clone(), fresh_density: None };
    let compared = |Rerouted { glyphs, wanted_stops, .. }| Mended {
        glyphs,
        fresh_density: Some(fresh().area / wanted_stops),
    };

    let uncut = Wanted::cut_like(plan, &earlier, false);
    let Some(edit) = Edit::between(&earlier, &uncut, extent) else { return give_up() };
    // All but the first attempt also cut strings where their text was edited, so that the path can turn there.
    let cut = OnceLock::new();
    let cut_edit = OnceLock::new();
    let cut_edit = || {
        let wanted = cut.get_or_init(|| Wanted::cut_like(plan, &earlier, true));
        cut_edit.get_or_init(|| Edit::between(&earlier, wanted, extent)).as_ref()
    };
    let restart = |known, spaces: &Workspaces, budget| {
        restarts::restarts(cut_edit().unwrap_or(&edit), known, spaces, budget)
    };
    let noted = noted_density(like);
    let expected = noted.unwrap_or(extent.area() / earlier.placements.len() as f64);

    let quick_try = budget::quick_try(fallback.is_serial);
    let mut space = Workspace::on(board);
    let quick = ladder::first_rung(&edit, &mut space, quick_try);
    let climb = || {
        let spaces = Workspaces::like(space.board);
        let rungs_tried = usize::from(edit.allowance() <= quick_try);
        ladder::climb(rungs_tried, &edit, cut_edit, &spaces).map_err(|spent| {
            // There is no time left to find out the fresh area, so it is guessed, with a margin.
            let area = most_area(SUSPECT * expected * edit.stops() as f64);
            restart(None, &spaces, fallback.work.after_failure(spent, area))
        })
    };
    let climbed = match quick {
        Some(climbed) => Ok(climbed),
        None if fallback.is_serial => parallel::while_preparing(fresh, climb),
        None => climb(),
    };
    let as_expected = |Rerouted { glyphs, .. }| Mended { glyphs, fresh_density: Some(expected) };
    let climbed = match climbed {
        Ok(climbed) => climbed,
        Err(restarted) => return stillest(restarted, like).map_or_else(give_up, as_expected),
    };

    let thrifty = climbed.solution.result(&climbed.board);
    let expected_area = expected * thrifty.wanted_stops;
    let area_taken_on_trust = match is_hurried && climbed.work <= SMALL_EDIT {
        true => most_area(expected_area),
        false => SUSPECT * expected_area,
    };
    if !thrifty.is_changed {
        return Mended { glyphs: thrifty.glyphs, fresh_density: noted };
    } else if thrifty.area <= area_taken_on_trust {
        return as_expected(thrifty);
    } else if thrifty.area <= COMPACT * fresh().area {
        return compared(thrifty);
    }
    let area = most_area(fresh().area);
    let known = (thrifty.area <= area).then_some(&climbed.solution);
    let budget = fallback.work.after_comparing(climbed.work, area);
    let candidates = restart(known, &Workspaces::like(climbed.board), budget);
    let beats_fresh = |best: &Rerouted| kept(&best.glyphs, like) > kept(&fresh().glyphs, like);
    stillest(candidates, like).filter(beats_fresh).map_or_else(give_up, compared)
}

/// Beyond this a layout sprawls.
fn most_area(fresh_area: f64) -> f64 {
    COMPACT * fresh_area + ROOM_OUTSIDE
}

/// The one that keeps most glyphs, and of those the smallest.
fn stillest(mut candidates: Vec<Rerouted>, like: &Program) -> Option<Rerouted> {
    // The last of equals wins.
    candidates.sort_by(|a, b| b.area.total_cmp(&a.area));
    candidates.into_iter().max_by_key(|candidate| kept(&candidate.glyphs, like))
}

fn kept(glyphs: &[(Glyph, Side)], like: &Program) -> usize {
    let key = |glyph: &Glyph| (glyph.tile.pose, glyph.character);
    let earlier = FxHashSet::from_iter(like.glyphs.iter().map(key));
    glyphs.iter().filter(|(glyph, _)| earlier.contains(&key(glyph))).count()
}

fn noted_density(like: &Program) -> Option<f64> {
    let mut first_lines = like.source.text().lines().take(2);
    first_lines.find_map(|line| line.strip_prefix(DENSITY_NOTE)?.parse().ok())
}
