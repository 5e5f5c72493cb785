//! Turns simultaneous assignments into lines that run one after another.

use super::spelling::{Speller, arithmetic};
use super::tree::{Expression, Form};
use crate::lang::penrose::effects::Term;
use crate::lang::penrose::values::analysis::{Formula, Purity};
use crate::lang::penrose::values::stack::ValueId;

/// More simultaneous assignments than this stay on one line, since ordering them takes quadratic time.
const MOST_ORDERED: usize = 32;

pub type Pair = (ValueId, Expression);

/// The assignments that do something, which leaves out those that store a variable in itself.
pub fn needed<'a>(pairs: &'a [Pair], speller: &Speller) -> Vec<&'a Pair> {
    let name = speller.name_of;
    pairs
        .iter()
        .filter(|(target, source)| source.formula.is_some() || name(*target) != name(source.value))
        .collect()
}

/// Whether the statement only stores variables in themselves.
pub fn vanishes(form: &Form, speller: &Speller) -> bool {
    matches!(form, Form::Assign(pairs) if needed(pairs, speller).is_empty())
}

/// Splits simultaneous assignments into lines, in the order in which their values were computed. An
/// assignment that reads a variable which a line overwrites is put on that same line.
pub fn in_lines<'a>(pairs: &'a [Pair], speller: &Speller) -> Vec<Vec<&'a Pair>> {
    let name = speller.name_of;
    let mut rest = needed(pairs, speller);
    if rest.len() > MOST_ORDERED {
        return vec![rest];
    }
    let mut lines = Vec::new();
    while let Some(first) =
        (0..rest.len()).min_by_key(|index| (rest[*index].1.formula.is_none(), rest[*index].1.value))
    {
        let mut line = vec![rest.remove(first)];
        let mut done = 0;
        while let Some(&(target, _)) = line.get(done) {
            line.extend(rest.extract_if(.., |(_, source)| {
                source.reads().any(|read| name(read) == name(*target))
            }));
            done += 1;
        }
        // Merges are numbered from the top of the stack down, so this lists the lowest place first.
        line.sort_by_key(|(target, _)| std::cmp::Reverse(*target));
        lines.push(line);
    }
    lines
}

pub fn is_number_literal((_, source): &Pair) -> bool {
    matches!(source.formula.as_deref(), Some(Formula::Term(Term::Number(_))))
}

pub fn text(line: &[&Pair], speller: &Speller) -> String {
    let [(target, source)] = line else {
        let targets: Vec<_> = line.iter().map(|(target, _)| (speller.name_of)(*target)).collect();
        return format!(
            "{} = {}",
            targets.join(", "),
            speller.list(line.iter().map(|(_, source)| source))
        );
    };
    of_one(*target, source, speller)
}

pub fn of_one(target: ValueId, source: &Expression, speller: &Speller) -> String {
    to_name((speller.name_of)(target), source, speller)
}

pub fn to_name(name: &str, source: &Expression, speller: &Speller) -> String {
    match source.formula.as_deref() {
        Some(Formula::Term(Term::Put(array, index, item))) if speller.text(array) == name => {
            single(&format!("{name}[{}]", speller.text(index)), item, speller)
        }
        _ => single(name, source, speller),
    }
}

fn single(target: &str, source: &Expression, speller: &Speller) -> String {
    match arithmetic(source) {
        Some((operator, left, right))
            if left.purity != Purity::Consumes && speller.text(left) == target =>
        {
            format!("{target} {operator}= {}", speller.text(right))
        }
        _ => format!("{target} = {}", speller.text(source)),
    }
}
