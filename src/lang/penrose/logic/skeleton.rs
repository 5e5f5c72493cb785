//! The graph without the blocks that are only plumbing, so that a chain of joins is one meeting.

use super::Logic;
use super::graph::BlockId;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Target {
    Onward(BlockId),
    /// The head of a loop, from inside it.
    Again(BlockId),
}

pub struct Skeleton {
    /// The blocks that are kept, in order.
    pub blocks: Vec<BlockId>,
    /// By block: where each way leads, unless it runs off.
    pub ways: Vec<Vec<Option<Target>>>,
    /// By block: those that lead onward to it, in order, and twice if by two ways.
    pub sources: Vec<Vec<BlockId>>,
}

impl Target {
    pub fn block(self) -> BlockId {
        let (Self::Onward(block) | Self::Again(block)) = self;
        block
    }
}

impl Skeleton {
    pub fn of(logic: &Logic) -> Self {
        let is_kept = |id: &BlockId| {
            *id == 0 || logic.blocks[*id].has_work() || logic.loops.headed_by(*id).is_some()
        };
        let mut ways = vec![Vec::new(); logic.blocks.len()];
        for (from, block) in logic.blocks.iter().enumerate().rev() {
            let target = |to: BlockId| match is_kept(&to) {
                true => Some(if to > from { Target::Onward(to) } else { Target::Again(to) }),
                false => ways[to][0],
            };
            ways[from] = block.ways.iter().map(|way| target(way.to?)).collect();
        }
        let blocks: Vec<_> = (0..logic.blocks.len()).filter(is_kept).collect();
        let mut sources = vec![Vec::new(); logic.blocks.len()];
        for &from in &blocks {
            for target in ways[from].iter().flatten() {
                if let Target::Onward(to) = target {
                    sources[*to].push(from);
                }
            }
        }
        Self { blocks, ways, sources }
    }

    pub fn targets(&self, from: BlockId) -> impl Iterator<Item = Target> {
        self.ways[from].iter().flatten().copied()
    }
}
