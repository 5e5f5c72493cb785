//! What lies around a tile: its neighbours and its ribbons.

use super::{Sketch, explained, view_about};
use crate::picture::Request;
use crate::picture::common::caption::line_swatch;
use crate::picture::common::tiles::{TileOutline, coordinate_text};
use crate::scene::{Font, Path, Role, Scene, Stroke};
use crate::source::Problem;
use crate::tiling::{Side, Tile};

pub fn neighbors(request: &Request, tile: Tile) -> Result<Scene, Problem> {
    let outline_of = |other: &Tile| TileOutline::of(&other.pose, tile.pose.top, 1.0);
    let middle = outline_of(&tile);
    let mut sketch = Sketch::new(request, view_about(middle.centre(), 4.8, 3.7), 165.0)?;
    let window = sketch.window(tile.pose.top)?;
    let note = "Each side has two names, one from each of its tiles.";
    let mut caption =
        explained(format!("The four neighbours of {}", tile.coordinate.label()), note);

    let around = Side::ALL.map(|side| tile.neighbor(side));
    around.iter().for_each(|(next, _)| sketch.tile(&outline_of(next), Role::Blue, 0.012));
    sketch.tile(&middle, Role::Amber, 0.025);
    let font = Font::regular(0.085, Role::Ink);
    for (side, (next, entered)) in Side::ALL.into_iter().zip(around) {
        sketch.side_label(side.name(), middle.side(side), 0.065, font);
        sketch.side_label(entered.name(), middle.side(side), -0.065, font);
        caption.facts.push((
            side.name().into(),
            format!("{}, entered by its {} side", next.coordinate.label(), entered.name()),
        ));
    }
    for named in around.iter().map(|(next, _)| next).chain([&tile]) {
        sketch.items.push(coordinate_text(
            named,
            &sketch.placed(&outline_of(named)),
            Font::bold(0.12, Role::Ink),
            0.0,
        ));
    }
    Ok(sketch.finish_over(window, &caption))
}

pub fn ribbons(request: &Request, tile: Tile) -> Result<Scene, Problem> {
    let outline_of = |other: &Tile| TileOutline::of(&other.pose, tile.pose.top, 1.0);
    let middle = outline_of(&tile);
    let mut sketch = Sketch::new(request, view_about(middle.centre(), 17.0, 10.0), 52.0)?;
    let window = sketch.window(tile.pose.top)?;
    let note = "Going straight means leaving each tile by the side opposite the one entered. All the sides that a ribbon crosses are parallel.";
    let mut caption =
        explained(format!("The two ribbons through {}", tile.coordinate.label()), note);

    let length =
        ((sketch.frame.body.width() + sketch.frame.body.height()) / sketch.frame.scale) as usize;
    let mut lines = Vec::new();
    let mut legend = Vec::new();
    for (side, hue, dash) in [(Side::North, Role::Blue, None), (Side::East, Role::Pink, Some(3.0))]
    {
        let pen = sketch.pen(hue.mixed(Role::Ink, 0.2), 0.06);
        for heading in [side, side.opposite()] {
            let ahead: Vec<_> = tile
                .ahead(heading)
                .take(length)
                .map(|(next, side)| (outline_of(&next), side))
                .collect();
            ahead.iter().for_each(|(outline, _)| sketch.tile(outline, hue, 0.025));
            let middles = [middle.centre(), middle.middle(heading)]
                .into_iter()
                .chain(ahead.iter().map(|(outline, side)| outline.middle(*side)));
            let path = Path::line(middles.map(|point| sketch.frame.place(point)));
            lines.push(path.stroked(Stroke { dash: dash.map(|dash| dash * pen.width), ..pen }));
        }
        let sample = Stroke { width: 0.2, dash: dash.map(|_| 0.45), ..pen };
        legend.push((
            line_swatch(sample),
            format!("through its {} and {} sides", side.name(), side.opposite().name()),
        ));
    }
    sketch.tile(&middle, Role::Amber, 0.0);
    sketch.border(&middle, sketch.pen(Role::Ink, 0.05));
    sketch.items.append(&mut lines);
    for side in Side::ALL {
        sketch.dot(middle.middle(side), 0.17, Role::Ink);
        sketch.text(&side.letter().to_string(), middle.middle(side), Font::bold(0.25, Role::Paper));
    }
    caption.legend.push(legend);
    Ok(sketch.finish_over(window, &caption))
}
