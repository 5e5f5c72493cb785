//! Runs the operations of flow's functions and rounds symbolically.
//!
//! A function starts on an empty stack, and a call takes arguments and gives results that nothing is known
//! of. Every place that a `@for` or an `@each` keeps for itself holds one value, its *items*.

use super::analysis::{Formula, Purity, Step};
use super::code::OpId;
use super::facts::Facts;
use super::interpret::Interpreter;
use super::stack::{State, ValueId};
use crate::lang::penrose::BuiltIn;
use crate::lang::penrose::effects::{SymbolicStack, Term};
use crate::lang::penrose::functions::{CallId, FunctionId};

/// Functions.
impl Interpreter<'_> {
    pub(super) fn declare_shared(&mut self) {
        let code = self.code;
        self.analysis.shared =
            code.functions.shared_names.iter().map(|name| self.variable(name)).collect();
    }

    fn received(&mut self) -> ValueId {
        self.analysis.add(Formula::Received, Facts::NONE, Purity::Pure, self.at)
    }

    fn variable(&mut self, name: &str) -> ValueId {
        let value = self.received();
        self.make_variable(value, name);
        value
    }

    pub(super) fn enter(&mut self, function: Option<FunctionId>) {
        let Some(function) = function else { return };
        self.state = State::default();
        let code = self.code;
        let names = &code.functions.defined[function].parameters;
        let parameters = Vec::from_iter(names.iter().map(|name| self.variable(name)));
        parameters.iter().for_each(|parameter| self.push(*parameter));
        self.step(Step::Enter(function, parameters));
    }

    pub(super) fn leave(&mut self, function: FunctionId, dropped: usize) {
        let names = &self.code.functions.defined[function].results;
        let results = self.take_many(names.len());
        // A result that is chosen by an `@if` needs a variable, and should not borrow a parameter's.
        for (result, name) in results.iter().zip(names) {
            let value = &mut self.analysis.values[result.index()];
            if value.formula == Formula::Merge {
                value.name.get_or_insert_with(|| name.as_str().into());
            }
        }
        // The values that were hidden are on the real stack, and must not stay there.
        self.take_many(dropped);
        self.step(Step::Return(results));
    }

    pub(super) fn call(&mut self, id: CallId) {
        let functions = &self.code.functions;
        let call = &functions.calls[id];
        let callee = &functions.defined[call.callee];
        let mut operands = self.take_many(callee.parameters.len());
        let places = Vec::from_iter(
            call.shared.iter().map(|(shared, depth)| (*shared, depth - callee.parameters.len())),
        );
        let pairs = Vec::from_iter(places.iter().filter_map(|(shared, depth)| {
            Some((self.analysis.shared[*shared], self.peek(*depth)?))
        }));
        if !pairs.is_empty() {
            operands.extend(pairs.iter().map(|(variable, _)| variable));
            self.step(Step::Share(pairs));
        }
        let formula = Formula::Call(call.callee, operands);
        let results = match callee.results.len() {
            count @ ..=1 => {
                let value = self.define(formula);
                // The shared variables are read right after the call, so it cannot wait for a later statement.
                self.analysis.values[value.index()].is_variable = !places.is_empty();
                vec![value; count]
            }
            count => {
                let value = self.analysis.add(formula, Facts::NONE, Purity::Consumes, self.at);
                let results = Vec::from_iter((0..count).map(|_| self.received()));
                self.step(Step::Receive(results.clone(), value));
                results
            }
        };
        for (shared, depth) in places {
            let value = self.define(Formula::Alias(self.analysis.shared[shared]));
            self.make_variable(value, &functions.shared_names[shared]);
            self.set_place(depth, value);
        }
        if call.caller.is_none() {
            self.forget_stored_names();
        }
        results.into_iter().for_each(|result| self.push(result));
    }

    fn set_place(&mut self, depth: usize, value: ValueId) {
        if depth < self.state.slots.len {
            return self.replace(depth, value);
        }
        let mut values = self.take_many(depth + 1);
        values[0] = value;
        values.into_iter().for_each(|value| self.push(value));
    }

    /// In flow's text it is not known yet which names are shared, so this forgets all that may be.
    fn forget_stored_names(&mut self) {
        let stored = &self.code.functions.stored_names;
        for binding in self.state.names.clone().iter().filter(|binding| binding.level == 1) {
            let is_stored = stored.binary_search_by(|name| (**name).cmp(&binding.name)).is_ok();
            let is_in_slots = binding.offset <= self.state.height.offset
                && self.state.depth_of(binding) < self.state.slots.len;
            if is_stored && is_in_slots {
                let value = self.received();
                self.replace(self.state.depth_of(binding), value);
            }
        }
    }
}

/// Rounds.
impl Interpreter<'_> {
    /// Whether the items are still the value that the loop started with. They are not if they were hidden.
    fn is_start_of_rounds(&self, items: ValueId) -> bool {
        matches!(self.analysis[items].formula, Formula::BuiltIn(start, _) if start.starts_rounds())
    }

    pub(super) fn has_round(&mut self) {
        let items = self.take();
        self.push(items);
        self.push_new(match self.is_start_of_rounds(items) {
            true => Formula::HasNext(items),
            false => Formula::BuiltIn(BuiltIn::Len, vec![items]),
        });
    }

    pub(super) fn round(&mut self) {
        let items = self.take();
        if self.is_start_of_rounds(items) {
            let next = self.define(Formula::Next(items));
            self.analysis.values[next.index()].is_variable = true;
            return [items, next].into_iter().for_each(|value| self.push(value));
        }
        let [zero, one] = [0.0, 1.0].map(|number| self.number(number));
        let length = self.define(Formula::BuiltIn(BuiltIn::Len, vec![items]));
        self.push_new(Formula::BuiltIn(BuiltIn::Slice, vec![items, one, length]));
        self.push_new(Formula::Term(Term::Item(items, zero)));
    }

    pub(super) fn end_round(&mut self, round: OpId) {
        let floor = self.analysis.before(round).height;
        match self.state.height.above(floor) {
            Some(count) => drop(self.take_many(count.max(0) as usize)),
            // This is an error, and going on at the right height keeps it the only one.
            None => {
                self.hide_all();
                self.state.height = floor;
            }
        }
    }
}
