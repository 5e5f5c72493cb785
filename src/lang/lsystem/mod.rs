//! L-ang: parametric, stochastic L-systems, rewritten and then drawn by a turtle.
//!
//! `sections` and `parse` read a [`System`], `growth` checks that it fits the limits, `expand` streams
//! its last generation, and `perform` hands each symbol's operation to the `turtle`.

mod check;
mod evaluate;
mod expand;
mod expression;
mod function;
mod growth;
mod help;
mod highlight;
mod hints;
mod lex;
mod parse;
mod perform;
mod report;
mod sections;
#[cfg(test)]
mod tests;
mod turtle;

use super::{Ending, RunOptions, Runnable, Streams};
use crate::source::{Hint, Problem, Source, Span, Warning};
use expression::Expression;
pub(crate) use growth::Purpose;
pub(crate) use turtle::{Figure, Style};
pub(crate) use {help::improved, highlight::highlight, parse::parse};

pub(crate) type Rgb = [u8; 3];

/// A symbol together with a number of parameters, which is what picks a rule and an operation.
#[derive(Debug)]
struct Class {
    symbol: char,
    arity: usize,
    rule: Option<Entry<Expression>>,
    operation: Option<Entry<Vec<Expression>>>,
}

#[derive(Clone, Debug)]
struct Entry<Body> {
    body: Body,
    /// Its symbol on the left side.
    span: Span,
}

#[derive(Debug)]
pub(crate) struct System {
    source: Source,
    /// Each with its name.
    config: Vec<(Span, Expression)>,
    init: Vec<Expression>,
    classes: Vec<Class>,
    axiom: Expression,
    iterations: Option<Expression>,
    is_random: bool,
    /// Left sides that an earlier entry takes precedence over.
    shadowed: Vec<Span>,
    /// The second line of each rule that has several.
    second_lines: Vec<Span>,
}

impl Runnable for System {
    fn run(&self, options: &RunOptions, streams: Streams) -> Result<Ending, Problem> {
        report::run(self, options, streams.output)
    }

    fn trace(&self, options: &RunOptions, streams: Streams) -> Result<Ending, Problem> {
        report::trace(self, options, streams.output)
    }

    fn check(&self, options: &RunOptions) -> Result<Vec<Warning>, Problem> {
        check::findings(self, options)
    }

    fn hints(&self, options: &RunOptions) -> Vec<Hint> {
        hints::hints(self, options)
    }
}
