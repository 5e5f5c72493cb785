//! Hints about mistakes in the use of the stack. A false hint on a correct program does more harm than a
//! missed hint, so each hint relies only on facts that hold on every run.

mod digits;
mod loops;
mod operands;

use super::analysis::Analysis;
use super::code::{Code, OpId};
use super::facts::Facts;
use super::usage::Usage;
use crate::source::{Help, Hint, Source, Span};
pub use digits::digits_like_numbers;

/// What the program is written in, which decides what advice can be followed.
#[derive(Clone, Copy, PartialEq)]
pub enum Notation {
    Flow,
    Tiles,
}

/// Everything that the hints are derived from.
struct Evidence<'a> {
    source: &'a Source,
    notation: Notation,
    code: &'a Code,
    analysis: &'a Analysis,
    usage: Usage,
    /// For each block, whether it can be reached when every constant test goes the way that it must.
    is_feasible: Vec<bool>,
}

pub fn hints(source: &Source, notation: Notation, code: &Code, analysis: &Analysis) -> Vec<Hint> {
    let usage = Usage::of(code, analysis);
    let is_feasible = feasible_blocks(code, analysis);
    let evidence = Evidence { source, notation, code, analysis, usage, is_feasible };
    let leaks = loops::leaks(&evidence);
    let (mut hints, explained) = digits::hints(&evidence, &leaks);
    let unexplained = leaks.iter().filter(|(id, _)| !explained.contains(id));
    hints.extend(unexplained.filter_map(|(id, count)| loops::leak_hint(&evidence, *id, *count)));
    hints.extend(loops::unchanging_tests(&evidence));
    hints.extend(operands::hints(&evidence));
    hints
}

fn feasible_blocks(code: &Code, analysis: &Analysis) -> Vec<bool> {
    let mut is_feasible = vec![false; code.blocks.len()];
    let mut pending = vec![0];
    while let Some(block) = pending.pop() {
        if std::mem::replace(&mut is_feasible[block], true) {
            continue;
        }
        let truth = analysis.blocks[block].test.and_then(|test| analysis[test].facts.truth());
        let ways =
            code.blocks[block].ways.iter().zip(std::iter::successors(Some(true), |_| Some(false)));
        pending.extend(ways.filter(|(_, when)| truth != Some(!when)).filter_map(|(way, _)| *way));
    }
    is_feasible
}

impl Evidence<'_> {
    fn ops(&self) -> impl Iterator<Item = OpId> {
        self.analysis.ops().filter(|op| self.is_feasible[op.block])
    }

    /// Help that comes with a fix, which replaces `span` by `text`. A program on tiles gets no fix, because
    /// the replacement would move the later glyphs to other tiles.
    fn rewriting(&self, help: impl Into<String>, span: Span, text: impl Into<String>) -> Help {
        match self.notation {
            Notation::Flow => Help::new(help).replacing(span, text),
            Notation::Tiles => Help::new(help),
        }
    }

    /// What is known of an operation's operand, counting from the top.
    fn operand(&self, op: OpId, depth: usize) -> Facts {
        let value = self.analysis.slot(self.analysis.before(op), depth);
        value.map_or(Facts::NONE, |value| self.analysis[value].facts)
    }
}
