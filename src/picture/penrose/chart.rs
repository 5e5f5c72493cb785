//! From tiles to the page, in edges, with broken axes for a program that is spread far.
//!
//! Each axis is cut into bands at the long gaps between glyphs, and the bands are moved together.
//! Glyphs at x = 0, 3 and 5000 are drawn at 0, 3 and 9. Within a band distances are true, and are
//! measured from an exact point of its own, so being far from the origin costs no precision. Most
//! programs have one band on each axis.

use crate::lang::penrose::Program;
use crate::picture::PictureOptions;
use crate::picture::common::tiles::{TileOutline, flipped};
use crate::scene::{Point, Rect};
use crate::tiling::{DENSITY, ExactPoint, Pose, Tile};

/// A program is far-flung when it has long gaps, and is too many edges across to be legible.
const ROOMY: f64 = 250.0;

/// Empty stretches longer than the first are then cut to the second.
const LONG_GAP: f64 = 16.0;
const FOLDED_GAP: f64 = 6.0;

/// A stretch of one axis that is drawn unbroken.
struct Band {
    /// Roughly where it starts in the plane.
    from: f64,
    /// An exact point in it, and where that goes on the page.
    anchor: ExactPoint,
    position: f64,
}

pub struct Chart {
    /// For x and for y, in rising order. Neither is empty.
    bands: [Vec<Band>; 2],
    /// For a page in several columns: the y at which each starts, and how far it is moved.
    columns: Vec<(f64, Point)>,
}

fn along(point: ExactPoint, axis: usize) -> f64 {
    let Point { x, y } = flipped(point.to_plane());
    [x, y][axis]
}

impl Chart {
    pub fn new(program: &Program, options: &PictureOptions) -> Self {
        let tops =
            || program.glyphs.iter().map(|glyph| glyph.tile.pose.top).chain([Pose::ORIGIN.top]);
        let extent = Rect::around(tops().map(|top| flipped(top.to_plane()))).grown(4.0);
        let tiles = extent.width() * extent.height() * DENSITY;
        let is_sprawling = extent.width().max(extent.height()) > ROOMY
            && options.scale.is_none()
            && program.silhouette.is_none();
        let is_too_big = tiles > options.max_tiles as f64;
        let folded =
            (is_sprawling || is_too_big).then(|| [0, 1].map(|axis| fold(tops().collect(), axis)));
        let has_gaps = |bands: &[Vec<Band>; 2]| bands.iter().any(|bands| bands.len() > 1);
        Self { bands: folded.filter(has_gaps).unwrap_or_else(whole), columns: Vec::new() }
    }

    /// A page is never folded, since its text needs the room between its rows.
    pub fn of_page(mut columns: Vec<(f64, Point)>) -> Self {
        if columns.len() == 1 {
            columns.clear();
        }
        Self { bands: whole(), columns }
    }

    pub fn is_folded(&self) -> bool {
        self.bands.iter().any(|bands| bands[0].from != f64::NEG_INFINITY)
    }

    /// The point at the page's zero, unless the chart is folded or cut and there is no one such point.
    pub fn anchor(&self) -> Option<ExactPoint> {
        (!self.is_folded() && self.columns.is_empty()).then_some(Pose::ORIGIN.top)
    }

    /// Tiles in the same region are drawn with their true geometry.
    pub fn region(&self, pose: &Pose) -> [usize; 2] {
        [0, 1].map(|axis| match &self.bands[axis][1..] {
            [] => 0,
            later => later.partition_point(|band| band.from <= along(pose.top, axis)),
        })
    }

    pub fn outline(&self, pose: &Pose) -> TileOutline {
        let region = self.region(pose);
        let [x, y] = [0, 1].map(|axis| {
            let band = &self.bands[axis][region[axis]];
            band.position + along(pose.top - band.anchor, axis)
        });
        let outline = TileOutline::of(pose, pose.top, 1.0).placed(1.0, Point::new(x, y));
        match self.columns.iter().rfind(|(top, _)| *top <= outline.centre().y) {
            Some((_, shift)) => outline.placed(1.0, *shift),
            None => outline,
        }
    }

    /// Where a point of the plane goes. On a folded or cut chart it moves with its tile.
    pub fn place(&self, point: [f64; 2]) -> Point {
        let tile = self.anchor().is_none().then(|| Tile::at_point(point)).flatten();
        let shift = |tile: Tile| self.outline(&tile.pose).centre() - flipped(tile.center());
        flipped(point) + tile.map_or(Point::ZERO, shift)
    }

    /// Around the program and the `blanks` that its paths cross.
    pub fn bounds<'a>(&self, program: &'a Program, blanks: impl Iterator<Item = &'a Pose>) -> Rect {
        let glyphs =
            program.glyphs.iter().map(|glyph| &glyph.tile.pose).chain([&Tile::ORIGIN.pose]);

        Rect::around(glyphs.chain(blanks).flat_map(|pose| self.outline(pose).corners))
    }
}

fn whole() -> [Vec<Band>; 2] {
    [(); 2]
        .map(|()| vec![Band { from: f64::NEG_INFINITY, anchor: Pose::ORIGIN.top, position: 0.0 }])
}

fn fold(mut points: Vec<ExactPoint>, axis: usize) -> Vec<Band> {
    points.sort_by(|a, b| along(*a, axis).total_cmp(&along(*b, axis)));
    let mut end = 0.0;
    let runs = points.chunk_by(|a, b| along(*b - *a, axis) < LONG_GAP);
    runs.map(|run| {
        let anchor = run[0];
        let position = end;
        end += along(run[run.len() - 1] - anchor, axis) + FOLDED_GAP;
        Band { from: along(anchor, axis) - LONG_GAP / 2.0, anchor, position }
    })
    .collect()
}
