//! The colours of each theme.

use super::color::Base;
use super::{Color, Rgba, Role};

/// A set of colours for a picture.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Theme {
    /// Dark on warm white.
    #[default]
    Light,
    /// Light on deep blue-grey.
    Dark,
    /// Black on white with pale tints, which survives a greyscale printer.
    Print,
    /// In an SVG or a page, light or dark as the reader prefers. Elsewhere it is light.
    Auto,
}

/// Each role with its value in the light, the dark and the print theme.
const VALUES: [(Role, [u32; 3]); 18] = [
    (Role::Paper, [0xfdfcf9, 0x12151d, 0xffffff]),
    (Role::Ink, [0x1b1e28, 0xf3f4f8, 0x000000]),
    (Role::Muted, [0x6b6e78, 0x9aa1b2, 0x555555]),
    (Role::Thick, [0xfaf8f3, 0x161a24, 0xffffff]),
    (Role::Thin, [0xf2eee5, 0x1c212e, 0xffffff]),
    (Role::Line, [0xe3ddd0, 0x293042, 0xd9d9d9]),
    (Role::Cold, [0x55617d, 0xa9b8d8, 0x858585]),
    (Role::Hot, [0xd42a12, 0xffd23f, 0x4a4a4a]),
    (Role::Fault, [0xc8102e, 0xff5c6c, 0xa00020]),
    (Role::Canvas, [0xffffff, 0x12151d, 0xffffff]),
    (Role::Pen, [0x000000, 0xf3f4f8, 0x000000]),
    (Role::Amber, [0xe08a00, 0xf0a030, 0x9d6100]),
    (Role::Blue, [0x2f7be0, 0x5b9dff, 0x21569d]),
    (Role::Violet, [0x8657e0, 0xa886ff, 0x5e3d9d]),
    (Role::Teal, [0x0b9aa6, 0x2cc5cf, 0x086c74]),
    (Role::Green, [0x3c9c3c, 0x62c766, 0x2a6d2a]),
    (Role::Pink, [0xdc4590, 0xf56fb0, 0x9a3065]),
    (Role::Grey, [0x8a8d96, 0x8c93a3, 0x616369]),
];

/// How much of a hue goes into a fill that text must be read on, in each theme.
const TINTS: [f64; 3] = [0.27, 0.33, 0.14];

/// How much paper is mixed into what recedes behind a highlight.
const FADING: f64 = 0.72;

/// A value for every role.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Palette {
    values: [Rgba; VALUES.len()],
    tint: f64,
}

impl Theme {
    pub(crate) fn palette(self) -> Palette {
        let column = if self == Self::Auto { 0 } else { self as usize };
        let mut values = [Rgba::hex(0); VALUES.len()];
        for (role, by_theme) in VALUES {
            values[role as usize] = Rgba::hex(by_theme[column]);
        }
        Palette { values, tint: TINTS[column] }
    }
}

impl Palette {
    /// An L-system's canvas and pen follow the paper and the ink.
    pub fn set(&mut self, role: Role, rgb: [u8; 3]) {
        let follower = match role {
            Role::Paper => Role::Canvas,
            Role::Ink => Role::Pen,
            _ => role,
        };
        for role in [role, follower] {
            self.values[role as usize].rgb = rgb;
        }
    }

    pub fn resolve(&self, color: Color) -> Rgba {
        let mut value = match color.base {
            Base::Role(role) => self.values[role as usize],
            Base::Fixed(rgb) => Rgba { rgb, alpha: u8::MAX },
        };
        let [first, second] = color.shares;
        let shares = [if color.is_tint { self.tint * first } else { first }, second];
        for (role, share) in color.mixed_in.into_iter().flatten().zip(shares) {
            value = value.mixed(self.values[role as usize], share);
        }
        if color.is_faded {
            value = value.mixed(self.values[Role::Paper as usize], FADING);
        }
        Rgba { alpha: color.alpha, ..value }
    }
}
