//! Colours as a scene has them: roles, which only an exporter's palette gives values.

/// What a colour is for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    Paper,
    Ink,
    Muted,
    /// Blank tiles, and the lines between them.
    Thick,
    Thin,
    Line,
    /// The least and the most travelled path.
    Cold,
    Hot,
    Fault,
    /// What an L-system is drawn on and with, unless it says otherwise.
    Canvas,
    Pen,
    Amber,
    Blue,
    Violet,
    Teal,
    Green,
    Pink,
    Grey,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Base {
    Role(Role),
    /// Chosen by a program, and so the same in every theme.
    Fixed([u8; 3]),
}

/// A base with up to two roles mixed into it. Every item holds one, so it is kept small and flat.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Color {
    pub(super) base: Base,
    pub(super) mixed_in: [Option<Role>; 2],
    pub(super) shares: [f64; 2],
    /// Whether the first share is a multiple of the theme's tint.
    pub(super) is_tint: bool,
    /// Whether it is to recede behind what is highlighted.
    pub(super) is_faded: bool,
    pub(super) alpha: u8,
}

impl Role {
    /// Those that a user can set, by name.
    pub const NAMED: [(&str, Self); 16] = [
        ("paper", Self::Paper),
        ("ink", Self::Ink),
        ("muted", Self::Muted),
        ("thick", Self::Thick),
        ("thin", Self::Thin),
        ("line", Self::Line),
        ("cold", Self::Cold),
        ("hot", Self::Hot),
        ("fault", Self::Fault),
        ("amber", Self::Amber),
        ("blue", Self::Blue),
        ("violet", Self::Violet),
        ("teal", Self::Teal),
        ("green", Self::Green),
        ("pink", Self::Pink),
        ("grey", Self::Grey),
    ];

    /// Strong colours that tell kinds apart.
    pub const HUES: [Self; 7] =
        [Self::Amber, Self::Blue, Self::Violet, Self::Teal, Self::Green, Self::Pink, Self::Grey];

    pub fn mixed(self, other: Self, share: f64) -> Color {
        Color::from(self).mixed(other, share)
    }

    pub fn with_opacity(self, opacity: f64) -> Color {
        Color::from(self).with_opacity(opacity)
    }

    /// A fill of this hue that text can be read on.
    pub fn tinted(self) -> Color {
        Self::Paper.tinted_with(self, 1.0)
    }

    /// `strength` is a multiple of the theme's own tint, which differs between light and dark.
    pub fn tinted_with(self, hue: Self, strength: f64) -> Color {
        Color { is_tint: true, ..self.mixed(hue, strength) }
    }
}

impl Color {
    fn of(base: Base) -> Self {
        Self {
            base,
            mixed_in: [None; 2],
            shares: [0.0; 2],
            is_tint: false,
            is_faded: false,
            alpha: u8::MAX,
        }
    }

    pub fn fixed(rgb: [u8; 3]) -> Self {
        Self::of(Base::Fixed(rgb))
    }

    pub fn with_opacity(self, opacity: f64) -> Self {
        Self { alpha: (opacity * 255.0).round() as u8, ..self }
    }

    pub fn opacity(self) -> f64 {
        f64::from(self.alpha) / 255.0
    }

    pub fn is_opaque(self) -> bool {
        self.alpha == u8::MAX
    }

    /// This colour with `share` of `other` in it.
    pub fn mixed(mut self, other: Role, share: f64) -> Self {
        debug_assert!(self.mixed_in[1].is_none(), "a colour has room for two admixtures");
        let free = usize::from(self.mixed_in[0].is_some());
        self.mixed_in[free] = Some(other);
        self.shares[free] = share;
        self
    }
}

impl From<Role> for Color {
    fn from(role: Role) -> Self {
        Self::of(Base::Role(role))
    }
}
