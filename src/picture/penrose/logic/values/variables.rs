//! Reading the variables off the stack of a running machine.
//!
//! The depths of the variables are only known between two operations. During an operation, such as a number
//! of several glyphs, the variables keep the values that they had before it.

use std::cmp::Reverse;

use rustc_hash::FxHashMap;

use super::script::Script;
use crate::lang::penrose::values::{Action, State, Statements, ValueId};
use crate::lang::penrose::{BuiltIn, Exit, Machine, Reading, Value};
use crate::source::words::counted;

/// The machine is watched step by step for this many steps before the step that is wanted.
const RUN_UP: u64 = 400;

/// A stack that is higher than this is not searched for variables. Searching it at every glyph would take
/// time quadratic in the size of the program.
const HIGHEST_STACK: usize = 256;

/// The longest chain of aliases that is followed. A value gets an alias each time it is shuffled through a
/// named place.
const MOST_ALIASES: usize = 16;

/// How many characters of an array are shown.
const ARRAY_ROOM: usize = 24;

fn described(value: &Value) -> String {
    let text = value.summary(ARRAY_ROOM);
    match value {
        Value::Array(array) if text.contains('…') => {
            format!("{text} ({})", counted(array.items().len() as u64, "item"))
        }
        _ => text,
    }
}

/// Where a variable is on the stack. Slots sort from the bottom of the stack up.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Slot {
    /// A height above the bottom, where `}` keeps a value while a store is under way.
    FromBottom(usize),
    FromTop(Reverse<usize>),
}

pub struct VariableWatch<'a> {
    statements: &'a Statements,
    /// The state of the stack after each exit is taken, or `None` if no single state applies to that exit.
    states: FxHashMap<Exit, Option<&'a State>>,
    /// For each value that is about to be stored in a variable, the name of that variable. The key is the
    /// value's index.
    destinations: FxHashMap<usize, &'a str>,
    slots: FxHashMap<Exit, Vec<(&'a str, Slot)>>,
    /// For each variable, its name, the bits of its value if that is a number, and a row such as `row = 3`.
    rows: Vec<(&'a str, Option<u64>, String)>,
}

impl<'a> VariableWatch<'a> {
    pub fn new(script: &'a Script) -> Self {
        let statements = &script.statements;
        let Statements { analysis, code, .. } = statements;
        let mut destinations = FxHashMap::default();
        for (merge, value) in
            analysis.edges(code).flat_map(|(from, to)| analysis.arguments(from, to))
        {
            let Some(name) = statements.name_of(merge) else { continue };
            for value in statements.with_originals(value).take(MOST_ALIASES) {
                destinations.entry(value.index()).or_insert(name);
            }
        }
        let states = states_by_exit(statements);
        Self { statements, states, destinations, slots: FxHashMap::default(), rows: Vec::new() }
    }

    /// Runs the machine up to `step`, and returns the rows at that step.
    pub fn rows_at(&mut self, machine: &mut Machine, step: u64) -> Vec<String> {
        if step.saturating_sub(machine.steps) > RUN_UP {
            machine.run_until(step - RUN_UP);
            self.rows.clear();
        }
        self.look(machine);
        for next in machine.steps + 1..=step {
            let has_ended = machine.run_until(next).is_some();
            self.look(machine);
            if has_ended {
                break;
            }
        }
        self.rows().map(str::to_owned).collect()
    }

    pub fn rows(&self) -> impl Iterator<Item = &str> {
        self.rows.iter().map(|(.., row)| row.as_str())
    }

    /// Updates the rows after the machine's latest step, and returns the index of the first row that changed.
    pub fn look(&mut self, machine: &Machine) -> Option<usize> {
        let is_between_operations = machine.reading == Reading::Code && !machine.has_failed();
        let state = self.states.get(&machine.exit)?.filter(|_| is_between_operations)?;
        let slots = self
            .slots
            .entry(machine.exit)
            .or_insert_with(|| slots_in(state, self.statements, &self.destinations));
        let mut first_changed = (self.rows.len() > slots.len()).then_some(slots.len());
        self.rows.resize(slots.len(), ("", None, String::new()));
        for (index, (name, slot)) in slots.iter().enumerate().rev() {
            let value = machine.stack.peek(match *slot {
                Slot::FromBottom(height) => machine.stack.len().saturating_sub(height + 1),
                Slot::FromTop(Reverse(depth)) => depth,
            });
            let bits =
                if let Value::Number(number) = value { Some(number.to_bits()) } else { None };
            let row = &mut self.rows[index];
            if bits.is_none() || (row.0, row.1) != (*name, bits) {
                let text = format!("{name} = {}", described(&value));
                if text != row.2 {
                    first_changed = Some(index);
                }
                *row = (name, bits, text);
            }
        }
        first_changed
    }
}

fn slots_in<'a>(
    state: &State,
    statements: &'a Statements,
    destinations: &FxHashMap<usize, &'a str>,
) -> Vec<(&'a str, Slot)> {
    if state.slots.len + state.under.len > HIGHEST_STACK {
        return Vec::new();
    }
    let from_top = |depth| Slot::FromTop(Reverse(depth));
    let named = statements.variables_in(state).into_iter();
    let mut slots = Vec::from_iter(named.map(|(name, depth)| (name, from_top(depth))));
    let links = &statements.analysis.links;
    let moved = links.values(state.under).zip((0..).map(Slot::FromBottom));
    // After `1+` a variable's old value is gone, but the statements may not store the new one until the end
    // of the loop. So a value is also shown under the name of the variable that it will be stored in.
    for (value, slot) in moved.chain(links.values(state.slots).zip((0..).map(from_top))) {
        let is_missing = |name: &&str| slots.iter().all(|(known, _)| known != name);
        let name_of = |value: ValueId| {
            statements.name_of(value).or(destinations.get(&value.index()).copied())
        };
        let mut originals = statements.with_originals(value).take(MOST_ALIASES);
        if let Some(name) = originals.find_map(name_of).filter(is_missing) {
            slots.push((name, slot));
        }
    }
    slots.sort_by_key(|(_, slot)| *slot);
    slots
}

fn states_by_exit(statements: &Statements) -> FxHashMap<Exit, Option<&State>> {
    let Statements { analysis, code, .. } = statements;
    let mut states: FxHashMap<Exit, Option<&State>> = FxHashMap::default();
    for (id, block) in code.logic.blocks.iter().enumerate() {
        let known = &analysis.blocks[id];
        let mut after = vec![None; block.visits.len()];
        for (index, op) in code.blocks[id].ops.iter().enumerate().take(known.before.len()) {
            // `@len` is not finished after these visits, since its loop is still to run.
            if !op.visits.is_empty() && op.action != Action::BuiltIn(BuiltIn::Len) {
                after[op.visits.end - 1] = Some(known.before.get(index + 1).unwrap_or(&known.exit));
            }
        }
        let last = after.pop().flatten().filter(|_| block.ways.len() < 2);
        let inner = block.visits.iter().map(|visit| visit.exit).zip(after);
        let onward = block.ways.iter().map(|way| {
            let next = way.to.map(|to| &analysis.blocks[to]).filter(|next| next.is_reached);
            let state = next.map(|next| &next.entry).or(last);
            (way.exit, state.filter(|_| !code.blocks[id].ends_within_op))
        });
        for (exit, state) in inner.chain(onward) {
            let kept = states.entry(exit).or_insert(state);
            *kept = kept.filter(|kept| state.is_some_and(|state| std::ptr::eq(*kept, state)));
        }
    }
    states
}
