//! A program as the glyphs that it needs and the links between them, without turns or tiles.

use super::board::Way;

pub type StopId = usize;

/// A way out of a stop: twice its number, and one more for a fork's false way.
pub type LinkId = usize;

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
        let is_true_way = part == Part::Fork && link.is_multiple_of(2);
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
    pub parts: Vec<Part>,
    /// By link.
    pub targets: Vec<Option<StopId>>,
    /// By stop. Only a merge has two.
    pub inputs: Vec<[Option<LinkId>; 2]>,
}

impl Circuit {
    pub fn add(&mut self, part: Part, after: Option<LinkId>) -> StopId {
        let stop = self.parts.len();
        self.parts.push(part);
        self.targets.extend([None; 2]);
        self.inputs.push([None; 2]);
        self.connect(after, stop);
        stop
    }

    pub fn connect(&mut self, link: Option<LinkId>, stop: StopId) {
        if let Some(link) = link {
            self.targets[link] = Some(stop);
            let slot = usize::from(self.inputs[stop][0].is_some());
            self.inputs[stop][slot] = Some(link);
        }
    }

    pub fn links_of(&self, stop: StopId) -> impl Iterator<Item = LinkId> + use<> {
        let outputs = [2 * stop, 2 * stop + 1].map(|link| self.targets[link].map(|_| link));
        self.inputs[stop].into_iter().chain(outputs).flatten()
    }

    /// Reverse postorder with true ways first, which is close to the order of a flow text.
    pub fn reading_order(&self) -> Vec<StopId> {
        let mut order = Vec::new();
        let mut seen = vec![false; self.parts.len()];
        let mut pending = vec![(0, false)];
        while let Some((stop, is_finished)) = pending.pop() {
            if is_finished {
                order.push(stop);
            } else if !std::mem::replace(&mut seen[stop], true) {
                pending.push((stop, true));
                let onward = self.targets[2 * stop..][..2].iter().flatten();
                pending.extend(onward.map(|next| (*next, false)));
            }
        }
        order.reverse();
        order
    }
}
