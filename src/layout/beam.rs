//! Lays out a flow program by beam search. The program comes as a [`Plan`], a list of actions that each
//! extend one growing path. After each action, the search keeps only the most promising partial layouts.
//! These are the *beam*, and the beam's *width* is the most layouts that it may hold.
//!
//! Each partial layout that is kept is extended by a few [`moves`](super::moves). The results compete for the
//! places on a [`Shortlist`], and the winners form the next beam. With a width of 3 and the program `12+`,
//! the `1` is tried on the dozen or so tiles nearest the start, and three of those layouts are kept. The `2`
//! is then tried near each of the three, and again three layouts are kept in all.
//!
//! All layouts share one board, which records the tiles in use. A partial layout stores only its own edits to
//! that board and a link to its parent. To switch to another layout, the board is rewound to their common
//! ancestor and the other layout's edits are replayed.
//!
//! The *head* is the growing end of the path, and a *port* is another loose end, which waits to be joined. A
//! layout's *total* is its cost so far plus an estimate of its later cost. A shortlist's *cutoff* is the
//! highest total that can still get a place on it. The search keeps these invariants:
//! - The ribbon (the straight strip of tiles) ahead of every open port is clear out to infinity.
//! - Some layout in the beam is *safe*: the ribbon ahead of its head is clear too. Two ends with clear
//!   ribbons can always be joined in the empty plane outside the layout, so the search may choose badly, but
//!   it never has to backtrack.
//! - Rejecting a move early by a cutoff only saves work. The search would keep the same layouts without that.

use std::collections::VecDeque;
use std::rc::Rc;

use super::board::{Board, Checkpoint, Edit, Mark, Ray};
use super::ids::IdVec;
use super::moves::{Judge, Move, Mover, Scope};
use super::plan::{Arm, Plan, PortId, Task};
use super::score::{Score, Scorer, Tuning};
use super::shortlist::{Candidate, Shortlist};
use crate::lang::penrose::Glyph;
use crate::tiling::Side;

/// In deeply nested programs, the search for a move that keeps a layout safe can go on for hours. So a token
/// bucket limits the work. The bucket holds `MOST_WORK`, which takes a few seconds to use up. Each action
/// adds `WORK_PER_LAYOUT` times the beam's width, which is several times what an ordinary action needs. If the
/// bucket runs empty, the beam search gives up.
pub const MOST_WORK: usize = 40_000_000;
const WORK_PER_LAYOUT: usize = 1_000;

pub struct Routed {
    pub area: f64,
    pub glyphs: Vec<(Glyph, Side)>,
    pub badness: f64,
}

/// A partial layout, which consists of its parent's layout and some more edits.
struct PartialLayout {
    parent: Option<Rc<PartialLayout>>,
    /// The number of its ancestors.
    depth: u32,
    /// The action that the edits carry out.
    action: u32,
    edits: Box<[Edit]>,
    /// The layout's rank among those that have reached the same action, where 0 is the best.
    rank: u16,
    head: Option<Ray>,
    is_safe: bool,
    score: Score,
}

impl PartialLayout {
    fn empty(start: Ray) -> Self {
        Self {
            parent: None,
            depth: 0,
            action: 0,
            edits: Box::default(),
            rank: 0,
            head: Some(start),
            is_safe: true,
            score: Score::default(),
        }
    }

    /// `last_action` is the index of the last action that the candidate's move carries out.
    fn new(candidate: Candidate<Rc<Self>>, last_action: usize, rank: u16, edits: &[Edit]) -> Self {
        let Candidate { parent, actions, head, is_safe, score, .. } = candidate;
        let action = last_action as u32 + 1 - u32::from(actions);
        let depth = parent.depth + 1;
        let edits = edits.into();
        Self { parent: Some(parent), depth, action, edits, rank, head, is_safe, score }
    }
}

/// Frees the chain of ancestors in a loop. The default `drop` would recurse once for each action, and could
/// overflow the stack.
impl Drop for PartialLayout {
    fn drop(&mut self) {
        let mut ancestor = self.parent.take();
        while let Some(mut last_holder) = ancestor.and_then(Rc::into_inner) {
            ancestor = last_holder.parent.take();
        }
    }
}

struct Beam<'a> {
    plan: &'a Plan,
    tuning: Tuning,
    mover: Mover<'a>,
    /// The partial layouts whose edits are on the board, from the oldest ancestor to the current layout. Each
    /// is paired with the board's checkpoint from before its edits.
    shown: Vec<(Rc<PartialLayout>, Checkpoint)>,
    /// The shortlists for the next action and for later ones. A string may be laid out in pieces. The move
    /// that lays one piece carries out several actions at once, so it goes on the list for the last of them.
    ahead: VecDeque<Shortlist<Rc<PartialLayout>>>,
}

/// Puts the moves from one partial layout on the shortlists.
struct Expander<'a> {
    parent: &'a Rc<PartialLayout>,
    rank: u16,
    scorer: Scorer<'a>,
    width: usize,
    ahead: &'a mut VecDeque<Shortlist<Rc<PartialLayout>>>,
}

/// Runs one beam search. `advance` is called with the number of newly finished actions. Returns `None` if the
/// search uses up its allowance of work, or if `is_needless` says that the result is no longer wanted.
pub fn route(
    plan: &Plan,
    tuning: Tuning,
    most_work: usize,
    advance: &dyn Fn(u64),
    is_needless: &dyn Fn() -> bool,
) -> Option<Routed> {
    let (board, start) = Board::new(plan.ports());
    let ahead = VecDeque::from([Shortlist::new(tuning.width)]);
    let mut beam = Beam { plan, tuning, mover: Mover::new(plan, board), shown: Vec::new(), ahead };
    // Layouts with the same parent are adjacent in this list, so little of the board changes from one to the
    // next.
    let mut current = vec![Rc::new(PartialLayout::empty(start))];
    // The cutoffs of the last two actions. Each is the highest total that stayed in the beam.
    let mut cutoffs = [None; 2];
    beam.mover.work_left = most_work;
    for action in 0..plan.actions.len() {
        if is_needless() {
            return None;
        }
        beam.mover.work_left = most_work.min(beam.mover.work_left + WORK_PER_LAYOUT * tuning.width);
        let cutoff = likely_cutoff(cutoffs)
            .filter(|_| matches!(plan.actions[action].task, Task::Put(_) | Task::Flag(..)))
            .and_then(|guess| beam.try_cutoff(&current, action, guess))
            .or_else(|| beam.extend_all(&current, action));
        if beam.mover.work_left == 0 {
            return None;
        }
        cutoffs = [cutoffs[1], cutoff];
        current.clear();
        beam.ahead[0].close(|rank, candidate, edits| {
            current.push(Rc::new(PartialLayout::new(candidate, action, rank, edits)))
        });
        // The emptied list goes to the back, to be used again.
        beam.ahead.rotate_left(1);
        if action % 256 == 255 {
            advance(256);
        }
    }
    let badness = |partial: &PartialLayout| partial.score.badness(&tuning);
    let best =
        current.iter().min_by(|a, b| badness(a).total_cmp(&badness(b)).then(a.rank.cmp(&b.rank)));
    let best = best.expect("a safe layout can always be taken further");
    beam.show(best);
    Some(Routed { area: best.score.extent.area(), glyphs: beam.glyphs(), badness: badness(best) })
}

/// Guesses the next cutoff by extrapolating the last two and adding a margin. Knowing the cutoff in advance
/// saves most of the work.
fn likely_cutoff([earlier, last]: [Option<f64>; 2]) -> Option<f64> {
    let last = last?;
    let rise = (last - earlier?).max(0.0);
    Some(last + rise * 1.2 + 1.0)
}

impl Judge for Expander<'_> {
    fn most_wasted(&self, board: &Board, head: Ray) -> f64 {
        self.scorer.most_wasted(board, head, self.ahead[0].cutoff(true))
    }

    #[inline]
    fn could_keep(&self, board: &Board, ray: Ray, wasted: u32) -> bool {
        let may_be_safe = board.is_open_ahead(ray);
        self.scorer.least_total(board, ray, wasted, may_be_safe)
            <= self.ahead[0].cutoff(may_be_safe)
    }

    fn could_keep_piece(&mut self, board: &Board, edits: &[Edit], actions: usize) -> bool {
        let least_total = self.scorer.set_stem(edits, board);
        self.ahead.get(actions - 1).is_none_or(|list| least_total <= list.cutoff(true))
    }

    fn end_string(&mut self, board: &Board) {
        self.scorer.set_stem(&[], board);
    }

    fn consider(&mut self, board: &Board, made: Move) {
        if self.ahead.len() < made.actions {
            self.ahead.resize_with(made.actions, || Shortlist::new(self.width));
        }
        let score = self.scorer.score_after(&made, board);
        self.ahead[made.actions - 1].offer(self.parent, self.rank, &made, score);
    }
}

impl Beam<'_> {
    /// Puts `partial` on the board. Only the edits that it does not share with the current layout are undone.
    fn show(&mut self, partial: &Rc<PartialLayout>) {
        let is_shown = |ancestor: &Rc<PartialLayout>| {
            self.shown
                .get(ancestor.depth as usize)
                .is_some_and(|(shown, _)| Rc::ptr_eq(shown, ancestor))
        };
        let line = || std::iter::successors(Some(partial), |ancestor| ancestor.parent.as_ref());
        let missing = line().take_while(|ancestor| !is_shown(ancestor)).count();
        let shared = partial.depth as usize + 1 - missing;
        let board = &mut self.mover.board;
        if let Some((_, then)) = self.shown.get(shared) {
            board.rewind(*then);
        }
        self.shown.truncate(shared);
        self.shown
            .extend(line().take(missing).map(|ancestor| (ancestor.clone(), Checkpoint::default())));
        self.shown[shared..].reverse();
        for (ancestor, before) in &mut self.shown[shared..] {
            *before = board.checkpoint();
            ancestor.edits.iter().for_each(|edit| board.apply(*edit));
        }
    }

    /// Fills the next shortlist, and returns its cutoff if the list is full.
    fn extend_all(&mut self, current: &[Rc<PartialLayout>], action: usize) -> Option<f64> {
        self.extend_nearby(current, action);
        // If no nearby move is safe, extend the best safe layout by its first safe move, however far away
        // that is. The beam then always holds a safe layout, so the search cannot reach a dead end.
        let safe_ones = current.iter().filter(|partial| partial.is_safe);
        if !self.ahead.iter().any(|list| list.has_safe)
            && let Some(safe) = safe_ones.min_by_key(|partial| partial.rank)
        {
            self.extend(safe, action, Scope::FirstSafe);
        }
        debug_assert!(
            self.mover.work_left == 0 || self.ahead.iter().any(|list| list.has_safe),
            "the beam holds a safe layout"
        );
        self.ahead[0].prune()
    }

    /// Fills the next shortlist with `guess` as its cutoff, and returns the real cutoff. If the guess is too
    /// low to fill the list, the list is left empty and the result is `None`.
    fn try_cutoff(
        &mut self,
        current: &[Rc<PartialLayout>],
        action: usize,
        guess: f64,
    ) -> Option<f64> {
        self.ahead[0].assume(guess);
        self.extend_nearby(current, action);
        let cutoff = self.ahead[0].prune();
        if cutoff.is_none() {
            self.ahead[0].clear();
        }
        cutoff
    }

    fn extend_nearby(&mut self, current: &[Rc<PartialLayout>], action: usize) {
        for partial in current {
            self.extend(partial, action, Scope::Nearby { rank: partial.rank.into() });
        }
    }

    fn extend(&mut self, partial: &Rc<PartialLayout>, action: usize, scope: Scope) {
        self.show(partial);
        let actions = &self.plan.actions[action..];
        // A `FirstSafe` move is the last resort, so it gets the worst rank and loses ties with nearby moves.
        let rank = if scope == Scope::FirstSafe { u16::MAX } else { partial.rank };
        let mut expander = Expander {
            parent: partial,
            rank,
            scorer: Scorer::new(&partial.score, actions, &self.tuning),
            width: self.tuning.width,
            ahead: &mut self.ahead,
        };
        self.mover.moves(&actions[0], partial.head, partial.score.comb, scope, &mut expander);
    }

    /// The glyphs of the layout on the board.
    fn glyphs(&self) -> Vec<(Glyph, Side)> {
        let placed = self.shown.iter().flat_map(|(partial, _)| {
            let action = &self.plan.actions[partial.action as usize];
            partial.edits.iter().filter_map(move |edit| match edit {
                Edit::Glyph(ray, mark) => Some((action, *ray, *mark)),
                _ => None,
            })
        });
        // Each of the two paths into a merge first pushes a flag: 1 if the merging glyph turns that path, and
        // 0 if the path goes straight through. A flag is placed before its merge, when that is not yet known.
        // So this pass finds which path each merge turns, and the next pass fills in the digits.
        let mut earlier_turns = IdVec::<PortId, bool>::with_defaults(self.plan.ports());
        for (action, _, mark) in placed.clone() {
            if let (
                Task::OpenLoop(port) | Task::Merge(port),
                Mark::Merge { earlier_turns: turns, .. },
            ) = (action.task, mark)
            {
                earlier_turns[port] = turns;
            }
        }
        let glyphs = placed.map(|(action, ray, mark)| {
            let (character, span) = match (mark, action.task) {
                (Mark::Character(character) | Mark::Merge { turn: character, .. }, _) => {
                    (character, action.span)
                }
                (Mark::Quoted(index), Task::Text { text, .. }) => {
                    self.plan.texts[text].characters[index as usize]
                }
                (_, Task::Flag(port, arm)) if earlier_turns[port] == (arm == Arm::Earlier) => {
                    ('1', action.span)
                }
                _ => ('0', action.span),
            };
            let tile = self.mover.board.tile(ray.cell);
            let is_plumbing =
                matches!(mark, Mark::Flag | Mark::Merge { .. } | Mark::Character('<' | '>'));
            (Glyph { tile, character, span, node: Some(action.node), is_plumbing }, ray.heading)
        });
        glyphs.collect()
    }
}
