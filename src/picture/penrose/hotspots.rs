//! The tiles that can be pointed at in the player, numbered in the order the run meets them, and then the
//! labels of the statements.

use rustc_hash::FxHashMap;

use super::{Stage, page};
use crate::lang::penrose::Machine;
use crate::scene::Hotspot;
use crate::tiling::{Pose, Side, Tile};

/// With more blank tiles than this in view, only those on the path can be pointed at.
const MOST_BLANK_HOTSPOTS: u64 = 150_000;

/// A tile, and its glyph if it has one.
type TileAndGlyph = (Tile, Option<usize>);

pub struct Hotspots<'a> {
    stage: &'a Stage<'a>,
    unmet: FxHashMap<Pose, TileAndGlyph>,
    met: Vec<TileAndGlyph>,
    /// The index of each tile in `met`.
    numbers: FxHashMap<Pose, usize>,
    /// The same by glyph, which is quicker.
    of_glyphs: Vec<Option<usize>>,
    /// By exit: the blank tiles that are drawn after it.
    blanks: Vec<&'a [(Pose, Side)]>,
}

impl<'a> Hotspots<'a> {
    pub fn of(stage: &'a Stage) -> Self {
        let program = stage.program;
        let mut unmet = FxHashMap::default();
        let window = stage.window().filter(|window| window.tile_count() <= MOST_BLANK_HOTSPOTS);
        if let Some(window) = window {
            window.for_each_tile(|tile, _| unmet.extend([(tile.pose, (*tile, None))]));
        }
        let mut blanks = vec![&[][..]; program.exits().len()];
        for stretch in stage.stretches.iter().filter(|stretch| !stretch.blanks.is_empty()) {
            let (tile, side) = program.departure(stretch.exit);
            let tiles = tile.ahead(side).take(stretch.blanks.len());
            unmet.extend(tiles.map(|(tile, _)| (tile.pose, (tile, None))));
            blanks[stretch.exit.index()] = &stretch.blanks;
        }
        let glyphs = program.glyphs.iter().enumerate();
        unmet.extend(glyphs.map(|(index, glyph)| (glyph.tile.pose, (glyph.tile, Some(index)))));

        Self {
            stage,
            unmet,
            met: Vec::new(),
            numbers: FxHashMap::default(),
            of_glyphs: vec![None; program.glyphs.len()],
            blanks,
        }
    }

    /// The tile of the machine's last step, unless it is not drawn.
    #[inline]
    pub fn of_last_step(&mut self, machine: &Machine) -> Option<usize> {
        if let Some(blank) = machine.blanks_passed.checked_sub(1) {
            let (pose, _) =
                self.blanks[machine.exit.index()].get(blank.try_into().unwrap_or(usize::MAX))?;
            return self.number(pose);
        }
        let (glyph, _) = machine.exit.origin()?;
        if self.of_glyphs[glyph].is_none() {
            self.of_glyphs[glyph] = self.number(&self.stage.program.glyphs[glyph].tile.pose);
        }
        self.of_glyphs[glyph]
    }

    fn number(&mut self, pose: &Pose) -> Option<usize> {
        if let Some(number) = self.numbers.get(pose) {
            return Some(*number);
        }
        self.met.push(self.unmet.remove(pose)?);
        self.numbers.insert(*pose, self.met.len() - 1);
        Some(self.met.len() - 1)
    }

    pub fn met_count(&self) -> usize {
        self.met.len()
    }

    pub fn finish(self) -> Vec<Hotspot> {
        let stage = self.stage;
        let mut rest = Vec::from_iter(self.unmet.into_values());
        rest.sort_by_key(|(tile, _)| tile.pose);
        let hotspot = |(tile, glyph): TileAndGlyph| Hotspot {
            outline: stage.outline(&tile.pose).corners.to_vec(),
            name: tile.coordinate.label(),
            meaning: glyph.map_or_else(|| "blank".to_owned(), |glyph| stage.meaning(glyph)),
            source: glyph.map(|glyph| stage.program.glyphs[glyph].span.range()),
        };
        let labels = match (&stage.values, &stage.sheet) {
            (Some(values), _) => values.statement_labels(stage),
            (_, Some(sheet)) if stage.is_legible() => page::statement_labels(stage, sheet),
            _ => Vec::new(),
        };
        // A label stands for the first of its glyphs that does work, or else for the first of all.
        let labels = labels.into_iter().filter_map(|(area, meaning, glyphs)| {
            let working = glyphs.iter().find(|glyph| !stage.program.glyphs[**glyph].is_plumbing);
            let glyph = *working.or(glyphs.first())?;
            let tile = hotspot((stage.program.glyphs[glyph].tile, Some(glyph)));
            Some(Hotspot { outline: area.corners().to_vec(), meaning, ..tile })
        });
        self.met.into_iter().chain(rest).map(hotspot).chain(labels).collect()
    }
}
