//! Threading: a cheap path between two fixed places that puts down given stops on its way.
//!
//! This is weighted A*. A state is a tile, a heading and the number of stops put down, so one
//! search both places and routes. On each tile the path may go straight, turn, or put down its next
//! stop, at the price that a [`CostModel`] asks. The heuristic is the distance to the goal, less
//! what the remaining stops will cover anyway. It overstates, so the path need not be the cheapest.
//!
//! To thread `1+` to a goal four tiles straight ahead, the three tiles between may get `1+·`, `1·+`
//! or `·1+`. The result has two placements and three wires, two of which have no tiles.
//!
//! Invariants:
//! - A path crosses itself only at right angles, on a tile that is blank both times.
//! - Nothing comes between the glyphs of a string.
//! - Only so many unfamiliar nodes are expanded for each number of stops, so the time is linear in
//!   the stops, and a search with no way through ends.

mod closed;
mod open;
mod tree;

use super::board::{Board, Ray, distance};
use super::circuit::{NetId, Pass, Placement, StopKind, Wire};
use closed::ClosedSet;
use open::OpenList;
use tree::{Crossing, Move, NodeId, Tip, Tree};

/// The price of each edge by which a path is further from its goal than its stops will take it.
const HEURISTIC_WEIGHT: f32 = 4.0;
const EDGES_PER_STOP: f32 = 0.9;

/// Further nodes that are expanded after the last stop, for each edge to the goal.
const PER_EDGE: f32 = 60.0;

/// What a path does on one tile.
#[derive(Clone, Copy)]
pub enum TileUse {
    Pass(Pass),
    /// Puts down the stop with this index.
    Put(usize, Placement),
}

impl TileUse {
    pub fn ray(self) -> Ray {
        match self {
            Self::Pass(Pass { ray, .. }) | Self::Put(_, Placement { ray, .. }) => ray,
        }
    }

    pub fn is_blank(self) -> bool {
        matches!(self, Self::Pass(Pass { turn: None, .. }))
    }
}

pub struct Price {
    pub cost: u32,
    /// Whether the tile was used like this before. Following an old path is never cut short.
    pub is_familiar: bool,
}

/// What each use of a tile costs, which is all that a search knows of what is there already.
pub trait CostModel {
    /// What the prices of all uses have in common, for a path that comes onto a tile.
    type Survey;

    fn survey(&self, board: &Board, ray: Ray) -> Self::Survey;

    /// `None` if the use is not possible.
    fn price(&self, board: &Board, survey: &Self::Survey, tile_use: TileUse) -> Option<Price>;
}

pub struct ThreadQuery<'a> {
    pub from: Ray,
    /// Each with the net that the path leaves it by.
    pub stops: &'a [(StopKind, NetId)],
    /// The arrivals that may end the path. With none, it ends at its last stop.
    pub goals: &'a [Ray],
    /// Nodes that are expanded for each stop.
    pub breadth: usize,
    /// A factor on the heuristic's weight. More is quicker, and finds worse paths.
    pub greed: f32,
}

impl ThreadQuery<'_> {
    /// For a path that has put down all its stops.
    #[inline(always)]
    fn may_end_on(&self, ray: Ray) -> bool {
        self.goals.is_empty() || self.goals.contains(&ray)
    }
}

pub struct Thread {
    pub placements: Vec<Placement>,
    /// One before each stop, and one to the goal if there is a goal.
    pub wires: Vec<Wire>,
}

/// It keeps its memory from one search to the next.
#[derive(Default)]
pub struct Threader {
    tree: Tree,
    open: OpenList<Tip>,
    closed: ClosedSet,
    /// By the number of stops put down.
    levels: Vec<Level>,
    /// Nodes expanded by all searches so far.
    pub work: usize,
}

/// One search.
struct Search<'a, C> {
    threader: &'a mut Threader,
    board: &'a mut Board,
    costs: &'a C,
    query: &'a ThreadQuery<'a>,
    /// The centre of the first goal.
    goal: Option<[f32; 2]>,
}

/// What is the same for all paths that have put down so many stops.
#[derive(Clone, Copy)]
struct Level {
    /// How many more unfamiliar nodes may be expanded.
    allowance: usize,
    /// In edges: how far the remaining stops will take the path.
    carried: f32,
    next: Option<(StopKind, NetId)>,
}

/// A node that is being expanded.
struct Origin<S> {
    id: NodeId,
    tip: Tip,
    next: Option<(StopKind, NetId)>,
    survey: S,
}

impl Threader {
    pub fn thread(
        &mut self,
        board: &mut Board,
        costs: &impl CostModel,
        query: &ThreadQuery,
    ) -> Option<Thread> {
        self.tree.clear();
        self.open.clear();
        self.closed.clear();
        self.levels.clear();
        self.levels.extend((0..=query.stops.len()).map(|stops_done| Level {
            allowance: query.breadth,
            carried: (query.stops.len() - stops_done) as f32 * EDGES_PER_STOP,
            next: query.stops.get(stops_done).copied(),
        }));
        let goal = query.goals.first().map(|goal| board.centre(goal.cell));
        Search { threader: self, board, costs, query, goal }.run()
    }
}

impl<C: CostModel> Search<'_, C> {
    fn run(mut self) -> Option<Thread> {
        let query = self.query;
        let ray = self.board.step(query.from);
        let to_the_goal = query.breadth * 2 + (self.to_go(ray) * PER_EDGE) as usize;
        self.threader.levels[query.stops.len()].allowance += to_the_goal;
        self.threader.open.push(0, Tip::first(ray));
        while let Some(tip) = self.threader.open.pop() {
            let threader = &mut *self.threader;
            let level = &mut threader.levels[tip.stops_done as usize];
            if level.next.is_none() && query.may_end_on(tip.ray()) {
                return Some(threader.tree.thread_to(tip, query));
            }
            let may_expand = tip.is_familiar() | (level.allowance > 0);
            if may_expand && threader.closed.insert(tip.ray(), tip.stops_done) {
                level.allowance -= usize::from(!tip.is_familiar());
                threader.work += 1;
                let level = *level;
                self.expand(tip, level);
            }
        }
        None
    }

    #[inline(always)]
    fn to_go(&self, ray: Ray) -> f32 {
        self.goal.map_or(0.0, |goal| distance(self.board.centre(ray.cell), goal))
    }

    #[inline(always)]
    fn expand(&mut self, tip: Tip, level: Level) {
        let ray = tip.ray();
        let id = self.threader.tree.add(tip);
        let behind = self.threader.tree.footprint(id, ray.cell);
        if behind.has_glyph || behind.is_wired_along(ray) {
            return;
        }
        let survey = self.costs.survey(self.board, ray);
        let from = &Origin { id, tip, next: level.next, survey };
        let may_wander = !level.next.is_some_and(|(kind, _)| kind.is_glued());
        if may_wander {
            self.offer(from, Move::Straight, level);
        }
        // The path crosses itself here, and a glyph would act on both passes.
        if behind.is_wired() {
            return;
        }
        if may_wander {
            self.offer(from, Move::Left, level);
            self.offer(from, Move::Right, level);
        }
        let Some((kind, _)) = level.next else { return };
        let after = self.threader.levels[tip.stops_done as usize + 1];
        if !kind.is_junction() {
            return self.offer(from, Move::Put, after);
        }
        let is_merge = kind == StopKind::Merge;
        for [through, turned] in
            [[Move::LeftJunction, Move::LeftAtMerge], [Move::RightJunction, Move::RightAtMerge]]
        {
            self.offer(from, through, after);
            if is_merge {
                self.offer(from, turned, after);
            }
        }
    }

    /// `level` is the one that the move leads to. Inlined, so that each move gets code of its own.
    #[inline(always)]
    fn offer(&mut self, from: &Origin<C::Survey>, choice: Move, level: Level) {
        let Crossing { tile_use, exit, arm } = choice.made_at(from.tip, from.next);
        let Some(price) = self.costs.price(self.board, &from.survey, tile_use) else { return };
        let Price { mut cost, is_familiar } = price;
        let ray = self.board.step(exit);
        let stops_done = from.tip.stops_done + u32::from(matches!(tile_use, TileUse::Put(..)));
        // Most nodes would only wait in the queue to be passed over.
        let is_idle = (!is_familiar & (level.allowance == 0))
            || self.threader.closed.contains(ray, stops_done);
        if is_idle && !(level.next.is_none() && self.query.may_end_on(ray)) {
            return;
        }
        let mut previous = from.id;
        // A junction that stays where it was has room for its third arm already.
        if let Some(arm) = arm.filter(|_| !is_familiar) {
            let arm = self.board.step(arm);
            let Some(extra) = self.price_of_arm(from.id, arm) else { return };
            cost += extra;
            previous = self.threader.tree.with_arm(from.id, arm);
        }
        cost += from.tip.cost;
        let tip = Tip::new(ray, (previous, choice), stops_done, Price { cost, is_familiar });
        let beyond = self.to_go(ray) - level.carried;
        // Unlike `max`, this need not look out for a NaN.
        let beyond = if beyond > 0.0 { beyond } else { 0.0 };
        self.threader.open.push(cost + (beyond * HEURISTIC_WEIGHT * self.query.greed) as u32, tip);
    }

    fn price_of_arm(&self, id: NodeId, ray: Ray) -> Option<u32> {
        let survey = self.costs.survey(self.board, ray);
        let price =
            self.costs.price(self.board, &survey, TileUse::Pass(Pass { ray, turn: None }))?;
        (!self.threader.tree.footprint(id, ray.cell).has_glyph).then_some(price.cost)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::layout::circuit::StopId;

    /// Allows the uses that its function does, all at one price.
    struct Only<F>(F);

    impl<F: Fn(TileUse) -> bool> CostModel for Only<F> {
        type Survey = ();

        fn survey(&self, _: &Board, _: Ray) {}

        fn price(&self, _: &Board, (): &(), tile_use: TileUse) -> Option<Price> {
            self.0(tile_use).then_some(Price { cost: 1, is_familiar: false })
        }
    }

    fn query<'a>(from: Ray, stops: &'a [(StopKind, NetId)], goals: &'a [Ray]) -> ThreadQuery<'a> {
        ThreadQuery { from, stops, goals, breadth: 10, greed: 1.0 }
    }

    #[test]
    fn a_junction_needs_a_blank_for_its_third_arm() {
        let (mut board, start) = Board::new(0);
        let stops = [(StopKind::Fork, StopId::START.onward())];
        let query = query(start, &stops, &[]);
        let no_blanks = Only(|tile_use: TileUse| !tile_use.is_blank());
        assert!(Threader::default().thread(&mut board, &Only(|_| true), &query).is_some());
        assert!(Threader::default().thread(&mut board, &no_blanks, &query).is_none());
    }

    #[test]
    fn a_search_that_cannot_succeed_stops_at_its_allowance() {
        let (mut board, start) = Board::new(0);
        let stops = [(StopKind::Flag, StopId::START.onward())];
        let no_stops = Only(|tile_use| matches!(tile_use, TileUse::Pass(_)));
        let mut threader = Threader::default();
        assert!(threader.thread(&mut board, &no_stops, &query(start, &stops, &[])).is_none());
        // The first node counts as familiar, and is free.
        assert_eq!(threader.work, 11);
    }
}
