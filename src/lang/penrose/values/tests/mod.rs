//! Tests of the analysis and of the code that uses it, with real runs as the judge.

mod claims;
mod direct;
mod functions;
mod hints;
mod limits;
mod names;
mod notation;
mod programs;
mod statements;

use super::Statements;
use crate::lang::penrose::{Dialect, Machine, Program, parse};
use crate::lang::{RunOptions, Status, Streams};
use crate::source::Source;

const MEMORY: u64 = 1 << 30;

/// This is small, so that a run which keeps doubling its arrays soon stops.
const RUN_MEMORY: u64 = 1 << 18;

/// Numbers that serve as counts, indices and tests, and near the end a word that is not a number.
const INPUT: &str = "2 1 0 3 1 0\n0 2 1 -1 4 0\n1 1.5 0 2 1 0 \0\0x\0 1";

/// What a run wrote, and whether it ended by a fault.
#[derive(Debug, PartialEq)]
struct Outcome {
    output: String,
    faulted: bool,
}

fn tiles(text: &str, dialect: Dialect) -> Program {
    parse(&Source::new("a.pen", text), dialect, MEMORY).unwrap()
}

fn statements_of(program: &Program) -> String {
    Statements::of(program).unwrap().to_string()
}

fn run_options() -> RunOptions {
    RunOptions { max_memory: RUN_MEMORY, ..RunOptions::default() }
}

/// Runs the program. Returns `None` if the run reaches a limit.
fn outcome(program: &Program, input: &str, steps: u64) -> Option<Outcome> {
    let mut output = Vec::new();
    let streams = Streams { input: &mut input.as_bytes(), output: &mut output };
    let status = Machine::new(program, &run_options(), streams).run_until(steps)?.status;
    let output = String::from_utf8(output).unwrap();
    (status != Status::Limit).then_some(Outcome { output, faulted: status == Status::Error })
}
