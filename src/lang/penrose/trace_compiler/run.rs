//! The inner loop.

use super::path::{Chore, Operation, Path};
use crate::lang::penrose::Exit;
use crate::lang::penrose::stack::{Stack, is_array};

impl Path {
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
        let ending = self.operate(stack);
        let ending = &mut self.endings[ending];
        stack.grow_by(ending.growth);
        let mut cells = stack.cells();
        ending.stores.iter().for_each(|(depth, register)| {
            cells.set(*depth, self.registers[usize::from(*register)])
        });
        for chore in &ending.chores {
            match *chore {
                Chore::Copy(depth) => stack.own_copy(depth),
                Chore::Release(register) => stack.release(self.registers[usize::from(register)]),
                Chore::TopToBottom => stack.top_to_bottom(),
                Chore::BottomToTop => stack.bottom_to_top(),
            }
        }
        ending.runs += 1;
        Some((ending.next, ending.steps))
    }

    /// Gives the index of the ending.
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
                Operation::Get { item, array, index, or } => {
                    match stack.number_in(at!(array), at!(index)) {
                        Some(number) => at!(item) = number,
                        None => return usize::from(*or),
                    }
                }
                Operation::Set { item, array, index, or } => {
                    if stack.set_number_in(at!(array), at!(index), at!(item)).is_none() {
                        return usize::from(*or);
                    }
                }
                Operation::LeaveIfLess(a, b, ending) if at!(a) < at!(b) => {
                    return usize::from(*ending);
                }
                Operation::LeaveIfEqual(a, b, ending) if at!(a) == at!(b) => {
                    return usize::from(*ending);
                }
                Operation::LeaveUnlessEqual(a, b, ending) if at!(a) != at!(b) => {
                    return usize::from(*ending);
                }
                Operation::LeaveUnlessLess(a, b, _) if at!(a) < at!(b) => {}
                Operation::LeaveUnlessLess(.., ending) => return usize::from(*ending),
                Operation::LeaveIfLess(..)
                | Operation::LeaveIfEqual(..)
                | Operation::LeaveUnlessEqual(..) => {}
            }
        }
        self.endings.len() - 1
    }
}
