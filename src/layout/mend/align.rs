//! Matches the items of a new sequence with those of an old one, using Myers's diff.
//!
//! In a short change, new items are matched with the items that they replace. When `12+N` becomes `13+N`, the
//! `3` gets the tile of the `2`. No old item is matched twice.

use std::hash::Hash;

use imara_diff::{Algorithm, Diff, InternedInput, Interner};

use crate::layout::circuit::{Circuit, StopId};
use crate::layout::ids::IdVec;

/// For each new stop, the old stop that it is matched with, if any.
pub type Matches = IdVec<StopId, Option<StopId>>;

/// A run of fewer equal items than this between two changes is taken for coincidence, and the changes are
/// merged.
const SHORTEST_MATCH: u32 = 3;

/// In a change up to this long, items take the places of those that they replace.
const LONGEST_SWAP: usize = 8;

/// An edit may add about this many stops to even the smallest program without counting as mostly new.
const SMALL_ADDITION: usize = 16;

/// For each new item, the index of the old item that it is matched with. `can_replace` decides whether an
/// item in a short change may take the place of an old one.
pub fn items<T: Eq + Hash + Copy>(
    old: &[T],
    new: &[T],
    can_replace: impl Fn(T, T) -> bool,
) -> Vec<Option<usize>> {
    let mut input =
        InternedInput { before: Vec::new(), after: Vec::new(), interner: Interner::new(0) };
    input.update_before(old.iter().copied());
    input.update_after(new.iter().copied());
    let mut changes: Vec<imara_diff::Hunk> = Vec::new();
    for hunk in Diff::compute(Algorithm::Myers, &input).hunks() {
        match changes.last_mut() {
            Some(last) if hunk.after.start - last.after.end < SHORTEST_MATCH => {
                last.before.end = hunk.before.end;
                last.after.end = hunk.after.end;
            }
            _ => changes.push(hunk),
        }
    }
    let mut matches = Vec::with_capacity(new.len());
    let mut next_old = 0;
    for change in changes {
        let before = change.before.start as usize..change.before.end as usize;
        let after = change.after.start as usize..change.after.end as usize;
        matches.extend((next_old..before.start).map(Some));
        let is_swap = before.len().max(after.len()) <= LONGEST_SWAP;
        let swaps = before
            .clone()
            .zip(after.clone())
            .take_while(|(from, to)| is_swap && can_replace(old[*from], new[*to]));
        matches.extend(swaps.map(|(from, _)| Some(from)));
        matches.resize(after.end, None);
        next_old = before.end;
    }
    matches.extend((next_old..old.len()).map(Some));
    matches
}

/// Matches the stops of two circuits. Returns `None` if most of the program is new.
pub fn stops(old: &Circuit, new: &Circuit) -> Option<Matches> {
    let old_order = old.reading_order();
    let new_order = new.reading_order();
    let kinds = |circuit: &Circuit, order: &[StopId]| {
        Vec::from_iter(order.iter().map(|stop| circuit.kinds[*stop]))
    };
    let pairs = items(&kinds(old, &old_order), &kinds(new, &new_order), |old, new| {
        old == new || !(old.is_junction() || new.is_junction())
    });
    let mut matches = Matches::with_defaults(new.kinds.len());
    for (stop, pair) in new_order.into_iter().zip(pairs) {
        matches[stop] = pair.map(|index| old_order[index]);
    }
    let matched = matches.values().flatten().count();
    (matched * 2 + SMALL_ADDITION >= matches.len() && matched * 4 > matches.len())
        .then_some(matches)
}
