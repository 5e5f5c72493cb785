//! What a program does, from its tiles alone: work and plumbing, forks and joins, and loops.
//!
//! This is control-flow analysis, as a decompiler does it. `graph` finds the basic blocks, `loops` their
//! nesting, `skeleton` drops the blocks that do no work, and `follow` and `structure` recover `@if` and
//! `@while`. Blocks are numbered in reverse postorder, so a way to a lower or equal number closes a loop.

mod calls;
mod explain;
mod follow;
mod graph;
mod loops;
mod phrase;
mod skeleton;
mod structure;
#[cfg(test)]
mod tests;

use super::{Exit, Program};
pub(crate) use explain::{explain, sprawling_text};
use graph::Successor;
pub(crate) use graph::{Block, BlockId, Duty, Visit};
pub(crate) use loops::{LoopId, Loops};
pub(crate) use phrase::{Phrase, phrases};
pub(crate) use skeleton::{Skeleton, Target};
pub(crate) use structure::{Construct, Context, Piece, PieceId, Structure, structure};

pub struct Logic {
    /// Each comes before those that it leads to, except by a way back to the head of a loop. The
    /// first is empty, and stands for the start.
    pub blocks: Vec<Block>,
    pub loops: Loops,
}

impl Logic {
    pub fn of(program: &Program) -> Self {
        let blocks = graph::blocks(program);
        Self { loops: Loops::of(&blocks), blocks }
    }

    /// A graph that has no tiles, from where each block's ways lead. Every cycle must have one way in.
    pub fn of_structured<'a>(ways: impl Iterator<Item = &'a [Option<BlockId>]>) -> Self {
        let block = |targets: &[Option<BlockId>]| Block {
            ways: targets.iter().map(|to| Successor { exit: Exit::START, to: *to }).collect(),
            searched: 0..usize::MAX,
            ..Block::default()
        };
        Self::of_blocks(ways.map(block).collect())
    }

    /// As a reader of the flow text sees it, if the program has functions. See `calls`.
    pub fn with_calls_as_steps(self, program: &Program) -> Self {
        match program.origins.functions.are_called() {
            true => Self::of_blocks(calls::without_ring(self.blocks, program)),
            false => self,
        }
    }

    /// Without the loops at these heads, each of which is left by its head's way for false. The blocks
    /// keep their numbers. Those of the loops' bodies can no longer be reached.
    pub fn with_loops_as_plumbing(mut self, heads: &[BlockId]) -> Self {
        for id in 0..self.blocks.len() {
            let head = self.loops.around(id).map(|around| self.loops[around].head);
            if head.is_some_and(|head| heads.binary_search(&head).is_ok()) {
                let block = &mut self.blocks[id];
                block.visits.iter_mut().for_each(|visit| visit.duty = Duty::Plumbing);
                block.ways = block.ways.pop().filter(|_| head == Some(id)).into_iter().collect();
            }
        }
        if heads.is_empty() { self } else { Self::of_blocks(self.blocks) }
    }

    fn of_blocks(mut blocks: Vec<Block>) -> Self {
        graph::find_sources(&mut blocks);
        Self { loops: Loops::of(&blocks), blocks }
    }

    /// By glyph: the most that any path does with it, or `None` if no path reaches it.
    pub fn duties(&self, program: &Program) -> Vec<Option<Duty>> {
        let mut duties = vec![None; program.glyphs.len()];
        for visit in self.blocks.iter().flat_map(|block| &block.visits) {
            duties[visit.glyph] = duties[visit.glyph].max(Some(visit.duty));
        }
        duties
    }
}
