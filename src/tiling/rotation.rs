//! The ten directions of edges.

/// A multiple of 36°, counterclockwise.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Rotation(u8);

impl Rotation {
    pub const NONE: Self = Self(0);

    pub fn all() -> impl Iterator<Item = Self> + Clone {
        (0..10).map(Self)
    }

    pub fn turned(self, turns: u8) -> Self {
        Self((self.0 + turns) % 10)
    }

    pub fn index(self) -> usize {
        self.0.into()
    }
}
