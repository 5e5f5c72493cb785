//! Reads any `.pen` program as a circuit, as far as the program has the form of one.
//!
//! A depth-first walk from the start turns each run of blanks and turns into a wire, and every other glyph
//! into a stop. Whatever does not fit a circuit is left out. The walk follows the program's own [`Link`]s. A
//! link ends at the very next glyph, whereas a net continues through turns.
//!
//! The hard part is that a merge and a fork are the same glyph. In `0v` the `v` is a merge if another path
//! pushes `1` and comes in from its side. Otherwise it is a fork, as in `0 @if`. A branch after a digit is
//! first read as a merge, and is changed to a fork if no second path turns up.

use crate::lang::penrose::{Exit, Instruction, Link, Program, Turn};
use crate::layout::board::{Board, CellId, Ray};
use crate::layout::circuit::{Circuit, NetId, Pass, Placement, StopId, StopKind, Wire};
use crate::layout::ids::IdVec;

/// The limit on blank tiles walked is so many for each glyph, plus a fixed number. A part of the program that
/// lies further away is not worth keeping.
const BLANKS_PER_GLYPH: u64 = 40;
const SPARE_BLANKS: u64 = 10_000;

const MOST_REREADINGS: usize = 16;
const REREAD_GLYPHS: usize = 100_000;

#[derive(Default)]
pub struct Earlier {
    pub circuit: Circuit,
    pub placements: IdVec<StopId, Placement>,
    pub wires: IdVec<NetId, Option<Wire>>,
    characters: IdVec<CellId, Option<char>>,
    /// Glyphs that were read as merges, though only one path came to them.
    lone_merges: Vec<usize>,
}

#[derive(Clone, Copy, PartialEq)]
enum Seen {
    Not,
    AsTurn,
    AsStop(StopId),
}

struct CircuitReader<'a> {
    program: &'a Program,
    board: &'a mut Board,
    earlier: Earlier,
    /// How each glyph has been read so far.
    seen: Vec<Seen>,
    /// The nets that are still to be followed, each with the glyph that it leaves and the quote that is open.
    pending: Vec<(NetId, Option<usize>, Option<char>)>,
    /// Branches that follow a constant. Each is read as a merge until it turns out to be a fork.
    doubtful: Vec<(StopId, Link)>,
    /// Glyphs that must be read as forks, even if they look like merges.
    forks: &'a [usize],
    blanks_left: u64,
}

impl Earlier {
    pub fn read(program: &Program, board: &mut Board, start: Ray) -> Self {
        let mut forks = Vec::new();
        let mut best = CircuitReader::read(program, board, start, &forks);
        // A fork after a constant can look like a merge. Try other readings, and keep the one that yields the
        // most wires.
        for _ in 0..(REREAD_GLYPHS / program.glyphs.len().max(1)).min(MOST_REREADINGS) {
            let doubts = best.lone_merges.iter().take(MOST_REREADINGS);
            let tried = doubts.map(|glyph| {
                (
                    *glyph,
                    CircuitReader::read(program, board, start, &[&forks[..], &[*glyph]].concat()),
                )
            });
            match tried.max_by_key(|(_, reading)| reading.coverage()) {
                Some((glyph, reading)) if reading.coverage() > best.coverage() => {
                    forks.push(glyph);
                    best = reading;
                }
                _ => break,
            }
        }
        best
    }

    fn coverage(&self) -> usize {
        self.wires.values().flatten().count()
    }

    pub fn character_on(&self, cell: CellId) -> Option<char> {
        self.characters.get(cell).copied().flatten()
    }
}

impl CircuitReader<'_> {
    fn read(program: &Program, board: &mut Board, start: Ray, forks: &[usize]) -> Earlier {
        let mut reader = CircuitReader {
            program,
            board,
            earlier: Earlier::default(),
            seen: vec![Seen::Not; program.glyphs.len()],
            pending: vec![(StopId::START.onward(), None, None)],
            doubtful: Vec::new(),
            forks,
            blanks_left: program.glyphs.len() as u64 * BLANKS_PER_GLYPH + SPARE_BLANKS,
        };
        reader.add(StopKind::Start, None, Placement { ray: start, turns_left: false });
        reader.follow_all();
        let mut settled = 0;
        while let Some(&(stop, arrival)) = reader.doubtful.get(settled) {
            reader.settle(stop, arrival);
            settled += 1;
        }
        let CircuitReader { earlier, doubtful, .. } = reader;
        let is_lone = |stop: StopId| {
            earlier.circuit.kinds[stop] == StopKind::Merge
                && earlier.circuit.inputs[stop][1].is_none()
        };
        let lone_merges = doubtful
            .iter()
            .filter(|(stop, _)| is_lone(*stop))
            .map(|(_, link)| link.glyph())
            .collect();
        Earlier { lone_merges, ..earlier }
    }

    fn add(&mut self, kind: StopKind, after: Option<NetId>, placement: Placement) -> StopId {
        let stop = self.earlier.placements.push(placement);
        for net in stop.outputs() {
            *self.earlier.wires.entry(net) = None;
        }
        self.earlier.circuit.add(kind, after)
    }

    fn follow_all(&mut self) {
        while let Some((net, glyph, quote)) = self.pending.pop() {
            let from = self.earlier.placements[net.source()]
                .exit(self.earlier.circuit.kinds[net.source()], net);
            let exit = glyph.map_or(Exit::START, |glyph| Exit::new(glyph, from.heading));
            if let Some((wire, arrival)) = self.wire(from, exit, quote.is_some()) {
                self.arrive(net, wire, arrival, quote);
            }
        }
    }

    /// Follows blanks and turns to the next glyph that does something else.
    fn wire(&mut self, from: Ray, mut exit: Exit, is_in_text: bool) -> Option<(Wire, Link)> {
        let mut ray = from;
        let mut passes = Vec::new();
        loop {
            let link = self.program.link(exit).filter(|link| link.blanks == 0 || !is_in_text)?;
            self.blanks_left = self.blanks_left.checked_sub(link.blanks)?;
            ray = self.board.step(ray);
            for _ in 0..link.blanks {
                passes.push(Pass { ray, turn: None });
                ray = self.board.step(ray);
            }
            let glyph = link.glyph();
            let character = self.program.glyphs[glyph].character;
            *self.earlier.characters.entry(ray.cell) = Some(character);
            let turn = match self.program.instruction(glyph) {
                Instruction::Turn(turn) if !is_in_text => Some(turn),
                Instruction::Space | Instruction::Unknown if !is_in_text => None,
                _ => return Some((Wire { from, passes, to: ray }, link)),
            };
            // A circuit has no U-turns, and no turn that serves two paths.
            if character == '|' || self.seen[glyph] != Seen::Not {
                return None;
            }
            self.seen[glyph] = Seen::AsTurn;
            passes.push(Pass { ray, turn: turn.map(|_| character) });
            ray = turn.map_or(ray, |turn| ray.facing(turn.applied_to(ray.heading)));
            exit = Exit::new(glyph, ray.heading);
        }
    }

    /// If the stop that `net` leaves is a digit, whether that digit counts as true.
    fn constant_before(&self, net: NetId) -> Option<bool> {
        match self.earlier.circuit.kinds[net.source()] {
            StopKind::Glyph(digit @ '0'..='9') => Some(digit != '0'),
            _ => None,
        }
    }

    fn arrive(&mut self, net: NetId, wire: Wire, arrival: Link, quote: Option<char>) {
        let glyph = arrival.glyph();
        let ray = wire.to;
        match self.seen[glyph] {
            Seen::AsTurn => return,
            Seen::AsStop(stop) => return self.join(net, wire, stop),
            Seen::Not => {}
        }
        let character = self.program.glyphs[glyph].character;
        let mut placement = Placement { ray, turns_left: character == '^' };
        let (kind, quote) = match (quote, self.program.instruction(glyph)) {
            (Some('`'), _) => (StopKind::Quoted(character), None),
            (Some(open), _) if open == character => (StopKind::Closer(character), None),
            (Some(_), _) => (StopKind::Quoted(character), quote),
            (None, Instruction::Quote { .. } | Instruction::QuoteOne) => {
                (StopKind::Glyph(character), Some(character))
            }
            (None, Instruction::Branch(turn)) => {
                match self.constant_before(net).filter(|_| !self.forks.contains(&glyph)) {
                    Some(is_true) => {
                        placement.ray =
                            if is_true { ray.facing(turn.applied_to(ray.heading)) } else { ray };
                        (StopKind::Merge, None)
                    }
                    None => (StopKind::Fork, None),
                }
            }
            (None, _) => (StopKind::Glyph(character), None),
        };
        let stop = self.add(kind, Some(net), placement);
        self.seen[glyph] = Seen::AsStop(stop);
        self.earlier.wires[net] = Some(wire);
        self.doubtful.extend((kind == StopKind::Merge).then_some((stop, arrival)));
        let ways_out = match kind {
            StopKind::Glyph(';') => 0,
            StopKind::Fork => 2,
            _ => 1,
        };
        let outputs = stop.outputs().into_iter().take(ways_out);
        self.pending.extend(outputs.map(|net| (net, Some(glyph), quote)));
    }

    /// Connects a second path to a merge, if the path's flag and heading fit.
    fn join(&mut self, net: NetId, wire: Wire, stop: StopId) {
        let placement = self.earlier.placements[stop];
        let is_true = self.constant_before(net);
        let circuit = &mut self.earlier.circuit;
        if let (StopKind::Merge, [Some(first), None]) = (circuit.kinds[stop], circuit.inputs[stop])
            && is_true.is_some_and(|is_true| {
                wire.to == if is_true { placement.side_entry() } else { placement.ray }
            })
        {
            circuit.connect(Some(net), stop);
            circuit.kinds[first.source()] = StopKind::Flag;
            circuit.kinds[net.source()] = StopKind::Flag;
            self.earlier.wires[net] = Some(wire);
        }
    }

    /// Changes a merge into a fork if no second path leads to it, as in `1 @if`.
    fn settle(&mut self, stop: StopId, arrival: Link) {
        let placement = self.earlier.placements[stop];
        let was_turned = placement.ray.heading != arrival.heading;
        let other_entry = if was_turned { placement.ray } else { placement.side_entry() };
        let back = Exit::new(arrival.glyph(), other_entry.heading.opposite());
        if self.earlier.circuit.inputs[stop][1].is_some()
            || self.unseen_glyph_behind(back) == Some(if was_turned { '0' } else { '1' })
        {
            return;
        }
        let Earlier { circuit, placements, wires, .. } = &mut self.earlier;
        circuit.kinds[stop] = StopKind::Fork;
        placements[stop].ray = placement.ray.facing(arrival.heading);
        // If the path went straight through, the net that was read as the way on is really the fork's false
        // way.
        if !was_turned {
            circuit.targets.swap(stop.onward(), stop.when_false());
            wires.swap(stop.onward(), stop.when_false());
            let inputs = circuit.targets[stop.when_false()].map(|next| &mut circuit.inputs[next]);
            for input in inputs.into_iter().flatten().filter(|input| **input == Some(stop.onward()))
            {
                *input = Some(stop.when_false());
            }
        }
        let unread = if was_turned { stop.when_false() } else { stop.onward() };
        self.pending.push((unread, Some(arrival.glyph()), None));
        self.follow_all();
    }

    /// Walks backwards along a path, over blanks and turns that have not been read yet, and returns the first
    /// other glyph.
    fn unseen_glyph_behind(&self, mut exit: Exit) -> Option<char> {
        loop {
            let link =
                self.program.link(exit).filter(|link| self.seen[link.glyph()] == Seen::Not)?;
            let heading = match self.program.instruction(link.glyph()) {
                Instruction::Turn(Turn::Left) => link.heading.right(),
                Instruction::Turn(Turn::Right) => link.heading.left(),
                _ => return Some(self.program.glyphs[link.glyph()].character),
            };
            exit = Exit::new(link.glyph(), heading);
        }
    }
}
