//! The result of the analysis.

use std::ops::Index;
use std::rc::Rc;

use super::code::{Code, OpId};
use super::facts::{Facts, Sort};
use super::stack::{Base, Height, Links, State, ValueId};
use crate::lang::penrose::BuiltIn;
use crate::lang::penrose::Instruction;
use crate::lang::penrose::effects::Term;
use crate::lang::penrose::functions::{FunctionId, SharedId};
use crate::lang::penrose::logic::BlockId;

/// How a value is made of its operands.
#[derive(Clone, Debug, PartialEq)]
pub enum Formula<T> {
    Term(Term<T>),
    Character(char),
    Text(Rc<str>),
    BuiltIn(BuiltIn, Vec<T>),
    /// A test, the value if it is true, and the value if not.
    Choice(T, T, T),
    /// Another name for a value.
    Alias(T),
    /// The topmost hidden value, which is popped from the real stack.
    Pop,
    /// A φ-function: what a place holds where paths meet.
    Merge,
    /// What comes from outside: a parameter, one of several results of a call, or a shared variable.
    Received,
    /// The operands are the arguments, and then the shared variables that the function needs.
    Call(FunctionId, Vec<T>),
    /// What a shared variable holds now, as a function reads it.
    Shared(SharedId),
    /// Whether a `@for` or an `@each` has another round, and the value for that round.
    HasNext(T),
    Next(T),
}

impl<T> Formula<T> {
    pub fn operands(&self) -> Vec<&T> {
        match self {
            Self::Term(term) => term.operands(),
            Self::BuiltIn(_, operands) | Self::Call(_, operands) => operands.iter().collect(),
            Self::Choice(test, yes, no) => vec![test, yes, no],
            Self::Alias(value) | Self::HasNext(value) | Self::Next(value) => vec![value],
            Self::Received | Self::Shared(_) => Vec::new(),
            Self::Character(_) | Self::Text(_) | Self::Pop | Self::Merge => Vec::new(),
        }
    }

    pub fn map<U>(&self, mut convert: impl FnMut(&T) -> U) -> Formula<U> {
        match self {
            Self::Term(term) => Formula::Term(term.map(convert)),
            Self::BuiltIn(built_in, operands) => {
                Formula::BuiltIn(*built_in, operands.iter().map(convert).collect())
            }
            Self::Choice(test, yes, no) => {
                Formula::Choice(convert(test), convert(yes), convert(no))
            }
            Self::Alias(value) => Formula::Alias(convert(value)),
            Self::Character(character) => Formula::Character(*character),
            Self::Text(text) => Formula::Text(text.clone()),
            Self::Pop => Formula::Pop,
            Self::Merge => Formula::Merge,
            Self::Received => Formula::Received,
            Self::Call(function, operands) => {
                Formula::Call(*function, operands.iter().map(convert).collect())
            }
            Self::Shared(shared) => Formula::Shared(*shared),
            Self::HasNext(items) => Formula::HasNext(convert(items)),
            Self::Next(items) => Formula::Next(convert(items)),
        }
    }
}

/// What limits where a value may be computed. Each variant also has the limits of the variants before it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Purity {
    Pure,
    /// Computing the value may fault, or reads a shared variable.
    MayFault,
    /// Computing the value takes something from the input, the real stack or a loop's items, or makes a call.
    Consumes,
}

pub struct Value {
    pub formula: Formula<ValueId>,
    pub facts: Facts,
    pub purity: Purity,
    /// The operation that makes the value. For a merge, this is the start of its block.
    pub made_by: OpId,
    pub name: Option<Rc<str>>,
    /// Whether the author named the value or read it by name, and so thinks of it as a variable.
    pub is_variable: bool,
}

/// One thing that a block does. Operations that only rearrange known values on the stack make no step.
pub enum Step {
    Compute(ValueId),
    Write(Instruction, ValueId),
    /// Hides values on the real stack, the lowest first.
    Push(Vec<ValueId>),
    /// Runs a glyph on the real stack.
    Glyph(char),
    Halt,
    Fault,
    RowStart,
    /// Starts a function, with its parameters.
    Enter(FunctionId, Vec<ValueId>),
    /// Puts values of the main program into its shared variables, before a call. Each pair is a variable and
    /// its value.
    Share(Vec<(ValueId, ValueId)>),
    StoreShared(SharedId, ValueId),
    /// Takes a call's several results.
    Receive(Vec<ValueId>, ValueId),
    Return(Vec<ValueId>),
}

/// Why the height of the stack is not known from some point on.
#[derive(Clone, Copy, Debug)]
pub enum Drift {
    /// Paths meet at this block with different heights. The number is the difference, if that is known.
    Meeting(BlockId, Option<u64>),
    /// Each round of the loop headed by this block changes the height. The number is the change, if known.
    Round(BlockId, Option<i64>),
    Glyph(OpId),
}

/// Why a name stopped being valid.
#[derive(Clone, Copy, Debug)]
pub enum Fate {
    OutOfScope(OpId),
    Popped(OpId),
    Adrift(Base),
}

#[derive(Default)]
pub struct BlockAnalysis {
    pub is_reached: bool,
    pub entry: State,
    /// The merges at the start of the block, each with its depth in `entry`, sorted by depth.
    pub merges: Vec<(usize, ValueId)>,
    /// The state before each operation.
    pub before: Vec<State>,
    /// For each operation, how many of the values before it are taken or copied. `$a` counts as none.
    pub reaches: Vec<usize>,
    /// The steps of the block in order, each with the index of its operation.
    pub steps: Vec<(usize, Step)>,
    pub test: Option<ValueId>,
    /// The state at the end of the block. Its `under` list is always empty.
    pub exit: State,
    /// The operations that take or copy a value from below the bottom.
    pub underflows: Vec<usize>,
    /// The names that end here, each with the index of the operation.
    pub fates: Vec<(usize, Rc<str>, Fate)>,
}

#[derive(Default)]
pub struct Analysis {
    pub values: Vec<Value>,
    pub links: Links,
    /// Why the height was lost, for each base in order. The bottom of the stack is base 0 and has no entry.
    pub(super) drifts: Vec<Drift>,
    pub blocks: Vec<BlockAnalysis>,
    /// For each shared name, a value that stands for its variable. Like a merge, it is assigned many times.
    pub shared: Vec<ValueId>,
}

impl Analysis {
    pub fn before(&self, op: OpId) -> &State {
        &self.blocks[op.block].before[op.index]
    }

    /// Like [`before`](Self::before), but `point` may also be one past its block's last operation.
    pub fn state_at(&self, point: OpId) -> &State {
        let block = &self.blocks[point.block];
        block.before.get(point.index).unwrap_or(&block.exit)
    }

    /// The value at a depth, unless it is hidden.
    pub fn slot(&self, state: &State, depth: usize) -> Option<ValueId> {
        self.links.values(state.slots).nth(depth)
    }

    pub fn drift(&self, base: Base) -> Option<Drift> {
        Some(self.drifts[base.0.checked_sub(1)?])
    }

    /// Every operation that can be reached, in order.
    pub fn ops(&self) -> impl Iterator<Item = OpId> {
        let blocks = self.blocks.iter().enumerate();
        blocks
            .flat_map(|(block, own)| (0..own.before.len()).map(move |index| OpId { block, index }))
    }

    /// Every edge that leaves a reachable block, as the pair of blocks that it joins.
    pub fn edges<'a>(&'a self, code: &'a Code) -> impl Iterator<Item = (BlockId, BlockId)> {
        let reached = (0..self.blocks.len()).filter(|block| self.blocks[*block].is_reached);
        reached.flat_map(|from| code.blocks[from].ways.iter().flatten().map(move |to| (from, *to)))
    }

    /// Each merge of the block `to`, with the value that it gets when the run comes from the block `from`.
    pub fn arguments(&self, from: BlockId, to: BlockId) -> Vec<(ValueId, ValueId)> {
        let mut slots = self.links.values(self.blocks[from].exit.slots).enumerate();
        let argument = |(wanted, merge): &(usize, ValueId)| {
            slots.find(|(depth, _)| depth == wanted).map(|(_, value)| (*merge, value))
        };
        self.blocks[to].merges.iter().filter_map(argument).collect()
    }

    /// The values that become hidden on the edge between these two blocks, the lowest first.
    pub fn spills(&self, from: BlockId, to: BlockId) -> Vec<ValueId> {
        let slots = self.blocks[from].exit.slots;
        let kept = self.blocks[to].entry.slots.len;
        if slots.len == kept {
            return Vec::new();
        }
        let mut spills: Vec<_> = self.links.values(slots).skip(kept).collect();
        spills.reverse();
        spills
    }

    pub(super) fn add(
        &mut self,
        formula: Formula<ValueId>,
        facts: Facts,
        purity: Purity,
        made_by: OpId,
    ) -> ValueId {
        self.values.push(Value { formula, facts, purity, made_by, name: None, is_variable: false });
        ValueId(self.values.len() as u32 - 1)
    }

    /// Starts to count heights from a new base. This ends every name, since its depth is no longer known.
    pub(super) fn lose_height(&mut self, state: &mut State, drift: Drift, at: OpId) {
        self.drifts.push(drift);
        let base = Base(self.drifts.len());
        state.height = Height { base, offset: 0 };
        let names = std::mem::take(&mut state.names);
        let fates =
            names.iter().map(|binding| (at.index, binding.name.clone(), Fate::Adrift(base)));
        self.blocks[at.block].fates.extend(fates);
    }
}

impl Index<ValueId> for Analysis {
    type Output = Value;

    fn index(&self, id: ValueId) -> &Value {
        &self.values[id.index()]
    }
}

impl Value {
    pub fn is_number(&self) -> bool {
        self.facts.sort == Sort::Number
    }
}
