//! What the two views have in common: colours, walls and the legend.

use crate::lang::patternizer::{PlayerPath, Timeline, Wall};
use crate::picture::common::caption::{Swatch, color_swatch, line_swatch};
use crate::picture::common::focus::Focus;
use crate::picture::common::frame::Frame;
use crate::scene::{Color, Font, Group, Item, Path, Point, Role, Stroke};
use crate::source::Source;
use crate::source::words::{counted, decimal};

/// What both views are drawn from. Their unit is a pixel at the usual scale.
pub struct PatternStage<'a> {
    pub timeline: &'a Timeline,
    pub way: &'a PlayerPath,
    pub source: &'a Source,
    pub frame: Frame,
    pub focus: &'a Focus<'a>,
}

impl PatternStage<'_> {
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
        Role::Violet.mixed(Role::Paper, 0.15)
    }

    pub fn pen(&self, color: impl Into<Color>, width: f64) -> Stroke {
        Stroke::round(color, width * self.frame.scale)
    }

    pub fn way_pen(&self) -> Stroke {
        self.pen(Role::Green.mixed(Role::Ink, 0.15), 2.5)
    }

    pub fn font(&self, size: f64, color: impl Into<Color>) -> Font {
        Font::regular(size * self.frame.scale, color)
    }

    pub fn polygon(&self, corners: impl IntoIterator<Item = Point>) -> Path {
        Path::polygon(corners.into_iter().map(|corner| self.frame.place(corner)))
    }

    pub fn wall(&self, index: usize, corners: [Point; 4]) -> Item {
        let mut wall = self.shape_of(&self.timeline.walls[index], corners, self.focus.hue(index));
        self.focus.fade_unless_picked(index, std::slice::from_mut(&mut wall));
        wall
    }

    /// A wall with its tooltip. A mark is only outlined, with its character on it.
    fn shape_of(&self, wall: &Wall, corners: [Point; 4], highlight: Option<Role>) -> Item {
        let time = decimal(wall.time);
        let side = decimal(wall.side);
        let thickness = decimal(wall.thickness);
        let tooltip = format!(
            "time {time} s, side {side}, thickness {thickness}, line {}",
            self.source.line_number(wall.span)
        );
        let Some(character) = wall.custom else {
            return self
                .polygon(corners)
                .filled(highlight.map_or(self.wall_color(), Color::from))
                .with_tooltip(tooltip);
        };
        let hue = highlight.unwrap_or(Role::Amber);
        let letter = Font::bold(12.0 * self.frame.scale, Role::Ink).centred_on(
            &character.to_string(),
            self.frame
                .place(corners.into_iter().fold(Point::ZERO, |sum, corner| sum + corner * 0.25)),
        );
        let items = vec![self.polygon(corners).outlined(hue.tinted(), self.pen(hue, 1.0)), letter];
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
        [path.clone().stroked(self.pen(Role::Paper, 7.0)), path.stroked(self.pen(Role::Fault, 3.5))]
    }

    pub fn legend(&self) -> Vec<(Swatch, String)> {
        let timeline = self.timeline;
        let way = if self.way.dead_end.is_some() { "the longest way" } else { "a way through" };
        let entries = [
            (true, color_swatch(self.wall_color(), self.wall_color()), "wall"),
            (true, line_swatch(Stroke { width: 0.2, ..self.way_pen() }), way),
            (
                timeline.walls.iter().any(|wall| wall.custom.is_some()),
                color_swatch(Role::Amber.tinted(), Role::Amber),
                "defined by the level",
            ),
            (
                !timeline.calls.is_empty(),
                line_swatch(Stroke::round(Role::Blue, 0.1).dashed(0.3)),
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
