//! The positions that one label could take if there were no other labels, cheapest first. Lengths and costs
//! are in edges.
//!
//! A candidate is one of the label's forms, placed on one of its anchors or in one of 16 directions from it.
//! There are thousands of candidates, and most labels take one of their first few, so they are made on demand
//! by best-first search. A form, a gap and an anchor together give a lower bound on the cost of all 16
//! directions.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::labels::WantedLabel;
use super::plates::Kind;
use super::terrain::{Surroundings, Terrain};
use crate::picture::common::labeling::{DIRECTIONS, Placement, centre_beside};
use crate::scene::{Point, Rect};

/// The gaps that are tried between a label and its anchor, each with its cost. With a negative gap, the label
/// covers the anchor.
const RINGS: [(f64, f64); 5] = [(-0.2, 0.1), (0.15, 0.35), (0.3, 0.5), (0.5, 0.9), (0.8, 1.6)];

/// The extra cost of putting a loop's label on the line. Such a label is large, and would hide much of the
/// way back.
const HEAD_ON_LINE_COST: f64 = 0.9;

/// In a knot of glyphs placed by hand, there may be no position where it is clear what a label belongs to.
/// The label is then put at one of these costly gaps, with a leader that may cross other paths, so that it is
/// not left out.
const LAST_RESORTS: [(f64, f64); 4] = [(0.3, 40.0), (0.7, 42.0), (1.3, 46.0), (2.2, 52.0)];

#[derive(Clone, Copy)]
pub struct Candidate {
    pub placement: Placement,
    /// An index into the label's forms.
    pub form: usize,
    pub cost: f64,
}

/// One form of the label at one gap from the anchor. With no gap, the label is centred on the anchor.
struct Tier {
    cost: f64,
    form: usize,
    gap: Option<f64>,
}

#[derive(PartialEq, Eq, PartialOrd, Ord)]
enum Entry {
    /// An index into `Candidates::judged`.
    Judged(usize),
    Unjudged {
        tier: usize,
        anchor: usize,
    },
}

pub struct Candidates<'a> {
    label: &'a WantedLabel,
    terrain: &'a Terrain,
    /// The size of each form.
    sizes: Vec<Point>,
    tiers: Vec<Tier>,
    /// A priority queue, keyed by the bits of a cost. Costs are never negative, so their bits sort as they
    /// do.
    queue: BinaryHeap<Reverse<(u64, Entry)>>,
    judged: Vec<Candidate>,
    /// The indices of the cheapest candidates in `judged`, cheapest first.
    ranked: Vec<usize>,
}

fn is_last_resort(cost: f64) -> bool {
    cost >= LAST_RESORTS[0].1
}

impl<'a> Candidates<'a> {
    pub fn new(label: &'a WantedLabel, terrain: &'a Terrain, em: f64) -> Self {
        let mut tiers = Vec::new();
        for (form, wanted) in label.forms.iter().enumerate() {
            let rings = RINGS.into_iter().chain(LAST_RESORTS).map(|(gap, cost)| (Some(gap), cost));
            let all = [(None, 0.0)].into_iter().chain(rings);
            let possible = all.filter(|(gap, _)| *gap > Some(0.0) || !label.own.is_empty());
            let is_head = wanted.plate.kind == Kind::Head;
            let more = |gap| if is_head && gap <= Some(0.0) { HEAD_ON_LINE_COST } else { 0.0 };
            tiers.extend(possible.map(|(gap, cost)| Tier {
                cost: wanted.cost + cost + more(gap),
                form,
                gap,
            }));
        }
        tiers.sort_by(|a, b| a.cost.total_cmp(&b.cost));
        let mut candidates = Self {
            label,
            terrain,
            sizes: label.forms.iter().map(|form| form.size * em).collect(),
            tiers,
            queue: BinaryHeap::new(),
            judged: Vec::new(),
            ranked: Vec::new(),
        };
        candidates.offer(0, 0);
        candidates
    }

    /// The candidate at `rank` in order of cost, if it costs less than `limit`. `nearby` is scratch space.
    pub fn get(
        &mut self,
        rank: usize,
        limit: f64,
        nearby: &mut Surroundings<'a>,
    ) -> Option<Candidate> {
        while self.ranked.len() <= rank {
            self.queue.peek().filter(|Reverse((cost, _))| f64::from_bits(*cost) < limit)?;
            match self.queue.pop()?.0.1 {
                Entry::Judged(index) => self.ranked.push(index),
                Entry::Unjudged { tier, anchor } => {
                    self.judge(tier, anchor, nearby);
                    // Tiers and anchors are both sorted by cost, so only these neighbours of the pair have to
                    // be queued.
                    self.offer(tier, anchor + 1);
                    if anchor == 0 {
                        self.offer(tier + 1, 0);
                    }
                }
            }
        }
        Some(self.judged[self.ranked[rank]]).filter(|candidate| candidate.cost < limit)
    }

    fn offer(&mut self, tier: usize, anchor: usize) {
        if let Some((of_tier, at)) = self.tiers.get(tier).zip(self.label.anchors.get(anchor)) {
            let bound = of_tier.cost + at.cost;
            self.queue.push(Reverse((bound.to_bits(), Entry::Unjudged { tier, anchor })));
        }
    }

    fn judge(&mut self, tier: usize, anchor: usize, nearby: &mut Surroundings<'a>) {
        let Tier { cost: base, form, gap } = self.tiers[tier];
        let anchor = self.label.anchors[anchor];
        let half = self.sizes[form] * 0.5;
        let ways = if gap.is_some() { &DIRECTIONS[..] } else { &[Point::ZERO] };
        let gap = gap.unwrap_or(0.0).max(-half.y * 0.8);
        let areas = ways.iter().map(|way| {
            let centre = centre_beside(anchor.at, half, *way, gap);
            Rect { min: centre - half, max: centre + half }
        });
        let reach = areas.clone().fold(Rect::EMPTY, Rect::union);
        self.terrain.survey(self.label, reach, gap.max(0.0), nearby);
        for placement in areas.map(|area| Placement { area, anchor: anchor.at }) {
            if let Some(cost) = self.terrain.cost(placement, is_last_resort(base), nearby) {
                let cost = cost + base + anchor.cost;
                self.queue.push(Reverse((cost.to_bits(), Entry::Judged(self.judged.len()))));
                self.judged.push(Candidate { placement, form, cost });
            }
        }
    }
}
