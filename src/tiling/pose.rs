//! Where a rhomb lies, exactly.

use super::{ExactPoint, Rotation, Side};

/// One of the two rhombs.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Shape {
    /// 72° at the top corner.
    Thick,
    /// 144° at the top corner.
    Thin,
}

impl Shape {
    /// `thick` or `thin`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Thick => "thick",
            Self::Thin => "thin",
        }
    }

    /// The direction in which a side runs, clockwise, in turns of 36° from the tile's rotation.
    fn direction(self, side: Side) -> u8 {
        let top_angle = if self == Self::Thick { 2 } else { 4 };
        [5, top_angle, 0, top_angle + 5][side.index()]
    }
}

/// A rhomb's shape, place and rotation. It has no size, so it serves for supertiles too.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Pose {
    pub top: ExactPoint,
    /// The direction from the top corner to the left one.
    pub rotation: Rotation,
    pub shape: Shape,
}

impl Pose {
    pub const ORIGIN: Self =
        Self { top: ExactPoint([0; 4]), rotation: Rotation::NONE, shape: Shape::Thick };

    /// Every shape at every rotation with its top at zero, in the order of [`Self::variant`].
    pub fn variants() -> impl Iterator<Item = Self> {
        let turned =
            |shape| Rotation::all().map(move |rotation| Self { shape, rotation, ..Self::ORIGIN });
        turned(Shape::Thick).chain(turned(Shape::Thin))
    }

    /// Which of the 20 outlines this is.
    pub fn variant(&self) -> usize {
        self.shape as usize * 10 + self.rotation.index()
    }

    pub fn direction(&self, side: Side) -> Rotation {
        self.rotation.turned(self.shape.direction(side))
    }

    /// The direction from the top corner to the bottom one.
    pub fn axis(&self) -> Rotation {
        self.rotation.turned(self.shape.direction(Side::East) / 2)
    }

    /// Top, right, bottom, left: a side ends at the corner with its own index.
    pub fn corners(&self) -> [ExactPoint; 4] {
        let right = self.top + ExactPoint::unit(self.direction(Side::East));
        let down = ExactPoint::unit(self.rotation);
        [self.top, right, right + down, self.top + down]
    }

    /// The corners in the plane, measured from `anchor`, of a supertile with edges of `length`.
    pub fn outline(&self, anchor: ExactPoint, length: f64) -> [[f64; 2]; 4] {
        let [x, y] = (self.top - anchor).to_plane();
        Self { top: ExactPoint::default(), ..*self }.corners().map(|corner| {
            let [dx, dy] = corner.to_plane();
            [x + dx * length, y + dy * length]
        })
    }

    /// The centre in the plane, measured from `anchor`.
    pub fn centre(&self, anchor: ExactPoint) -> [f64; 2] {
        let [top, _, bottom, _] = self.corners();
        ((top - anchor) + (bottom - anchor)).to_plane().map(|doubled| doubled / 2.0)
    }

    /// The pose of the `shape` whose side `entered` lies against this pose's `side`.
    pub(super) fn beyond(&self, side: Side, shape: Shape, entered: Side) -> Self {
        // The two tiles go along their shared edge in opposite directions, which is 5 turns. 10
        // more keep the difference above zero.
        let rotation = self.direction(side).turned(15 - shape.direction(entered));
        let at_zero = Self { top: ExactPoint::default(), rotation, shape };
        let top = self.corners()[side.index()] - at_zero.corners()[entered.left().index()];
        Self { top, ..at_zero }
    }
}
