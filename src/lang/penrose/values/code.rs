//! What the analysis reads: a graph of blocks of operations, from tiles or from flow's text.

use std::ops::Range;
use std::rc::Rc;

use crate::lang::penrose::BuiltIn;
use crate::lang::penrose::Dialect;
use crate::lang::penrose::functions::{CallId, FunctionId, Functions, SharedId};
use crate::lang::penrose::logic::{BlockId, Logic};
use crate::lang::penrose::origin::{Label, NodeId, Part};
use crate::source::Span;

#[derive(Clone, Debug, PartialEq)]
pub enum Action {
    /// A glyph that neither steers the run nor starts a string.
    Glyph(char),
    /// A number that is spelled with several glyphs.
    Number(u64),
    Decimal(f64),
    Text {
        as_array: bool,
        characters: Rc<str>,
    },
    BuiltIn(BuiltIn),
    /// Pops the value that decides which of the block's two ways is taken.
    Fork,
    Halt,
    /// A string that never closes, which is a fault.
    Unclosed,
    /// A string that is too long for the analysis to follow.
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
    /// Says that the value at some depth has a name. Once flow is laid out on tiles, only this remains of its
    /// names.
    Label(Label),
    /// On a page, a row starts here.
    RowStart,
    /// The test of a `@for` or an `@each`, and what pushes the value for a round.
    HasRound,
    Round,
    /// Drops all that has been pushed since before that operation. On tiles, plain glyphs do this.
    EndRound {
        round: OpId,
    },
    /// Starts a function or the main program, on a stack of its own.
    Enter(Option<FunctionId>),
    Call(CallId),
    Return(FunctionId, usize),
    LoadShared(SharedId),
    StoreShared(SharedId),
}

impl Action {
    /// A station is no operation.
    pub fn of_part(part: Part) -> Option<Self> {
        Some(match part {
            Part::Decimal(number) => Self::Decimal(number),
            Part::HasRound => Self::HasRound,
            Part::Round => Self::Round,
            Part::Station(_) => return None,
            Part::Enter(function) => Self::Enter(function),
            Part::Call(call) => Self::Call(call),
            Part::Return(function, dropped) => Self::Return(function, dropped),
            Part::LoadShared(shared) => Self::LoadShared(shared),
            Part::StoreShared(shared) => Self::StoreShared(shared),
        })
    }

    /// Whether the action has glyphs that run on tiles. The actions that only manage names have none.
    pub fn runs(&self) -> bool {
        !matches!(self, Self::Name { .. } | Self::EndNames { .. } | Self::Label(_) | Self::RowStart)
    }
}

#[derive(Clone, Debug)]
pub struct Op {
    pub action: Action,
    pub span: Span,
    /// The node of the flow program that the operation came from, if any.
    pub node: Option<NodeId>,
    /// For a program on tiles, the visits that make up the operation. They index the visits of the logic
    /// graph's block with the same number.
    pub visits: Range<usize>,
}

/// Identifies an operation by its block and its index in that block.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct OpId {
    pub block: BlockId,
    pub index: usize,
}

/// The flow keyword whose paths meet at a block.
#[derive(Clone, Copy, Debug)]
pub enum Junction {
    AfterIf(Span),
    LoopHead(Span),
    AfterLoop(Span),
}

#[derive(Default)]
pub struct CodeBlock {
    pub ops: Vec<Op>,
    /// The blocks that can come next. They are as in the logic graph, except that blocks which only steer are
    /// skipped.
    pub ways: Vec<Option<BlockId>>,
    pub junction: Option<Junction>,
    /// Whether its last glyphs start an operation that a later block finishes, as a call does. The operation
    /// is then in that block, so the real stack between the two is not the one that the analysis has.
    pub ends_within_op: bool,
}

pub struct Code {
    /// The logic graph. The loop inside `@len` does not count as a loop in it.
    pub logic: Logic,
    /// The blocks, numbered as in the logic graph. No way leads to a block that only steers.
    pub blocks: Vec<CodeBlock>,
    pub dialect: Dialect,
    pub functions: Functions,
}

impl Code {
    pub fn op(&self, id: OpId) -> &Op {
        &self.blocks[id.block].ops[id.index]
    }

    pub fn ops(&self) -> impl Iterator<Item = &Op> {
        self.blocks.iter().flat_map(|block| &block.ops)
    }

    /// The blocks of the main program, and then those of each function.
    pub fn sections(&self) -> Vec<Range<BlockId>> {
        let starts = match self.blocks[0].ways.len() > 1 && self.functions.are_called() {
            true => Vec::from_iter(self.blocks[0].ways.iter().flatten().copied()),
            false => vec![0],
        };
        let ends = starts[1..].iter().copied().chain([self.blocks.len()]);
        starts.iter().zip(ends).map(|(start, end)| *start..end).collect()
    }

    /// Where a reader would say that the loop with this head starts.
    pub fn start_of_loop(&self, head: BlockId) -> Option<Span> {
        match self.blocks[head].junction {
            Some(Junction::LoopHead(span)) => Some(span),
            _ => self.blocks[head..].iter().find_map(|block| block.ops.first()).map(|op| op.span),
        }
    }
}
