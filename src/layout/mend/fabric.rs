//! A circuit that is partly on the tiles. No two things ever share a tile but blanks that cross.

use std::collections::BTreeSet;

use super::align::Matches;
use super::earlier::Earlier;
use crate::layout::board::{Board, CellId, Way, distance};
use crate::layout::circuit::{Circuit, LinkId, Part, Pass, Spot, StopId, Wire};
use crate::layout::extent::Extent;
use crate::layout::ids::IdVec;

/// So many of the places where something changed are the centres of regions to give up.
const MOST_GAPS: usize = 64;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Owner {
    Stop(StopId),
    Turn(LinkId),
    Blank(LinkId),
}

impl Owner {
    fn of_pass(pass: &Pass, link: LinkId) -> Self {
        if pass.turn.is_some() { Self::Turn(link) } else { Self::Blank(link) }
    }
}

#[derive(Clone, Copy, Default)]
pub struct Cell {
    /// By axis. A glyph has both.
    pub owners: [Option<Owner>; 2],
    /// How often it has been taken from its owner.
    pub quarrels: u32,
    /// By axis: whether a path has ever gone straight over it.
    pub is_worn: [bool; 2],
}

pub struct Fabric<'a> {
    pub circuit: &'a Circuit,
    /// Where each stop was last, and whether it is still there.
    pub homes: IdVec<StopId, Option<Spot>>,
    is_placed: IdVec<StopId, bool>,
    wires: IdVec<LinkId, Option<Wire>>,
    cells: IdVec<CellId, Cell>,
    /// Links that may need a wire.
    loose: BTreeSet<LinkId>,
}

impl<'a> Fabric<'a> {
    /// With each matched stop where it was, and each wire that still joins the right ones.
    pub fn keeping(circuit: &'a Circuit, earlier: &Earlier, matches: &Matches) -> Self {
        let stops = circuit.parts.len();
        let links = circuit.targets.len();
        let mut fabric = Self {
            circuit,
            homes: IdVec::with_defaults(stops),
            is_placed: IdVec::with_defaults(stops),
            wires: IdVec::with_defaults(links),
            cells: IdVec::default(),
            loose: BTreeSet::new(),
        };
        for pass in earlier.wires.values().flatten().flat_map(|wire| &wire.passes) {
            fabric.cells.entry(pass.way.cell).is_worn[pass.way.axis()] = true;
        }
        for stop in matches.ids() {
            if let Some(old) = matches[stop] {
                fabric.put(stop, earlier.spots[old]);
            }
        }
        for link in circuit.targets.ids().filter(|link| circuit.targets[*link].is_some()) {
            let wire = matches[link.source()].and_then(|old| earlier.wires[link.at(old)].as_ref());
            match wire.filter(|wire| fabric.fits(link, wire)) {
                Some(wire) => fabric.lay(link, wire.clone()),
                None => drop(fabric.loose.insert(link)),
            }
        }
        fabric
    }

    pub fn spot(&self, stop: StopId) -> Option<Spot> {
        self.homes[stop].filter(|_| self.is_placed[stop])
    }

    pub fn wire(&self, link: LinkId) -> Option<&Wire> {
        self.wires[link].as_ref()
    }

    pub fn cell(&self, cell: CellId) -> Cell {
        self.cells.get(cell).copied().unwrap_or_default()
    }

    pub fn extent(&self, board: &Board) -> Extent {
        Extent::of(&self.wires, board)
    }

    pub fn loose_links(&self) -> usize {
        self.loose.len()
    }

    /// The first link that has a place to start from and no wire.
    pub fn next_loose(&mut self) -> Option<LinkId> {
        std::iter::from_fn(|| self.loose.pop_first())
            .find(|link| self.is_placed[link.source()] && self.wires[*link].is_none())
    }

    /// The arrivals that `link` may end on.
    pub fn goals(&self, link: LinkId) -> Vec<Way> {
        let Some(stop) = self.circuit.targets[link] else { return Vec::new() };
        let others = self.circuit.inputs[stop].into_iter().flatten().filter(|other| *other != link);
        let taken = others.filter_map(|other| self.wire(other)).map(|wire| wire.to).next();
        let entries =
            self.spot(stop).into_iter().flat_map(|spot| spot.entries(self.circuit.parts[stop]));
        entries.filter(|entry| Some(*entry) != taken).collect()
    }

    pub fn is_turned_at_its_merge(&self, link: LinkId) -> bool {
        let merge = self.circuit.targets[link].and_then(|merge| self.spot(merge));
        merge.zip(self.wire(link)).is_some_and(|(merge, wire)| wire.to != merge.way)
    }

    fn fits(&self, link: LinkId, wire: &Wire) -> bool {
        let source = link.source();
        let exit = self.spot(source).map(|spot| spot.exit(self.circuit.parts[source], link));
        exit == Some(wire.from)
            && self.goals(link).contains(&wire.to)
            && (wire.passes.is_empty() || !self.circuit.is_glued(link))
    }

    /// Whether every stop and wire is in place, joined up, and the owner of its tiles.
    pub fn is_complete(&self) -> bool {
        let owns_its_tile = |stop| {
            self.spot(stop)
                .is_some_and(|spot| self.cell(spot.way.cell).owners == [Some(Owner::Stop(stop)); 2])
        };
        let is_routed = |link| {
            let owns = |pass: &Pass| {
                self.cell(pass.way.cell).owners[pass.way.axis()] == Some(Owner::of_pass(pass, link))
            };
            self.wire(link)
                .is_some_and(|wire| self.fits(link, wire) && wire.passes.iter().all(owns))
        };
        let targets = &self.circuit.targets;
        self.circuit.stops_after_start().all(owns_its_tile)
            && targets.ids().filter(|link| targets[*link].is_some()).all(is_routed)
    }

    /// Takes the tile from whatever is in the way.
    fn claim(&mut self, way: Way, owner: Owner) {
        let is_blank = matches!(owner, Owner::Blank(_));
        for axis in (0..2).filter(|axis| !is_blank || *axis == way.axis()) {
            if let Some(rival) = self.cell(way.cell).owners[axis] {
                self.cells.entry(way.cell).quarrels += 1;
                match rival {
                    Owner::Stop(stop) => self.evict(stop),
                    Owner::Turn(link) | Owner::Blank(link) => self.unwire(link),
                }
            }
            let cell = self.cells.entry(way.cell);
            cell.owners[axis] = Some(owner);
            cell.is_worn[axis] |= is_blank;
        }
    }

    pub fn put(&mut self, stop: StopId, spot: Spot) {
        debug_assert!(!self.is_placed[stop], "a stop is lifted before it is put elsewhere");
        self.homes[stop] = Some(spot);
        self.is_placed[stop] = true;
        // The start is before the first tile, and takes none.
        if self.circuit.parts[stop] != Part::Start {
            self.claim(spot.way, Owner::Stop(stop));
        }
    }

    pub fn lay(&mut self, link: LinkId, wire: Wire) {
        debug_assert!(self.wires[link].is_none(), "a wire is ripped up before another is laid");
        for pass in &wire.passes {
            self.claim(pass.way, Owner::of_pass(pass, link));
        }
        self.wires[link] = Some(wire);
    }

    pub fn unwire(&mut self, link: LinkId) {
        for pass in self.wires[link].take().into_iter().flat_map(|wire| wire.passes) {
            for owner in &mut self.cells.entry(pass.way.cell).owners {
                owner.take_if(
                    |owner| matches!(owner, Owner::Turn(own) | Owner::Blank(own) if *own == link),
                );
            }
        }
        self.loose.extend(self.circuit.targets[link].map(|_| link));
    }

    /// Takes a stop off its tile, and leaves its wires.
    pub fn lift(&mut self, stop: StopId) {
        if let Some(spot) = self.spot(stop) {
            self.cells.entry(spot.way.cell).owners = [None; 2];
            self.is_placed[stop] = false;
        }
    }

    pub fn evict(&mut self, stop: StopId) {
        self.lift(stop);
        self.circuit.links_of(stop).for_each(|link| self.unwire(link));
    }

    /// Takes up the wires of a stop that do not come to where it is now.
    pub fn drop_misfits(&mut self, stop: StopId) {
        for link in self.circuit.links_of(stop) {
            if !self.wire(link).is_some_and(|wire| self.fits(link, wire)) {
                self.unwire(link);
            }
        }
    }

    pub fn give_up_around_gaps(&mut self, board: &Board, radius: f32) {
        let centre = |fabric: &Self, stop| Some(board.centre(fabric.spot(stop)?.way.cell));
        let gaps: Vec<_> = self
            .loose
            .iter()
            .filter_map(|link| centre(self, link.source()))
            .take(MOST_GAPS)
            .collect();
        for stop in self.circuit.stops_after_start() {
            if centre(self, stop)
                .is_some_and(|at| gaps.iter().any(|gap| distance(*gap, at) < radius))
            {
                self.evict(stop);
            }
        }
    }
}
