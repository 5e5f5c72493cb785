//! Arithmetic and comparison, on numbers and on arrays.

use std::cmp::Ordering;
use std::hash::{Hash, Hasher};
use std::rc::Rc;

use rustc_hash::FxHashSet;

use super::Dialect;
use super::instruction::{Binary, Unary};
use super::value::{ARRAY_OVERHEAD, Value};

impl Unary {
    pub fn on_number(self, number: f64) -> f64 {
        match self {
            Self::Sine => libm::sin(number),
            Self::Cosine => libm::cos(number),
            Self::Logarithm => libm::log(number),
            Self::Negate => -number,
        }
    }

    pub fn on_value(self, value: &Value) -> Value {
        map_numbers(value, &|number| self.on_number(number))
    }
}

impl Binary {
    #[inline]
    pub fn on_numbers(self, a: f64, b: f64) -> f64 {
        match self {
            Self::Add => a + b,
            Self::Subtract => a - b,
            Self::SubtractFromTop => b - a,
            Self::Multiply => a * b,
            Self::Divide => a / b,
            Self::DivideTop => b / a,
            Self::Power => libm::pow(a, b),
            Self::Less => f64::from(a < b),
            Self::Greater => f64::from(a > b),
            Self::Equal => f64::from(a == b),
        }
    }

    /// An upper bound on the result's weight, known before any of it is built.
    pub fn result_weight(self, a: &Value, b: &Value, dialect: Dialect) -> u64 {
        match (self, a, b) {
            (Self::Less | Self::Greater | Self::Equal, ..) => 1,
            (Self::Multiply, Value::Array(left), Value::Array(right))
                if dialect == Dialect::Penrose =>
            {
                let rows = left.items().len() as u64;
                let columns = right.items().len() as u64;
                let row = b.weight().saturating_add(columns.saturating_mul(ARRAY_OVERHEAD));
                rows.saturating_mul(row).saturating_add(columns.saturating_mul(a.weight()))
            }
            _ => a.weight() + b.weight(),
        }
    }

    pub fn on_values(self, a: Value, b: &Value, dialect: Dialect) -> Value {
        let holds = |order| Value::Number(f64::from(a.compare(b) == Some(order)));
        match self {
            Self::Less => return holds(Ordering::Less),
            Self::Greater => return holds(Ordering::Greater),
            Self::Equal => return holds(Ordering::Equal),
            _ => {}
        }
        match (self, a, b) {
            (_, a, b) if dialect == Dialect::Painrose => self.pair_by_pair(&a, b),
            (Self::Add, Value::Array(mut a), Value::Array(b)) => {
                Rc::make_mut(&mut a).append(b);
                Value::Array(a)
            }
            (Self::Subtract, Value::Array(a), Value::Array(b)) => difference(a.items(), b.items()),
            (Self::Multiply, Value::Array(a), Value::Array(b)) => {
                let pair = |x: &Value, y: &Value| Value::array(vec![x.clone(), y.clone()]);
                let rows = a.items().iter().flat_map(|x| b.items().iter().map(move |y| pair(x, y)));
                Value::array(rows.collect())
            }
            (_, a, b) => self.pair_by_pair(&a, b),
        }
    }

    fn pair_by_pair(self, a: &Value, b: &Value) -> Value {
        match (a, b) {
            (_, Value::Number(b)) => map_numbers(a, &|a| self.on_numbers(a, *b)),
            (Value::Number(a), _) => map_numbers(b, &|b| self.on_numbers(*a, b)),
            (Value::Array(a), Value::Array(b)) => {
                let a = a.items();
                let b = b.items();
                let zero = &Value::Number(0.0);
                let combine =
                    |at| self.pair_by_pair(a.get(at).unwrap_or(zero), b.get(at).unwrap_or(zero));
                Value::array((0..a.len().max(b.len())).map(combine).collect())
            }
        }
    }
}

fn map_numbers(value: &Value, apply: &impl Fn(f64) -> f64) -> Value {
    match value {
        Value::Number(number) => Value::Number(apply(*number)),
        Value::Array(array) => {
            Value::array(array.items().iter().map(|item| map_numbers(item, apply)).collect())
        }
    }
}

fn difference(keep: &[Value], remove: &[Value]) -> Value {
    // Whatever holds a NaN equals nothing, so it can neither remove nor be removed.
    let comparable = remove.iter().filter(|item| Key(item) == Key(item));
    let mut removed = FxHashSet::default();
    for item in comparable {
        removed.insert(Key(item));
    }
    Value::array(keep.iter().filter(|item| !removed.contains(&Key(item))).cloned().collect())
}

/// A value in a hash set, equal as `=` has it.
struct Key<'a>(&'a Value);

impl PartialEq for Key<'_> {
    fn eq(&self, other: &Self) -> bool {
        self.0.compare(other.0) == Some(Ordering::Equal)
    }
}

impl Eq for Key<'_> {}

impl Hash for Key<'_> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        match self.0 {
            Value::Number(number) => {
                // Adding zero turns −0 into 0. Whole numbers differ only in their high bits.
                let bits = (number + 0.0).to_bits();
                state.write_u64(bits ^ bits >> 32);
            }
            Value::Array(array) => {
                state.write_usize(array.items().len());
                array.items().iter().for_each(|item| Key(item).hash(state));
            }
        }
    }
}
