//! What looks like a mistake in a system.

use super::expression::{Expression, Syntax};
use super::{Purpose, System};
use crate::lang::RunOptions;
use crate::source::words::counted;
use crate::source::{Problem, Span, Warning, WarningKind};

pub fn findings(system: &System, options: &RunOptions) -> Result<Vec<Warning>, Problem> {
    system.expansion(options, Purpose::Draw)?;
    // By class: where it is first produced.
    let mut produced: Vec<Option<Span>> = vec![None; system.classes.len()];
    let mut is_used = vec![false; system.config.len()];
    let config = system.config.iter().map(|(_, value)| value);
    let mut pending: Vec<&Expression> =
        config.chain(&system.init).chain(&system.iterations).chain([&system.axiom]).collect();
    while let Some(expression) = pending.pop() {
        expression.walk(&mut |part| match part.kind {
            Syntax::Constant(index) => is_used[index] = true,
            Syntax::Symbol(index, _) if produced[index].is_none() => {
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

    let warning = |kind, message: String, span: Span| Warning::new(kind, message).at(span);
    let unused = system.config.iter().zip(is_used).filter(|(_, is_used)| !is_used);
    let mut findings: Vec<_> = unused
        .map(|((name, _), _)| {
            warning(
                WarningKind::UnusedName,
                format!("`{}` is never used", system.source.slice(*name)),
                *name,
            )
        })
        .collect();
    findings.extend(system.shadowed.iter().map(|span| {
        warning(
            WarningKind::ShadowedEntry,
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
            None => findings.extend(entries.map(|span| {
                warning(WarningKind::NeverProduced, format!("{name} is never produced"), span)
            })),
            Some(span) if entries.peek().is_none() && has_namesake() => {
                findings.push(
                    warning(
                        WarningKind::WrongArity,
                        format!("{name} has no rule or operation"),
                        span,
                    )
                    .help("its entries take another number of parameters"),
                );
            }
            Some(_) => {}
        }
    }
    findings.sort_by_key(Warning::span);
    Ok(findings)
}
