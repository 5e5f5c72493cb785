//! Numbers and arrays.

use std::cmp::Ordering;
use std::fmt::Write;
use std::rc::Rc;

use serde::{Serialize, Serializer};

use crate::lang::{MAX_NESTING, json, to_character, too_deep};
use crate::source::Problem;
use crate::source::words::printable;

/// Memory is counted in values of this size.
pub const BYTES_PER_VALUE: u64 = size_of::<Value>() as u64;

/// What an array costs besides its items, in values.
pub const ARRAY_OVERHEAD: u64 = 5;

#[derive(Clone, Debug)]
pub enum Value {
    Number(f64),
    Array(Rc<Array>),
}

/// Shared between copies until one is changed.
#[derive(Clone, Debug)]
pub struct Array {
    items: Vec<Value>,
    /// The size with nothing shared. Counting this against the memory limit also bounds the time
    /// that printing or comparing can take.
    weight: u64,
    depth: usize,
}

impl Array {
    pub fn items(&self) -> &[Value] {
        &self.items
    }

    pub fn number_mut(&mut self, index: usize) -> Option<&mut f64> {
        if let Value::Number(number) = self.items.get_mut(index)? { Some(number) } else { None }
    }

    pub fn push_number(&mut self, number: f64) {
        self.items.push(Value::Number(number));
        self.weight += 1;
    }

    pub fn append(&mut self, other: &Self) {
        self.items.extend_from_slice(&other.items);
        self.weight += other.weight - ARRAY_OVERHEAD;
        self.depth = self.depth.max(other.depth);
    }

    pub fn set(&mut self, index: usize, value: Value) {
        let weight = value.weight();
        let depth = value.depth() + 1;
        let old = std::mem::replace(&mut self.items[index], value);
        self.weight = self.weight - old.weight() + weight;
        self.depth = match old.depth() + 1 == self.depth && depth < self.depth {
            true => 1 + self.items.iter().map(Value::depth).max().unwrap_or(0),
            false => self.depth.max(depth),
        };
    }
}

impl Value {
    pub fn array(items: Vec<Value>) -> Self {
        let measure =
            |(weight, depth), item: &Value| (weight + item.weight(), item.depth().max(depth));
        let (weight, deepest) = items.iter().fold((ARRAY_OVERHEAD, 0), measure);
        Self::Array(Rc::new(Array { items, weight, depth: deepest + 1 }))
    }

    pub fn character(character: char) -> Self {
        Self::Number(u32::from(character).into())
    }

    pub fn weight(&self) -> u64 {
        match self {
            Self::Number(_) => 1,
            Self::Array(array) => array.weight,
        }
    }

    pub fn depth(&self) -> usize {
        match self {
            Self::Number(_) => 0,
            Self::Array(array) => array.depth,
        }
    }

    pub fn check_depth(&self) -> Result<(), Problem> {
        if self.depth() > MAX_NESTING { Err(too_deep("arrays")) } else { Ok(()) }
    }

    pub fn is_truthy(&self) -> bool {
        match self {
            Self::Number(number) => *number != 0.0,
            Self::Array(array) => !array.items.is_empty(),
        }
    }

    /// `None` when a NaN, or a number against an array, decides the comparison.
    pub fn compare(&self, other: &Self) -> Option<Ordering> {
        match (self, other) {
            (Self::Number(a), Self::Number(b)) => a.partial_cmp(b),
            (Self::Array(a), Self::Array(b)) => {
                let mut orders = a.items.iter().zip(&b.items).map(|(a, b)| a.compare(b));
                let difference = orders.find(|order| *order != Some(Ordering::Equal));
                difference.unwrap_or(Some(a.items.len().cmp(&b.items.len())))
            }
            _ => None,
        }
    }

    /// Visits the numbers at every depth, in order.
    pub fn try_each_number<E>(
        &self,
        visit: &mut impl FnMut(f64) -> Result<(), E>,
    ) -> Result<(), E> {
        match self {
            Self::Number(number) => visit(*number),
            Self::Array(array) => {
                array.items.iter().try_for_each(|item| item.try_each_number(visit))
            }
        }
    }

    /// For people: about `room` characters at most, with arrays of printable text in quotes.
    pub fn summary(&self, room: usize) -> String {
        let mut text = String::new();
        self.summarise(&mut text, room);
        text
    }

    fn summarise(&self, text: &mut String, room: usize) {
        let items = match self {
            Self::Array(array) => array.items(),
            Self::Number(number) => return text.push_str(&compact_number(*number)),
        };
        let as_text = |item: &Value| match item {
            Self::Number(code) if code.fract() == 0.0 && (*code >= 32.0 || *code == 10.0) => {
                Some(to_character(*code)).filter(|character| *character < '\u{7f}')
            }
            _ => None,
        };
        let quoted: Option<String> = items.iter().take(room).map(as_text).collect();
        if let Some(quoted) = quoted.filter(|quoted| !quoted.is_empty()) {
            let more = if items.len() > room { "…" } else { "" };
            let _ = write!(text, "'{}{more}'", printable(&quoted));
            return;
        }
        text.push('[');
        for (index, item) in items.iter().enumerate() {
            text.push_str(if index == 0 { "" } else { " " });
            if text.len() >= room {
                text.push('…');
                break;
            }
            item.summarise(text, room);
        }
        text.push(']');
    }
}

/// Exact, like `N`'s output, but with an exponent where that would run to hundreds of digits.
fn compact_number(number: f64) -> String {
    match number == 0.0 || (1e-7..1e21).contains(&number.abs()) {
        true => (number + 0.0).to_string(),
        false => format!("{number:e}"),
    }
}

impl Serialize for Value {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match self {
            Self::Number(number) => json::Number(*number).serialize(serializer),
            Self::Array(array) => serializer.collect_seq(&array.items),
        }
    }
}
