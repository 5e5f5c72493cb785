//! Rewriting depth first, so that only one path down the derivation tree is ever held.
//!
//! No rule looks at a symbol's neighbours, so this gives the same string as rewriting a whole
//! generation at a time. Each symbol on the stack carries the number of rewritings left to it. With
//! the rule `A: AB`, two iterations, and the top of the stack on the left:
//!
//! ```text
//! A₂  →  A₁ B₁  →  A₀ B₀ B₁  →  yields A, B, B
//! ```
//!
//! Each symbol also carries the seed for its own rule or operation, drawn when it is made. So what it
//! becomes does not depend on how much randomness the symbols before it used.

use super::System;
use super::evaluate::{Evaluator, Symbol, Value};
use super::expression::Expression;
use crate::lang::Random;
use crate::source::Problem;

/// The symbols of the last generation, in order.
pub struct Expansion<'a> {
    system: &'a System,
    pub evaluator: Evaluator,
    /// The next symbol is last.
    pending: Vec<Symbol>,
    pub rewritings: u64,
}

impl<'a> Expansion<'a> {
    pub fn new(system: &'a System, evaluator: Evaluator, iterations: u32) -> Result<Self, Problem> {
        let mut expansion = Self { system, evaluator, pending: Vec::new(), rewritings: 0 };
        expansion.produce(&system.axiom, &[], iterations).map(|()| expansion)
    }

    fn produce(
        &mut self,
        body: &Expression,
        arguments: &[Value],
        iterations: u32,
    ) -> Result<(), Problem> {
        let start = self.pending.len();
        self.evaluator.produce(body, arguments, &mut self.pending)?;
        self.pending[start..].reverse();
        for symbol in &mut self.pending[start..] {
            symbol.iterations = iterations;
            symbol.seed = if self.system.is_random { self.evaluator.random.bits() } else { 0 };
        }
        Ok(())
    }

    /// The next symbol, unless there is none or `most` rewritings have been made in all.
    #[inline]
    pub fn next(&mut self, most: u64) -> Result<Option<Symbol>, Problem> {
        while let Some(symbol) = self.pending.pop().filter(|_| self.rewritings <= most) {
            self.evaluator.random = Random(symbol.seed);
            let rule = self.system.classes[symbol.class as usize].rule.as_ref();
            let Some(rule) = rule.filter(|_| symbol.iterations > 0) else {
                return Ok(Some(symbol));
            };
            self.rewritings += 1;
            self.produce(&rule.body, symbol.arguments(), symbol.iterations - 1)?;
        }
        Ok(None)
    }
}
