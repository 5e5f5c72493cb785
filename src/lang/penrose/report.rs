//! What `run` prints.

use std::cell::RefCell;
use std::io::{self, Write};

use serde::Serialize;

use super::stack::Stack;
use super::{Machine, Program, values};
use crate::lang::{Ending, RunOptions, Streams, json, out_of_memory};
use crate::source::Problem;

/// Steps between flushes, so that a program that prints and then spins is still heard.
const STEPS_PER_FLUSH: u64 = 1 << 24;

#[derive(Serialize)]
struct RunJson<'a> {
    status: &'a str,
    steps: u64,
    output: &'a str,
    stack: &'a Stack,
}

/// Output held back in memory, up to the memory limit.
pub struct Held<'a> {
    pub bytes: &'a RefCell<Vec<u8>>,
    pub max_memory: u64,
}

impl Write for Held<'_> {
    fn write(&mut self, more: &[u8]) -> io::Result<usize> {
        let mut bytes = self.bytes.borrow_mut();
        // Half, because a vector that grows doubles.
        if (bytes.len() + more.len()) as u64 > self.max_memory / 2 {
            return Err(out_of_memory("the output held for the report", self.max_memory).into());
        }
        bytes.extend_from_slice(more);
        Ok(more.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// At the step limit, the loop that the run was in is the likeliest to blame.
pub fn ending_with_its_loop(machine: &Machine) -> Result<Ending, Problem> {
    let mut ending = machine.ending()?;
    if ending.out_of_steps
        && let Some((name, span)) = values::loop_around(machine.program, machine.exit)
    {
        let note = format!("the run was in loop {name}, which starts here");
        ending.problem = ending.problem.map(|problem| problem.note(note, span));
    }
    Ok(ending)
}

pub fn run(program: &Program, options: &RunOptions, streams: Streams) -> Result<Ending, Problem> {
    let limit = options.step_limit();
    if !options.json {
        let mut machine = Machine::new(
            program,
            options,
            Streams { input: streams.input, output: streams.output },
        );
        while machine.run_until(limit.min(machine.steps.saturating_add(STEPS_PER_FLUSH))).is_none()
            && machine.steps < limit
        {
            machine.console.output.flush()?;
        }
        return ending_with_its_loop(&machine);
    }
    let bytes = &RefCell::default();
    let output = &mut Held { bytes, max_memory: options.max_memory };
    let mut machine = Machine::new(program, options, Streams { input: streams.input, output });
    machine.run_until(limit);
    let ending = ending_with_its_loop(&machine)?;
    let bytes = bytes.borrow();
    let status = ending.status.name();
    let output = &String::from_utf8_lossy(&bytes);
    json::write_line(
        streams.output,
        &RunJson { status, steps: ending.steps, output, stack: &machine.stack },
    )?;
    Ok(ending)
}
