//! What each glyph does to a stack whose items stand for values that are not known yet.
//!
//! The trace compiler's items are registers, and those of the analysis are expressions. Both run
//! glyphs through [`apply`], so there is one account of which glyph takes and leaves what.

use super::Instruction;
use super::instruction::{Binary, Unary};

/// A value that a glyph makes of its operands.
#[derive(Clone, Debug, PartialEq)]
pub enum Term<T> {
    Number(f64),
    Binary(Binary, T, T),
    Unary(Unary, T),
    Array(Vec<T>),
    /// An array and an index.
    Item(T, T),
    /// An array, an index and the new item.
    Put(T, T, T),
    Read(Instruction),
}

/// A method gives `None` for what this kind of stack cannot follow.
pub trait SymbolicStack {
    type Item: Clone;

    fn push(&mut self, item: Self::Item);
    fn pop(&mut self) -> Option<Self::Item>;
    fn peek(&mut self, depth: usize) -> Option<Self::Item>;
    /// Pops a number that is known, as a count.
    fn pop_count(&mut self) -> Option<usize>;
    /// Pops an array whose length is known and gives its items, or pops a number and gives that.
    fn pop_items(&mut self) -> Option<Vec<Self::Item>>;
    fn top_to_bottom(&mut self) -> Option<()>;
    fn bottom_to_top(&mut self) -> Option<()>;
    fn compute(&mut self, term: Term<Self::Item>) -> Option<Self::Item>;
    fn write(&mut self, instruction: Instruction, item: Self::Item) -> Option<()>;
}

/// Runs an instruction. Those that steer, quote or halt are the caller's, and give `None`.
pub fn apply<S: SymbolicStack>(instruction: Instruction, stack: &mut S) -> Option<()> {
    use Instruction::*;
    match instruction {
        Turn(_) | Branch(_) | Halt | Quote { .. } | QuoteOne => return None,
        Space | Unknown => {}
        Push(number) => push_term(stack, Term::Number(number))?,
        Binary(operator) => {
            let right = stack.pop()?;
            let left = stack.pop()?;
            push_term(stack, Term::Binary(operator, left, right))?;
        }
        Unary(operator) => {
            let operand = stack.pop()?;
            push_term(stack, Term::Unary(operator, operand))?;
        }
        Duplicate => duplicate(stack, 1)?,
        DuplicateTwo => duplicate(stack, 2)?,
        DuplicateMany => {
            let count = stack.pop_count()?;
            duplicate(stack, count)?;
        }
        Drop => drop(stack.pop()?),
        Swap => pop_many(stack, 2)?.into_iter().rev().for_each(|item| stack.push(item)),
        TopToBottom => stack.top_to_bottom()?,
        BottomToTop => stack.bottom_to_top()?,
        Copy => {
            let depth = stack.pop_count()?;
            let item = stack.peek(depth)?;
            stack.push(item);
        }
        Wrap => {
            let array = pop_counted(stack)?;
            stack.push(array);
        }
        Unwrap => stack.pop_items()?.into_iter().for_each(|item| stack.push(item)),
        GetItem => {
            let index = stack.pop()?;
            let array = stack.pop()?;
            push_term(stack, Term::Item(array, index))?;
        }
        SetItem => {
            let item = stack.pop()?;
            let index = stack.pop()?;
            let array = stack.pop()?;
            push_term(stack, Term::Put(array, index, item))?;
        }
        ReadCharacter | ReadLine | ReadWord | ReadNumber => {
            push_term(stack, Term::Read(instruction))?
        }
        WriteText | WriteNumber => {
            let item = stack.pop()?;
            stack.write(instruction, item)?;
        }
        WriteMany => {
            let array = pop_counted(stack)?;
            stack.write(WriteText, array)?;
        }
    }
    Some(())
}

fn push_term<S: SymbolicStack>(stack: &mut S, term: Term<S::Item>) -> Option<()> {
    let item = stack.compute(term)?;
    stack.push(item);
    Some(())
}

/// The deepest comes first.
fn pop_many<S: SymbolicStack>(stack: &mut S, count: usize) -> Option<Vec<S::Item>> {
    let mut items = (0..count).map(|_| stack.pop()).collect::<Option<Vec<_>>>()?;
    items.reverse();
    Some(items)
}

fn pop_counted<S: SymbolicStack>(stack: &mut S) -> Option<S::Item> {
    let count = stack.pop_count()?;
    let items = pop_many(stack, count)?;
    stack.compute(Term::Array(items))
}

fn duplicate<S: SymbolicStack>(stack: &mut S, count: usize) -> Option<()> {
    let items = pop_many(stack, count)?;
    items.iter().chain(&items).for_each(|item| stack.push(item.clone()));
    Some(())
}

impl<T> Term<T> {
    /// From left to right.
    pub fn operands(&self) -> Vec<&T> {
        match self {
            Self::Number(_) | Self::Read(_) => Vec::new(),
            Self::Unary(_, a) => vec![a],
            Self::Binary(_, a, b) | Self::Item(a, b) => vec![a, b],
            Self::Put(a, b, c) => vec![a, b, c],
            Self::Array(items) => items.iter().collect(),
        }
    }

    /// The same term of other operands, which are made from left to right.
    pub fn map<U>(&self, mut convert: impl FnMut(&T) -> U) -> Term<U> {
        match self {
            Self::Number(number) => Term::Number(*number),
            Self::Read(instruction) => Term::Read(*instruction),
            Self::Unary(operator, a) => Term::Unary(*operator, convert(a)),
            Self::Binary(operator, a, b) => Term::Binary(*operator, convert(a), convert(b)),
            Self::Item(a, b) => Term::Item(convert(a), convert(b)),
            Self::Put(a, b, c) => Term::Put(convert(a), convert(b), convert(c)),
            Self::Array(items) => Term::Array(items.iter().map(convert).collect()),
        }
    }
}
