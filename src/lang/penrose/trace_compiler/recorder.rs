//! Following a path without running it, and writing down its arithmetic.

use super::code::Code;
use super::model::{Item, Model};
use super::path::{Chore, Ending, EndingId, Load, Path, Register};
use crate::lang::penrose::stack::Stack;
use crate::lang::penrose::value::Value;
use crate::lang::penrose::{Exit, Instruction, Link, Program, Reading, Turn};
use crate::tiling::Side;

/// The most cells that are loaded, wrapped or held at once. More are left to the interpreter.
const DEEPEST: usize = 40;

/// How far the compiler has got.
#[derive(Clone)]
struct Place {
    exit: Exit,
    exits: usize,
    steps: u64,
    reading: Reading,
    model: Model,
}

struct Compiler<'a> {
    program: &'a Program,
    stack: &'a Stack,
    followed: &'a [u64],
    here: Place,
    code: Code,
    endings: Vec<Ending>,
    exits: Vec<Exit>,
    most_cells: usize,
    most_copies: u64,
}

/// The path from `start`, for a stack with the kinds of values that `stack` has.
pub fn path(
    program: &Program,
    start: Exit,
    stack: &Stack,
    followed: &[u64],
    longest: usize,
) -> Path {
    let compiler = Compiler {
        program,
        stack,
        followed,
        here: Place {
            exit: start,
            exits: 0,
            steps: 0,
            reading: Reading::Code,
            model: Model::default(),
        },
        code: Code::new(),
        endings: Vec::new(),
        exits: Vec::new(),
        most_cells: 0,
        most_copies: 0,
    };
    compiler.follow(longest)
}

impl Compiler<'_> {
    fn follow(mut self, longest: usize) -> Path {
        let start = self.here.exit;
        // The last place at which the path could end, with its counts of operations and endings.
        let mut last = self.here.clone();
        let mut operations = 0;
        let mut endings = 0;
        while self.here.exits < longest && self.has_room() {
            // The interpreter has to note when each exit is first followed.
            let is_known = self.followed[self.here.exit.index()] > 0;
            let Some(link) = self.program.link(self.here.exit).filter(|_| is_known) else { break };
            if self.is_rotation(link) {
                self.pass(link, link.heading);
                return self.finish(Some(Chore::BottomToTop));
            }
            if self.take(link).is_none() {
                break;
            }
            if self.can_end() {
                last = self.here.clone();
                (operations, endings) = (self.code.operations.len(), self.endings.len());
                // A loop is unrolled, and ends where it began.
                if self.here.exit == start && self.here.exits * 2 > longest {
                    break;
                }
            }
        }
        self.here = last;
        self.code.operations.truncate(operations);
        self.endings.truncate(endings);
        self.finish(None)
    }

    fn has_room(&self) -> bool {
        let model = &self.here.model;
        self.code.free_registers() > DEEPEST + 4 && model.top.len() + model.under.len() < DEEPEST
    }

    fn can_end(&self) -> bool {
        self.here.reading == Reading::Code && !self.here.model.has_bundle()
    }

    /// Whether the glyph is a `{` that reaches the real bottom of the stack, and so ends the path.
    fn is_rotation(&self, link: Link) -> bool {
        self.program.instruction(link.glyph()) == Instruction::BottomToTop
            && self.here.model.under.is_empty()
            && self.can_end()
    }

    fn ending_at(place: &Place) -> Ending {
        Ending { exits: place.exits, next: place.exit, steps: place.steps, ..place.model.ending() }
    }

    fn finish(mut self, last_chore: Option<Chore>) -> Path {
        let mut ending = Self::ending_at(&self.here);
        ending.chores.extend(last_chore);
        self.endings.push(ending);
        self.exits.truncate(self.here.exits);
        self.code.drop_unused(&self.endings);
        Path {
            registers: self.code.registers,
            operations: self.code.operations,
            endings: self.endings,
            exits: self.exits,
            steps: self.here.steps,
            needs: self.here.model.loads.len(),
            loads: self.here.model.loads,
            most_cells: self.most_cells,
            most_copies: self.most_copies,
        }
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
        let (cells, copies) = self.here.model.size();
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
                let result = self.code.binary(operator, a, b);
                self.push(Item::Number(result));
            }
            Instruction::Unary(operator) => {
                let a = self.pop_number()?;
                let result = self.code.unary(operator, a);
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
            Instruction::TopToBottom => self.pop().map(|item| self.here.model.under.push(item))?,
            Instruction::BottomToTop => self.here.model.under.pop().map(|item| self.push(item))?,
            Instruction::Wrap => {
                let mut numbers = (0..self.pop_count()?)
                    .map(|_| self.pop_number())
                    .collect::<Option<Vec<_>>>()?;
                numbers.reverse();
                self.push(Item::Bundle(numbers));
            }
            Instruction::Unwrap => match self.pop()? {
                Item::Bundle(numbers) => {
                    self.here.model.top.extend(numbers.into_iter().map(Item::Number))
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

    /// Loads cells until the model holds `count`.
    fn reach(&mut self, count: usize) -> Option<()> {
        while self.here.model.top.len() < count {
            let depth = Some(self.here.model.loads.len())
                .filter(|depth| *depth < self.stack.len().min(DEEPEST))?;
            let register = self.code.variable();
            let is_array = matches!(self.stack.peek(depth), Value::Array(_));
            self.here.model.loads.push(Load { depth: depth as u16, register, is_array });
            self.here.model.top.push_front(if is_array {
                Item::Array(register)
            } else {
                Item::Number(register)
            });
        }
        Some(())
    }

    fn push(&mut self, item: Item) {
        self.here.model.top.push_back(item);
    }

    fn push_constant(&mut self, value: f64) {
        let register = self.code.constant(value);
        self.push(Item::Number(register));
    }

    fn pop(&mut self) -> Option<Item> {
        self.reach(1).and_then(|()| self.here.model.top.pop_back())
    }

    fn pop_number(&mut self) -> Option<Register> {
        if let Item::Number(register) = self.pop()? { Some(register) } else { None }
    }

    fn pop_count(&mut self) -> Option<usize> {
        let register = self.pop_number()?;
        self.code.constant_in(register).map(|count| count as usize).filter(|count| *count < DEEPEST)
    }

    fn copy(&mut self, depth: usize, times: usize) -> Option<()> {
        for _ in 0..times {
            self.reach(depth + 1)?;
            let top = &self.here.model.top;
            self.push(top[top.len() - 1 - depth].clone());
        }
        Some(())
    }

    fn add_ending(&mut self, place: &Place) -> Option<EndingId> {
        if place.model.has_bundle() {
            return None;
        }
        self.endings.push(Self::ending_at(place));
        EndingId::try_from(self.endings.len() - 1).ok()
    }

    fn get_item(&mut self) -> Option<()> {
        let before = self.here.clone();
        let (index, Item::Array(array)) = (self.pop_number()?, self.pop()?) else { return None };
        let item = match self.code.known_item(array, index) {
            Some(item) => item,
            None => {
                let or = self.add_ending(&before)?;
                self.code.get_item(array, index, or)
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
        if self.here.model.count_of(&Item::Array(array)) > 0 {
            return None;
        }
        let or = self.add_ending(&before)?;
        self.code.set_item(array, index, item, or);
        self.push(Item::Array(array));
        Some(())
    }

    /// Goes the way that has been taken more often, with an ending for the other.
    fn branch(&mut self, link: Link, turn: Turn) -> Option<Side> {
        let condition = self.pop_number()?;
        let ways = [link.heading, turn.applied_to(link.heading)];
        if let Some(constant) = self.code.constant_in(condition) {
            return Some(ways[usize::from(constant != 0.0)]);
        }
        let [when_false, when_true] =
            ways.map(|way| self.followed[Exit::new(link.glyph(), way).index()]);
        let is_true = when_true >= when_false;
        let exit = Exit::new(link.glyph(), ways[usize::from(!is_true)]);
        let other = Place {
            exit,
            exits: self.here.exits + 1,
            steps: self.here.steps + link.blanks + 1,
            ..self.here.clone()
        };
        let ending = self.add_ending(&other)?;
        self.code.leave_if(condition, !is_true, ending);
        Some(ways[usize::from(is_true)])
    }
}
