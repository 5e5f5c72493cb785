//! The program's tiles, and the glyphs fitted inside them.

use rustc_hash::FxHashMap;

use super::Stage;
use crate::lang::penrose::{Kind, Program};
use crate::picture::common::clock::during;
use crate::picture::common::tiles::{TileOutline, coordinate_label};
use crate::scene::{Color, Font, Item, Point, Rect, Role, Stroke, TextRun, visible};
use crate::source::words::{control_picture, counted};
use crate::tiling::{Pose, Side};

/// The em of a glyph that has room, and the space kept between ink and edge, both in edges.
pub const FULL_SIZE: f64 = 0.46;
const PADDING: f64 = 0.05;

/// A glyph set about the centre of a tile with edges of 1.
#[derive(Clone)]
pub struct FittedGlyph {
    text_run: TextRun,
    pub ink: Rect,
}

impl FittedGlyph {
    /// As large as fits the tile, up to `size`.
    pub fn fitted(character: char, pose: &Pose, size: f64) -> Self {
        let text = visible(character).to_string();
        let set = |size| Font::bold(size, Role::Ink).text_run(&text, Point::ZERO, 0.5, 0.0);
        let full = set(1.0);
        let outline = TileOutline::of(pose, pose.top, 1.0);
        let symbol = &full.symbols[0].0;
        // For each side, the size at which the ink would come up to its padding.
        let fitting = Side::ALL.map(|side| {
            let [from, to] = outline.side(side);
            let outward = (from - to).right();
            let reach =
                symbol.points().map(|point| (point * full.scale + full.origin).dot(outward));
            ((from - outline.centre()).dot(outward) - PADDING) / reach.fold(1e-9, f64::max)
        });
        let text_run = set(fitting.into_iter().fold(size, f64::min));
        Self { ink: symbol.bounds().placed(text_run.scale, text_run.origin), text_run }
    }

    pub fn in_tile(&self, outline: &TileOutline, color: impl Into<Color>) -> Item {
        let origin = outline.centre() + self.text_run.origin * outline.edge();
        let scale = self.text_run.scale * outline.edge();
        Item::Text(TextRun { origin, scale, color: color.into(), ..self.text_run.clone() })
    }
}

/// Each character of a program, fitted to each kind of tile that it is on.
pub struct Lettering(FxHashMap<(char, usize), FittedGlyph>);

impl Lettering {
    pub fn new(program: &Program, size: f64, beside_coordinates: bool) -> Self {
        let size = if beside_coordinates { FULL_SIZE * 0.6 } else { size };
        let mut letters = FxHashMap::default();
        for glyph in &program.glyphs {
            let key = (glyph.character, glyph.tile.pose.variant());
            letters
                .entry(key)
                .or_insert_with(|| FittedGlyph::fitted(glyph.character, &glyph.tile.pose, size));
        }
        Self(letters)
    }

    pub fn of(&self, program: &Program, glyph: usize) -> &FittedGlyph {
        &self.0[&(program.glyphs[glyph].character, program.glyphs[glyph].tile.pose.variant())]
    }
}

/// A tile in the colours of its kind. One that never ran is pale, and dashed for those who
/// cannot tell that by colour.
pub fn tile(outline: &TileOutline, kind: Kind, ran: bool) -> Item {
    let hue = Role::HUES[kind as usize];
    let edge = outline.edge();
    let stroke = Stroke::round(Role::Paper.mixed(hue, 0.62), edge * 0.024);
    match ran {
        true => outline.path().outlined(hue.tinted(), stroke),
        false => {
            outline.path().outlined(Role::Paper.tinted_with(hue, 0.25), stroke.dashed(edge / 12.0))
        }
    }
}

/// How often a glyph ran, and the step at which it first did.
#[derive(Clone, Copy)]
pub struct Visits {
    pub count: u64,
    pub first_step: u64,
}

impl Stage<'_> {
    pub fn kind(&self, glyph: usize) -> Kind {
        if self.is_text(glyph) { Kind::Text } else { self.program.instruction(glyph).kind() }
    }

    fn is_text(&self, glyph: usize) -> bool {
        self.reach.as_text[glyph] && !self.reach.as_code[glyph]
    }

    /// The glyph and what it does.
    pub fn meaning(&self, glyph: usize) -> String {
        let character = self.program.glyphs[glyph].character;
        let shown = control_picture(character).unwrap_or(character);
        match self.is_text(glyph) {
            true => format!("{shown}  character {} of a string", u32::from(character)),
            false => format!("{shown}  {}", self.program.instruction(glyph).meaning()),
        }
    }

    /// By glyph.
    pub fn visits(&self) -> Vec<Visits> {
        let mut visits = vec![Visits { count: 0, first_step: u64::MAX }; self.program.glyphs.len()];
        for stretch in self.stretches.iter().filter(|stretch| stretch.arrives()) {
            let Some(link) = self.program.link(stretch.exit) else { continue };
            let arrival = stretch.first_step + link.blanks + 1;
            let visits = &mut visits[link.glyph()];
            visits.count += stretch.count;
            visits.first_step = visits.first_step.min(arrival);
        }
        visits
    }

    pub fn tooltip(&self, glyph: usize, count: u64) -> String {
        let runs = match (&self.run, count) {
            (None, 0) => "can never run".to_owned(),
            (None, _) => "can run".to_owned(),
            (Some(_), 0) => "never ran".to_owned(),
            (Some(_), _) => format!("ran {}", counted(count, "time")),
        };
        let placed = &self.program.glyphs[glyph];
        let line = self.program.source.line_number(placed.span);
        format!("{}\n{}\n{runs}; line {line}", placed.tile.coordinate.label(), self.meaning(glyph))
    }
}

/// The tiles, and the ink that goes above the path.
pub fn draw(stage: &Stage) -> (Vec<Item>, Vec<Item>) {
    let mut tiles = Vec::new();
    let mut lit = Vec::new();
    let mut letters = Vec::new();
    for (glyph, Visits { count, first_step }) in stage.visits().into_iter().enumerate() {
        let starts = [&tiles, &lit, &letters].map(|items: &Vec<Item>| items.len());
        let outline = stage.glyph_outline(glyph);
        let kind = stage.kind(glyph);
        if !stage.is_legible() {
            tiles.push(stage.as_tile_of(glyph, outline.path().filled(Role::HUES[kind as usize])));
            continue;
        }
        let look = |ran| match stage.request.options.is_being_edited {
            true => tile(&outline, kind, ran),
            false => (stage.as_tile_of(glyph, tile(&outline, kind, ran)))
                .with_tooltip(stage.tooltip(glyph, count)),
        };
        if count == 0 {
            tiles.push(look(false));
        } else {
            if !stage.clock.is_past(first_step) {
                tiles.push(during(f64::NEG_INFINITY..first_step as f64, vec![look(false)]));
            }
            stage.clock.show_from(first_step, vec![look(true)], &mut lit);
        }
        let ink = if count > 0 { Role::Ink.into() } else { Role::Muted.mixed(Role::Paper, 0.2) };
        letters.push(stage.lettering.of(stage.program, glyph).in_tile(&outline, ink));
        if stage.request.options.coordinates {
            letters.extend(coordinate_label(&stage.program.glyphs[glyph].tile, &outline, true));
        }
        for (items, start) in [&mut tiles, &mut lit, &mut letters].into_iter().zip(starts) {
            stage.focus.fade_unless_picked(glyph, &mut items[start..]);
        }
    }
    tiles.append(&mut lit);
    (tiles, letters)
}
