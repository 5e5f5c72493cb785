//! Compiling hot stretches of a program into blocks of operations on plain numbers.
//!
//! A block follows the path from one exit to the next real branch. Blanks, turns and branches on a
//! constant vanish; constants fold into the operation that uses them.

use super::instruction::{Binary, Unary};
use super::{Exit, Instruction, Program};

/// Times an exit is followed before a block is compiled from it.
const HOT: u64 = 3;

/// Bounds how much of a path two blocks can have in common.
const LONGEST_BLOCK: usize = 200;

const NOT_COMPILED: u32 = u32::MAX;
const NOT_WORTH_IT: u32 = u32::MAX - 1;

#[derive(Clone, Copy, Debug)]
pub enum Operation {
    Push(f64),
    /// Copy the value this far below the top.
    Pick(usize),
    PickTwo,
    Drop,
    Swap,
    BottomToTop,
    TopToBottom,
    Add,
    Subtract,
    Multiply,
    Binary(Binary),
    AddConstant(f64),
    BinaryConstant(Binary, f64),
    Unary(Unary),
}

/// What a block does after its operations.
#[derive(Clone, Copy, Debug)]
pub enum End {
    Jump(Exit),
    /// To the exit for false or the one for true. `pops` is 0 where a `:` has been folded in.
    Branch {
        exits: [Exit; 2],
        pops: usize,
    },
}

/// A place in a block from which the interpreter can take over.
#[derive(Clone, Copy, Debug)]
pub struct Checkpoint {
    pub exit: Exit,
    pub steps: u64,
    /// How many of the block's exits lie before this place.
    exits: usize,
    /// How often the block was given up here.
    pub stops: u64,
}

#[derive(Debug)]
pub struct Block {
    pub operations: Vec<Operation>,
    /// Before each operation, and one more before a final branch.
    pub checkpoints: Vec<Checkpoint>,
    pub end: End,
    pub steps: u64,
    /// The stack depth that the block reaches down to, and how far above the top it goes.
    pub needs: usize,
    pub grows: usize,
    /// How often it ran to its end.
    pub runs: u64,
    exits: Vec<Exit>,
}

pub struct Blocks {
    pub blocks: Vec<Block>,
    /// By exit: an index into `blocks`, or past its end if there is no block.
    pub index: Vec<u32>,
    /// Exits that may still be compiled, which keeps memory proportional to the program.
    allowance: usize,
}

impl Blocks {
    pub fn new(program: &Program) -> Self {
        let index = vec![NOT_COMPILED; program.exits().len()];
        Self { blocks: Vec::new(), allowance: 2 * program.glyphs.len() + 10_000, index }
    }

    #[inline]
    pub fn compile_if_hot(&mut self, program: &Program, start: Exit, followed: &[u64]) {
        if self.index[start.index()] == NOT_COMPILED && followed[start.index()] >= HOT {
            self.compile(program, start, followed);
        }
    }

    #[cold]
    fn compile(&mut self, program: &Program, start: Exit, followed: &[u64]) {
        let mut compiler = Compiler::new(start);
        // Stopping at untrodden exits leaves the interpreter to note when each is first followed.
        while compiler.block.exits.len() < LONGEST_BLOCK.min(self.allowance)
            && followed[compiler.here.exit.index()] > 0
            && compiler.take_glyph(program)
        {}
        let block = compiler.finish();
        self.allowance -= block.exits.len();
        if block.exits.is_empty() {
            self.index[start.index()] = NOT_WORTH_IT;
        } else {
            self.index[start.index()] = self.blocks.len() as u32;
            self.blocks.push(block);
        }
    }

    pub fn add_runs_to(&self, counts: &mut [u64]) {
        for block in &self.blocks {
            let partial = block.checkpoints.iter().map(|at| (at.exits, at.stops));
            for (length, runs) in partial.chain([(block.exits.len(), block.runs)]) {
                if runs > 0 {
                    block.exits[..length].iter().for_each(|exit| counts[exit.index()] += runs);
                }
            }
        }
    }
}

struct Compiler {
    block: Block,
    /// After the last glyph taken.
    here: Checkpoint,
    /// The stack's height against that at the start.
    height: isize,
}

impl Compiler {
    fn new(start: Exit) -> Self {
        let block = Block {
            operations: Vec::new(),
            checkpoints: Vec::new(),
            end: End::Jump(start),
            steps: 0,
            needs: 0,
            grows: 0,
            runs: 0,
            exits: Vec::new(),
        };
        Self { block, here: Checkpoint { exit: start, steps: 0, exits: 0, stops: 0 }, height: 0 }
    }

    fn finish(mut self) -> Block {
        self.block.steps = self.here.steps;
        if let End::Jump(exit) = &mut self.block.end {
            *exit = self.here.exit;
        }
        self.block
    }

    /// Adds the next glyph if it can be compiled, and says whether the block can go on after that.
    fn take_glyph(&mut self, program: &Program) -> bool {
        let Some(link) = program.link(self.here.exit) else { return false };
        let mut heading = link.heading;
        match (program.instruction(link.glyph()), self.block.operations.last().copied()) {
            (Instruction::Space | Instruction::Unknown, _) => {}
            (Instruction::Turn(turn), _) => heading = turn.applied_to(heading),
            (Instruction::Branch(turn), Some(Operation::Push(constant))) => {
                self.retract();
                heading = if constant == 0.0 { heading } else { turn.applied_to(heading) };
            }
            (Instruction::Branch(turn), last) => {
                let tests_copy = matches!(last, Some(Operation::Pick(0)));
                let before = if tests_copy { self.retract() } else { self.here };
                let exits =
                    [heading, turn.applied_to(heading)].map(|side| Exit::new(link.glyph(), side));
                self.account(1, 0);
                self.block.checkpoints.push(before);
                self.block.end = End::Branch { exits, pops: usize::from(!tests_copy) };
            }
            (instruction, _) if self.translate(instruction) => {}
            _ => return false,
        }
        self.block.exits.push(self.here.exit);
        self.here.exit = Exit::new(link.glyph(), heading);
        self.here.steps += link.blanks + 1;
        self.here.exits += 1;
        matches!(self.block.end, End::Jump(_))
    }

    fn translate(&mut self, instruction: Instruction) -> bool {
        use Operation::*;
        let (operation, fuses) = match (instruction, self.block.operations.as_slice()) {
            (Instruction::Push(constant), _) => (Push(constant), 0),
            (Instruction::Unary(op), [.., Push(a)]) => (Push(op.on_number(*a)), 1),
            (Instruction::Unary(op), _) => (Unary(op), 0),
            (Instruction::Binary(op), [.., Push(a), Push(b)]) => (Push(op.on_numbers(*a, *b)), 2),
            (Instruction::Binary(op), [.., Push(b)]) => (with_constant(op, *b), 1),
            (Instruction::Binary(op), _) => (on_two(op), 0),
            (Instruction::Copy, [.., Push(depth)]) if *depth < 1e6 => (Pick(*depth as usize), 1),
            (Instruction::Duplicate, _) => (Pick(0), 0),
            (Instruction::Drop, _) => (Drop, 0),
            (Instruction::Swap, _) => (Swap, 0),
            (Instruction::BottomToTop, _) => (BottomToTop, 0),
            (Instruction::TopToBottom, _) => (TopToBottom, 0),
            (Instruction::DuplicateTwo, _) => (PickTwo, 0),
            _ => return false,
        };
        // A NaN could be taken for an array, so only the interpreter may push one.
        if matches!(operation, Push(constant) if constant.is_nan()) {
            return false;
        }
        let before = (0..fuses).fold(self.here, |_, _| self.retract());
        let (takes, gives) = match operation {
            Push(_) => (0, 1),
            Pick(depth) => (depth as isize + 1, depth as isize + 2),
            PickTwo => (2, 4),
            Drop => (1, 0),
            Swap => (2, 2),
            Add | Subtract | Multiply | Binary(_) => (2, 1),
            BottomToTop | TopToBottom | AddConstant(_) | BinaryConstant(..) | Unary(_) => (1, 1),
        };
        self.account(takes, gives);
        self.block.operations.push(operation);
        self.block.checkpoints.push(before);
        true
    }

    /// Takes back the last operation, which pushed one value, and returns the place before it.
    fn retract(&mut self) -> Checkpoint {
        self.height -= 1;
        self.block.operations.pop();
        self.block.checkpoints.pop().unwrap_or(self.here)
    }

    fn account(&mut self, takes: isize, gives: isize) {
        self.block.needs = self.block.needs.max((takes - self.height).max(0) as usize);
        self.height += gives - takes;
        self.block.grows = self.block.grows.max(self.height.max(0) as usize);
    }
}

fn on_two(operator: Binary) -> Operation {
    match operator {
        Binary::Add => Operation::Add,
        Binary::Subtract => Operation::Subtract,
        Binary::Multiply => Operation::Multiply,
        _ => Operation::Binary(operator),
    }
}

fn with_constant(operator: Binary, constant: f64) -> Operation {
    match operator {
        Binary::Add => Operation::AddConstant(constant),
        Binary::Subtract => Operation::AddConstant(-constant),
        _ => Operation::BinaryConstant(operator, constant),
    }
}
