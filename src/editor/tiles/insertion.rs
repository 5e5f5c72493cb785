//! Inserting on the tiles: moving glyphs along their path, so that new ones fit in.
//!
//! Several plans are tried, the least upsetting first. None is safe by itself, so each has to pass the
//! check in `paths`.

use rustc_hash::{FxHashMap, FxHashSet};

use super::draft::{Draft, TileCursor};
use super::paths::{Move, Paths, Plan};
use crate::lang::penrose::{Exit, Glyph, Program, decode_picture};
use crate::source::{Problem, Span};
use crate::tiling::{Side, Tile};

/// The text is parsed again for each glyph that moves.
const MOST_MOVED: usize = 300;

/// A longer gap is closed when the glyphs after it are laid again.
const LONGEST_GAP: u64 = 8;

/// The draft with `glyphs` on the path just before the cursor, and the cursor after them.
pub fn insert(
    draft: &Draft,
    cursor: TileCursor,
    glyphs: &str,
) -> Result<(Draft, TileCursor), Problem> {
    let characters = Vec::from_iter(glyphs.chars().map(decode_picture));
    if characters.is_empty() {
        return Ok((draft.copy()?, cursor));
    }
    let glyph_on = draft.program.glyphs.iter().map(|glyph| glyph.tile).zip(0..).collect();
    let planner = Planner { draft, paths: Paths::of(draft, cursor), glyph_on, cursor, characters };
    let places = planner.places_as_typed()?;

    let is_straight = places.windows(2).all(|pair| ahead(pair[0]) == pair[1]);
    let most_back = if planner.paths.reaches_cursor { planner.characters.len() } else { 0 };
    let mut slides = (0..=most_back).filter(|_| is_straight).filter_map(|back| planner.slide(back));
    let slid = slides.find_map(|plan| planner.carry_out(&plan, false));
    let done = slid.or_else(|| planner.carry_out(&planner.lay_again(&places)?, true));
    done.ok_or_else(|| {
        if !planner.paths.reaches_cursor && !draft.headings_on(cursor.0).is_empty() {
            return Problem::invalid("the path on this tile does not go the cursor's way")
                .help("turn the cursor to insert on that path");
        }
        Problem::invalid("there is no room to insert here without breaking a path")
            .help("type over a glyph, or lead the path out and back with a route")
    })
}

fn ahead((tile, heading): TileCursor) -> TileCursor {
    tile.step(heading)
}

fn behind((tile, heading): TileCursor) -> TileCursor {
    let (tile, back) = tile.step(heading.opposite());
    (tile, back.opposite())
}

struct Planner<'a> {
    draft: &'a Draft,
    paths: Paths<'a>,
    glyph_on: FxHashMap<Tile, usize>,
    cursor: TileCursor,
    characters: Vec<char>,
}

impl Planner<'_> {
    /// Where the new glyphs would go if they were typed over the old, with the place after the last.
    fn places_as_typed(&self) -> Result<Vec<TileCursor>, Problem> {
        let mut scratch = self.draft.copy()?;
        let mut places = vec![self.cursor];
        for (index, character) in self.characters.iter().enumerate() {
            scratch = scratch.with(places[index], *character)?;
            places.push(scratch.after(places[index]));
        }
        Ok(places)
    }

    /// A plan that moves nothing yet. There is one more of `places` than of the new glyphs.
    fn plan_at(&self, places: &[TileCursor]) -> Plan {
        let inserted = places.iter().copied().zip(self.characters.iter().copied()).collect();
        Plan { inserted, onward: places[self.characters.len()], moves: Vec::new() }
    }

    /// The glyph on a tile, unless the tile is free to be used.
    fn occupant(&self, tile: Tile) -> Option<usize> {
        self.glyph_on.get(&tile).copied().filter(|glyph| !self.paths.is_spare(*glyph))
    }

    /// Glyphs slide along the cursor's ribbon into the nearest free tiles: `back` of those behind the
    /// cursor, and the rest ahead.
    fn slide(&self, back: usize) -> Option<Plan> {
        let count = self.characters.len();
        let first = (0..back).fold(self.cursor, |place, _| behind(place));
        let places = std::iter::successors(Some(first), |place| Some(ahead(*place)));
        let mut plan = self.plan_at(&Vec::from_iter(places.take(count + 1)));
        self.push(behind(self.cursor), back, behind, &mut plan)?;
        self.push(self.cursor, count - back, ahead, &mut plan)?;
        Some(plan)
    }

    /// Frees so many tiles, from `from` on in the direction of `step`.
    fn push(
        &self,
        mut from: TileCursor,
        mut tiles: usize,
        step: fn(TileCursor) -> TileCursor,
        plan: &mut Plan,
    ) -> Option<()> {
        let mut to = (0..tiles).fold(from, |place, _| step(place));
        while tiles > 0 && plan.moves.len() <= MOST_MOVED {
            if let Some(glyph) = self.occupant(from.0) {
                plan.moves.push((glyph, Move { old_heading: from.1, to }));
                to = step(to);
            } else {
                tiles -= 1;
            }
            from = step(from);
        }
        (tiles == 0).then_some(())
    }

    /// All that follows the cursor is typed again after the new glyphs. That keeps turns and forks, but no joins.
    fn lay_again(&self, places: &[TileCursor]) -> Option<Plan> {
        let program = &self.draft.program;
        let mut plan = self.plan_at(places);
        // The next glyph of a path, and the first place that it may move to.
        let mut pending = vec![(self.paths.first_after_cursor(), plan.onward)];
        while let Some((link, place)) = pending.pop() {
            let Some(link) = link else { continue };
            let glyph = link.glyph();
            let to = (0..link.blanks.min(LONGEST_GAP)).fold(place, |place, _| ahead(place));
            let moved = Move { old_heading: link.heading, to };
            if plan.moves(glyph) || plan.moves.len() == MOST_MOVED {
                return None;
            }
            plan.moves.push((glyph, moved));
            // A path that only crosses a space does not need it.
            let is_own = |side: &Side| !self.paths.is_spare(glyph) || *side == link.heading;
            for side in Side::ALL.into_iter().filter(is_own) {
                let exit = Exit::new(glyph, side);
                if self.paths.takes(exit) {
                    pending.push((program.link(exit), to.0.step(moved.side_for(side))));
                }
            }
        }
        Some(plan)
    }

    /// The new draft and cursor, if the plan keeps every path. With `clears`, the glyphs that move are
    /// first taken out of the text; without it, the plan has to fill their tiles again.
    fn carry_out(&self, plan: &Plan, clears: bool) -> Option<(Draft, TileCursor)> {
        let glyphs = &self.draft.program.glyphs;
        let moved = plan.moves.iter().map(|(glyph, moved)| (moved.to, glyphs[*glyph].character));
        let placed = Vec::from_iter(plan.inserted.iter().copied().chain(moved));
        // Writing the text takes far longer than the check, so the bare glyphs are checked first.
        if !self.paths.are_kept_in(&self.preview(plan, &placed)?, plan) {
            return None;
        }
        let mut draft = self.draft.copy().ok()?;
        // The last goes first, so that no line is split.
        for glyph in (0..glyphs.len()).rev().filter(|own| clears && plan.moves(*own)) {
            draft = draft.without(glyphs[glyph].tile).ok()?;
        }
        for (place, character) in placed {
            draft = draft.with(place, character).ok()?;
        }
        self.paths.are_kept_in(&draft.program, plan).then_some((draft, plan.onward))
    }

    /// The program that a plan makes, without a text. There is none if two glyphs need one tile.
    fn preview(&self, plan: &Plan, placed: &[(TileCursor, char)]) -> Option<Program> {
        let Program { source, glyphs, dialect, .. } = &self.draft.program;
        let filled = FxHashSet::from_iter(placed.iter().map(|(place, _)| place.0));
        let stays = |glyph: &usize| !plan.moves(*glyph);
        let is_held = |tile: &Tile| self.occupant(*tile).as_ref().is_some_and(stays);
        if filled.len() < placed.len() || filled.iter().any(is_held) {
            return None;
        }
        let old = (0..glyphs.len()).filter(stays).map(|glyph| glyphs[glyph].clone());
        let new = placed.iter().map(|&((tile, _), character)| Glyph {
            tile,
            character,
            span: Span::new(0, 0),
            node: None,
            is_plumbing: false,
        });
        let all = old.filter(|glyph| !filled.contains(&glyph.tile)).chain(new);
        Some(Program::new(source.clone(), all.collect(), *dialect))
    }
}
