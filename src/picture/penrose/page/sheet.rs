//! Everything on a page, measured in edges and ready to be drawn at any scale.

use super::columns::Columns;
use super::labels::{self, Label, Phrases};
use super::notes;
use super::probes::Probes;
use super::typeset::{self, Setting};
use crate::lang::penrose::Program;
use crate::lang::penrose::page::{LINE, Page};
use crate::picture::penrose::logic::values::Script;
use crate::picture::penrose::observe::Observed;
use crate::picture::{PictureOptions, Request};
use crate::scene::{Point, Rect};
use crate::source::{Help, Problem};

/// Pixels to an edge, unless the user sets the picture's size.
pub const USUAL_SCALE: f64 = 16.0;

/// The em of a glyph that has room in its tile, in edges.
pub const GLYPH_SIZE: f64 = 0.8;

/// A page reaches at least this far left and right, as paper has one width whatever is written on it.
/// With its margin it is 60 edges wide, so at 800 pixels its text has more than 11.
const LEFT: f64 = -2.0;
const RIGHT: f64 = 56.5;

/// From the highest corner of a row to below the lowest.
const ROW_HEIGHT: f64 = 2.3;

pub struct Sheet<'a> {
    pub page: &'a Page,
    pub script: Script,
    pub phrases: Phrases<'a>,
    pub labels: Vec<Label>,
    pub probes: Probes,
    pub setting: Setting,
    pub columns: Columns,
}

/// In a narrower animation, a panel would leave the page less than 800 pixels.
pub fn has_room_for_panel(options: &PictureOptions) -> bool {
    options.width.is_none_or(|width| width >= 1100)
}

pub fn page_of(program: &Program) -> Result<&Page, Problem> {
    program.page.as_deref().ok_or_else(|| {
        Problem::invalid(
            "the page view shows the rows of a flow program, and this program is placed by hand",
        )
        .help(
            Help::new("explain it as flow, and draw that")
                .and_in_terminal("`penrose explain FILE > FILE.flow` writes the flow"),
        )
    })
}

impl<'a> Sheet<'a> {
    pub fn new(
        program: &'a Program,
        request: &Request,
        (script, probes): (Script, Probes),
        run: Option<&Observed>,
    ) -> Result<Self, Problem> {
        let page = page_of(program)?;
        let phrases = Phrases::of(page);
        let mut labels = labels::of(program, &script, &phrases);
        if let Some(run) = run {
            let readings = probes.read(program, request, run);
            notes::add(&mut labels, &phrases, &script, run, (&probes, &readings));
        }
        let corners = page.wires.iter().flat_map(|wire| &wire.corners);
        let mut bounds = Rect::around(corners.map(|[x, y]| Point::new(*x, *y))).grown(0.3);
        for row in &page.rows {
            let top = row.top - LINE * (row.heading.len() + row.text_lines) as f64 - 0.3;
            let corners =
                [Point::new(LEFT, top.min(-1.0)), Point::new(RIGHT, row.top + ROW_HEIGHT)];
            let right = program.glyphs[row.glyphs.end - 1].tile.corners()[0][0] + 2.0;
            bounds =
                bounds.union(Rect::around(corners.into_iter().chain([Point::new(right, top)])));
        }
        let glyph_x =
            |glyph: usize| program.glyphs[glyph].tile.pose.centre(Default::default())[0] - 0.3;
        let setting = typeset::set(page, &phrases, &labels, &glyph_x, bounds.max.x);
        // In a strip, `--columns` says how many moments go side by side.
        let count = request.options.columns.filter(|_| request.options.steps.is_empty());
        let columns = Columns::of(page, bounds, count.unwrap_or(1) as usize);
        Ok(Self { page, script, phrases, labels, probes, setting, columns })
    }

    pub fn bounds(&self) -> Rect {
        self.columns.bounds()
    }

    /// Around the text of each phrase that has a glyph for which `is_picked` holds.
    pub fn bounds_of_text(&self, is_picked: impl Fn(usize) -> bool) -> Rect {
        let picked = Vec::from_iter(
            (0..self.phrases.len()).map(|phrase| self.phrases.glyphs(phrase).any(&is_picked)),
        );
        let texts = self.setting.texts.iter().filter(|text| picked.get(text.phrase) == Some(&true));
        texts.map(|text| self.columns.place_area(text.area())).fold(Rect::EMPTY, Rect::union)
    }
}
