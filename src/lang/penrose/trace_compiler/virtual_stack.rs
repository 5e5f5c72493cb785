//! The stack as a path that is being compiled has left it, in terms of registers.

use std::collections::VecDeque;

use super::path::{Chore, Ending, Load, Register};

#[derive(Clone, PartialEq)]
pub enum Item {
    Number(Register),
    /// One that was on the stack at the start. A copy of it is only made if it is still there at an ending.
    Array(Register),
    /// An array of numbers that is never made, as it is unwrapped or dropped again.
    Bundle(Vec<Register>),
}

#[derive(Clone, Default)]
pub struct Model {
    /// What stands in place of the cells that have been loaded. The top is at the back.
    pub top: VecDeque<Item>,
    /// What has been put under the whole stack, the lowest last.
    pub under: Vec<Item>,
    /// From the top down.
    pub loads: Vec<Load>,
}

impl Model {
    fn items(&self) -> impl Iterator<Item = &Item> {
        self.top.iter().chain(&self.under)
    }

    pub fn has_bundle(&self) -> bool {
        self.items().any(|item| matches!(item, Item::Bundle(_)))
    }

    pub fn count_of(&self, wanted: &Item) -> usize {
        self.items().filter(|item| *item == wanted).count()
    }

    /// Upper bounds on the cells that it takes, and on its copies of arrays.
    pub fn size(&self) -> (usize, u64) {
        const BUNDLE_OVERHEAD: usize = 8;
        self.items().fold((0, 0), |(cells, copies), item| match item {
            Item::Number(_) => (cells + 1, copies),
            Item::Array(_) => (cells + 1, copies + 1),
            Item::Bundle(numbers) => (cells + numbers.len() + BUNDLE_OVERHEAD, copies),
        })
    }

    /// How to make the real stack like this one, which must have no bundle.
    pub fn ending(&self) -> Ending {
        // What goes under the stack is first put on top of it.
        let items: Vec<_> = self.top.iter().chain(self.under.iter().rev()).collect();
        let mut ending = Ending {
            growth: items.len() as isize - self.loads.len() as isize,
            ..Ending::default()
        };
        let mut loaded = self.loads.iter().rev().map(|load| load.register);
        for (index, item) in items.iter().enumerate() {
            let (Item::Number(register) | Item::Array(register)) = **item else { continue };
            let depth = (items.len() - 1 - index) as u16;
            ending.stores.extend((loaded.next() != Some(register)).then_some((depth, register)));
            ending.chores.extend(
                (matches!(item, Item::Array(_)) && items[..index].contains(item))
                    .then_some(Chore::Copy(depth)),
            );
        }
        let dropped = self
            .loads
            .iter()
            .filter(|load| load.is_array && self.count_of(&Item::Array(load.register)) == 0);
        ending.chores.extend(dropped.map(|load| Chore::Release(load.register)));
        ending.chores.extend(self.under.iter().map(|_| Chore::TopToBottom));
        ending
    }
}
