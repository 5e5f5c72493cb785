//! The inner loop that runs compiled blocks.
//!
//! Arrays sit in the stack's cells as NaNs. An operation that meets or makes any NaN changes
//! nothing and hands back to the interpreter, which handles every case.

use super::Exit;
use super::blocks::{Blocks, End, Operation};
use super::stack::Ring;

/// The ring's ends, held by value so that they stay in registers.
struct Numbers<'a> {
    cells: &'a mut [f64],
    bottom: usize,
    /// One past the top.
    end: usize,
}

impl Numbers<'_> {
    #[inline(always)]
    fn cell(&mut self, position: usize) -> &mut f64 {
        &mut self.cells[position & (self.cells.len() - 1)]
    }

    #[inline(always)]
    fn top(&mut self, depth: usize) -> &mut f64 {
        self.cell(self.end.wrapping_sub(depth + 1))
    }

    #[inline(always)]
    fn number(&mut self, depth: usize) -> Option<f64> {
        Some(*self.top(depth)).filter(|cell| !cell.is_nan())
    }

    /// Pops `pops` values and pushes `result`.
    #[inline(always)]
    fn replace(&mut self, pops: usize, result: f64) -> Option<()> {
        (!result.is_nan()).then(|| {
            self.end = self.end.wrapping_add(1).wrapping_sub(pops);
            *self.top(0) = result;
        })
    }

    /// Changes the value `depth` below the top in place, and pops those above it.
    #[inline(always)]
    fn update(&mut self, depth: usize, change: impl FnOnce(f64, &mut Self) -> f64) -> Option<()> {
        let result = change(*self.top(depth), self);
        (!result.is_nan()).then(|| {
            *self.top(depth) = result;
            self.end = self.end.wrapping_sub(depth);
        })
    }

    #[inline(always)]
    fn apply(&mut self, operation: &Operation) -> Option<()> {
        let (pops, result) = match *operation {
            Operation::Push(constant) => (0, constant),
            Operation::Pick(depth) => (0, *self.top(depth)),
            Operation::Add => return self.update(1, |a, stack| a + *stack.top(0)),
            Operation::Subtract => return self.update(1, |a, stack| a - *stack.top(0)),
            Operation::Multiply => return self.update(1, |a, stack| a * *stack.top(0)),
            Operation::AddConstant(constant) => return self.update(0, |a, _| a + constant),
            Operation::Binary(op) => (2, op.on_numbers(self.number(1)?, self.number(0)?)),
            Operation::BinaryConstant(op, constant) => {
                (1, op.on_numbers(self.number(0)?, constant))
            }
            Operation::Unary(op) => (1, op.on_number(self.number(0)?)),
            Operation::PickTwo => {
                let (a, b) = (self.number(1)?, self.number(0)?);
                self.replace(0, a)?;
                (0, b)
            }
            Operation::Drop => return self.number(0).map(|_| self.end = self.end.wrapping_sub(1)),
            Operation::Swap => {
                (*self.top(0), *self.top(1)) = (*self.top(1), *self.top(0));
                return Some(());
            }
            Operation::BottomToTop => {
                *self.cell(self.end) = *self.cell(self.bottom);
                (self.bottom, self.end) = (self.bottom.wrapping_add(1), self.end.wrapping_add(1));
                return Some(());
            }
            Operation::TopToBottom => {
                (self.bottom, self.end) = (self.bottom.wrapping_sub(1), self.end.wrapping_sub(1));
                *self.cell(self.bottom) = *self.cell(self.end);
                return Some(());
            }
        };
        self.replace(pops, result)
    }
}

impl Blocks {
    /// Runs blocks from `exit` for as long as they fit in `budget` steps. Returns the exit that
    /// was reached and the steps left.
    #[inline]
    pub fn run(&mut self, exit: Exit, budget: u64, ring: Ring) -> (Exit, u64) {
        match (self.index[exit.index()] as usize) < self.blocks.len() {
            true => self.run_compiled(exit, budget, ring),
            false => (exit, budget),
        }
    }

    #[inline(never)]
    fn run_compiled(&mut self, mut exit: Exit, mut budget: u64, ring: Ring) -> (Exit, u64) {
        // Knowing this lets the compiler drop the bounds check on every cell.
        assert!(!ring.cells.is_empty());
        let (bottom, end) = (*ring.bottom, ring.bottom.wrapping_add(*ring.len));
        let mut stack = Numbers { cells: ring.cells, bottom, end };
        while let Some(block) = self.blocks.get_mut(self.index[exit.index()] as usize) {
            let len = stack.end.wrapping_sub(stack.bottom);
            if block.steps > budget || len < block.needs || len + block.grows > ring.room {
                break;
            }
            let mut pending = block.operations.iter();
            let finished = pending.all(|operation| stack.apply(operation).is_some());
            let next = match block.end {
                _ if !finished => None,
                End::Jump(next) => Some(next),
                End::Branch { exits, pops } => stack.number(0).map(|condition| {
                    stack.end = stack.end.wrapping_sub(pops);
                    exits[usize::from(condition != 0.0)]
                }),
            };
            let Some(next) = next else {
                let done = block.operations.len() - pending.len() - usize::from(!finished);
                let checkpoint = &mut block.checkpoints[done];
                checkpoint.stops += 1;
                (exit, budget) = (checkpoint.exit, budget - checkpoint.steps);
                break;
            };
            block.runs += 1;
            (exit, budget) = (next, budget - block.steps);
        }
        (*ring.bottom, *ring.len) = (stack.bottom, stack.end.wrapping_sub(stack.bottom));
        (exit, budget)
    }
}
