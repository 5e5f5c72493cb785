//! A circuit that is partly on the tiles.
//!
//! Invariants:
//! - No two things share a tile, except blanks that cross. Claiming a tile rips up its owner.
//! - A used net whose source is placed either has a wire or is in the unrouted set. A net whose source is not
//!   placed joins the set when that stop is put down and the wires that no longer fit it are ripped up.
//!
//! So when no net is left to route, the circuit is complete, which [`Routing::is_complete`] checks.

mod journal;

use std::collections::BTreeSet;

use super::align::Matches;
use super::earlier::Earlier;
use crate::layout::board::{Board, CellId, Ray, distance};
use crate::layout::circuit::{Circuit, NetId, Pass, Placement, StopId, StopKind, Wire};
use crate::layout::extent::Extent;
use crate::layout::ids::IdVec;
pub use journal::Change;
use journal::Journal;

/// The most gaps around which a region is ripped up at the start of an attempt.
const MOST_GAPS: usize = 64;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Owner {
    Stop(StopId),
    Turn(NetId),
    Blank(NetId),
}

impl Owner {
    fn of_pass(pass: &Pass, net: NetId) -> Self {
        if pass.turn.is_some() { Self::Turn(net) } else { Self::Blank(net) }
    }
}

#[derive(Clone, Copy, Default)]
pub struct Occupancy {
    /// The owner of each axis. A glyph owns both.
    pub owners: [Option<Owner>; 2],
    /// How often the tile has been taken from its owner.
    pub history: u32,
    /// For each axis, whether a path has ever gone straight over the tile.
    pub had_wire: [bool; 2],
}

#[derive(Clone)]
pub struct Routing<'a> {
    pub circuit: &'a Circuit,
    /// Where each stop was last, and whether it is still there.
    pub last_placements: IdVec<StopId, Option<Placement>>,
    is_placed: IdVec<StopId, bool>,
    wires: IdVec<NetId, Option<Wire>>,
    cells: IdVec<CellId, Occupancy>,
    /// The nets that may need a wire.
    unrouted: BTreeSet<NetId>,
    /// The changes since the checkpoint, if there is one.
    journal: Option<Journal>,
}

impl<'a> Routing<'a> {
    /// A routing that keeps each matched stop where it was, and each wire that still joins the right stops.
    pub fn keeping(circuit: &'a Circuit, earlier: &Earlier, matches: &Matches) -> Self {
        let stops = circuit.kinds.len();
        let nets = circuit.targets.len();
        let mut routing = Self {
            circuit,
            last_placements: IdVec::with_defaults(stops),
            is_placed: IdVec::with_defaults(stops),
            wires: IdVec::with_defaults(nets),
            cells: IdVec::default(),
            unrouted: BTreeSet::new(),
            journal: None,
        };
        for pass in earlier.wires.values().flatten().flat_map(|wire| &wire.passes) {
            routing.cells.entry(pass.ray.cell).had_wire[pass.ray.axis()] = true;
        }
        for stop in matches.ids() {
            if let Some(old) = matches[stop] {
                routing.put(stop, earlier.placements[old]);
            }
        }
        for net in circuit.targets.ids().filter(|net| circuit.targets[*net].is_some()) {
            let wire = matches[net.source()].and_then(|old| earlier.wires[net.at(old)].as_ref());
            match wire.filter(|wire| routing.fits(net, wire)) {
                Some(wire) => routing.lay(net, wire.clone()),
                None => drop(routing.unrouted.insert(net)),
            }
        }
        routing
    }

    pub fn placement(&self, stop: StopId) -> Option<Placement> {
        self.last_placements[stop].filter(|_| self.is_placed[stop])
    }

    pub fn centre(&self, stop: StopId, board: &Board) -> Option<[f32; 2]> {
        Some(board.centre(self.placement(stop)?.ray.cell))
    }

    pub fn wire(&self, net: NetId) -> Option<&Wire> {
        self.wires[net].as_ref()
    }

    #[inline]
    pub fn cell(&self, cell: CellId) -> &Occupancy {
        self.cells.get(cell).unwrap_or(&Occupancy {
            owners: [None; 2],
            history: 0,
            had_wire: [false; 2],
        })
    }

    pub fn extent(&self, board: &Board) -> Extent {
        Extent::of(&self.wires, board)
    }

    /// What is written on the tiles: each stop that is placed, and each turn.
    pub fn characters(&self) -> impl Iterator<Item = (CellId, char)> {
        let stops = self.circuit.stops_after_start().filter_map(|stop| {
            let placement = self.placement(stop)?;
            Some((placement.ray.cell, self.character_of(stop, placement)))
        });
        let passes = self.wires.values().flatten().flat_map(|wire| &wire.passes);
        stops.chain(passes.filter_map(|pass| Some((pass.ray.cell, pass.turn?))))
    }

    pub fn character_of(&self, stop: StopId, placement: Placement) -> char {
        match self.circuit.kinds[stop] {
            StopKind::Flag if self.is_turned_at_its_merge(stop.onward()) => '1',
            kind => placement.character(kind),
        }
    }

    /// Resets the history for a new negotiation, as if no tile had changed hands yet.
    pub fn forget_history(&mut self) {
        self.cells.ids().for_each(|cell| self.cells[cell].history = 0);
    }

    /// The length of the queue, which may hold nets that turn out to need no wire.
    pub fn queued_nets(&self) -> usize {
        self.unrouted.len()
    }

    /// A *gap* is a net whose source is placed and that has no wire.
    fn is_gap(&self, net: NetId) -> bool {
        self.is_placed[net.source()] && self.wires[net].is_none()
    }

    /// Takes the first gap from the queue.
    pub fn next_unrouted(&mut self) -> Option<NetId> {
        while !self.is_gap(*self.unrouted.first()?) {
            self.unrouted.pop_first();
        }
        self.unrouted.pop_first()
    }

    /// Lists the gaps in order, and drops the other nets from the queue.
    pub fn gaps(&mut self) -> Vec<NetId> {
        let mut queue = std::mem::take(&mut self.unrouted);
        queue.retain(|net| self.is_gap(*net));
        self.unrouted = queue;
        Vec::from_iter(self.unrouted.iter().copied())
    }

    /// The arrivals that `net` may end on.
    pub fn goals(&self, net: NetId) -> Vec<Ray> {
        let Some(stop) = self.circuit.targets[net] else { return Vec::new() };
        let others = self.circuit.inputs[stop].into_iter().flatten().filter(|other| *other != net);
        let taken = others.filter_map(|other| self.wire(other)).map(|wire| wire.to).next();
        let entries = self
            .placement(stop)
            .into_iter()
            .flat_map(|placement| placement.entries(self.circuit.kinds[stop]));
        entries.filter(|entry| Some(*entry) != taken).collect()
    }

    fn is_turned_at_its_merge(&self, net: NetId) -> bool {
        let merge = self.circuit.targets[net].and_then(|merge| self.placement(merge));
        merge.zip(self.wire(net)).is_some_and(|(merge, wire)| wire.to != merge.ray)
    }

    fn fits(&self, net: NetId, wire: &Wire) -> bool {
        let source = net.source();
        let exit =
            self.placement(source).map(|placement| placement.exit(self.circuit.kinds[source], net));
        exit == Some(wire.from)
            && self.goals(net).contains(&wire.to)
            && (wire.passes.is_empty() || !self.circuit.is_glued(net))
    }

    /// Whether every stop and wire is in place, joined up, and the owner of its tiles.
    pub fn is_complete(&self) -> bool {
        let owns_its_tile = |stop| {
            self.placement(stop).is_some_and(|placement| {
                self.cell(placement.ray.cell).owners == [Some(Owner::Stop(stop)); 2]
            })
        };
        let is_routed = |net| {
            let owns = |pass: &Pass| {
                self.cell(pass.ray.cell).owners[pass.ray.axis()] == Some(Owner::of_pass(pass, net))
            };
            self.wire(net).is_some_and(|wire| self.fits(net, wire) && wire.passes.iter().all(owns))
        };
        let targets = &self.circuit.targets;
        self.circuit.stops_after_start().all(owns_its_tile)
            && targets.ids().filter(|net| targets[*net].is_some()).all(is_routed)
    }

    /// Gives the tile to `owner`, and rips up whatever is in the way.
    fn claim(&mut self, ray: Ray, owner: Owner) {
        let is_blank = matches!(owner, Owner::Blank(_));
        for axis in (0..2).filter(|axis| !is_blank || *axis == ray.axis()) {
            if let Some(rival) = self.cell(ray.cell).owners[axis] {
                self.cells.entry(ray.cell).history += 1;
                match rival {
                    Owner::Stop(stop) => self.evict(stop),
                    Owner::Turn(net) | Owner::Blank(net) => self.rip_up(net),
                }
            }
            let cell = self.cells.entry(ray.cell);
            cell.owners[axis] = Some(owner);
            cell.had_wire[axis] |= is_blank;
        }
    }

    pub fn put(&mut self, stop: StopId, placement: Placement) {
        debug_assert!(!self.is_placed[stop], "a stop is lifted before it is put elsewhere");
        let last = self.last_placements[stop].replace(placement);
        self.is_placed[stop] = true;
        // The start lies before the first tile, and takes no tile itself.
        if self.circuit.kinds[stop] != StopKind::Start {
            self.claim(placement.ray, Owner::Stop(stop));
        }
        self.note(Change::Put(stop, last));
    }

    pub fn lay(&mut self, net: NetId, wire: Wire) {
        debug_assert!(self.wires[net].is_none(), "a wire is ripped up before another is laid");
        for pass in &wire.passes {
            self.claim(pass.ray, Owner::of_pass(pass, net));
        }
        self.wires[net] = Some(wire);
        self.note(Change::Laid(net));
    }

    pub fn rip_up(&mut self, net: NetId) {
        self.unrouted.extend(self.circuit.targets[net].map(|_| net));
        let Some(wire) = self.wires[net].take() else { return };
        for pass in &wire.passes {
            for owner in &mut self.cells.entry(pass.ray.cell).owners {
                owner.take_if(
                    |owner| matches!(owner, Owner::Turn(own) | Owner::Blank(own) if *own == net),
                );
            }
        }
        self.note(Change::RippedUp(net, wire));
    }

    /// Takes a stop off its tile, and leaves its wires.
    pub fn lift(&mut self, stop: StopId) {
        if let Some(placement) = self.placement(stop) {
            self.cells.entry(placement.ray.cell).owners = [None; 2];
            self.is_placed[stop] = false;
            self.note(Change::Lifted(stop));
        }
    }

    pub fn evict(&mut self, stop: StopId) {
        self.lift(stop);
        self.circuit.nets_of(stop).for_each(|net| self.rip_up(net));
    }

    /// Rips up the wires of a stop that do not fit its current placement.
    pub fn rip_up_misfits(&mut self, stop: StopId) {
        for net in self.circuit.nets_of(stop) {
            if !self.wire(net).is_some_and(|wire| self.fits(net, wire)) {
                self.rip_up(net);
            }
        }
    }

    pub fn rip_up_around_gaps(&mut self, board: &Board, radius: f32) {
        let gaps = self.unrouted.iter().filter_map(|net| self.centre(net.source(), board));
        let gaps = Vec::from_iter(gaps.take(MOST_GAPS));
        let is_near = |at| gaps.iter().any(|gap| distance(*gap, at) < radius);
        for stop in self.circuit.stops_after_start() {
            if self.centre(stop, board).is_some_and(is_near) {
                self.evict(stop);
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::layout::mend::tests::{read, read_circuit};

    #[test]
    fn only_stops_near_a_gap_are_ripped_up() {
        let (earlier, board) = read_circuit(&read(":12345678;"));
        let stops = earlier.circuit.reading_order();
        let [_start, first, .., last, halt] = stops[..] else { panic!("{stops:?}") };
        let mut matches = Matches::with_defaults(stops.len());
        stops.iter().for_each(|stop| matches[*stop] = Some(*stop));
        matches[halt] = None;
        let mut routing = Routing::keeping(&earlier.circuit, &earlier, &matches);

        routing.rip_up_around_gaps(&board, 0.0);
        assert!(routing.placement(last).is_some());
        routing.rip_up_around_gaps(&board, 1.5);
        assert!(routing.placement(last).is_none() && routing.placement(first).is_some());
    }
}
