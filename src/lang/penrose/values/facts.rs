//! What is known of one value on every run. This is the lattice of the analysis.

use crate::lang::penrose::effects::Term;
use crate::lang::penrose::instruction::Binary;
use crate::lang::penrose::{Dialect, Instruction};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Sort {
    Number,
    Array,
    Either,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Facts {
    pub sort: Sort,
    /// The value, if it is always the same number. It is stored as bits so that a NaN equals itself, or else
    /// the fixpoint iteration would never end.
    constant: Option<u64>,
    /// The length, which is set only if the value is certain to be an array.
    pub length: Option<usize>,
    /// Whether the value is certain to be a number or an array of numbers.
    pub is_flat: bool,
}

impl Facts {
    pub const NONE: Self =
        Self { sort: Sort::Either, constant: None, length: None, is_flat: false };
    pub const NUMBER: Self = Self { sort: Sort::Number, is_flat: true, ..Self::NONE };

    pub fn of_number(number: f64) -> Self {
        Self { constant: Some(number.to_bits()), ..Self::NUMBER }
    }

    pub fn of_array(length: Option<usize>, is_flat: bool) -> Self {
        Self { sort: Sort::Array, length, is_flat, ..Self::NONE }
    }

    pub fn constant(self) -> Option<f64> {
        self.constant.map(f64::from_bits)
    }

    pub fn truth(self) -> Option<bool> {
        self.constant().map(|number| number != 0.0).or(self.length.map(|length| length > 0))
    }

    /// The facts that hold for a value that may be either of these two.
    pub fn join(self, other: Self) -> Self {
        Self {
            sort: if self.sort == other.sort { self.sort } else { Sort::Either },
            constant: self.constant.filter(|_| self.constant == other.constant),
            length: self.length.filter(|_| self.length == other.length),
            is_flat: self.is_flat && other.is_flat,
        }
    }

    pub fn of_term(term: &Term<Self>, dialect: Dialect) -> Self {
        match *term {
            Term::Number(number) => Self::of_number(number),
            Term::Binary(operator, a, b) => Self::of_binary(operator, a, b, dialect),
            Term::Unary(operator, a) => {
                a.constant().map_or(a, |a| Self::of_number(operator.on_number(a)))
            }
            Term::Array(ref items) => Self::of_array(
                Some(items.len()),
                items.iter().all(|item| item.sort == Sort::Number),
            ),
            Term::Item(array, _) if array.is_flat => Self::NUMBER,
            Term::Item(..) => Self::NONE,
            Term::Put(array, _, item) => {
                Self::of_array(array.length, array.is_flat && item.sort == Sort::Number)
            }
            // At the end of the input these give −1.
            Term::Read(Instruction::ReadLine | Instruction::ReadWord) => {
                Self { is_flat: true, ..Self::NONE }
            }
            Term::Read(_) => Self::NUMBER,
        }
    }

    fn of_binary(operator: Binary, a: Self, b: Self, dialect: Dialect) -> Self {
        if let Some((a, b)) = a.constant().zip(b.constant()) {
            return Self::of_number(operator.on_numbers(a, b));
        }
        let on_whole_arrays = dialect == Dialect::Penrose;
        let lengths = a.length.zip(b.length);
        let length = match operator {
            Binary::Less | Binary::Greater | Binary::Equal => return Self::NUMBER,
            _ if a.sort == Sort::Number => return Self { constant: None, ..b },
            _ if b.sort == Sort::Number => return Self { constant: None, ..a },
            Binary::Add if on_whole_arrays => lengths.and_then(|(a, b)| a.checked_add(b)),
            Binary::Multiply if on_whole_arrays => lengths.and_then(|(a, b)| a.checked_mul(b)),
            Binary::Subtract if on_whole_arrays => None,
            _ => lengths.map(|(a, b)| a.max(b)),
        };
        let makes_pairs = operator == Binary::Multiply && on_whole_arrays;
        let sort = if a.sort == Sort::Array { a.sort } else { b.sort };
        Self { sort, constant: None, length, is_flat: a.is_flat && b.is_flat && !makes_pairs }
    }

    /// `Some(true)` if `index` is within this array on every run, `Some(false)` if it never is, and otherwise
    /// `None`.
    pub fn has_index(self, index: Self) -> Option<bool> {
        if self.sort == Sort::Number || index.sort == Sort::Array || self.length == Some(0) {
            return Some(false);
        }
        let index = index.constant()?;
        if index.is_nan() || index <= -1.0 {
            return Some(false);
        }
        Some(index < self.length? as f64)
    }
}
