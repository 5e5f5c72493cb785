//! Recording a trace: following the usual way without running it, and writing down its arithmetic.
//!
//! A method that gives `None` has met something that only the interpreter can do. The trace is then cut
//! back to its last checkpoint, so that what the method half did is forgotten.

use super::emitter::Emitter;
use super::trace::{Fixup, SideExit, SideExitId, Trace};
use super::virtual_stack::{Item, VirtualStack};
use crate::lang::penrose::stack::Stack;
use crate::lang::penrose::{Exit, Instruction, Link, Program, Reading, Turn, effects};
use crate::tiling::Side;

/// The most cells that are loaded, wrapped or held at once. More are left to the interpreter.
pub const DEEPEST: usize = 40;

/// In exits. A tidy end is not worth a trace that is shorter.
const SHORTEST_TIDY_TRACE: usize = 16;

/// How far the recorder has got.
#[derive(Clone)]
pub struct Position {
    /// The next to follow.
    exit: Exit,
    exits_followed: usize,
    steps: u64,
    reading: Reading,
    pub stack: VirtualStack,
}

/// A position at which the trace can end, with its counts of operations and side exits.
struct Checkpoint {
    position: Position,
    operations: usize,
    side_exits: usize,
}

pub struct Recorder<'a> {
    pub program: &'a Program,
    /// The real stack now. The trace is specialised to which of its cells hold arrays.
    pub sample: &'a Stack,
    followed: &'a [u64],
    pub here: Position,
    /// The latest. No array has been changed since, so a guard can still go back to it.
    checkpoint: Checkpoint,
    pub emitter: Emitter,
    side_exits: Vec<SideExit>,
    exits: Vec<Exit>,
    most_cells: usize,
    pub most_copies: usize,
    /// An upper bound on the cells that have been appended to arrays.
    pub appended: usize,
}

/// The trace from `start`, for a stack with the kinds of values that `stack` has.
pub fn record(
    program: &Program,
    start: Exit,
    stack: &Stack,
    followed: &[u64],
    longest: usize,
) -> Trace {
    let here = Position {
        exit: start,
        exits_followed: 0,
        steps: 0,
        reading: Reading::Code,
        stack: VirtualStack::default(),
    };
    let recorder = Recorder {
        program,
        sample: stack,
        followed,
        checkpoint: Checkpoint { position: here.clone(), operations: 0, side_exits: 0 },
        here,
        emitter: Emitter::new(),
        side_exits: Vec::new(),
        exits: Vec::new(),
        most_cells: 0,
        most_copies: 0,
        appended: 0,
    };
    recorder.follow(longest)
}

impl Recorder<'_> {
    fn follow(mut self, longest: usize) -> Trace {
        let start = self.here.exit;
        let mut last_tidy = None;
        loop {
            if self.here.exits_followed >= longest || !self.has_room() {
                let tidy = last_tidy.filter(|_| !self.is_tidy(&self.checkpoint.position));
                self.checkpoint = tidy.unwrap_or(self.checkpoint);
                break;
            }
            // The interpreter has to note when each exit is first followed.
            let is_known = self.followed[self.here.exit.index()] > 0;
            let Some(link) = self.program.link(self.here.exit).filter(|_| is_known) else { break };
            if self.is_rotation(link) {
                self.pass(link, link.heading);
                return self.finish(Some(Fixup::BottomToTop));
            }
            if self.take(link).is_none() {
                break;
            }
            if self.can_end() {
                let previous = self.set_checkpoint();
                if previous.position.exits_followed >= SHORTEST_TIDY_TRACE
                    && self.is_tidy(&previous.position)
                {
                    last_tidy = Some(previous);
                }
                // A loop is unrolled, and ends where it began.
                if self.here.exit == start && self.here.exits_followed * 2 > longest {
                    break;
                }
            }
        }
        self.here = self.checkpoint.position.clone();
        self.emitter.operations.truncate(self.checkpoint.operations);
        self.side_exits.truncate(self.checkpoint.side_exits);
        self.finish(None)
    }

    /// Gives the one before.
    fn set_checkpoint(&mut self) -> Checkpoint {
        let checkpoint = Checkpoint {
            position: self.here.clone(),
            operations: self.emitter.operations.len(),
            side_exits: self.side_exits.len(),
        };
        std::mem::replace(&mut self.checkpoint, checkpoint)
    }

    /// Whether the next trace would start well there. Inside `3c` or `}3a0{]u` it would not know the
    /// count or what lies under the stack, and would leave the rest to the interpreter. Inside `3c0[`
    /// the array would be copied, only to be freed again.
    fn is_tidy(&self, position: &Position) -> bool {
        let ends_in_constant = matches!(position.stack.top.back(),
            Some(Item::Number(register)) if self.emitter.constant_in(*register).is_some());
        position.stack.under.is_empty() && !ends_in_constant && !position.stack.has_copy()
    }

    /// Whether the next glyph is sure of its registers: it may load every cell, and make a few values.
    fn has_room(&self) -> bool {
        let stack = &self.here.stack;
        self.emitter.free_registers() > DEEPEST + 4 && stack.top.len() + stack.under.len() < DEEPEST
    }

    /// A side exit cannot write back half a string, or an array that was never made or changed.
    fn can_end(&self) -> bool {
        self.here.reading == Reading::Code && self.here.stack.is_real()
    }

    /// Whether the glyph is a `{` that reaches the real bottom of the stack, and so ends the trace.
    fn is_rotation(&self, link: Link) -> bool {
        self.program.instruction(link.glyph()) == Instruction::BottomToTop
            && self.here.stack.under.is_empty()
            && self.can_end()
    }

    fn side_exit_at(position: &Position) -> SideExit {
        SideExit {
            exits_followed: position.exits_followed,
            next: position.exit,
            steps: position.steps,
            ..position.stack.side_exit()
        }
    }

    fn finish(mut self, last_fixup: Option<Fixup>) -> Trace {
        let mut side_exit = Self::side_exit_at(&self.here);
        side_exit.fixups.extend(last_fixup);
        self.side_exits.push(side_exit);
        self.exits.truncate(self.here.exits_followed);
        self.emitter.remove_dead_code(&self.side_exits);
        let trace = Trace {
            registers: self.emitter.registers,
            operations: self.emitter.operations,
            side_exits: self.side_exits,
            exits: self.exits,
            steps: self.here.steps,
            needs: self.here.stack.loads.len(),
            loads: self.here.stack.loads,
            most_cells: self.most_cells + self.appended * (self.most_copies + 1),
            most_copies: self.most_copies as u64,
        };
        #[cfg(debug_assertions)]
        trace.verify(&self.emitter.is_constant);
        trace
    }

    fn pass(&mut self, link: Link, heading: Side) {
        self.exits.push(self.here.exit);
        self.here.exit = Exit::new(link.glyph(), heading);
        self.here.exits_followed += 1;
        self.here.steps += link.blanks + 1;
    }

    /// Adds the next glyph, unless only the interpreter can run it.
    fn take(&mut self, link: Link) -> Option<()> {
        let character = self.program.glyphs[link.glyph()].character;
        let mut heading = link.heading;
        match (self.here.reading, self.program.instruction(link.glyph())) {
            (Reading::Character | Reading::String(_), _) if link.blanks > 0 => return None,
            (Reading::String(quote), _) if quote == character => self.here.reading = Reading::Code,
            (reading @ (Reading::Character | Reading::String(_)), _) => {
                effects::apply(Instruction::Push(u32::from(character).into()), self)?;
                self.here.reading =
                    if reading == Reading::Character { Reading::Code } else { reading };
            }
            (_, Instruction::QuoteOne) => self.here.reading = Reading::Character,
            (_, Instruction::Quote { as_array: false }) => {
                self.here.reading = Reading::String(character)
            }
            (_, Instruction::Turn(turn)) => heading = turn.applied_to(heading),
            (_, Instruction::Branch(turn)) => heading = self.branch(link, turn)?,
            (_, instruction) => effects::apply(instruction, self)?,
        }
        self.most_cells = self.most_cells.max(self.here.stack.cells());
        if self.here.reading == Reading::Code {
            self.make_deferred_changes();
        }
        self.pass(link, heading);
        Some(())
    }

    fn add_side_exit(&mut self, side_exit: SideExit) -> Option<SideExitId> {
        self.side_exits.push(side_exit);
        SideExitId::try_from(self.side_exits.len() - 1).ok()
    }

    /// A side exit from which the interpreter comes to the current glyph, and reports any fault.
    pub fn side_exit_to_checkpoint(&mut self) -> Option<SideExitId> {
        self.add_side_exit(Self::side_exit_at(&self.checkpoint.position))
    }

    /// Goes the way that has been taken more often, with a side exit for the other.
    fn branch(&mut self, link: Link, turn: Turn) -> Option<Side> {
        let condition = self.pop_number()?;
        let ways = [link.heading, turn.applied_to(link.heading)];
        if let Some(constant) = self.emitter.constant_in(condition) {
            return Some(ways[usize::from(constant != 0.0)]);
        }
        if !self.can_end() {
            return None;
        }
        let [when_false, when_true] =
            ways.map(|way| self.followed[Exit::new(link.glyph(), way).index()]);
        let is_true = when_true >= when_false;
        let exit = Exit::new(link.glyph(), ways[usize::from(!is_true)]);
        let other = Position {
            exit,
            exits_followed: self.here.exits_followed + 1,
            steps: self.here.steps + link.blanks + 1,
            ..self.here.clone()
        };
        let side_exit = self.add_side_exit(Self::side_exit_at(&other))?;
        self.emitter.guard(condition, !is_true, side_exit);
        Some(ways[usize::from(is_true)])
    }
}
