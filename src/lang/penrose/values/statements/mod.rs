//! A program as statements in Python's syntax. This is a decompiler's back end.
//!
//! | Step | File |
//! | --- | --- |
//! | Blocks are nested, and each merge becomes an assignment on the ways to it | `lower` |
//! | A value that is used once moves to where it is used | `inline` |
//! | Values that are never needed at once share a variable, which gets a name | `variables` |
//! | Assignments are put in order and written out | `assignments`, `print`, `spelling` |
//!
//! `n |a| @while $a @do $a 1- ->a @end` has three values: what is read, the merge at the loop's head,
//! and the merge less 1. No two are needed at once, so all are `a`, and the merge's assignments vanish.

mod assignments;
mod inline;
mod lower;
mod print;
mod spelling;
mod tree;
mod variables;

use std::fmt;

use super::analysis::{Analysis, Formula};
use super::code::{Action, Code};
use super::fixpoint::{analyse, analyse_on_zeros};
use super::from_tiles::code_of;
use super::stack::{State, ValueId};
use crate::lang::penrose::Program;
use crate::lang::penrose::logic::sprawling_text;
use crate::source::Problem;
pub use print::{Choice, Line, Role};
use variables::Variables;

/// A program that counts on the empty stack's 0 is tried with so many zeros to start from.
const ZEROS: usize = 8;

pub struct Statements {
    pub code: Code,
    pub analysis: Analysis,
    pub lines: Vec<Line>,
    variables: Variables,
}

impl Statements {
    pub fn of(program: &Program) -> Result<Self, Problem> {
        let code = code_of(program);
        if let Some(op) = code.ops().find(|op| op.action == Action::Sprawling) {
            return Err(sprawling_text(op.span));
        }
        let analysis = best_analysis(&code);
        let body = lower::body(&code, &analysis);
        let variables = Variables::of(&body, &analysis);
        let lines = print::lines(&body, &code, &analysis, &variables);
        Ok(Self { code, analysis, lines, variables })
    }

    /// The variable that holds a value, unless that stands where it is used.
    pub fn name_of(&self, value: ValueId) -> Option<&str> {
        self.variables.name(value)
    }

    /// A value, and then each earlier one that it is only another name for.
    pub fn with_originals(&self, value: ValueId) -> impl Iterator<Item = ValueId> {
        std::iter::successors(Some(value), |value| match self.analysis[*value].formula {
            Formula::Alias(original) => Some(original),
            _ => None,
        })
    }

    /// The variables whose values lie on the stack in a state, each with its depth, from the lowest up.
    /// Heights may be off by the zeros that were assumed, and depths are not.
    pub fn variables_in(&self, state: &State) -> Vec<(&str, usize)> {
        let slots = self.analysis.links.values(state.slots).enumerate();
        let mut found: Vec<_> =
            slots.filter_map(|(depth, value)| Some((self.variables.name(value)?, depth))).collect();
        found.reverse();
        // A copy lies above its original.
        let mut seen = rustc_hash::FxHashSet::default();
        found.retain(|(name, _)| seen.insert(*name));
        found
    }
}

/// In `@loop 1+ :N @end` the first round makes the place that the others use, so the height seems to change.
fn best_analysis(code: &Code) -> Analysis {
    let plain = analyse(code);
    let sees_bottom = code.ops().any(|op| matches!(op.action, Action::Glyph('{' | '}')));
    if plain.drifts.is_empty() || sees_bottom {
        return plain;
    }
    let padded = analyse_on_zeros(code, ZEROS);
    if padded.drifts.len() < plain.drifts.len() { padded } else { plain }
}

impl fmt::Display for Statements {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.lines.iter().try_for_each(|line| writeln!(out, "{line}"))
    }
}
