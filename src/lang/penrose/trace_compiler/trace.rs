//! A compiled path.

use crate::lang::penrose::Exit;
use crate::lang::penrose::instruction::Unary;

/// Holds a cell as the stack does, and is written once. A byte can index them all unchecked.
pub type Register = u8;
pub const REGISTERS: usize = 256;

/// An index into a path's endings.
pub type EndingId = u8;

/// The result comes first.
#[derive(Clone, Copy, PartialEq)]
pub enum Operation {
    Add(Register, Register, Register),
    Subtract(Register, Register, Register),
    Multiply(Register, Register, Register),
    Divide(Register, Register, Register),
    Power(Register, Register, Register),
    Less(Register, Register, Register),
    Equal(Register, Register, Register),
    Unary(Register, Unary, Register),
    /// These two leave unless the index is in range and the item there is a number.
    Get {
        item: Register,
        array: Register,
        index: Register,
        or: EndingId,
    },
    Set {
        item: Register,
        array: Register,
        index: Register,
        or: EndingId,
    },
    LeaveIfLess(Register, Register, EndingId),
    LeaveUnlessLess(Register, Register, EndingId),
    LeaveIfEqual(Register, Register, EndingId),
    LeaveUnlessEqual(Register, Register, EndingId),
}

/// A cell of the stack that the path starts from.
#[derive(Clone, Copy)]
pub struct Load {
    pub depth: u16,
    pub register: Register,
    /// The path is run only if this is as it was when it was compiled.
    pub is_array: bool,
}

/// A place at which the path can be left, and what has become of the stack by then.
#[derive(Default)]
pub struct Ending {
    /// How many of the path's exits lie before it, and the one after those.
    pub exits: usize,
    pub next: Exit,
    pub steps: u64,
    pub growth: isize,
    /// The cells that have changed, by their depth afterwards.
    pub stores: Vec<(u16, Register)>,
    pub chores: Vec<Chore>,
    pub runs: u64,
}

/// The rarer things that an ending has to do, after its stores.
#[derive(Clone, Copy)]
pub enum Chore {
    /// The cell at this depth is a second copy of an array.
    Copy(u16),
    Release(Register),
    TopToBottom,
    BottomToTop,
}

pub struct Path {
    /// With the constants in place.
    pub registers: Box<[f64; REGISTERS]>,
    pub loads: Vec<Load>,
    pub operations: Vec<Operation>,
    /// The last is that of the whole path.
    pub endings: Vec<Ending>,
    pub exits: Vec<Exit>,
    pub steps: u64,
    /// The depth of stack that it reaches down to; and the most cells, and copies of arrays, that
    /// the interpreter would add on the way.
    pub needs: usize,
    pub most_cells: usize,
    pub most_copies: u64,
}

impl Operation {
    /// What it writes, unless it has to be kept whether that is used or not; and what it reads.
    pub fn registers(self) -> (Option<Register>, [Register; 3]) {
        use Operation::*;
        match self {
            Add(to, a, b)
            | Subtract(to, a, b)
            | Multiply(to, a, b)
            | Divide(to, a, b)
            | Power(to, a, b)
            | Less(to, a, b)
            | Equal(to, a, b) => (Some(to), [a, b, b]),
            Unary(to, _, a) => (Some(to), [a; 3]),
            Get { array, index, .. } => (None, [array, index, index]),
            Set { item, array, index, .. } => (None, [item, array, index]),
            LeaveIfLess(a, b, _)
            | LeaveUnlessLess(a, b, _)
            | LeaveIfEqual(a, b, _)
            | LeaveUnlessEqual(a, b, _) => (None, [a, b, b]),
        }
    }
}
