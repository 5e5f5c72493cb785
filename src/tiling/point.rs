//! Points as integer combinations of the tenth roots of unity: the cyclotomic integers `ℤ[ζ]`.
//!
//! Every edge is a power of ζ, so every vertex is such a point. They are closed under turning by
//! 36° and scaling by φ, and each has one spelling, so they can be compared and hashed.

use std::ops::{Add, Sub};

use super::Rotation;

const COS_36: f64 = 0.809_016_994_374_947_4;
const COS_72: f64 = 0.309_016_994_374_947_4;
const SIN_36: f64 = 0.587_785_252_292_473_1;
const SIN_72: f64 = 0.951_056_516_295_153_6;

/// `[a, b, c, d]` is `a + bζ + cζ² + dζ³`, with `ζ = e^(iπ/5)`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct ExactPoint(pub [i64; 4]);

impl ExactPoint {
    /// The edge of length 1 that points along `rotation`.
    pub fn unit(rotation: Rotation) -> Self {
        const UNITS: [ExactPoint; 10] = {
            let mut units = [ExactPoint([1, 0, 0, 0]); 10];
            let mut turns = 1;
            while turns < 10 {
                units[turns] = units[turns - 1].times_zeta();
                turns += 1;
            }
            units
        };
        UNITS[rotation.index()]
    }

    /// A turn of 36°, by `ζ⁴ = ζ³ − ζ² + ζ − 1`.
    pub const fn times_zeta(self) -> Self {
        let [a, b, c, d] = self.0;
        Self([-d, a + d, b - d, c + d])
    }

    /// By `φ = 1 + ζ² − ζ³`.
    pub fn times_phi(self) -> Self {
        let squared = self.times_zeta().times_zeta();
        self + squared - squared.times_zeta()
    }

    /// `[x, y]` with y up. Subtract a nearby point first if this one may be far from the origin.
    pub fn to_plane(self) -> [f64; 2] {
        let [a, b, c, d] = self.0;
        let across = b as f64 * SIN_36 + (c + d) as f64 * SIN_72;
        // Turned a quarter, so that 1 points up. `-across` would give −0 for zero.
        [0.0 - across, a as f64 + b as f64 * COS_36 + (c - d) as f64 * COS_72]
    }
}

impl Add for ExactPoint {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self(std::array::from_fn(|index| self.0[index] + other.0[index]))
    }
}

impl Sub for ExactPoint {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        Self(std::array::from_fn(|index| self.0[index] - other.0[index]))
    }
}
