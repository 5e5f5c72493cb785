//! The paths that an insertion has to keep, and the check that it has kept them.
//!
//! A path is cut into legs, each of which goes straight from one glyph to the next. If every leg still
//! joins the same two glyphs by the same sides, the program runs as it did. The inserted glyphs have to
//! lie on the legs that pass the cursor, and on no other.

use rustc_hash::{FxHashMap, FxHashSet};

use super::draft::{Draft, TileCursor};
use crate::lang::penrose::{Exit, Instruction, Link, Program, Reach};
use crate::tiling::{Side, Tile};

/// Where the glyphs are to be after an insertion.
pub struct Plan {
    /// The new glyphs, on tiles in a row.
    pub inserted: Vec<(TileCursor, char)>,
    /// Where the path goes on after them.
    pub onward: TileCursor,
    /// Each with its glyph, in the order in which they are to be written.
    pub moves: Vec<(usize, Move)>,
}

impl Plan {
    pub fn moves(&self, glyph: usize) -> bool {
        self.moves.iter().any(|(own, _)| *own == glyph)
    }
}

/// A glyph's new tile, and a heading through it as it was and as it will be.
#[derive(Clone, Copy)]
pub struct Move {
    pub old_heading: Side,
    pub to: TileCursor,
}

impl Move {
    /// What becomes of a side of the glyph's old tile.
    pub fn side_for(self, old: Side) -> Side {
        Side::from_index(self.to.1.index() + 4 + old.index() - self.old_heading.index())
    }
}

pub struct Paths<'a> {
    program: &'a Program,
    cursor: TileCursor,
    /// Whether a run can come to the cursor with its heading.
    pub reaches_cursor: bool,
    /// By exit.
    is_taken: Vec<bool>,
    is_in_text: Vec<bool>,
    /// By glyph: whether it is a space that runs only as code, and so may be used up.
    is_spare: Vec<bool>,
    /// The glyph ahead of a cursor that is on a piece of program which no run reaches yet.
    loose_entry: Option<Link>,
}

impl<'a> Paths<'a> {
    pub fn of(draft: &'a Draft, cursor: TileCursor) -> Self {
        let Draft { program, reach, .. } = draft;
        let spaces = program.glyphs.iter().map(|glyph| glyph.character == ' ');
        let mut paths = Self {
            program,
            cursor,
            reaches_cursor: false,
            is_taken: vec![false; program.exits().len()],
            is_in_text: vec![false; program.exits().len()],
            is_spare: spaces
                .zip(&reach.as_code)
                .map(|(is_space, runs)| is_space && *runs)
                .collect(),
            loose_entry: None,
        };
        paths.add(reach);
        let reaches_cursor = paths.legs().any(|exit| paths.tiles_to_cursor(exit).is_some());
        paths.reaches_cursor = reaches_cursor;

        let is_dead = |link: &Link| !reach.can_reach(link.glyph());
        if !reaches_cursor {
            paths.loose_entry = program.first_from(cursor.0, cursor.1).filter(is_dead);
        }
        let mut entries = Vec::from_iter(paths.loose_entry);
        // An arm that a constant has switched off stays on its branch.
        for exit in program.exits() {
            let is_branch = |glyph| {
                reach.as_code[glyph] && matches!(program.instruction(glyph), Instruction::Branch(_))
            };
            let arm = program.link(exit).filter(|link| link.blanks == 0 && is_dead(link));
            if arm.is_some() && exit.origin().is_some_and(|(glyph, _)| is_branch(glyph)) {
                paths.is_taken[exit.index()] = true;
                entries.extend(arm);
            }
        }
        entries.into_iter().for_each(|entry| paths.add(&Reach::also_from(program, Some(entry))));
        paths
    }

    fn add(&mut self, reach: &Reach) {
        reach.loose_ends.iter().for_each(|end| self.is_taken[end.exit.index()] = true);
        for exit in self.program.exits() {
            self.is_taken[exit.index()] |= reach.followed[exit.index()];
            self.is_in_text[exit.index()] |= reach.is_in_text[exit.index()];
            if let Some(link) = self.program.link(exit).filter(|_| reach.is_in_text[exit.index()]) {
                self.is_spare[link.glyph()] = false;
            }
        }
    }

    pub fn is_spare(&self, glyph: usize) -> bool {
        self.is_spare[glyph]
    }

    pub fn takes(&self, exit: Exit) -> bool {
        self.is_taken[exit.index()]
    }

    /// The glyph that the inserted ones have to lead to.
    pub fn first_after_cursor(&self) -> Option<Link> {
        let (tile, heading) = self.cursor;
        self.program.first_from(tile, heading).filter(|_| self.reaches_cursor).or(self.loose_entry)
    }

    /// Each by the exit that it starts from.
    fn legs(&self) -> impl Iterator<Item = Exit> {
        let is_leg = |exit: &Exit| exit.origin().is_none_or(|(glyph, _)| !self.is_spare[glyph]);
        self.program.exits().filter(|exit| self.takes(*exit)).filter(is_leg)
    }

    /// The first glyph from `link` on that is no spare space.
    fn end_of(&self, link: Option<Link>) -> Option<Link> {
        past_spaces(self.program, link, |glyph| self.is_spare[glyph])
    }

    /// How many tiles of a leg come before the cursor, if it passes that with its heading.
    fn tiles_to_cursor(&self, exit: Exit) -> Option<u64> {
        let (tile, side) = self.program.departure(exit);
        let first = tile.step(side);
        let tiles = distance(first, self.cursor)?;
        let end = self.end_of(self.program.link(exit));
        let length = end.and_then(|end| distance(first, place_of(self.program, end)));
        length.is_none_or(|length| tiles <= length).then_some(tiles)
    }

    /// Whether `new` has every leg, with the inserted glyphs just where the cursor was.
    pub fn are_kept_in(&self, new: &Program, plan: &Plan) -> bool {
        let comparison = Comparison::new(self, new, plan);
        let has = |((tile, _), character): &(TileCursor, char)| {
            comparison.glyph_on.get(tile).is_some_and(|at| new.glyphs[*at].character == *character)
        };
        plan.inserted.iter().all(has)
            && self.legs().all(|exit| comparison.keeps(exit))
            && comparison.goes_on_to(self.loose_entry, None)
    }
}

/// The old paths beside the program that a plan has made.
struct Comparison<'a> {
    old: &'a Paths<'a>,
    new: &'a Program,
    plan: &'a Plan,
    moves: FxHashMap<usize, Move>,
    glyph_on: FxHashMap<Tile, usize>,
    /// The tiles of the new program on which even a space counts.
    needed: FxHashSet<Tile>,
}

impl<'a> Comparison<'a> {
    fn new(old: &'a Paths, new: &'a Program, plan: &'a Plan) -> Self {
        let glyph_on = new.glyphs.iter().map(|glyph| glyph.tile).zip(0..).collect();
        let moves = plan.moves.iter().copied().collect();
        let mut comparison = Self { old, new, plan, moves, glyph_on, needed: FxHashSet::default() };
        let kept = (0..old.program.glyphs.len()).filter(|glyph| !old.is_spare(*glyph));
        let kept = kept.map(|glyph| comparison.new_place(glyph, Side::North).0);
        comparison.needed = kept.chain(plan.inserted.iter().map(|(place, _)| place.0)).collect();
        comparison
    }

    fn new_place(&self, glyph: usize, side: Side) -> TileCursor {
        let unmoved = (self.old.program.glyphs[glyph].tile, side);
        self.moves.get(&glyph).map_or(unmoved, |moved| (moved.to.0, moved.side_for(side)))
    }

    fn keeps(&self, exit: Exit) -> bool {
        let new_exit = exit.origin().map_or(Some(Exit::START), |(glyph, side)| {
            let (tile, side) = self.new_place(glyph, side);
            Some(Exit::new(*self.glyph_on.get(&tile)?, side))
        });
        let Some(link) = new_exit.map(|exit| self.new.link(exit)) else { return false };
        let end = self.old.end_of(self.old.program.link(exit));
        // In a string, and after a backquote, each blank tile is a character.
        let is_in_text = self.old.is_in_text[exit.index()];
        let blanks = end.filter(|_| is_in_text).map(|end| end.blanks);
        match self.old.tiles_to_cursor(exit) {
            None => self.leads_to(link, end.map(|end| self.expected_at(end)), blanks),
            Some(before) => {
                self.leads_to(
                    link,
                    self.plan.inserted.first().copied(),
                    is_in_text.then_some(before),
                ) && self.goes_on_to(end, blanks.map(|blanks| blanks - before))
            }
        }
    }

    /// Whether the inserted glyphs lead to the old glyph at `end`. At the end of a path, they may lead anywhere.
    fn goes_on_to(&self, end: Option<Link>, blanks: Option<u64>) -> bool {
        let link = self.new.first_from(self.plan.onward.0, self.plan.onward.1);
        end.is_none_or(|end| self.leads_to(link, Some(self.expected_at(end)), blanks))
    }

    fn expected_at(&self, old: Link) -> (TileCursor, char) {
        (self.new_place(old.glyph(), old.heading), self.old.program.glyphs[old.glyph()].character)
    }

    /// In code, blank tiles and spaces may lie on the way. In text, only so many `blanks` may.
    fn leads_to(
        &self,
        link: Option<Link>,
        expected: Option<(TileCursor, char)>,
        blanks: Option<u64>,
    ) -> bool {
        let glyphs = &self.new.glyphs;
        let is_spare =
            |at: usize| glyphs[at].character == ' ' && !self.needed.contains(&glyphs[at].tile);
        let end = past_spaces(self.new, link, |at| blanks.is_none() && is_spare(at));
        end.map(|end| (place_of(self.new, end), glyphs[end.glyph()].character)) == expected
            && blanks.is_none_or(|blanks| end.is_some_and(|end| end.blanks == blanks))
    }
}

fn past_spaces(
    program: &Program,
    link: Option<Link>,
    is_spare: impl Fn(usize) -> bool,
) -> Option<Link> {
    let straight_on = |link: &Link| program.link(Exit::new(link.glyph(), link.heading));
    std::iter::successors(link, straight_on).find(|link| !is_spare(link.glyph()))
}

fn place_of(program: &Program, link: Link) -> TileCursor {
    (program.glyphs[link.glyph()].tile, link.heading)
}

/// The steps straight on from one place to another, if they lead there with that heading.
fn distance(from: TileCursor, to: TileCursor) -> Option<u64> {
    let [from, to] = [from, to].map(|(tile, heading)| tile.pose.lane(heading));
    let steps = if from.rising { to.position - from.position } else { from.position - to.position };
    u64::try_from(steps).ok().filter(|_| (from.ribbon, from.rising) == (to.ribbon, to.rising))
}
