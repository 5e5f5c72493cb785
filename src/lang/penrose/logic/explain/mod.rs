//! A program as flow text that runs alike.

mod jumps;
mod nested;
mod page;

use super::skeleton::Skeleton;
use super::{Duty, Logic, Phrase, phrases, structure};
use crate::lang::penrose::{Dialect, Instruction, Program};
use crate::source::{Problem, Span};
pub use page::Page;

pub fn explain(program: &Program, logic: &Logic) -> Result<Page, Problem> {
    refuse_sprawling_text(program, logic)?;
    let skeleton = Skeleton::of(logic);
    let mut page = Page::default();
    if program.dialect == Dialect::Painrose && makes_arrays(program) {
        page.remark("On arrays, + - * and N do not act in flow as they do in this .pr program.");
    }
    let obstacle = if logic.loops.has_side_entries {
        "a cycle has several ways in"
    } else if runs_both_ways(program, logic) {
        "glyphs run in both directions"
    } else {
        let pieces = structure::pieces(logic, &skeleton);
        match pieces.map(|pieces| nested::write(program, logic, &pieces, page.clone())) {
            Some(Some(written)) => return Ok(written),
            Some(None) => "its blocks nest too deeply",
            None => "a way leaves two loops or blocks at once",
        }
    };
    page.remark(&format!("This program has no structured form: {obstacle}."));
    page.remark("It is written as labelled blocks and jumps.");
    Ok(jumps::write(program, logic, &skeleton, page))
}

fn refuse_sprawling_text(program: &Program, logic: &Logic) -> Result<(), Problem> {
    for block in &logic.blocks {
        let mut said = phrases(program, block).into_iter();
        if let Some((_, visits)) = said.find(|(phrase, _)| *phrase == Phrase::Sprawling) {
            return Err(sprawling_text(program.glyphs[block.visits[visits.start].glyph].span));
        }
    }
    Ok(())
}

pub fn sprawling_text(span: Span) -> Problem {
    let limit = Phrase::LONGEST_GAP;
    Problem::limit(format!(
        "this text has a gap past the limit of {limit} blank tiles that are written out"
    ))
    .at(span)
    .help("fill the gap, or close the string before it")
}

fn makes_arrays(program: &Program) -> bool {
    use Instruction::*;
    (0..program.glyphs.len()).any(|glyph| {
        matches!(program.instruction(glyph), Wrap | ReadLine | ReadWord | Quote { as_array: true })
    })
}

fn runs_both_ways(program: &Program, logic: &Logic) -> bool {
    let mut headings = vec![[false; 4]; program.glyphs.len()];
    let visits = logic.blocks.iter().flat_map(|block| &block.visits);
    visits.filter(|visit| visit.duty == Duty::Work).any(|visit| {
        headings[visit.glyph][visit.heading.index()] = true;
        headings[visit.glyph][visit.heading.opposite().index()]
            && program.instruction(visit.glyph) != Instruction::Halt
    })
}
