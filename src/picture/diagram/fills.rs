//! The bare tiling in the fills and lines that the user chose.

use crate::picture::common::look::{ColorBy, TilingLook};
use crate::picture::common::tiles::Window;
use crate::scene::{Color, Mosaic, Role};
use crate::source::Problem;
use crate::tiling::Tile;

/// The fills that tell directions apart, if the user gives none.
const HUES: [Role; 5] = [Role::Amber, Role::Blue, Role::Pink, Role::Teal, Role::Violet];

impl TilingLook {
    /// The tiles of `window`, whose edges are `scale` pixels long.
    pub fn mosaic(&self, window: Window, scale: f64, transparent: bool) -> Result<Mosaic, Problem> {
        self.refuse_nonsense(scale)?;
        let mut mosaic = window.mosaic(transparent);
        if !transparent {
            // With no program to stand out from it, the tiling itself can be bolder.
            let fills = [Role::Thick.into(), Role::Thin.tinted_with(Role::Blue, 0.8)];
            mosaic.fills = fills.map(Some).into();
            mosaic.line = Role::Line.mixed(Role::Muted, 0.5);
        }
        let given = Vec::from_iter(self.fills.iter().map(|fill| fill.map(Color::fixed)));
        match self.color_by {
            ColorBy::Shape if given.is_empty() => {}
            ColorBy::Shape => mosaic.fills = vec![given[0], given[given.len() - 1]],
            ColorBy::Orientation(level) => {
                let hues = HUES.map(|hue| Some(Role::Paper.tinted_with(hue, 2.0)));
                let fills = if given.is_empty() { hues.into() } else { given };
                let count = fills.len();
                let fill_of = move |tile: &Tile| {
                    let pose = if level == 0 { tile.pose } else { tile.coordinate.pose_at(level) };
                    pose.axis().index() % count
                };
                mosaic = window.refilled(mosaic, fills, fill_of);
            }
        }
        mosaic.line_width = self.line_width.map_or(mosaic.line_width, |width| width.pixels);
        match self.line {
            Some(Some(rgb)) => mosaic.line = Color::fixed(rgb),
            Some(None) => mosaic.line_width = 0.0,
            None => {}
        }
        mosaic.has_own_look = *self != Self::default();
        Ok(mosaic)
    }

    /// The same for a plot, which has only lines.
    pub fn lines_alone(&self, window: Window, scale: f64) -> Result<Mosaic, Problem> {
        if self.fills.iter().any(Option::is_some) || self.color_by != ColorBy::Shape {
            return Err(Problem::invalid("a plot has only strokes, and no fills")
                .terminal_help("leave out --fill and --color-by, or --plot"));
        }
        let mosaic = self.mosaic(window, scale, true)?;
        Ok(Mosaic {
            line: if self.line.is_some() { mosaic.line } else { Role::Pen.into() },
            ..mosaic
        })
    }

    fn refuse_nonsense(&self, scale: f64) -> Result<(), Problem> {
        let has_no_fills = !self.fills.is_empty() && self.fills.iter().all(Option::is_none);
        let (message, help) = if self.color_by == ColorBy::Shape && self.fills.len() > 2 {
            (
                format!(
                    "there are two shapes of tile, and --fill has {} colours",
                    self.fills.len()
                ),
                "give two, or add `--color-by orientation` or `--color-by supertile:3`",
            )
        } else if self.color_by != ColorBy::Shape && self.fills.len() == 1 {
            (
                "--color-by has nothing to choose from, since --fill has one colour".to_owned(),
                "give --fill several, with commas between",
            )
        } else if has_no_fills && self.has_no_lines() {
            (
                "with no fill and no stroke the picture would be empty".to_owned(),
                "give --fill or --stroke a colour",
            )
        } else if self.line_width.is_some_and(|width| width.pixels > scale) {
            (
                "the stroke is wider than a tile's edge is long, so it would cover every tile"
                    .to_owned(),
                "give a smaller --stroke-width, or a larger --scale",
            )
        } else {
            return Ok(());
        };
        Err(Problem::invalid(message).terminal_help(help))
    }
}
