//! Drawing the parts of a sheet at the picture's scale.

use super::labels::Role as LabelRole;
use super::sheet::{GLYPH_SIZE, Sheet};
use super::typeset::{Style, Text};
use super::{notes, wires};
use crate::lang::penrose::page::{COLUMN, Row, Wire};
use crate::picture::common::tiles::Window;
use crate::picture::penrose::glyphs::{Lettering, Visits};
use crate::picture::penrose::logic::values;
use crate::picture::penrose::{Layers, Stage, markers};
use crate::scene::{
    ADVANCE, Color, EM, Font, Group, Item, Mosaic, Path, Point, Rect, Role, Stroke,
};
use crate::tiling::ExactPoint;

pub struct Painter<'a> {
    pub stage: &'a Stage<'a>,
    pub sheet: &'a Sheet<'a>,
    /// By glyph.
    visits: Vec<Visits>,
    /// By row.
    hues: Vec<Role>,
    lettering: Lettering,
}

/// Small text is read over the blank tiles, so they are little more than a watermark.
pub fn soften_tiling(mosaic: &mut Mosaic) {
    if let [_, Some(thin)] = &mut mosaic.fills[..] {
        *thin = thin.mixed(Role::Thick, 0.75);
        mosaic.line = mosaic.line.mixed(Role::Thick, 0.68);
    }
}

/// What never ran is pale, and still legible.
fn paled(color: Role, ran: bool) -> Color {
    if ran { color.into() } else { color.mixed(Role::Paper, 0.45) }
}

impl<'a> Painter<'a> {
    pub fn new(stage: &'a Stage<'a>, sheet: &'a Sheet<'a>) -> Self {
        let loop_hues = values::hues(&sheet.script.logic().loops);
        let loops = notes::loops_by_glyph(&sheet.script);
        let mut hues: Vec<Role> = Vec::new();
        for (index, row) in sheet.page.rows.iter().enumerate() {
            let own = row.loop_head.and_then(|head| loops.get(&sheet.page.rows[head].entry));
            // A loop that never goes round has no hue, and keeps that of the row before it.
            let before =
                row.loop_head.filter(|_| index > 0).map_or(Role::Grey, |_| hues[index - 1]);
            hues.push(own.map_or(before, |id| loop_hues[*id]));
        }
        let lettering =
            Lettering::new(stage.program, GLYPH_SIZE, stage.request.options.coordinates);
        Self { stage, sheet, visits: stage.visits(), hues, lettering }
    }

    pub fn edge(&self) -> f64 {
        self.stage.frame.scale
    }

    pub fn place(&self, area: Rect) -> Rect {
        self.sheet.columns.place_area(area).placed(self.edge(), self.stage.frame.offset)
    }

    pub fn ran(&self, glyph: usize) -> bool {
        self.visits[glyph].count > 0
    }

    pub fn hue_of(&self, phrase: usize) -> Role {
        self.hues[self.sheet.phrases.rows(phrase).start]
    }

    /// A page in one column has the picture's own blank tiles. In several, each needs its part of them.
    pub fn ground(&self) -> Vec<Item> {
        let Stage { frame, request, .. } = self.stage;
        let columns = &self.sheet.columns.0;
        let windows =
            columns.iter().filter(|_| columns.len() > 1 && self.stage.is_legible()).map(|column| {
                let offset = frame.place(column.shift);
                let Rect { min, max } = column.area.placed(frame.scale, offset);
                let body = Rect::around(
                    [min, max].map(|corner| Point::new(corner.x.round(), corner.y.round())),
                );
                let mut own = *frame;
                (own.offset, own.body) = (offset, body);
                Window::new(ExactPoint::default(), &own)
            });
        let mosaics = windows.filter(|window| window.check_markable().is_ok()).flat_map(|window| {
            let mut mosaic = window.mosaic(request.options.transparent);
            soften_tiling(&mut mosaic);
            mosaic.as_layer(request.options.structure())
        });
        mosaics.collect()
    }

    pub fn wires(&self) -> Vec<Item> {
        let Stage { frame, run, reach, .. } = self.stage;
        let ran = |wire: &Wire| match run {
            Some(run) => run.counts[wire.exit.index()] > 0,
            None => reach.followed[wire.exit.index()],
        };
        // Where wires have merged, one that ran is drawn over one that did not.
        let mut wires = Vec::from_iter(&self.sheet.page.wires);
        wires.sort_by_key(|wire| ran(wire));
        let columns = &self.sheet.columns.0;
        let mut groups = Vec::new();
        for column in columns {
            let mut items = Vec::new();
            for wire in &wires {
                let corners = wire.corners.iter().map(|[x, y]| Point::new(*x, *y));
                if columns.len() > 1 && !Rect::around(corners.clone()).meets(column.area) {
                    continue;
                }
                let corners =
                    Vec::from_iter(corners.map(|corner| frame.place(corner + column.shift)));
                let hue = self.hues[wire.back_to.unwrap_or(wire.row)];
                let color = hue.mixed(Role::Paper, if ran(wire) { 0.2 } else { 0.58 });
                let stroke = match wire.is_on_ring {
                    true => wires::ring_stroke(frame.scale),
                    false => wires::stroke(color, frame.scale, wire.back_to.is_some()),
                };
                let first = items.len();
                items.push(wires::line(&corners, stroke, frame.scale));
                items.extend(
                    wires::arrowheads(&corners, color, frame.scale).filter(|_| !wire.is_on_ring),
                );
                if let Some((glyph, _)) = wire.exit.origin() {
                    self.stage.focus.fade_unless_picked(glyph, &mut items[first..]);
                }
            }
            let area = column.area.placed(frame.scale, frame.place(column.shift));
            let clip = (columns.len() > 1).then(|| Path::rectangle(area));
            groups.push(Group { items, clip, ..Group::default() }.into());
        }
        groups
    }

    pub fn row(&self, index: usize, row: &Row, layers: &mut Layers) {
        let (stage, hue, edge) = (self.stage, self.hues[index], self.edge());
        let work = Vec::from_iter(
            row.glyphs.clone().filter(|glyph| !stage.program.glyphs[*glyph].is_plumbing),
        );
        // The path shows between the glyphs of a row wherever it crosses blank tiles.
        let ribbon_of = |glyph: usize| stage.program.glyphs[glyph].tile.pose.horizontal_ribbon();
        let in_row = work.iter().filter(|glyph| ribbon_of(**glyph) == ribbon_of(row.entry));
        let mut centres: Vec<Point> = Vec::new();
        for centre in in_row.map(|glyph| stage.glyph_outline(*glyph).centre()) {
            let far_behind = centres.last().filter(|last| last.x < centre.x - 2.0 * edge);
            centres.extend(
                far_behind
                    .map(|last| Point::new(centre.x - edge, last.y))
                    .into_iter()
                    .chain([centre]),
            );
        }
        let color = hue.mixed(Role::Paper, if self.ran(row.entry) { 0.2 } else { 0.58 });
        let mut line = Vec::from_iter(
            (work.len() > 1)
                .then(|| Path::line(centres).stroked(wires::stroke(color, edge, false))),
        );
        work.iter().take(1).for_each(|first| stage.focus.fade_unless_picked(*first, &mut line));
        layers.ground.append(&mut line);
        for glyph in work {
            let (outline, ran) = (stage.glyph_outline(glyph), self.ran(glyph));
            let rim =
                Stroke::round(Role::Paper.mixed(hue, if ran { 0.5 } else { 0.3 }), edge * 0.05);
            let fill = Role::Paper.tinted_with(hue, if ran { 1.0 } else { 0.2 });
            let mut tile = stage.as_tile_of(glyph, outline.path().outlined(fill, rim));
            if !stage.request.options.is_being_edited {
                tile = tile.with_tooltip(stage.tooltip(glyph, self.visits[glyph].count));
            }
            let letter = self
                .lettering
                .of(stage.program, glyph)
                .in_tile(&outline, paled(Role::Ink, ran && !row.is_station));
            let mut items = [tile, letter];
            stage.focus.fade_unless_picked(glyph, &mut items);
            let [tile, letter] = items;
            layers.tiles.push(tile);
            layers.letters.extend(stage.is_legible().then_some(letter));
        }
    }

    pub fn font(&self, color: impl Into<Color>) -> Font {
        Font::regular(COLUMN * EM / ADVANCE * self.edge(), color)
    }

    pub fn note_font(&self, phrase: usize) -> Font {
        self.font(self.hue_of(phrase).mixed(Role::Muted, 0.35))
    }

    /// Where a text starts in the picture, unless it is cropped away. Half a statement would mislead.
    pub fn start_of(&self, text: &Text) -> Option<Point> {
        let (area, body) = (self.place(text.area()), self.stage.frame.body);
        let is_whole = !self.stage.request.options.crop || body.union(area) == body;
        is_whole.then(|| Point::new(area.min.x, area.centre().y))
    }

    pub fn text(&self, text: &Text, into: &mut Vec<Item>) {
        let Some(start) = self.start_of(text) else { return };
        let mut glyphs = self.sheet.phrases.glyphs(text.phrase);
        let ran = self.ran(glyphs.start);
        let bold = |color| Font::bold(self.font(color).size, color);
        let font = match text.style {
            Style::Heading => self.font(Role::Muted),
            Style::Continued => self.font(paled(Role::Muted, ran)),
            Style::Note(_) => self.note_font(text.phrase),
            Style::Statement(label) if self.sheet.labels[label].role == LabelRole::Source => {
                self.font(paled(Role::Muted, ran))
            }
            Style::Statement(_) | Style::Else => bold(paled(Role::Ink, ran)),
        };
        let mut item = font.starting_at(&text.words, start);
        if glyphs.all(|glyph| self.stage.focus.is_faded(glyph)) {
            item.fade();
        }
        match text.style {
            // A note is about the whole run, so in an animation it comes at the end.
            Style::Note(_) => {
                self.stage.clock.show_from(self.stage.clock.steps.end, vec![item], into)
            }
            Style::Statement(label) => {
                into.push(item.with_tooltip(self.sheet.labels[label].words()))
            }
            _ => into.push(item),
        }
    }

    /// The start stands on the wire into the first row, and the end after the last glyph that ran.
    pub fn badges(&self) -> Vec<Item> {
        let (stage, radius) = (self.stage, self.edge() * 0.36);
        let [x, y] = self.sheet.page.wires[0].corners[0];
        let start = stage.frame.place(Point::new(x, y));
        let mut items = markers::Badge::Start(Point::new(1.0, 0.0)).draw(start, radius);
        if let Some((run, tile)) = stage.run.as_ref().zip(markers::last_tile(stage)) {
            let badge = markers::Badge::of(&run.ending);
            let is_halt = matches!(badge, markers::Badge::Halted);
            let color =
                if matches!(badge, markers::Badge::Fault) { Role::Fault } else { Role::Ink };
            let mut end = Vec::from_iter(
                (!is_halt).then(|| tile.path().stroked(Stroke::round(color, self.edge() * 0.11))),
            );
            let beside = if is_halt { Point::new(1.1, 0.0) } else { Point::new(0.0, 1.1) };
            end.extend(badge.draw(tile.centre() + beside * self.edge(), radius));
            stage.clock.show_from(run.ending.steps, end, &mut items);
        }
        items
    }
}
