//! Point-feature label placement, by the greedy method: each label in turn takes the cheapest of
//! its candidate positions, and is never moved again.
//!
//! The candidates lie on each anchor, and around it in 16 directions at 11 distances. One costs its
//! distance, and more for each obstacle that it covers and for a leader that crosses something. So
//! a label that would cover a line of cost 0.5 at a distance of 0.07 goes to a clear spot at 0.38,
//! but not to one at 0.75. Distances are tried in rising order, which ends the search as soon as
//! the distance alone costs too much (branch and bound).
//!
//! A label never leaves the bounds, or covers what is reserved, as every earlier label is. Of equal
//! candidates the first wins, so the result is the same on every run. Obstacles are kept in a
//! spatial hash, by the cell of their centre.

use std::ops::Range;
use std::sync::LazyLock;

use rustc_hash::FxHashMap;

use crate::scene::{Point, Rect};

/// How far from its anchor a label is tried, in units.
const GAPS: [f64; 11] = [0.07, 0.16, 0.26, 0.38, 0.55, 0.75, 1.0, 1.4, 2.0, 3.0, 4.5];

/// Beyond this gap a label's leader may cross something, and what that costs.
const LONG_LEADER: f64 = 0.3;
const CROSSING_COST: f64 = 0.5;

pub static DIRECTIONS: LazyLock<[Point; 16]> =
    LazyLock::new(|| std::array::from_fn(|turn| Point::towards(22.5 * turn as f64 - 90.0)));

/// The owner of an obstacle that no label may cover for free.
pub const NO_OWNER: usize = usize::MAX;

struct Obstacle {
    area: Rect,
    /// Of covering it, in units of distance. Infinite for what must stay clear.
    cost: f64,
    owner: usize,
    /// The one before it in the same cell.
    previous: Option<usize>,
}

/// A point that a label could be attached to.
#[derive(Clone, Copy)]
pub struct Anchor {
    pub at: Point,
    /// How much worse than the best anchor this one is.
    pub cost: f64,
}

/// A label that is to be placed.
pub struct LabelRequest<'a> {
    pub size: Point,
    pub anchors: &'a [Anchor],
    /// The owners of lines that the label may cover for free.
    pub own: Range<usize>,
    /// A point that the label must not seem to belong to.
    pub rival: Option<Point>,
}

/// Where a label goes, and the anchor that it belongs to.
#[derive(Clone, Copy)]
pub struct Placement {
    pub area: Rect,
    pub anchor: Point,
}

impl Placement {
    /// From the anchor to the nearest point of the label, unless the label lies on it.
    pub fn leader(&self) -> Option<[Point; 2]> {
        let nearest = self.area.nearest_to(self.anchor);
        (nearest != self.anchor).then_some([self.anchor, nearest])
    }
}

/// As far out as takes the edge or the corner of a label to the anchor, and `gap` more.
pub fn centre_beside(anchor: Point, half_size: Point, way: Point, gap: f64) -> Point {
    let [x, y] = [way.x, way.y].map(|along| (along * 1.42).clamp(-1.0, 1.0));
    anchor + Point::new(x * half_size.x, y * half_size.y) + way * gap
}

pub struct LabelPlacer {
    bounds: Rect,
    /// In pixels: the side of a cell, and the most that an obstacle measures.
    unit: f64,
    obstacles: Vec<Obstacle>,
    /// The last obstacle whose centre is in each cell.
    cells: FxHashMap<[i32; 2], usize>,
}

impl LabelPlacer {
    pub fn new(bounds: Rect, unit: f64) -> Self {
        Self { bounds, unit, obstacles: Vec::new(), cells: FxHashMap::default() }
    }

    fn cell_of(&self, point: Point) -> [i32; 2] {
        [point.x, point.y].map(|along| (along / self.unit) as i32)
    }

    pub fn holds(&self, point: Point) -> bool {
        self.bounds.meets(Rect::around([point]))
    }

    /// No label may cover `area`.
    pub fn reserve(&mut self, area: Rect) {
        let [across, down] =
            [area.width(), area.height()].map(|side| (side / self.unit).ceil().max(1.0));
        let width = area.width() / across;
        let height = area.height() / down;
        for (x, y) in (0..across as u32).flat_map(|x| (0..down as u32).map(move |y| (x, y))) {
            let corner = area.min + Point::new(f64::from(x) * width, f64::from(y) * height);
            self.discourage(Rect::sized(corner, width, height), f64::INFINITY, NO_OWNER);
        }
    }

    /// A label had better not cover `area`, which is at most a unit across.
    pub fn discourage(&mut self, area: Rect, cost: f64, owner: usize) {
        let previous = self.cells.insert(self.cell_of(area.centre()), self.obstacles.len());
        self.obstacles.push(Obstacle { area, cost, owner, previous });
    }

    fn around(&self, area: Rect) -> impl Iterator<Item = &Obstacle> {
        // An obstacle reaches at most half a unit from its centre.
        let Rect { min, max } = area.grown(self.unit / 2.0);
        let [left, top] = self.cell_of(min);
        let [right, bottom] = self.cell_of(max);
        let cells = (left..=right).flat_map(move |x| (top..=bottom).map(move |y| [x, y]));
        let chain = |cell| {
            std::iter::successors(self.cells.get(&cell).copied(), |at| self.obstacles[*at].previous)
        };
        cells
            .flat_map(chain)
            .map(|at| &self.obstacles[at])
            .filter(move |obstacle| obstacle.area.meets(area))
    }

    /// The best spot for a label, which is then reserved. There may be none.
    pub fn place(&mut self, label: &LabelRequest) -> Option<Placement> {
        let mut best = None;
        let mut least = f64::INFINITY;
        let half = label.size * 0.5;
        let mut nearby = Vec::new();
        let mut gathered_for = -1.0;
        for gap in [0.0].into_iter().chain(GAPS) {
            if gap >= least {
                break;
            }
            // Obstacles are gathered for twice the distance, so that most rounds can reuse them.
            if gap > gathered_for {
                gathered_for = gap.max(0.2) * 2.0;
                let Rect { min, max } = Rect::around(label.anchors.iter().map(|anchor| anchor.at));
                let reach = Rect { min: min - label.size, max: max + label.size };
                nearby = self.around(reach.grown(gathered_for * self.unit)).collect();
                // What rules a spot out is met first.
                nearby.sort_by_key(|obstacle| obstacle.cost.is_finite());
            }
            let directions = if gap == 0.0 { &[Point::ZERO][..] } else { &*DIRECTIONS };
            for anchor in label.anchors {
                for way in directions {
                    let centre = centre_beside(anchor.at, half, *way, gap * self.unit);
                    let spot = Placement {
                        area: Rect { min: centre - half, max: centre + half },
                        anchor: anchor.at,
                    };
                    if let Some(cost) =
                        self.cost_below(least, anchor.cost + gap, spot, label, &nearby)
                    {
                        best = Some(spot);
                        least = cost;
                    }
                }
            }
        }
        let spot = best?;
        self.reserve(spot.area.grown(self.unit * 0.02));
        Some(spot)
    }

    /// `cost` and the penalties of `spot`, if together they are below `least`.
    fn cost_below(
        &self,
        least: f64,
        mut cost: f64,
        spot: Placement,
        label: &LabelRequest,
        nearby: &[&Obstacle],
    ) -> Option<f64> {
        let distance = |point: Point| (spot.area.nearest_to(point) - point).length() / self.unit;
        if cost >= least || self.bounds.union(spot.area) != self.bounds {
            return None;
        }
        for obstacle in nearby {
            if obstacle.area.meets(spot.area) && !label.own.contains(&obstacle.owner) {
                cost += obstacle.cost;
                if cost >= least {
                    return None;
                }
            }
        }
        let gap = distance(spot.anchor);
        cost += label.rival.map_or(0.0, |rival| (gap + 0.15 - distance(rival)).max(0.0) * 2.0);
        if let Some([from, to]) = spot.leader().filter(|_| gap > LONG_LEADER) {
            let samples = (gap / 0.15) as u32;
            let points = (1..=samples)
                .map(|at| Rect::around([to.lerp(from, f64::from(at) / f64::from(samples + 1))]));
            let reserved = || nearby.iter().take_while(|obstacle| obstacle.cost.is_infinite());
            let is_foreign = |area: Rect| area.nearest_to(from) != from;
            let crossed = points
                .filter(|point| reserved().any(|it| it.area.meets(*point) && is_foreign(it.area)));
            cost += crossed.count() as f64 * CROSSING_COST;
        }
        (cost < least).then_some(cost)
    }
}
