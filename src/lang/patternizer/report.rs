//! What `run` and `trace` print.

use std::io::{self, Write};

use serde::Serialize;
use serde_json::json;

use super::{Program, Timeline, Wall};
use crate::lang::json::{Number, write_line};
use crate::lang::{Ending, RunOptions, Status};
use crate::source::words::{decimal, printable};
use crate::source::{Problem, Span};

#[derive(Serialize)]
struct RunJson {
    status: &'static str,
    steps: u64,
    applies: bool,
    stack: Vec<Number>,
    duration: Number,
    walls: Vec<WallJson>,
    marks: Vec<WallJson>,
    calls: Vec<CallJson>,
}

#[derive(Serialize)]
struct WallJson {
    time: Number,
    side: Number,
    thickness: Number,
    #[serde(skip_serializing_if = "Option::is_none")]
    character: Option<char>,
}

#[derive(Serialize)]
struct CallJson {
    time: Number,
    name: String,
    arguments: Vec<Number>,
}

fn numbers(values: &[f64]) -> Vec<Number> {
    values.iter().copied().map(Number).collect()
}

/// The last `most` values, for people.
fn in_words(values: &[f64], most: usize) -> String {
    let hidden = values.len().saturating_sub(most);
    let more = (hidden > 0).then(|| format!("({hidden} more)"));
    more.into_iter()
        .chain(values[hidden..].iter().copied().map(decimal))
        .collect::<Vec<_>>()
        .join(" ")
}

impl Timeline {
    /// Walls that one word made, at one time.
    pub fn rows(&self) -> impl Iterator<Item = &[Wall]> {
        self.walls.chunk_by(|a, b| (a.time, a.span, a.thickness) == (b.time, b.span, b.thickness))
    }

    pub fn row_in_words(row: &[Wall]) -> String {
        let side = |wall: &Wall| {
            decimal(wall.side)
                + &wall.custom.map_or(String::new(), |character| format!("({character})"))
        };
        format!(
            "sides {}, {} thick",
            row.iter().map(side).collect::<Vec<_>>().join(" "),
            decimal(row[0].thickness)
        )
    }

    pub fn call_in_words(&self, index: usize) -> String {
        printable(&format!(
            "call {}({})",
            self.calls[index].name,
            in_words(&self.calls[index].arguments, 12)
        ))
    }

    pub fn stack_in_words(&self) -> String {
        in_words(&self.stack, 12)
    }
}

pub fn run(
    program: &Program,
    options: &RunOptions,
    out: &mut dyn Write,
) -> Result<Ending, Problem> {
    let (timeline, ending) = program.perform(options, None, None)?;
    if options.json {
        let walls = |custom: bool| {
            let chosen = timeline.walls.iter().filter(|wall| wall.custom.is_some() == custom);
            chosen
                .map(|wall| WallJson {
                    time: Number(wall.time),
                    side: Number(wall.side),
                    thickness: Number(wall.thickness),
                    character: wall.custom,
                })
                .collect()
        };
        let calls = timeline.calls.iter().map(|call| CallJson {
            time: Number(call.time),
            name: call.name.clone(),
            arguments: numbers(&call.arguments),
        });
        let result = RunJson {
            status: ending.status.name(),
            steps: ending.steps,
            applies: !timeline.is_excluded,
            stack: numbers(&timeline.stack),
            duration: Number(timeline.duration),
            walls: walls(false),
            marks: walls(true),
            calls: calls.collect(),
        };
        write_line(out, &result)?;
    } else if ending.status != Status::Limit {
        write_timeline(&timeline, out)?;
    }
    Ok(ending)
}

fn write_timeline(timeline: &Timeline, out: &mut dyn Write) -> io::Result<()> {
    let walls = timeline.rows().map(|row| (row[0].time, Timeline::row_in_words(row)));
    let calls = timeline
        .calls
        .iter()
        .enumerate()
        .map(|(index, call)| (call.time, timeline.call_in_words(index)));
    let mut events: Vec<_> = walls.chain(calls).collect();
    events.sort_by(|a, b| a.0.total_cmp(&b.0));
    events.iter().try_for_each(|(time, event)| writeln!(out, "{time:8.3} s  {event}"))?;
    writeln!(out, "{:8.3} s  end", timeline.duration)?;
    writeln!(out, "{}", format!("stack: {}", in_words(&timeline.stack, usize::MAX)).trim_end())
}

pub fn trace(
    program: &Program,
    options: &RunOptions,
    out: &mut dyn Write,
) -> Result<Ending, Problem> {
    let mut write_step = |step: u64, span: Span, timeline: &Timeline| {
        if !options.listed_steps.contains(&step) {
            return Ok(());
        }
        let word = program.source.slice(span);
        let line = program.source.line_number(span);
        let time = timeline.duration;
        Ok(match options.json {
            true => write_line(
                out,
                &json!({"step": step, "word": word, "line": line, "time": Number(time), "stack": numbers(&timeline.stack)}),
            ),
            false => writeln!(
                out,
                "{}",
                format!(
                    "{step:>7}  {time:8.3} s  {:12} {}",
                    printable(word),
                    timeline.stack_in_words()
                )
                .trim_end()
            ),
        }?)
    };
    program.perform(options, None, Some(&mut write_step))?.1.conclude_table(options, out)
}
