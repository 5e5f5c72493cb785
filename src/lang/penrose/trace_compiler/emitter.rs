//! Emitting a trace's operations, with constant folding, common subexpression elimination and, at the
//! end, dead code elimination.

use super::trace::{Operation, REGISTERS, Register, SideExit, SideExitId};
use crate::lang::penrose::instruction::{Binary, Unary};

pub struct Emitter {
    /// With the constants in place.
    pub registers: Box<[f64; REGISTERS]>,
    pub operations: Vec<Operation>,
    /// By register, for those in use.
    pub is_constant: Vec<bool>,
    /// Operations before this one may have read an array that has been changed since.
    last_change: usize,
}

impl Emitter {
    pub fn new() -> Self {
        Self {
            registers: Box::new([0.0; REGISTERS]),
            operations: Vec::new(),
            is_constant: Vec::new(),
            last_change: 0,
        }
    }

    pub fn free_registers(&self) -> usize {
        REGISTERS - self.is_constant.len()
    }

    /// A register whose value is known only when the trace runs.
    pub fn variable(&mut self) -> Register {
        debug_assert!(self.free_registers() > 0);
        self.is_constant.push(false);
        (self.is_constant.len() - 1) as Register
    }

    pub fn constant(&mut self, value: f64) -> Register {
        let used = self.is_constant.len();
        let holds_it = |register: &Register| {
            self.constant_in(*register).map(f64::to_bits) == Some(value.to_bits())
        };
        if let Some(register) = (0..used as Register).find(holds_it) {
            return register;
        }
        self.registers[used] = value;
        self.is_constant.push(true);
        used as Register
    }

    pub fn constant_in(&self, register: Register) -> Option<f64> {
        self.is_constant[usize::from(register)].then(|| self.registers[usize::from(register)])
    }

    /// The register of an operation's result, which an earlier one may have worked out.
    fn compute(&mut self, operation: impl Fn(Register) -> Operation) -> Register {
        let same =
            |earlier: &Operation| earlier.registers().0.filter(|to| operation(*to) == *earlier);
        if let Some(register) = self.operations.iter().rev().find_map(same) {
            return register;
        }
        let to = self.variable();
        self.operations.push(operation(to));
        to
    }

    pub fn unary(&mut self, operator: Unary, a: Register) -> Register {
        match self.constant_in(a) {
            Some(a) => self.constant(operator.on_number(a)),
            None => self.compute(|to| Operation::Unary(to, operator, a)),
        }
    }

    pub fn binary(&mut self, operator: Binary, a: Register, b: Register) -> Register {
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

    /// The register of an item that has been read or written since any array last changed.
    pub fn known_item(&self, array: Register, index: Register) -> Option<Register> {
        self.operations[self.last_change..].iter().find_map(|earlier| match *earlier {
            Operation::Get { item, array: its, index: at, .. }
            | Operation::Set { item, array: its, index: at, .. } => {
                ((its, at) == (array, index)).then_some(item)
            }
            _ => None,
        })
    }

    pub fn get_item(&mut self, array: Register, index: Register, on_miss: SideExitId) -> Register {
        let item = self.variable();
        self.operations.push(Operation::Get { item, array, index, on_miss });
        item
    }

    pub fn set_item(
        &mut self,
        array: Register,
        index: Register,
        item: Register,
        on_miss: SideExitId,
    ) {
        self.last_change = self.operations.len();
        self.operations.push(Operation::Set { item, array, index, on_miss });
    }

    /// Leaves by `side_exit` if the truth of `condition` is `is_true`. A comparison's operands are
    /// tested in place of its result, which then usually becomes dead code.
    pub fn guard(&mut self, condition: Register, is_true: bool, side_exit: SideExitId) {
        let zero = self.constant(0.0);
        let origin =
            self.operations.iter().find(|operation| operation.registers().0 == Some(condition));
        let guard = match (origin.copied(), is_true) {
            // `0=` is how a program says "not".
            (Some(Operation::Equal(_, a, b)), _) if b == zero => {
                return self.guard(a, !is_true, side_exit);
            }
            (Some(Operation::Equal(_, a, b)), true) => Operation::LeaveIfEqual(a, b, side_exit),
            (Some(Operation::Equal(_, a, b)), false) => {
                Operation::LeaveUnlessEqual(a, b, side_exit)
            }
            (Some(Operation::Less(_, a, b)), true) => Operation::LeaveIfLess(a, b, side_exit),
            (Some(Operation::Less(_, a, b)), false) => Operation::LeaveUnlessLess(a, b, side_exit),
            (_, true) => Operation::LeaveUnlessEqual(condition, zero, side_exit),
            (_, false) => Operation::LeaveIfEqual(condition, zero, side_exit),
        };
        self.operations.push(guard);
    }

    /// Drops the operations whose results none of the `side exits` comes to need.
    pub fn remove_dead_code(&mut self, side_exits: &[SideExit]) {
        let mut is_used = [false; REGISTERS];
        for (_, register) in side_exits.iter().flat_map(|side_exit| &side_exit.stores) {
            is_used[usize::from(*register)] = true;
        }
        self.operations.reverse();
        self.operations.retain(|operation| {
            let (result, operands) = operation.registers();
            let is_needed = result.is_none_or(|result| is_used[usize::from(result)]);
            for operand in operands {
                is_used[usize::from(operand)] |= is_needed;
            }
            is_needed
        });
        self.operations.reverse();
    }
}
