//! Which values the program treats as text, so that `"a"` is shown for them and not 97.

use rustc_hash::FxHashMap;

use crate::lang::penrose::values::{Formula, Statements, Step, Term, ValueId};
use crate::lang::penrose::{Binary, Instruction};

/// By value: whether it is a character, or an array of characters.
pub struct Characters(Vec<bool>);

impl Characters {
    /// Text comes from a string or from the input, is written out, or is compared with a character.
    /// That spreads to the other values of the same variable, to parameters, and to items and sums.
    pub fn of(statements: &Statements) -> Self {
        let Statements { analysis, code, .. } = statements;
        let mut links = vec![Vec::new(); analysis.values.len()];
        let mut link = |a: ValueId, b: ValueId| {
            links[a.index()].push(b);
            links[b.index()].push(a);
        };
        for (from, to) in analysis.edges(code) {
            analysis.arguments(from, to).into_iter().for_each(|(merge, value)| link(merge, value));
        }
        let steps = || analysis.blocks.iter().flat_map(|block| &block.steps);
        let parameters = FxHashMap::from_iter(steps().filter_map(|(_, step)| match step {
            Step::Enter(function, parameters) => Some((*function, parameters)),
            _ => None,
        }));
        for value in &analysis.values {
            if let Formula::Call(function, arguments) = &value.formula {
                arguments
                    .iter()
                    .zip(parameters[function])
                    .for_each(|(argument, own)| link(*argument, *own));
            }
        }
        let mut pending = Vec::new();
        // An item or a sum of text is text. It does not follow the other way round.
        let mut results = Vec::new();
        for (_, step) in steps() {
            let value = match step {
                Step::Write(Instruction::WriteNumber, _) => continue,
                Step::Write(_, value) => {
                    pending.push(*value);
                    continue;
                }
                Step::Compute(value) => *value,
                _ => continue,
            };
            let is_literal =
                |value: ValueId| matches!(analysis[value].formula, Formula::Character(_));
            match analysis[value].formula {
                Formula::Term(Term::Read(Instruction::ReadNumber)) => {}
                Formula::Text(_) | Formula::Character(_) | Formula::Term(Term::Read(_)) => {
                    pending.push(value)
                }
                Formula::Term(Term::Binary(
                    Binary::Equal | Binary::Less | Binary::Greater,
                    a,
                    b,
                )) => {
                    pending.extend(
                        [(a, b), (b, a)]
                            .into_iter()
                            .filter(|(_, other)| is_literal(*other))
                            .map(|(own, _)| own),
                    );
                }
                Formula::Term(Term::Item(array, _)) => results.push((array, value)),
                Formula::Alias(array) | Formula::Term(Term::Put(array, ..)) => link(value, array),
                Formula::Term(Term::Binary(Binary::Add, a, b)) if !analysis[value].is_number() => {
                    results.extend([(a, value), (b, value)]);
                }
                _ => {}
            }
        }
        results.into_iter().for_each(|(operand, sum)| links[operand.index()].push(sum));
        let mut is_text = vec![false; analysis.values.len()];
        while let Some(value) = pending.pop() {
            if !std::mem::replace(&mut is_text[value.index()], true) {
                pending.extend(&links[value.index()]);
            }
        }
        Self(is_text)
    }

    pub fn has(&self, value: ValueId) -> bool {
        self.0[value.index()]
    }
}
