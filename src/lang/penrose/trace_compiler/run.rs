//! The inner loop.

use super::trace::{Fixup, Operation, Trace};
use crate::lang::penrose::Exit;
use crate::lang::penrose::stack::{Stack, is_array};

impl Trace {
    /// The exit that it was left by and the steps made, or `None` if the stack does not suit it.
    #[inline(always)]
    pub fn run(&mut self, stack: &mut Stack) -> Option<(Exit, u64)> {
        if stack.len() < self.needs || !stack.make_room(self.most_cells, self.most_copies) {
            return None;
        }
        let cells = stack.cells();
        for load in &self.loads {
            self.registers[usize::from(load.register)] =
                Some(cells.get(load.depth)).filter(|cell| is_array(*cell) == load.is_array)?;
        }
        let side_exit = self.operate(stack);
        let side_exit = &mut self.side_exits[side_exit];
        stack.grow_by(side_exit.growth);
        let mut cells = stack.cells();
        side_exit.stores.iter().for_each(|(depth, register)| {
            cells.set(*depth, self.registers[usize::from(*register)])
        });
        for fixup in &side_exit.fixups {
            match *fixup {
                Fixup::Copy(depth) => stack.own_copy(depth),
                Fixup::Release(register) => stack.release(self.registers[usize::from(register)]),
                Fixup::TopToBottom => stack.top_to_bottom(),
                Fixup::BottomToTop => stack.bottom_to_top(),
            }
        }
        side_exit.runs += 1;
        Some((side_exit.next, side_exit.steps))
    }

    /// Gives the index of the side exit.
    #[inline(never)]
    fn operate(&mut self, stack: &mut Stack) -> usize {
        let registers = &mut *self.registers;
        macro_rules! at {
            ($register:expr) => {
                registers[usize::from(*$register)]
            };
        }
        for operation in &self.operations {
            match operation {
                Operation::Add(to, a, b) => at!(to) = at!(a) + at!(b),
                Operation::Subtract(to, a, b) => at!(to) = at!(a) - at!(b),
                Operation::Multiply(to, a, b) => at!(to) = at!(a) * at!(b),
                Operation::Divide(to, a, b) => at!(to) = at!(a) / at!(b),
                Operation::Power(to, a, b) => at!(to) = libm::pow(at!(a), at!(b)),
                Operation::Less(to, a, b) => at!(to) = f64::from(at!(a) < at!(b)),
                Operation::Equal(to, a, b) => at!(to) = f64::from(at!(a) == at!(b)),
                Operation::Unary(to, operator, a) => at!(to) = operator.on_number(at!(a)),
                Operation::Get { item, array, index, on_miss } => {
                    match stack.number_in(at!(array), at!(index)) {
                        Some(number) => at!(item) = number,
                        None => return usize::from(*on_miss),
                    }
                }
                Operation::Set { item, array, index, on_miss } => {
                    if stack.set_number_in(at!(array), at!(index), at!(item)).is_none() {
                        return usize::from(*on_miss);
                    }
                }
                Operation::Append { item, array } => stack.append_number_to(at!(array), at!(item)),
                Operation::Release(array) => stack.release(at!(array)),
                Operation::LeaveIfLess(a, b, side_exit) if at!(a) < at!(b) => {
                    return usize::from(*side_exit);
                }
                Operation::LeaveIfEqual(a, b, side_exit) if at!(a) == at!(b) => {
                    return usize::from(*side_exit);
                }
                Operation::LeaveUnlessEqual(a, b, side_exit) if at!(a) != at!(b) => {
                    return usize::from(*side_exit);
                }
                // Not `>=`, which is false for NaN too.
                Operation::LeaveUnlessLess(a, b, _) if at!(a) < at!(b) => {}
                Operation::LeaveUnlessLess(.., side_exit) => return usize::from(*side_exit),
                Operation::LeaveIfLess(..)
                | Operation::LeaveIfEqual(..)
                | Operation::LeaveUnlessEqual(..) => {}
            }
        }
        self.side_exits.len() - 1
    }
}
