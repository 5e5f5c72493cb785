//! Tiles within supertiles within supertiles.

use std::collections::BTreeSet;

use super::{Sketch, explained, view_about};
use crate::picture::Request;
use crate::picture::common::caption::{color_swatch, line_swatch};
use crate::picture::common::tiles::{TileOutline, Window};
use crate::scene::{Font, Path, Point, Rect, Role, Scene, Stroke};
use crate::source::Problem;
use crate::tiling::{Coordinate, Letter, PHI, Pose, Side, Tile};

/// The tile and this many ancestors, less one, can be told apart in one picture.
const LEVELS: usize = 6;

pub fn coordinate(request: &Request, tile: Tile) -> Result<Scene, Problem> {
    let name = tile.coordinate;
    let anchor = tile.pose.top;
    let levels = (name.written_length() + 1).clamp(4, LEVELS);
    let ancestors: Vec<_> = (0..levels)
        .map(|level| TileOutline::of(&name.pose_at(level), anchor, PHI.powi(level as i32)))
        .collect();
    let size = ancestors[levels - 1].edge();
    let bounds =
        Rect::around(ancestors.iter().flat_map(|outline| outline.corners)).grown(size * 0.2);
    let bounds =
        view_about(bounds.centre(), bounds.width().max(bounds.height() * 1.3), bounds.height());
    let cell = bounds.width() / levels as f64;
    let strip = Rect::sized(Point::new(bounds.min.x, bounds.max.y), bounds.width(), cell * 1.15);
    let mut sketch = Sketch::new(request, bounds.union(strip), 860.0 / bounds.width())?;
    let window = sketch.window(anchor)?;
    let hue = |level: usize| Role::HUES[[5, 0, 4, 1, 2, 6][level]];

    window.for_each_tile(|other, _| {
        let differs = |level: &usize| other.coordinate.letter(*level) != name.letter(*level);
        let shared_from = (0..Coordinate::LEVELS).rfind(differs).map_or(0, |level| level + 1);
        if shared_from < levels {
            sketch.tile(&TileOutline::of(&other.pose, anchor, 1.0), hue(shared_from), size * 0.002);
        }
    });
    for (level, outline) in ancestors.iter().enumerate().rev() {
        sketch.border(outline, sketch.pen(hue(level).mixed(Role::Ink, 0.25), size * 0.008));
    }
    for (level, outline) in ancestors.iter().enumerate() {
        // An ancestor is labelled on the side that is furthest from the tile.
        let middles = Side::ALL.map(|side| outline.middle(side));
        let far = |point: &Point| (*point - ancestors[0].centre()).length();
        let spot =
            middles.into_iter().filter(|_| level > 0).max_by(|a, b| far(a).total_cmp(&far(b)));
        let spot = spot.unwrap_or(outline.centre());
        let radius = (size * 0.045).min(0.28 + 0.04 * level as f64);
        sketch.dot(spot, radius, hue(level).mixed(Role::Ink, 0.25));
        sketch.text(
            &format!("{:?}", name.letter(level)),
            spot,
            Font::bold(radius * 1.5, Role::Paper),
        );
    }

    let below =
        Rect { min: Point::new(0.0, sketch.frame.place(strip.min).y), max: sketch.frame.body.max };
    sketch.items.push(Path::rectangle(below).filled(Role::Paper));
    for level in 0..levels {
        let centre = strip.min + Point::new(level as f64 + 0.5, 0.52) * cell;
        draw_family(&mut sketch, &name, level, hue(level), view_about(centre, cell, cell));
    }

    let note = "Above, each outline is an ancestor's rhomb, and its descendants have its colour or that of an ancestor inside it; they can stick out of the outline. Below, each letter picks one child of the next ancestor, which is dashed. Last letters that equal the origin's are left out of a coordinate.";
    let mut caption = explained(format!("The tile {} inside its ancestors", name.label()), note);
    let entry = |level: usize| {
        let role = ["the tile", "parent", "grandparent"]
            .get(level)
            .map_or(format!("level {level}"), |role| (*role).into());
        let unwritten = if level < name.written_length() { "" } else { ", left out" };
        (
            color_swatch(hue(level).tinted(), hue(level)),
            format!("{:?}: {role}{unwritten}", name.letter(level)),
        )
    };
    caption.legend.push((0..levels).map(entry).collect());
    if name.written_length() > levels {
        caption.notes.push(format!(
            "The letters after the first {levels} name ancestors too large to show."
        ));
    }
    Ok(sketch.finish_over(window, &caption))
}

/// The ancestor at `level` among its siblings, in their parent's rhomb, scaled to fit `cell`.
fn draw_family(sketch: &mut Sketch, name: &Coordinate, level: usize, hue: Role, cell: Rect) {
    let edge = cell.width() * 0.26;
    let parent = Pose { top: Pose::ORIGIN.top, ..name.pose_at(level + 1) };
    let whole = TileOutline::of(&parent, parent.top, PHI);
    let offset = cell.centre() - whole.centre() * edge;
    let children = Letter::children_of(parent.shape).iter().map(|letter| {
        (*letter, TileOutline::of(&parent.child(*letter, 0), parent.top, 1.0).placed(edge, offset))
    });
    let pen = sketch.pen(Role::Muted, edge * 0.025);
    sketch.border(&whole.placed(edge, offset), pen.dashed(pen.width * 3.0));
    for (letter, child) in children {
        let is_chosen = letter == name.letter(level);
        sketch.tile(&child, if is_chosen { hue } else { Role::Line }, edge * 0.03);
        let font = if is_chosen {
            Font::bold(edge * 0.5, Role::Ink)
        } else {
            Font::regular(edge * 0.36, Role::Muted)
        };
        sketch.text(&format!("{letter:?}"), child.centre(), font);
    }
    let label = format!("letter {}: {:?}", level + 1, name.letter(level));
    sketch.text(
        &label,
        Point::new(cell.centre().x, cell.max.y),
        Font::regular(edge * 0.3, Role::Ink),
    );
}

pub fn inflation(request: &Request) -> Result<Scene, Problem> {
    let anchor = Pose::ORIGIN.top;
    let mut sketch = Sketch::new(request, view_about(Point::ZERO, 20.0, 12.0), 45.0)?;
    let window = sketch.window(anchor)?;
    let note = "The supertiles of each level make a Penrose tiling again, with edges φ = 1.618… times as long.";
    let mut caption = explained("The same tiling at three sizes", note);
    let mut legend = vec![(line_swatch(Stroke::round(Role::Line, 0.1)), "tiles".to_owned())];
    // Supertiles that reach into the view may have no descendant in it.
    let mut wider = sketch.frame;
    wider.body = wider.body.grown(4.0 * wider.scale);
    for (level, color, width, name) in
        [(1, Role::Blue, 0.03, "their parents"), (2, Role::Ink, 0.075, "their grandparents")]
    {
        let mut poses = BTreeSet::new();
        Window::new(anchor, &wider)
            .for_each_tile(|tile, _| poses.extend([tile.coordinate.pose_at(level)]));
        for pose in poses {
            sketch.border(
                &TileOutline::of(&pose, anchor, PHI.powi(level as i32)),
                sketch.pen(color, width),
            );
        }
        legend.push((line_swatch(Stroke::round(color, width * 3.5)), name.to_owned()));
    }
    caption.legend.push(legend);
    Ok(sketch.finish_over(window, &caption))
}
