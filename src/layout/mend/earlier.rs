//! Any `.pen` program read as a circuit, as far as it is one.

use crate::lang::penrose::{Exit, Instruction, Link, Program, Turn};
use crate::layout::board::{Board, CellId, Way};
use crate::layout::circuit::{Circuit, LinkId, Part, Pass, Spot, StopId, Wire};
use crate::layout::ids::IdVec;

/// Blank tiles that are walked, for each glyph and besides. A far-flung part is not worth keeping.
const BLANKS_PER_GLYPH: u64 = 40;
const SPARE_BLANKS: u64 = 10_000;

const MOST_REREADINGS: usize = 16;
const REREAD_GLYPHS: usize = 100_000;

#[derive(Default)]
pub struct Earlier {
    pub circuit: Circuit,
    pub spots: IdVec<StopId, Spot>,
    pub wires: IdVec<LinkId, Option<Wire>>,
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

struct Reader<'a> {
    program: &'a Program,
    board: &'a mut Board,
    earlier: Earlier,
    /// By glyph.
    seen: Vec<Seen>,
    /// Links to follow, each with the glyph that it leaves and the quote that is open.
    pending: Vec<(LinkId, Option<usize>, Option<char>)>,
    /// Branches that follow a constant. Each is taken for a merge until it turns out to be a fork.
    doubtful: Vec<(StopId, Link)>,
    /// Glyphs that are forks whatever they look like.
    forks: &'a [usize],
    blanks_left: u64,
}

impl Earlier {
    pub fn read(program: &Program, board: &mut Board, start: Way) -> Self {
        let mut forks = Vec::new();
        let mut best = Reader::read(program, board, start, &forks);
        // A fork after a constant can look like a merge. The reading that covers most is the right one.
        for _ in 0..(REREAD_GLYPHS / program.glyphs.len().max(1)).min(MOST_REREADINGS) {
            let doubts = best.lone_merges.iter().take(MOST_REREADINGS);
            let tried = doubts.map(|glyph| {
                (*glyph, Reader::read(program, board, start, &[&forks[..], &[*glyph]].concat()))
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

impl Reader<'_> {
    fn read(program: &Program, board: &mut Board, start: Way, forks: &[usize]) -> Earlier {
        let mut reader = Reader {
            program,
            board,
            earlier: Earlier::default(),
            seen: vec![Seen::Not; program.glyphs.len()],
            pending: vec![(StopId::START.onward(), None, None)],
            doubtful: Vec::new(),
            forks,
            blanks_left: program.glyphs.len() as u64 * BLANKS_PER_GLYPH + SPARE_BLANKS,
        };
        reader.add(Part::Start, None, Spot { way: start, turns_left: false });
        reader.follow_all();
        let mut settled = 0;
        while let Some(&(stop, arrival)) = reader.doubtful.get(settled) {
            reader.settle(stop, arrival);
            settled += 1;
        }
        let Reader { earlier, doubtful, .. } = reader;
        let is_lone = |stop: StopId| {
            earlier.circuit.parts[stop] == Part::Merge && earlier.circuit.inputs[stop][1].is_none()
        };
        let lone_merges = doubtful
            .iter()
            .filter(|(stop, _)| is_lone(*stop))
            .map(|(_, hop)| hop.glyph())
            .collect();
        Earlier { lone_merges, ..earlier }
    }

    fn add(&mut self, part: Part, after: Option<LinkId>, spot: Spot) -> StopId {
        let stop = self.earlier.spots.push(spot);
        for link in stop.outputs() {
            *self.earlier.wires.entry(link) = None;
        }
        self.earlier.circuit.add(part, after)
    }

    fn follow_all(&mut self) {
        while let Some((link, glyph, quote)) = self.pending.pop() {
            let from = self.earlier.spots[link.source()]
                .exit(self.earlier.circuit.parts[link.source()], link);
            let exit = glyph.map_or(Exit::START, |glyph| Exit::new(glyph, from.heading));
            if let Some((wire, arrival)) = self.wire(from, exit, quote.is_some()) {
                self.arrive(link, wire, arrival, quote);
            }
        }
    }

    /// Goes by blanks and turns to the next glyph that does something else.
    fn wire(&mut self, from: Way, mut exit: Exit, is_in_text: bool) -> Option<(Wire, Link)> {
        let mut way = from;
        let mut passes = Vec::new();
        loop {
            let hop = self.program.link(exit).filter(|hop| hop.blanks == 0 || !is_in_text)?;
            self.blanks_left = self.blanks_left.checked_sub(hop.blanks)?;
            way = self.board.step(way);
            for _ in 0..hop.blanks {
                passes.push(Pass { way, turn: None });
                way = self.board.step(way);
            }
            let glyph = hop.glyph();
            let character = self.program.glyphs[glyph].character;
            *self.earlier.characters.entry(way.cell) = Some(character);
            let turn = match self.program.instruction(glyph) {
                Instruction::Turn(turn) if !is_in_text => Some(turn),
                Instruction::Space | Instruction::Unknown if !is_in_text => None,
                _ => return Some((Wire { from, passes, to: way }, hop)),
            };
            // A circuit has no U-turns, and no turn that serves two paths.
            if character == '|' || self.seen[glyph] != Seen::Not {
                return None;
            }
            self.seen[glyph] = Seen::AsTurn;
            passes.push(Pass { way, turn: turn.map(|_| character) });
            way = turn.map_or(way, |turn| way.facing(turn.applied_to(way.heading)));
            exit = Exit::new(glyph, way.heading);
        }
    }

    /// Whether the stop that `link` leaves pushes true or false, if it is a digit.
    fn constant_before(&self, link: LinkId) -> Option<bool> {
        match self.earlier.circuit.parts[link.source()] {
            Part::Glyph(digit @ '0'..='9') => Some(digit != '0'),
            _ => None,
        }
    }

    fn arrive(&mut self, link: LinkId, wire: Wire, arrival: Link, quote: Option<char>) {
        let glyph = arrival.glyph();
        let way = wire.to;
        match self.seen[glyph] {
            Seen::AsTurn => return,
            Seen::AsStop(stop) => return self.join(link, wire, stop),
            Seen::Not => {}
        }
        let character = self.program.glyphs[glyph].character;
        let mut spot = Spot { way, turns_left: character == '^' };
        let (part, quote) = match (quote, self.program.instruction(glyph)) {
            (Some('`'), _) => (Part::Quoted(character), None),
            (Some(open), _) if open == character => (Part::Closer(character), None),
            (Some(_), _) => (Part::Quoted(character), quote),
            (None, Instruction::Quote { .. } | Instruction::QuoteOne) => {
                (Part::Glyph(character), Some(character))
            }
            (None, Instruction::Branch(turn)) => {
                match self.constant_before(link).filter(|_| !self.forks.contains(&glyph)) {
                    Some(is_true) => {
                        spot.way =
                            if is_true { way.facing(turn.applied_to(way.heading)) } else { way };
                        (Part::Merge, None)
                    }
                    None => (Part::Fork, None),
                }
            }
            (None, _) => (Part::Glyph(character), None),
        };
        let stop = self.add(part, Some(link), spot);
        self.seen[glyph] = Seen::AsStop(stop);
        self.earlier.wires[link] = Some(wire);
        self.doubtful.extend((part == Part::Merge).then_some((stop, arrival)));
        let ways_out = match part {
            Part::Glyph(';') => 0,
            Part::Fork => 2,
            _ => 1,
        };
        let outputs = stop.outputs().into_iter().take(ways_out);
        self.pending.extend(outputs.map(|link| (link, Some(glyph), quote)));
    }

    /// The second arrival on a merge.
    fn join(&mut self, link: LinkId, wire: Wire, stop: StopId) {
        let spot = self.earlier.spots[stop];
        let is_true = self.constant_before(link);
        let circuit = &mut self.earlier.circuit;
        if let (Part::Merge, [Some(first), None]) = (circuit.parts[stop], circuit.inputs[stop])
            && is_true.is_some_and(|is_true| {
                wire.to == if is_true { spot.side_entry() } else { spot.way }
            })
        {
            circuit.connect(Some(link), stop);
            circuit.parts[first.source()] = Part::Flag;
            circuit.parts[link.source()] = Part::Flag;
            self.earlier.wires[link] = Some(wire);
        }
    }

    /// Makes a fork of a merge that no second path leads to, as in `1 @if`.
    fn settle(&mut self, stop: StopId, arrival: Link) {
        let spot = self.earlier.spots[stop];
        let was_turned = spot.way.heading != arrival.heading;
        let other_entry = if was_turned { spot.way } else { spot.side_entry() };
        let back = Exit::new(arrival.glyph(), other_entry.heading.opposite());
        if self.earlier.circuit.inputs[stop][1].is_some()
            || self.unseen_glyph_behind(back) == Some(if was_turned { '0' } else { '1' })
        {
            return;
        }
        let Earlier { circuit, spots, wires, .. } = &mut self.earlier;
        circuit.parts[stop] = Part::Fork;
        spots[stop].way = spot.way.facing(arrival.heading);
        // What was read as the way on is the false way, if the path went straight through.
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

    /// Goes against a path, by blanks and turns that have not been read yet.
    fn unseen_glyph_behind(&self, mut exit: Exit) -> Option<char> {
        loop {
            let hop = self.program.link(exit).filter(|hop| self.seen[hop.glyph()] == Seen::Not)?;
            let heading = match self.program.instruction(hop.glyph()) {
                Instruction::Turn(Turn::Left) => hop.heading.right(),
                Instruction::Turn(Turn::Right) => hop.heading.left(),
                _ => return Some(self.program.glyphs[hop.glyph()].character),
            };
            exit = Exit::new(hop.glyph(), heading);
        }
    }
}
