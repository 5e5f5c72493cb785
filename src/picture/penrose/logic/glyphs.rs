//! What is drawn on each glyph's tile.

use super::Analysis;
use super::signs::{NodeSign, tint};
use crate::lang::penrose::logic::{BlockId, Duty, Loops};
use crate::picture::common::tiles::coordinate_label;
use crate::picture::penrose::markers::{self, Badge};
use crate::scene::{Font, Item, PaintedPath, Point, Rect, Role, Stroke, visible};

#[derive(Default)]
pub struct DrawnGlyphs {
    pub tiles: Vec<Item>,
    pub signs: Vec<Item>,
}

/// How a glyph is used by the path that does the most with it.
#[derive(Clone, Copy)]
struct GlyphUse {
    block: BlockId,
    sign: Option<NodeSign>,
    ran: bool,
}

fn uses(analysis: &Analysis) -> Vec<Option<GlyphUse>> {
    let logic = analysis.logic;
    let program = analysis.stage.program;
    let mut uses: Vec<Option<GlyphUse>> = vec![None; program.glyphs.len()];
    let mut literals = analysis.literals.iter().peekable();
    for (id, block) in logic.blocks.iter().enumerate() {
        for (index, visit) in block.visits.iter().enumerate() {
            literals.next_if(|literal| (literal.block, literal.visits.end) <= (id, index));
            let is_literal = literals
                .peek()
                .is_some_and(|literal| literal.block == id && literal.visits.contains(&index));
            let sign = match visit.duty {
                Duty::Fork if analysis.is_exit(id, 0) || analysis.is_exit(id, 1) => {
                    Some(NodeSign::LoopTest)
                }
                Duty::Fork => Some(NodeSign::Branch),
                Duty::Work if analysis.has_dots => Some(NodeSign::Dot),
                Duty::Work if !is_literal => {
                    Some(NodeSign::Work(visible(program.glyphs[visit.glyph].character)))
                }
                _ => None,
            };
            if Some(visit.duty) == analysis.duties[visit.glyph] {
                let glyph_use =
                    uses[visit.glyph].get_or_insert(GlyphUse { block: id, sign, ran: false });
                glyph_use.sign = glyph_use.sign.or(sign);
                glyph_use.ran |= analysis.ran(id);
                if logic.loops.around(id) > logic.loops.around(glyph_use.block) {
                    glyph_use.block = id;
                }
            }
        }
    }
    for block in 0..logic.blocks.len() {
        let Some(glyph) = analysis.meeting(block) else { continue };
        let sign = match logic.loops.headed_by(block) {
            Some(_) => NodeSign::Head,
            None if analysis.marks.contains_key(&glyph) => NodeSign::Rejoin,
            None => NodeSign::Join,
        };
        if analysis.duties[glyph] == Some(Duty::Plumbing)
            && !matches!(uses[glyph], Some(GlyphUse { sign: Some(NodeSign::Head), .. }))
        {
            uses[glyph] = Some(GlyphUse { block, sign: Some(sign), ran: analysis.ran(block) });
        }
    }
    uses
}

/// The areas of the signs, which no label may cover. Dots are left out, so a label may cover a dot.
pub fn occupied(analysis: &Analysis) -> Vec<Rect> {
    let area = |(glyph, glyph_use): (usize, Option<GlyphUse>)| {
        let radius = match glyph_use {
            Some(GlyphUse { sign: None | Some(NodeSign::Dot), .. }) => return None,
            Some(GlyphUse { sign: Some(sign), .. }) => sign.radius(),
            None => 0.17,
        };
        Some(Rect::around([analysis.centre(glyph)]).grown(radius * analysis.edge()))
    };
    uses(analysis).into_iter().enumerate().filter_map(area).collect()
}

/// The badges and their positions. When glyphs are drawn as dots, the end badge is moved onto the line,
/// unless a sign or the start badge is in the way.
pub fn badges(analysis: &Analysis) -> Vec<(Badge, Point)> {
    let mut badges = markers::badges(analysis.stage);
    if let Some(tile) = markers::last_tile(analysis.stage).filter(|_| analysis.has_dots) {
        let room = Rect::around([tile.centre()]).grown(markers::RADIUS * analysis.edge());
        let start = Rect::around([badges[0].1]).grown(markers::RADIUS * analysis.edge());
        if !occupied(analysis).into_iter().chain([start]).any(|sign| sign.meets(room)) {
            badges[1].1 = tile.centre();
        }
    }
    badges
}

pub fn draw(analysis: &Analysis) -> DrawnGlyphs {
    let stage = analysis.stage;
    let edge = analysis.edge();
    let mut drawn = DrawnGlyphs::default();
    let visits = stage.visits();
    for (glyph, glyph_use) in uses(analysis).into_iter().enumerate() {
        let outline = stage.glyph_outline(glyph);
        let first_tile = drawn.tiles.len();
        let first_sign = drawn.signs.len();
        let centre = outline.centre();
        let path = outline.path();
        let within = glyph_use.and_then(|glyph_use| analysis.logic.loops.around(glyph_use.block));
        let hue = analysis.hue(within);
        let depth = analysis.depth(within);
        if !stage.is_legible() {
            drawn.tiles.push(stage.as_tile_of(glyph, path.filled(hue)));
            continue;
        }
        // In the values view the tiles are paler, so that the labels on them stand out.
        let fill = tint(hue, depth);
        let fill = if analysis.has_dots { fill.mixed(Role::Paper, 0.3) } else { fill };
        let tile = match analysis.duties[glyph] {
            None => path.stroked(
                Stroke::round(Role::Muted.mixed(Role::Paper, 0.5), edge * 0.015)
                    .dashed(edge / 14.0),
            ),
            // This tile is invisible. It is there only to carry the tooltip.
            Some(Duty::Plumbing) => Item::Path(PaintedPath { path, fill: None, stroke: None }),
            Some(_) => stage
                .as_tile_of(glyph, path.outlined(fill, Stroke::round(Role::Paper, edge * 0.012))),
        };
        drawn.tiles.push(tile.with_tooltip(stage.tooltip(glyph, visits[glyph].count)));
        if let Some(GlyphUse { sign: Some(sign), ran, .. }) = glyph_use {
            let letter = within
                .filter(|_| matches!(sign, NodeSign::Head))
                .map(Loops::letter)
                .or_else(|| analysis.marks.get(&glyph).cloned())
                .unwrap_or_default();
            drawn.signs.extend(sign.draw(centre, edge, hue, ran, &letter));
        } else if glyph_use.is_none() {
            let character = stage.program.glyphs[glyph].character.to_string();
            drawn
                .signs
                .push(Font::regular(edge * 0.27, Role::Muted).centred_on(&character, centre));
        }
        if stage.request.options.coordinates {
            drawn.signs.extend(coordinate_label(&stage.program.glyphs[glyph].tile, &outline, true));
        }
        stage.focus.fade_unless_picked(glyph, &mut drawn.tiles[first_tile..]);
        stage.focus.fade_unless_picked(glyph, &mut drawn.signs[first_sign..]);
    }
    drawn
}
