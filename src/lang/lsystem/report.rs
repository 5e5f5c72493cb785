//! What `run` and `trace` print.

use std::io::{self, Write};

use serde_json::json;

use super::evaluate::{Symbol, Value};
use super::turtle::Stroke;
use super::{Figure, Purpose, System};
use crate::lang::json::{Number, write_line};
use crate::lang::{Ending, RunOptions, Status};
use crate::source::Problem;
use crate::source::words::decimal;

pub fn run(system: &System, options: &RunOptions, out: &mut dyn Write) -> Result<Ending, Problem> {
    if options.symbols {
        return write_expansion(system, options, out);
    }
    let (totals, ending) =
        system.perform(options, Purpose::Run, options.step_limit(), |_| Ok(()))?;
    if options.json {
        let result = json!({
            "status": ending.status.name(),
            "steps": ending.steps,
            "symbols": totals.symbols,
            "lines": totals.lines,
            "circles": totals.circles,
            "length": Number(totals.length),
            "bounds": totals.bounds.map(Number),
        });
        write_line(out, &result)?;
    } else {
        writeln!(
            out,
            "symbols  {}\nlines    {}\ncircles  {}",
            totals.symbols, totals.lines, totals.circles
        )?;
        writeln!(
            out,
            "length   {}\nbounds   {}",
            decimal(totals.length),
            totals.bounds.map(decimal).join(" ")
        )?;
    }
    Ok(ending)
}

fn write_expansion(
    system: &System,
    options: &RunOptions,
    out: &mut dyn Write,
) -> Result<Ending, Problem> {
    let mut expansion = system.expansion(options, Purpose::Run)?;
    // No symbol or value is written with a character that JSON would have to escape.
    let (before, after) = if options.json { ("{\"expansion\":\"", "\"}") } else { ("", "") };
    write!(out, "{before}")?;
    while let Some(symbol) = expansion.next(u64::MAX)? {
        write_symbol(system, &symbol, out)?;
    }
    writeln!(out, "{after}")?;
    Ok(Ending::normal(Status::Halted, 0))
}

fn write_symbol(system: &System, symbol: &Symbol, out: &mut dyn Write) -> io::Result<()> {
    out.write_all(&[system.classes[symbol.class as usize].symbol as u8])?;
    for (index, argument) in symbol.arguments().iter().enumerate() {
        write!(out, "{}", if index == 0 { '(' } else { ',' })?;
        match argument {
            Value::Number(number) => write!(out, "{number}")?,
            Value::Color([red, green, blue]) => write!(out, "#{red:02x}{green:02x}{blue:02x}")?,
            Value::Symbols(symbols, _) => {
                symbols.iter().try_for_each(|inner| write_symbol(system, inner, out))?
            }
        }
    }
    if symbol.arguments().is_empty() { Ok(()) } else { write!(out, ")") }
}

impl Figure {
    pub fn in_words(&self) -> String {
        let place = |point: [f64; 2]| point.map(decimal).join(", ");
        match *self {
            Self::Line { from, to } => format!("line from {} to {}", place(from), place(to)),
            Self::Circle { centre, radius, is_filled } => {
                format!(
                    "{} of radius {} at {}",
                    if is_filled { "disc" } else { "circle" },
                    decimal(radius),
                    place(centre)
                )
            }
        }
    }
}

pub fn trace(
    system: &System,
    options: &RunOptions,
    out: &mut dyn Write,
) -> Result<Ending, Problem> {
    let mut step: u64 = 0;
    let (_, ending) = system.perform(options, Purpose::Run, options.step_limit(), |stroke| {
        step += 1;
        if options.listed_steps.contains(&step) {
            write_step(system, step, stroke, options, out)?;
        }
        Ok(())
    })?;
    ending.conclude_table(options, out)
}

fn write_step(
    system: &System,
    step: u64,
    stroke: &Stroke,
    options: &RunOptions,
    out: &mut dyn Write,
) -> io::Result<()> {
    let line = system.source.line_number(stroke.span);
    if !options.json {
        return writeln!(out, "{step:>7}  line {line:<4} {}", stroke.figure.in_words());
    }
    let object = match stroke.figure {
        Figure::Line { from, to } => {
            json!({"step": step, "line": line, "from": from.map(Number), "to": to.map(Number)})
        }
        Figure::Circle { centre, radius, is_filled } => json!({
            "step": step,
            "line": line,
            "center": centre.map(Number),
            "radius": Number(radius),
            "filled": is_filled,
        }),
    };
    write_line(out, &object)
}
