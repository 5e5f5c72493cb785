//! Inserting on the tiles: moving glyphs along their path, so that one tile becomes free.
//!
//! Several ways are tried, the least upsetting first. No rule says which is safe: the result has to be
//! explained as the same program.

use rustc_hash::FxHashSet;

use super::draft::{Draft, TileCursor};
use crate::lang::Runnable;
use crate::lang::penrose::Instruction;
use crate::source::Problem;
use crate::tiling::Tile;

/// The text is parsed again for each glyph that moves.
const MOST_MOVED: usize = 300;

/// A longer gap is closed when the glyphs after it are laid again.
const LONGEST_GAP: u64 = 8;

/// The draft with a space just before the glyph at the cursor, and where that space is.
pub fn make(draft: Draft, cursor: TileCursor) -> Result<(Draft, TileCursor), Problem> {
    if is_free(&draft, cursor.0) {
        return Ok((draft, cursor));
    }
    let meaning = |draft: &Draft| {
        let text = draft.program.explain()?.ok()?;
        let code = text.lines().filter(|line| !line.trim_start().starts_with("//"));
        Some(String::from_iter(code.flat_map(str::chars).filter(|own| !" ␠".contains(*own))))
    };
    let wanted = meaning(&draft);
    let ways: [fn(&Draft, TileCursor) -> _; 3] = [push_on, push_back, lay_again];
    let mut results = ways.iter().filter_map(|way| way(&draft, cursor));
    results.find(|(roomy, _)| meaning(roomy) == wanted).ok_or_else(|| {
        Problem::invalid("there is no room to insert here without breaking a path")
            .help("type over a glyph, or lead the path out and back with a route")
    })
}

fn is_free(draft: &Draft, tile: Tile) -> bool {
    character_on(draft, tile).is_none_or(|character| character == ' ')
}

fn character_on(draft: &Draft, tile: Tile) -> Option<char> {
    draft.glyph_on(tile).map(|glyph| draft.program.glyphs[glyph].character)
}

fn reversed((tile, heading): TileCursor) -> TileCursor {
    (tile, heading.opposite())
}

/// Each glyph goes one tile further along the ribbon, up to the first that is free.
fn push_on(draft: &Draft, mut cursor: TileCursor) -> Option<(Draft, TileCursor)> {
    let start = cursor;
    let mut roomy = draft.with(cursor, ' ').ok()?;
    for _ in 0..MOST_MOVED {
        if is_free(draft, cursor.0) {
            return Some((roomy, start));
        }
        let character = character_on(draft, cursor.0)?;
        cursor = cursor.0.step(cursor.1);
        roomy = roomy.with(cursor, character).ok()?;
    }
    None
}

/// The same with the glyphs before the cursor.
fn push_back(draft: &Draft, (tile, heading): TileCursor) -> Option<(Draft, TileCursor)> {
    let (roomy, space) = push_on(draft, tile.step(heading.opposite()))?;
    Some((roomy, reversed(space)))
}

/// All that follows the cursor is typed again, a tile further on. That keeps turns and forks, but no joins.
fn lay_again(draft: &Draft, cursor: TileCursor) -> Option<(Draft, TileCursor)> {
    let program = &draft.program;
    let mut moved = FxHashSet::default();
    let mut placed = vec![(cursor, ' ')];
    // Where a path is, and where it is to be.
    let mut pending = vec![(cursor, cursor.0.step(cursor.1))];
    while let Some(((tile, heading), mut new)) = pending.pop() {
        let Some(link) = program.first_from(tile, heading) else { continue };
        if !moved.insert(link.glyph()) || moved.len() > MOST_MOVED {
            return None;
        }
        for _ in 0..link.blanks.min(LONGEST_GAP) {
            new = new.0.step(new.1);
        }
        let glyph = &program.glyphs[link.glyph()];
        placed.push((new, glyph.character));
        let turns = match program.instruction(link.glyph()) {
            _ if draft.reach.as_text[link.glyph()] => vec![None],
            Instruction::Halt => Vec::new(),
            Instruction::Turn(turn) => vec![Some(turn)],
            Instruction::Branch(turn) => vec![Some(turn), None],
            _ => vec![None],
        };
        for turn in turns {
            let step = |(tile, heading): TileCursor| {
                tile.step(turn.map_or(heading, |turn| turn.applied_to(heading)))
            };
            pending.push((step((glyph.tile, link.heading)), step(new)));
        }
    }
    let mut old = Vec::from_iter(moved);
    // The last first, so that no line is split.
    old.sort_by_key(|glyph| std::cmp::Reverse(*glyph));
    let mut roomy = draft.changed(0..0, "").ok()?;
    for glyph in old {
        roomy = roomy.without(program.glyphs[glyph].tile).ok()?;
    }
    for (cursor, character) in placed {
        roomy = is_free(&roomy, cursor.0).then(|| roomy.with(cursor, character))?.ok()?;
    }
    Some((roomy, cursor))
}
