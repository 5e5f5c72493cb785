//! No run contradicts what the analysis says of the stack before an operation.

use super::{INPUT, programs, run_options, tiles};
use crate::lang::Streams;
use crate::lang::penrose::logic::Logic;
use crate::lang::penrose::values::facts::{Facts, Sort};
use crate::lang::penrose::values::stack::State;
use crate::lang::penrose::values::{Analysis, analyse, code_of};
use crate::lang::penrose::{Dialect, Machine, Program, Value};

const MOST_BLOCKS: usize = 150;

fn holds(facts: Facts, value: &Value) -> bool {
    match value {
        Value::Number(number) => {
            let is_equal = |claimed: f64| {
                claimed.to_bits() == number.to_bits() || claimed.is_nan() && number.is_nan()
            };
            facts.sort != Sort::Array
                && facts.length.is_none()
                && facts.constant().is_none_or(is_equal)
        }
        Value::Array(array) => {
            let is_flat = array.items().iter().all(|item| matches!(item, Value::Number(_)));
            facts.sort != Sort::Number
                && facts.constant().is_none()
                && facts.length.is_none_or(|length| length == array.items().len())
                && (is_flat || !facts.is_flat)
        }
    }
}

/// Checks the analysis's claims against the machine's stack, and returns how many claims were checked.
fn check_state(analysis: &Analysis, state: &State, machine: &Machine) -> usize {
    let text = machine.program.source.text();
    let step = machine.steps;
    if let Some(height) = state.height.exact() {
        assert_eq!(height, machine.stack.len(), "the height at step {step} of {text}");
    }
    let from_top = analysis.links.values(state.slots).zip(0..);
    let from_bottom = analysis.links.values(state.under).zip((0..machine.stack.len()).rev());
    for (value, depth) in from_top.chain(from_bottom) {
        let facts = analysis[value].facts;
        let real = machine.stack.peek(depth);
        assert!(holds(facts, &real), "{facts:?} of {real:?} at step {step} of {text}");
    }
    usize::from(state.height.exact().is_some()) + state.slots.len
}

/// Runs a glyph at a time, and follows the run through the logic graph.
fn check_run(program: &Program) -> usize {
    let code = code_of(program);
    let analysis = analyse(&code);
    // Unlike `code.logic`, this graph still has the loop inside `@len`.
    let logic = Logic::of(program);
    let streams = Streams { input: &mut INPUT.as_bytes(), output: &mut std::io::sink() };
    let mut machine = Machine::new(program, &run_options(), streams);
    let mut checked = 0;
    let mut block = 0;
    for _ in 0..MOST_BLOCKS {
        let mut ops = code.blocks[block].ops.iter().zip(&analysis.blocks[block].before).peekable();
        for visit in 0..logic.blocks[block].visits.len() {
            let blanks = program.link(machine.exit).unwrap().blanks;
            if machine.run_until(machine.steps + blanks).is_some() {
                return checked;
            }
            while let Some((_, state)) = ops.next_if(|(op, _)| op.visits.start == visit) {
                checked += check_state(&analysis, state, &machine);
            }
            if machine.run_until(machine.steps + 1).is_some() {
                return checked;
            }
        }
        let way = logic.blocks[block].ways.iter().find(|way| way.exit == machine.exit);
        let Some(next) = way.unwrap().to else { break };
        block = next;
    }
    checked
}

fn check_all(programs: impl Iterator<Item = Program>) {
    let counts = Vec::from_iter(programs.map(|program| check_run(&program)));
    assert!(counts.iter().sum::<usize>() > 5 * counts.len(), "too little is claimed");
}

#[test]
fn claims_hold_on_straight_lines() {
    check_all(programs::straight_lines());
}

#[test]
fn claims_hold_on_tile_soups() {
    check_all(programs::soups());
}

#[test]
fn claims_hold_on_layouts() {
    check_all(programs::layouts());
}

#[test]
fn counts_and_rotations_are_followed() {
    let code = code_of(&tiles(":1234}2d3c3a{;", Dialect::Penrose));
    let analysis = analyse(&code);
    let state = analysis.before(analysis.ops().last().unwrap());
    let facts = Vec::from_iter(analysis.links.values(state.slots).map(|id| analysis[id].facts));
    let number = Facts::of_number;
    let array = Facts::of_array(Some(3), true);
    assert_eq!(facts, [number(4.0), array, number(3.0), number(2.0), number(1.0)]);
    assert_eq!(state.height.exact(), Some(5));
}
