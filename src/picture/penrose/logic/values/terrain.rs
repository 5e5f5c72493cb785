//! The obstacles that labels have to avoid, and the cost of putting a label in a given position. Lengths and
//! costs are in edges.
//!
//! A label never covers a sign, a crossing or a leg that is not its own. Except as a last resort, it is also
//! nearer to its own legs than to any other leg.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::labels::WantedLabel;
use crate::picture::common::labeling::Placement;
use crate::picture::penrose::logic::flowline::Flowline;
use crate::scene::{Point, Rect};

/// Legs are sampled at points that are `GRAIN` apart. A label stays `CLEARANCE` away from those points, and
/// `SIGN_CLEARANCE` away from signs.
const GRAIN: f64 = 0.1;
const CLEARANCE: f64 = 0.09;
const SIGN_CLEARANCE: f64 = 0.02;
const MOST_POINTS_OF_A_LEG: f64 = 400.0;

/// A label has to be at least `LEAST_LEAD` closer to its own legs than to any other. With less than
/// `GOOD_LEAD` it is allowed, but costs more.
const LEAST_LEAD: f64 = 0.04;
const GOOD_LEAD: f64 = 0.28;
const CROWDING_COST: f64 = 2.0;

/// The cost for each point of its own line that a label hides, and for each time after the first that the
/// line passes under the label.
const HIDING_COST: f64 = 0.02;
const REENTRY_COST: f64 = 1.2;
/// The cost for each time after the first that a label's own line passes close to it.
const STRAND_COST: f64 = 0.45;

/// The cost for each edge by which a label makes the picture larger. The picture has a margin of `SURROUND`
/// around its line in any case.
const OVERHANG_COST: f64 = 0.3;
const SURROUND: f64 = 0.9;

/// Each obstacle is stored in the grid cell of its centre, and extends at most `REACH` from that centre.
const CELL: f64 = 2.0;
const REACH: f64 = 0.5;
const POINTS_OF_A_PIECE: usize = 7;

/// A sign, or a short piece of a leg.
struct Obstacle {
    /// The obstacle's bounds, including the clearance that it needs.
    bounds: Rect,
    leg: Option<usize>,
    points: Range<usize>,
}

pub struct Terrain {
    /// The sample points of all legs, in order along the line.
    points: Vec<Point>,
    cells: FxHashMap<[i32; 2], Vec<Obstacle>>,
    pub extent: Rect,
}

/// The obstacles near one anchor of a label.
#[derive(Default)]
pub struct Surroundings<'a> {
    /// Every obstacle except the label's own legs. The flag is false for a leg in the label's `kin`, and true
    /// for anything that the label does not belong to.
    blocking: Vec<(&'a Obstacle, bool)>,
    own: Vec<&'a Obstacle>,
}

fn cell_of(point: Point) -> [i32; 2] {
    // Rounding towards zero makes the cells along the axes twice as wide, which does no harm.
    [(point.x / CELL) as i32, (point.y / CELL) as i32]
}

fn overlap(a: Rect, b: Rect) -> bool {
    a.min.x <= b.max.x && b.min.x <= a.max.x && a.min.y <= b.max.y && b.min.y <= a.max.y
}

fn holds(area: Rect, point: Point) -> bool {
    overlap(area, Rect { min: point, max: point })
}

impl Terrain {
    pub fn new(flowline: &Flowline, signs: &[Rect]) -> Self {
        let line = Rect::around(flowline.legs.iter().map(|leg| leg.curve[2]));
        let extent = signs.iter().copied().fold(line, Rect::union).grown(SURROUND);
        let mut terrain = Self { points: Vec::new(), cells: FxHashMap::default(), extent };
        for sign in signs {
            terrain.add(Obstacle { bounds: sign.grown(SIGN_CLEARANCE), leg: None, points: 0..0 });
        }
        for (number, leg) in flowline.legs.iter().enumerate() {
            let [from, control, to] = leg.curve;
            let length = (control - from).length() + (to - control).length();
            let count = (length / GRAIN).ceil().clamp(1.0, MOST_POINTS_OF_A_LEG);
            let first = terrain.points.len();
            let shares = (0..count as u32).map(|index| (f64::from(index) + 0.5) / count);
            terrain.points.extend(shares.map(|share| leg.at(share)));
            for start in (first..terrain.points.len()).step_by(POINTS_OF_A_PIECE) {
                let points = start..terrain.points.len().min(start + POINTS_OF_A_PIECE);
                let bounds = Rect::around(terrain.points[points.clone()].iter().copied());
                terrain.add(Obstacle {
                    bounds: bounds.grown(CLEARANCE),
                    leg: Some(number),
                    points,
                });
            }
        }
        terrain
    }

    fn add(&mut self, obstacle: Obstacle) {
        self.cells.entry(cell_of(obstacle.bounds.centre())).or_default().push(obstacle);
    }

    /// Fills `nearby` with the obstacles that matter to a label that lies within `area` and at most `gap`
    /// from its anchor.
    pub fn survey<'a>(
        &'a self,
        label: &WantedLabel,
        area: Rect,
        gap: f64,
        nearby: &mut Surroundings<'a>,
    ) {
        nearby.blocking.clear();
        nearby.own.clear();
        let area = area.grown(gap + GOOD_LEAD);
        let [left, top] = cell_of(area.grown(REACH).min);
        let [right, bottom] = cell_of(area.grown(REACH).max);
        for x in left..right + 1 {
            for cell in (top..bottom + 1).filter_map(|y| self.cells.get(&[x, y])) {
                for obstacle in cell.iter().filter(|obstacle| overlap(obstacle.bounds, area)) {
                    let is_among = |legs: &[usize]| {
                        obstacle.leg.is_some_and(|leg| legs.binary_search(&leg).is_ok())
                    };
                    match is_among(&label.own) {
                        true => nearby.own.push(obstacle),
                        false => nearby.blocking.push((obstacle, !is_among(&label.kin))),
                    }
                }
            }
        }
    }

    /// The cost of a placement, or `None` if the label cannot go there.
    pub fn cost(
        &self,
        placement: Placement,
        is_last_resort: bool,
        nearby: &mut Surroundings,
    ) -> Option<f64> {
        let area = placement.area;
        if self.is_blocked(area, nearby) {
            return None;
        }
        let cost = match is_last_resort {
            true => (!nearby.own.iter().any(|own| self.is_under(own, area))).then_some(0.0),
            false => self.ambiguity_cost(placement, nearby),
        };
        let whole = self.extent.union(area);
        let overhang = whole.width() + whole.height() - self.extent.width() - self.extent.height();
        Some(cost? + overhang * OVERHANG_COST)
    }

    fn points_of(&self, obstacle: &Obstacle) -> &[Point] {
        &self.points[obstacle.points.clone()]
    }

    /// Whether a label in `area` would cover the obstacle or come too close to it.
    fn is_under(&self, obstacle: &Obstacle, area: Rect) -> bool {
        let is_near = |point: &Point| holds(area.grown(CLEARANCE), *point);
        overlap(obstacle.bounds, area)
            && (obstacle.leg.is_none() || self.points_of(obstacle).iter().any(is_near))
    }

    /// Whether an obstacle rules out `area`. That obstacle is moved to the front of the list, since it is
    /// likely to rule out the next area too.
    fn is_blocked(&self, area: Rect, nearby: &mut Surroundings) -> bool {
        let found = nearby.blocking.iter().position(|(obstacle, _)| self.is_under(obstacle, area));
        found.inspect(|at| nearby.blocking[..=*at].rotate_right(1)).is_some()
    }

    /// The distance from `area` to the nearest of `legs`, or `most` if that is less.
    fn distance<'a>(&self, area: Rect, legs: impl Iterator<Item = &'a Obstacle>, most: f64) -> f64 {
        let within = area.grown(most);
        let mut least = most * most;
        for obstacle in legs.filter(|obstacle| overlap(obstacle.bounds, within)) {
            for point in self.points_of(obstacle) {
                let x = (area.min.x - point.x).max(point.x - area.max.x).max(0.0);
                let y = (area.min.y - point.y).max(point.y - area.max.y).max(0.0);
                least = least.min(x * x + y * y);
            }
        }
        least.sqrt()
    }

    /// The cost of how unclear it is which path a label belongs to, or `None` if it is too unclear. The label
    /// must cover nothing but its own legs.
    fn ambiguity_cost(&self, placement: Placement, nearby: &Surroundings) -> Option<f64> {
        let area = placement.area;
        let blocking = |foreign: bool| {
            nearby
                .blocking
                .iter()
                .filter(move |(_, is_foreign)| *is_foreign == foreign)
                .map(|(it, _)| *it)
        };
        let leader = placement.leader();
        let to_own = match leader {
            Some(_) if nearby.own.iter().any(|own| self.is_under(own, area)) => return None,
            Some([from, to]) => self.distance(
                area,
                nearby.own.iter().copied().chain(blocking(false)),
                (to - from).length(),
            ),
            None => 0.0,
        };
        let lead = self.distance(area, blocking(true), to_own + GOOD_LEAD) - to_own;
        if lead < LEAST_LEAD || leader.is_some_and(|leader| self.is_crossed(leader, nearby)) {
            return None;
        }
        let (hidden, entries) = self.own_line_in(area.grown(CLEARANCE), nearby);
        let (_, strands) = self.own_line_in(area.grown(GOOD_LEAD), nearby);
        let hiding = hidden * HIDING_COST + (entries - 1.0).max(0.0) * REENTRY_COST;
        let crowding =
            (GOOD_LEAD - lead).max(0.0) * CROWDING_COST + (strands - 1.0).max(0.0) * STRAND_COST;
        Some(hiding + crowding)
    }

    /// How many points of a label's own line lie in `area`, and how many times the line enters `area`.
    fn own_line_in(&self, area: Rect, nearby: &Surroundings) -> (f64, f64) {
        let is_inside = |index: usize| holds(area, self.points[index]);
        let near = nearby.own.iter().filter(|own| overlap(own.bounds, area));
        let mut points = 0.0;
        let mut entries = 0.0;
        for index in near.flat_map(|own| own.points.clone()).filter(|index| is_inside(*index)) {
            points += 1.0;
            entries += f64::from(index == 0 || !is_inside(index - 1));
        }
        (points, entries)
    }

    /// Whether a leader would run over a sign or a line, other than the one that it starts on.
    fn is_crossed(&self, [from, to]: [Point; 2], nearby: &Surroundings) -> bool {
        let along = to - from;
        let is_touched = |point: Point| {
            let share = (point - from).dot(along) / along.dot(along);
            let off = point - from - along * share;
            (0.0..=1.0).contains(&share) && off.dot(off) < (GRAIN * 0.6) * (GRAIN * 0.6)
        };
        let reach = Rect::around([from, to]);
        let middle = from.lerp(to, 0.5);
        let all = nearby.own.iter().map(|own| (*own, false)).chain(nearby.blocking.iter().copied());
        all.filter(|(obstacle, _)| overlap(obstacle.bounds, reach)).any(|(obstacle, is_foreign)| {
            let counts = |point: Point| is_foreign || (point - from).length() > 2.5 * GRAIN;
            match obstacle.leg {
                None => holds(obstacle.bounds, middle) && !holds(obstacle.bounds, from),
                Some(_) => self.points_of(obstacle).iter().any(|at| is_touched(*at) && counts(*at)),
            }
        })
    }
}
