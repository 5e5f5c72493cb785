//! Finds where the arms of each `if` meet.
//!
//! A join takes only two paths, and a layout joins the arms of nested `if`s in whatever order suits it. So
//! the arms of an `if` are taken to meet at the last join that the `if` immediately dominates. An `if` that
//! dominates no join shares the meeting point of an `if` around it.

use std::collections::{BTreeMap, BTreeSet};

use crate::lang::penrose::logic::{BlockId, Logic};

/// Maps each join to the blocks of the forks whose arms meet there, the outermost first.
pub fn meetings(logic: &Logic) -> BTreeMap<BlockId, Vec<BlockId>> {
    let is_if = |block: BlockId| {
        let ways = &logic.blocks[block].ways;
        logic.blocks[block].is_fork()
            && ways.iter().all(|way| logic.loops.left(block, way.to).next().is_none())
    };
    let mut joins: BTreeMap<BlockId, Vec<BlockId>> = BTreeMap::new();
    for (id, dominator) in dominators(logic).into_iter().enumerate() {
        if logic.blocks[id].sources.len() > 1
            && logic.loops.headed_by(id).is_none()
            && is_if(dominator)
        {
            joins.entry(dominator).or_default().push(id);
        }
    }
    let mut meetings = BTreeMap::new();
    let mut marked = BTreeSet::from_iter(joins.keys().copied());
    for (&fork, own) in joins.iter().rev() {
        let last = own[own.len() - 1];
        let mut forks = vec![fork];
        if own.len() > 1 {
            let region = leading_to(logic, last, fork);
            let arrives = |block: BlockId| {
                logic.blocks[block]
                    .ways
                    .iter()
                    .all(|way| way.to.is_some_and(|to| region.contains(&to)))
            };
            forks.extend(
                region
                    .iter()
                    .filter(|inner| is_if(**inner) && arrives(**inner) && marked.insert(**inner)),
            );
        }
        meetings.insert(last, forks);
    }
    meetings
}

/// The blocks that lead to `block`, leaving out ways back. Only a way back leads to the same or an earlier
/// block.
fn forward_sources(logic: &Logic, block: BlockId) -> impl Iterator<Item = BlockId> {
    logic.blocks[block].sources.iter().map(|(from, _)| *from).filter(move |from| *from < block)
}

/// The immediate dominator of each block, found by the algorithm of Cooper, Harvey and Kennedy.
fn dominators(logic: &Logic) -> Vec<BlockId> {
    let mut dominators = vec![0; logic.blocks.len()];
    for id in 0..logic.blocks.len() {
        let common = forward_sources(logic, id).reduce(|mut a, mut b| {
            while a != b {
                let later = if a > b { &mut a } else { &mut b };
                *later = dominators[*later];
            }
            a
        });
        dominators[id] = common.unwrap_or(0);
    }
    dominators
}

/// `join`, and the blocks after `fork` that lead to it.
fn leading_to(logic: &Logic, join: BlockId, fork: BlockId) -> BTreeSet<BlockId> {
    let mut region = BTreeSet::from([join]);
    let mut waiting = vec![join];
    while let Some(block) = waiting.pop() {
        waiting.extend(
            forward_sources(logic, block).filter(|from| *from > fork && region.insert(*from)),
        );
    }
    region
}
