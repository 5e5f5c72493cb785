//! The recorder as a symbolic stack, on which `effects` runs the glyphs.

use super::recorder::{DEEPEST, Recorder};
use super::trace::{Load, Register};
use super::virtual_stack::Item;
use crate::lang::penrose::effects::{SymbolicStack, Term};
use crate::lang::penrose::instruction::Binary;
use crate::lang::penrose::{Instruction, Value};

impl Recorder<'_> {
    /// Loads cells until the virtual stack holds `count`.
    fn reach(&mut self, count: usize) -> Option<()> {
        while self.here.stack.top.len() < count {
            let depth = self.here.stack.loads.len();
            if depth >= self.sample.len().min(DEEPEST) {
                return None;
            }
            let register = self.emitter.variable();
            let is_array = matches!(self.sample.peek(depth), Value::Array(_));
            let item = if is_array { Item::Array(register) } else { Item::Number(register) };
            self.here.stack.loads.push(Load { depth: depth as u16, register, is_array });
            self.here.stack.top.push_front(item);
        }
        Some(())
    }

    pub fn pop_number(&mut self) -> Option<Register> {
        if let Item::Number(register) = self.pop()? { Some(register) } else { None }
    }
}

impl SymbolicStack for Recorder<'_> {
    type Item = Item;

    fn push(&mut self, item: Item) {
        let may_be_copy = !matches!(item, Item::Number(_));
        self.here.stack.top.push_back(item);
        if may_be_copy {
            self.most_copies = self.most_copies.max(self.here.stack.most_copies());
        }
    }

    fn pop(&mut self) -> Option<Item> {
        self.reach(1)?;
        self.here.stack.top.pop_back()
    }

    fn peek(&mut self, depth: usize) -> Option<Item> {
        self.reach(depth + 1)?;
        self.here.stack.top.iter().nth_back(depth).cloned()
    }

    fn pop_count(&mut self) -> Option<usize> {
        let register = self.pop_number()?;
        let count = self.emitter.constant_in(register)? as usize;
        (count < DEEPEST).then_some(count)
    }

    fn pop_items(&mut self) -> Option<Vec<Item>> {
        match self.pop()? {
            Item::VirtualArray(items) => Some(items),
            number @ Item::Number(_) => Some(vec![number]),
            Item::Array(_) | Item::Changed(..) => None,
        }
    }

    fn top_to_bottom(&mut self) -> Option<()> {
        self.pop().map(|item| self.here.stack.under.push(item))
    }

    fn bottom_to_top(&mut self) -> Option<()> {
        self.here.stack.under.pop().map(|item| self.push(item))
    }

    fn compute(&mut self, term: Term<Item>) -> Option<Item> {
        use Item::{Number, VirtualArray};
        match term {
            Term::Number(number) => Some(Number(self.emitter.constant(number))),
            Term::Unary(operator, Number(a)) => Some(Number(self.emitter.unary(operator, a))),
            Term::Binary(operator, Number(a), Number(b)) => {
                Some(Number(self.emitter.binary(operator, a, b)))
            }
            Term::Binary(Binary::Add, array, VirtualArray(items)) => self.append(array, &items),
            Term::Array(items) => Self::virtual_array(items),
            Term::Item(array, Number(index)) => self.get_item(array, index),
            Term::Put(array, Number(index), item) => self.set_item(array, index, item),
            _ => None,
        }
    }

    fn write(&mut self, _: Instruction, _: Item) -> Option<()> {
        None
    }
}
