//! How often a run took each block and each way out of a block, worked out from the run's count for each
//! exit.

use crate::lang::penrose::Exit;
use crate::lang::penrose::logic::{Logic, LoopId};
use crate::picture::penrose::observe::Observed;

pub struct BlockCounts {
    pub blocks: Vec<u64>,
    /// For each block, how often each of its ways out was taken.
    pub ways: Vec<[u64; 2]>,
}

impl BlockCounts {
    pub fn of(logic: &Logic, run: &Observed) -> Self {
        let arrivals = |exit: Exit| run.counts[exit.index()];
        // The run may have stopped after it left by an exit and before it reached the next glyph.
        let departures = |exit: Exit| arrivals(exit) + u64::from(exit == run.exit);
        // For each exit, how many ways leave by it.
        let mut users = vec![0u8; run.counts.len()];
        logic
            .blocks
            .iter()
            .flat_map(|block| &block.ways)
            .for_each(|way| users[way.exit.index()] += 1);

        let mut tally = Self { blocks: Vec::new(), ways: Vec::new() };
        for block in &logic.blocks {
            let mut entries: Vec<_> = block
                .sources
                .iter()
                .map(|(from, way)| logic.blocks[*from].ways[*way].exit)
                .collect();
            entries.sort();
            entries.dedup();
            let entered =
                if block.visits.is_empty() { 1 } else { entries.into_iter().map(arrivals).sum() };
            let finished =
                block.visits.iter().rev().nth(1).map_or(entered, |visit| arrivals(visit.exit));
            tally.blocks.push(entered);
            // If a fork is also a join, the count of one of its exits includes the joining path. That way's
            // count is then worked out from the other's.
            tally.ways.push(match block.ways[..] {
                [yes, no] => {
                    match [yes, no].map(|way| (users[way.exit.index()] > 1, departures(way.exit))) {
                        [(true, _), (false, no)] => [finished.saturating_sub(no), no],
                        [(false, yes), (true, _)] => [yes, finished.saturating_sub(yes)],
                        counts => counts.map(|(_, count)| count.min(finished)),
                    }
                }
                _ => [finished, 0],
            });
        }
        tally
    }

    /// How often a way back to the loop's head was taken.
    pub fn rounds(&self, logic: &Logic, id: LoopId) -> u64 {
        let head = logic.loops[id].head;
        // Blocks are numbered so that only a way back leads to the same block or an earlier one.
        let back = logic.blocks[head].sources.iter().filter(|(from, _)| *from >= head);
        back.map(|(from, way)| self.ways[*from][*way]).sum()
    }
}
