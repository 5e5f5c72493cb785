//! Recording what glyphs do to arrays.
//!
//! A real array is changed in place, which no copy of it may see. Yet a program that keeps one deep in
//! the stack copies it to the top, changes that, and only then stores it over the original:
//!
//! ```text
//!                                  virtual stack: a i
//! 1c 1c 7                          a i a i 7
//! ]          leave unless a[i]     a i a'           a' is a with the change deferred
//! }2a0{]u    a[i] = 7              a i              the original is gone
//! ```
//!
//! Between the two there is no checkpoint, so the trace is cut back if the original lives on.

use super::recorder::{DEEPEST, Recorder};
use super::trace::{Operation, Register};
use super::virtual_stack::{ARRAY_CELLS, Change, Item};
use crate::lang::penrose::Dialect;
use crate::lang::penrose::stack::UNCHECKED_NESTING;

/// In cells. It keeps arrays of copies of arrays from multiplying.
const LARGEST_VIRTUAL_ARRAY: usize = 2 * DEEPEST;

impl Recorder<'_> {
    pub fn virtual_array(items: Vec<Item>) -> Option<Item> {
        let array = Item::VirtualArray(items);
        let fits = array.nesting() <= UNCHECKED_NESTING && array.cells() <= LARGEST_VIRTUAL_ARRAY;
        fits.then_some(array)
    }

    /// An index that is constant, and in range.
    fn known_index(&self, index: Register, items: &[Item]) -> Option<usize> {
        let index = self.emitter.constant_in(index)?;
        (index > -1.0 && index < items.len() as f64).then_some(index as usize)
    }

    pub fn get_item(&mut self, array: Item, index: Register) -> Option<Item> {
        match array {
            Item::VirtualArray(items) => Some(items[self.known_index(index, &items)?].clone()),
            Item::Array(array) => {
                if let Some(item) = self.emitter.known_item(array, index) {
                    return Some(Item::Number(item));
                }
                let on_miss = self.side_exit_to_checkpoint()?;
                Some(Item::Number(self.emitter.get_item(array, index, on_miss)))
            }
            Item::Number(_) | Item::Changed(..) => None,
        }
    }

    pub fn set_item(&mut self, array: Item, index: Register, item: Item) -> Option<Item> {
        if let Item::VirtualArray(mut items) = array {
            let index = self.known_index(index, &items)?;
            items[index] = item;
            return Self::virtual_array(items);
        }
        let Item::Number(item) = item else { return None };
        let (array, mut changes) = with_changes(array)?;
        let guard = self.side_exit_to_checkpoint()?;
        let stack = &self.here.stack;
        let is_alone = stack.copies_of(array) == 0 && self.twins_of(array).next().is_none();
        if is_alone && changes.is_empty() && stack.is_real() {
            self.emitter.set_item(array, index, item, guard);
            return Some(Item::Array(array));
        }
        // A bad index is a fault even if the change is never made.
        if self.emitter.known_item(array, index).is_none() {
            self.emitter.get_item(array, index, guard);
        }
        changes.push(Change::Set { index, item, guard });
        Some(Item::Changed(array, changes))
    }

    pub fn append(&mut self, array: Item, items: &[Item]) -> Option<Item> {
        // Painrose adds arrays item by item.
        if self.program.dialect != Dialect::Penrose {
            return None;
        }
        let (array, mut changes) = with_changes(array)?;
        for item in items {
            let Item::Number(item) = item else { return None };
            changes.push(Change::Append(*item));
        }
        self.appended += items.len() + ARRAY_CELLS;
        Some(Item::Changed(array, changes))
    }

    /// The depths of the other cells that shared an array's items at the start, as they do when a
    /// trace starts between a copy and its change. This only decides how long a change is deferred:
    /// at run time, items that are still shared are copied first.
    fn twins_of(&self, array: Register) -> impl Iterator<Item = usize> {
        let loads = &self.here.stack.loads;
        let own = loads.iter().position(|load| load.register == array);
        let is_twin = move |depth: &usize| {
            own.is_some_and(|own| own != *depth && self.sample.are_shared(own, *depth))
        };
        let is_released = |depth: &usize| {
            loads.get(*depth).is_some_and(|load| self.here.stack.released.contains(&load.register))
        };
        (0..self.sample.len().min(DEEPEST)).filter(is_twin).filter(move |depth| !is_released(depth))
    }

    /// If no copy is left that could see a deferred change, the twins that have to be freed first.
    fn dead_twins(&self) -> Option<Vec<Register>> {
        let stack = &self.here.stack;
        let mut twins = Vec::new();
        for item in stack.items() {
            match item {
                Item::Number(_) | Item::Array(_) => {}
                Item::Changed(array, _) if stack.copies_of(*array) == 1 => {
                    for depth in self.twins_of(*array) {
                        twins.push(stack.loads.get(depth)?.register);
                    }
                }
                Item::Changed(..) | Item::VirtualArray(_) => return None,
            }
        }
        twins.iter().all(|twin| stack.copies_of(*twin) == 0).then_some(twins)
    }

    /// Makes all of them or none, so that a checkpoint follows every change.
    pub fn make_deferred_changes(&mut self) {
        if self.here.stack.is_real() {
            return;
        }
        let Some(twins) = self.dead_twins() else { return };
        self.emitter.operations.extend(twins.iter().copied().map(Operation::Release));
        let stack = &mut self.here.stack;
        stack.released.extend(twins);
        for place in stack.top.iter_mut().chain(&mut stack.under) {
            let Item::Changed(array, ref changes) = *place else { continue };
            for change in changes {
                match *change {
                    Change::Set { index, item, guard } => {
                        self.emitter.set_item(array, index, item, guard)
                    }
                    Change::Append(item) => {
                        self.emitter.operations.push(Operation::Append { item, array })
                    }
                }
            }
            *place = Item::Array(array);
        }
    }
}

/// A real array's register, and the changes to it that are waiting.
fn with_changes(array: Item) -> Option<(Register, Vec<Change>)> {
    match array {
        Item::Array(array) => Some((array, Vec::new())),
        Item::Changed(array, changes) => Some((array, changes)),
        Item::Number(_) | Item::VirtualArray(_) => None,
    }
}
