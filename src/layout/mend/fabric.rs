//! A circuit that is partly on the tiles. No two things ever share a tile but blanks that cross.

use std::collections::BTreeSet;

use super::earlier::Earlier;
use crate::layout::board::{Board, CellId, Way, distance};
use crate::layout::circuit::{Circuit, LinkId, Part, Spot, StopId, Wire};
use crate::layout::extent::Extent;

/// So many of the places where something changed are the centres of regions to give up.
const MOST_GAPS: usize = 64;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Owner {
    Stop(StopId),
    Turn(LinkId),
    Blank(LinkId),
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
    /// By stop: where it was last, and whether it is still there.
    pub homes: Vec<Option<Spot>>,
    is_placed: Vec<bool>,
    wires: Vec<Option<Wire>>,
    cells: Vec<Cell>,
    /// Links that may need a wire.
    loose: BTreeSet<LinkId>,
}

impl<'a> Fabric<'a> {
    /// With each matched stop where it was, and each wire that still joins the right ones.
    pub fn keeping(circuit: &'a Circuit, earlier: &Earlier, matches: &[Option<StopId>]) -> Self {
        let stops = circuit.parts.len();
        let links = circuit.targets.len();
        let mut fabric = Self {
            circuit,
            homes: vec![None; stops],
            is_placed: vec![false; stops],
            wires: vec![None; links],
            cells: Vec::new(),
            loose: BTreeSet::new(),
        };
        for pass in earlier.wires.iter().flatten().flat_map(|wire| &wire.passes) {
            fabric.cell_mut(pass.way.cell).is_worn[pass.way.axis()] = true;
        }
        for (stop, old) in matches.iter().enumerate() {
            old.iter().for_each(|old| fabric.put(stop, earlier.spots[*old]));
        }
        for link in (0..links).filter(|link| circuit.targets[*link].is_some()) {
            let wire = matches[link / 2].and_then(|old| earlier.wires[2 * old + link % 2].as_ref());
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
        self.cells.get(cell as usize).copied().unwrap_or_default()
    }

    fn cell_mut(&mut self, cell: CellId) -> &mut Cell {
        self.cells.resize(self.cells.len().max(cell as usize + 1), Cell::default());
        &mut self.cells[cell as usize]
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
            .find(|link| self.is_placed[link / 2] && self.wires[*link].is_none())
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
        let is_glued =
            self.circuit.targets[link].is_some_and(|stop| self.circuit.parts[stop].is_glued());
        self.spot(link / 2)
            .is_some_and(|spot| spot.exit(self.circuit.parts[link / 2], link) == wire.from)
            && self.goals(link).contains(&wire.to)
            && (wire.passes.is_empty() || !is_glued)
    }

    /// Takes the tile from whatever is in the way.
    fn claim(&mut self, way: Way, owner: Owner) {
        let is_blank = matches!(owner, Owner::Blank(_));
        for axis in (0..2).filter(|axis| !is_blank || *axis == way.axis()) {
            if let Some(rival) = self.cell(way.cell).owners[axis] {
                self.cell_mut(way.cell).quarrels += 1;
                match rival {
                    Owner::Stop(stop) => self.evict(stop),
                    Owner::Turn(link) | Owner::Blank(link) => self.unwire(link),
                }
            }
            let cell = self.cell_mut(way.cell);
            cell.owners[axis] = Some(owner);
            cell.is_worn[axis] |= is_blank;
        }
    }

    pub fn put(&mut self, stop: StopId, spot: Spot) {
        (self.homes[stop], self.is_placed[stop]) = (Some(spot), true);
        // The start is before the first tile, and takes none.
        if self.circuit.parts[stop] != Part::Start {
            self.claim(spot.way, Owner::Stop(stop));
        }
    }

    pub fn lay(&mut self, link: LinkId, wire: Wire) {
        for pass in &wire.passes {
            self.claim(
                pass.way,
                if pass.turn.is_some() { Owner::Turn(link) } else { Owner::Blank(link) },
            );
        }
        self.wires[link] = Some(wire);
    }

    pub fn unwire(&mut self, link: LinkId) {
        for pass in self.wires[link].take().into_iter().flat_map(|wire| wire.passes) {
            for owner in &mut self.cell_mut(pass.way.cell).owners {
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
            (self.cell_mut(spot.way.cell).owners, self.is_placed[stop]) = ([None; 2], false);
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
        let gaps: Vec<_> =
            self.loose.iter().filter_map(|link| centre(self, link / 2)).take(MOST_GAPS).collect();
        for stop in 1..self.homes.len() {
            if centre(self, stop)
                .is_some_and(|at| gaps.iter().any(|gap| distance(*gap, at) < radius))
            {
                self.evict(stop);
            }
        }
    }
}
