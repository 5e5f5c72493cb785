//! Loops and their nesting, by Havlak's method: inner loops are found first and shrunk to their heads.

use std::ops::Index;

use super::graph::{Block, BlockId};

/// Loops are numbered in the order that a reader meets them, so each is followed by those inside it.
pub type LoopId = usize;

pub struct Loop {
    pub head: BlockId,
    pub parent: Option<LoopId>,
    /// 1 for a loop that is inside no other.
    pub depth: usize,
    /// The first loop after this one that is not inside it.
    end: LoopId,
}

pub struct Loops {
    loops: Vec<Loop>,
    /// By block: the innermost loop that it is in.
    innermost: Vec<Option<LoopId>>,
    /// Whether some cycle can be entered elsewhere than at its head.
    pub has_side_entries: bool,
}

impl Loops {
    pub(super) fn of(blocks: &[Block]) -> Self {
        let (outer_heads, has_side_entries) = outer_heads(blocks);
        let is_head = |block: BlockId| blocks[block].sources.iter().any(|(from, _)| *from >= block);
        let mut inner_heads = vec![Vec::new(); blocks.len()];
        let mut pending = Vec::new();
        for head in (0..blocks.len()).rev().filter(|block| is_head(*block)) {
            match outer_heads[head] {
                Some(outer) => inner_heads[outer].push(head),
                None => pending.push(head),
            }
        }
        let mut loops = Vec::<Loop>::new();
        let mut numbers = vec![None; blocks.len()];
        while let Some(head) = pending.pop() {
            let parent = outer_heads[head].and_then(|outer| numbers[outer]);
            let depth = parent.map_or(1, |parent: LoopId| loops[parent].depth + 1);
            numbers[head] = Some(loops.len());
            loops.push(Loop { head, parent, depth, end: loops.len() + 1 });
            pending.append(&mut inner_heads[head]);
        }
        for inner in (0..loops.len()).rev() {
            if let Some(parent) = loops[inner].parent {
                loops[parent].end = loops[parent].end.max(loops[inner].end);
            }
        }
        let innermost = (0..blocks.len())
            .map(|block| numbers[block].or_else(|| numbers[outer_heads[block]?]))
            .collect();
        Self { loops, innermost, has_side_entries }
    }

    pub fn len(&self) -> usize {
        self.loops.len()
    }

    pub fn around(&self, block: BlockId) -> Option<LoopId> {
        self.innermost[block]
    }

    pub fn headed_by(&self, block: BlockId) -> Option<LoopId> {
        self.around(block).filter(|id| self.loops[*id].head == block)
    }

    pub fn contains(&self, id: LoopId, block: BlockId) -> bool {
        self.around(block).is_some_and(|inner| (id..self.loops[id].end).contains(&inner))
    }

    /// The loops that are left on going `from` one block `to` another, innermost first.
    pub fn left(&self, from: BlockId, to: Option<BlockId>) -> impl Iterator<Item = LoopId> {
        std::iter::successors(self.around(from), |id| self.loops[*id].parent)
            .take_while(move |id| to.is_none_or(|to| !self.contains(*id, to)))
    }

    /// `A` to `Z`, then `AA`.
    pub fn letter(id: LoopId) -> String {
        let last = char::from(b'A' + (id % 26) as u8);
        if id < 26 { last.into() } else { format!("{}{last}", Self::letter(id / 26 - 1)) }
    }

    /// Such as `A`, or `B in A`.
    pub fn name(&self, id: LoopId) -> String {
        match self.loops[id].parent {
            Some(parent) => format!("{} in {}", Self::letter(id), Self::letter(parent)),
            None => Self::letter(id),
        }
    }
}

impl Index<LoopId> for Loops {
    type Output = Loop;

    fn index(&self, id: LoopId) -> &Loop {
        &self.loops[id]
    }
}

/// By block: the head of the innermost loop around it, other than itself. And whether any loop has
/// a side entry.
fn outer_heads(blocks: &[Block]) -> (Vec<Option<BlockId>>, bool) {
    let mut outer_heads = vec![None; blocks.len()];
    let mut has_side_entries = false;
    let mut shrunk_to: Vec<_> = (0..blocks.len()).collect();
    let forward = |to: BlockId| {
        blocks[to].sources.iter().map(|(from, _)| *from).filter(move |from| *from < to)
    };
    let mut entries: Vec<Vec<_>> = (0..blocks.len()).map(|to| forward(to).collect()).collect();
    for (head, block) in blocks.iter().enumerate().rev() {
        let sources = block.sources.iter().map(|(from, _)| *from);
        let mut pending: Vec<_> = sources.filter(|from| *from >= head).collect();
        while let Some(source) = pending.pop() {
            let member = representative(&mut shrunk_to, source);
            // What the search did not reach through the head comes into the cycle from the side.
            if !block.searched.contains(&blocks[member].searched.start) {
                has_side_entries = true;
                entries[head].push(member);
            } else if member != head {
                outer_heads[member] = Some(head);
                shrunk_to[member] = head;
                pending.append(&mut entries[member]);
            }
        }
    }
    (outer_heads, has_side_entries)
}

/// The find of union-find, with path halving.
fn representative(shrunk_to: &mut [BlockId], mut block: BlockId) -> BlockId {
    while shrunk_to[block] != block {
        shrunk_to[block] = shrunk_to[shrunk_to[block]];
        block = shrunk_to[block];
    }
    block
}
