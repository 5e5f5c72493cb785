//! The stack: a ring of floats, so that both ends are cheap and numbers need no tag.

use serde::{Serialize, Serializer};
use slab::Slab;

use super::value::{BYTES_PER_VALUE, Value};
use crate::lang::out_of_memory;
use crate::source::Problem;

/// A cell that holds an array is this NaN, with the array's key in its low bits.
const ARRAY_TAG: u64 = 0x7ffc << 48;

pub struct Stack {
    /// A power of two long. Any cell that is not NaN is the number it appears to be.
    cells: Vec<f64>,
    bottom: usize,
    len: usize,
    arrays: Slab<Value>,
    /// The weight of the arrays.
    held: u64,
    max_memory: u64,
}

/// The cells laid bare, for code that handles only numbers.
pub struct Ring<'a> {
    pub cells: &'a mut [f64],
    pub bottom: &'a mut usize,
    pub len: &'a mut usize,
    /// How long the stack may get without growing the ring or passing the memory limit.
    pub room: usize,
}

fn array_key(cell: f64) -> Option<usize> {
    (cell.to_bits() >> 48 == ARRAY_TAG >> 48).then_some((cell.to_bits() ^ ARRAY_TAG) as usize)
}

impl Stack {
    pub fn new(max_memory: u64) -> Self {
        Self { cells: vec![0.0; 64], bottom: 0, len: 0, arrays: Slab::new(), held: 0, max_memory }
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

    pub fn ring(&mut self) -> Ring<'_> {
        let room = (self.len as u64 + self.spare()).min(self.cells.len() as u64) as usize;
        Ring { cells: &mut self.cells, bottom: &mut self.bottom, len: &mut self.len, room }
    }

    fn slot(&self, height: usize) -> usize {
        self.bottom.wrapping_add(height) & (self.cells.len() - 1)
    }

    pub fn push(&mut self, value: Value) -> Result<(), Problem> {
        let cell = match value {
            Value::Number(number) => {
                self.reserve(1)?;
                if number.is_nan() { f64::NAN } else { number }
            }
            Value::Array(_) => {
                value.check_depth()?;
                self.reserve(value.weight() + 1)?;
                self.held += value.weight();
                f64::from_bits(ARRAY_TAG | self.arrays.insert(value) as u64)
            }
        };
        if self.len == self.cells.len() {
            let start = self.slot(0);
            self.cells.rotate_left(start);
            self.cells.resize(self.len * 2, 0.0);
            self.bottom = 0;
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

    pub fn bottom_to_top(&mut self) {
        let (from, to) = (self.slot(0), self.slot(self.len));
        self.cells[to] = self.cells[from];
        self.bottom = self.bottom.wrapping_add(1);
    }

    pub fn top_to_bottom(&mut self) {
        self.bottom = self.bottom.wrapping_sub(1);
        let (from, to) = (self.slot(self.len), self.slot(0));
        self.cells[to] = self.cells[from];
    }
}

impl Serialize for Stack {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(self.values_from(0))
    }
}
