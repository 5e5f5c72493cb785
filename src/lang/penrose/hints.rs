//! Advice about a valid program.

use super::check::{first_unlike_painrose, loose_end_help};
use super::page::LAST_RESORT;
use super::reach::LooseEnd;
use super::values::{self, Notation};
use super::{Exit, Instruction, Program, Reach};
use crate::source::{Help, Hint, HintKind, Span};

pub fn hints(program: &Program) -> Vec<Hint> {
    let mut hints = program.flow_hints.clone();
    let is_hand_placed = program.dead_flow.is_none();
    if is_hand_placed {
        let code = values::code_of(program);
        // The graph has every path, so most programs are spared a second search.
        let mut ways = code.logic.blocks.iter().flat_map(|block| &block.ways);
        if ways.any(|way| way.to.is_none() && turn_before(program, way.exit).is_some()) {
            let loose_ends = Reach::of(program).loose_ends;
            hints.extend(loose_ends.iter().filter_map(|end| loose_turn(program, end)));
        }
        hints.extend(values::hints(
            &program.source,
            Notation::Tiles,
            &code,
            &values::analyse(&code),
        ));
    }
    hints.extend(idle_in_painrose(program));
    hints.extend(last_resort(program));
    hints
}

pub fn last_resort(program: &Program) -> Option<Hint> {
    let help = Help::new("nest the blocks less deeply")
        .and_in_terminal("or give --layout page, which skips the search");
    program
        .is_last_resort
        .then(|| Hint::new(HintKind::PageLayout, Span::default(), LAST_RESORT, help))
}

fn loose_turn(program: &Program, end: &LooseEnd) -> Option<Hint> {
    // An end with a branch or a quote to blame gets a warning.
    if end.cause.is_some() {
        return None;
    }
    turn_before(program, end.exit).map(|turn| {
        Hint::new(
            HintKind::LooseTurn,
            program.glyphs[turn].span,
            "the path that turns here runs off into the empty plane",
            loose_end_help(program, end),
        )
    })
}

/// The glyph that `exit` leaves, if that is a turn or a branch.
fn turn_before(program: &Program, exit: Exit) -> Option<usize> {
    let (glyph, _) = exit.origin()?;
    let turns = matches!(program.instruction(glyph), Instruction::Turn(_) | Instruction::Branch(_));
    turns.then_some(glyph)
}

fn idle_in_painrose(program: &Program) -> Option<Hint> {
    let (message, span) = first_unlike_painrose(program, "!Se")?;
    let help =
        "in Painrose `!`, `S` and `e` do nothing, so do without them if it is to run there too";
    Some(Hint::new(HintKind::IdleInPainrose, span, message, help))
}
