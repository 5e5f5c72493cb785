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

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::FxHashSet;

use super::board::{Board, CellId, Ray, distance};
use super::circuit::{NetId, Pass, Placement, StopKind, Wire};
use super::ids::{Id, IdVec, id_type};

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
    /// `None` if the use is not possible.
    fn price(&self, board: &Board, tile_use: TileUse) -> Option<Price>;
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
    fn is_done(&self, ray: Ray, stops_done: usize) -> bool {
        stops_done == self.stops.len() && (self.goals.is_empty() || self.goals.contains(&ray))
    }
}

pub struct Thread {
    pub placements: Vec<Placement>,
    /// One before each stop, and one to the goal if there is a goal.
    pub wires: Vec<Wire>,
}

id_type! {
    /// A node of the current search.
    NodeId
}

/// How a node was reached.
#[derive(Clone, Copy)]
struct Predecessor {
    /// The node on the tile before, what was done there, and how that tile was left.
    node: NodeId,
    tile_use: TileUse,
    exit: Ray,
}

struct ThreadNode {
    ray: Ray,
    previous: Option<Predecessor>,
    /// The first tile of the third arm of a junction that was just put down. It is kept blank.
    arm: Option<Ray>,
    stops_done: usize,
    cost: u32,
    is_familiar: bool,
    /// A Bloom filter of the tiles behind, which spares most walks back along the path.
    bloom: [u64; 4],
}

/// What a path has already done on a tile.
#[derive(Default)]
struct Footprint {
    has_glyph: bool,
    wired_axes: [bool; 2],
}

#[derive(Default)]
pub struct Threader {
    nodes: IdVec<NodeId, ThreadNode>,
    /// Each entry is a node's estimate above its number, so that one comparison also breaks ties.
    open: BinaryHeap<Reverse<u64>>,
    closed: FxHashSet<u64>,
    /// By the number of stops put down: how many more unfamiliar nodes may be expanded.
    allowances: Vec<usize>,
    /// Nodes expanded by all searches so far.
    pub work: usize,
}

fn bloom_bit(cell: CellId) -> (usize, u64) {
    (cell.index() / 64 % 4, 1 << (cell.index() % 64))
}

impl Threader {
    pub fn thread(
        &mut self,
        board: &mut Board,
        costs: &impl CostModel,
        query: &ThreadQuery,
    ) -> Option<Thread> {
        let ray = board.step(query.from);
        let last = query.stops.len();
        self.nodes.clear();
        self.open.clear();
        let first = ThreadNode {
            ray,
            previous: None,
            arm: None,
            stops_done: 0,
            cost: 0,
            is_familiar: true,
            bloom: [0; 4],
        };
        self.enqueue(board, query, first);
        self.closed.clear();
        self.allowances = vec![query.breadth; last + 1];
        self.allowances[last] += query.breadth * 2 + (to_go(board, query, ray) * PER_EDGE) as usize;
        while let Some(Reverse(entry)) = self.open.pop() {
            let index = NodeId::from_index(entry as u32 as usize);
            let ThreadNode { ray, stops_done, is_familiar, .. } = self.nodes[index];
            if query.is_done(ray, stops_done) {
                return Some(self.finished(query, index));
            }
            if self.may_expand(stops_done, is_familiar)
                && self.closed.insert(state(ray, stops_done))
            {
                self.allowances[stops_done] -= usize::from(!is_familiar);
                self.work += 1;
                self.expand(board, costs, query, index);
            }
        }
        None
    }

    fn may_expand(&self, stops_done: usize, is_familiar: bool) -> bool {
        is_familiar || self.allowances[stops_done] > 0
    }

    #[inline]
    fn enqueue(&mut self, board: &Board, query: &ThreadQuery, node: ThreadNode) {
        let carried = (query.stops.len() - node.stops_done) as f32 * EDGES_PER_STOP;
        let heuristic =
            (to_go(board, query, node.ray) - carried).max(0.0) * HEURISTIC_WEIGHT * query.greed;
        let estimate = node.cost + heuristic as u32;
        self.open.push(Reverse(u64::from(estimate) << 32 | self.nodes.push(node).index() as u64));
    }

    fn expand(
        &mut self,
        board: &mut Board,
        costs: &impl CostModel,
        query: &ThreadQuery,
        index: NodeId,
    ) {
        let ThreadNode { ray, stops_done, .. } = self.nodes[index];
        let behind = self.footprint(index, ray.cell);
        let next = query.stops.get(stops_done);
        if behind.has_glyph || behind.wired_axes[ray.axis()] {
            return;
        }
        let may_wander = !next.is_some_and(|(kind, _)| kind.is_glued());
        let mut offer =
            |tile_use, exit, arm| self.offer(board, costs, query, index, (tile_use, exit, arm));
        if may_wander {
            offer(TileUse::Pass(Pass { ray, turn: None }), ray, None);
        }
        // The path crosses itself here, and a glyph would act on both passes.
        if behind.wired_axes.contains(&true) {
            return;
        }
        let left = ray.facing(ray.heading.left());
        let right = ray.facing(ray.heading.right());
        if may_wander {
            offer(TileUse::Pass(Pass { ray, turn: Some('<') }), left, None);
            offer(TileUse::Pass(Pass { ray, turn: Some('>') }), right, None);
        }
        let Some(&(kind, net)) = next else { return };
        let put = |ray, turns_left| TileUse::Put(stops_done, Placement { ray, turns_left });
        if !kind.is_junction() {
            return offer(put(ray, false), ray, None);
        }
        for (turns_left, side, other_side) in [(true, left, right), (false, right, left)] {
            if kind == StopKind::Merge {
                // The path goes straight through the merge, or is the one that it turns.
                offer(put(ray, turns_left), ray, Some(side));
                offer(put(side, turns_left), side, Some(other_side));
            } else {
                let placement = Placement { ray, turns_left };
                offer(
                    put(ray, turns_left),
                    placement.exit(kind, net),
                    Some(placement.exit(kind, net.sibling())),
                );
            }
        }
    }

    /// `arm` is the side of a junction that this path does not use.
    fn offer(
        &mut self,
        board: &mut Board,
        costs: &impl CostModel,
        query: &ThreadQuery,
        index: NodeId,
        (tile_use, exit, arm): (TileUse, Ray, Option<Ray>),
    ) {
        let Some(Price { mut cost, is_familiar }) = costs.price(board, tile_use) else { return };
        let ray = board.step(exit);
        let stops_done =
            self.nodes[index].stops_done + usize::from(matches!(tile_use, TileUse::Put(..)));
        // Most nodes would only wait in the queue to be passed over.
        let is_idle = !self.may_expand(stops_done, is_familiar)
            || self.closed.contains(&state(ray, stops_done));
        if is_idle && !query.is_done(ray, stops_done) {
            return;
        }
        // A junction that stays where it was has room for its third arm already.
        let arm = arm.filter(|_| !is_familiar).map(|arm| board.step(arm));
        if let Some(ray) = arm {
            match costs.price(board, TileUse::Pass(Pass { ray, turn: None })) {
                Some(price) if !self.footprint(index, ray.cell).has_glyph => cost += price.cost,
                _ => return,
            }
        }
        let before = &self.nodes[index];
        let mut bloom = before.bloom;
        for (word, bit) in [exit].into_iter().chain(arm).map(|ray| bloom_bit(ray.cell)) {
            bloom[word] |= bit;
        }
        let node = ThreadNode {
            ray,
            previous: Some(Predecessor { node: index, tile_use, exit }),
            arm,
            stops_done,
            cost: before.cost + cost,
            is_familiar,
            bloom,
        };
        self.enqueue(board, query, node);
    }

    fn behind(&self, index: NodeId) -> impl Iterator<Item = &ThreadNode> {
        let at = |index: NodeId| &self.nodes[index];
        std::iter::successors(Some(at(index)), move |node| Some(at(node.previous?.node)))
    }

    fn footprint(&self, index: NodeId, cell: CellId) -> Footprint {
        let mut footprint = Footprint::default();
        let (word, bit) = bloom_bit(cell);
        // Bits are only ever added, so once one is clear no earlier node has it.
        for node in self.behind(index).take_while(|node| node.bloom[word] & bit != 0) {
            if let Some(arm) = node.arm.filter(|arm| arm.cell == cell) {
                footprint.wired_axes[arm.axis()] = true;
            }
            match node.previous.filter(|previous| previous.exit.cell == cell) {
                Some(Predecessor { tile_use, exit, .. }) if tile_use.is_blank() => {
                    footprint.wired_axes[exit.axis()] = true
                }
                Some(_) => footprint.has_glyph = true,
                None => {}
            }
        }
        footprint
    }

    fn finished(&self, query: &ThreadQuery, index: NodeId) -> Thread {
        let steps: Vec<_> = self.behind(index).filter_map(|node| node.previous).collect();
        let mut thread = Thread { placements: Vec::new(), wires: Vec::new() };
        let mut from = query.from;
        let mut passes = Vec::new();
        for Predecessor { node: before, tile_use, exit } in steps.into_iter().rev() {
            match tile_use {
                TileUse::Pass(pass) => passes.push(pass),
                TileUse::Put(_, placement) => {
                    let to = self.nodes[before].ray;
                    thread.wires.push(Wire { from, passes: std::mem::take(&mut passes), to });
                    thread.placements.push(placement);
                    from = exit;
                }
            }
        }
        if !query.goals.is_empty() {
            thread.wires.push(Wire { from, passes, to: self.nodes[index].ray });
        }
        debug_assert_eq!(thread.placements.len(), query.stops.len(), "every stop is put down");
        thread
    }
}

/// No two states of a search have the same.
fn state(ray: Ray, stops_done: usize) -> u64 {
    (stops_done as u64) << 34 | ray.number()
}

fn to_go(board: &Board, query: &ThreadQuery, ray: Ray) -> f32 {
    let goal = query.goals.first().unwrap_or(&ray);
    distance(board.centre(ray.cell), board.centre(goal.cell))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::layout::circuit::StopId;

    /// Allows the uses that its function does, all at one price.
    struct Only<F>(F);

    impl<F: Fn(TileUse) -> bool> CostModel for Only<F> {
        fn price(&self, _: &Board, tile_use: TileUse) -> Option<Price> {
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
