//! Reading the variables off the stack of a running machine.
//!
//! Their depths are known between two operations. Within one, such as a number of several glyphs, they
//! keep the values that they had before it.

use rustc_hash::FxHashMap;

use super::script::Script;
use crate::lang::penrose::values::{Action, BuiltIn, State, Statements};
use crate::lang::penrose::{Exit, Machine, Reading, Value};
use crate::source::words::counted;

/// So many steps before the one that is wanted, the machine is watched.
const RUN_UP: u64 = 400;

/// A higher stack is not searched, since that for each glyph would take the square of the program.
const HIGHEST_STACK: usize = 256;

/// Characters shown of an array.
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

pub struct VariableWatch<'a> {
    statements: &'a Statements,
    /// What the stack is like once an exit has been taken, unless it is taken in several ways.
    states: FxHashMap<Exit, Option<&'a State>>,
    /// The names of values that are on their way to a variable, by the value's index.
    destinations: FxHashMap<usize, &'a str>,
    depths: FxHashMap<Exit, Vec<(&'a str, usize)>>,
    /// Each such as `row = 3`, with the bits of its value if that is a number.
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
            if let (None, Some(name)) = (statements.name_of(value), statements.name_of(merge)) {
                destinations.insert(value.index(), name);
            }
        }
        let states = states_by_exit(statements);
        Self { statements, states, destinations, depths: FxHashMap::default(), rows: Vec::new() }
    }

    /// Runs on to `step`, and gives the rows there.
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

    /// Takes note of the machine's last step, and gives the first row that it changed.
    pub fn look(&mut self, machine: &Machine) -> Option<usize> {
        let is_between_operations = machine.reading == Reading::Code && !machine.has_failed();
        let state = self.states.get(&machine.exit)?.filter(|_| is_between_operations)?;
        let depths = self
            .depths
            .entry(machine.exit)
            .or_insert_with(|| depths_in(state, self.statements, &self.destinations));
        let mut first_changed = (self.rows.len() > depths.len()).then_some(depths.len());
        self.rows.resize(depths.len(), ("", None, String::new()));
        for (index, (name, depth)) in depths.iter().enumerate().rev() {
            let value = machine.stack.peek(*depth);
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

fn depths_in<'a>(
    state: &State,
    statements: &'a Statements,
    destinations: &FxHashMap<usize, &'a str>,
) -> Vec<(&'a str, usize)> {
    if state.slots.len > HIGHEST_STACK {
        return Vec::new();
    }
    let mut depths = statements.variables_in(state);
    // After `1+` the old value has gone, and the statement stores the new one only at the loop's end.
    for (depth, value) in statements.analysis.links.values(state.slots).enumerate() {
        let is_missing = |name: &&&str| depths.iter().all(|(known, _)| known != *name);
        if let Some(name) = destinations.get(&value.index()).filter(is_missing) {
            depths.push((name, depth));
        }
    }
    depths.sort_by_key(|(_, depth)| std::cmp::Reverse(*depth));
    depths
}

fn states_by_exit(statements: &Statements) -> FxHashMap<Exit, Option<&State>> {
    let Statements { analysis, code, .. } = statements;
    let mut states: FxHashMap<Exit, Option<&State>> = FxHashMap::default();
    for (id, block) in code.logic.blocks.iter().enumerate() {
        let known = &analysis.blocks[id];
        let mut after = vec![None; block.visits.len()];
        for (index, op) in code.blocks[id].ops.iter().enumerate().take(known.before.len()) {
            // The loop of `@len` is still to come.
            if !op.visits.is_empty() && op.action != Action::BuiltIn(BuiltIn::Len) {
                after[op.visits.end - 1] = Some(known.before.get(index + 1).unwrap_or(&known.exit));
            }
        }
        let last = after.pop().flatten().filter(|_| block.ways.len() < 2);
        let inner = block.visits.iter().map(|visit| visit.exit).zip(after);
        let onward = block.ways.iter().map(|way| {
            let next = way.to.map(|to| &analysis.blocks[to]).filter(|next| next.is_reached);
            (way.exit, next.map(|next| &next.entry).or(last))
        });
        for (exit, state) in inner.chain(onward) {
            let kept = states.entry(exit).or_insert(state);
            *kept = kept.filter(|kept| state.is_some_and(|state| std::ptr::eq(*kept, state)));
        }
    }
    states
}
