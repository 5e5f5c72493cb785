//! What a laid-out program keeps of its flow text: where each node of the expanded form was written.
//!
//! Every glyph carries the id of its node. Messages, statements and pictures look that id up here.

use std::ops::Index;

use rustc_hash::FxHashMap;

use super::BuiltIn;
use super::functions::{CallId, FunctionId, Functions, SharedId, Station};
use crate::source::words::quoted;
use crate::source::{Problem, Source, Span};

/// A word or a block of flow, in one use of the macro that it is written in. Ids rise in the order of
/// the expanded text.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct NodeId(u32);

#[derive(Clone, Copy, Debug)]
pub struct Origin {
    /// For a block, this is its opening keyword.
    pub span: Span,
    /// The use of the macro that the node is written in.
    pub used_in: Option<NodeId>,
    /// A built-in macro has no text, so its use stands for everything inside it.
    pub built_in: Option<BuiltIn>,
    pub part: Option<Part>,
    /// The start of the innermost function, or round of `@for` or `@each`, that the node lies in.
    pub frame: Option<NodeId>,
}

/// What a node is, if its glyphs are to be read as one operation and not one by one.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Part {
    /// A number with a fraction.
    Decimal(f64),
    /// The test of a `@for` or an `@each`, and what pushes the value for a round.
    HasRound,
    Round,
    Station(Station),
    /// The start of a function, or of the main program.
    Enter(Option<FunctionId>),
    /// The glyphs before the jump to the function, and those after the station that it returns to.
    Call(CallId),
    /// With the number of values that it drops from under the results, once that is known.
    Return(FunctionId, usize),
    LoadShared(SharedId),
    StoreShared(SharedId),
}

/// Says that the value at this depth has this name. That is all that is left of a name on the tiles.
#[derive(Clone, Debug, PartialEq)]
pub struct Label {
    pub name: String,
    pub depth: usize,
    pub occasion: Occasion,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Occasion {
    Named,
    Loaded,
    Stored,
}

#[derive(Clone, Debug, Default)]
pub struct Origins {
    nodes: Vec<Origin>,
    /// The labels that hold just before a node runs.
    pub labels: FxHashMap<NodeId, Vec<Label>>,
    pub functions: Functions,
}

impl Origins {
    pub fn add(&mut self, origin: Origin) -> NodeId {
        self.nodes.push(origin);
        NodeId(self.nodes.len() as u32 - 1)
    }

    pub fn set_part(&mut self, node: NodeId, part: Part) {
        self.nodes[node.0 as usize].part = Some(part);
    }

    pub fn part_of(&self, node: Option<NodeId>) -> Option<Part> {
        self[node?].part
    }

    /// The function that a node lies in, with the node of its definition.
    pub fn function_around(&self, node: NodeId) -> Option<(FunctionId, NodeId)> {
        let mut frames = std::iter::successors(Some(node), |inner| self[*inner].frame);
        frames.find_map(|frame| match self[frame].part {
            Some(Part::Enter(function)) => Some((function?, frame)),
            _ => None,
        })
    }

    /// The uses of macros that a node came through, innermost first. A built-in macro comes through itself.
    pub fn uses_behind(&self, node: Option<NodeId>) -> impl Iterator<Item = NodeId> {
        let own = node.and_then(|id| self[id].built_in.and(node).or(self[id].used_in));
        self.outwards_from(own)
    }

    /// The use of a macro, and then each use that it came through.
    pub fn outwards_from(&self, used: Option<NodeId>) -> impl Iterator<Item = NodeId> {
        std::iter::successors(used, |inner| self[*inner].used_in)
    }

    /// Adds notes for the uses of macros that a node came through: the innermost few, and the outermost.
    pub fn with_notes(&self, problem: Problem, source: &Source, node: Option<NodeId>) -> Problem {
        const MOST_NOTES: usize = 4;
        let mut uses = self.outwards_from(node.and_then(|id| self[id].used_in));
        let inner: Vec<_> = uses.by_ref().take(MOST_NOTES - 1).collect();
        inner.into_iter().chain(uses.last()).fold(problem, |problem, used| {
            let span = self[used].span;
            problem.note(format!("in this use of {}", quoted(source.slice(span))), span)
        })
    }
}

impl Index<NodeId> for Origins {
    type Output = Origin;

    fn index(&self, id: NodeId) -> &Origin {
        &self.nodes[id.0 as usize]
    }
}
