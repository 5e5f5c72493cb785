//! The tiling behind a picture, and what can be written on its tiles.

use std::sync::Arc;

use super::frame::Frame;
use super::options::{MOST_SURROUNDING_TILES, PictureOptions};
use crate::scene::{
    Color, Font, ForEachRhomb, Item, Mosaic, Path, Point, Rect, Rhomb, Role, Stroke,
};
use crate::source::Problem;
use crate::source::words::grouped;
use crate::tiling::{DENSITY, ExactPoint, Pose, Shape, Side, Tile, Viewport};

/// Pixels to an edge: enough for a glyph in a thin tile, and for a coordinate.
pub const USUAL_SCALE: f64 = 52.0;
pub const LABELLED_SCALE: f64 = 110.0;

/// Unlike bare tiles, tiles with writing on them are all held in memory.
const MAX_MARKED_TILES: u64 = 200_000;

/// The tiling's y points up and a picture's down.
pub fn flipped([x, y]: [f64; 2]) -> Point {
    Point::new(x, -y)
}

/// A tile as it lies in a picture: the top, right, bottom and left corners.
#[derive(Clone, Copy)]
pub struct TileOutline {
    pub corners: [Point; 4],
    pub shape: Shape,
}

impl TileOutline {
    /// In edges from `anchor`, for a tile or supertile whose edges have `length`.
    pub fn of(pose: &Pose, anchor: ExactPoint, length: f64) -> Self {
        Self { corners: pose.outline(anchor, length).map(flipped), shape: pose.shape }
    }

    pub fn placed(self, scale: f64, offset: Point) -> Self {
        Self { corners: self.corners.map(|corner| corner * scale + offset), ..self }
    }

    pub fn path(&self) -> Path {
        Path::polygon(self.corners)
    }

    pub fn centre(&self) -> Point {
        self.corners[0].lerp(self.corners[2], 0.5)
    }

    pub fn edge(&self) -> f64 {
        (self.corners[1] - self.corners[0]).length()
    }

    /// The ends of a side, clockwise.
    pub fn side(&self, side: Side) -> [Point; 2] {
        [self.corners[side.left().index()], self.corners[side.index()]]
    }

    pub fn middle(&self, side: Side) -> Point {
        let [from, to] = self.side(side);
        from.lerp(to, 0.5)
    }

    pub fn contains(&self, point: Point) -> bool {
        Side::ALL
            .map(|side| self.side(side))
            .iter()
            .all(|[from, to]| (point - *from).dot((*to - *from).right()) > 0.0)
    }

    /// From the centre to a sharp corner, never leftwards.
    pub fn long_axis(&self) -> Point {
        let axis = self.corners[usize::from(self.shape == Shape::Thin)] - self.centre();
        if axis.x < -1e-6 * self.edge() { axis * -1.0 } else { axis }
    }
}

/// The part of the tiling that a picture shows.
#[derive(Clone, Copy)]
pub struct Window {
    anchor: ExactPoint,
    scale: f64,
    /// Where the anchor is in the picture.
    offset: Point,
    area: Rect,
}

impl Window {
    pub fn new(anchor: ExactPoint, frame: &Frame) -> Self {
        Self { anchor, scale: frame.scale, offset: frame.offset, area: frame.body }
    }

    pub fn tile_count(&self) -> u64 {
        (self.area.width() * self.area.height() / self.scale.powi(2) * DENSITY) as u64
    }

    /// With the tiling carried on around the picture: to four times its size if that takes no more
    /// than `spare_tiles`, and else to twice, as far as stays quick to show.
    pub fn widened(self, spare_tiles: u32) -> Self {
        let own = self.area.width().max(self.area.height());
        let [cheap, affordable] = [spare_tiles, MOST_SURROUNDING_TILES]
            .map(|tiles| (f64::from(tiles) / DENSITY).sqrt() * self.scale);
        let side = cheap.clamp(own * 2.0, own * 4.0).min(affordable);
        let Point { x, y } = self.area.centre();
        let square = Rect::around([Point::new(x.round(), y.round())]).grown((side / 2.0).round());
        Self { area: square.union(self.area), ..self }
    }

    pub fn viewport(&self, area: Rect) -> Viewport {
        let Rect { min, max } = area.placed(1.0 / self.scale, self.offset * (-1.0 / self.scale));
        Viewport { anchor: self.anchor, min: [min.x, -max.y], max: [max.x, -min.y] }
    }

    pub fn outline(&self, pose: &Pose) -> TileOutline {
        TileOutline::of(pose, self.anchor, 1.0).placed(self.scale, self.offset)
    }

    pub fn for_each_tile(&self, mut visit: impl FnMut(&Tile, TileOutline)) {
        self.viewport(self.area).for_each_tile(|tile, _| visit(tile, self.outline(&tile.pose)));
    }

    pub fn mosaic(self, transparent: bool) -> Mosaic {
        let rhomb = |pose: Pose| {
            let [_, right, _, left] = TileOutline::of(&pose, pose.top, self.scale).corners;
            Rhomb { edges: [right, left], fill: pose.shape as usize, class: pose.shape.name() }
        };
        Mosaic {
            area: self.area,
            kinds: Pose::variants().map(rhomb).collect(),
            fills: [Role::Thick, Role::Thin].map(|fill| (!transparent).then(|| fill.into())).into(),
            // Bare lines have to show on any page.
            line: if transparent { Role::Muted.with_opacity(0.3) } else { Role::Line.into() },
            line_width: (self.scale / 48.0).max(1.0).min(self.scale / 6.0),
            has_own_look: false,
            for_each_rhomb: self.rhombs(|tile| tile.pose.variant()),
        }
    }

    /// This window's `mosaic` with other fills, of which `fill_of` picks one for each tile.
    pub fn refilled(
        self,
        mosaic: Mosaic,
        fills: Vec<Option<Color>>,
        fill_of: impl Fn(&Tile) -> usize + Send + Sync + 'static,
    ) -> Mosaic {
        let outlines = mosaic.kinds.len();
        let with_fill = |fill| mosaic.kinds.iter().map(move |rhomb| Rhomb { fill, ..*rhomb });
        Mosaic {
            kinds: (0..fills.len()).flat_map(with_fill).collect(),
            for_each_rhomb: self.rhombs(move |tile| fill_of(tile) * outlines + tile.pose.variant()),
            fills,
            ..mosaic
        }
    }

    fn rhombs(self, kind_of: impl Fn(&Tile) -> usize + Send + Sync + 'static) -> ForEachRhomb {
        Arc::new(move |area, visit| {
            self.viewport(area).for_each_tile(|tile, top| {
                visit(kind_of(tile), flipped(top) * self.scale + self.offset, &tile.coordinate);
            });
        })
    }

    pub fn check_markable(&self) -> Result<(), Problem> {
        if self.tile_count() <= MAX_MARKED_TILES {
            return Ok(());
        }
        let [count, limit] = [self.tile_count(), MAX_MARKED_TILES].map(grouped);
        Err(Problem::limit(format!("marking {count} tiles passes the limit of {limit}"))
            .terminal_help("show fewer tiles, or leave out --coordinates and --matching-rules"))
    }

    /// Matching-rule arcs and coordinates, as asked, on the tiles that `is_blank` accepts.
    pub fn markings(
        &self,
        options: &PictureOptions,
        is_blank: impl Fn(&Tile) -> bool,
    ) -> Result<[Vec<Item>; 2], Problem> {
        let mut arcs = Vec::new();
        let mut labels = Vec::new();
        if !(options.coordinates || options.matching_rules) {
            return Ok([arcs, labels]);
        }
        self.check_markable()?;
        self.for_each_tile(|tile, outline| {
            if options.matching_rules && is_blank(tile) {
                arcs.extend(matching_arcs(&outline, 0.55));
            }
            if options.coordinates && is_blank(tile) {
                labels.extend(coordinate_label(tile, &outline, false));
            }
        });
        Ok([arcs, labels])
    }
}

/// The radii, in edges, of the arcs about the top and the bottom corner. With these, two sides
/// may meet exactly when their arcs join up.
pub fn arc_radii(shape: Shape) -> [f64; 2] {
    [if shape == Shape::Thick { 0.75 } else { 0.25 }, 0.25]
}

pub fn matching_arcs(outline: &TileOutline, strength: f64) -> [Item; 2] {
    let sweep = if outline.shape == Shape::Thick { 72.0 } else { 144.0 };
    [(0, Role::Blue, 0.025), (1, Role::Pink, 0.06)].map(|(index, hue, width)| {
        let corner = outline.corners[2 * index];
        let along = outline.corners[2 * index + 1] - corner;
        let mut path = Path::default();
        let radius = arc_radii(outline.shape)[index] * outline.edge();
        path.add_arc(corner, radius, along.degrees(), sweep);
        path.stroked(Stroke::round(Role::Paper.mixed(hue, strength), width * outline.edge()))
    })
}

/// The coordinate along the tile's long diagonal, or `shift` from it, as large as fits up to the
/// font's size. Both are in edges.
pub fn coordinate_text(tile: &Tile, outline: &TileOutline, font: Font, shift: f64) -> Item {
    let text = tile.coordinate.label();
    let axis = outline.long_axis();
    let edge = outline.edge();
    let length = axis.length() / edge;
    let breadth = (1.0 - (axis.length() / edge).powi(2)).sqrt();
    let north = outline.middle(Side::North) - outline.centre();
    let away = axis.unit().right() * -axis.right().dot(north).signum();
    // The largest size at which the text's far corners are inside the rhomb.
    let half_width = Font { size: 1.0, ..font }.width(&text) / 2.0;
    let size =
        ((0.94 - shift / breadth) / (half_width / length + 0.38 / breadth)).min(font.size) * edge;
    let centre = outline.centre() + away * (shift * edge);
    let angle = axis.degrees();
    Item::Text(Font { size, ..font }.text_run(&text, centre, 0.5, angle))
}

/// The coordinate, moved `aside` to make room for a glyph, and an `n` at the north side.
pub fn coordinate_label(tile: &Tile, outline: &TileOutline, aside: bool) -> [Item; 2] {
    let shift = match (aside, outline.shape) {
        (false, _) => 0.0,
        (true, Shape::Thick) => 0.26,
        (true, Shape::Thin) => 0.18,
    };
    let color = Role::Muted.mixed(Role::Ink, if aside { 0.6 } else { 0.2 });
    let label = coordinate_text(tile, outline, Font::regular(0.15, color), shift);
    let [from, to] = outline.side(Side::North);
    let blunt_end = if outline.shape == Shape::Thick { 0.25 } else { 0.75 };
    let spot = from.lerp(to, blunt_end) + (to - from).right() * 0.065;
    [label, Font::regular(outline.edge() * 0.1, Role::Muted).centred_on("n", spot)]
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::testing::{any_tile, seeded};

    /// Which arc meets `side`, and where.
    fn arc_end(tile: &Tile, side: Side, anchor: ExactPoint) -> (usize, Point) {
        let outline = TileOutline::of(&tile.pose, anchor, 1.0);
        let arc = side.index() / 2;
        let corner = outline.corners[2 * arc];
        (arc, corner.lerp(outline.middle(side), 2.0 * arc_radii(tile.shape())[arc]))
    }

    proptest! {
            #![proptest_config(seeded(200))]

            #[test]
            fn matching_arcs_join_up_across_every_side(tile in any_tile()) {
                for side in Side::ALL {
                    let (next, entered) = tile.neighbor(side);
    let ours = arc_end(&tile, side, tile.pose.top);
    let theirs = arc_end(&next, entered, tile.pose.top);
                    prop_assert!(ours.0 == theirs.0 && (ours.1 - theirs.1).length() < 1e-9);
                }
            }
        }
}
