//! Which legs of the line belong to a block, an arm or a loop's head, and points along them.

use std::ops::Range;

use crate::lang::penrose::logic::BlockId;
use crate::picture::common::labeling::Anchor;
use crate::picture::penrose::logic::Analysis;
use crate::picture::penrose::logic::flowline::{Flowline, LegEnd};
use crate::scene::Point;

const MOST_ANCHORS: usize = 14;

/// How far from a loop's head its label may be, counted in legs after the head and in legs along a way back.
const AFTER_HEAD: usize = 4;
const BEFORE_HEAD: usize = 8;

pub struct Tracks<'a> {
    pub analysis: &'a Analysis<'a>,
    pub flowline: &'a Flowline,
}

/// The last legs that lead to a loop's head, and the first legs that leave it.
pub struct AroundHead {
    pub way_back: Vec<usize>,
    pub others: Vec<usize>,
    /// Anchors on those of the legs that are inside the loop.
    pub anchors: Vec<Anchor>,
}

impl Tracks<'_> {
    pub fn legs_of_way(&self, block: BlockId, way: usize) -> Range<usize> {
        self.flowline.exit_legs[self.analysis.logic.blocks[block].ways[way].exit.index()].clone()
    }

    /// The legs that belong to this block alone, in order, and for each visit the number of those legs before
    /// it.
    pub fn track(&self, id: BlockId) -> (Vec<usize>, Vec<usize>) {
        let logic = self.analysis.logic;
        let block = &logic.blocks[id];
        let mut legs = Vec::new();
        if let Some(&(from, way)) = block.sources.first() {
            let is_before_meeting = block.sources.len() > 1
                && self.analysis.meeting(id) == block.visits.first().map(|visit| visit.glyph);
            legs.extend(self.legs_of_way(from, way).filter(|_| !is_before_meeting));
        }
        let mut reached = vec![legs.len()];
        for visit in &block.visits[..block.visits.len().saturating_sub(1)] {
            legs.extend(self.flowline.exit_legs[visit.exit.index()].clone());
            reached.push(legs.len());
        }
        if let [way] = block.ways[..] {
            let joined = way.to.and_then(|to| self.analysis.meeting(to));
            let is_shared = joined.is_some() && joined == way.exit.origin().map(|(glyph, _)| glyph);
            if !is_shared || legs.is_empty() {
                legs.extend(self.legs_of_way(id, 0));
            }
        }
        (legs, reached)
    }

    pub fn track_of_arm(&self, block: BlockId, way: usize) -> Vec<usize> {
        let blocks = &self.analysis.logic.blocks;
        match blocks[block].ways[way].to.filter(|to| blocks[*to].sources.len() == 1) {
            Some(to) => self.track(to).0,
            None => self.legs_of_way(block, way).collect(),
        }
    }

    /// Anchors along `legs`. An anchor costs more the further it is from the position `best`, which is
    /// counted in legs.
    pub fn anchors(&self, legs: &[usize], best: f64, cost_per_leg: f64) -> Vec<Anchor> {
        let per_leg = (MOST_ANCHORS / legs.len().max(1)).clamp(1, 4);
        let count = legs.len() * per_leg;
        let spread = (0..count).step_by(count.div_ceil(MOST_ANCHORS).max(1));
        let anchor = |index: usize| {
            let along = (index as f64 + 0.5) / per_leg as f64;
            let at = self.flowline.legs[legs[index / per_leg]].at(along.fract());
            Anchor { at, cost: ((along - best).abs() * cost_per_leg).min(2.5) }
        };
        spread.map(anchor).collect()
    }

    /// The last leg of each way into a block, and the first of each way out.
    pub fn legs_at(&self, id: BlockId) -> Vec<usize> {
        let block = &self.analysis.logic.blocks[id];
        let inward =
            block.sources.iter().filter_map(|(from, way)| self.legs_of_way(*from, *way).last());
        inward
            .chain((0..block.ways.len()).filter_map(|way| self.legs_of_way(id, way).next()))
            .collect()
    }

    /// The legs that end within about one tile of a point.
    pub fn legs_near(&self, point: Point) -> Vec<usize> {
        let legs = &self.flowline.legs;
        (0..legs.len()).filter(|leg| (legs[*leg].curve[2] - point).length() < 1.0).collect()
    }

    pub fn around_head(&self, head: BlockId) -> AroundHead {
        let mut others = self.track(head).0;
        others.truncate(AFTER_HEAD);
        let mut anchors = self.anchors(&others, -2.0, 0.25);
        let mut way_back = Vec::new();
        for &(from, way) in &self.analysis.logic.blocks[head].sources {
            let mut inward = self.track(from).0;
            inward.extend(self.legs_of_way(from, way).filter(|leg| !others.contains(leg)));
            inward.dedup();
            inward.reverse();
            let is_way_back = |leg: &&usize| {
                let leg = &self.flowline.legs[**leg];
                from >= head && leg.style.is_way_back && leg.stop != LegEnd::Work
            };
            let back = inward.iter().take(BEFORE_HEAD).take_while(is_way_back).count();
            anchors.extend(self.anchors(&inward[..back], -1.0, 0.25));
            way_back.extend(&inward[..back]);
            others.extend(inward.iter().take(2).skip(back));
        }
        let spacing = anchors.len().div_ceil(2 * MOST_ANCHORS).max(1);
        AroundHead { way_back, others, anchors: anchors.into_iter().step_by(spacing).collect() }
    }
}
