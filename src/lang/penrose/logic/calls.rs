//! The graph of a flow program without its ring, so that a call is one step of its caller.

use std::collections::BTreeMap;

use super::graph::{Block, Duty, Successor, in_reverse_postorder};
use crate::lang::penrose::functions::Station;
use crate::lang::penrose::{Part, Program};

/// The first block leads to the main program and then to each function. A call leads to where it returns,
/// and a return leads nowhere.
pub fn without_ring(mut blocks: Vec<Block>, program: &Program) -> Vec<Block> {
    let last_part = |block: &Block| {
        let last = block.visits.iter().rfind(|visit| visit.duty != Duty::Plumbing)?;
        program.origins.part_of(program.glyphs[last.glyph].node)
    };
    let mut entrances = BTreeMap::<_, Successor>::new();
    let mut landings = BTreeMap::new();
    for block in &blocks {
        match last_part(block) {
            Some(Part::Station(Station::Main)) => _ = entrances.insert(None, block.ways[0]),
            Some(Part::Station(Station::Function(function))) => {
                _ = entrances.insert(Some(function), block.ways[0])
            }
            Some(Part::Station(Station::After(call))) => _ = landings.insert(call, block.ways[0]),
            _ => {}
        }
    }
    blocks[0].ways = entrances.into_values().collect();
    for (id, block) in blocks.iter_mut().enumerate() {
        match last_part(block) {
            Some(Part::Return(..)) => block.ways.clear(),
            // The glyphs after a call's station belong to the call too.
            Some(Part::Call(call)) if landings[&call].to != Some(id) => {
                block.ways = vec![landings[&call]]
            }
            _ => {}
        }
    }
    in_reverse_postorder(blocks)
}
