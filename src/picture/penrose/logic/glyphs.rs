//! What is drawn on each glyph's tile.

use super::Reading;
use super::signs::{Sign, tint};
use crate::lang::penrose::logic::{BlockId, Duty, Loops};
use crate::picture::common::tiles::coordinate_label;
use crate::scene::{Font, Item, Rect, Role, Shape, Stroke, visible};

#[derive(Default)]
pub struct Glyphs {
    pub tiles: Vec<Item>,
    pub signs: Vec<Item>,
    /// What no label may cover.
    pub occupied: Vec<Rect>,
}

/// What a glyph is to the path that does the most with it.
#[derive(Clone, Copy)]
struct Part {
    block: BlockId,
    sign: Option<Sign>,
    ran: bool,
}

fn parts(reading: &Reading) -> Vec<Option<Part>> {
    let logic = &reading.logic;
    let program = reading.stage.program;
    let mut parts: Vec<Option<Part>> = vec![None; program.glyphs.len()];
    let mut literals = reading.literals.iter().peekable();
    for (id, block) in logic.blocks.iter().enumerate() {
        for (index, visit) in block.visits.iter().enumerate() {
            literals.next_if(|literal| (literal.block, literal.visits.end) <= (id, index));
            let is_literal = literals
                .peek()
                .is_some_and(|literal| literal.block == id && literal.visits.contains(&index));
            let sign = match visit.duty {
                Duty::Fork if reading.is_exit(id, 0) || reading.is_exit(id, 1) => {
                    Some(Sign::LoopTest)
                }
                Duty::Fork => Some(Sign::Branch),
                Duty::Work if !is_literal => {
                    Some(Sign::Work(visible(program.glyphs[visit.glyph].character)))
                }
                _ => None,
            };
            if Some(visit.duty) == reading.duties[visit.glyph] {
                let part = parts[visit.glyph].get_or_insert(Part { block: id, sign, ran: false });
                (part.sign, part.ran) = (part.sign.or(sign), part.ran || reading.ran(id));
                if logic.loops.around(id) > logic.loops.around(part.block) {
                    part.block = id;
                }
            }
        }
    }
    for block in 0..logic.blocks.len() {
        let Some(glyph) = reading.meeting(block) else { continue };
        let sign = if logic.loops.headed_by(block).is_some() { Sign::Head } else { Sign::Join };
        if reading.duties[glyph] == Some(Duty::Plumbing)
            && !matches!(parts[glyph], Some(Part { sign: Some(Sign::Head), .. }))
        {
            parts[glyph] = Some(Part { block, sign: Some(sign), ran: reading.ran(block) });
        }
    }
    parts
}

pub fn draw(reading: &Reading) -> Glyphs {
    let stage = reading.stage;
    let edge = reading.edge();
    let mut drawn = Glyphs::default();
    let visits = stage.visits();
    for (glyph, part) in parts(reading).into_iter().enumerate() {
        let outline = stage.glyph_outline(glyph);
        let starts = (drawn.tiles.len(), drawn.signs.len());
        let centre = outline.centre();
        let path = outline.path();
        let within = part.and_then(|part| reading.logic.loops.around(part.block));
        let hue = reading.hue(within);
        let depth = reading.depth(within);
        if !stage.is_legible() {
            drawn.tiles.push(path.filled(hue));
            continue;
        }
        let tile = match reading.duties[glyph] {
            None => path.stroked(
                Stroke::round(Role::Muted.mixed(Role::Paper, 0.5), edge * 0.015)
                    .dashed(edge / 14.0),
            ),
            Some(Duty::Plumbing) => Item::Shape(Shape { path, fill: None, stroke: None }),
            Some(_) => path.outlined(tint(hue, depth), Stroke::round(Role::Paper, edge * 0.012)),
        };
        drawn.tiles.push(tile.with_tooltip(stage.tooltip(glyph, visits[glyph].0)));
        if let Some(Part { sign: Some(sign), ran, .. }) = part {
            let letter = within
                .filter(|_| matches!(sign, Sign::Head))
                .map(Loops::letter)
                .unwrap_or_default();
            drawn.signs.extend(sign.draw(centre, edge, hue, ran, &letter));
            drawn.occupied.push(Rect::around([centre]).grown(sign.radius() * edge));
        } else if part.is_none() {
            let character = stage.program.glyphs[glyph].character.to_string();
            drawn
                .signs
                .push(Font::regular(edge * 0.27, Role::Muted).centred_on(&character, centre));
            drawn.occupied.push(Rect::around([centre]).grown(0.17 * edge));
        }
        if stage.request.options.coordinates {
            drawn.signs.extend(coordinate_label(&stage.program.glyphs[glyph].tile, &outline, true));
        }
        stage.focus.quieten(glyph, &mut drawn.tiles[starts.0..]);
        stage.focus.quieten(glyph, &mut drawn.signs[starts.1..]);
    }
    drawn
}
