//! The names that no variable may take: Python's words, the functions, and the shared variables.

use std::collections::BTreeSet;

use super::tree::{Expression, Form, Statement, all_statements};
use crate::lang::penrose::BuiltIn;
use crate::lang::penrose::functions::{Functions, SharedId};
use crate::lang::penrose::values::analysis::Formula;

/// Python's keywords, and the words that statements use.
const TAKEN_WORDS: &str = "False None True and as assert async await break class continue def del elif else except \
    finally for from global if import in is lambda nonlocal not or pass raise return try while with yield \
    cos e fault floor glyphs halt len log ord phi pi pop push put sin write";

/// Released statements may have variables of these names, so a name is taken only where its macro is used.
const LATER_WORDS: [(BuiltIn, &str); 5] = [
    (BuiltIn::Abs, "abs"),
    (BuiltIn::Min, "min"),
    (BuiltIn::Max, "max"),
    (BuiltIn::Fill, "fill"),
    (BuiltIn::Range, "range"),
];

pub fn variable(name: &str) -> String {
    if TAKEN_WORDS.split(' ').any(|word| word == name) { format!("{name}_") } else { name.into() }
}

/// The function that a built-in macro is written as, if it is one of the later ones.
pub fn later_word(built_in: BuiltIn) -> Option<&'static str> {
    LATER_WORDS.iter().find(|(own, _)| *own == built_in).map(|(_, word)| *word)
}

/// The names that the whole program sees. No two are the same.
pub struct OuterNames {
    pub functions: Vec<String>,
    pub shared: Vec<String>,
    /// The later words that the program uses.
    words: BTreeSet<&'static str>,
}

impl OuterNames {
    pub fn of(functions: &Functions, bodies: &[Vec<Statement>]) -> Self {
        let mut taken = BTreeSet::from(LATER_WORDS.map(|(_, word)| word.to_owned()));
        let mut distinct = |name: &String| {
            let mut name = variable(name);
            while !taken.insert(name.clone()) {
                name.push('_');
            }
            name
        };
        let shared = functions.shared_names.iter().map(&mut distinct).collect();
        let words =
            bodies.iter().flat_map(|body| formulas(body)).filter_map(|formula| match formula {
                Formula::BuiltIn(built_in, _) => later_word(*built_in),
                _ => None,
            });
        Self {
            functions: functions.defined.iter().map(|function| distinct(&function.name)).collect(),
            shared,
            words: words.collect(),
        }
    }

    /// The names that the variables of a body have to avoid. A function may hide those that it does not use.
    pub fn taken_in(&self, body: &[Statement]) -> impl Iterator<Item = &str> {
        let mut taken = Vec::from_iter(self.words.iter().copied());
        if !matches!(body, [Statement { form: Form::Enter(..), .. }, ..]) {
            taken.extend(self.functions.iter().chain(&self.shared).map(String::as_str));
            return taken.into_iter();
        }
        taken.extend(stored_shared(body).into_iter().map(|shared| self.shared[shared].as_str()));
        taken.extend(formulas(body).filter_map(|formula| match formula {
            Formula::Shared(shared) => Some(self.shared[*shared].as_str()),
            Formula::Call(function, _) => Some(self.functions[*function].as_str()),
            _ => None,
        }));
        taken.into_iter()
    }
}

/// The shared variables that a function's own statements set.
pub fn stored_shared(body: &[Statement]) -> BTreeSet<SharedId> {
    let stored = |statement: &Statement| match statement.form {
        Form::StoreShared(shared, _) => Some(shared),
        _ => None,
    };
    all_statements(body).into_iter().filter_map(stored).collect()
}

fn formulas(body: &[Statement]) -> impl Iterator<Item = &Formula<Expression>> {
    let expressions =
        all_statements(body).into_iter().flat_map(|statement| statement.form.expressions());
    expressions.flat_map(Expression::parts).filter_map(|part| part.formula.as_deref())
}
