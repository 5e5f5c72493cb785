//! A flow program as a debugger walks it: its words with the macros expanded, and the tiles of each.
//!
//! A run shows only which tiles were met. The words between two of those, such as `|a|`, `@break` or
//! `@end`, are found by following `next`. `n @if 1 @end` is:
//!
//! ```text
//! 0 n → 1      1 @if → 2, 3      2 1 → 3      3 @end
//! ```

use rustc_hash::FxHashMap;

use super::trail::{TrailWord, WordKind};
use crate::lang::penrose::Glyph;
use crate::lang::penrose::values::{Analysis, Code, Stack};
use crate::source::Span;
use crate::tiling::Tile;

pub struct Word {
    pub kind: WordKind,
    pub span: Span,
    /// The index of the innermost `Loop` or `Enter` that it lies in.
    pub within: Option<usize>,
    /// The names that hold after it, as an index into [`Itinerary::names`].
    pub names: usize,
    pub next: Vec<usize>,
}

/// Each name, with how far below the top its place is.
type Names = Vec<(String, usize)>;

pub struct Itinerary {
    /// In the order of the expanded text. A run starts with the first.
    pub words: Vec<Word>,
    pub names: Vec<Names>,
    /// Each tile that does a word's work, with that word. Turns and merges belong to no word.
    pub tiles: Vec<(Tile, usize)>,
}

impl Itinerary {
    pub(super) fn new<'a>(
        trail: &[TrailWord],
        code: &Code,
        analysis: &Analysis,
        glyphs: impl Iterator<Item = &'a Glyph>,
    ) -> Self {
        let mut words = Vec::new();
        let mut names: Vec<Names> = Vec::new();
        for (index, &TrailWord { kind, span, within, point, .. }) in trail.iter().enumerate() {
            let holding = Stack::at(analysis, [point]).into_iter().flat_map(|stack| stack.names);
            let holding = Names::from_iter(holding.map(|(name, depth)| (name.to_string(), depth)));
            // Most words share their names with the one before.
            if names.last() != Some(&holding) {
                names.push(holding);
            }
            let next = words_after(index, trail, code);
            words.push(Word { kind, span, within, names: names.len() - 1, next });
        }
        let working = trail.iter().enumerate().filter(|(_, word)| word.kind == WordKind::Work);
        let by_node = FxHashMap::from_iter(working.map(|(index, word)| (word.node, index)));
        let work = glyphs.filter(|glyph| !glyph.is_plumbing);
        let tiles = work.filter_map(|glyph| Some((glyph.tile, *by_node.get(&glyph.node?)?)));
        Self { words, names, tiles: tiles.collect() }
    }
}

fn words_after(index: usize, trail: &[TrailWord], code: &Code) -> Vec<usize> {
    let ways = |block: usize| code.blocks[block].ways.iter().flatten().copied();
    // A block without a word has one way on, and each loop has a word, so this ends.
    let first_from = |mut block: usize| loop {
        let first = trail.partition_point(|word| word.point.block < block);
        if trail.get(first).is_some_and(|word| word.point.block == block) {
            return Some(first);
        }
        block = ways(block).next()?;
    };
    let block = trail[index].point.block;
    match trail.get(index + 1) {
        Some(next) if next.point.block == block => vec![index + 1],
        _ => ways(block).filter_map(first_from).collect(),
    }
}
