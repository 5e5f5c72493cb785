//! What follows each loop: the one place that all its `@break`s lead to.
//!
//! A way out may do some work before it gets there, or halt and never get there. Such code is not
//! part of the cycle, but it is written inside the loop.

use rustc_hash::FxHashMap;

use super::Logic;
use super::graph::BlockId;
use super::loops::LoopId;
use super::skeleton::{Skeleton, Target};

/// Glyphs by which the first way out, which is a `@while`'s own, may be the smaller and still follow.
const FIRST_EXIT_BONUS: usize = 40;

pub struct Follows<'a> {
    logic: &'a Logic,
    skeleton: &'a Skeleton,
    /// By block: its immediate dominator, the last block that every path to it passes.
    dominators: Vec<BlockId>,
    /// By block: paths from here stay among the blocks that this one dominates.
    confined_to: Vec<BlockId>,
    /// By block: the glyphs of all that it dominates.
    sizes: Vec<usize>,
    /// By loop.
    exits: Vec<Vec<Target>>,
}

impl<'a> Follows<'a> {
    /// No loop may have a side entry.
    pub fn new(logic: &'a Logic, skeleton: &'a Skeleton) -> Self {
        // The method of Cooper, Harvey and Kennedy. One pass is enough, as no cycle has a side entry.
        let mut dominators = vec![0; logic.blocks.len()];
        for &block in &skeleton.blocks {
            let common = |mut a: BlockId, mut b: BlockId| {
                while a != b {
                    let later = a.max(b);
                    b = a.min(b);
                    a = dominators[later];
                }
                a
            };
            dominators[block] =
                skeleton.sources[block].iter().rev().copied().reduce(common).unwrap_or(0);
        }
        let mut confined_to: Vec<_> = (0..logic.blocks.len()).collect();
        let mut sizes: Vec<_> = logic.blocks.iter().map(|block| block.visits.len()).collect();
        for &block in skeleton.blocks.iter().rev() {
            let reaches = skeleton.targets(block).map(|target| match target {
                Target::Onward(to) => dominators[to].min(confined_to[to]),
                Target::Again(head) => head,
            });
            confined_to[block] = reaches.fold(block, usize::min);
            sizes[dominators[block]] += sizes[block];
        }
        let mut exits = vec![Vec::new(); logic.loops.len()];
        for &block in &skeleton.blocks {
            for target in skeleton.targets(block) {
                logic.loops.left(block, Some(target.block())).for_each(|id| exits[id].push(target));
            }
        }
        Self { logic, skeleton, dominators, confined_to, sizes, exits }
    }

    /// By loop: what could follow it, likeliest last. `None` if some loop's ways out never meet.
    pub fn candidates(&self) -> Option<Vec<Vec<Option<Target>>>> {
        // By block: whether it is a dead end that has to be written inside some loop.
        let mut is_inside = vec![false; self.logic.blocks.len()];
        let mut candidates = vec![Vec::new(); self.logic.loops.len()];
        for id in (0..candidates.len()).rev() {
            let (meeting, mut dead_ends) = self.ways_out(id)?;
            dead_ends.retain(|block| !is_inside[*block]);
            candidates[id] =
                meeting.map_or_else(|| self.ranked(&dead_ends), |meeting| vec![Some(meeting)]);
            for block in dead_ends {
                is_inside[block] = !candidates[id].contains(&Some(Target::Onward(block)));
            }
        }
        Some(candidates)
    }

    /// The first place that all ways on from a loop pass, if any go on, and the dead ends before it.
    fn ways_out(&self, id: LoopId) -> Option<(Option<Target>, Vec<BlockId>)> {
        let head = self.logic.loops[id].head;
        // How many ways lead to each place from what has been put inside the loop.
        let mut frontier: FxHashMap<Target, usize> = FxHashMap::default();
        let mut dead_ends = Vec::new();
        // Blocks that only this loop leads to: those whose paths end below its head, and the others.
        let mut doomed = Vec::new();
        let mut escaping = Vec::new();
        let mut ways = self.exits[id].clone();
        loop {
            for target in ways {
                let count = frontier.entry(target).or_default();
                *count += 1;
                let Target::Onward(to) = target else { continue };
                if *count < self.skeleton.sources[to].len() || self.dominators[to] < head {
                    continue;
                }
                if self.confined_to[to] == to {
                    frontier.remove(&target);
                    dead_ends.push(to);
                } else if self.confined_to[to] >= head {
                    doomed.push(to);
                } else {
                    escaping.push(to);
                }
            }
            let inside = match doomed.pop() {
                Some(block) => block,
                None if frontier.len() <= 1 => {
                    return Some((frontier.into_keys().next(), dead_ends));
                }
                None => escaping.pop()?,
            };
            frontier.remove(&Target::Onward(inside));
            ways = match self.logic.loops.headed_by(inside) {
                Some(inner) => self.exits[inner].clone(),
                None => self.skeleton.targets(inside).collect(),
            };
        }
    }

    /// A dead end with one way in can be written anywhere, so it follows only for the look of it.
    fn ranked(&self, dead_ends: &[BlockId]) -> Vec<Option<Target>> {
        let worth = |block: &BlockId| {
            self.sizes[*block] + if dead_ends[0] == *block { FIRST_EXIT_BONUS } else { 0 }
        };
        let (mut meetings, single): (Vec<_>, Vec<_>) =
            dead_ends.iter().partition(|block| self.skeleton.sources[**block].len() > 1);
        meetings.sort_by_key(worth);
        if meetings.is_empty() {
            meetings.extend(single.into_iter().max_by_key(worth));
        }
        [None]
            .into_iter()
            .chain(meetings.into_iter().map(|block| Some(Target::Onward(block))))
            .collect()
    }
}
