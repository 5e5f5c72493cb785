//! What the two views have in common: colours, walls and the legend.

use crate::lang::patternizer::{Timeline, Wall, Way};
use crate::picture::caption::{Swatch, color_swatch, line_swatch};
use crate::picture::frame::Frame;
use crate::scene::{Color, Font, Group, Item, Palette, Path, Point, Stroke};
use crate::source::Source;
use crate::source::words::{counted, decimal};

/// What both views are drawn from. Their unit is a pixel at the usual scale.
pub struct Board<'a> {
    pub timeline: &'a Timeline,
    pub way: &'a Way,
    pub source: &'a Source,
    pub palette: Palette,
    pub frame: Frame,
}

impl Board<'_> {
    pub fn verdict(&self) -> String {
        let Timeline { sides, walls, .. } = self.timeline;
        let walls =
            counted(walls.iter().filter(|wall| wall.custom.is_none()).count() as u64, "wall");
        let summary = format!("{walls} on {sides} sides in {:.2} s", self.timeline.end());
        match self.way.dead_end {
            _ if self.timeline.is_excluded => {
                format!("This pattern does not apply to {sides} sides")
            }
            Some((time, _)) => format!("{summary}. No way through at {time:.3} s"),
            None => format!("{summary}. There is a way through"),
        }
    }

    pub fn wall_color(&self) -> Color {
        self.palette.hues[2].mixed(self.palette.paper, 0.15)
    }

    pub fn pen(&self, color: Color, width: f64) -> Stroke {
        Stroke::round(color, width * self.frame.scale)
    }

    pub fn way_pen(&self) -> Stroke {
        self.pen(self.palette.hues[4].mixed(self.palette.ink, 0.15), 2.5)
    }

    pub fn font(&self, size: f64, color: Color) -> Font {
        Font::regular(size * self.frame.scale, color)
    }

    pub fn polygon(&self, corners: impl IntoIterator<Item = Point>) -> Path {
        Path::polygon(corners.into_iter().map(|corner| self.frame.place(corner)))
    }

    /// A wall with its tooltip. A mark is only outlined, with its character on it.
    pub fn wall(&self, wall: &Wall, corners: [Point; 4]) -> Item {
        let (time, side, thickness) =
            (decimal(wall.time), decimal(wall.side), decimal(wall.thickness));
        let tooltip = format!(
            "time {time} s, side {side}, thickness {thickness}, line {}",
            self.source.line_number(wall.span)
        );
        let Some(character) = wall.custom else {
            return self.polygon(corners).filled(self.wall_color()).with_tooltip(tooltip);
        };
        let hue = self.palette.hues[0];
        let letter = Font::bold(12.0 * self.frame.scale, self.palette.ink).centred_on(
            &character.to_string(),
            self.frame
                .place(corners.into_iter().fold(Point::ZERO, |sum, corner| sum + corner * 0.25)),
        );
        let items = vec![
            self.polygon(corners).outlined(self.palette.tinted(hue), self.pen(hue, 1.0)),
            letter,
        ];
        Group {
            items,
            tooltip: Some(format!("`{character}`, which the level defines: {tooltip}")),
            ..Default::default()
        }
        .into()
    }

    /// A cross on the spot where the last player is hit.
    pub fn cross(&self, at: Point) -> [Item; 2] {
        let mut path = Path::default();
        for slope in [-7.0, 7.0] {
            path.add_line(
                [Point::new(-7.0, -slope), Point::new(7.0, slope)]
                    .map(|end| self.frame.place(at + end)),
            );
        }
        [
            path.clone().stroked(self.pen(self.palette.paper, 7.0)),
            path.stroked(self.pen(self.palette.fault, 3.5)),
        ]
    }

    pub fn legend(&self) -> Vec<(Swatch, String)> {
        let (palette, timeline) = (&self.palette, self.timeline);
        let way = if self.way.dead_end.is_some() { "the longest way" } else { "a way through" };
        let entries = [
            (true, color_swatch(self.wall_color(), self.wall_color()), "wall"),
            (true, line_swatch(Stroke { width: 0.2, ..self.way_pen() }), way),
            (
                timeline.walls.iter().any(|wall| wall.custom.is_some()),
                color_swatch(palette.tinted(palette.hues[0]), palette.hues[0]),
                "defined by the level",
            ),
            (
                !timeline.calls.is_empty(),
                line_swatch(Stroke::round(palette.hues[1], 0.1).dashed(0.3)),
                "call",
            ),
        ];
        entries
            .into_iter()
            .filter(|(is_used, ..)| *is_used)
            .map(|(_, swatch, name)| (swatch, name.to_owned()))
            .collect()
    }
}
