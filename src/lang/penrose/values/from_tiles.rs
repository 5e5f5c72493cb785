//! The operations of a program on tiles, with each built-in macro found again as one.

use super::built_in::{BuiltIn, LEN_BODY, LEN_START, LEN_TEST};
use super::code::{Action, Code, CodeBlock, Op};
use crate::lang::penrose::logic::{Block, BlockId, Duty, Logic, Phrase, Skeleton, Target, phrases};
use crate::lang::penrose::{Dialect, Exit, Instruction, Labels, Program};
use crate::source::Span;

pub fn code_of(program: &Program) -> Code {
    let mut logic = Logic::of(program);
    let mut ops: Vec<_> = logic.blocks.iter().map(|block| ops_of(program, block)).collect();
    // On arrays the glyphs of a `.pr` program mean something else.
    if program.dialect == Dialect::Penrose {
        let macros = [BuiltIn::Mod, BuiltIn::Div, BuiltIn::Floor];
        let patterns = macros.map(|built_in| (built_in, pattern(&built_in.text())));
        ops.iter_mut().for_each(|ops| fold_built_ins(ops, &patterns));
        logic = without_len_loops(logic, &mut ops);
    }
    let skeleton = Skeleton::of(&logic);
    let mut blocks: Vec<_> = logic.blocks.iter().map(|_| CodeBlock::default()).collect();
    let uses = program
        .labels
        .numbers_of(program.macro_uses.iter().map(|used| (used.used_in, used.span.start)));
    for &id in &skeleton.blocks {
        blocks[id].ops = labelled(std::mem::take(&mut ops[id]), &program.labels, &uses);
        blocks[id].ways = skeleton.ways[id].iter().map(|way| way.map(Target::block)).collect();
    }
    Code { logic, blocks, dialect: program.dialect }
}

/// The name and the start of the loop that a run is in when it has just taken `exit`.
pub fn loop_around(program: &Program, exit: Exit) -> Option<(String, Span)> {
    let Code { logic, .. } = &code_of(program);
    let takes_exit = |block: &Block| {
        block.visits.iter().any(|visit| visit.exit == exit)
            || block.ways.iter().any(|way| way.exit == exit)
    };
    let mut candidates = (0..logic.blocks.len()).filter(|block| takes_exit(&logic.blocks[*block]));
    // The body of `@len` is in no loop, but the block that it follows may be.
    let id = candidates.find_map(|block| {
        let is_reached = |earlier: &BlockId| !logic.blocks[*earlier].sources.is_empty();
        logic.loops.around((0..=block).rfind(is_reached)?)
    })?;
    let head = logic.loops[id].head;
    // In flow, the merge that the loop's ways meet on stands for its keyword.
    let (from, way) = *logic.blocks[head].sources.first()?;
    let merge = logic.blocks[from].ways[way].exit.origin().map(|(glyph, _)| glyph);
    let glyph = merge.or(logic.blocks[head].visits.first().map(|visit| visit.glyph))?;
    Some((logic.loops.name(id), program.glyphs[glyph].span))
}

fn ops_of(program: &Program, block: &Block) -> Vec<Op> {
    let last = block.visits.len().saturating_sub(1);
    let fork = block.visits.last().filter(|visit| visit.duty == Duty::Fork);
    let actions = phrases(program, block).into_iter().map(|(phrase, visits)| {
        let action = match phrase {
            Phrase::Glyph(glyph) => match program.instruction(glyph) {
                Instruction::Halt => Action::Halt,
                // It cannot choose, and still pops.
                Instruction::Branch(_) => Action::Glyph('~'),
                _ => Action::Glyph(program.glyphs[glyph].character),
            },
            Phrase::Number(number) => Action::Number(number),
            Phrase::Text { as_array, characters } => {
                Action::Text { as_array, characters: characters.into() }
            }
            Phrase::Unclosed => Action::Unclosed,
            Phrase::Sprawling => Action::Sprawling,
        };
        (action, visits)
    });
    let op = |(action, visits): (Action, std::ops::Range<usize>)| {
        let glyph = &program.glyphs[block.visits[visits.start].glyph];
        Op { action, span: glyph.span, used_in: glyph.used_in, visits }
    };
    actions.chain(fork.map(|_| (Action::Fork, last..last + 1))).map(op).collect()
}

/// `uses` has the labels' number for each use of a macro.
fn labelled(ops: Vec<Op>, labels: &Labels, uses: &[Option<u32>]) -> Vec<Op> {
    if labels.is_empty() {
        return ops;
    }
    let mut labelled = Vec::with_capacity(ops.len());
    let mut previous = None;
    for op in ops {
        let site = (op.used_in.and_then(|used| uses[used as usize]), op.span.start);
        // A word may be several operations.
        if previous.replace(site) != Some(site) {
            let visits = op.visits.start..op.visits.start;
            let as_op = |label| Op { action: Action::Label(label), visits: visits.clone(), ..op };
            labelled.extend(labels.before(site).iter().cloned().map(as_op));
        }
        labelled.push(op);
    }
    labelled
}

/// The actions of a built-in macro's text, which has only glyphs and `@` with digits.
fn pattern(text: &str) -> Vec<Action> {
    let mut actions = Vec::new();
    let mut characters = text.chars().peekable();
    while let Some(character) = characters.next() {
        if character == '@' {
            let digits =
                std::iter::from_fn(|| characters.next_if(char::is_ascii_digit)?.to_digit(10));
            actions.push(Action::Number(
                digits.fold(0, |number, digit| number * 10 + u64::from(digit)),
            ));
        } else if character != ' ' {
            actions.push(Action::Glyph(character));
        }
    }
    actions
}

fn matches(ops: &[Op], pattern: &[Action]) -> bool {
    ops.len() == pattern.len() && ops.iter().zip(pattern).all(|(op, action)| op.action == *action)
}

/// Replaces the last operations by the macro, if they are its pattern.
fn fold_last(ops: &mut Vec<Op>, built_in: BuiltIn, pattern: &[Action]) {
    let Some(start) = ops.len().checked_sub(pattern.len()) else { return };
    if matches(&ops[start..], pattern) {
        fold_into_first(&mut ops[start..], built_in);
        ops.truncate(start + 1);
    }
}

/// Makes the first of `ops` the macro that they spell. The others are to be dropped.
fn fold_into_first(ops: &mut [Op], built_in: BuiltIn) {
    ops[0].visits.end = ops[ops.len() - 1].visits.end;
    ops[0].action = Action::BuiltIn(built_in);
}

/// `patterns` has the longer ones first, since `@mod` holds `@div` and that holds `@floor`.
fn fold_built_ins(ops: &mut Vec<Op>, patterns: &[(BuiltIn, Vec<Action>)]) {
    let mut kept = 0;
    let mut next = 0;
    while next < ops.len() {
        let starts_here = |(_, pattern): &&(_, Vec<_>)| {
            ops[next..].get(..pattern.len()).is_some_and(|start| matches(start, pattern))
        };
        let found = patterns.iter().find(starts_here);
        let end = next + found.map_or(1, |(_, pattern)| pattern.len());
        if let Some((built_in, _)) = found {
            fold_into_first(&mut ops[next..end], *built_in);
        }
        if kept < next {
            ops.swap(kept, next);
        }
        kept += 1;
        next = end;
    }
    ops.truncate(kept);
}

fn without_len_loops(logic: Logic, ops: &mut [Vec<Op>]) -> Logic {
    let test = [pattern(LEN_TEST), vec![Action::Fork]].concat();
    if !ops.iter().any(|ops| matches(ops, &test)) {
        return logic;
    }
    let skeleton = Skeleton::of(&logic);
    let start = pattern(LEN_START);
    let body = pattern(LEN_BODY);
    let mut heads = Vec::new();
    for id in 0..logic.loops.len() {
        let head = logic.loops[id].head;
        let (&[before], &[Some(Target::Onward(inside)), _]) =
            (&skeleton.sources[head][..], &skeleton.ways[head][..])
        else {
            continue;
        };
        let is_len = logic.blocks[head].sources.len() == 2
            && skeleton.ways[before].len() == 1
            && skeleton.sources[inside].len() == 1
            && skeleton.ways[inside] == [Some(Target::Again(head))]
            && logic.loops.headed_by(inside).is_none()
            && logic.loops.left(head, logic.blocks[head].ways[1].to).next().is_some()
            && matches(&ops[head], &test)
            && matches(&ops[inside], &body)
            && ops[before]
                .len()
                .checked_sub(start.len())
                .is_some_and(|at| matches(&ops[before][at..], &start));
        if is_len {
            fold_last(&mut ops[before], BuiltIn::Len, &start);
            heads.push(head);
        }
    }
    heads.sort_unstable();
    logic.with_loops_as_plumbing(&heads)
}
