//! What the analysis reads: a graph of blocks of operations, from tiles or from flow's text.

use std::ops::Range;
use std::rc::Rc;

use crate::lang::penrose::BuiltIn;
use crate::lang::penrose::Dialect;
use crate::lang::penrose::logic::{BlockId, Logic};
use crate::lang::penrose::origin::{Label, NodeId};
use crate::source::Span;

#[derive(Clone, Debug, PartialEq)]
pub enum Action {
    /// One that neither steers nor quotes.
    Glyph(char),
    /// One that is spelled with several glyphs.
    Number(u64),
    Text {
        as_array: bool,
        characters: Rc<str>,
    },
    BuiltIn(BuiltIn),
    /// Pops the test of the block's two ways.
    Fork,
    Halt,
    /// A string that never closes, which is a fault.
    Unclosed,
    /// A string too long to be followed.
    Sprawling,
    /// `|a b c|`. `level` counts the blocks and macros around it.
    Name {
        names: Vec<Rc<str>>,
        level: usize,
    },
    /// `$a` and `->a`.
    Load(Rc<str>),
    Store(Rc<str>),
    /// Ends the names that were given at this level or deeper.
    EndNames {
        level: usize,
    },
    /// On tiles, all that is left of a name: the value at this depth goes by it.
    Label(Label),
}

impl Action {
    /// Whether it takes a tile.
    pub fn runs(&self) -> bool {
        !matches!(self, Self::Name { .. } | Self::EndNames { .. } | Self::Label(_))
    }
}

#[derive(Clone, Debug)]
pub struct Op {
    pub action: Action,
    pub span: Span,
    /// The node of flow that it came from, if any.
    pub node: Option<NodeId>,
    /// On tiles: its visits, in the block of the logic graph that has the same number.
    pub visits: Range<usize>,
}

/// An operation, by its block and its place in that.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct OpId {
    pub block: BlockId,
    pub index: usize,
}

/// The word of flow whose paths meet at a block.
#[derive(Clone, Copy, Debug)]
pub enum Junction {
    AfterIf(Span),
    LoopHead(Span),
    AfterLoop(Span),
}

#[derive(Default)]
pub struct CodeBlock {
    pub ops: Vec<Op>,
    /// As in the logic graph, but leading past the blocks that are only plumbing.
    pub ways: Vec<Option<BlockId>>,
    pub junction: Option<Junction>,
}

pub struct Code {
    /// It has no loop for `@len`.
    pub logic: Logic,
    /// By the logic graph's numbers. No way leads to a block that is only plumbing.
    pub blocks: Vec<CodeBlock>,
    pub dialect: Dialect,
}

impl Code {
    pub fn op(&self, id: OpId) -> &Op {
        &self.blocks[id.block].ops[id.index]
    }

    pub fn ops(&self) -> impl Iterator<Item = &Op> {
        self.blocks.iter().flat_map(|block| &block.ops)
    }

    /// Where a reader would say that the loop with this head starts.
    pub fn start_of_loop(&self, head: BlockId) -> Option<Span> {
        match self.blocks[head].junction {
            Some(Junction::LoopHead(span)) => Some(span),
            _ => self.blocks[head..].iter().find_map(|block| block.ops.first()).map(|op| op.span),
        }
    }
}
