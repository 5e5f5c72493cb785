//! Where the written words of a program lie in its graph. Only an editor needs to know.

use crate::lang::penrose::NodeId;
use crate::lang::penrose::values::OpId;
use crate::source::Span;

/// Both lists have only what a path leads to, in the order of the expanded text.
#[derive(Default)]
pub struct Trail {
    pub edges: Vec<Edge>,
    pub words: Vec<TrailWord>,
}

/// One side of a written word, where an editor can ask about the stack.
pub struct Edge {
    pub word: Span,
    pub is_after: bool,
    /// The use of the macro that the word is written in.
    pub used_in: Option<NodeId>,
    /// The next operation, which is one past the last if the block ends here.
    pub point: OpId,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum WordKind {
    /// A word that has tiles. The other kinds take no step.
    Work,
    /// `|a b|`, `@break` and `@continue`.
    Tileless,
    /// `@else`, `@end`, and the name in a `@def`.
    Punctuation,
    /// The `@while` or `@loop`, where each round starts.
    Loop,
    /// The use of a macro, before its body and after it.
    Enter,
    Leave,
}

/// A word that a debugger can stop at.
pub struct TrailWord {
    pub kind: WordKind,
    pub span: Span,
    pub node: NodeId,
    /// The index of the innermost `Loop` or `Enter` that it lies in.
    pub within: Option<usize>,
    /// The point of the graph just after it.
    pub point: OpId,
}
