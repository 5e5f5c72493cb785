//! A program as statements in Python's syntax. This is a decompiler's back end.
//!
//! | Step | File |
//! | --- | --- |
//! | Blocks are nested, and each merge becomes an assignment on the ways to it | `lower` |
//! | A value that is used once moves to where it is used | `inline` |
//! | Values that are never needed at once share a variable, which gets a name | `variables`, `outer_names` |
//! | Assignments are put in order and written out | `assignments`, `rounds`, `print`, `spelling` |
//!
//! `n |a| @while $a @do $a 1- ->a @end` has three values: the number that is read, the merge at the loop's
//! head, and the merge minus 1. No two of them are needed at the same time, so all three share the variable
//! `a`, and the assignments to the merge disappear.

mod assignments;
mod inline;
mod lower;
mod outer_names;
mod print;
mod rounds;
mod spelling;
mod tree;
mod variables;

use std::fmt;

use super::analysis::{Analysis, Formula};
use super::code::{Action, Code};
use super::fixpoint::{analyse, analyse_on_zeros};
use super::from_tiles::{code_of, mark_rows};
use super::interpret::LOOP_ITEMS;
use super::stack::{State, ValueId};
use crate::lang::penrose::Program;
use crate::lang::penrose::logic::sprawling_text;
use crate::lang::penrose::page::Page;
use crate::source::Problem;
use outer_names::OuterNames;
pub use print::{Choice, Given, Line, Role};
use tree::Style;
use variables::Variables;

/// A program may rely on an empty stack giving 0. It is then analysed again with this many zeros on the
/// stack.
const ZEROS: usize = 8;

pub struct Statements {
    pub code: Code,
    pub analysis: Analysis,
    pub lines: Vec<Line>,
    variables: Variables,
}

impl Statements {
    pub fn of(program: &Program) -> Result<Self, Problem> {
        Self::of_code(code_of(program), Style::Text)
    }

    /// The statements that stand over the rows of a page, in [`Style::Page`].
    pub fn of_page(program: &Program, page: &Page) -> Result<Self, Problem> {
        let mut code = code_of(program);
        mark_rows(&mut code, page);
        Self::of_code(code, Style::Page)
    }

    fn of_code(code: Code, style: Style) -> Result<Self, Problem> {
        if let Some(op) = code.ops().find(|op| op.action == Action::Sprawling) {
            return Err(sprawling_text(op.span));
        }
        let analysis = best_analysis(&code);
        let bodies = lower::bodies(&code, &analysis, style);
        let outer = OuterNames::of(&code.functions, &bodies);
        let variables = Variables::of(&bodies, &analysis, &outer);
        let lines = print::lines(&bodies, &code, &analysis, (&variables, &outer), style);
        Ok(Self { code, analysis, lines, variables })
    }

    /// The variable that holds a value, or `None` if the value's expression is written where it is used. The
    /// items of a loop are on no real stack, so they have none.
    pub fn name_of(&self, value: ValueId) -> Option<&str> {
        self.variables.name(value).filter(|name| !name.starts_with(LOOP_ITEMS))
    }

    /// The value, followed by each earlier value of which it is an alias.
    pub fn with_originals(&self, value: ValueId) -> impl Iterator<Item = ValueId> {
        std::iter::successors(Some(value), |value| match self.analysis[*value].formula {
            Formula::Alias(original) => Some(original),
            _ => None,
        })
    }

    /// The variables whose values are on the stack in a state, each with its depth, the lowest first. Depths
    /// are given because heights may be off by the zeros that the analysis assumed.
    pub fn variables_in(&self, state: &State) -> Vec<(&str, usize)> {
        let slots = self.analysis.links.values(state.slots).enumerate();
        let mut found: Vec<_> =
            slots.filter_map(|(depth, value)| Some((self.name_of(value)?, depth))).collect();
        found.reverse();
        // A copy lies above its original, so keep the lowest place of each variable.
        let mut seen = rustc_hash::FxHashSet::default();
        found.retain(|(name, _)| seen.insert(*name));
        found
    }
}

/// Analyses the code, starting from some zeros if that keeps more heights known. In `@loop 1+ :N @end` on an
/// empty stack, the first round creates the place that later rounds use, so the loop seems to change the
/// height.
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
