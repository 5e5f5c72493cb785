//! What `run` and `trace` print.

use std::cell::RefCell;
use std::io::{self, Write};

use serde::Serialize;

use super::stack::Stack;
use super::{Machine, Program, Walk};
use crate::lang::{Ending, RunOptions, Streams, json, out_of_memory};
use crate::source::Problem;
use crate::source::words::{control_picture, printable, shorten};

/// Steps between flushes, so that a program that prints and then spins is still heard.
const STEPS_PER_FLUSH: u64 = 1 << 24;

#[derive(Serialize)]
struct RunJson<'a> {
    status: &'a str,
    steps: u64,
    output: &'a str,
    stack: &'a Stack,
}

#[derive(Serialize)]
struct StepJson<'a> {
    step: u64,
    tile: String,
    heading: char,
    glyph: Option<char>,
    stack: &'a Stack,
    #[serde(skip_serializing_if = "str::is_empty")]
    output: &'a str,
}

/// Output held back in memory, up to the memory limit.
struct Held<'a> {
    bytes: &'a RefCell<Vec<u8>>,
    max_memory: u64,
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
        return machine.ending();
    }
    let bytes = &RefCell::default();
    let output = &mut Held { bytes, max_memory: options.max_memory };
    let mut machine = Machine::new(program, options, Streams { input: streams.input, output });
    machine.run_until(limit);
    let (ending, bytes) = (machine.ending()?, bytes.borrow());
    let (status, output) = (ending.status.name(), &String::from_utf8_lossy(&bytes));
    json::write_line(
        streams.output,
        &RunJson { status, steps: ending.steps, output, stack: &machine.stack },
    )?;
    Ok(ending)
}

pub fn trace(program: &Program, options: &RunOptions, streams: Streams) -> Result<Ending, Problem> {
    let (table, bytes) = (streams.output, &RefCell::default());
    let output = &mut Held { bytes, max_memory: options.max_memory };
    let mut walk =
        Walk::new(Machine::new(program, options, Streams { input: streams.input, output }));
    let lengths = program.glyphs.iter().map(|glyph| glyph.tile.coordinate.written_length());
    let width = lengths.max().unwrap_or(0).max("origin".len());
    if !options.json {
        writeln!(table, "{:>7}  {:width$}  heading  glyph  stack", "step", "tile")?;
    }
    while let Some(step) = walk.step(options.step_limit()) {
        let (number, stack, written) = (walk.machine.steps, &walk.machine.stack, bytes.take());
        let output = &String::from_utf8_lossy(&written);
        let glyph = step.glyph.map(|glyph| program.glyphs[glyph].character);
        if options.json {
            let (tile, heading) = (step.tile.coordinate(), step.heading.letter());
            json::write_line(
                table,
                &StepJson { step: number, tile, heading, glyph, stack, output },
            )?;
            continue;
        }
        let glyph = glyph.map_or(' ', |glyph| control_picture(glyph).unwrap_or(glyph));
        let (tile, heading) = (step.tile.coordinate.label(), step.heading.name());
        let mut row =
            format!("{number:>7}  {tile:width$}  {heading:7}  {glyph:5} {}", top_of(stack));
        if !output.is_empty() {
            row += &format!("   → {:?}", shorten(output, 60));
        }
        writeln!(table, "{}", printable(row.trim_end()))?;
    }
    walk.machine.ending()?.conclude_table(options, table)
}

fn top_of(stack: &Stack) -> String {
    let hidden = stack.len().saturating_sub(10);
    let start = if hidden > 0 { format!(" ({hidden} more)") } else { String::new() };
    stack.values_from(hidden).fold(start, |text, value| text + " " + &value.summary(24))
}
