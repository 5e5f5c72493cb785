//! A program as a netlist, which has the glyphs that the program needs and the connections between them, but
//! no turns or tiles.
//!
//! A *stop* is such a glyph, and a *net* leads from one stop to the next. On the tiles, a stop has a
//! [`Placement`] and a net has a [`Wire`] of blanks and turns. `@if 1 @end` is:
//!
//! ```text
//! Start → Fork ─true──→ 1 → Flag → Merge → ;
//!           └───false─────→ Flag ────┘
//! ```
//!
//! Only a fork has two nets out, and only a merge has two in.

use super::board::Ray;
use super::ids::{IdVec, id_type};

id_type! {
    /// A glyph that the program needs, which is any glyph except a turn.
    StopId
}

id_type! {
    /// A way out of a stop. Two ids are reserved for every stop, but only a fork uses the second.
    NetId
}

impl StopId {
    pub const START: Self = Self(0);

    /// The net that goes on from this stop. For a fork, it is the net that is taken when the test is true.
    pub fn onward(self) -> NetId {
        NetId(2 * self.0)
    }

    /// The net that a fork takes when its test is false.
    pub fn when_false(self) -> NetId {
        NetId(2 * self.0 + 1)
    }

    pub fn outputs(self) -> [NetId; 2] {
        [self.onward(), self.when_false()]
    }
}

impl NetId {
    /// The stop that this net leaves.
    pub fn source(self) -> StopId {
        StopId(self.0 / 2)
    }

    /// The other net of the same stop.
    pub fn sibling(self) -> Self {
        Self(self.0 ^ 1)
    }

    /// The corresponding net of another stop.
    pub fn at(self, stop: StopId) -> Self {
        if self.is_onward() { stop.onward() } else { stop.when_false() }
    }

    fn is_onward(self) -> bool {
        self == self.source().onward()
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum StopKind {
    Start,
    Glyph(char),
    /// A character inside a string, and the quote that ends one.
    Quoted(char),
    Closer(char),
    /// The constant that steers a path through a merge.
    Flag,
    Fork,
    Merge,
}

impl StopKind {
    /// Whether the stop has to be on the tile right after the previous stop. That is so inside a string,
    /// which can neither turn nor be crossed.
    pub fn is_glued(self) -> bool {
        matches!(self, Self::Quoted(_) | Self::Closer(_))
    }

    pub fn is_junction(self) -> bool {
        matches!(self, Self::Fork | Self::Merge)
    }
}

/// Where a stop is. The heading is that of the path that goes straight through.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Placement {
    pub ray: Ray,
    /// For a junction, whether its glyph is `^` rather than `v`.
    pub turns_left: bool,
}

impl Placement {
    fn sideways(self, left: bool) -> Ray {
        self.ray.facing(if left { self.ray.heading.left() } else { self.ray.heading.right() })
    }

    pub fn exit(self, kind: StopKind, net: NetId) -> Ray {
        let is_true_way = kind == StopKind::Fork && net.is_onward();
        if is_true_way { self.sideways(self.turns_left) } else { self.ray }
    }

    /// How the path that a merge turns arrives on the merge's tile.
    pub fn side_entry(self) -> Ray {
        self.sideways(!self.turns_left)
    }

    pub fn entries(self, kind: StopKind) -> impl Iterator<Item = Ray> {
        [self.ray].into_iter().chain((kind == StopKind::Merge).then(|| self.side_entry()))
    }

    /// The glyph of a stop. A flag is always given as 0, since its real digit depends on how its path enters
    /// the merge.
    pub fn character(self, kind: StopKind) -> char {
        match kind {
            StopKind::Glyph(character)
            | StopKind::Quoted(character)
            | StopKind::Closer(character) => character,
            StopKind::Start | StopKind::Flag => '0',
            StopKind::Fork | StopKind::Merge if self.turns_left => '^',
            StopKind::Fork | StopKind::Merge => 'v',
        }
    }
}

/// One tile of a net, with the heading on which the path arrives and the turn glyph, if the tile is not
/// blank.
#[derive(Clone, Copy, Debug)]
pub struct Pass {
    pub ray: Ray,
    pub turn: Option<char>,
}

/// A net on the tiles.
#[derive(Clone, Debug)]
pub struct Wire {
    pub from: Ray,
    pub passes: Vec<Pass>,
    pub to: Ray,
}

#[derive(Default)]
pub struct Circuit {
    /// The kind of each stop. The first stop is the start.
    pub kinds: IdVec<StopId, StopKind>,
    /// The stop that each net leads to, if it is used.
    pub targets: IdVec<NetId, Option<StopId>>,
    /// The nets that lead into each stop. Only a merge has two.
    pub inputs: IdVec<StopId, [Option<NetId>; 2]>,
}

impl Circuit {
    pub fn add(&mut self, kind: StopKind, after: Option<NetId>) -> StopId {
        let stop = self.kinds.push(kind);
        for net in stop.outputs() {
            *self.targets.entry(net) = None;
        }
        self.inputs.push([None; 2]);
        self.connect(after, stop);
        stop
    }

    pub fn connect(&mut self, net: Option<NetId>, stop: StopId) {
        if let Some(net) = net {
            debug_assert!(self.targets[net].is_none(), "a net leads to one stop");
            self.targets[net] = Some(stop);
            let slot = usize::from(self.inputs[stop][0].is_some());
            debug_assert!(
                slot == 0 || self.kinds[stop] == StopKind::Merge,
                "only merges join paths"
            );
            debug_assert!(self.inputs[stop][slot].is_none(), "a merge joins two paths");
            self.inputs[stop][slot] = Some(net);
        }
    }

    /// Whether `net` must have no tiles, because it is inside a string.
    pub fn is_glued(&self, net: NetId) -> bool {
        self.targets[net].is_some_and(|stop| self.kinds[stop].is_glued())
    }

    /// The used nets into and out of `stop`.
    pub fn nets_of(&self, stop: StopId) -> impl Iterator<Item = NetId> + use<> {
        let outputs = stop.outputs().map(|net| self.targets[net].map(|_| net));
        self.inputs[stop].into_iter().chain(outputs).flatten()
    }

    /// All stops but the start, which is the only one that takes no tile.
    pub fn stops_after_start(&self) -> impl Iterator<Item = StopId> + use<> {
        self.kinds.ids().skip(1)
    }

    /// The stops in reverse postorder, with the true way of each fork first. This is close to their order in
    /// the flow text.
    pub fn reading_order(&self) -> Vec<StopId> {
        let mut order = Vec::new();
        let mut seen = IdVec::<StopId, bool>::with_defaults(self.kinds.len());
        let mut pending = vec![(StopId::START, false)];
        while let Some((stop, is_finished)) = pending.pop() {
            if is_finished {
                order.push(stop);
            } else if !std::mem::replace(&mut seen[stop], true) {
                pending.push((stop, true));
                let onward = stop.outputs().into_iter().filter_map(|net| self.targets[net]);
                pending.extend(onward.map(|next| (next, false)));
            }
        }
        order.reverse();
        order
    }
}
