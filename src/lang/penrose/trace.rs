//! What `trace` prints.

use std::cell::RefCell;

use serde::Serialize;

use super::logic::{Duty, Logic};
use super::report::Held;
use super::stack::Stack;
use super::{Exit, Machine, Program, Reading, Step, Walk};
use crate::lang::{Ending, RunOptions, Streams, json};
use crate::source::Problem;
use crate::source::words::{control_picture, printable, shorten};

/// Steps that are passed over at a time, so that their output does not pile up.
const UNLISTED_AT_ONCE: u64 = 1 << 16;

/// Characters shown of the flow text that a glyph came from.
const WORD_ROOM: usize = 9;

#[derive(Serialize)]
struct StepJson<'a> {
    step: u64,
    tile: String,
    heading: char,
    glyph: Option<char>,
    stack: &'a Stack,
    #[serde(skip_serializing_if = "str::is_empty")]
    output: &'a str,
    #[serde(skip_serializing_if = "Option::is_none")]
    line: Option<usize>,
    #[serde(skip_serializing_if = "Option::is_none")]
    column: Option<usize>,
}

pub fn trace(program: &Program, options: &RunOptions, streams: Streams) -> Result<Ending, Problem> {
    let table = streams.output;
    let bytes = &RefCell::default();
    let output = &mut Held { bytes, max_memory: options.max_memory };
    let mut machine = Machine::new(program, options, Streams { input: streams.input, output });
    let unlisted = options.unlisted_steps();
    while machine.steps < unlisted
        && machine.run_until(unlisted.min(machine.steps + UNLISTED_AT_ONCE)).is_none()
    {
        bytes.take();
    }
    bytes.take();
    let mut walk = Walk::new(machine);
    let work = (!options.lists_plumbing).then(|| work_by_arrival(program));
    let positions = program.source.positions(program.glyphs.iter().map(|glyph| glyph.span));
    let lengths = program.glyphs.iter().map(|glyph| glyph.tile.coordinate.written_length());
    let width = lengths.max().unwrap_or(0).max("origin".len());
    // A program placed by hand is known by its tiles, and flow only by its text.
    let source_column = |text: &str| {
        program.dead_flow.as_ref().map_or(String::new(), |_| format!("{text:0$}", WORD_ROOM + 11))
    };
    if !options.json {
        writeln!(
            table,
            "{:>7}  {}{:width$}  heading  glyph  stack",
            "step",
            source_column("source"),
            "tile"
        )?;
    }
    while let Some(step) = walk.step(options.step_limit()) {
        let number = walk.machine.steps;
        let stack = &walk.machine.stack;
        let written = bytes.take();
        if work.as_ref().is_some_and(|work| is_plumbing(&step, work)) {
            continue;
        }
        let output = &String::from_utf8_lossy(&written);
        let glyph = step.glyph.map(|glyph| program.glyphs[glyph].character);
        if options.json {
            let tile = step.tile.coordinate();
            let heading = step.heading.letter();
            let (line, column) = step.glyph.map(|glyph| positions[glyph]).unzip();
            json::write_line(
                table,
                &StepJson { step: number, tile, heading, glyph, stack, output, line, column },
            )?;
            continue;
        }
        let source =
            step.glyph.map(|glyph| origin(program, glyph, positions[glyph])).unwrap_or_default();
        let source = source_column(&source);
        let glyph = glyph.map_or(' ', |glyph| control_picture(glyph).unwrap_or(glyph));
        let tile = step.tile.coordinate.label();
        let heading = step.heading.name();
        let mut row =
            format!("{number:>7}  {source}{tile:width$}  {heading:7}  {glyph:5} {}", top_of(stack));
        if !output.is_empty() {
            row += &format!("   → {:?}", shorten(output, 60));
        }
        writeln!(table, "{}", printable(row.trim_end()))?;
    }
    super::report::ending_with_its_loop(&walk.machine)?.conclude_table(options, table)
}

/// By a glyph and the heading on arrival, numbered as an exit: whether that can be work.
fn work_by_arrival(program: &Program) -> Vec<bool> {
    let mut work = vec![false; program.exits().len()];
    for visit in Logic::of(program).blocks.iter().flat_map(|block| &block.visits) {
        work[Exit::new(visit.glyph, visit.heading).index()] |= visit.duty != Duty::Plumbing;
    }
    work
}

fn is_plumbing(step: &Step, work: &[bool]) -> bool {
    step.reading == Reading::Code
        && step.glyph.is_none_or(|glyph| !work[Exit::new(glyph, step.heading).index()])
}

/// The line and column, and the word there.
fn origin(program: &Program, glyph: usize, (line, column): (usize, usize)) -> String {
    let word = shorten(program.source.slice(program.glyphs[glyph].span), WORD_ROOM);
    format!("{:7} {word}", format!("{line}:{column}"))
}

fn top_of(stack: &Stack) -> String {
    let hidden = stack.len().saturating_sub(10);
    let start = if hidden > 0 { format!(" ({hidden} more)") } else { String::new() };
    stack.values_from(hidden).fold(start, |text, value| text + " " + &value.summary(24))
}
