//! A compiled trace: its loads, operations and side exits.

use crate::lang::penrose::Exit;
use crate::lang::penrose::instruction::Unary;

/// Holds a cell as the stack does, and is written once. A byte can index them all unchecked.
pub type Register = u8;
pub const REGISTERS: usize = 256;

/// An index into a trace's side exits.
pub type SideExitId = u8;

/// The result comes first. Those that may leave the trace are its guards.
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
        on_miss: SideExitId,
    },
    Set {
        item: Register,
        array: Register,
        index: Register,
        on_miss: SideExitId,
    },
    Append {
        item: Register,
        array: Register,
    },
    /// Frees an array early, so that one which shared its items can be changed in place.
    Release(Register),
    LeaveIfLess(Register, Register, SideExitId),
    LeaveUnlessLess(Register, Register, SideExitId),
    LeaveIfEqual(Register, Register, SideExitId),
    LeaveUnlessEqual(Register, Register, SideExitId),
}

/// A cell of the stack that the trace starts from.
#[derive(Clone, Copy)]
pub struct Load {
    pub depth: u16,
    pub register: Register,
    /// The trace is run only if this is as it was when it was compiled.
    pub is_array: bool,
}

/// A place at which the trace can be left, and what has become of the stack by then.
#[derive(Default)]
pub struct SideExit {
    /// How many of the trace's exits lie before it.
    pub exits_followed: usize,
    /// Where the interpreter goes on.
    pub next: Exit,
    pub steps: u64,
    pub growth: isize,
    /// The cells that have changed, by their depth afterwards.
    pub stores: Vec<(u16, Register)>,
    pub fixups: Vec<Fixup>,
    pub runs: u64,
}

/// The rarer things that a side exit has to do, after its stores.
#[derive(Clone, Copy)]
pub enum Fixup {
    /// The cell at this depth is a second copy of an array.
    Copy(u16),
    Release(Register),
    TopToBottom,
    BottomToTop,
}

pub struct Trace {
    /// With the constants in place.
    pub registers: Box<[f64; REGISTERS]>,
    pub loads: Vec<Load>,
    pub operations: Vec<Operation>,
    /// The last is that of the whole trace.
    pub side_exits: Vec<SideExit>,
    /// The path that it stands for, by the exits of its glyphs.
    pub exits: Vec<Exit>,
    pub steps: u64,
    /// The depth of stack that it reaches down to.
    pub needs: usize,
    /// The most cells, and copies of any one array, that the interpreter would add on the way.
    pub most_cells: usize,
    pub most_copies: u64,
}

#[cfg(debug_assertions)]
impl Trace {
    /// Checks that no register is written twice or read early, and that the side exits are in order.
    pub fn verify(&self, is_constant: &[bool]) {
        let mut is_written = is_constant.to_vec();
        let write = |is_written: &mut [bool], register: Register| {
            let was_written = std::mem::replace(&mut is_written[usize::from(register)], true);
            assert!(!was_written, "register {register} is written twice");
        };
        let assert_can_leave = |is_written: &[bool], side_exit: &SideExit| {
            assert!(
                side_exit.stores.iter().all(|(_, register)| is_written[usize::from(*register)])
            );
            assert!(side_exit.exits_followed <= self.exits.len() && side_exit.steps <= self.steps);
            assert!(side_exit.growth >= -(self.needs as isize), "it pops what it has not loaded");
        };
        self.loads.iter().for_each(|load| write(&mut is_written, load.register));
        for operation in &self.operations {
            let (result, operands) = operation.registers();
            assert!(operands.iter().all(|register| is_written[usize::from(*register)]));
            if let Some(id) = operation.side_exit() {
                assert_can_leave(&is_written, &self.side_exits[usize::from(id)]);
            }
            match *operation {
                Operation::Get { item, .. } => write(&mut is_written, item),
                _ => result.into_iter().for_each(|result| write(&mut is_written, result)),
            }
        }
        assert_can_leave(&is_written, self.side_exits.last().expect("a trace has an end"));
        assert!(self.side_exits.is_sorted_by_key(|side_exit| side_exit.exits_followed));
    }
}

impl Operation {
    #[cfg(debug_assertions)]
    fn side_exit(self) -> Option<SideExitId> {
        use Operation::*;
        match self {
            Get { on_miss, .. } | Set { on_miss, .. } => Some(on_miss),
            LeaveIfLess(.., id)
            | LeaveUnlessLess(.., id)
            | LeaveIfEqual(.., id)
            | LeaveUnlessEqual(.., id) => Some(id),
            _ => None,
        }
    }

    /// What it writes, unless it has to be kept whether that is used or not; and what it reads.
    /// `Get` has to be kept, since it leaves the trace for an index that would fault.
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
            Append { item, array } => (None, [item, array, array]),
            Release(array) => (None, [array; 3]),
            LeaveIfLess(a, b, _)
            | LeaveUnlessLess(a, b, _)
            | LeaveIfEqual(a, b, _)
            | LeaveUnlessEqual(a, b, _) => (None, [a, b, b]),
        }
    }
}
