//! Chooses where each label of the values view goes. A label has many possible positions, its *candidates*,
//! and each has a cost. The search picks one for each label, so that no labels overlap and the total cost is
//! low.
//!
//! This is map labelling by local search. First each label takes its cheapest free candidate. The labels that
//! the picture needs go first, and among them those that label the shortest piece of path, since they have
//! the least room. Then each label tries the candidates that are cheaper than its current one. It may eject
//! up to two labels that are in the way, and each of those moves to its own cheapest free candidate. The move
//! is kept if the total cost falls. The picture is divided into a grid, and a label is tested for overlap
//! only against labels in the same cells. So the time is linear in the number of labels.

use rustc_hash::FxHashMap;

use super::candidates::{Candidate, Candidates};
use super::labels::WantedLabel;
use super::terrain::{Surroundings, Terrain};
use crate::scene::Rect;

/// The least distance between two labels, and the side of a grid cell, both measured in tile edges.
const SPACING: f64 = 0.11;
const CELL: f64 = 3.0;

/// The cost of leaving out a label that the picture needs, and of leaving out an optional one, such as the
/// label of the start or the end.
const LEFT_OUT_COST: f64 = 100.0;
const SPARED_COST: f64 = 3.0;
const PASSES: usize = 3;
const MOST_EJECTED: usize = 2;
/// The most candidates that one label tries in one pass.
const MOST_TRIALS: usize = 24;
/// A move has to lower the total cost by at least this much.
const LEAST_GAIN: f64 = 0.03;

struct Search<'a> {
    labels: &'a [WantedLabel],
    candidates: Vec<Candidates<'a>>,
    chosen: Vec<Option<Candidate>>,
    /// The labels in each cell. A label that moves is not removed from its old cells, so a cell may list
    /// labels that are no longer in it.
    cells: FxHashMap<[i32; 2], Vec<usize>>,
    scratch: Surroundings<'a>,
}

/// The chosen candidate for each label, or `None` if the label is left out.
pub fn choose(labels: &[WantedLabel], terrain: &Terrain, em: f64) -> Vec<Option<Candidate>> {
    let mut search = Search {
        labels,
        candidates: labels.iter().map(|label| Candidates::new(label, terrain, em)).collect(),
        chosen: vec![None; labels.len()],
        cells: FxHashMap::default(),
        scratch: Surroundings::default(),
    };
    let mut order = Vec::from_iter(0..labels.len());
    order.sort_by_key(|label| (!labels[*label].is_needed(), labels[*label].own.len()));
    for &label in &order {
        let best = search.best_free(label, search.cost_of(label));
        search.put(label, best);
    }
    for _ in 0..PASSES {
        if order.iter().filter(|label| search.improve(**label)).count() == 0 {
            break;
        }
    }
    search.chosen
}

fn cells_of(candidate: &Candidate) -> impl Iterator<Item = [i32; 2]> + use<> {
    let placement = candidate.placement;
    let Rect { min, max } = placement.area.union(Rect::around([placement.anchor])).grown(SPACING);
    let [left, right, top, bottom] =
        [min.x, max.x, min.y, max.y].map(|at| (at / CELL).floor() as i32);
    (left..=right).flat_map(move |x| (top..=bottom).map(move |y| [x, y]))
}

fn collide(a: &Candidate, b: &Candidate) -> bool {
    let cuts_leader = |area: Rect, other: &Candidate| {
        other.placement.leader().is_some_and(|leader| Rect::around(leader).meets(area))
    };
    a.placement.area.grown(SPACING).meets(b.placement.area)
        || cuts_leader(a.placement.area, b)
        || cuts_leader(b.placement.area, a)
}

impl Search<'_> {
    fn cost_of(&self, label: usize) -> f64 {
        let left_out = if self.labels[label].is_needed() { LEFT_OUT_COST } else { SPARED_COST };
        self.chosen[label].map_or(left_out, |candidate| candidate.cost)
    }

    fn put(&mut self, label: usize, candidate: Option<Candidate>) {
        self.chosen[label] = candidate;
        for cell in candidate.iter().flat_map(cells_of) {
            let labels = self.cells.entry(cell).or_default();
            labels.extend((!labels.contains(&label)).then_some(label));
        }
    }

    /// The other labels that collide with a candidate. A label may be listed more than once.
    fn in_the_way(&self, label: usize, candidate: &Candidate) -> impl Iterator<Item = usize> {
        let near = cells_of(candidate).filter_map(|cell| self.cells.get(&cell)).flatten().copied();
        near.filter(move |other| {
            *other != label && self.chosen[*other].is_some_and(|it| collide(&it, candidate))
        })
    }

    fn best_free(&mut self, label: usize, limit: f64) -> Option<Candidate> {
        let mut rank = 0;
        loop {
            let candidate = self.candidates[label].get(rank, limit, &mut self.scratch)?;
            if self.in_the_way(label, &candidate).next().is_none() {
                return Some(candidate);
            }
            rank += 1;
        }
    }

    fn improve(&mut self, label: usize) -> bool {
        let limit = self.cost_of(label) - LEAST_GAIN;
        let ranked =
            (0..).map_while(|rank| self.candidates[label].get(rank, limit, &mut self.scratch));
        let cheaper = Vec::from_iter(ranked);
        let mut trials = cheaper.iter().step_by(cheaper.len() / MOST_TRIALS + 1);
        trials.any(|candidate| self.try_move(label, *candidate))
    }

    fn try_move(&mut self, label: usize, candidate: Candidate) -> bool {
        let mut ejected = Vec::from_iter(self.in_the_way(label, &candidate));
        ejected.sort_unstable();
        ejected.dedup();
        if ejected.len() > MOST_EJECTED {
            return false;
        }
        let moved = ejected.iter().chain([&label]);
        let mut gain =
            moved.clone().map(|other| self.cost_of(*other)).sum::<f64>() - candidate.cost;
        let before = Vec::from_iter(moved.map(|other| (*other, self.chosen[*other].take())));
        self.put(label, Some(candidate));
        for other in ejected {
            let best = self.best_free(other, self.cost_of(other).min(gain - LEAST_GAIN));
            self.put(other, best);
            gain -= self.cost_of(other);
        }
        if gain < LEAST_GAIN {
            before.into_iter().for_each(|(other, was)| self.chosen[other] = was);
        }
        gain >= LEAST_GAIN
    }
}
