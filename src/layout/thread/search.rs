//! The search itself. Most of the time of a hard edit is spent here, so it is written for speed.

use super::closed::{ClosedSet, Marks, Stage};
use super::open::OpenList;
use super::perimeter::{Approach, Perimeter};
use super::sites::{Arrival, SiteId, SiteRay, Sites};
use super::tree::{Crossing, Move, NodeId, Tip, Tree};
use super::{CostModel, Price, Thread, ThreadQuery, TileUse};
use crate::layout::board::Board;
use crate::layout::circuit::{NetId, Placement, StopKind};

/// The price of each edge by which a path is further from its goal than its stops will take it.
const HEURISTIC_WEIGHT: f32 = 4.0;
const EDGES_PER_STOP: f32 = 0.9;

/// After the last stop, this many extra nodes may be expanded for each edge between the start and the goal.
const PER_EDGE: f32 = 60.0;

/// Runs searches, and reuses its allocations from one to the next. `S` is the [`CostModel::PriceBasis`].
pub struct Threader<S> {
    sites: Sites<S>,
    tree: Tree,
    frontier: Frontier,
    /// A level for each number of stops put down.
    levels: Vec<Level>,
    /// Nodes expanded by all searches so far.
    pub work: usize,
}

/// Which nodes are yet to be expanded, and in what order.
#[derive(Default)]
struct Frontier {
    open: OpenList<Tip>,
    closed: ClosedSet,
    perimeter: Perimeter,
    /// The cost that the heuristic assumes for each edge.
    per_edge: f32,
}

/// The data that is shared by all paths that have put down the same number of stops.
struct Level {
    stage: Stage,
    /// How many more unfamiliar nodes may be expanded.
    allowance: usize,
    /// How far the remaining stops will take the path, in edges.
    carried: f32,
    next: Option<(StopKind, NetId)>,
}

impl Level {
    /// Whether a node would be skipped instead of expanded. `|` is used because one branch on the result is
    /// quicker than a branch on each condition.
    #[inline(always)]
    fn passes_over(&self, marks: Marks, is_familiar: bool) -> bool {
        marks.is_surely_closed(self.stage) | (self.allowance < usize::from(!is_familiar))
    }
}

impl<S> Default for Threader<S> {
    fn default() -> Self {
        let (sites, tree, frontier, levels) = Default::default();
        Self { sites, tree, frontier, levels, work: 0 }
    }
}

impl<S: Copy> Threader<S> {
    pub fn thread(
        &mut self,
        board: &mut Board,
        costs: &impl CostModel<PriceBasis = S>,
        query: &ThreadQuery,
    ) -> Option<Thread> {
        self.set_out(board, costs, query);
        while let Some(tip) = self.frontier.open.pop() {
            let level = &mut self.levels[tip.stops_done() as usize];
            let closed = &mut self.frontier.closed;
            let marks = closed.marks(tip.ray);
            if marks.is_goal(level.stage) {
                return Some(self.tree.thread_to(tip, query, |ray| self.sites.on_board(ray)));
            }
            if !level.passes_over(marks, tip.is_familiar()) && closed.insert(tip.ray, level.stage) {
                level.allowance -= usize::from(!tip.is_familiar());
                self.work += 1;
                self.expand(tip, board, costs);
            }
        }
        None
    }

    #[inline(never)]
    fn set_out(
        &mut self,
        board: &mut Board,
        costs: &impl CostModel<PriceBasis = S>,
        query: &ThreadQuery,
    ) {
        let Self { sites, tree, frontier, levels, work } = self;
        sites.reset(query.goals.first().map(|goal| board.centre(goal.cell)));
        let first_tile = board.step(query.from);
        let start = sites.arrival(board, first_tile);
        let goals = Vec::from_iter(query.goals.iter().map(|goal| sites.arrival(board, *goal)));
        let per_edge = HEURISTIC_WEIGHT * query.greed;
        let approach = Approach { start, goals: &goals, per_edge, most_nodes: query.perimeter };
        *work += frontier.perimeter.find(approach, sites, board, costs);
        frontier.per_edge = per_edge;
        frontier.closed.reset(&Vec::from_iter(goals.iter().map(|goal| goal.ray)));
        frontier.closed.grow(sites.rays());
        frontier.open.clear();
        frontier.open.push(0, Tip::first(start.ray));
        tree.clear();

        let stops = query.stops.len();
        levels.clear();
        levels.extend((0..=stops).map(|stops_done| Level {
            stage: Stage::new(stops_done, stops),
            allowance: query.breadth,
            carried: (stops - stops_done) as f32 * EDGES_PER_STOP,
            next: query.stops.get(stops_done).copied(),
        }));
        levels[stops].allowance += query.breadth * 2 + (start.to_go * PER_EDGE) as usize;
    }

    #[inline(always)]
    fn look_around(
        &mut self,
        site: SiteId,
        board: &mut Board,
        costs: &impl CostModel<PriceBasis = S>,
    ) {
        if self.sites.look_around(site, board, costs) {
            self.frontier.closed.grow(self.sites.rays());
        }
    }

    #[inline(always)]
    fn expand(&mut self, tip: Tip, board: &mut Board, costs: &impl CostModel<PriceBasis = S>) {
        let id = self.tree.add(tip);
        let behind = self.tree.footprint(id, tip.ray.site());
        if behind.has_glyph || behind.is_wired_along(tip.ray) {
            return;
        }
        self.look_around(tip.ray.site(), board, costs);
        let outlook = self.sites.outlook(tip.ray.site());
        let choices = outlook.choices(tip.ray);
        let heading = tip.ray.heading();
        let stops_done = tip.stops_done() as usize;
        let level = &self.levels[stops_done];
        let frontier = &mut self.frontier;
        let step = |done, side| Step { from: id, cost: tip.cost, done, to: outlook.exit(side) };

        let may_wander = !level.next.is_some_and(|(kind, _)| kind.is_glued());
        if may_wander {
            frontier.offer(step(Move::Straight, heading), choices.straight, level);
        }
        // The path crosses itself here, and a glyph would act on both passes.
        if behind.is_wired() {
            return;
        }
        if may_wander {
            frontier.offer(step(Move::Left, heading.left()), choices.left, level);
            frontier.offer(step(Move::Right, heading.right()), choices.right, level);
        }
        let Some((kind, _)) = level.next else { return };
        if kind.is_junction() {
            return self.put_junction(id, tip, kind, board, costs);
        }
        let placement = Placement { ray: self.sites.on_board(tip.ray), turns_left: false };
        let price = costs.price(board, &choices.basis, TileUse::Put(stops_done, placement));
        frontier.offer(step(Move::Put, heading), price, &self.levels[stops_done + 1]);
    }

    #[inline(never)]
    fn put_junction(
        &mut self,
        id: NodeId,
        tip: Tip,
        kind: StopKind,
        board: &mut Board,
        costs: &impl CostModel<PriceBasis = S>,
    ) {
        use Move::{LeftAtMerge, LeftJunction, RightAtMerge, RightJunction};
        let moves: &[Move] = match kind {
            StopKind::Merge => &[LeftJunction, LeftAtMerge, RightJunction, RightAtMerge],
            _ => &[LeftJunction, RightJunction],
        };
        let stops_done = tip.stops_done() as usize;
        let next = self.levels[stops_done].next;
        let ray = self.sites.on_board(tip.ray);
        let outlook = *self.sites.outlook(tip.ray.site());
        for &done in moves {
            let Crossing { tile_use, exit, arm } = done.made_at(ray, stops_done, next);
            let to = outlook.exit(exit.heading);
            let price = costs.price(board, &outlook.choices(tip.ray).basis, tile_use);
            let after = &self.levels[stops_done + 1];
            let Some(price) = price.filter(|price| self.frontier.wants(to, *price, after)) else {
                continue;
            };
            let mut step = Step { from: id, cost: tip.cost, done, to };
            // A junction that stays where it was already has room for its third arm.
            if let Some(arm) = arm.filter(|_| !price.is_familiar) {
                let arm = outlook.exit(arm.heading).ray;
                self.look_around(arm.site(), board, costs);
                let Some(extra) = self.price_of_arm(id, arm) else { continue };
                step.cost += extra;
                step.from = self.tree.with_arm(id, arm);
            }
            self.frontier.offer(step, Some(price), &self.levels[stops_done + 1]);
        }
    }

    fn price_of_arm(&self, id: NodeId, arm: SiteRay) -> Option<u32> {
        let price = self.sites.outlook(arm.site()).choices(arm).straight?;
        (!self.tree.footprint(id, arm.site()).has_glyph).then_some(price.cost)
    }
}

/// A move that takes a path one tile further.
#[derive(Clone, Copy)]
struct Step {
    from: NodeId,
    /// The cost of the path so far.
    cost: u32,
    done: Move,
    to: Arrival,
}

impl Frontier {
    /// Whether a node is worth queuing. Without this check, many nodes would wait in the queue only to be
    /// skipped.
    #[inline(always)]
    fn wants(&self, to: Arrival, price: Price, level: &Level) -> bool {
        let marks = self.closed.marks(to.ray);
        !level.passes_over(marks, price.is_familiar) || marks.is_goal(level.stage)
    }

    /// Queues a step if it is wanted. `level` is the level that the step leads to. This is inlined so that
    /// each move gets specialised code.
    #[inline(always)]
    fn offer(&mut self, Step { from, cost, done, to }: Step, price: Option<Price>, level: &Level) {
        let Some(price) = price.filter(|price| self.wants(to, *price, level)) else { return };
        let whole = Price { cost: cost + price.cost, ..price };
        let beyond = to.to_go - level.carried;
        // This is faster than `max`, which has to handle NaN.
        let beyond = if beyond > 0.0 { beyond } else { 0.0 };
        let estimate = whole.cost + (beyond * self.per_edge) as u32 + self.perimeter.toll(to.ray);
        self.open.push(estimate, Tip::new(to.ray, (from, done), level.stage.stops_done, whole));
    }
}
