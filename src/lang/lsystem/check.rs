//! What looks like a mistake in a system.

use std::collections::BTreeSet;

use super::expression::{Expression, Kind};
use super::function::Function;
use super::{Purpose, System};
use crate::lang::RunOptions;
use crate::source::words::counted;
use crate::source::{Problem, Span};

/// The start of the run is tried, for what only a run can show.
const TRIAL_STROKES: u64 = 10_000;

pub fn findings(system: &System, options: &RunOptions) -> Result<Vec<Problem>, Problem> {
    system.expansion(options, Purpose::Draw)?;
    // By class: where it is first produced.
    let mut produced: Vec<Option<Span>> = vec![None; system.classes.len()];
    let mut is_used = vec![false; system.config.len()];
    let config = system.config.iter().map(|(_, value)| value);
    let mut pending: Vec<&Expression> =
        config.chain(&system.init).chain(&system.iterations).chain([&system.axiom]).collect();
    while let Some(expression) = pending.pop() {
        expression.walk(&mut |part| match part.kind {
            Kind::Constant(index) => is_used[index] = true,
            Kind::Symbol(index, _) if produced[index].is_none() => {
                produced[index] = Some(part.span);
                let class = &system.classes[index];
                pending.extend(
                    class
                        .rule
                        .iter()
                        .map(|rule| &rule.body)
                        .chain(class.operation.iter().flat_map(|operation| &operation.body)),
                );
            }
            _ => {}
        });
    }

    let warning = |message: String, span: Span| Problem::warning(message).at(span);
    let unused = system.config.iter().zip(is_used).filter(|(_, is_used)| !is_used);
    let mut findings: Vec<_> = unused
        .map(|((name, _), _)| {
            warning(format!("`{}` is never used", system.source.slice(*name)), *name)
        })
        .collect();
    findings.extend(system.shadowed.iter().map(|span| {
        warning(
            "this never applies: an earlier entry has the same symbol and number of parameters"
                .into(),
            *span,
        )
    }));
    for (class, produced) in system.classes.iter().zip(produced) {
        let name = format!("`{}` with {}", class.symbol, counted(class.arity as u64, "argument"));
        let mut entries = class
            .rule
            .iter()
            .map(|rule| rule.span)
            .chain(class.operation.iter().map(|operation| operation.span))
            .peekable();
        let has_namesake = || {
            system
                .classes
                .iter()
                .any(|other| other.symbol == class.symbol && other.operation.is_some())
        };
        match produced {
            None => findings
                .extend(entries.map(|span| warning(format!("{name} is never produced"), span))),
            Some(span) if entries.peek().is_none() && has_namesake() => {
                findings.push(
                    warning(format!("{name} has no rule or operation"), span)
                        .help("its entries take another number of parameters"),
                );
            }
            Some(_) => {}
        }
    }
    findings.extend(differences_from_l_ang(system));
    findings.extend(system.perform(options, Purpose::Draw, TRIAL_STROKES, |_| Ok(()))?.0.warnings);
    findings.sort_by_key(Problem::span);
    Ok(findings)
}

fn differences_from_l_ang(system: &System) -> impl Iterator<Item = Problem> {
    let operations = system.classes.iter().filter_map(|class| class.operation.as_ref());
    let statements = operations.flat_map(|operation| &operation.body).chain(&system.init);
    let is_choice = |statement: &&Expression| matches!(&statement.kind, Kind::Call(Function::Random, choices) if choices.len() > 1);
    let choices: BTreeSet<_> =
        statements.filter(is_choice).map(|statement| statement.span).collect();
    let choices = choices.into_iter().map(|span| {
        Problem::warning("this runs one of its statements, but L-ang itself runs them all").at(span)
    });
    choices.chain(system.second_lines.iter().map(|span| {
        Problem::warning(
            "this goes on with the rule, but L-ang itself reads only a rule's first line",
        )
        .at(*span)
        .help("write the rule on one line")
    }))
}
