//! Beam search: after each action, keep the most promising partial layouts.

use std::collections::VecDeque;
use std::rc::Rc;

use rustc_hash::FxHashSet;

use super::board::{Board, Edit, Mark, Way};
use super::moves::{Mover, Reach};
use super::plan::{Arm, Plan, Task};
use super::score::{Score, Tuning};
use crate::lang::penrose::Glyph;
use crate::tiling::Side;

#[derive(Default)]
pub struct Routed {
    pub area: f64,
    pub glyphs: Vec<(Glyph, Side)>,
    pub badness: f64,
}

/// A partial layout: its parent's, and some edits more.
struct Partial {
    parent: Option<Rc<Partial>>,
    /// The number of its ancestors.
    depth: usize,
    /// The action that the edits carry out.
    action: usize,
    edits: Vec<Edit>,
    head: Option<Way>,
    is_safe: bool,
    score: Score,
}

/// Unlinks the chain one by one, where the default would recurse once for each action.
impl Drop for Partial {
    fn drop(&mut self) {
        let mut ancestor = self.parent.take();
        while let Some(mut last_holder) = ancestor.and_then(Rc::into_inner) {
            ancestor = last_holder.parent.take();
        }
    }
}

/// The partial layouts that have got to one action.
#[derive(Default)]
struct Layer {
    partials: Vec<Partial>,
    /// No worse unsafe or safe newcomer could be kept.
    cutoffs: [Option<f64>; 2],
    has_safe: bool,
}

impl Layer {
    /// Keeps the best, with a share for safe ones and no two that have the same loose ends.
    fn prune(&mut self, width: usize) {
        // No total is negative, so its bits sort as it does; and only the keys are moved about.
        self.partials.sort_by_cached_key(|partial| partial.score.total.to_bits());
        let (mut seen, mut kept, mut safe) = (FxHashSet::default(), 0, 0);
        self.partials.retain(|partial| {
            let has_room = kept < width * 2 / 3 || (partial.is_safe && safe < width.div_ceil(3));
            let keep =
                has_room && seen.insert((partial.head, partial.is_safe, partial.score.ports));
            kept += usize::from(keep);
            safe += usize::from(keep && partial.is_safe);
            if keep && kept == width * 2 / 3 {
                self.cutoffs[0] = Some(partial.score.total);
            }
            if keep && kept >= width * 2 / 3 && safe >= width.div_ceil(3) {
                self.cutoffs[1] = Some(partial.score.total);
            }
            keep
        });
    }
}

struct Beam<'a> {
    plan: &'a Plan,
    tuning: Tuning,
    mover: Mover<'a>,
    /// The line of partial layouts that is on the board, each with the journal before its edits.
    shown: Vec<(Rc<Partial>, usize)>,
    /// The layers after the current one. A piece of a string skips ahead.
    ahead: VecDeque<Layer>,
}

/// `advance` is told how many more actions are done.
pub fn route(plan: &Plan, tuning: Tuning, advance: &dyn Fn(u64)) -> Routed {
    let (board, start) = Board::new(plan.ports());
    let mut beam = Beam {
        plan,
        tuning,
        mover: Mover::new(plan, board),
        shown: Vec::new(),
        ahead: VecDeque::new(),
    };
    let (edits, score) = (Vec::new(), Score::default());
    let mut current = vec![Rc::new(Partial {
        parent: None,
        depth: 0,
        action: 0,
        edits,
        head: Some(start),
        is_safe: true,
        score,
    })];
    for action in 0..plan.actions.len() {
        for (rank, partial) in current.iter().enumerate() {
            beam.extend(partial, action, Reach::Nearby { rank });
        }
        // This keeps a safe layout in the beam at all times, which is why the search cannot fail.
        if let Some(safe) = current.iter().find(|partial| partial.is_safe)
            && !beam.ahead.iter().any(|layer| layer.has_safe)
        {
            beam.extend(safe, action, Reach::FirstSafe);
        }
        let mut next = beam.ahead.pop_front().unwrap_or_default();
        next.prune(tuning.width);
        current = next.partials.into_iter().map(Rc::new).collect();
        if action % 256 == 255 {
            advance(256);
        }
    }
    let best =
        current.iter().min_by(|a, b| a.score.badness(&tuning).total_cmp(&b.score.badness(&tuning)));
    let best = best.expect("a safe layout can always be taken further");
    beam.show(best);
    Routed { area: best.score.area(), glyphs: beam.glyphs(), badness: best.score.badness(&tuning) }
}

impl Beam<'_> {
    /// Puts `partial` on the board, undoing only what it does not share with what is there.
    fn show(&mut self, partial: &Rc<Partial>) {
        let is_shown = |link: &Rc<Partial>| {
            self.shown.get(link.depth).is_some_and(|(shown, _)| Rc::ptr_eq(shown, link))
        };
        let line = std::iter::successors(Some(partial), |link| link.parent.as_ref());
        let missing: Vec<_> = line.take_while(|link| !is_shown(link)).collect();
        let shared = partial.depth + 1 - missing.len();
        if let Some((_, then)) = self.shown.get(shared) {
            self.mover.board.rewind(*then);
        }
        self.shown.truncate(shared);
        for link in missing.into_iter().rev() {
            self.shown.push((link.clone(), self.mover.board.now()));
            link.edits.iter().for_each(|edit| self.mover.board.apply(*edit));
        }
    }

    fn extend(&mut self, partial: &Rc<Partial>, action: usize, reach: Reach) {
        self.show(partial);
        let Self { plan, tuning, ahead, .. } = self;
        self.mover.moves(
            &plan.actions[action],
            partial.head,
            partial.score.comb,
            reach,
            &mut |board, made| {
                let score = partial.score.after(
                    &made,
                    &plan.actions[action + made.actions - 1],
                    board,
                    tuning,
                );
                if ahead.len() < made.actions {
                    ahead.resize_with(made.actions, Layer::default);
                }
                let layer = &mut ahead[made.actions - 1];
                if layer.cutoffs[usize::from(made.is_safe)]
                    .is_some_and(|cutoff| score.total >= cutoff)
                {
                    return;
                }
                let (parent, depth, edits) =
                    (Some(partial.clone()), partial.depth + 1, made.edits.to_vec());
                layer.partials.push(Partial {
                    parent,
                    depth,
                    action,
                    edits,
                    head: made.head,
                    is_safe: made.is_safe,
                    score,
                });
                layer.has_safe |= made.is_safe;
                if layer.partials.len() >= 4 * tuning.width {
                    layer.prune(tuning.width);
                }
            },
        );
    }

    /// The glyphs of the layout on the board.
    fn glyphs(&self) -> Vec<(Glyph, Side)> {
        let placed = self.shown.iter().flat_map(|(partial, _)| {
            let action = &self.plan.actions[partial.action];
            partial.edits.iter().filter_map(move |edit| match edit {
                Edit::Glyph(way, mark) => Some((action, *way, *mark)),
                _ => None,
            })
        });
        let mut earlier_turns = vec![false; self.plan.ports()];
        for (action, _, mark) in placed.clone() {
            if let (
                Task::OpenLoop(port) | Task::Merge(port),
                Mark::Merge { earlier_turns: turns, .. },
            ) = (action.task, mark)
            {
                earlier_turns[port] = turns;
            }
        }
        let glyphs = placed.map(|(action, way, mark)| {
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
            (
                Glyph {
                    tile: self.mover.board.tile(way.cell),
                    character,
                    span,
                    used_in: action.used_in,
                },
                way.heading,
            )
        });
        glyphs.collect()
    }
}
