//! Undoes changes to a routing, in a time that does not grow with the size of the program.
//!
//! A cell's history and its record of earlier wires are not undone. That is what makes the next try from the
//! same checkpoint take a different way.

use std::collections::BTreeSet;

use super::Routing;
use crate::layout::circuit::{NetId, Placement, StopId, Wire};

#[derive(Clone)]
pub enum Change {
    /// A stop was put down. The placement is the one that it last had before.
    Put(StopId, Option<Placement>),
    Lifted(StopId),
    Laid(NetId),
    RippedUp(NetId, Wire),
}

#[derive(Clone)]
pub struct Journal {
    unrouted: BTreeSet<NetId>,
    /// The changes in order. A claim is recorded after the evictions that made room for it, so undoing in
    /// reverse order evicts nothing.
    changes: Vec<Change>,
}

impl Routing<'_> {
    /// Begins a journal, which ends with [`Self::commit`] or [`Self::roll_back`].
    pub fn checkpoint(&mut self) {
        self.journal = Some(Journal { unrouted: self.unrouted.clone(), changes: Vec::new() });
    }

    pub fn changes(&self) -> &[Change] {
        self.journal.as_ref().map_or(&[], |journal| &journal.changes)
    }

    pub fn commit(&mut self) {
        self.journal = None;
    }

    pub fn roll_back(&mut self) {
        let Some(Journal { unrouted, changes }) = self.journal.take() else { return };
        for change in changes.into_iter().rev() {
            match change {
                Change::Put(stop, last) => {
                    self.lift(stop);
                    self.last_placements[stop] = last;
                }
                Change::Lifted(stop) => {
                    self.put(stop, self.last_placements[stop].expect("it had a tile to leave"));
                }
                Change::Laid(net) => self.rip_up(net),
                Change::RippedUp(net, wire) => self.lay(net, wire),
            }
        }
        self.unrouted = unrouted;
    }

    pub(super) fn note(&mut self, change: Change) {
        if let Some(journal) = &mut self.journal {
            journal.changes.push(change);
        }
    }
}

#[cfg(test)]
mod tests {
    use crate::layout::mend::rng::Rng;
    use crate::layout::mend::tests::{read_back, unchanged};

    #[test]
    fn rolling_back_restores_every_tile_and_keeps_the_history() {
        let (earlier, _) = read_back("123 @while :9) @do 2/ : @if 'odd'W @end @end 456");
        let stops = Vec::from_iter(earlier.circuit.stops_after_start());
        let mut routing = unchanged(&earlier);
        let before = Vec::from_iter(routing.characters());
        let mut rng = Rng::new(0);
        for _ in 0..20 {
            routing.checkpoint();
            for _ in 0..4 {
                let stop = rng.pick(&stops);
                routing.evict(stop);
                routing.put(stop, earlier.placements[rng.pick(&stops)]);
            }
            assert!(!routing.is_complete());
            routing.roll_back();
            assert!(routing.is_complete() && routing.gaps().is_empty());
            assert_eq!(Vec::from_iter(routing.characters()), before);
        }
        assert!(before.iter().any(|(cell, _)| routing.cell(*cell).history > 0));
    }
}
