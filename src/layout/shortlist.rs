//! The moves that lead to one action, of which only the best become partial layouts.

use std::ops::Range;

use rustc_hash::FxHashSet;

use super::board::{Edit, Ray};
use super::moves::Move;
use super::score::Score;

pub struct Candidate<Parent> {
    pub parent: Parent,
    /// How many actions the move carries out.
    pub actions: u16,
    edits: Range<u32>,
    pub head: Option<Ray>,
    pub is_safe: bool,
    pub score: Score,
}

/// A single number that sorts moves by their total. A tie goes to the move that started at an earlier action,
/// then to the move from the better layout, and then to the move that was offered first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct SortKey(u128);

impl SortKey {
    fn new(total: f64, actions: u16, parents_rank: u16, candidate: usize) -> Self {
        // `actions` is inverted, since a move that carries out more actions started at an earlier one.
        let ties = u64::from(!actions) << 48 | u64::from(parents_rank) << 32 | candidate as u64;
        // A total is never negative, so its bits sort in the same order as its value.
        debug_assert!(total >= 0.0);
        Self(u128::from(total.to_bits()) << 64 | u128::from(ties))
    }

    fn candidate(self) -> usize {
        self.0 as u32 as usize
    }

    fn renumbered(self, candidate: usize) -> Self {
        Self(self.0 >> 32 << 32 | candidate as u128)
    }
}

/// Keeps the best moves, with some places reserved for safe ones. No two moves that are kept have the same
/// head and ports. The result does not depend on the order in which moves are offered.
pub struct Shortlist<Parent> {
    width: usize,
    candidates: Vec<Candidate<Parent>>,
    edits: Vec<Edit>,
    keys: Vec<SortKey>,
    seen: FxHashSet<(u64, u64)>,
    /// The highest total with which a new move could still be kept, for an unsafe move and for a safe one.
    cutoffs: [f64; 2],
    pub has_safe: bool,
}

impl<Parent: Clone> Shortlist<Parent> {
    pub fn new(width: usize) -> Self {
        Self {
            width,
            candidates: Vec::new(),
            edits: Vec::new(),
            keys: Vec::new(),
            seen: FxHashSet::default(),
            cutoffs: [f64::INFINITY; 2],
            has_safe: false,
        }
    }

    pub fn cutoff(&self, is_safe: bool) -> f64 {
        self.cutoffs[usize::from(is_safe)]
    }

    /// Rejects every move above `cutoff` from now on. If the list still fills up, the result is the same as
    /// without it.
    pub fn assume(&mut self, cutoff: f64) {
        self.cutoffs = [cutoff; 2];
    }

    #[inline]
    pub fn offer(&mut self, parent: &Parent, parents_rank: u16, made: &Move, score: Score) {
        let head = made.head;
        let is_safe = made.is_safe;
        let actions = made.actions as u16;
        if score.total > self.cutoff(is_safe) {
            return;
        }
        self.keys.push(SortKey::new(score.total, actions, parents_rank, self.candidates.len()));
        let first_edit = self.edits.len() as u32;
        self.edits.extend_from_slice(made.edits);
        let parent = parent.clone();
        let edits = first_edit..self.edits.len() as u32;
        self.candidates.push(Candidate { parent, actions, edits, head, is_safe, score });
        self.has_safe |= is_safe;
        if self.keys.len() >= 2 * self.width {
            self.prune();
            if self.candidates.len() >= 3 * self.width {
                self.forget_losers();
            }
        }
    }

    /// Frees the candidates that pruning has ruled out. A list inside a long string gets moves from
    /// dozens of earlier actions, and nearly all of them lose.
    #[cold]
    fn forget_losers(&mut self) {
        self.keys.sort_unstable_by_key(|key| key.candidate());
        let mut edits_kept = 0;
        for (number, key) in self.keys.iter_mut().enumerate() {
            self.candidates.swap(number, key.candidate());
            *key = key.renumbered(number);
            let edits = &mut self.candidates[number].edits;
            self.edits.copy_within(edits.start as usize..edits.end as usize, edits_kept as usize);
            *edits = edits_kept..edits_kept + edits.len() as u32;
            edits_kept = edits.end;
        }
        self.candidates.truncate(self.keys.len());
        self.edits.truncate(edits_kept as usize);
    }

    /// Drops the moves that cannot be kept. If all places are taken, returns the worst total that is kept.
    pub fn prune(&mut self) -> Option<f64> {
        let open_places = self.width * 2 / 3;
        let safe_places = self.width.div_ceil(3);
        let mut kept = 0;
        let mut safe = 0;
        self.seen.clear();
        self.keys.sort_unstable();
        self.keys.retain(|key| {
            let Candidate { head, is_safe, score, .. } = &self.candidates[key.candidate()];
            let has_room = kept < open_places || (*is_safe && safe < safe_places);
            // Layouts with the same head and ports have much the same future: keep the best.
            let head = head.map_or(0, |head| head.number() + 1) << 1 | u64::from(*is_safe);
            if !has_room || !self.seen.insert((head, score.ports)) {
                return false;
            }
            kept += 1;
            safe += usize::from(*is_safe);
            if kept == open_places {
                self.cutoffs[0] = score.total;
            }
            if kept >= open_places && safe >= safe_places {
                self.cutoffs[1] = score.total;
            }
            true
        });
        (kept >= open_places && safe >= safe_places).then_some(self.cutoffs[1])
    }

    /// Passes each move that is kept to `take`, with its rank and edits, in the order in which they were
    /// offered. The list must have been pruned, and is empty afterwards.
    pub fn close(&mut self, mut take: impl FnMut(u16, Candidate<Parent>, &[Edit])) {
        let mut ranks = vec![None; self.candidates.len()];
        for (rank, key) in self.keys.iter().enumerate() {
            ranks[key.candidate()] = Some(rank as u16);
        }
        for (candidate, rank) in self.candidates.drain(..).zip(ranks) {
            if let Some(rank) = rank {
                let edits =
                    &self.edits[candidate.edits.start as usize..candidate.edits.end as usize];
                take(rank, candidate, edits);
            }
        }
        self.clear();
    }

    pub fn clear(&mut self) {
        self.candidates.clear();
        self.keys.clear();
        self.edits.clear();
        self.cutoffs = [f64::INFINITY; 2];
        self.has_safe = false;
    }
}
