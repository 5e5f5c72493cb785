//! The stack: a ring buffer of floats, so that both ends are cheap. Arrays are NaN-boxed, so numbers
//! need no tag.

use std::rc::Rc;

use serde::{Serialize, Serializer};
use slab::Slab;

use super::value::{BYTES_PER_VALUE, Value};
use crate::lang::{MAX_NESTING, out_of_memory};
use crate::source::Problem;

/// A cell that holds an array is this NaN, with the array's key in its low bits.
const ARRAY_TAG: u64 = 0x7ffc << 48;

/// How many arrays a trace may wrap round a value without checking the limit on nesting.
pub const UNCHECKED_NESTING: usize = 3;

pub struct Stack {
    /// A power of two long. Any cell that is not NaN is the number it appears to be.
    cells: Vec<f64>,
    bottom: usize,
    len: usize,
    arrays: Slab<Value>,
    /// The weight of the arrays.
    held: u64,
    max_memory: u64,
    /// The weight up to which traces may run. It is 0 once an array has come near the limit on nesting.
    room_for_traces: u64,
}

/// The cells laid bare, by their depth, for compiled traces.
pub struct Cells<'a> {
    ring: &'a mut [f64],
    top: usize,
}

impl Cells<'_> {
    #[inline(always)]
    pub fn get(&self, depth: u16) -> f64 {
        self.ring[self.top.wrapping_sub(depth.into()) & (self.ring.len() - 1)]
    }

    #[inline(always)]
    pub fn set(&mut self, depth: u16, cell: f64) {
        self.ring[self.top.wrapping_sub(depth.into()) & (self.ring.len() - 1)] = cell;
    }
}

/// Arithmetic on numbers never gives this NaN.
#[inline(always)]
pub fn is_array(cell: f64) -> bool {
    cell.to_bits() >> 48 == ARRAY_TAG >> 48
}

fn array_key(cell: f64) -> Option<usize> {
    is_array(cell).then_some((cell.to_bits() ^ ARRAY_TAG) as usize)
}

impl Stack {
    pub fn new(max_memory: u64) -> Self {
        Self {
            cells: vec![0.0; 64],
            bottom: 0,
            len: 0,
            arrays: Slab::new(),
            held: 0,
            max_memory,
            room_for_traces: max_memory / BYTES_PER_VALUE,
        }
    }

    pub fn len(&self) -> usize {
        self.len
    }

    fn spare(&self) -> u64 {
        (self.max_memory / BYTES_PER_VALUE).saturating_sub(self.held + self.len as u64)
    }

    /// Refuses if `weight` more values would not fit.
    pub fn reserve(&self, weight: u64) -> Result<(), Problem> {
        match weight <= self.spare() {
            true => Ok(()),
            false => Err(out_of_memory("the program's data", self.max_memory)),
        }
    }

    #[cold]
    fn widen(&mut self) {
        let start = self.slot(0);
        self.cells.rotate_left(start);
        self.cells.resize(self.cells.len() * 2, 0.0);
        self.bottom = 0;
    }

    fn slot(&self, height: usize) -> usize {
        self.bottom.wrapping_add(height) & (self.cells.len() - 1)
    }

    pub fn push(&mut self, value: Value) -> Result<(), Problem> {
        let cell = match value {
            Value::Number(number) => {
                self.reserve(1)?;
                // Any other NaN might look like an array.
                if number.is_nan() { f64::NAN } else { number }
            }
            Value::Array(_) => {
                if value.depth() + UNCHECKED_NESTING > MAX_NESTING {
                    value.check_depth()?;
                    self.room_for_traces = 0;
                }
                self.reserve(value.weight() + 1)?;
                self.held += value.weight();
                f64::from_bits(ARRAY_TAG | self.arrays.insert(value) as u64)
            }
        };
        if self.len == self.cells.len() {
            self.widen();
        }
        let slot = self.slot(self.len);
        self.cells[slot] = cell;
        self.len += 1;
        Ok(())
    }

    pub fn pop(&mut self) -> Value {
        let Some(top) = self.len.checked_sub(1) else { return Value::Number(0.0) };
        self.len = top;
        let cell = self.cells[self.slot(top)];
        let Some(key) = array_key(cell) else { return Value::Number(cell) };
        let array = self.arrays.remove(key);
        self.held -= array.weight();
        array
    }

    /// A copy of the value `depth` below the top, or 0 past the bottom.
    pub fn peek(&self, depth: usize) -> Value {
        if depth < self.len { self.at(self.len - 1 - depth) } else { Value::Number(0.0) }
    }

    fn at(&self, height: usize) -> Value {
        let cell = self.cells[self.slot(height)];
        array_key(cell).map_or(Value::Number(cell), |key| self.arrays[key].clone())
    }

    /// From the bottom up, starting at `height`.
    pub fn values_from(&self, height: usize) -> impl DoubleEndedIterator<Item = Value> {
        (height..self.len).map(|height| self.at(height))
    }

    /// In a full ring the two slots are one, and in an empty one the cell moved is never read.
    pub fn bottom_to_top(&mut self) {
        let from = self.slot(0);
        let to = self.slot(self.len);
        self.cells[to] = self.cells[from];
        self.bottom = self.bottom.wrapping_add(1);
    }

    pub fn top_to_bottom(&mut self) {
        self.bottom = self.bottom.wrapping_sub(1);
        let from = self.slot(self.len);
        let to = self.slot(0);
        self.cells[to] = self.cells[from];
    }
}

/// For compiled traces, which handle cells and not values.
impl Stack {
    /// Whether so many more cells, and copies of any of the arrays, are sure to be within the limit.
    #[inline(always)]
    pub fn make_room(&mut self, cells: usize, copies: u64) -> bool {
        // An instruction reserves a little more than it pushes.
        const MARGIN: usize = 8;
        let length = self.len + cells + MARGIN;
        let fits = length as u64 + self.held * (copies + 1) <= self.room_for_traces;
        while fits && length > self.cells.len() {
            self.widen();
        }
        fits
    }

    #[inline(always)]
    pub fn cells(&mut self) -> Cells<'_> {
        // Knowing this lets the compiler drop the bounds check on every cell.
        assert!(!self.cells.is_empty());
        Cells { top: self.bottom.wrapping_add(self.len).wrapping_sub(1), ring: &mut self.cells }
    }

    /// New cells have to be set before they are read.
    #[inline(always)]
    pub fn grow_by(&mut self, growth: isize) {
        self.len = self.len.wrapping_add_signed(growth);
    }

    /// Gives the cell at `depth`, which repeats another's array, a copy of its own.
    pub fn own_copy(&mut self, depth: u16) {
        let array = self.peek(depth.into());
        self.held += array.weight();
        let cell = f64::from_bits(ARRAY_TAG | self.arrays.insert(array) as u64);
        self.cells().set(depth, cell);
    }

    /// Whether the cells at two depths hold arrays that share their items.
    pub fn are_shared(&self, depth: usize, other_depth: usize) -> bool {
        match (self.peek(depth), self.peek(other_depth)) {
            (Value::Array(array), Value::Array(other)) => Rc::ptr_eq(&array, &other),
            _ => false,
        }
    }

    #[inline(never)]
    pub fn append_number_to(&mut self, array: f64, number: f64) {
        if let Some(Value::Array(array)) = array_key(array).map(|key| &mut self.arrays[key]) {
            Rc::make_mut(array).push_number(number);
            self.held += 1;
        }
    }

    /// Frees the array of a cell that is no longer on the stack.
    #[inline(never)]
    pub fn release(&mut self, cell: f64) {
        self.held -= array_key(cell).map_or(0, |key| self.arrays.remove(key).weight());
    }

    #[inline(always)]
    pub fn number_in(&self, array: f64, index: f64) -> Option<f64> {
        let Value::Array(array) = self.arrays.get(array.to_bits() as u32 as usize)? else {
            return None;
        };
        match array.items().get((index > -1.0).then_some(index as u32)? as usize)? {
            Value::Number(number) => Some(*number),
            Value::Array(_) => None,
        }
    }

    /// Replaces one number by another, which changes neither the array's weight nor its depth.
    #[inline(always)]
    pub fn set_number_in(&mut self, array: f64, index: f64, number: f64) -> Option<()> {
        let Value::Array(array) = self.arrays.get_mut(array.to_bits() as u32 as usize)? else {
            return None;
        };
        Rc::make_mut(array)
            .number_mut((index > -1.0).then_some(index as u32)? as usize)
            .map(|item| *item = number)
    }
}

impl Serialize for Stack {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(self.values_from(0))
    }
}
