//! The paths that a search has followed, as a tree of the nodes that it has expanded.

use super::sites::{SiteId, SiteRay};
use super::{Price, Thread, ThreadQuery, TileUse};
use crate::layout::board::Ray;
use crate::layout::circuit::{NetId, Pass, Placement, StopKind, Wire};
use crate::layout::ids::{Id, IdVec, id_type};

id_type! {
    /// A node of the current search.
    #[derive(Default)]
    NodeId
}

impl NodeId {
    /// The parent of the first tip. It stands for no tile.
    const ROOT: Self = Self(u32::MAX);
}

/// What a path does on a tile, whichever tile that is.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Move {
    Straight,
    Left,
    Right,
    /// Puts down the next stop, which is not a junction.
    Put,
    /// Puts down a fork, or a merge that the path goes straight through. The left one is `^`, and the right
    /// one `v`.
    LeftJunction,
    RightJunction,
    /// Puts down a merge that turns this path.
    LeftAtMerge,
    RightAtMerge,
}

/// A move as it is made on one tile.
pub struct Crossing {
    pub tile_use: TileUse,
    pub exit: Ray,
    /// The side of a junction that this path does not use.
    pub arm: Option<Ray>,
}

impl Move {
    const ALL: [Self; 8] = [
        Self::Straight,
        Self::Left,
        Self::Right,
        Self::Put,
        Self::LeftJunction,
        Self::RightJunction,
        Self::LeftAtMerge,
        Self::RightAtMerge,
    ];

    /// Applies the move at `ray`. `next` is the stop that the path has to put down next, with the net by
    /// which it leaves that stop.
    #[inline(always)]
    pub fn made_at(self, ray: Ray, stops_done: usize, next: Option<(StopKind, NetId)>) -> Crossing {
        let side = |left| ray.facing(if left { ray.heading.left() } else { ray.heading.right() });
        let pass = |turn| TileUse::Pass(Pass { ray, turn });
        let put = |ray, turns_left| TileUse::Put(stops_done, Placement { ray, turns_left });
        let turns_left = matches!(self, Self::LeftJunction | Self::LeftAtMerge);
        let (tile_use, exit, arm) = match self {
            Self::Straight => (pass(None), ray, None),
            Self::Left => (pass(Some('<')), side(true), None),
            Self::Right => (pass(Some('>')), side(false), None),
            Self::Put => (put(ray, false), ray, None),
            Self::LeftJunction | Self::RightJunction => match next {
                Some((kind @ StopKind::Fork, net)) => {
                    let exit = |net| Placement { ray, turns_left }.exit(kind, net);
                    (put(ray, turns_left), exit(net), Some(exit(net.sibling())))
                }
                _ => (put(ray, turns_left), ray, Some(side(turns_left))),
            },
            Self::LeftAtMerge | Self::RightAtMerge => {
                (put(side(turns_left), turns_left), side(turns_left), Some(side(!turns_left)))
            }
        };
        Crossing { tile_use, exit, arm }
    }
}

/// The end of a path, on a tile that it has done nothing with yet.
#[derive(Clone, Copy, Default)]
pub struct Tip {
    pub ray: SiteRay,
    /// The node of the tile before.
    previous: NodeId,
    pub cost: u32,
    /// From the lowest bit up, this holds whether the step is familiar, the move on the previous tile, and
    /// the number of stops put down. Separate fields would stall the processor each time that a new tip is
    /// copied.
    packed: u32,
}

impl Tip {
    #[inline(always)]
    pub fn new(
        ray: SiteRay,
        (previous, done): (NodeId, Move),
        stops_done: u32,
        price: Price,
    ) -> Self {
        let packed = u32::from(price.is_familiar) | (done as u32) << 1 | stops_done << 4;
        Self { ray, previous, cost: price.cost, packed }
    }

    pub fn first(ray: SiteRay) -> Self {
        Self::new(ray, (NodeId::ROOT, Move::Straight), 0, Price { cost: 0, is_familiar: true })
    }

    #[inline(always)]
    pub fn is_familiar(self) -> bool {
        self.packed & 1 == 1
    }

    #[inline(always)]
    pub fn stops_done(self) -> u32 {
        self.packed >> 4
    }

    #[inline(always)]
    fn last_move(self) -> Option<(NodeId, Move)> {
        (self.previous != NodeId::ROOT)
            .then(|| (self.previous, Move::ALL[(self.packed as usize >> 1) % 8]))
    }
}

#[derive(Clone, Copy)]
struct Node {
    tip: Tip,
    /// If the path puts a junction here: the first tile of its third arm, which is kept blank.
    arm: Option<SiteRay>,
    /// A Bloom filter of the path's earlier tiles and of its junctions' arms. It avoids most walks back along
    /// the path.
    bloom: [u64; BLOOM_WORDS],
}

impl Node {
    #[inline(always)]
    fn bloom_with(&self, site: SiteId) -> [u64; BLOOM_WORDS] {
        let (word, bit) = bloom_bit(site);
        std::array::from_fn(|index| self.bloom[index] | if index == word { bit } else { 0 })
    }
}

const BLOOM_WORDS: usize = 4;

fn bloom_bit(site: SiteId) -> (usize, u64) {
    (site.index() / 64 % BLOOM_WORDS, 1 << (site.index() % 64))
}

/// What a path has already done on a tile.
#[derive(Clone, Copy, Default)]
pub struct Footprint {
    pub has_glyph: bool,
    /// A bit for each axis along which the path runs over the tile.
    wired_axes: u32,
}

impl Footprint {
    pub fn is_wired(self) -> bool {
        self.wired_axes != 0
    }

    pub fn is_wired_along(self, ray: SiteRay) -> bool {
        self.wired_axes & 1 << ray.axis() != 0
    }
}

#[derive(Default)]
pub struct Tree {
    nodes: IdVec<NodeId, Node>,
    /// The first node that is on each site, or has an arm there. A long path fills its Bloom filter, and then
    /// this is what ends a walk back along it.
    first_nodes: IdVec<SiteId, Option<NodeId>>,
}

impl Tree {
    pub fn clear(&mut self) {
        self.nodes.clear();
        self.first_nodes.clear();
    }

    #[inline(always)]
    fn push(&mut self, node: Node, site: SiteId) -> NodeId {
        let id = self.nodes.push(node);
        self.first_nodes.entry(site).get_or_insert(id);
        id
    }

    #[inline(always)]
    pub fn add(&mut self, tip: Tip) -> NodeId {
        let Some((before, _)) = tip.last_move() else {
            return self.push(Node { tip, arm: None, bloom: [0; BLOOM_WORDS] }, tip.ray.site());
        };
        let before = &self.nodes[before];
        let bloom = before.bloom_with(before.tip.ray.site());
        self.push(Node { tip, arm: None, bloom }, tip.ray.site())
    }

    /// Adds a copy of a node, for the path that puts a junction there with `arm` as its third arm.
    pub fn with_arm(&mut self, id: NodeId, arm: SiteRay) -> NodeId {
        let node = &self.nodes[id];
        let bloom = node.bloom_with(arm.site());
        self.push(Node { tip: node.tip, arm: Some(arm), bloom }, arm.site())
    }

    /// What the path that leads to a node has already done on `site`.
    #[inline(always)]
    pub fn footprint(&self, id: NodeId, site: SiteId) -> Footprint {
        let mut footprint = Footprint::default();
        let (word, bit) = bloom_bit(site);
        let mut node = &self.nodes[id];
        // Bits are only ever added, so once one is clear no earlier node has it.
        while node.bloom[word] & bit != 0
            && let Some((before, done)) = node.tip.last_move()
            && matches!(self.first_nodes.get(site), Some(Some(first)) if *first <= before)
        {
            node = &self.nodes[before];
            if let Some(arm) = node.arm.filter(|arm| arm.site() == site) {
                footprint.wired_axes |= 1 << arm.axis();
            }
            match (node.tip.ray.site() == site, done) {
                (true, Move::Straight) => footprint.wired_axes |= 1 << node.tip.ray.axis(),
                (true, _) => footprint.has_glyph = true,
                (false, _) => {}
            }
        }
        footprint
    }

    /// The path that ends in `tip`.
    pub fn thread_to(
        &self,
        tip: Tip,
        query: &ThreadQuery,
        on_board: impl Fn(SiteRay) -> Ray,
    ) -> Thread {
        let moves =
            std::iter::successors(tip.last_move(), |(id, _)| self.nodes[*id].tip.last_move());
        let mut thread = Thread { placements: Vec::new(), wires: Vec::new() };
        let mut from = query.from;
        let mut passes = Vec::new();
        for (id, done) in Vec::from_iter(moves).into_iter().rev() {
            let at = self.nodes[id].tip;
            let to = on_board(at.ray);
            let next = query.stops.get(thread.placements.len()).copied();
            let Crossing { tile_use, exit, .. } = done.made_at(to, thread.placements.len(), next);
            match tile_use {
                TileUse::Pass(pass) => passes.push(pass),
                TileUse::Put(_, placement) => {
                    thread.wires.push(Wire { from, passes: std::mem::take(&mut passes), to });
                    thread.placements.push(placement);
                    from = exit;
                }
            }
        }
        if !query.goals.is_empty() {
            thread.wires.push(Wire { from, passes, to: on_board(tip.ray) });
        }
        debug_assert_eq!(thread.placements.len(), query.stops.len(), "every stop is put down");
        thread
    }
}
