//! The logic view: what a program does, drawn like a flowchart on its own tiles. Its plumbing, the
//! glyphs that only steer, becomes a plain line.
//!
//! `lang::penrose::logic` finds the blocks and the loops, which go into an [`Analysis`]. From that,
//! [`glyphs`] draws the tiles and their [`signs`], [`flowline`] works out where the line goes, and [`lines`]
//! strokes it. [`labels`] come last, because they have to avoid everything else.

mod flowline;
mod glyphs;
mod labels;
mod legend;
mod lines;
mod listing;
mod signs;
mod tally;
#[cfg(test)]
pub mod tests;
pub mod values;

use rustc_hash::FxHashMap;

use super::stretch::Stretch;
use super::{Layers, Stage, markers};
use crate::lang::penrose::logic::{BlockId, Duty, Logic, LoopId, Phrase, phrases};
use crate::picture::common::caption::Caption;
use crate::scene::{Mosaic, Point, Role};
use crate::tiling::Pose;
pub use legend::used;
pub use listing::listing;
use tally::BlockCounts;

/// The default number of pixels for an edge. It is large because labels need more room than glyphs do.
pub const USUAL_SCALE: f64 = 70.0;

/// The hues in the order in which loops get them. Consecutive ones differ strongly in hue and in lightness.
const LOOP_HUES: [Role; 6] =
    [Role::Blue, Role::Amber, Role::Green, Role::Pink, Role::Violet, Role::Teal];

/// A number or a string, which is drawn as one label in place of its glyphs.
struct Literal {
    block: BlockId,
    visits: std::ops::Range<usize>,
    phrase: Phrase,
}

/// Everything that the layers of this view are drawn from.
struct Analysis<'a> {
    stage: &'a Stage<'a>,
    logic: &'a Logic,
    /// Every stretch that could be taken.
    stretches: &'a [Stretch],
    tally: Option<BlockCounts>,
    literals: Vec<Literal>,
    /// The duty of each glyph, or `None` if the glyph cannot be reached.
    duties: Vec<Option<Duty>>,
    /// The hue of each loop.
    hues: Vec<Role>,
    /// Whether glyphs that do work are drawn as dots, as they are in the values view.
    has_dots: bool,
    /// Text for the signs of some glyphs. A fork shows its mark in place of `?`, and the join where the
    /// fork's arms meet repeats that mark.
    marks: FxHashMap<usize, String>,
}

pub fn draw(stage: &Stage) -> (Layers, Caption) {
    let analysis = Analysis::of(stage);
    let glyphs = glyphs::draw(&analysis);
    if !stage.is_legible() {
        return (
            Layers { tiles: glyphs.tiles, ..Layers::default() },
            legend::caption(&analysis, 0, 0),
        );
    }
    let flowline = flowline::trace(&analysis);
    let lines = lines::draw(&analysis, &flowline, |_| false);
    let labels =
        labels::draw(&analysis, &flowline, &glyphs::occupied(&analysis), &lines.arrowheads);
    let caption = legend::caption(&analysis, flowline.crossings.len(), labels.unplaced);
    let marks = [lines.items, labels.leaders].into_iter().flatten().collect();
    let letters = [glyphs.signs, markers::draw(stage, false), labels.items];
    let letters = letters.into_iter().flatten().collect();
    (Layers { tiles: glyphs.tiles, marks, letters, ..Layers::default() }, caption)
}

/// Makes the background tiling fainter, because in this view most of the line runs over bare tiles.
pub fn soften_tiling(mosaic: &mut Mosaic) {
    if let [_, Some(thin)] = &mut mosaic.fills[..] {
        *thin = thin.mixed(Role::Thick, 0.55);
        mosaic.line = mosaic.line.mixed(Role::Thick, 0.35);
    }
}

impl<'a> Analysis<'a> {
    fn of(stage: &'a Stage<'a>) -> Self {
        let logic = stage.logic.get_or_init(|| Logic::of(stage.program));
        let mut hues: Vec<Role> = Vec::new();
        for id in 0..logic.loops.len() {
            // The hues repeat, but a loop never gets the hue of the loop around it.
            let clashes =
                logic.loops[id].parent.is_some_and(|parent| hues[parent] == LOOP_HUES[id % 6]);
            hues.push(LOOP_HUES[(id + usize::from(clashes) * 2) % 6]);
        }
        let mut literals = Vec::new();
        for (id, block) in logic.blocks.iter().enumerate() {
            let said = phrases(stage.program, block).into_iter();
            let wanted = said
                .filter(|(phrase, _)| matches!(phrase, Phrase::Number(_) | Phrase::Text { .. }));
            literals.extend(wanted.map(|(phrase, visits)| Literal { block: id, visits, phrase }));
        }
        Self { literals, ..Self::bare(stage, logic, hues) }
    }

    /// An analysis with no literals, so that none are labelled.
    fn bare(stage: &'a Stage<'a>, logic: &'a Logic, hues: Vec<Role>) -> Self {
        Self {
            stage,
            stretches: &stage.possible_stretches,
            tally: stage.run.as_ref().map(|run| BlockCounts::of(logic, run)),
            duties: logic.duties(stage.program),
            literals: Vec::new(),
            has_dots: false,
            marks: FxHashMap::default(),
            hues,
            logic,
        }
    }

    fn edge(&self) -> f64 {
        self.stage.frame.scale
    }

    fn hue(&self, within: Option<LoopId>) -> Role {
        within.map_or(Role::Muted, |id| self.hues[id])
    }

    fn depth(&self, within: Option<LoopId>) -> usize {
        within.map_or(0, |id| self.logic.loops[id].depth)
    }

    fn pose(&self, glyph: usize) -> &Pose {
        &self.stage.program.glyphs[glyph].tile.pose
    }

    fn centre(&self, glyph: usize) -> Point {
        self.stage.glyph_outline(glyph).centre()
    }

    /// Whether a block ran. If the picture has no run, every block is drawn as if it had run.
    fn ran(&self, block: BlockId) -> bool {
        self.tally.as_ref().is_none_or(|tally| tally.blocks[block] > 0)
    }

    /// Whether a way out of a fork leaves the fork's loop.
    fn is_exit(&self, block: BlockId, way: usize) -> bool {
        self.logic.loops.left(block, self.logic.blocks[block].ways[way].to).next().is_some()
    }

    /// The glyph on which the paths into `block` come together, if several do.
    fn meeting(&self, block: BlockId) -> Option<usize> {
        let block = &self.logic.blocks[block];
        let mut exits =
            block.sources.iter().map(|(from, way)| self.logic.blocks[*from].ways[*way].exit);
        let first = exits.next().filter(|_| block.sources.len() > 1)?;
        match first.origin().filter(|_| exits.all(|exit| exit == first)) {
            Some((glyph, _)) => Some(glyph),
            None => block.visits.first().map(|visit| visit.glyph),
        }
    }
}
