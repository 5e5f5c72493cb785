//! The Penrose language: glyphs on tiles, and a pointer that follows ribbons.

mod arithmetic;
mod backtrace;
mod built_in;
mod check;
mod effects;
mod execute;
mod exit;
pub(crate) mod functions;
mod highlight;
mod hints;
mod input;
mod instruction;
mod knowledge;
pub(crate) mod logic;
mod machine;
mod origin;
pub(crate) mod page;
mod parse;
mod program;
mod reach;
mod report;
pub(crate) mod silhouette;
mod stack;
#[cfg(test)]
mod tests;
mod timetable;
mod trace;
mod trace_compiler;
mod value;
pub(crate) mod values;
mod walk;

pub(crate) use built_in::BuiltIn;
pub(crate) use check::{dead_flow, unknown_glyph_help};
pub(crate) use exit::Exit;
pub(crate) use highlight::{category_of, highlight};
pub(crate) use hints::last_resort;
pub(crate) use instruction::{
    Binary, Dialect, Instruction, Kind, REFERENCE, Reading, Turn, decode_picture,
};
pub(crate) use machine::Machine;
#[cfg(feature = "regress")]
pub(crate) use origin::Occasion;
pub(crate) use origin::{NodeId, Origin, Origins, Part};
pub(crate) use parse::{Line, lines, parse, parse_head, valid_lines_of};
pub(crate) use program::{Glyph, Link, Program};
pub(crate) use reach::Reach;
pub(crate) use timetable::{Stop, Times, Timetable};
pub(crate) use value::Value;
pub(crate) use walk::{Step, Walk};

use super::{Ending, RunOptions, Runnable, Streams};
use crate::source::{Hint, Problem, Warning};

impl Runnable for Program {
    fn notices(&self, _: &RunOptions) -> Vec<Warning> {
        check::painrose_differences(self).into_iter().collect()
    }

    fn run(&self, options: &RunOptions, streams: Streams) -> Result<Ending, Problem> {
        report::run(self, options, streams)
    }

    fn trace(&self, options: &RunOptions, streams: Streams) -> Result<Ending, Problem> {
        trace::trace(self, options, streams)
    }

    fn check(&self, _: &RunOptions) -> Result<Vec<Warning>, Problem> {
        Ok(check::findings(self))
    }

    fn hints(&self, _: &RunOptions) -> Vec<Hint> {
        hints::hints(self)
    }

    fn statements(&self) -> Option<Result<String, Problem>> {
        Some(values::Statements::of(self).map(|statements| statements.to_string()))
    }

    fn explain(&self) -> Option<Result<String, Problem>> {
        Some(logic::explain(self, &logic::Logic::of(self)).map(|page| page.to_string()))
    }
}
