//! Decides which search comes next, and whether its result is kept or replaced by a fresh layout.
//!
//! How a result of the ladder is treated must not change as long as it is within [`COMPACT`], because
//! pictures that users have stored depend on it.

use rustc_hash::FxHashSet;

use super::attempt::{Edit, Found};
use super::budget::FreshWork;
use super::ladder;
use super::race::race;
use super::restarts::improve;
use super::workspace::Workspaces;
use crate::lang::penrose::{Glyph, Program};
use crate::layout::beam::Routed;
use crate::layout::board::Board;
use crate::tiling::Side;

/// If the mended area is more than this many times the *expected* area of a fresh layout, a fresh layout is
/// made for comparison.
const SUSPECT: f64 = 1.2;
/// A mended layout is compact if its area is at most this many times the *real* area of the fresh layout.
const COMPACT: f64 = 1.4;
/// The extra area that a layout may take beyond `COMPACT` before it counts as sprawling. It is needed because
/// one block outside a small program can double the bounding box.
const ROOM_OUTSIDE: f64 = 150.0;

/// An edit whose [work](Found::work) is no more than this has moved little.
const SMALL_EDIT: usize = 40_000;

/// The start of the comment in the `.pen` text from which the next edit works out the expected fresh area.
pub const DENSITY_NOTE: &str = "# Area for each glyph when last laid out afresh: ";

pub struct Mended {
    pub glyphs: Vec<(Glyph, Side)>,
    /// The density to write after [`DENSITY_NOTE`], or `None` if this layout's own density will do.
    pub fresh_density: Option<f64>,
}

impl From<Routed> for Mended {
    fn from(fresh: Routed) -> Self {
        Self { glyphs: fresh.glyphs, fresh_density: None }
    }
}

/// The outcome of mending, before any comparison with a fresh layout.
pub enum Verdict<'a> {
    Kept(Mended),
    /// The ladder's result, which may take too much room.
    Suspect(Box<Found<'a>>),
    GivenUp,
}

pub struct Mender<'a> {
    pub like: &'a Program,
    pub edit: &'a Edit<'a>,
    /// The edit for every attempt but the first. It also cuts strings where their text was edited, so that
    /// the path can turn there.
    pub cut_edit: &'a (dyn Fn() -> Option<&'a Edit<'a>> + Sync),
    /// The earlier layout's area for each stop.
    pub own_density: f64,
    pub is_hurried: bool,
    pub fresh_work: FreshWork,
}

impl<'a> Mender<'a> {
    /// The area for each stop that a fresh layout is expected to have.
    fn expected_density(&self) -> f64 {
        noted_density(self.like).unwrap_or(self.own_density)
    }

    fn later_edit(&self) -> &'a Edit<'a> {
        (self.cut_edit)().unwrap_or(self.edit)
    }

    /// Searches with the ladder, and with a race if the ladder fails.
    pub fn search(&self, board: Board) -> Verdict<'a> {
        let spaces = Workspaces::like(board);
        let spent = match ladder::climb(self.edit, self.cut_edit, &spaces) {
            Ok(found) => return self.judge(found),
            Err(spent) => spent,
        };
        // There is no time left to make a fresh layout, so its area is estimated, with a margin.
        let density = self.expected_density();
        let area = most_area(SUSPECT * density * self.edit.stops() as f64);
        let budget = self.fresh_work.after_failure(spent, area);
        let Some(found) = race(self.later_edit(), &spaces, budget) else { return Verdict::GivenUp };
        let glyphs = improve(self.later_edit(), found, budget).glyphs();
        Verdict::Kept(Mended { glyphs, fresh_density: Some(density) })
    }

    /// Keeps a result of the ladder if it is small enough to need no comparison with a fresh layout.
    pub fn judge(&self, found: Found<'a>) -> Verdict<'a> {
        let edit = found.solution.edit;
        let expected_area = self.expected_density() * edit.stops() as f64;
        let area_taken_on_trust = match self.is_hurried && found.work <= SMALL_EDIT {
            true => most_area(expected_area),
            false => SUSPECT * expected_area,
        };
        let fresh_density = match edit.is_changed() {
            false => noted_density(self.like),
            true if found.area() <= area_taken_on_trust => Some(self.expected_density()),
            true => return Verdict::Suspect(Box::new(found)),
        };
        Verdict::Kept(Mended { glyphs: found.glyphs(), fresh_density })
    }

    /// Keeps the ladder's result if it is compact. Otherwise it looks for a result that does not sprawl and
    /// keeps more glyphs than `fresh`, and uses `fresh` if there is none.
    pub fn compare(&self, found: Found<'a>, fresh: Routed) -> Mended {
        let kept_as = |found: Found| Mended {
            glyphs: found.glyphs(),
            fresh_density: Some(fresh.area / found.solution.edit.stops() as f64),
        };
        let area = found.area();
        if area <= COMPACT * fresh.area {
            return kept_as(found);
        }
        let budget = self.fresh_work.after_comparing(found.work, most_area(fresh.area));
        let found = match area <= budget.area {
            // The work of finding this result has already been taken off the budget.
            true => Some(Found { work: 0, ..found }),
            false => race(self.later_edit(), &Workspaces::like(found.board), budget),
        };
        let best = found.map(|found| kept_as(improve(self.later_edit(), found, budget)));
        best.filter(|best| kept(&best.glyphs, self.like) > kept(&fresh.glyphs, self.like))
            .unwrap_or_else(|| fresh.into())
    }
}

/// The largest area that a layout may have without counting as sprawling.
fn most_area(fresh_area: f64) -> f64 {
    COMPACT * fresh_area + ROOM_OUTSIDE
}

/// How many glyphs are the same as in `like`. They are compared by tile and not by cell, since a fresh layout
/// has its own board.
fn kept(glyphs: &[(Glyph, Side)], like: &Program) -> usize {
    let key = |glyph: &Glyph| (glyph.tile.pose, glyph.character);
    let earlier = FxHashSet::from_iter(like.glyphs.iter().map(key));
    glyphs.iter().filter(|(glyph, _)| earlier.contains(&key(glyph))).count()
}

fn noted_density(like: &Program) -> Option<f64> {
    let mut first_lines = like.source.text().lines().take(2);
    first_lines.find_map(|line| line.strip_prefix(DENSITY_NOTE)?.parse().ok())
}
