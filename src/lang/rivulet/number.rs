//! Whole numbers of any size, and floats.

use std::fmt;
use std::rc::Rc;

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{Signed, ToPrimitive, Zero};

use super::command::Arithmetic;
use crate::lang::{floored_remainder, out_of_memory};
use crate::source::Problem;

/// A product or power is charged this many times its own size while it is worked out. Multiplying
/// numbers that filled the whole memory limit would take days.
const WORKING_SPACE: u64 = 1024;

#[derive(Clone, Debug)]
pub enum Number {
    Small(i64),
    /// Never one that would fit in `Small`.
    Big(Rc<BigInt>),
    Float(f64),
}

impl From<BigInt> for Number {
    fn from(whole: BigInt) -> Self {
        whole.to_i64().map_or_else(|| Self::Big(whole.into()), Self::Small)
    }
}

fn division_by_zero() -> Problem {
    Problem::fault("division by zero")
}

impl Number {
    pub const ZERO: Self = Self::Small(0);

    /// Memory that it takes in a list that may have doubled.
    pub fn bytes(&self) -> u64 {
        32 + if let Self::Big(whole) = self { 64 + whole.bits() / 8 } else { 0 }
    }

    pub fn to_float(&self) -> f64 {
        match self {
            Self::Small(whole) => *whole as f64,
            Self::Big(whole) => whole.to_f64().unwrap_or(f64::NAN),
            Self::Float(float) => *float,
        }
    }

    fn to_whole(&self) -> Option<Rc<BigInt>> {
        match self {
            Self::Small(whole) => Some(Rc::new((*whole).into())),
            Self::Big(whole) => Some(whole.clone()),
            Self::Float(_) => None,
        }
    }

    /// As a float and a power of two, so that a number too large for a float keeps its size.
    fn scaled(&self) -> (f64, f64) {
        match self {
            Self::Big(whole) if whole.bits() > 1000 => {
                let shift = whole.bits() - 64;
                ((&**whole >> shift).to_f64().unwrap_or(f64::NAN), shift as f64)
            }
            _ => (self.to_float(), 0.0),
        }
    }

    #[inline]
    pub fn combine(
        &self,
        operator: Arithmetic,
        other: &Self,
        max_memory: u64,
    ) -> Result<Self, Problem> {
        let quick = match (operator, self, other) {
            (Arithmetic::Overwrite, ..) => return Ok(other.clone()),
            (Arithmetic::Add, Self::Small(a), Self::Small(b)) => a.checked_add(*b),
            (Arithmetic::Subtract, Self::Small(a), Self::Small(b)) => a.checked_sub(*b),
            (Arithmetic::Multiply, Self::Small(a), Self::Small(b)) => a.checked_mul(*b),
            (Arithmetic::Modulo, Self::Small(a), Self::Small(b @ 1..)) => Some(a.rem_euclid(*b)),
            _ => None,
        };
        if let Some(small) = quick {
            return Ok(Self::Small(small));
        }
        let wholes = self.to_whole().zip(other.to_whole());
        match wholes.map(|(a, b)| exactly(&a, operator, &b, max_memory)).transpose()?.flatten() {
            Some(whole) => Ok(whole.into()),
            None => self.roughly(operator, other).map(Self::Float),
        }
    }

    fn roughly(&self, operator: Arithmetic, other: &Self) -> Result<f64, Problem> {
        let a = self.to_float();
        let b = other.to_float();
        let (mantissa, shift) = self.scaled();
        let raised = |exponent: f64| {
            if shift == 0.0 {
                libm::pow(a, exponent)
            } else {
                libm::pow(mantissa, exponent) * libm::exp2(shift * exponent)
            }
        };
        Ok(match operator {
            Arithmetic::Divide | Arithmetic::Modulo | Arithmetic::Root if b == 0.0 => {
                return Err(division_by_zero());
            }
            Arithmetic::Power | Arithmetic::Root if a == 0.0 && b < 0.0 => {
                return Err(division_by_zero());
            }
            Arithmetic::Root | Arithmetic::Power
                if a < 0.0 && (operator == Arithmetic::Root || b.fract().abs() > 0.0) =>
            {
                return Err(Problem::fault(format!(
                    "root of the negative number {}",
                    self.summary()
                )));
            }
            Arithmetic::Overwrite => b,
            Arithmetic::Add => a + b,
            Arithmetic::Subtract => a - b,
            Arithmetic::Multiply => a * b,
            Arithmetic::Divide => {
                mantissa / other.scaled().0 * libm::exp2(shift - other.scaled().1)
            }
            Arithmetic::Modulo => floored_remainder(a, b),
            Arithmetic::Power => raised(b),
            Arithmetic::Root => raised(1.0 / b),
        })
    }

    /// Short, however large the number.
    pub fn summary(&self) -> String {
        match self {
            Self::Big(whole) if whole.bits() > 100 => {
                let (mantissa, shift) = self.scaled();
                let digits = libm::log10(mantissa.abs()) + shift * std::f64::consts::LOG10_2;
                format!(
                    "≈{:.4}e{}",
                    libm::pow(10.0, digits.fract()).copysign(mantissa),
                    digits.trunc()
                )
            }
            _ => self.to_string(),
        }
    }
}

/// `None` where the result is a float.
fn exactly(
    a: &BigInt,
    operator: Arithmetic,
    b: &BigInt,
    max_memory: u64,
) -> Result<Option<BigInt>, Problem> {
    let reserve = |bits: f64| match bits / 8.0 <= (max_memory / WORKING_SPACE).max(1024) as f64 {
        true => Ok(()),
        false => Err(out_of_memory("working out a number this large", max_memory)),
    };
    Ok(Some(match operator {
        Arithmetic::Add => a + b,
        Arithmetic::Subtract => a - b,
        Arithmetic::Multiply => reserve((a.bits() + b.bits()) as f64).map(|()| a * b)?,
        Arithmetic::Modulo if b.is_zero() => return Err(division_by_zero()),
        Arithmetic::Modulo => a.mod_floor(b),
        Arithmetic::Power if b.is_negative() => return Ok(None),
        // Powers of 0, 1 and −1 depend only on whether the exponent is 0, odd or even.
        Arithmetic::Power if a.bits() <= 1 => {
            a.pow(if b.is_zero() { 0 } else { 2 - u32::from(b.is_odd()) })
        }
        Arithmetic::Power => {
            let exponent = b.to_u32().map_or(f64::INFINITY, f64::from);
            reserve(
                exponent
                    * a.to_f64()
                        .filter(|a| a.is_finite())
                        .map_or(a.bits() as f64, |a| libm::log2(a.abs())),
            )?;
            a.pow(exponent as u32)
        }
        Arithmetic::Overwrite | Arithmetic::Divide | Arithmetic::Root => return Ok(None),
    }))
}

impl fmt::Display for Number {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Small(whole) => write!(out, "{whole}"),
            Self::Big(whole) => write!(out, "{whole}"),
            // With an exponent, so that it is not taken for an exact whole number.
            Self::Float(float) if float.abs() >= 1e16 => write!(out, "{float:e}"),
            Self::Float(float) => write!(out, "{}", float + 0.0),
        }
    }
}
