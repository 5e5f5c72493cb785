//! The two rhombs: their sides, and the children of their supertiles.

use super::{Sketch, explained};
use crate::picture::Request;
use crate::picture::common::tiles::{TileOutline, matching_arcs};
use crate::scene::{Font, Point, Rect, Role, Scene};
use crate::source::Problem;
use crate::tiling::{Letter, PHI, Pose, Rotation, Shape, Side, Tile, Viewport};

/// The rhomb with its top corner straight up.
fn upright(shape: Shape) -> Pose {
    let turns = if shape == Shape::Thick { 4 } else { 3 };
    Pose { shape, rotation: Rotation::default().turned(turns), ..Pose::ORIGIN }
}

pub fn substitution(request: &Request) -> Result<Scene, Problem> {
    let mut sketch = Sketch::new(request, Rect::sized(Point::new(-1.75, -0.3), 7.3, 3.5), 125.0)?;
    for (shape, shift) in [(Shape::Thick, Point::ZERO), (Shape::Thin, Point::new(3.6, 0.75))] {
        let parent = upright(shape);
        let whole = TileOutline::of(&parent, parent.top, PHI).placed(1.0, shift);
        let children = Letter::children_of(shape).iter().map(|letter| {
            (
                *letter,
                TileOutline::of(&parent.child(*letter, 0), parent.top, 1.0).placed(1.0, shift),
            )
        });
        children
            .clone()
            .for_each(|(letter, child)| sketch.tile(&child, Role::HUES[letter as usize], 0.015));
        let pen = sketch.pen(Role::Ink, 0.016);
        sketch.border(&whole, pen.dashed(pen.width * 3.5));
        for (letter, child) in children.clone() {
            sketch.dot(child.centre(), 0.15, Role::HUES[letter as usize].tinted());
            sketch.text(&format!("{letter:?}"), child.centre(), Font::bold(0.26, Role::Ink));
            let inward = (child.centre() - child.corners[0]).unit();
            sketch.dot(
                child.corners[0] + inward * if child.shape == Shape::Thick { 0.14 } else { 0.08 },
                0.04,
                Role::Ink,
            );
            for side in Side::ALL {
                let [from, to] = child.side(side);
                let name = side.letter().to_ascii_lowercase().to_string();
                sketch.text(
                    &name,
                    child.middle(side) + (to - from).right() * 0.085,
                    Font::regular(0.12, Role::Ink),
                );
            }
        }
        for side in Side::ALL {
            // As near to the side as the children that stick out over it allow.
            let [from, to] = whole.side(side);
            let along = (to - from).unit();
            let outward = (from - to).unit().right();
            let is_free = |spot: Point| children.clone().all(|(_, child)| !child.contains(spot));
            let spots = (1..12).flat_map(|gap| {
                [0.5, 0.25, 0.75].map(|share| (from.lerp(to, share), f64::from(gap) * 0.11))
            });
            let fits = |(at, gap): &(Point, f64)| {
                [-0.24, 0.0, 0.24]
                    .iter()
                    .all(|by| is_free(*at + along * *by + outward * (gap - 0.08)))
            };
            let (at, gap) = spots.into_iter().find(fits).unwrap_or((whole.middle(side), 0.11));
            sketch.side_label(
                side.name(),
                [at - along, at + along],
                -gap,
                Font::bold(0.14, Role::Muted),
            );
        }
        let heading = format!("a {} supertile", shape.name());
        sketch.text(&heading, Point::new(shift.x, 2.95), Font::bold(0.15, Role::Ink));
    }
    let note = "Each dashed rhomb is a supertile with its top corner up. A dot marks each child's top corner, and n, e, s and w its sides. What sticks out of one supertile fills a gap in its neighbour.";
    Ok(sketch.finish(&explained("Two supertiles and their five children", note)))
}

pub fn sides(request: &Request) -> Result<Scene, Problem> {
    let mut sketch = Sketch::new(request, Rect::sized(Point::new(-1.2, -1.3), 7.4, 2.75), 130.0)?;
    let draw = |sketch: &mut Sketch, outline: &TileOutline, line_width| {
        sketch.tile(
            outline,
            Role::HUES[if outline.shape == Shape::Thick { 0 } else { 6 }],
            line_width,
        );
        sketch.items.extend(matching_arcs(&sketch.placed(outline), 1.0));
    };
    for (shape, x, angle) in [(Shape::Thick, 0.0, 72), (Shape::Thin, 2.45, 144)] {
        let at_zero = TileOutline::of(&upright(shape), Pose::ORIGIN.top, 1.0);
        let outline = at_zero.placed(1.0, Point::new(x, 0.0) - at_zero.centre());
        draw(&mut sketch, &outline, 0.015);
        for side in Side::ALL {
            sketch.side_label(side.name(), outline.side(side), -0.11, Font::bold(0.13, Role::Ink));
        }
        let top = format!("top, {angle}°");
        let corners = [
            (&top[..], 0.0, -0.18),
            ("right", 0.24, 0.0),
            ("bottom", 0.0, 0.18),
            ("left", -0.2, 0.0),
        ];
        for (corner, (name, x, y)) in outline.corners.into_iter().zip(corners) {
            sketch.text(name, corner + Point::new(x, y), Font::regular(0.11, Role::Muted));
        }
        sketch.text(shape.name(), Point::new(x, 1.25), Font::bold(0.14, Role::Ink));
    }
    let anchor = Tile::ORIGIN.pose.top;
    let reach = 2.0;
    Viewport { anchor, min: [-reach; 2], max: [reach; 2] }.for_each_tile(|tile, _| {
        let outline = TileOutline::of(&tile.pose, anchor, 1.0);
        if outline.centre().length() < reach {
            draw(&mut sketch, &outline.placed(0.4, Point::new(5.0, -0.05)), 0.008);
        }
    });
    sketch.text("arcs join up", Point::new(5.0, 1.25), Font::bold(0.14, Role::Ink));
    let note = "Sides are named in the tile's own terms, however it is turned. Two sides may meet only where a fine arc goes on as a fine arc, or a heavy one as a heavy one.";
    Ok(sketch.finish(&explained("Side names and matching rules", note)))
}
