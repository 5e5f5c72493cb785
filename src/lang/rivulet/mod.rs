//! Rivulet: strands of box-drawing signs that change lists, and roll back when a question fails.

mod assemble;
mod command;
mod frames;
mod grid;
mod hints;
mod lists;
mod machine;
mod number;
mod report;
pub(crate) mod rill;
mod strand;
#[cfg(test)]
mod tests;

use super::{Ending, RunOptions, Runnable, Streams};
use crate::source::{Hint, Problem, Span, Warning, WarningKind};
pub(crate) use assemble::{parse, row_numbers};
pub(crate) use command::{Arithmetic, Cell, Command, Form, Operand, Question, Verb};
pub(crate) use grid::{Direction, Position, highlight};
pub(crate) use machine::Machine;
pub(crate) use strand::{Kind, Strand};

#[derive(Debug)]
pub(crate) struct Glyph {
    pub level: usize,
    /// Its first start marker, and its end marker.
    pub corners: [Position; 2],
    /// Its start markers, or its statements if it was laid out.
    pub span: Span,
    /// In running order.
    pub commands: Vec<Command>,
    pub questions: Vec<Question>,
    /// Each with the index of its command, or of its question after the commands.
    pub strands: Vec<(Strand, usize)>,
    /// The run of glyphs around it at its level or deeper.
    pub block: std::ops::Range<usize>,
}

#[derive(Debug)]
pub(crate) struct Program {
    pub glyphs: Vec<Glyph>,
    /// 1, 2, 3, 5, 7…: the number of each row, and of its list.
    pub numbers: Vec<u64>,
    pub is_laid_out: bool,
    first_tab: Option<Span>,
}

impl Runnable for Program {
    fn notices(&self, _: &RunOptions) -> Vec<Warning> {
        let warn = |span| {
            Warning::new(
                WarningKind::Tab,
                "a tab is taken to reach the next multiple of four columns",
            )
            .at(span)
            .help("use spaces, so that strands line up in every editor")
        };
        let empty = Warning::new(WarningKind::NoGlyph, "there is no glyph here")
            .at(Span::default())
            .help("a glyph starts with ╵ and ends with ╷");
        self.first_tab
            .map(warn)
            .into_iter()
            .chain(self.glyphs.is_empty().then_some(empty))
            .collect()
    }

    fn hints(&self, _: &RunOptions) -> Vec<Hint> {
        if self.is_laid_out { Vec::new() } else { hints::hints(self) }
    }

    fn run(&self, options: &RunOptions, streams: Streams) -> Result<Ending, Problem> {
        report::run(self, options, streams.output)
    }

    fn trace(&self, options: &RunOptions, streams: Streams) -> Result<Ending, Problem> {
        report::trace(self, options, streams.output)
    }

    fn pseudo_code(&self) -> Option<String> {
        Some(report::pseudo_code(self))
    }
}
