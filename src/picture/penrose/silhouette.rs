//! The shape that a program was laid out in. Its blank tiles are tinted and outlined, and those outside are quiet.

use std::sync::Arc;

use super::Stage;
use super::stretch::Stretch;
use crate::lang::penrose::Program;
use crate::picture::common::tiles::Window;
use crate::scene::{Item, Mosaic, Path, Point, Rect, Role, Stroke};
use crate::tiling::Side;

/// In edges: the width of the outline, and the room around the shape for the tiles that stick out of it.
const OUTLINE: f64 = 0.13;
const OVERHANG: f64 = 1.0;

/// The `bounds` of a program, with room for all of its shape.
pub fn bounds(program: &Program, bounds: Rect) -> Rect {
    let Some(silhouette) = &program.silhouette else { return bounds };
    // The shape of a `.pen` file comes from a comment, which may say anything.
    let Rect { min, max } = bounds.grown(bounds.width().max(bounds.height()));
    let corners = silhouette.bounds();
    let corners = corners.map(|[x, y]| Point::new(x.clamp(min.x, max.x), y.clamp(min.y, max.y)));
    bounds.union(Rect::around(corners).grown(OVERHANG))
}

/// The blank tiles of a `window`, which are `plain` unless the program has a shape.
pub fn mosaic(program: &Program, window: Window, plain: Mosaic) -> Mosaic {
    let Some(silhouette) = program.silhouette.as_ref().map(Arc::clone) else { return plain };
    let outside = plain.fills.iter().map(|fill| fill.map(|_| Role::Paper.into()));
    let inside =
        [Role::Line.mixed(Role::Paper, 0.35), Role::Line.mixed(Role::Muted, 0.04)].map(Some);
    let fills = outside.chain(inside).collect();
    let line =
        if plain.line.is_opaque() { plain.line.mixed(Role::Paper, 0.55) } else { plain.line };
    window.refilled(Mosaic { line, ..plain }, fills, move |tile| {
        2 * usize::from(silhouette.covers(&tile.pose)) + tile.shape() as usize
    })
}

/// The sides that have a tile of the shape on one hand, and one outside it on the other.
pub fn outline(stage: &Stage) -> Option<Item> {
    let silhouette = stage.program.silhouette.as_ref()?;
    let mut path = Path::default();
    stage.window()?.for_each_tile(|tile, outline| {
        let is_border = |side: &Side| !silhouette.covers(&tile.neighbor(*side).0.pose);
        if silhouette.covers(&tile.pose) {
            Side::ALL.into_iter().filter(is_border).for_each(|it| path.add_line(outline.side(it)));
        }
    });
    Some(
        path.stroked(Stroke::round(
            Role::Ink.mixed(Role::Paper, 0.15),
            OUTLINE * stage.frame.scale,
        )),
    )
}

/// The `pen` for a stretch, which is paler if most of the stretch runs outside the shape.
pub fn quieted(program: &Program, stretch: &Stretch, pen: Stroke) -> Stroke {
    let Some(silhouette) = &program.silhouette else { return pen };
    let outside = stretch.blanks.iter().filter(|(pose, _)| !silhouette.covers(pose)).count();
    match 2 * outside > stretch.blanks.len() {
        true => Stroke { color: pen.color.with_opacity(0.35), ..pen },
        false => pen,
    }
}
