//! Laying a program out like an earlier layout, by rip-up and reroute.
//!
//! 1. The [`earlier`] layout and the [`wanted`] program both become circuits.
//! 2. Myers's diff [`align`]s their stops, as if they were two texts.
//! 3. A [`routing`] starts with each matched stop where it was, and each wire that still fits.
//! 4. The nets that are left are [`reroute`]d, at prices that rise with [`congestion`].
//! 5. If that [`attempt`] runs out of work, the next on a ladder rips up a wider region round the edit.
//! 6. If none succeeds, or the result is not compact, short restarts with another [`strategy`] each
//!    may put the new code outside. The one that keeps most glyphs wins.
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
mod congestion;
mod earlier;
mod reroute;
mod routing;
mod strategy;
#[cfg(test)]
mod tests;
mod wanted;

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
use earlier::Earlier;
use strategy::Strategy;
use wanted::Wanted;

/// Above this ratio of the mended area to the *expected* fresh area, a fresh layout is made to compare.
const SUSPECT: f64 = 1.2;
/// Up to this ratio of the mended area to that fresh layout's *real* area, a layout is compact.
const COMPACT: f64 = 1.4;
/// The area beyond that which a layout may take before it sprawls. One block outside a small
/// program can double its bounding box.
const ROOM_OUTSIDE: f64 = 150.0;

/// Most edits are mended within this many nodes, and are spared the threads and their copies.
const QUICK_TRY: usize = 70_000;

/// Nodes for each restart: at least, more for each stop, and at most.
const RESTART_WORK: usize = 3000;
const RESTART_WORK_PER_STOP: usize = 60;
const MOST_RESTART_WORK: usize = 20_000;
/// Restarts that share one copy of the board.
const RESTARTS_PER_JOB: usize = 4;
const MOST_RESTARTS: usize = 32;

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
    /// The partial layouts that it looks at. Each takes the time of about four nodes.
    pub work: usize,
}

/// Falls back if `like` has too little in common with the plan, or leaves it no room.
pub fn mend(plan: &Plan, like: &Program, fallback: Fallback<impl Fn() -> Routed + Sync>) -> Mended {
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
    let quick = edit.attempt(&mut board, Strategy::LADDER[0], QUICK_TRY);

    // All but the first attempt also cut strings where their text was edited, so that the path can turn there.
    let cut = OnceLock::new();
    let cut_edit = OnceLock::new();
    let cut_edit = || {
        let wanted = cut.get_or_init(|| Wanted::cut_like(plan, &earlier, true));
        cut_edit.get_or_init(|| Edit::between(&earlier, wanted, extent)).as_ref()
    };
    let restart_with =
        |budget| cut_edit().map_or(Vec::new(), |edit| restarts(edit, &board, budget));
    let climb = || {
        let rungs_tried = usize::from(edit.allowance() <= QUICK_TRY);
        let thrifty = parallel::find_first(&Strategy::LADDER[rungs_tried..], |strategy| {
            let edit = if strategy.radius == 0.0 { &edit } else { cut_edit()? };
            edit.attempt(&mut board.clone(), *strategy, usize::MAX)
        });
        // The ladder has spent much of the time that an edit may take.
        thrifty.ok_or_else(|| restart_with(fallback.work / 2))
    };
    let noted = noted_density(like);
    let expected = noted.unwrap_or(extent.area() / earlier.placements.len() as f64);
    let was_quick = quick.is_some();
    let candidates = match quick.map_or_else(|| parallel::while_preparing(fresh, climb), Ok) {
        Ok(Rerouted { glyphs, is_changed: false, .. }) => {
            return Mended { glyphs, fresh_density: noted };
        }
        Ok(thrifty) if thrifty.area <= SUSPECT * expected * thrifty.wanted_stops => {
            return Mended { glyphs: thrifty.glyphs, fresh_density: Some(expected) };
        }
        Ok(thrifty) if thrifty.area <= COMPACT * fresh().area => return compared(thrifty),
        Ok(thrifty) => {
            let mut candidates =
                restart_with(if was_quick { fallback.work * 3 / 2 } else { fallback.work / 2 });
            candidates.push(thrifty);
            candidates
        }
        Err(restarted) => restarted,
    };
    stillest(candidates, fresh(), like).map_or_else(give_up, compared)
}

/// Of the candidates that do not sprawl, the one that keeps most, if that is more than `fresh` keeps.
fn stillest(mut candidates: Vec<Rerouted>, fresh: &Routed, like: &Program) -> Option<Rerouted> {
    let key = |glyph: &Glyph| (glyph.tile.pose, glyph.character);
    let earlier = FxHashSet::from_iter(like.glyphs.iter().map(key));
    let kept = |glyphs: &[(Glyph, Side)]| {
        glyphs.iter().filter(|(glyph, _)| earlier.contains(&key(glyph))).count()
    };
    candidates.retain(|candidate| candidate.area <= COMPACT * fresh.area + ROOM_OUTSIDE);
    // The last of equals wins, so that is the smallest.
    candidates.sort_by(|a, b| b.area.total_cmp(&a.area));
    let best = candidates.into_iter().max_by_key(|candidate| kept(&candidate.glyphs))?;
    (kept(&best.glyphs) > kept(&fresh.glyphs)).then_some(best)
}

fn noted_density(like: &Program) -> Option<f64> {
    let mut first_lines = like.source.text().lines().take(2);
    first_lines.find_map(|line| line.strip_prefix(DENSITY_NOTE)?.parse().ok())
}

/// Those that succeed, of as many as `budget` nodes allow.
fn restarts(edit: &Edit, board: &Board, budget: usize) -> Vec<Rerouted> {
    let nodes = (RESTART_WORK + RESTART_WORK_PER_STOP * edit.stops()).min(MOST_RESTART_WORK);
    let count = (budget / nodes).clamp(RESTARTS_PER_JOB, MOST_RESTARTS);
    let strategies = Vec::from_iter((0..count).map(Strategy::restart));
    let jobs = Vec::from_iter(strategies.chunks(RESTARTS_PER_JOB));
    let results = parallel::map(&jobs, |strategies| {
        let mut board = board.clone();
        let attempt = |strategy: &Strategy| edit.attempt(&mut board, *strategy, nodes);
        Vec::from_iter(strategies.iter().filter_map(attempt))
    });
    results.into_iter().flatten().collect()
}
