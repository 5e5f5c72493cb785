//! Recording a trace: following the usual way without running it, and writing down its arithmetic.
//!
//! A method that gives `None` has met something that only the interpreter can do. The trace is then cut
//! back to the last position at which it could end, so that what the method half did is forgotten.

use super::emitter::Emitter;
use super::trace::{Fixup, Load, Register, SideExit, SideExitId, Trace};
use super::virtual_stack::{Item, VirtualStack};
use crate::lang::penrose::stack::Stack;
use crate::lang::penrose::value::Value;
use crate::lang::penrose::{Exit, Instruction, Link, Program, Reading, Turn};
use crate::tiling::Side;

/// The most cells that are loaded, wrapped or held at once. More are left to the interpreter.
const DEEPEST: usize = 40;

/// How far the recorder has got.
#[derive(Clone)]
struct Position {
    /// The next to follow.
    exit: Exit,
    /// How many have been followed.
    exits: usize,
    steps: u64,
    reading: Reading,
    stack: VirtualStack,
}

struct Recorder<'a> {
    program: &'a Program,
    /// The real stack now. The trace is specialised to which of its cells hold arrays.
    sample: &'a Stack,
    followed: &'a [u64],
    here: Position,
    emitter: Emitter,
    side_exits: Vec<SideExit>,
    exits: Vec<Exit>,
    most_cells: usize,
    most_copies: u64,
}

/// The trace from `start`, for a stack with the kinds of values that `stack` has.
pub fn record(
    program: &Program,
    start: Exit,
    stack: &Stack,
    followed: &[u64],
    longest: usize,
) -> Trace {
    let recorder = Recorder {
        program,
        sample: stack,
        followed,
        here: Position {
            exit: start,
            exits: 0,
            steps: 0,
            reading: Reading::Code,
            stack: VirtualStack::default(),
        },
        emitter: Emitter::new(),
        side_exits: Vec::new(),
        exits: Vec::new(),
        most_cells: 0,
        most_copies: 0,
    };
    recorder.follow(longest)
}

impl Recorder<'_> {
    fn follow(mut self, longest: usize) -> Trace {
        let start = self.here.exit;
        // The last place at which the trace could end, with its counts of operations and side exits.
        let mut last = self.here.clone();
        let mut operations = 0;
        let mut side_exits = 0;
        while self.here.exits < longest && self.has_room() {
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
                last = self.here.clone();
                operations = self.emitter.operations.len();
                side_exits = self.side_exits.len();
                // A loop is unrolled, and ends where it began.
                if self.here.exit == start && self.here.exits * 2 > longest {
                    break;
                }
            }
        }
        self.here = last;
        self.emitter.operations.truncate(operations);
        self.side_exits.truncate(side_exits);
        self.finish(None)
    }

    /// Whether the next glyph is sure of its registers: it may load every cell, and make a few values.
    fn has_room(&self) -> bool {
        let stack = &self.here.stack;
        self.emitter.free_registers() > DEEPEST + 4 && stack.top.len() + stack.under.len() < DEEPEST
    }

    /// A side exit cannot write back half a string, or an array that was never made.
    fn can_end(&self) -> bool {
        self.here.reading == Reading::Code && !self.here.stack.has_virtual_array()
    }

    /// Whether the glyph is a `{` that reaches the real bottom of the stack, and so ends the trace.
    fn is_rotation(&self, link: Link) -> bool {
        self.program.instruction(link.glyph()) == Instruction::BottomToTop
            && self.here.stack.under.is_empty()
            && self.can_end()
    }

    fn side_exit_at(position: &Position) -> SideExit {
        SideExit {
            exits: position.exits,
            next: position.exit,
            steps: position.steps,
            ..position.stack.side_exit()
        }
    }

    fn finish(mut self, last_fixup: Option<Fixup>) -> Trace {
        let mut side_exit = Self::side_exit_at(&self.here);
        side_exit.fixups.extend(last_fixup);
        self.side_exits.push(side_exit);
        self.exits.truncate(self.here.exits);
        self.emitter.remove_dead_code(&self.side_exits);
        let trace = Trace {
            registers: self.emitter.registers,
            operations: self.emitter.operations,
            side_exits: self.side_exits,
            exits: self.exits,
            steps: self.here.steps,
            needs: self.here.stack.loads.len(),
            loads: self.here.stack.loads,
            most_cells: self.most_cells,
            most_copies: self.most_copies,
        };
        #[cfg(debug_assertions)]
        trace.verify(&self.emitter.is_constant);
        trace
    }

    fn pass(&mut self, link: Link, heading: Side) {
        self.exits.push(self.here.exit);
        self.here.exit = Exit::new(link.glyph(), heading);
        self.here.exits += 1;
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
                self.push_constant(u32::from(character).into());
                self.here.reading =
                    if reading == Reading::Character { Reading::Code } else { reading };
            }
            (_, Instruction::QuoteOne) => self.here.reading = Reading::Character,
            (_, Instruction::Quote { as_array: false }) => {
                self.here.reading = Reading::String(character)
            }
            (_, Instruction::Turn(turn)) => heading = turn.applied_to(heading),
            (_, Instruction::Branch(turn)) => heading = self.branch(link, turn)?,
            (_, instruction) => self.translate(instruction)?,
        }
        let (cells, copies) = self.here.stack.size();
        self.most_cells = self.most_cells.max(cells);
        self.most_copies = self.most_copies.max(copies);
        self.pass(link, heading);
        Some(())
    }

    fn translate(&mut self, instruction: Instruction) -> Option<()> {
        match instruction {
            Instruction::Space | Instruction::Unknown => {}
            Instruction::Push(constant) => self.push_constant(constant),
            Instruction::Binary(operator) => {
                let b = self.pop_number()?;
                let a = self.pop_number()?;
                let result = self.emitter.binary(operator, a, b);
                self.push(Item::Number(result));
            }
            Instruction::Unary(operator) => {
                let a = self.pop_number()?;
                let result = self.emitter.unary(operator, a);
                self.push(Item::Number(result));
            }
            Instruction::Duplicate => self.copy(0, 1)?,
            Instruction::DuplicateTwo => self.copy(1, 2)?,
            Instruction::DuplicateMany => {
                self.pop_count().and_then(|count| self.copy(count.saturating_sub(1), count))?
            }
            Instruction::Copy => self.pop_count().and_then(|depth| self.copy(depth, 1))?,
            Instruction::Drop => _ = self.pop()?,
            Instruction::Swap => {
                let top = self.pop()?;
                let second = self.pop()?;
                self.push(top);
                self.push(second);
            }
            Instruction::TopToBottom => self.pop().map(|item| self.here.stack.under.push(item))?,
            Instruction::BottomToTop => self.here.stack.under.pop().map(|item| self.push(item))?,
            Instruction::Wrap => {
                let mut numbers = (0..self.pop_count()?)
                    .map(|_| self.pop_number())
                    .collect::<Option<Vec<_>>>()?;
                numbers.reverse();
                self.push(Item::VirtualArray(numbers));
            }
            Instruction::Unwrap => match self.pop()? {
                Item::VirtualArray(numbers) => {
                    self.here.stack.top.extend(numbers.into_iter().map(Item::Number))
                }
                Item::Array(_) => return None,
                number => self.push(number),
            },
            Instruction::GetItem => self.get_item()?,
            Instruction::SetItem => self.set_item()?,
            _ => return None,
        }
        Some(())
    }

    /// Loads cells until the virtual stack holds `count`.
    fn reach(&mut self, count: usize) -> Option<()> {
        while self.here.stack.top.len() < count {
            let depth = Some(self.here.stack.loads.len())
                .filter(|depth| *depth < self.sample.len().min(DEEPEST))?;
            let register = self.emitter.variable();
            let is_array = matches!(self.sample.peek(depth), Value::Array(_));
            self.here.stack.loads.push(Load { depth: depth as u16, register, is_array });
            self.here.stack.top.push_front(if is_array {
                Item::Array(register)
            } else {
                Item::Number(register)
            });
        }
        Some(())
    }

    fn push(&mut self, item: Item) {
        self.here.stack.top.push_back(item);
    }

    fn push_constant(&mut self, value: f64) {
        let register = self.emitter.constant(value);
        self.push(Item::Number(register));
    }

    fn pop(&mut self) -> Option<Item> {
        self.reach(1).and_then(|()| self.here.stack.top.pop_back())
    }

    fn pop_number(&mut self) -> Option<Register> {
        if let Item::Number(register) = self.pop()? { Some(register) } else { None }
    }

    fn pop_count(&mut self) -> Option<usize> {
        let register = self.pop_number()?;
        self.emitter
            .constant_in(register)
            .map(|count| count as usize)
            .filter(|count| *count < DEEPEST)
    }

    fn copy(&mut self, depth: usize, times: usize) -> Option<()> {
        for _ in 0..times {
            self.reach(depth + 1)?;
            let top = &self.here.stack.top;
            self.push(top[top.len() - 1 - depth].clone());
        }
        Some(())
    }

    fn add_side_exit(&mut self, position: &Position) -> Option<SideExitId> {
        if position.stack.has_virtual_array() {
            return None;
        }
        self.side_exits.push(Self::side_exit_at(position));
        SideExitId::try_from(self.side_exits.len() - 1).ok()
    }

    fn get_item(&mut self) -> Option<()> {
        // On a miss the interpreter runs the glyph itself, and reports any fault.
        let before = self.here.clone();
        let (index, Item::Array(array)) = (self.pop_number()?, self.pop()?) else { return None };
        let item = match self.emitter.known_item(array, index) {
            Some(item) => item,
            None => {
                let on_miss = self.add_side_exit(&before)?;
                self.emitter.get_item(array, index, on_miss)
            }
        };
        self.push(Item::Number(item));
        Some(())
    }

    fn set_item(&mut self) -> Option<()> {
        let before = self.here.clone();
        let (item, index, Item::Array(array)) =
            (self.pop_number()?, self.pop_number()?, self.pop()?)
        else {
            return None;
        };
        // It is changed in place, which a copy must not see.
        if self.here.stack.count_of(&Item::Array(array)) > 0 {
            return None;
        }
        let on_miss = self.add_side_exit(&before)?;
        self.emitter.set_item(array, index, item, on_miss);
        self.push(Item::Array(array));
        Some(())
    }

    /// Goes the way that has been taken more often, with a side exit for the other.
    fn branch(&mut self, link: Link, turn: Turn) -> Option<Side> {
        let condition = self.pop_number()?;
        let ways = [link.heading, turn.applied_to(link.heading)];
        if let Some(constant) = self.emitter.constant_in(condition) {
            return Some(ways[usize::from(constant != 0.0)]);
        }
        let [when_false, when_true] =
            ways.map(|way| self.followed[Exit::new(link.glyph(), way).index()]);
        let is_true = when_true >= when_false;
        let exit = Exit::new(link.glyph(), ways[usize::from(!is_true)]);
        let other = Position {
            exit,
            exits: self.here.exits + 1,
            steps: self.here.steps + link.blanks + 1,
            ..self.here.clone()
        };
        let side_exit = self.add_side_exit(&other)?;
        self.emitter.guard(condition, !is_true, side_exit);
        Some(ways[usize::from(is_true)])
    }
}
