//! Finds the loops that can be written as `for x in items`.
//!
//! A `@for` or an `@each` comes here as three statements: one that sets its items, a test whether they have a
//! next one, and one that takes it. Where those cannot be made one line, they are printed as they are.

use rustc_hash::FxHashMap;

use super::assignments;
use super::spelling::Speller;
use super::tree::{Expression, Form, Statement, Style, all_statements};
use crate::lang::penrose::values::analysis::{Formula, Purity};
use crate::lang::penrose::values::stack::ValueId;

pub struct ForLoop<'a> {
    /// What it goes through. `None` if that has to be put into a variable first.
    pub source: Option<&'a Expression>,
    /// `None` if no round uses its value.
    pub target: Option<ValueId>,
}

/// The loops by the value of their items.
#[derive(Default)]
pub struct ForLoops<'a>(FxHashMap<ValueId, ForLoop<'a>>);

/// The value and the expression, if the statement sets the items of a loop.
fn start_of(form: &Form) -> Option<(ValueId, &Expression)> {
    let Form::Assign(pairs) = form else { return None };
    let [(items, source)] = &pairs[..] else { return None };
    let Formula::BuiltIn(start, _) = source.formula.as_deref()? else { return None };
    (start.starts_rounds() && source.value == *items).then_some((*items, source))
}

fn tested_items(test: &Expression) -> Option<ValueId> {
    let Formula::HasNext(items) = test.formula.as_deref()? else { return None };
    Some(items.value)
}

/// The items, and the value that gets the next of them, if the statement starts a round.
pub fn round_of(form: &Form) -> Option<(ValueId, Option<ValueId>)> {
    let [source] = form.expressions()[..] else { return None };
    let Formula::Next(items) = source.formula.as_deref()? else { return None };
    Some((items.value, form.targets().pop()))
}

impl<'a> ForLoops<'a> {
    pub fn of(body: &'a [Statement], speller: &Speller) -> Self {
        let all = all_statements(body);
        let mut loops = Self::default();
        if !all.iter().any(|statement| round_of(&statement.form).is_some()) {
            return loops;
        }
        if speller.style == Style::Page {
            // The rows show the structure, so every loop can have its one line.
            let sources = FxHashMap::from_iter(all.iter().filter_map(|it| start_of(&it.form)));
            for (items, target) in all.iter().filter_map(|it| round_of(&it.form)) {
                loops.0.insert(items, ForLoop { source: sources.get(&items).copied(), target });
            }
            return loops;
        }
        let nested = all.iter().flat_map(|statement| match &statement.form {
            Form::If { yes, no, .. } => vec![yes, no],
            Form::Loop { body, .. } => vec![body],
            _ => Vec::new(),
        });
        for list in nested.map(Vec::as_slice).chain([body]) {
            loops.0.extend((0..list.len()).filter_map(|index| for_loop(&list[..=index], speller)));
        }
        // A `for` does not use up its variable, so nothing else may read that.
        let mut reads = FxHashMap::<ValueId, usize>::default();
        for expression in all.iter().flat_map(|statement| statement.form.expressions()) {
            expression.reads().for_each(|value| *reads.entry(value).or_default() += 1);
        }
        loops.0.retain(|items, _| reads[items] == 2);
        loops
    }

    pub fn tested_by(&self, test: &Expression) -> Option<(ValueId, &ForLoop<'a>)> {
        let items = tested_items(test)?;
        Some((items, self.0.get(&items)?))
    }

    /// Whether the line of some `for` says all that this statement does.
    pub fn includes(&self, form: &Form) -> bool {
        let is_started = |(items, _)| self.0.get(&items).is_some_and(|own| own.source.is_some());
        !self.0.is_empty()
            && (start_of(form).is_some_and(is_started)
                || round_of(form).is_some_and(|(items, _)| self.0.contains_key(&items)))
    }
}

/// The loop that `list` ends with, if its body starts with the test and the taking of the next item.
fn for_loop<'a>(list: &'a [Statement], speller: &Speller) -> Option<(ValueId, ForLoop<'a>)> {
    let (Statement { form: Form::Loop { head: Some(_), body }, .. }, before) = list.split_last()?
    else {
        return None;
    };
    let shown = |body: &'a [Statement]| {
        body.iter().map(|it| &it.form).filter(|form| !assignments::vanishes(form, speller))
    };
    let mut forms = shown(body);
    let Form::If { test, yes, no } = forms.next()? else { return None };
    let (items, target) = round_of(forms.next()?)?;
    let only_breaks =
        shown(yes).next().is_none() && matches!(Vec::from_iter(shown(no))[..], [Form::Break]);
    if tested_items(test)? != items || !only_breaks {
        return None;
    }
    // The items move past the assignments before the loop, if those do not affect them.
    let mut passed = Vec::new();
    let mut earlier = shown(before).rev().take_while(|form| matches!(form, Form::Assign(_)));
    let start = earlier.find_map(|form| {
        let own = start_of(form).filter(|(value, _)| *value == items);
        passed.extend(own.is_none().then_some(form));
        own
    });
    let name = speller.name_of;
    let source = start.map(|(_, source)| source).filter(|source| {
        let is_read = |target: ValueId| source.reads().any(|read| name(read) == name(target));
        passed.iter().all(|form| {
            form.expressions().iter().all(|expression| expression.purity == Purity::Pure)
                && !form.targets().into_iter().any(is_read)
        })
    });
    Some((items, ForLoop { source, target }))
}
