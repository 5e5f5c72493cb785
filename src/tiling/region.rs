//! Which tiles lie in a rectangle or at a point, by their exact outlines.

use super::{ExactPoint, Pose, Tile, Viewport};

/// In edges from the origin. Further out, a float no longer says clearly which tile a point is in.
pub(crate) const FURTHEST: f64 = 1e12;

/// In edges: the side of the squares whose tiles are found together.
const SQUARE: f64 = 32.0;

impl Tile {
    /// Each tile that has a part in the rectangle from the corner `min` to the corner `max`, in the
    /// units of [`corners`](Self::corners). They are found as they are asked for, so any number of
    /// them takes little memory. Tiles further than 10¹² edges from the origin are left out.
    ///
    /// ```
    /// let tiles = penrose::Tile::within([0.0, 0.0], [10.0, 10.0]);
    /// let thick = tiles.filter(|tile| tile.shape() == penrose::Shape::Thick);
    /// assert!(thick.count() > 70);
    /// ```
    pub fn within(min: [f64; 2], max: [f64; 2]) -> impl Iterator<Item = Self> {
        let min = min.map(|along| along.clamp(-FURTHEST, f64::INFINITY));
        let max = max.map(|along| along.clamp(f64::NEG_INFINITY, FURTHEST));
        Viewport { anchor: ExactPoint::default(), min, max }.tiles()
    }

    /// The tile that holds a point, or one of those that meet there. It is `None` only if the point
    /// is not finite, or is further than 10¹² edges from the origin.
    pub fn at_point(point: [f64; 2]) -> Option<Self> {
        if !point.iter().all(|along| along.abs() <= FURTHEST) {
            return None;
        }
        // Rounding can put a point on an edge outside both of its tiles, so the nearest is taken.
        let near = Self::within(point.map(|along| along - 0.01), point.map(|along| along + 0.01));
        let depth = |tile: &Self| {
            let sides = depths(&tile.pose, ExactPoint::default(), point);
            sides.into_iter().fold(f64::INFINITY, f64::min)
        };
        near.max_by(|a, b| depth(a).total_cmp(&depth(b)))
    }
}

impl Viewport {
    /// Each tile that has a part in the view, a square at a time from the top left.
    pub fn tiles(self) -> impl Iterator<Item = Tile> {
        let is_proper = (0..2).all(|axis| self.min[axis] <= self.max[axis]);
        // The centre of a tile is less than an edge from any of its points.
        let squares =
            move |axis: usize| square_of(self.min[axis] - 1.0)..=square_of(self.max[axis] + 1.0);
        let rows = squares(1).rev().take_while(move |_| is_proper);
        let squares = rows.flat_map(move |row| squares(0).map(move |column| [column, row]));
        squares.flat_map(move |square| self.tiles_centred_in(square))
    }

    fn tiles_centred_in(&self, square: [i64; 2]) -> Vec<Tile> {
        let start = square.map(|index| index as f64 * SQUARE);
        let min = [0, 1].map(|axis| self.min[axis].max(start[axis] - 1.0));
        let max = [0, 1].map(|axis| self.max[axis].min(start[axis] + SQUARE + 1.0));
        let mut tiles = Vec::new();
        Self { min, max, ..*self }.for_each_tile(|tile, _| {
            if tile.pose.centre(self.anchor).map(square_of) == square && self.reaches(&tile.pose) {
                tiles.push(*tile);
            }
        });
        tiles
    }

    /// Whether the view has a corner on the inner side of each of the tile's edges. If the tile's
    /// bounding box meets the view too, then by the separating axis theorem the two overlap.
    fn reaches(&self, pose: &Pose) -> bool {
        let ([left, bottom], [right, top]) = (self.min, self.max);
        let corners = [[left, bottom], [right, bottom], [right, top], [left, top]];
        let depths = corners.map(|corner| depths(pose, self.anchor, corner));
        (0..4).all(|side| depths.iter().any(|of_corner| of_corner[side] >= 0.0))
    }
}

fn square_of(along: f64) -> i64 {
    (along / SQUARE).floor() as i64
}

/// For each edge of a tile: how far `point`, which is measured from `anchor`, lies on its inner side.
fn depths(pose: &Pose, anchor: ExactPoint, point: [f64; 2]) -> [f64; 4] {
    let [x, y] = (pose.top - anchor).to_plane();
    let [x, y] = [point[0] - x, point[1] - y];
    let corners = pose.outline(pose.top, 1.0);
    std::array::from_fn(|side| {
        let ([from_x, from_y], [to_x, to_y]) = (corners[side], corners[(side + 1) % 4]);
        (x - from_x) * (to_y - from_y) - (y - from_y) * (to_x - from_x)
    })
}
