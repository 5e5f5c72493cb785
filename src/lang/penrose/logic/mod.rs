//! What a program does, from its tiles alone: work and plumbing, forks and joins, and loops.
//!
//! This is control-flow analysis, as a decompiler does it. `graph` finds the basic blocks, `loops` their
//! nesting, `skeleton` drops the blocks that do no work, and `follow` and `structure` recover `@if` and
//! `@while`. Blocks are numbered in reverse postorder, so a way to a lower or equal number closes a loop.

mod explain;
mod follow;
mod graph;
mod loops;
mod phrase;
mod skeleton;
mod structure;
#[cfg(test)]
mod tests;

use super::Program;
pub(crate) use explain::explain;
pub(crate) use graph::{Block, BlockId, Duty, Visit};
pub(crate) use loops::{LoopId, Loops};
pub(crate) use phrase::{Phrase, phrases};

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

    /// By glyph: the most that any path does with it, or `None` if no path reaches it.
    pub fn duties(&self, program: &Program) -> Vec<Option<Duty>> {
        let mut duties = vec![None; program.glyphs.len()];
        for visit in self.blocks.iter().flat_map(|block| &block.visits) {
            duties[visit.glyph] = duties[visit.glyph].max(Some(visit.duty));
        }
        duties
    }
}
