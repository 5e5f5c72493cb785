//! Runs one block symbolically, on a stack of expressions.

use std::rc::Rc;

use super::analysis::{Analysis, Drift, Fate, Formula, Purity, Step};
use super::code::{Action, Code, OpId};
use super::facts::{Facts, Sort};
use super::names::MOST_NAMES;
use super::stack::{Binding, Slots, State, ValueId};
use crate::lang::penrose::BuiltIn;
use crate::lang::penrose::Instruction;
use crate::lang::penrose::effects::{self, SymbolicStack, Term};
use crate::lang::penrose::instruction::Binary;
use crate::lang::penrose::origin::{Label, Occasion};

/// The name of the variable for what a `@for` or an `@each` has still to go through.
pub const LOOP_ITEMS: &str = "loop_items";

/// If the count of a `c` is unknown and the stack has at most this many values, the `c` becomes a chain of
/// choices between those values.
const MOST_CHOICES: usize = 12;

pub struct Interpreter<'a> {
    pub code: &'a Code,
    pub analysis: &'a mut Analysis,
    pub state: State,
    pub at: OpId,
    /// How deep into the stack a glyph is followed. A glyph that reaches deeper is run on the real stack.
    pub reach: usize,
    /// The work done so far, which is mostly the number of slots visited.
    pub work: usize,
    /// On a page: the index of the operation at which the current row started.
    pub row_start: usize,
    /// The height under the lowest place that the current operation has taken or copied.
    pub lowest: i64,
}

impl Interpreter<'_> {
    pub fn run(&mut self, index: usize) {
        self.at.index = index;
        self.analysis.blocks[self.at.block].before.push(self.state.clone());
        let height = self.state.height.offset;
        self.lowest = height;
        match &self.code.op(self.at).action {
            Action::Glyph(glyph) => self.run_glyph(*glyph),
            Action::Number(number) => self.push_new(Formula::Term(Term::Number(*number as f64))),
            Action::Text { as_array: true, characters } => {
                self.push_new(Formula::Text(characters.clone()))
            }
            Action::Text { characters, .. } => {
                characters
                    .chars()
                    .for_each(|character| self.push_new(Formula::Character(character)));
            }
            Action::BuiltIn(built_in) => {
                let operands = self.take_many(built_in.operand_count());
                let value = self.define(Formula::BuiltIn(*built_in, operands));
                (0..built_in.result_count()).for_each(|_| self.push(value));
                if built_in.starts_rounds() {
                    self.make_variable(value, LOOP_ITEMS);
                }
            }
            Action::Fork => self.analysis.blocks[self.at.block].test = Some(self.take()),
            Action::Halt => self.step(Step::Halt),
            Action::Unclosed => self.step(Step::Fault),
            Action::Sprawling => {
                self.hide_all();
                self.lose_height();
            }
            Action::Name { names, level } => self.give_names(names, *level),
            Action::Load(name) => self.load(name),
            Action::Store(name) => self.store(name),
            Action::EndNames { level } => {
                self.end_names(Fate::OutOfScope(self.at), |own| own.level >= *level)
            }
            Action::RowStart => {
                self.row_start = index;
                self.step(Step::RowStart);
            }
            Action::Label(label) => self.label(label),
            Action::Decimal(number) => self.push_decimal(*number),
            Action::HasRound => self.has_round(),
            Action::Round => self.round(),
            Action::EndRound { round } => self.end_round(*round),
            Action::Enter(function) => self.enter(*function),
            Action::Call(call) => self.call(*call),
            Action::Return(function, dropped) => self.leave(*function, *dropped),
            Action::LoadShared(shared) => self.push_new(Formula::Shared(*shared)),
            Action::StoreShared(shared) => {
                let value = self.take();
                self.step(Step::StoreShared(*shared, value));
            }
        }
        self.analysis.blocks[self.at.block].reaches.push((height - self.lowest) as usize);
        let offset = self.state.height.offset;
        if self.state.names.last().is_some_and(|highest| highest.offset > offset) {
            self.end_names(Fate::Popped(self.at), |own| own.offset > offset);
        }
    }

    /// Empties `under`. Its values go to the bottom of the slots if the whole stack is known and within
    /// reach, and otherwise to the bottom of the real stack.
    pub fn settle(&mut self) {
        if self.state.under.len == 0 {
            return;
        }
        let under = std::mem::take(&mut self.state.under);
        let mut moved: Vec<_> = self.analysis.links.values(under).collect();
        if self.state.height.exact() == Some(self.state.slots.len + under.len)
            && self.state.slots.len <= self.reach
        {
            moved.extend(self.lift_all());
            return moved
                .into_iter()
                .for_each(|value| self.analysis.links.push(&mut self.state.slots, value));
        }
        for value in moved.into_iter().rev() {
            self.step(Step::Push(vec![value]));
            self.step(Step::Glyph('}'));
        }
    }

    fn run_glyph(&mut self, glyph: char) {
        let instruction = Instruction::of(glyph, self.code.dialect);
        if effects::apply(instruction, self).is_some()
            || instruction == Instruction::Copy && self.choose().is_some()
        {
            return;
        }
        // The glyph could not be followed. It has not changed the stack yet, so it can run on the real stack
        // instead.
        self.hide_all();
        self.step(Step::Glyph(glyph));
        match instruction {
            Instruction::TopToBottom | Instruction::BottomToTop => {}
            // On an empty stack `c` has no count to pop, so the stack grows by one value.
            Instruction::Copy if self.state.height.exact() == Some(0) => {
                self.state.height.offset = 1
            }
            Instruction::Copy => {}
            _ => self.lose_height(),
        }
    }

    /// Runs a `c` whose count is an unknown number as a chain of choices. The whole stack has to be known.
    fn choose(&mut self) -> Option<()> {
        self.settle();
        let count = self.analysis.slot(&self.state, 0)?;
        if !self.state.is_complete()
            || self.state.slots.len > MOST_CHOICES
            || self.facts(count).sort != Sort::Number
        {
            return None;
        }
        self.take();
        let mut places: Vec<_> = self.analysis.links.values(self.state.slots).collect();
        places.push(self.number(0.0));
        let whole = self.define(Formula::BuiltIn(BuiltIn::Floor, vec![count]));
        let mut chosen = places[0];
        for (above, place) in places[1..].iter().enumerate() {
            let bound = self.number(above as f64);
            let is_deeper = self.define(Formula::Term(Term::Binary(Binary::Greater, whole, bound)));
            chosen = self.define(Formula::Choice(is_deeper, *place, chosen));
        }
        self.push(chosen);
        Some(())
    }

    fn facts(&self, value: ValueId) -> Facts {
        self.analysis[value].facts
    }

    pub(super) fn step(&mut self, step: Step) {
        self.analysis.blocks[self.at.block].steps.push((self.at.index, step));
    }

    pub(super) fn define(&mut self, formula: Formula<ValueId>) -> ValueId {
        let of_facts = formula.map(|operand| self.facts(*operand));
        let purity = match of_facts {
            Formula::Pop | Formula::Term(Term::Read(_)) => Purity::Consumes,
            Formula::Call(..) | Formula::HasNext(_) | Formula::Next(_) => Purity::Consumes,
            Formula::Shared(_) => Purity::MayFault,
            Formula::Term(Term::Item(array, index) | Term::Put(array, index, _))
                if array.has_index(index) != Some(true) =>
            {
                Purity::MayFault
            }
            _ => Purity::Pure,
        };
        let facts = match of_facts {
            Formula::Term(term) => Facts::of_term(&term, self.code.dialect),
            Formula::Character(character) => Facts::of_number(u32::from(character).into()),
            Formula::Text(text) => Facts::of_array(Some(text.chars().count()), true),
            Formula::BuiltIn(BuiltIn::Len, of) => {
                of[0].length.map_or(Facts::NUMBER, |length| Facts::of_number(length as f64))
            }
            Formula::BuiltIn(BuiltIn::Range, _) => Facts::of_array(None, true),
            Formula::BuiltIn(BuiltIn::Items | BuiltIn::Slice, of) => {
                Facts::of_array(None, of[0].is_flat)
            }
            Formula::BuiltIn(BuiltIn::Fill, of) => {
                Facts::of_array(None, of[0].sort == Sort::Number)
            }
            Formula::HasNext(_) => Facts::NUMBER,
            Formula::Next(items) if items.is_flat => Facts::NUMBER,
            Formula::BuiltIn(_, of) if of.iter().all(|operand| operand.sort == Sort::Number) => {
                Facts::NUMBER
            }
            Formula::Choice(_, yes, no) => yes.join(no),
            Formula::Alias(original) => original,
            _ => Facts::NONE,
        };
        let value = self.analysis.add(formula, facts, purity, self.at);
        self.step(Step::Compute(value));
        value
    }

    pub(super) fn make_variable(&mut self, value: ValueId, name: &str) {
        let value = &mut self.analysis.values[value.index()];
        (value.name, value.is_variable) = (Some(name.into()), true);
    }

    pub(super) fn number(&mut self, number: f64) -> ValueId {
        self.define(Formula::Term(Term::Number(number)))
    }

    pub(super) fn push_new(&mut self, formula: Formula<ValueId>) {
        let value = self.define(formula);
        self.push(value);
    }

    fn push_decimal(&mut self, number: f64) {
        self.push_new(Formula::Term(Term::Number(number.abs())));
        if number < 0.0 {
            self.run_glyph('_');
        }
    }

    /// The lowest comes first.
    pub(super) fn take_many(&mut self, count: usize) -> Vec<ValueId> {
        let mut values = Vec::from_iter((0..count).map(|_| self.take()));
        values.reverse();
        values
    }

    pub(super) fn take(&mut self) -> ValueId {
        self.lowest = self.lowest.min(self.state.height.offset - 1);
        if self.state.slots.len == 0 {
            self.settle();
        }
        if self.state.height.exact() == Some(0) {
            return self.underflow();
        }
        self.state.height.offset -= 1;
        self.analysis.links.pop(&mut self.state.slots).unwrap_or_else(|| self.define(Formula::Pop))
    }

    fn underflow(&mut self) -> ValueId {
        self.analysis.blocks[self.at.block].underflows.push(self.at.index);
        self.number(0.0)
    }

    /// Empties the slots and returns their values, the lowest first. The height does not change.
    fn lift_all(&mut self) -> Vec<ValueId> {
        let slots = std::mem::take(&mut self.state.slots);
        self.work += slots.len;
        let mut values: Vec<_> = self.analysis.links.values(slots).collect();
        values.reverse();
        values
    }

    pub(super) fn hide_all(&mut self) {
        self.settle();
        let values = self.lift_all();
        if !values.is_empty() {
            self.step(Step::Push(values));
        }
    }

    fn lose_height(&mut self) {
        self.analysis.lose_height(&mut self.state, Drift::Glyph(self.at), self.at);
    }

    pub(super) fn replace(&mut self, depth: usize, value: ValueId) {
        self.work += depth;
        self.analysis.links.replace(&mut self.state.slots, &[(depth, value)]);
    }

    /// The facts about the value that a pop would give, or `None` if that value is hidden.
    fn top_facts(&mut self) -> Option<Facts> {
        if self.state.slots.len == 0 {
            self.settle();
        }
        let below_bottom = (self.state.height.exact() == Some(0)).then(|| Facts::of_number(0.0));
        self.analysis.slot(&self.state, 0).map(|top| self.facts(top)).or(below_bottom)
    }

    /// The items of an array, if it was built directly from them and has no name.
    fn wrapped_items(&mut self, array: ValueId) -> Option<Vec<ValueId>> {
        match &self.analysis[array].formula {
            Formula::Term(Term::Array(items))
                if self.analysis[array].name.is_none() && items.len() <= self.reach =>
            {
                self.work += items.len();
                Some(items.clone())
            }
            _ => None,
        }
    }
}

/// The operations on flow's names.
impl Interpreter<'_> {
    fn give_names(&mut self, names: &[Rc<str>], level: usize) {
        let lowest = self.state.height.offset + 1 - names.len() as i64;
        let binding = |(name, offset): (&Rc<str>, i64)| Binding {
            name: name.clone(),
            offset,
            level,
            given_by: self.at,
        };
        let mut all = self.state.names.to_vec();
        // If a place is given the same name again, drop the old binding, so that it does not count towards
        // the limit.
        all.retain(|own| {
            own.level != level
                || own.offset < lowest
                || names[(own.offset - lowest) as usize] != own.name
        });
        if all.len() + names.len() > MOST_NAMES {
            return;
        }
        all.extend(names.iter().zip(lowest..).map(binding));
        all.sort_by_key(|binding| binding.offset);
        self.state.names = all.into();
    }

    fn end_names(&mut self, fate: Fate, ends: impl Fn(&Binding) -> bool) {
        let (ended, kept): (Vec<_>, Vec<_>) = self.state.names.iter().cloned().partition(ends);
        self.state.names = kept.into();
        let fates = ended.into_iter().map(|binding| (self.at.index, binding.name, fate));
        self.analysis.blocks[self.at.block].fates.extend(fates);
    }

    /// Pushes a copy of a named value. A name that is shared or unknown is left to `resolve_names`, so here it
    /// only has to leave the right height.
    fn load(&mut self, name: &str) {
        let depth = self.state.depth_of_name(name).filter(|depth| *depth <= self.reach);
        let value =
            depth.and_then(|depth| self.peek(depth)).unwrap_or_else(|| self.define(Formula::Pop));
        self.lowest = self.state.height.offset;
        self.push(value);
    }

    fn store(&mut self, name: &str) {
        let value = self.take();
        self.settle();
        match self.state.depth_of_name(name) {
            Some(depth) if depth < self.state.slots.len.min(self.reach) => {
                self.replace(depth, value)
            }
            Some(_) => {
                self.hide_all();
                self.step(Step::Push(vec![value]));
            }
            // The name is a shared one, or else it is an error.
            None => self.step(Step::Push(vec![value])),
        }
    }

    fn label(&mut self, Label { name, depth, occasion }: &Label) {
        self.work += depth.min(&self.reach);
        let slot = (*depth <= self.reach).then(|| self.analysis.slot(&self.state, *depth));
        let Some(mut value) = slot.flatten() else { return };
        // On a page, a value that waits for a later row to store it has a name of its own until then.
        let own = &mut self.analysis.values[value.index()];
        let is_from_earlier_row =
            own.made_by.block == self.at.block && own.made_by.index < self.row_start;
        if *occasion == Occasion::Stored
            && own.name.is_none()
            && is_from_earlier_row
            && own.formula != Formula::Merge
        {
            own.name = Some(format!("new_{name}").into());
        }
        if self.analysis[value].name.as_ref().is_some_and(|own| **own != **name) {
            // A swap may have put another variable's value here, and that value keeps its own name.
            if *occasion == Occasion::Loaded {
                return;
            }
            value = self.define(Formula::Alias(value));
            self.replace(*depth, value);
        }
        let value = &mut self.analysis.values[value.index()];
        value.name = Some(name.as_str().into());
        value.is_variable |= *occasion != Occasion::Stored;
    }
}

impl SymbolicStack for Interpreter<'_> {
    type Item = ValueId;

    fn push(&mut self, value: ValueId) {
        self.work += 1;
        self.state.height.offset += 1;
        self.analysis.links.push(&mut self.state.slots, value);
    }

    fn pop(&mut self) -> Option<ValueId> {
        Some(self.take())
    }

    fn peek(&mut self, depth: usize) -> Option<ValueId> {
        self.work += depth;
        self.lowest = self.lowest.min(self.state.height.offset - 1 - depth as i64);
        if depth >= self.state.slots.len {
            self.settle();
        }
        if self.state.height.exact().is_some_and(|height| depth >= height) {
            return Some(self.underflow());
        }
        self.analysis.slot(&self.state, depth).or_else(|| {
            let among_hidden = self.number((depth - self.state.slots.len) as f64);
            self.step(Step::Push(vec![among_hidden]));
            self.step(Step::Glyph('c'));
            Some(self.define(Formula::Pop))
        })
    }

    fn pop_count(&mut self) -> Option<usize> {
        let count = self.top_facts()?.constant()? as usize;
        (count <= self.reach).then(|| {
            self.work += count;
            self.take();
            count
        })
    }

    fn pop_items(&mut self) -> Option<Vec<ValueId>> {
        let facts = self.top_facts()?;
        if facts.sort == Sort::Number {
            return Some(vec![self.take()]);
        }
        let length = facts.length.filter(|length| *length <= self.reach)?;
        let array = self.take();
        if let Formula::Text(text) = self.analysis[array].formula.clone() {
            return Some(
                text.chars().map(|character| self.define(Formula::Character(character))).collect(),
            );
        }
        self.wrapped_items(array).or_else(|| {
            let item = |index| {
                let index = self.number(index as f64);
                self.define(Formula::Term(Term::Item(array, index)))
            };
            Some((0..length).map(item).collect())
        })
    }

    fn top_to_bottom(&mut self) -> Option<()> {
        if self.state.slots.len == 0 {
            self.settle();
        }
        if self.state.height.exact() != Some(0) {
            let value = self.analysis.links.pop(&mut self.state.slots)?;
            self.analysis.links.push(&mut self.state.under, value);
        }
        Some(())
    }

    fn bottom_to_top(&mut self) -> Option<()> {
        if let Some(value) = self.analysis.links.pop(&mut self.state.under) {
            self.analysis.links.push(&mut self.state.slots, value);
            return Some(());
        }
        if !self.state.is_complete() || self.state.slots.len > self.reach {
            return None;
        }
        let mut values = self.lift_all();
        let bottom = values.len().min(1);
        values.rotate_left(bottom);
        let mut slots = Slots::default();
        values.into_iter().for_each(|value| self.analysis.links.push(&mut slots, value));
        self.state.slots = slots;
        Some(())
    }

    fn compute(&mut self, term: Term<ValueId>) -> Option<ValueId> {
        let term = match term {
            Term::Binary(Binary::SubtractFromTop, a, b) => Term::Binary(Binary::Subtract, b, a),
            Term::Binary(Binary::DivideTop, a, b) => Term::Binary(Binary::Divide, b, a),
            // Programs set a place deep in the stack by wrapping the values, putting an item and unwrapping
            // them. Keep the items apart, since the author does not mean an array.
            Term::Put(array, index, item)
                if self.facts(array).has_index(self.facts(index)) == Some(true) =>
            {
                match self.wrapped_items(array).zip(self.facts(index).constant()) {
                    Some((mut items, index)) => {
                        items[index as usize] = item;
                        Term::Array(items)
                    }
                    None => term,
                }
            }
            _ => term,
        };
        Some(self.define(Formula::Term(term)))
    }

    fn write(&mut self, instruction: Instruction, value: ValueId) -> Option<()> {
        self.step(Step::Write(instruction, value));
        Some(())
    }
}
