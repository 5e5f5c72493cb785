//! Colours as a file has them.

use std::fmt;

/// sRGB with straight alpha.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Rgba {
    pub rgb: [u8; 3],
    pub alpha: u8,
}

impl Rgba {
    pub const fn hex(code: u32) -> Self {
        let [_, red, green, blue] = code.to_be_bytes();
        Self { rgb: [red, green, blue], alpha: 255 }
    }

    /// This colour with `share` of `other` in it.
    pub fn mixed(self, other: Self, share: f64) -> Self {
        let mix =
            |a: u8, b: u8| (f64::from(a) * (1.0 - share) + f64::from(b) * share).round() as u8;
        Self {
            rgb: [0, 1, 2].map(|at| mix(self.rgb[at], other.rgb[at])),
            alpha: mix(self.alpha, other.alpha),
        }
    }
}

/// `#rrggbb`, without the alpha.
impl fmt::Display for Rgba {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let [red, green, blue] = self.rgb;
        write!(out, "#{:06x}", u32::from_be_bytes([0, red, green, blue]))
    }
}
