//! The colours of each theme.

use super::Color;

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
}

#[derive(Clone, Copy)]
pub(crate) struct Palette {
    pub paper: Color,
    pub ink: Color,
    pub muted: Color,
    /// Blank thick and thin tiles, and the lines between them.
    pub tiles: [Color; 2],
    pub tile_line: Color,
    /// Strong colours that tell kinds apart: amber, blue, violet, teal, green, pink and grey.
    pub hues: [Color; 7],
    /// How much of a hue goes into a fill that text must be read on.
    pub tint: f64,
    /// For the least and the most travelled path.
    pub trail: [Color; 2],
    pub fault: Color,
}

impl Theme {
    pub(crate) fn palette(self) -> Palette {
        let light = Palette {
            paper: Color::hex(0xfdfcf9),
            ink: Color::hex(0x1b1e28),
            muted: Color::hex(0x6b6e78),
            tiles: [0xfaf8f3, 0xf2eee5].map(Color::hex),
            tile_line: Color::hex(0xe3ddd0),
            hues: [0xe08a00, 0x2f7be0, 0x8657e0, 0x0b9aa6, 0x3c9c3c, 0xdc4590, 0x8a8d96]
                .map(Color::hex),
            tint: 0.27,
            trail: [0x55617d, 0xd42a12].map(Color::hex),
            fault: Color::hex(0xc8102e),
        };
        match self {
            Self::Light => light,
            Self::Dark => Palette {
                paper: Color::hex(0x12151d),
                ink: Color::hex(0xf3f4f8),
                muted: Color::hex(0x9aa1b2),
                tiles: [0x161a24, 0x1c212e].map(Color::hex),
                tile_line: Color::hex(0x293042),
                hues: [0xf0a030, 0x5b9dff, 0xa886ff, 0x2cc5cf, 0x62c766, 0xf56fb0, 0x8c93a3]
                    .map(Color::hex),
                tint: 0.33,
                trail: [0xa9b8d8, 0xffd23f].map(Color::hex),
                fault: Color::hex(0xff5c6c),
            },
            Self::Print => Palette {
                paper: Color::hex(0xffffff),
                ink: Color::hex(0x000000),
                muted: Color::hex(0x555555),
                tiles: [0xffffff, 0xffffff].map(Color::hex),
                tile_line: Color::hex(0xd9d9d9),
                hues: light.hues.map(|hue| hue.mixed(Color::hex(0), 0.3)),
                tint: 0.14,
                trail: [0x858585, 0x4a4a4a].map(Color::hex),
                fault: Color::hex(0xa00020),
            },
        }
    }
}

impl Palette {
    pub fn tinted(&self, hue: Color) -> Color {
        self.paper.mixed(hue, self.tint)
    }
}
