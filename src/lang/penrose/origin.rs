//! What a laid-out program keeps of its flow text: where each node of the expanded form was written.
//!
//! Every glyph carries the id of its node. Messages, statements and pictures look that id up here.

use std::ops::Index;

use rustc_hash::FxHashMap;

use super::BuiltIn;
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
}

impl Origins {
    pub fn add(&mut self, origin: Origin) -> NodeId {
        self.nodes.push(origin);
        NodeId(self.nodes.len() as u32 - 1)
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
