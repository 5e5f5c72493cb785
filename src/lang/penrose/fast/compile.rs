//! Following a path without running it, and writing down its arithmetic.

use super::model::{Item, Model};
use super::path::{Chore, Ending, EndingId, Load, Operation, Path, REGISTERS, Register};
use crate::lang::penrose::instruction::Binary;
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
    path: Path,
    here: Place,
    /// By register, those in use: whether it is a constant.
    is_constant: Vec<bool>,
    /// Operations before this one may have read an array that has been changed since.
    last_change: usize,
}

/// The path from `start`, for a stack with the kinds of values that `stack` has.
pub fn path(
    program: &Program,
    start: Exit,
    stack: &Stack,
    followed: &[u64],
    longest: usize,
) -> Path {
    let (loads, operations, endings, exits) = Default::default();
    let registers = Box::new([0.0; REGISTERS]);
    let path = Path {
        registers,
        loads,
        operations,
        endings,
        exits,
        steps: 0,
        needs: 0,
        most_cells: 0,
        most_copies: 0,
    };
    let here =
        Place { exit: start, exits: 0, steps: 0, reading: Reading::Code, model: Model::default() };
    let mut compiler =
        Compiler { program, stack, followed, path, here, is_constant: Vec::new(), last_change: 0 };
    // The last place at which the path could end, with its counts of operations and endings.
    let mut last = (compiler.here.clone(), 0, 0);
    while compiler.here.exits < longest && compiler.has_room() {
        let next =
            program.link(compiler.here.exit).filter(|_| followed[compiler.here.exit.index()] > 0);
        // The interpreter has to note when each exit is first followed.
        let Some(link) = next else { break };
        if compiler.is_rotation(link) {
            compiler.pass(link, link.heading);
            return compiler.finish(Some(Chore::BottomToTop));
        }
        if compiler.take(link).is_none() {
            break;
        }
        if compiler.can_end() {
            last = (
                compiler.here.clone(),
                compiler.path.operations.len(),
                compiler.path.endings.len(),
            );
            // A loop is unrolled, and ends where it began.
            if compiler.here.exit == start && compiler.here.exits * 2 > longest {
                break;
            }
        }
    }
    compiler.here = last.0;
    compiler.path.operations.truncate(last.1);
    compiler.path.endings.truncate(last.2);
    compiler.finish(None)
}

impl Compiler<'_> {
    fn has_room(&self) -> bool {
        let model = &self.here.model;
        self.is_constant.len() + DEEPEST + 4 < REGISTERS
            && model.top.len() + model.under.len() < DEEPEST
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
        self.path.endings.push(ending);
        self.path.exits.truncate(self.here.exits);
        let mut path = Path {
            steps: self.here.steps,
            needs: self.here.model.loads.len(),
            loads: self.here.model.loads,
            ..self.path
        };
        let mut is_used = [false; REGISTERS];
        path.endings
            .iter()
            .flat_map(|ending| &ending.stores)
            .for_each(|(_, register)| is_used[usize::from(*register)] = true);
        path.operations.reverse();
        path.operations.retain(|operation| {
            let (result, operands) = operation.registers();
            let is_needed = result.is_none_or(|result| is_used[usize::from(result)]);
            operands.into_iter().for_each(|operand| is_used[usize::from(operand)] |= is_needed);
            is_needed
        });
        path.operations.reverse();
        path
    }

    fn pass(&mut self, link: Link, heading: Side) {
        self.path.exits.push(self.here.exit);
        self.here.exit = Exit::new(link.glyph(), heading);
        (self.here.exits, self.here.steps) =
            (self.here.exits + 1, self.here.steps + link.blanks + 1);
    }

    /// Adds the next glyph, unless only the interpreter can run it.
    fn take(&mut self, link: Link) -> Option<()> {
        let (character, mut heading) = (self.program.glyphs[link.glyph()].character, link.heading);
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
        (self.path.most_cells, self.path.most_copies) =
            (self.path.most_cells.max(cells), self.path.most_copies.max(copies));
        self.pass(link, heading);
        Some(())
    }

    fn translate(&mut self, instruction: Instruction) -> Option<()> {
        match instruction {
            Instruction::Space | Instruction::Unknown => {}
            Instruction::Push(constant) => self.push_constant(constant),
            Instruction::Binary(operator) => {
                let (b, a) = (self.pop_number()?, self.pop_number()?);
                let result = self.binary(operator, a, b);
                self.push(Item::Number(result));
            }
            Instruction::Unary(operator) => {
                match self.pop_number().map(|a| (a, self.constant_in(a)))? {
                    (_, Some(constant)) => self.push_constant(operator.on_number(constant)),
                    (a, None) => {
                        let result = self.compute(|to| Operation::Unary(to, operator, a));
                        self.push(Item::Number(result));
                    }
                }
            }
            Instruction::Duplicate => self.copy(0, 1)?,
            Instruction::DuplicateTwo => self.copy(1, 2)?,
            Instruction::DuplicateMany => {
                self.pop_count().and_then(|count| self.copy(count.saturating_sub(1), count))?
            }
            Instruction::Copy => self.pop_count().and_then(|depth| self.copy(depth, 1))?,
            Instruction::Drop => drop(self.pop()?),
            Instruction::Swap => {
                [self.pop()?, self.pop()?].into_iter().for_each(|item| self.push(item))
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

    fn register(&mut self, is_constant: bool) -> Register {
        self.is_constant.push(is_constant);
        (self.is_constant.len() - 1) as Register
    }

    fn constant(&mut self, value: f64) -> Register {
        let mut registers = 0..self.is_constant.len() as Register;
        registers
            .find(|register| self.constant_in(*register).map(f64::to_bits) == Some(value.to_bits()))
            .unwrap_or_else(|| {
                self.path.registers[self.is_constant.len()] = value;
                self.register(true)
            })
    }

    fn constant_in(&self, register: Register) -> Option<f64> {
        self.is_constant[usize::from(register)].then(|| self.path.registers[usize::from(register)])
    }

    /// The register of an operation's result, which an earlier one may have worked out.
    fn compute(&mut self, operation: impl Fn(Register) -> Operation) -> Register {
        let mut earlier = self.path.operations.iter().rev();
        earlier
            .find_map(|earlier| earlier.registers().0.filter(|to| operation(*to) == *earlier))
            .unwrap_or_else(|| {
                let to = self.register(false);
                self.path.operations.push(operation(to));
                to
            })
    }

    fn binary(&mut self, operator: Binary, a: Register, b: Register) -> Register {
        if let (Some(a), Some(b)) = (self.constant_in(a), self.constant_in(b)) {
            return self.constant(operator.on_numbers(a, b));
        }
        self.compute(|to| match operator {
            Binary::Add => Operation::Add(to, a, b),
            Binary::Subtract => Operation::Subtract(to, a, b),
            Binary::SubtractFromTop => Operation::Subtract(to, b, a),
            Binary::Multiply => Operation::Multiply(to, a, b),
            Binary::Divide => Operation::Divide(to, a, b),
            Binary::DivideTop => Operation::Divide(to, b, a),
            Binary::Power => Operation::Power(to, a, b),
            Binary::Less => Operation::Less(to, a, b),
            Binary::Greater => Operation::Less(to, b, a),
            Binary::Equal => Operation::Equal(to, a, b),
        })
    }

    /// Loads cells until the model holds `count`.
    fn reach(&mut self, count: usize) -> Option<()> {
        while self.here.model.top.len() < count {
            let depth = Some(self.here.model.loads.len())
                .filter(|depth| *depth < self.stack.len().min(DEEPEST))?;
            let (register, is_array) =
                (self.register(false), matches!(self.stack.peek(depth), Value::Array(_)));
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
        let register = self.constant(value);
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
        self.constant_in(register).map(|count| count as usize).filter(|count| *count < DEEPEST)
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
        (!place.model.has_bundle()).then_some(())?;
        self.path.endings.push(Self::ending_at(place));
        EndingId::try_from(self.path.endings.len() - 1).ok()
    }

    fn get_item(&mut self) -> Option<()> {
        let before = self.here.clone();
        let (index, Item::Array(array)) = (self.pop_number()?, self.pop()?) else { return None };
        let known =
            self.path.operations[self.last_change..].iter().find_map(|earlier| match *earlier {
                Operation::Get { item, array: its, index: at, .. }
                | Operation::Set { item, array: its, index: at, .. } => {
                    ((its, at) == (array, index)).then_some(item)
                }
                _ => None,
            });
        let item = known.or_else(|| {
            let (item, or) = (self.register(false), self.add_ending(&before)?);
            self.path.operations.push(Operation::Get { item, array, index, or });
            Some(item)
        })?;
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
        (self.here.model.count_of(&Item::Array(array)) == 0).then_some(())?;
        let or = self.add_ending(&before)?;
        self.last_change = self.path.operations.len();
        self.path.operations.push(Operation::Set { item, array, index, or });
        self.push(Item::Array(array));
        Some(())
    }

    /// Goes the way that has been taken more often, with an ending for the other.
    fn branch(&mut self, link: Link, turn: Turn) -> Option<Side> {
        let (condition, ways) = (self.pop_number()?, [link.heading, turn.applied_to(link.heading)]);
        if let Some(constant) = self.constant_in(condition) {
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
        let guard = self.leave_if(condition, !is_true, ending);
        self.path.operations.push(guard);
        Some(ways[usize::from(is_true)])
    }

    /// Tests a comparison's operands in place of its result.
    fn leave_if(&mut self, condition: Register, is_true: bool, ending: EndingId) -> Operation {
        let (zero, mut operations) = (self.constant(0.0), self.path.operations.iter().copied());
        match (operations.find(|operation| operation.registers().0 == Some(condition)), is_true) {
            (Some(Operation::Equal(_, a, b)), _) if b == zero => self.leave_if(a, !is_true, ending),
            (Some(Operation::Equal(_, a, b)), true) => Operation::LeaveIfEqual(a, b, ending),
            (Some(Operation::Equal(_, a, b)), false) => Operation::LeaveUnlessEqual(a, b, ending),
            (Some(Operation::Less(_, a, b)), true) => Operation::LeaveIfLess(a, b, ending),
            (Some(Operation::Less(_, a, b)), false) => Operation::LeaveUnlessLess(a, b, ending),
            (_, true) => Operation::LeaveUnlessEqual(condition, zero, ending),
            (_, false) => Operation::LeaveIfEqual(condition, zero, ending),
        }
    }
}
