//! Statements and expressions, over values that do not have their variables yet.

use crate::lang::penrose::Instruction;
use crate::lang::penrose::logic::BlockId;
use crate::lang::penrose::values::analysis::{Formula, Purity};
use crate::lang::penrose::values::code::OpId;
use crate::lang::penrose::values::stack::ValueId;

#[derive(Clone)]
pub struct Expression {
    pub value: ValueId,
    /// `None` if the value is read from its variable.
    pub formula: Option<Box<Formula<Expression>>>,
    /// Of all its parts.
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

    /// Itself and all its parts.
    pub fn parts(&self) -> Vec<&Self> {
        let mut parts = vec![self];
        let mut done = 0;
        while let Some(&part) = parts.get(done) {
            parts.extend(part.formula.iter().flat_map(|formula| formula.operands()));
            done += 1;
        }
        parts
    }

    /// The values that it reads from variables.
    pub fn reads(&self) -> impl Iterator<Item = ValueId> {
        self.parts().into_iter().filter(|part| part.formula.is_none()).map(|part| part.value)
    }
}

pub struct Statement {
    pub form: Form,
    /// The operation that completes it. For what happens on a way, one past the end of its block.
    pub at: OpId,
}

pub enum Form {
    /// All are computed before any is stored.
    Assign(Vec<(ValueId, Expression)>),
    /// For its fault, or for what it takes.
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
    /// It is endless but for `Break`. Without a head, it runs once, so that `Break` can skip ahead.
    Loop {
        head: Option<BlockId>,
        body: Vec<Statement>,
    },
    Break,
    Continue,
    /// Blocks that have no structured form. Each ends in `Goto` or `Halt` on every path.
    Blocks(Vec<(BlockId, Vec<Statement>)>),
    Goto(BlockId),
}

impl Form {
    /// Those of the statement itself, and not of the ones that it holds.
    pub fn expressions(&self) -> Vec<&Expression> {
        match self {
            Self::Assign(pairs) => pairs.iter().map(|(_, expression)| expression).collect(),
            Self::Evaluate(only) | Self::Write(_, only) | Self::If { test: only, .. } => vec![only],
            Self::Push(all) => all.iter().collect(),
            _ => Vec::new(),
        }
    }
}
