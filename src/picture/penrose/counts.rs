//! Labels that say how often a stretch of the path ran.

use rustc_hash::FxHashSet;

use super::Stage;
use super::stretch::Course;

use crate::scene::{Font, Item, Path, Point, Rect, Role, Stroke};
use crate::source::words::grouped;
use crate::tiling::Shape;

/// The count on blank stretches, once for each count in a neighbourhood.
pub fn draw(stage: &Stage) -> Vec<Item> {
    let edge = stage.frame.scale;
    let most = stage.busiest;
    let mut items = Vec::new();
    if !stage.is_legible() || stage.request.options.coordinates {
        return items;
    }
    let mut labelled = FxHashSet::default();
    let mut taken = FxHashSet::default();
    let mut stretches: Vec<_> = stage
        .stretches
        .iter()
        .filter(|stretch| stretch.count > 1 || stretch.course == Course::Straight)
        .collect();
    stretches.sort_by_key(|stretch| std::cmp::Reverse(stretch.blanks.len()));
    for stretch in stretches {
        let pen = stage.trail_stroke(stretch.count, most);
        let (text, centre) = match stage.program.link(stretch.exit) {
            Some(link) if stretch.course == Course::Straight => {
                let ends = Rect::around(stage.waypoints(stretch, pen.width));
                (format!("{} tiles", grouped(link.blanks)), ends.centre())
            }
            _ => {
                // A thin tile is too narrow to keep a label off the glyphs beside it.
                let mut thick =
                    stretch.blanks.iter().filter(|(pose, _)| pose.shape == Shape::Thick);
                let Some((pose, _)) = thick.nth(stretch.blanks.len() / 4) else { continue };
                let centre = stage.outline(pose).centre();
                let district = [centre.x, centre.y].map(|along| (along / edge / 12.0) as i64);
                if taken.contains(pose) || !labelled.insert((stretch.count, district)) {
                    continue;
                }
                taken.insert(*pose);
                (format!("{}×", abbreviated(stretch.count)), centre)
            }
        };
        let font = Font::bold(edge * 0.23, Role::Ink);
        let half = Point::new(font.width(&text) / 2.0 + edge * 0.08, edge * 0.16);
        let pill = Path::rounded_rectangle(Rect { min: centre - half, max: centre + half }, half.y);
        let mut label = vec![
            pill.outlined(Role::Paper, Stroke::round(pen.color, edge * 0.025)),
            font.centred_on(&text, centre),
        ];
        stage.fade_stretch_unless_picked(stretch.exit, &mut label);
        stage.clock.show_from(stage.clock.steps.end, label, &mut items);
    }
    items
}

/// At most four characters.
pub fn abbreviated(count: u64) -> String {
    let scales =
        [(1, ""), (1_000, "k"), (1_000_000, "M"), (1_000_000_000, "G"), (1_000_000_000_000, "T")];
    let (unit, suffix) = scales
        .into_iter()
        .find(|(unit, _)| count / unit < 1000 || count < 10_000)
        .unwrap_or(scales[4]);
    format!("{}{suffix}", count / unit)
}
