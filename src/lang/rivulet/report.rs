//! What `run`, `trace` and `check --pseudo-code` print.

use std::io::{self, Write};

use super::number::Number;
use super::{Glyph, Machine, Program};
use crate::lang::{Ending, RunOptions, Status};
use crate::source::Problem;

pub fn run(
    program: &Program,
    options: &RunOptions,
    out: &mut dyn Write,
) -> Result<Ending, Problem> {
    let mut machine = Machine::new(program, options);
    machine.run_until(options.step_limit());
    let ending = machine.ending();
    let first = &machine.lists.all()[0];
    if options.json {
        write!(out, r#"{{"status":"{}","steps":{},"lists":"#, ending.status.name(), ending.steps)?;
        write_lists(program, &machine, out)?;
        writeln!(out, "}}")?;
    } else if ending.status == Status::Halted && options.text {
        machine.text().try_for_each(|character| write!(out, "{character}"))?;
        writeln!(out)?;
    } else if ending.status == Status::Halted {
        first.iter().enumerate().try_for_each(|(index, number)| {
            write!(out, "{}{number}", if index > 0 { " " } else { "" })
        })?;
        writeln!(out)?;
    }
    Ok(ending)
}

/// By hand, since a JSON number may have more digits than `serde_json` can hold.
fn write_lists(program: &Program, machine: &Machine, out: &mut dyn Write) -> io::Result<()> {
    write!(out, "{{")?;
    let filled =
        program.numbers.iter().zip(machine.lists.all()).filter(|(_, list)| !list.is_empty());
    for (position, (number, list)) in filled.enumerate() {
        write!(out, "{}\"{number}\":", if position > 0 { "," } else { "" })?;
        for (index, value) in list.iter().enumerate() {
            let quote =
                if matches!(value, Number::Float(float) if !float.is_finite()) { "\"" } else { "" };
            write!(out, "{}{quote}{value}{quote}", if index > 0 { ',' } else { '[' })?;
        }
        write!(out, "]")?;
    }
    write!(out, "}}")
}

pub fn trace(
    program: &Program,
    options: &RunOptions,
    out: &mut dyn Write,
) -> Result<Ending, Problem> {
    let mut machine = Machine::new(program, options);
    let in_words = |machine: &Machine| {
        machine
            .summaries(80)
            .map(|(number, cells)| format!("  list{number} [{cells}]"))
            .collect::<String>()
    };
    machine.run_until(options.unlisted_steps());
    while machine.run_strands(options.step_limit()) {
        let step = machine.steps;
        let glyph = machine.last.map_or(0, |index| index + 1);
        if !options.json {
            writeln!(out, "{step:>7}  glyph {glyph:<3}{}", in_words(&machine))?;
            if let Some(block) = machine.ask() {
                writeln!(
                    out,
                    "{:7}  rolled back to before glyph {}:{}",
                    "",
                    block.start + 1,
                    in_words(&machine)
                )?;
            }
            continue;
        }
        write!(out, r#"{{"step":{step},"glyph":{glyph},"lists":"#)?;
        write_lists(program, &machine, out)?;
        if let Some(block) = machine.ask() {
            write!(out, r#","rollback":{{"glyph":{},"lists":"#, block.start + 1)?;
            write_lists(program, &machine, out)?;
            write!(out, "}}")?;
        }
        writeln!(out, "}}")?;
    }
    machine.ending().conclude_table(options, out)
}

impl Glyph {
    /// Its commands and then its questions.
    pub fn in_words(&self, numbers: &[u64]) -> Vec<String> {
        let commands = self.commands.iter().map(|command| command.in_words(numbers));
        commands.chain(self.questions.iter().map(|question| question.in_words(numbers))).collect()
    }
}

impl Program {
    /// The statement that the strand with a sign at `offset` is a part of.
    pub fn statement_at(&self, offset: u32) -> Option<String> {
        self.glyphs.iter().find_map(|glyph| {
            glyph.strands.iter().find_map(|(strand, statement)| {
                strand.steps.iter().find(|step| step.sign.span.contains(offset))?;
                glyph.in_words(&self.numbers).into_iter().nth(*statement)
            })
        })
    }
}

pub fn pseudo_code(program: &Program) -> String {
    let mut text = String::new();
    for (glyph, number) in program.glyphs.iter().zip(1..) {
        let indent = "  ".repeat(glyph.level - 1);
        let line = glyph.corners[0].y + 1;
        text += &format!("{indent}# glyph {number}, level {}, line {line}\n", glyph.level);
        text.extend(
            glyph.in_words(&program.numbers).iter().map(|code| format!("{indent}{code}\n")),
        );
    }
    text
}
