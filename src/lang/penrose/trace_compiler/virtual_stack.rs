//! The stack as a trace that is being compiled has left it, in terms of registers.

use std::collections::VecDeque;

use super::trace::{Fixup, Load, Register, SideExit, SideExitId};

/// More than an array takes besides its items.
pub const ARRAY_CELLS: usize = 8;

#[derive(Clone, PartialEq)]
pub enum Item {
    Number(Register),
    /// One that was on the stack at the start. A copy of it is only made if it is still there at a side exit.
    Array(Register),
    /// An array that is never made, as it is unwrapped or dropped again: scalar replacement.
    VirtualArray(Vec<Item>),
    /// An `Array` as it will be after changes that are deferred until its other copies are gone.
    Changed(Register, Vec<Change>),
}

#[derive(Clone, Copy, PartialEq)]
pub enum Change {
    /// `guard` is the side exit of the check that the index has already passed.
    Set {
        index: Register,
        item: Register,
        guard: SideExitId,
    },
    Append(Register),
}

impl Item {
    /// Whether a side exit can store it.
    fn is_real(&self) -> bool {
        matches!(self, Self::Number(_) | Self::Array(_))
    }

    /// An upper bound, apart from the real arrays in it.
    pub fn cells(&self) -> usize {
        match self {
            Self::VirtualArray(items) => ARRAY_CELLS + items.iter().map(Self::cells).sum::<usize>(),
            _ => 1,
        }
    }

    /// How deep its virtual arrays go.
    pub fn nesting(&self) -> usize {
        match self {
            Self::VirtualArray(items) => 1 + items.iter().map(Self::nesting).max().unwrap_or(0),
            _ => 0,
        }
    }

    fn copies_of(&self, array: Register) -> usize {
        match self {
            Self::Number(_) => 0,
            Self::Array(register) | Self::Changed(register, _) => usize::from(*register == array),
            Self::VirtualArray(items) => items.iter().map(|item| item.copies_of(array)).sum(),
        }
    }
}

#[derive(Clone, Default)]
pub struct VirtualStack {
    /// What stands in place of the cells that have been loaded. The top is at the back.
    pub top: VecDeque<Item>,
    /// What has been put under the whole stack, the lowest last.
    pub under: Vec<Item>,
    /// From the top down.
    pub loads: Vec<Load>,
    /// The loaded arrays that the trace has freed by now.
    pub released: Vec<Register>,
}

impl VirtualStack {
    pub fn items(&self) -> impl Iterator<Item = &Item> + Clone {
        self.top.iter().chain(&self.under)
    }

    pub fn is_real(&self) -> bool {
        self.items().all(Item::is_real)
    }

    /// Changed ones count too, and those inside virtual arrays.
    pub fn copies_of(&self, array: Register) -> usize {
        let arrays = self.items().filter(|item| !matches!(item, Item::Number(_)));
        arrays.map(|item| item.copies_of(array)).sum()
    }

    fn arrays(&self) -> impl Iterator<Item = Register> {
        self.loads.iter().filter(|load| load.is_array).map(|load| load.register)
    }

    /// Whether a real array is on it twice.
    pub fn has_copy(&self) -> bool {
        let mut arrays = self.items().filter(|item| matches!(item, Item::Array(_)));
        while let Some(array) = arrays.next() {
            if arrays.clone().any(|other| other == array) {
                return true;
            }
        }
        false
    }

    pub fn cells(&self) -> usize {
        if self.is_real() {
            self.top.len() + self.under.len()
        } else {
            self.items().map(Item::cells).sum()
        }
    }

    /// Of any one array.
    pub fn most_copies(&self) -> usize {
        self.arrays().map(|array| self.copies_of(array)).max().unwrap_or(0)
    }

    /// How to make the real stack like this one, whose items must all be real.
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
            .arrays()
            .filter(|array| self.copies_of(*array) == 0 && !self.released.contains(array));
        side_exit.fixups.extend(dropped.map(Fixup::Release));
        side_exit.fixups.extend(self.under.iter().map(|_| Fixup::TopToBottom));
        side_exit
    }
}
