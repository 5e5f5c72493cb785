//! Makes the statements of straight-line code. A value that is used only once *waits*, so that its expression
//! can be written where it is used. It gets a variable only if something comes in between that it may not be
//! moved past.
//!
//! Three invariants hold. No value waits across a fork or a point where paths meet. An expression that may
//! fault is never moved past a write. At most one waiting expression consumes anything, so no order of
//! evaluation can swap two reads.
//!
//! The last of these would split `f(a) + f(b)` into three statements. So a program with calls has another
//! rule in its place: impure expressions are used only in the order in which they were made, from left to
//! right, and none is stored while an earlier one waits.

use std::collections::BTreeMap;

use super::tree::{Expression, Form, Statement, Style};
use crate::lang::penrose::effects::Term;
use crate::lang::penrose::instruction::Unary;
use crate::lang::penrose::logic::BlockId;
use crate::lang::penrose::values::analysis::{Analysis, Formula, Purity, Step};
use crate::lang::penrose::values::code::OpId;
use crate::lang::penrose::values::stack::ValueId;
use crate::lang::penrose::values::usage::Usage;

/// The most operators and operands in an expression. A larger one gets a variable, which also bounds the
/// depth of all recursion over expressions.
pub const LARGEST_EXPRESSION: usize = 32;

/// A string that is longer than this and is used more than once gets a variable.
const LONGEST_REPEATED_TEXT: usize = 12;

/// The limit on the length of `watched`. Every statement goes through that list, so it has to stay short.
const MOST_WATCHED: usize = 32;

pub struct Inliner<'a> {
    analysis: &'a Analysis,
    pub usage: Usage,
    style: Style,
    has_calls: bool,
    /// The shared variables that have been set for the next call, each with the value that it got.
    shared: &'a [(ValueId, ValueId)],
    waiting: BTreeMap<ValueId, Expression>,
    /// The waiting values that are impure or that go to a merge. The list may also still have values that
    /// have been used since.
    watched: Vec<ValueId>,
}

impl<'a> Inliner<'a> {
    pub fn new(analysis: &'a Analysis, usage: Usage, style: Style, has_calls: bool) -> Self {
        Self {
            analysis,
            usage,
            style,
            has_calls,
            shared: &[],
            waiting: BTreeMap::new(),
            watched: Vec::new(),
        }
    }

    pub fn block(&mut self, block: BlockId, out: &mut Vec<Statement>) {
        for (index, step) in &self.analysis.blocks[block].steps {
            let form = match step {
                Step::Compute(value) => {
                    self.compute(*value, out);
                    continue;
                }
                Step::RowStart => {
                    self.end_row(out);
                    continue;
                }
                Step::Write(instruction, value) => {
                    Form::Write(*instruction, self.take_one(*value, out))
                }
                Step::Push(values) => Form::Push(self.take_all(values, out)),
                Step::Enter(function, parameters) => Form::Enter(*function, parameters.clone()),
                Step::Share(pairs) => {
                    self.shared = pairs;
                    self.release_impure(out);
                    Form::Assign(
                        pairs
                            .iter()
                            .map(|(variable, value)| (*variable, self.take(*value)))
                            .collect(),
                    )
                }
                Step::StoreShared(shared, value) => {
                    Form::StoreShared(*shared, self.take_one(*value, out))
                }
                Step::Receive(results, call) => {
                    self.keep_operands_in_order(*call, out);
                    Form::Receive(results.clone(), self.spell(*call))
                }
                Step::Return(results) => Form::Return(self.take_all(results, out)),
                Step::Glyph(glyph) => Form::Glyph(*glyph),
                Step::Halt => Form::Halt,
                Step::Fault => Form::Fault,
            };
            self.emit(form, OpId { block, index: *index }, out);
        }
    }

    /// Writes the statements for the edge between two blocks, which hide values and assign the merges.
    pub fn way(&mut self, from: BlockId, to: BlockId, out: &mut Vec<Statement>) {
        let at = self.end_of(from);
        let spills = self.take_all(&self.analysis.spills(from, to), out);
        if !spills.is_empty() {
            self.emit(Form::Push(spills), at, out);
        }
        let mut arguments = self.analysis.arguments(from, to);
        arguments.retain(|(merge, _)| self.usage.count(*merge) > 0);
        // The assignments may be printed in another order.
        if self.has_calls
            && arguments.iter().filter(|(_, value)| self.is_waiting_impure(*value)).count() > 1
        {
            self.release_impure(out);
        }
        self.keep_order(&Vec::from_iter(arguments.iter().map(|(_, value)| *value)), out);
        // List the lowest place first, because names are given in that order.
        let pairs: Vec<_> =
            arguments.into_iter().rev().map(|(merge, value)| (merge, self.take(value))).collect();
        if !pairs.is_empty() {
            self.flush(out);
            out.push(Statement { form: Form::Assign(pairs), at });
        }
    }

    pub fn end_of(&self, block: BlockId) -> OpId {
        OpId { block, index: self.analysis.blocks[block].before.len() }
    }

    /// Gives a variable to everything that waits.
    pub fn flush(&mut self, out: &mut Vec<Statement>) {
        self.watched.clear();
        for (value, expression) in std::mem::take(&mut self.waiting) {
            self.store(value, expression, out);
        }
    }

    /// Stores all that waits to become a variable, at once. So a row's statements say all that the row did.
    fn end_row(&mut self, out: &mut Vec<Statement>) {
        let is_for_a_variable = |value: &ValueId| {
            self.analysis[*value].name.is_some() || self.usage.merge_of(*value).is_some()
        };
        let due = Vec::from_iter(self.watched.iter().copied().filter(is_for_a_variable));
        let latest = due.iter().copied().filter(|value| self.waiting.contains_key(value)).max();
        let is_call =
            |part: &&Expression| matches!(part.formula.as_deref(), Some(Formula::Call(..)));
        let mut watched = self.watched.iter().filter_map(|value| self.waiting.get(value));
        // What may fault or read has to keep its place before the variables are stored. A call is shown in
        // the row that makes it, even if a later row uses its result.
        if latest.is_some() || watched.any(|own| own.parts().iter().any(is_call)) {
            self.release(out, |own| own.purity != Purity::Pure && !due.contains(&own.value));
        }
        let Some(latest) = latest else { return };
        let at = self.analysis[latest].made_by;
        let pairs = due.into_iter().filter_map(|value| Some((value, self.waiting.remove(&value)?)));
        out.push(Statement { form: Form::Assign(pairs.collect()), at });
    }

    fn is_waiting_impure(&self, value: ValueId) -> bool {
        self.waiting.get(&value).is_some_and(|expression| expression.purity != Purity::Pure)
    }

    fn release_impure(&mut self, out: &mut Vec<Statement>) {
        self.release(out, |own| own.purity != Purity::Pure);
    }

    /// In a program with calls, stores the impure expressions that wait, unless those among `operands` are
    /// the latest of them and in their order.
    fn keep_order(&mut self, operands: &[ValueId], out: &mut Vec<Statement>) {
        let impure = |values: &[ValueId]| {
            Vec::from_iter(values.iter().copied().filter(|value| self.is_waiting_impure(*value)))
        };
        if self.has_calls && !impure(&self.watched).ends_with(&impure(operands)) {
            self.release_impure(out);
        }
    }

    /// The expressions for values that are written from left to right in one statement.
    pub fn take_all(&mut self, values: &[ValueId], out: &mut Vec<Statement>) -> Vec<Expression> {
        self.keep_order(values, out);
        values.iter().map(|value| self.take(*value)).collect()
    }

    fn take_one(&mut self, value: ValueId, out: &mut Vec<Statement>) -> Expression {
        self.keep_order(&[value], out);
        self.take(value)
    }

    /// The expression for one use of a value.
    fn take(&mut self, value: ValueId) -> Expression {
        match self.waiting.remove(&value) {
            Some(expression) => expression,
            None if self.is_repeatable(value) => self.spell(value),
            None => Expression::variable(value),
        }
    }

    /// Defines a value by an expression. The expression either waits for its use or is stored in a variable
    /// here.
    pub fn define(&mut self, value: ValueId, expression: Expression, out: &mut Vec<Statement>) {
        let can_wait = self.usage.count(value) == 1
            && !self.analysis[value].is_variable
            && expression.size <= LARGEST_EXPRESSION;
        // Two reads in a row are clearest as two assignments.
        let follows_a_read = expression.purity == Purity::Consumes
            && !self.has_calls
            && self.release(out, |own| own.purity == Purity::Consumes);
        if !can_wait || follows_a_read {
            if self.has_calls && expression.purity != Purity::Pure {
                self.release_impure(out);
            }
            return self.store(value, expression, out);
        }
        let is_stored = self.style == Style::Page && self.analysis[value].name.is_some();
        if expression.purity != Purity::Pure || self.usage.merge_of(value).is_some() || is_stored {
            self.watched.retain(|value| self.waiting.contains_key(value));
            if self.watched.len() == MOST_WATCHED {
                self.release(out, |_| true);
            }
            self.watched.push(value);
        }
        self.waiting.insert(value, expression);
    }

    pub fn emit(&mut self, form: Form, at: OpId, out: &mut Vec<Statement>) {
        // A variable's new value is assigned before this statement, unless the statement still reads one of
        // the values that it is computed from.
        let reads: Vec<_> = form
            .expressions()
            .into_iter()
            .flat_map(Expression::reads)
            .take(LARGEST_EXPRESSION)
            .collect();
        self.release(out, |own| {
            own.purity != Purity::Pure || !own.reads().any(|value| reads.contains(&value))
        });
        out.push(Statement { form, at });
    }

    fn compute(&mut self, value: ValueId, out: &mut Vec<Statement>) {
        let own = &self.analysis[value];
        if self.usage.count(value) == 0 && own.purity == Purity::Pure || self.is_repeatable(value) {
            return;
        }
        self.keep_operands_in_order(value, out);
        let expression = self.spell(value);
        self.define(value, expression, out);
    }

    fn keep_operands_in_order(&mut self, value: ValueId, out: &mut Vec<Statement>) {
        let own = &self.analysis[value];
        let operands = Vec::from_iter(own.formula.operands().into_iter().copied());
        let impure = operands.iter().filter(|operand| self.is_waiting_impure(**operand)).count();
        match own.formula {
            // The program computes both arms whichever is chosen, so an impure expression must not move into
            // an arm.
            Formula::Choice(..) => self.release_impure(out),
            // `a[i] = x` computes `x` first.
            Formula::Term(Term::Put(..)) if self.has_calls && impure > 1 => {
                self.release_impure(out)
            }
            _ => self.keep_order(&operands, out),
        }
    }

    fn spell(&mut self, value: ValueId) -> Expression {
        let own = &self.analysis[value];
        match own.formula.map(|operand| self.take(*operand)) {
            Formula::Alias(original) => original,
            // If the arguments read the originals, those could not be the shared variables themselves.
            call @ Formula::Call(..) => {
                Expression::new(value, call, own.purity).reading(std::mem::take(&mut self.shared))
            }
            formula => Expression::new(value, formula, own.purity),
        }
    }

    /// Whether the value is a literal that is written out wherever it is used.
    fn is_repeatable(&self, value: ValueId) -> bool {
        let own = &self.analysis[value];
        let is_number = |value: ValueId| {
            let operand = &self.analysis[value];
            !operand.is_variable && matches!(operand.formula, Formula::Term(Term::Number(_)))
        };
        // A page shows a literal that starts a variable in the row that pushes it.
        let starts_variable = own.name.is_some() || self.usage.merge_of(value).is_some();
        !own.is_variable
            && (self.style == Style::Text || !starts_variable)
            && match &own.formula {
                Formula::Term(Term::Number(_)) | Formula::Character(_) => true,
                Formula::Term(Term::Unary(Unary::Negate, operand)) => is_number(*operand),
                Formula::Text(text) => {
                    self.usage.count(value) == 1 || text.len() <= LONGEST_REPEATED_TEXT
                }
                _ => false,
            }
    }

    /// Stores in variables the watched expressions for which `must_stay` holds. Returns whether there were
    /// any.
    fn release(
        &mut self,
        out: &mut Vec<Statement>,
        must_stay: impl Fn(&Expression) -> bool,
    ) -> bool {
        let before = out.len();
        for value in std::mem::take(&mut self.watched) {
            let Some(expression) = self.waiting.remove(&value) else { continue };
            if must_stay(&expression) {
                self.store(value, expression, out);
            } else {
                self.waiting.insert(value, expression);
                self.watched.push(value);
            }
        }
        out.len() > before
    }

    fn store(&self, value: ValueId, expression: Expression, out: &mut Vec<Statement>) {
        let form = match self.usage.count(value) {
            0 => Form::Evaluate(expression),
            _ => Form::Assign(vec![(value, expression)]),
        };
        out.push(Statement { form, at: self.analysis[value].made_by });
    }
}
