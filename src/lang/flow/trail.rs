//! Where the written words of a program lie in its graph. Only an editor needs to know.

use std::rc::Rc;

use crate::lang::penrose::NodeId;
use crate::lang::penrose::values::{Analysis, OpId, Stack};
use crate::source::Span;

/// The lists have only what a path leads to, in the order of the expanded text.
#[derive(Default)]
pub struct Trail {
    pub edges: Vec<Edge>,
    pub words: Vec<TrailWord>,
    /// Each node that may have tiles, with the index of the word that they belong to.
    pub owners: Vec<(NodeId, usize)>,
}

/// For each `@for` and `@each` that is open: the point at which its own places are on top, and their number.
pub type OpenRounds = Rc<[(OpId, usize)]>;

/// A point of the graph.
pub struct Position {
    /// The next operation, which is one past the last if the block ends here.
    pub point: OpId,
    pub rounds: OpenRounds,
}

impl Position {
    /// The depths of the places that loops keep for themselves. The text cannot reach them, so none is shown.
    pub fn hidden(&self, analysis: &Analysis) -> Vec<usize> {
        let height = analysis.state_at(self.point).height;
        let depths = |&(start, places): &(OpId, usize)| {
            let top = usize::try_from(height.above(analysis.state_at(start).height)?).ok()?;
            Some(top..top + places)
        };
        self.rounds.iter().filter_map(depths).flatten().collect()
    }

    pub fn stack(&self, analysis: &Analysis) -> Option<Stack> {
        Some(Stack::at(analysis, [self.point])?.without(&self.hidden(analysis)))
    }
}

/// One side of a written word, where an editor can ask about the stack.
pub struct Edge {
    pub word: Span,
    pub is_after: bool,
    /// The use of the macro that the word is written in.
    pub used_in: Option<NodeId>,
    pub position: Position,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum WordKind {
    /// A word that computes or tests something.
    Work,
    /// `|a b|`, `@break` and `@continue`. They have tiles only to unpack an array or to end a round.
    Tileless,
    /// `@else`, `@end`, and the name in a `@def`.
    Punctuation,
    /// The keyword of a loop, where each round starts.
    Loop,
    /// The use of a macro or the call of a function, before its body and after it.
    Enter,
    Leave,
    /// The name in an `@fn`.
    Function,
    /// `@return`, and the `@end` of a function.
    Return,
}

/// A word that a debugger can stop at.
pub struct TrailWord {
    pub kind: WordKind,
    pub span: Span,
    pub node: NodeId,
    /// The index of the innermost `Loop`, `Enter` or `Function` that it lies in.
    pub within: Option<usize>,
    /// Just after it; or just before it, for a call or a return, which leave the stack in disorder.
    pub position: Position,
}
