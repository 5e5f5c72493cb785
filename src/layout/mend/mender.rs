//! Which search comes next, and whether its result is kept or gives way to a fresh layout.
//!
//! Up to [`COMPACT`], what becomes of a result of the ladder cannot change: stored figures depend on it.

use rustc_hash::FxHashSet;

use super::attempt::{Edit, Found, Rerouted};
use super::budget::FreshWork;
use super::ladder;
use super::race::race;
use super::restarts::improve;
use super::workspace::Workspaces;
use crate::lang::penrose::{Glyph, Program};
use crate::layout::beam::Routed;
use crate::layout::board::Board;
use crate::tiling::Side;

/// Above this ratio of the mended area to the *expected* fresh area, a fresh layout is made to compare.
const SUSPECT: f64 = 1.2;
/// Up to this ratio of the mended area to that fresh layout's *real* area, a layout is compact.
const COMPACT: f64 = 1.4;
/// The area beyond that which a layout may take before it sprawls. One block outside a small
/// program can double its bounding box.
pub const ROOM_OUTSIDE: f64 = 150.0;

/// An edit whose [work](Found::work) is no more than this has moved little.
const SMALL_EDIT: usize = 40_000;

/// Starts the comment from which the next edit works out the expected fresh area.
pub const DENSITY_NOTE: &str = "# Area for each glyph when last laid out afresh: ";

pub struct Mended {
    pub glyphs: Vec<(Glyph, Side)>,
    /// For [`DENSITY_NOTE`], unless this layout's own will do.
    pub fresh_density: Option<f64>,
}

impl From<Routed> for Mended {
    fn from(fresh: Routed) -> Self {
        Self { glyphs: fresh.glyphs, fresh_density: None }
    }
}

/// How far mending gets without a fresh layout.
pub enum Verdict<'a> {
    Kept(Mended),
    /// The ladder's result, which may take too much room.
    Suspect(Box<Found<'a>>),
    GivenUp,
}

pub struct Mender<'a> {
    pub like: &'a Program,
    pub edit: &'a Edit<'a>,
    /// For all but the first attempt. It also cuts strings where their text was edited, so that the
    /// path can turn there.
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

    /// By the ladder, or else by a race.
    pub fn search(&self, board: Board) -> Verdict<'a> {
        let spaces = Workspaces::like(board);
        let spent = match ladder::climb(self.edit, self.cut_edit, &spaces) {
            Ok(found) => return self.judge(found),
            Err(spent) => spent,
        };
        // There is no time left to find out the fresh area, so it is guessed, with a margin.
        let density = self.expected_density();
        let area = most_area(SUSPECT * density * self.edit.stops() as f64);
        let budget = self.fresh_work.after_failure(spent, area);
        let Some(found) = race(self.later_edit(), &spaces, budget) else { return Verdict::GivenUp };
        let glyphs = improve(self.later_edit(), found, budget).glyphs;
        Verdict::Kept(Mended { glyphs, fresh_density: Some(density) })
    }

    /// Keeps a result of the ladder if it is small enough to be taken on trust.
    pub fn judge(&self, found: Found<'a>) -> Verdict<'a> {
        let Rerouted { glyphs, area, wanted_stops, is_changed } =
            found.solution.result(&found.board);
        let expected_area = self.expected_density() * wanted_stops;
        let area_taken_on_trust = match self.is_hurried && found.work <= SMALL_EDIT {
            true => most_area(expected_area),
            false => SUSPECT * expected_area,
        };
        if !is_changed {
            Verdict::Kept(Mended { glyphs, fresh_density: noted_density(self.like) })
        } else if area <= area_taken_on_trust {
            Verdict::Kept(Mended { glyphs, fresh_density: Some(self.expected_density()) })
        } else {
            Verdict::Suspect(Box::new(found))
        }
    }

    /// Keeps a result of the ladder that is compact, and else looks for one that keeps more glyphs.
    pub fn compare(&self, found: Found<'a>, fresh: Routed) -> Mended {
        let kept_as = |Rerouted { glyphs, wanted_stops, .. }| Mended {
            glyphs,
            fresh_density: Some(fresh.area / wanted_stops),
        };
        let thrifty = found.solution.result(&found.board);
        if thrifty.area <= COMPACT * fresh.area {
            return kept_as(thrifty);
        }
        let budget = self.fresh_work.after_comparing(found.work, most_area(fresh.area));
        let found = match thrifty.area <= budget.area {
            // The budget has been charged for it already.
            true => Some(Found { work: 0, ..found }),
            false => race(self.later_edit(), &Workspaces::like(found.board), budget),
        };
        match found.map(|found| improve(self.later_edit(), found, budget)) {
            Some(best) if kept(&best.glyphs, self.like) > kept(&fresh.glyphs, self.like) => {
                kept_as(best)
            }
            _ => fresh.into(),
        }
    }
}

/// Beyond this a layout sprawls.
pub fn most_area(fresh_area: f64) -> f64 {
    COMPACT * fresh_area + ROOM_OUTSIDE
}

/// By their tiles, since a fresh layout has a board of its own.
fn kept(glyphs: &[(Glyph, Side)], like: &Program) -> usize {
    let key = |glyph: &Glyph| (glyph.tile.pose, glyph.character);
    let earlier = FxHashSet::from_iter(like.glyphs.iter().map(key));
    glyphs.iter().filter(|(glyph, _)| earlier.contains(&key(glyph))).count()
}

fn noted_density(like: &Program) -> Option<f64> {
    let mut first_lines = like.source.text().lines().take(2);
    first_lines.find_map(|line| line.strip_prefix(DENSITY_NOTE)?.parse().ok())
}
