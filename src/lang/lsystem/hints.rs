//! Advice about a valid system.

use super::expression::{Expression, Syntax};
use super::function::Function;
use super::{Purpose, System};
use crate::lang::RunOptions;
use crate::source::{Hint, HintKind};

/// The start of the run is tried, for what only a run can show.
const TRIAL_STROKES: u64 = 10_000;

pub fn hints(system: &System, options: &RunOptions) -> Vec<Hint> {
    // A system that cannot start is an error of `check`.
    let trial = system.perform(options, Purpose::Draw, TRIAL_STROKES, |_| Ok(()));
    let of_the_run = trial.map(|(totals, _)| totals.hints).unwrap_or_default();
    random_statements(system).chain(rule_lines(system)).chain(of_the_run).collect()
}

fn random_statements(system: &System) -> impl Iterator<Item = Hint> {
    let operations = system.classes.iter().filter_map(|class| class.operation.as_ref());
    let statements = operations.flat_map(|operation| &operation.body).chain(&system.init);
    let is_choice = |statement: &&Expression| match &statement.kind {
        Syntax::Call(Function::Random, choices) => choices.len() > 1,
        _ => false,
    };
    statements.filter(is_choice).map(|statement| {
        Hint::new(
            HintKind::RandomStatements,
            statement.span,
            "this runs one of its statements, but L-ang itself runs them all",
            "for the same result in both, choose between values, as in `rotate(random(10, 20))`",
        )
    })
}

fn rule_lines(system: &System) -> impl Iterator<Item = Hint> {
    system.second_lines.iter().map(|span| {
        Hint::new(
            HintKind::RuleLines,
            *span,
            "this goes on with the rule, but L-ang itself reads only a rule's first line",
            "write the rule on one line",
        )
    })
}
