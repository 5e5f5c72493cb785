//! A program as the glyphs that it needs and the links between them, without turns or tiles.

use super::board::Way;
use super::ids::{IdVec, id_type};

id_type! {
    /// A glyph that the program needs: any but a turn.
    StopId
}

id_type! {
    /// A way out of a stop. Every stop has two of these, and only a fork uses the second.
    LinkId
}

impl StopId {
    pub const START: Self = Self(0);

    /// The link that goes on from this stop: for a fork, where it is true.
    pub fn onward(self) -> LinkId {
        LinkId(2 * self.0)
    }

    /// The link that a fork takes where it is false.
    pub fn when_false(self) -> LinkId {
        LinkId(2 * self.0 + 1)
    }

    pub fn outputs(self) -> [LinkId; 2] {
        [self.onward(), self.when_false()]
    }
}

impl LinkId {
    /// The stop that it leaves.
    pub fn source(self) -> StopId {
        StopId(self.0 / 2)
    }

    /// The other link of the same stop.
    pub fn sibling(self) -> Self {
        Self(self.0 ^ 1)
    }

    /// The same way out of another stop.
    pub fn at(self, stop: StopId) -> Self {
        if self.is_onward() { stop.onward() } else { stop.when_false() }
    }

    fn is_onward(self) -> bool {
        self == self.source().onward()
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Part {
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

impl Part {
    /// Whether it has to be on the very next tile, as a string can neither turn nor be crossed.
    pub fn is_glued(self) -> bool {
        matches!(self, Self::Quoted(_) | Self::Closer(_))
    }

    pub fn is_junction(self) -> bool {
        matches!(self, Self::Fork | Self::Merge)
    }
}

/// Where a stop is. The heading is that of the path that goes straight through.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Spot {
    pub way: Way,
    /// For a junction: whether it is `^` and not `v`.
    pub turns_left: bool,
}

impl Spot {
    fn sideways(self, left: bool) -> Way {
        self.way.facing(if left { self.way.heading.left() } else { self.way.heading.right() })
    }

    pub fn exit(self, part: Part, link: LinkId) -> Way {
        let is_true_way = part == Part::Fork && link.is_onward();
        if is_true_way { self.sideways(self.turns_left) } else { self.way }
    }

    /// The arrival that a merge turns.
    pub fn side_entry(self) -> Way {
        self.sideways(!self.turns_left)
    }

    pub fn entries(self, part: Part) -> impl Iterator<Item = Way> {
        [self.way].into_iter().chain((part == Part::Merge).then(|| self.side_entry()))
    }

    /// A flag is given as 0, since its digit depends on how its path comes to the merge.
    pub fn character(self, part: Part) -> char {
        match part {
            Part::Glyph(character) | Part::Quoted(character) | Part::Closer(character) => character,
            Part::Start | Part::Flag => '0',
            Part::Fork | Part::Merge if self.turns_left => '^',
            Part::Fork | Part::Merge => 'v',
        }
    }
}

/// A tile of a link: the arrival on it, and its turn glyph unless it is blank.
#[derive(Clone, Copy, Debug)]
pub struct Pass {
    pub way: Way,
    pub turn: Option<char>,
}

/// A link on the tiles.
#[derive(Clone, Debug)]
pub struct Wire {
    pub from: Way,
    pub passes: Vec<Pass>,
    pub to: Way,
}

#[derive(Default)]
pub struct Circuit {
    /// The start comes first.
    pub parts: IdVec<StopId, Part>,
    /// The stop that each link leads to, if it is used.
    pub targets: IdVec<LinkId, Option<StopId>>,
    /// Only a merge has two.
    pub inputs: IdVec<StopId, [Option<LinkId>; 2]>,
}

impl Circuit {
    pub fn add(&mut self, part: Part, after: Option<LinkId>) -> StopId {
        let stop = self.parts.push(part);
        for link in stop.outputs() {
            *self.targets.entry(link) = None;
        }
        self.inputs.push([None; 2]);
        self.connect(after, stop);
        stop
    }

    pub fn connect(&mut self, link: Option<LinkId>, stop: StopId) {
        if let Some(link) = link {
            debug_assert!(self.targets[link].is_none(), "a link leads to one stop");
            self.targets[link] = Some(stop);
            let slot = usize::from(self.inputs[stop][0].is_some());
            debug_assert!(slot == 0 || self.parts[stop] == Part::Merge, "only merges join paths");
            debug_assert!(self.inputs[stop][slot].is_none(), "a merge joins two paths");
            self.inputs[stop][slot] = Some(link);
        }
    }

    /// Whether `link` must have no tiles, as it leads on inside a string.
    pub fn is_glued(&self, link: LinkId) -> bool {
        self.targets[link].is_some_and(|stop| self.parts[stop].is_glued())
    }

    /// The used links into and out of `stop`.
    pub fn links_of(&self, stop: StopId) -> impl Iterator<Item = LinkId> + use<> {
        let outputs = stop.outputs().map(|link| self.targets[link].map(|_| link));
        self.inputs[stop].into_iter().chain(outputs).flatten()
    }

    /// The stops that take a tile.
    pub fn stops_after_start(&self) -> impl Iterator<Item = StopId> + use<> {
        self.parts.ids().skip(1)
    }

    /// Reverse postorder with true ways first, which is close to the order of a flow text.
    pub fn reading_order(&self) -> Vec<StopId> {
        let mut order = Vec::new();
        let mut seen = IdVec::<StopId, bool>::with_defaults(self.parts.len());
        let mut pending = vec![(StopId::START, false)];
        while let Some((stop, is_finished)) = pending.pop() {
            if is_finished {
                order.push(stop);
            } else if !std::mem::replace(&mut seen[stop], true) {
                pending.push((stop, true));
                let onward = stop.outputs().into_iter().filter_map(|link| self.targets[link]);
                pending.extend(onward.map(|next| (next, false)));
            }
        }
        order.reverse();
        order
    }
}
