//! Statements and expressions, over values that do not have their variables yet.

use crate::lang::penrose::Instruction;
use crate::lang::penrose::functions::{FunctionId, SharedId};
use crate::lang::penrose::logic::BlockId;
use crate::lang::penrose::values::analysis::{Formula, Purity};
use crate::lang::penrose::values::code::OpId;
use crate::lang::penrose::values::stack::ValueId;

/// What the statements are for.
#[derive(Clone, Copy, PartialEq)]
pub enum Style {
    /// A text that runs as the program does.
    Text,
    /// The rows of a page, which show the structure themselves. So the blocks are not nested, every test
    /// is asked as it is written, with `and` and `or`, and a variable is set before its row ends.
    Page,
}

#[derive(Clone)]
pub struct Expression {
    pub value: ValueId,
    /// `None` if the value is read from its variable.
    pub formula: Option<Box<Formula<Expression>>>,
    /// The greatest `Purity` among all parts of the expression.
    pub purity: Purity,
    pub size: usize,
}

impl Expression {
    pub fn variable(value: ValueId) -> Self {
        Self { value, formula: None, purity: Purity::Pure, size: 1 }
    }

    pub fn new(value: ValueId, formula: Formula<Self>, own_purity: Purity) -> Self {
        let operands = formula.operands();
        let purity = operands.iter().map(|operand| operand.purity).fold(own_purity, Ord::max);
        let size = 1 + operands.iter().map(|operand| operand.size).sum::<usize>();
        Self { value, formula: Some(Box::new(formula)), purity, size }
    }

    /// The same expression, reading the first of each pair in place of the second.
    pub fn reading(&self, pairs: &[(ValueId, ValueId)]) -> Self {
        let Some(formula) = &self.formula else {
            let pair = pairs.iter().find(|(_, old)| *old == self.value);
            return Self::variable(pair.map_or(self.value, |(new, _)| *new));
        };
        Self { formula: Some(Box::new(formula.map(|operand| operand.reading(pairs)))), ..*self }
    }

    /// The expression itself and all its subexpressions.
    pub fn parts(&self) -> Vec<&Self> {
        let mut parts = vec![self];
        let mut done = 0;
        while let Some(&part) = parts.get(done) {
            parts.extend(part.formula.iter().flat_map(|formula| formula.operands()));
            done += 1;
        }
        parts
    }

    /// The values that the expression reads from variables.
    pub fn reads(&self) -> impl Iterator<Item = ValueId> {
        self.parts().into_iter().filter(|part| part.formula.is_none()).map(|part| part.value)
    }
}

pub struct Statement {
    pub form: Form,
    /// The operation that completes the statement. For a statement on an edge between blocks, this is one
    /// past the end of the block that the edge leaves.
    pub at: OpId,
}

pub enum Form {
    /// A simultaneous assignment. All the values are computed before any is stored.
    Assign(Vec<(ValueId, Expression)>),
    /// An expression whose result is unused. It is kept because it may fault or consume something.
    Evaluate(Expression),
    Write(Instruction, Expression),
    Push(Vec<Expression>),
    Glyph(char),
    Halt,
    Fault,
    If {
        test: Expression,
        yes: Vec<Statement>,
        no: Vec<Statement>,
    },
    /// A loop that repeats until a `Break`. A loop without a head runs once, and exists so that `Break` can
    /// skip ahead.
    Loop {
        head: Option<BlockId>,
        body: Vec<Statement>,
    },
    Break,
    Continue,
    /// Blocks that have no structured form. Each ends in `Goto` or `Halt` on every path.
    Blocks(Vec<(BlockId, Vec<Statement>)>),
    Goto(BlockId),
    /// The first statement of a function, with its parameters.
    Enter(FunctionId, Vec<ValueId>),
    StoreShared(SharedId, Expression),
    /// Assigns the several results of a call.
    Receive(Vec<ValueId>, Expression),
    Return(Vec<Expression>),
}

impl Form {
    /// The values that the statement puts into variables.
    pub fn targets(&self) -> Vec<ValueId> {
        match self {
            Self::Assign(pairs) => pairs.iter().map(|(target, _)| *target).collect(),
            Self::Enter(_, targets) | Self::Receive(targets, _) => targets.clone(),
            _ => Vec::new(),
        }
    }

    /// The expressions of the statement itself, without those of the statements nested in it.
    pub fn expressions(&self) -> Vec<&Expression> {
        match self {
            Self::Assign(pairs) => pairs.iter().map(|(_, expression)| expression).collect(),
            Self::Evaluate(only) | Self::Write(_, only) | Self::If { test: only, .. } => vec![only],
            Self::StoreShared(_, only) | Self::Receive(_, only) => vec![only],
            Self::Push(all) | Self::Return(all) => all.iter().collect(),
            _ => Vec::new(),
        }
    }
}

/// The statements of a body and all those that are nested in them, in no particular order.
pub fn all_statements(body: &[Statement]) -> Vec<&Statement> {
    let mut all = Vec::from_iter(body);
    let mut done = 0;
    while let Some(&statement) = all.get(done) {
        match &statement.form {
            Form::If { yes, no, .. } => all.extend(yes.iter().chain(no)),
            Form::Loop { body, .. } => all.extend(body),
            Form::Blocks(blocks) => all.extend(blocks.iter().flat_map(|(_, body)| body)),
            _ => {}
        }
        done += 1;
    }
    all
}
