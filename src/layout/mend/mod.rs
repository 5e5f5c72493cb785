//! Laying a program out like an earlier layout, by rip-up and reroute.
//!
//! **This module is finished.** Layouts that users have stored depend on every search, price and budget
//! in it, so it gets no more searches and no more tuning. A change here has to keep every result.
//!
//! No theory gives the exact values of its constants:
//!
//! - The ladder's are those of the first release that could mend.
//! - The prices of each later [`strategy`] were tuned together by an evolution strategy, on edits that
//!   the ladder does badly at.
//! - The estimate of a fresh layout's time, in [`budget`], is a least-squares fit to timings.
//! - The shares of that time were adjusted by trial on seeded insertions, on two cores. The aims were
//!   that 85% of the glyphs stay, and that an edit takes at most 1.5 times as long as a fresh layout.
//!   `docs/performance.md` says how near they come.
//!
//! The method has these steps:
//!
//! 1. The [`earlier`] layout and the [`wanted`] program both become circuits.
//! 2. Myers's diff [`align`]s their stops, as if they were two texts.
//! 3. A [`routing`] starts with each matched stop where it was, and each wire that still fits.
//! 4. The nets that are left are [`reroute`]d, at prices that rise with [`congestion`].
//! 5. If that [`attempt`] runs out of work, the next on a [`ladder`] rips up a wider region round the edit.
//! 6. If none succeeds, or the result sprawls, two searches by ejection [`chains`] [`race`](mod@race) for
//!    one, and may put the new code in a [`clearing`] outside. Then short [`restarts`], with another
//!    [`strategy`] each, and [`homing`] try to keep more glyphs. All these share a [`budget`].
//! 7. Detours add up over many edits, so the [`mender`] gives up a layout that sprawls for a fresh one.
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
mod chains;
mod clearing;
mod congestion;
mod earlier;
mod homing;
mod ladder;
mod mender;
mod race;
mod reroute;
mod restarts;
mod rng;
mod routing;
mod segment;
mod sliding;
mod strategy;
#[cfg(test)]
mod tests;
mod wanted;
mod workspace;

use std::sync::OnceLock;
use std::sync::atomic::{AtomicBool, Ordering};

use super::beam::Routed;
use super::board::Board;
use super::extent::Extent;
use super::plan::Plan;
use crate::lang::penrose::Program;
use crate::parallel;
use attempt::Edit;
pub use budget::FreshWork;
use earlier::Earlier;
pub use mender::{DENSITY_NOTE, Mended};
use mender::{Mender, Verdict};
pub(super) use wanted::Wanted;
use workspace::Workspace;

type IsNeedless<'a> = &'a (dyn Fn() -> bool + Sync);

/// The fresh layout to fall back on.
pub struct Fallback<'a> {
    /// Makes the fresh layout. Returns `None` if that runs out of work, or is no longer wanted.
    pub lay_out: &'a (dyn Fn(IsNeedless) -> Option<Routed> + Sync),
    /// Whether the fresh layout keeps only one core busy. If so, it is best started before it is known to be
    /// needed.
    pub is_serial: bool,
}

impl Fallback<'_> {
    pub fn finished(&self) -> Option<Routed> {
        (self.lay_out)(&|| false)
    }
}

/// Lays out `plan` like the earlier layout `like`. Falls back on a fresh layout if `like` has too little in
/// common with the plan, or leaves no room for it. Returns `None` if the fresh layout runs out of work.
///
/// `fresh_work` has to be estimated for at least the default effort. A lower effort would shrink the budget
/// for mending, and make the picture jump more often.
pub fn mend(
    plan: &Plan,
    like: &Program,
    is_hurried: bool,
    fallback: &Fallback,
    fresh_work: FreshWork,
) -> Option<Mended> {
    let (mut board, start) = Board::new(0);
    let earlier = Earlier::read(like, &mut board, start);
    let extent = Extent::of(&earlier.wires, &board);
    let uncut = Wanted::cut_like(plan, &earlier, false);
    let Some(edit) = Edit::between(&earlier, &uncut, extent) else {
        return fallback.finished().map(Mended::from);
    };
    let cut = OnceLock::new();
    let cut_edit = OnceLock::new();
    let cut_edit = || {
        let wanted = cut.get_or_init(|| Wanted::cut_like(plan, &earlier, true));
        cut_edit.get_or_init(|| Edit::between(&earlier, wanted, extent)).as_ref()
    };
    let mender = Mender {
        like,
        edit: &edit,
        cut_edit: &cut_edit,
        own_density: extent.area() / earlier.placements.len() as f64,
        is_hurried,
        fresh_work,
    };

    let mut space = Workspace::on(board);
    let (verdict, fresh) = match ladder::first_rung(&edit, &mut space) {
        Some(found) => (mender.judge(found), None),
        None if fallback.is_serial => {
            let is_kept = AtomicBool::new(false);
            let prepare = || (fallback.lay_out)(&|| is_kept.load(Ordering::Relaxed));
            parallel::while_preparing(prepare, || {
                let verdict = mender.search(space.board);
                is_kept.store(matches!(verdict, Verdict::Kept(_)), Ordering::Relaxed);
                verdict
            })
        }
        None => (mender.search(space.board), None),
    };
    let fresh = || fresh.or_else(|| fallback.finished());
    match verdict {
        Verdict::Kept(mended) => Some(mended),
        Verdict::Suspect(found) => Some(mender.compare(*found, fresh()?)),
        Verdict::GivenUp => fresh().map(Mended::from),
    }
}
