//! What labels have to keep off, and what one place costs a label. Lengths and costs are in edges.
//!
//! A label never covers a sign, a crossing or a leg that is not its own, and but as a last resort no
//! such leg is nearer to it than its own are.

use super::labels::WantedLabel;
use crate::picture::common::labeling::{LabelPlacer, NO_OWNER, Placement};
use crate::picture::penrose::logic::flowline::Flowline;
use crate::scene::{Point, Rect};

/// Legs are known by points so far apart, and a label keeps so far from those, and from signs.
const GRAIN: f64 = 0.1;
const CLEARANCE: f64 = 0.09;
const SIGN_CLEARANCE: f64 = 0.02;
const MOST_POINTS_OF_A_LEG: f64 = 400.0;

/// A label must be the first nearer to its own legs than to others, and should be the second.
const LEAST_LEAD: f64 = 0.04;
const GOOD_LEAD: f64 = 0.2;
const CROWDING_COST: f64 = 1.6;

/// Of each point of its own line that a label hides, and of each further time that the line goes under it.
const HIDING_COST: f64 = 0.02;
const REENTRY_COST: f64 = 1.5;

/// Of each edge by which a label makes the picture larger, which has this much around its line anyway.
const OVERHANG_COST: f64 = 0.3;
const SURROUND: f64 = 0.9;

pub struct Terrain {
    obstacles: LabelPlacer,
    pub extent: Rect,
}

/// What is near one anchor of a label.
#[derive(Default)]
pub struct Surroundings {
    /// With the room that they need.
    blocked: Vec<Rect>,
    signs: Vec<Rect>,
    /// Each with its number, which counts along the line.
    own: Vec<(usize, Point)>,
    kin: Vec<Point>,
    foreign: Vec<Point>,
}

impl Terrain {
    pub fn new(flowline: &Flowline, signs: &[Rect]) -> Self {
        let mut obstacles = LabelPlacer::new(Rect::EMPTY, 1.0);
        signs.iter().for_each(|sign| obstacles.reserve(*sign));
        for (owner, leg) in flowline.legs.iter().enumerate() {
            let [from, control, to] = leg.curve;
            let length = (control - from).length() + (to - control).length();
            let count = (length / GRAIN).ceil().clamp(1.0, MOST_POINTS_OF_A_LEG);
            for index in 0..count as u32 {
                let point = leg.at((f64::from(index) + 0.5) / count);
                obstacles.discourage(Rect::around([point]), 0.0, owner);
            }
        }
        let line = Rect::around(flowline.legs.iter().map(|leg| leg.curve[2]));
        let extent = signs.iter().copied().fold(line, Rect::union).grown(SURROUND);
        Self { obstacles, extent }
    }

    /// Gathers all that matters to a label that lies within `area`, and at most `gap` from its anchor.
    pub fn survey(&self, label: &WantedLabel, area: Rect, gap: f64, nearby: &mut Surroundings) {
        nearby.clear();
        for number in self.obstacles.numbers_in(area.grown(gap + GOOD_LEAD)) {
            let (area, owner) = self.obstacles.obstacle(number);
            if owner == NO_OWNER {
                nearby.signs.push(area);
                nearby.blocked.push(area.grown(SIGN_CLEARANCE));
            } else if label.own.binary_search(&owner).is_ok() {
                nearby.own.push((number, area.min));
            } else {
                let is_kin = label.kin.binary_search(&owner).is_ok();
                if is_kin { &mut nearby.kin } else { &mut nearby.foreign }.push(area.min);
                nearby.blocked.push(area.grown(CLEARANCE));
            }
        }
        nearby.own.sort_unstable_by_key(|(number, _)| *number);
    }

    /// `None` if the label cannot go there.
    pub fn cost(
        &self,
        placement: Placement,
        is_last_resort: bool,
        nearby: &mut Surroundings,
    ) -> Option<f64> {
        let area = placement.area;
        if nearby.blocks(area) {
            return None;
        }
        let whole = self.extent.union(area);
        let overhang = whole.width() + whole.height() - self.extent.width() - self.extent.height();
        let cost = match is_last_resort {
            true => (distance(area, nearby.own()) >= CLEARANCE).then_some(0.0),
            false => nearby.cost(placement),
        };
        Some(cost? + overhang * OVERHANG_COST)
    }
}

fn distance(area: Rect, points: impl Iterator<Item = Point>) -> f64 {
    let squared = points.map(|point| {
        let x = (area.min.x - point.x).max(point.x - area.max.x).max(0.0);
        let y = (area.min.y - point.y).max(point.y - area.max.y).max(0.0);
        x * x + y * y
    });
    squared.fold(f64::INFINITY, f64::min).sqrt()
}

impl Surroundings {
    fn clear(&mut self) {
        self.blocked.clear();
        self.signs.clear();
        self.own.clear();
        self.kin.clear();
        self.foreign.clear();
    }

    /// What rules one place out is likely to rule out the next, so it moves to the front.
    fn blocks(&mut self, area: Rect) -> bool {
        let found = self.blocked.iter().position(|other| other.meets(area));
        found.inspect(|at| self.blocked.swap(*at, 0)).is_some()
    }

    fn own(&self) -> impl Iterator<Item = Point> {
        self.own.iter().map(|(_, point)| *point)
    }

    /// Of a place that covers nothing but the label's own legs.
    fn cost(&self, placement: Placement) -> Option<f64> {
        let area = placement.area;
        let (to_own, hiding) = match placement.leader() {
            Some([from, to]) => {
                let to_own = distance(area, self.own());
                if to_own < CLEARANCE || self.is_crossed(from, to) {
                    return None;
                }
                let to_kin = distance(area, self.kin.iter().copied());
                (to_own.min(to_kin).min((to - from).length()), 0.0)
            }
            None => (0.0, self.cost_of_hiding(area.grown(CLEARANCE))),
        };
        let lead = distance(area, self.foreign.iter().copied()) - to_own;
        (lead >= LEAST_LEAD).then(|| hiding + (GOOD_LEAD - lead).max(0.0) * CROWDING_COST)
    }

    fn cost_of_hiding(&self, area: Rect) -> f64 {
        let hidden = self.own.iter().filter(|(_, point)| area.nearest_to(*point) == *point);
        let mut cost = 0.0;
        let mut previous = None;
        for (number, _) in hidden {
            let is_reentry = previous.replace(*number).is_some_and(|last| last + 1 < *number);
            cost += if is_reentry { REENTRY_COST } else { HIDING_COST };
        }
        cost
    }

    /// Whether a leader would run over a sign or a line, other than the one that it starts on.
    fn is_crossed(&self, from: Point, to: Point) -> bool {
        let along = to - from;
        let is_touched = |point: Point| {
            let share = (point - from).dot(along) / along.dot(along);
            let off = point - from - along * share;
            (0.0..=1.0).contains(&share) && off.dot(off) < (GRAIN * 0.6).powi(2)
        };
        let is_clear_of_start = |point: &Point| (*point - from).length() > 2.5 * GRAIN;
        let middle = from.lerp(to, 0.5);
        let is_over =
            |sign: &Rect| sign.nearest_to(middle) == middle && sign.nearest_to(from) != from;
        self.signs.iter().any(is_over)
            || self.own().chain(self.kin.iter().copied()).filter(is_clear_of_start).any(is_touched)
            || self.foreign.iter().copied().any(is_touched)
    }
}
