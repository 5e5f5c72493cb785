//! The substitution rule: where each child lies in its parent. Every tile's pose follows from it.
//!
//! A thick supertile has the children A, B and C, and a thin one D and E. Tiles are of level 0, and
//! a supertile of level `n` has edges of φⁿ. Children may stick out of their parent's rhomb.
//!
//! The tiling has no largest supertile to start from, so the origin's ancestors are worked out
//! upwards, once. Any other tile shares one of those, and is found by descending from it: `CAEDDB`
//! has six letters, so it is six calls of [`Pose::child`] below the ancestor of level 6.

use std::sync::LazyLock;

use super::{Coordinate, ExactPoint, Letter, Pose, Rotation};

/// By letter: the child's turn from its parent's rotation, in steps of 36°.
const TURNS: [u8; 5] = [5, 0, 6, 3, 8];

/// From a parent's top corner to its child's, by the child's level, letter and parent's rotation.
static OFFSETS: LazyLock<Vec<[[ExactPoint; 10]; 5]>> = LazyLock::new(|| {
    let unit = |turns| ExactPoint::unit(Rotation::default().turned(turns));
    // 1/φ = φ − 1, which needs no division.
    let over_phi = unit(0).times_phi() - unit(0);
    // By letter, for a child of level 0 in a parent that is not turned.
    let lowest = [unit(1).times_phi(), unit(2), unit(1).times_phi().times_phi(), over_phi, unit(2)];
    let turned = |mut offset: ExactPoint| {
        std::array::from_fn(|_| {
            let next = offset.times_zeta();
            std::mem::replace(&mut offset, next)
        })
    };
    std::iter::successors(Some(lowest), |offsets| Some(offsets.map(ExactPoint::times_phi)))
        .take(Coordinate::LEVELS)
        .map(|offsets| offsets.map(turned))
        .collect()
});

/// The origin tile and each of its ancestors, by level.
static ORIGIN_ANCESTORS: LazyLock<Vec<Pose>> = LazyLock::new(|| {
    let mut poses = vec![Pose::ORIGIN];
    for level in 0..Coordinate::LEVELS {
        let child = poses[level];
        let letter = Letter::default_at(level);
        let rotation = child.rotation.turned(10 - TURNS[letter as usize]);
        let top = child.top - OFFSETS[level][letter as usize][rotation.index()];
        poses.push(Pose { top, rotation, shape: letter.parent_shape() });
    }
    poses
});

impl Pose {
    pub(super) fn of_origin_ancestor(level: usize) -> Self {
        ORIGIN_ANCESTORS[level]
    }

    /// The pose of the child `letter`, which is of `level`, in this supertile.
    #[inline]
    pub fn child(&self, letter: Letter, level: usize) -> Self {
        Self {
            top: self.top + OFFSETS[level][letter as usize][self.rotation.index()],
            rotation: self.rotation.turned(TURNS[letter as usize]),
            shape: letter.shape(),
        }
    }
}

impl Coordinate {
    /// The pose of this tile's ancestor at `level`; level 0 is the tile.
    pub fn pose_at(&self, level: usize) -> Pose {
        let shared = self.written_length().max(level);
        (level..shared)
            .rfold(Pose::of_origin_ancestor(shared), |parent, at| parent.child(self.letter(at), at))
    }
}
