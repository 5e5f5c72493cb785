//! The stack as a trace that is being compiled has left it, in terms of registers.

use std::collections::VecDeque;

use super::trace::{Fixup, Load, Register, SideExit};

#[derive(Clone, PartialEq)]
pub enum Item {
    Number(Register),
    /// One that was on the stack at the start. A copy of it is only made if it is still there at a side exit.
    Array(Register),
    /// An array of numbers that is never made, as it is unwrapped or dropped again: scalar replacement.
    VirtualArray(Vec<Register>),
}

#[derive(Clone, Default)]
pub struct VirtualStack {
    /// What stands in place of the cells that have been loaded. The top is at the back.
    pub top: VecDeque<Item>,
    /// What has been put under the whole stack, the lowest last.
    pub under: Vec<Item>,
    /// From the top down.
    pub loads: Vec<Load>,
}

impl VirtualStack {
    fn items(&self) -> impl Iterator<Item = &Item> {
        self.top.iter().chain(&self.under)
    }

    pub fn has_virtual_array(&self) -> bool {
        self.items().any(|item| matches!(item, Item::VirtualArray(_)))
    }

    pub fn count_of(&self, wanted: &Item) -> usize {
        self.items().filter(|item| *item == wanted).count()
    }

    /// Upper bounds on the cells that it takes, and on its copies of arrays.
    pub fn size(&self) -> (usize, u64) {
        const ARRAY_CELLS: usize = 8;
        self.items().fold((0, 0), |(cells, copies), item| match item {
            Item::Number(_) => (cells + 1, copies),
            Item::Array(_) => (cells + 1, copies + 1),
            Item::VirtualArray(numbers) => (cells + numbers.len() + ARRAY_CELLS, copies),
        })
    }

    /// How to make the real stack like this one, which must have no virtual array.
    pub fn side_exit(&self) -> SideExit {
        // What goes under the stack is first put on top of it.
        let items: Vec<_> = self.top.iter().chain(self.under.iter().rev()).collect();
        let mut side_exit = SideExit {
            growth: items.len() as isize - self.loads.len() as isize,
            ..SideExit::default()
        };
        let mut loaded = self.loads.iter().rev().map(|load| load.register);
        for (index, item) in items.iter().enumerate() {
            let (Item::Number(register) | Item::Array(register)) = **item else { continue };
            let depth = (items.len() - 1 - index) as u16;
            side_exit.stores.extend((loaded.next() != Some(register)).then_some((depth, register)));
            side_exit.fixups.extend(
                (matches!(item, Item::Array(_)) && items[..index].contains(item))
                    .then_some(Fixup::Copy(depth)),
            );
        }
        let dropped = self
            .loads
            .iter()
            .filter(|load| load.is_array && self.count_of(&Item::Array(load.register)) == 0);
        side_exit.fixups.extend(dropped.map(|load| Fixup::Release(load.register)));
        side_exit.fixups.extend(self.under.iter().map(|_| Fixup::TopToBottom));
        side_exit
    }
}
