//! A flow program as a debugger walks it: its words with the macros expanded, and the tiles of each.
//!
//! A run shows only which tiles were met. The words between two of those, such as `|a|`, `@break` or
//! `@end`, are found by following `next`. `n @if 1 @end` is:
//!
//! ```text
//! 0 n → 1      1 @if → 2, 3      2 1 → 3      3 @end
//! ```
//!
//! A call is two words, before the function and after it. Both have tiles, and so do the function's name and
//! its returns, so `next` is not needed to get from one function to another.

use rustc_hash::FxHashMap;

use super::form::Form;
use super::trail::{Position, Trail, TrailWord, WordKind};
use crate::lang::penrose::values::{Analysis, Code, Stack};
use crate::lang::penrose::{Glyph, Origins, Part};
use crate::source::Span;
use crate::tiling::Tile;

pub struct Word {
    pub kind: WordKind,
    pub span: Span,
    /// The index of the innermost `Loop`, `Enter` or `Function` that it lies in.
    pub within: Option<usize>,
    /// What the stack is like after it, as an index into [`Itinerary::shapes`].
    pub shape: usize,
    pub next: Vec<usize>,
    pub has_tiles: bool,
    /// The names that functions share with the main program and that get a value here, from the stack before it.
    pub shares: Names,
}

/// Each name, with how far below the top its place is.
type Names = Vec<(String, usize)>;

/// How to read the stack of a run.
#[derive(PartialEq)]
pub struct Shape {
    pub names: Names,
    /// The depths of the places that loops keep for themselves.
    pub hidden: Vec<usize>,
    /// In a function, how many places are its own, if that is known.
    pub height: Option<usize>,
}

pub struct Itinerary {
    /// In the order of the expanded text, with the functions last. A run starts with the first.
    pub words: Vec<Word>,
    pub shapes: Vec<Shape>,
    /// Each tile that does a word's work, with that word. Turns and merges belong to no word.
    pub tiles: Vec<(Tile, usize)>,
}

impl Itinerary {
    pub(super) fn new<'a>(
        Trail { words: trail, owners, .. }: &Trail,
        form: &Form,
        code: &Code,
        analysis: &Analysis,
        glyphs: impl Iterator<Item = &'a Glyph>,
    ) -> Self {
        let mut words = Vec::new();
        let mut shapes = Vec::new();
        let mut is_in_function = false;
        for (index, word @ &TrailWord { kind, span, within, .. }) in trail.iter().enumerate() {
            is_in_function |= kind == WordKind::Function;
            let mut shape = Shape::at(&word.position, analysis, is_in_function);
            // The parameters have their names from the start, although the next word gives them.
            if kind == WordKind::Function && shape.height != Some(0) {
                shape = Shape::at(&trail[index + 1].position, analysis, true);
            }
            // Most words share their shape with the one before.
            if shapes.last() != Some(&shape) {
                shapes.push(shape);
            }
            let (next, shares) = (words_after(index, trail, code), shares(word, &form.origins));
            words.push(Word {
                kind,
                span,
                within,
                shape: shapes.len() - 1,
                next,
                has_tiles: false,
                shares,
            });
        }
        let mut by_node =
            FxHashMap::from_iter(owners.iter().map(|&(node, word)| (node, (word, 0))));
        let tiles = glyphs.filter(|glyph| !glyph.is_plumbing).filter_map(|glyph| {
            let node = glyph.node?;
            let (word, count) = by_node.get_mut(&node)?;
            *count += 1;
            let is_after_call =
                trail[*word].kind == WordKind::Enter && *count > form.spelling(node).len();
            let word = *word + usize::from(is_after_call);
            words[word].has_tiles = true;
            Some((glyph.tile, word))
        });
        let tiles = tiles.collect();
        Self { words, shapes, tiles }
    }
}

impl Shape {
    fn at(position: &Position, analysis: &Analysis, is_in_function: bool) -> Self {
        let names = Stack::at(analysis, [position.point]).into_iter().flat_map(|stack| stack.names);
        Self {
            names: names.map(|(name, depth)| (name.to_string(), depth)).collect(),
            hidden: position.hidden(analysis),
            height: analysis.state_at(position.point).height.exact().filter(|_| is_in_function),
        }
    }
}

fn shares(word: &TrailWord, origins: &Origins) -> Names {
    let functions = &origins.functions;
    let shared = match (word.kind, origins[word.node].part) {
        (WordKind::Enter, Some(Part::Call(call))) => &functions.calls[call].shared[..],
        (_, Some(Part::StoreShared(shared))) => &[(shared, 0)],
        _ => &[],
    };
    shared.iter().map(|(id, depth)| (functions.shared_names[*id].clone(), *depth)).collect()
}

fn words_after(index: usize, trail: &[TrailWord], code: &Code) -> Vec<usize> {
    let ways = |block: usize| code.blocks[block].ways.iter().flatten().copied();
    // A block without a word has one way on, and each loop has a word, so this ends.
    let first_from = |mut block: usize| loop {
        let first = trail.partition_point(|word| word.position.point.block < block);
        if trail.get(first).is_some_and(|word| word.position.point.block == block) {
            return Some(first);
        }
        block = ways(block).next()?;
    };
    let block = trail[index].position.point.block;
    match trail.get(index + 1) {
        Some(next) if next.position.point.block == block => vec![index + 1],
        _ => ways(block).filter_map(first_from).collect(),
    }
}
