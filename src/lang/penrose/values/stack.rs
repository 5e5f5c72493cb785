//! The stack as the analysis knows it at one point.
//!
//! Its slots are a persistent linked list, so a copy costs nothing, and two stacks are compared only
//! down to the tail that they share. That keeps the time linear when the stack is high.

use std::rc::Rc;

use super::code::OpId;

/// One value in single assignment form: what one operation or one merge makes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct ValueId(pub(super) u32);

impl ValueId {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// What heights are counted from. It is the bottom of the stack, or the top at the point where the analysis
/// lost track of the height.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Base(pub(super) usize);

impl Base {
    pub const BOTTOM: Self = Self(0);
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Height {
    pub base: Base,
    pub offset: i64,
}

impl Height {
    pub fn exact(self) -> Option<usize> {
        (self.base == Base::BOTTOM).then_some(self.offset as usize)
    }

    /// How much higher this height is than `other`, if both are counted from the same base.
    pub fn above(self, other: Self) -> Option<i64> {
        (self.base == other.base).then_some(self.offset - other.offset)
    }
}

/// The first `len` links of a list in [`Links`].
#[derive(Clone, Copy, Debug, Default)]
pub struct Slots {
    top: u32,
    pub len: usize,
}

/// Storage for the links of all lists. Each link has a value and the index of the link below it.
#[derive(Default)]
pub struct Links(Vec<(ValueId, u32)>);

impl Links {
    pub fn count(&self) -> usize {
        self.0.len()
    }

    pub fn truncate(&mut self, count: usize) {
        self.0.truncate(count);
    }

    pub fn push(&mut self, slots: &mut Slots, value: ValueId) {
        self.0.push((value, slots.top));
        *slots = Slots { top: self.0.len() as u32 - 1, len: slots.len + 1 };
    }

    pub fn pop(&self, slots: &mut Slots) -> Option<ValueId> {
        slots.len = slots.len.checked_sub(1)?;
        let (value, below) = self.0[slots.top as usize];
        slots.top = below;
        Some(value)
    }

    /// The values of a list, from the top down.
    pub fn values(&self, mut slots: Slots) -> impl Iterator<Item = ValueId> {
        std::iter::from_fn(move || self.pop(&mut slots))
    }

    /// The pairs of values at equal depths in two lists, down to the tail that the lists share.
    pub fn unshared(&self, mut a: Slots, mut b: Slots) -> impl Iterator<Item = [ValueId; 2]> {
        std::iter::from_fn(move || match a.top == b.top {
            true => None,
            false => Some([self.pop(&mut a)?, self.pop(&mut b)?]),
        })
    }

    /// Replaces the values at some depths. `changes` must be sorted by depth.
    pub fn replace(&mut self, slots: &mut Slots, changes: &[(usize, ValueId)]) {
        let Some((deepest, _)) = changes.last() else { return };
        let mut lifted: Vec<_> = (0..=*deepest).map_while(|_| self.pop(slots)).collect();
        changes.iter().for_each(|(depth, value)| lifted[*depth] = *value);
        lifted.into_iter().rev().for_each(|value| self.push(slots, value));
    }
}

/// A flow name, bound to a place on the stack.
#[derive(Clone, Debug)]
pub struct Binding {
    pub name: Rc<str>,
    /// The `offset` that the stack's height has when the named place is on top.
    pub offset: i64,
    pub level: usize,
    pub given_by: OpId,
}

/// The stack at one point. From the bottom up, it consists of `under` (the value moved last is lowest), the
/// hidden values, and `slots`.
#[derive(Clone, Debug, Default)]
pub struct State {
    pub height: Height,
    pub slots: Slots,
    /// The values that `}` has moved to the bottom. Keeping them here lets `{` take them back even if the
    /// height is not known.
    pub under: Slots,
    /// The names that are valid, from the lowest place up.
    pub names: Rc<[Binding]>,
}

impl State {
    /// Whether no value is hidden.
    pub fn is_complete(&self) -> bool {
        self.height.exact() == Some(self.slots.len + self.under.len)
    }

    pub fn depth_of(&self, binding: &Binding) -> usize {
        (self.height.offset - binding.offset) as usize
    }
}

impl State {
    /// Looks up a name. If it was given several times, the latest binding shadows the others.
    pub fn binding_of(&self, name: &str) -> Option<&Binding> {
        let named = self.names.iter().filter(|binding| *binding.name == *name);
        let binding = named.max_by_key(|binding| binding.given_by)?;
        (binding.offset <= self.height.offset).then_some(binding)
    }

    pub fn depth_of_name(&self, name: &str) -> Option<usize> {
        self.binding_of(name).map(|binding| self.depth_of(binding))
    }
}
