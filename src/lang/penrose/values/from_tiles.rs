//! Turns a program on tiles into operations. Each use of a built-in macro becomes a single operation, and
//! so does each call.
//!
//! A glyph that was laid out from flow records which built-in macro it belongs to. Plain tiles have no such
//! record, so for them `spelled_macros` recognises the macros by their glyphs.

use rustc_hash::FxHashSet;

use super::code::{Action, Code, CodeBlock, Op};
use super::spelled_macros;
use crate::lang::penrose::logic::{Block, BlockId, Duty, Logic, Phrase, Skeleton, Target, phrases};
use crate::lang::penrose::origin::Occasion;
use crate::lang::penrose::page::Page;
use crate::lang::penrose::{Dialect, Exit, Instruction, Origins, Program};
use crate::source::Span;

pub fn code_of(program: &Program) -> Code {
    let mut logic = Logic::of(program).with_calls_as_steps(program);
    let mut ops: Vec<_> = logic.blocks.iter().map(|block| ops_of(program, block)).collect();
    let mut hidden_loops = fold_words(&program.origins, &logic, &mut ops);
    // A `.pr` program is not searched, because its glyphs mean something else on arrays. A flow program is
    // searched, since its author may have spelled a macro out, as in `/ @floor` for `@div`.
    if program.dialect == Dialect::Penrose {
        hidden_loops.extend(spelled_macros::fold(&logic, &mut ops));
    }
    hidden_loops.sort_unstable();
    logic = logic.with_loops_as_plumbing(&hidden_loops);
    let skeleton = Skeleton::of(&logic);
    let mut blocks: Vec<_> = logic.blocks.iter().map(|_| CodeBlock::default()).collect();
    let mut finished = FxHashSet::default();
    for &id in skeleton.blocks.iter().rev() {
        // An operation that goes on past the end of its block is kept where it is finished.
        let mut ops = std::mem::take(&mut ops[id]);
        let is_whole_word = |op: &Op| folded(&program.origins, op).is_some();
        blocks[id].ends_within_op = ops.pop_if(|last| finished.contains(&last.node)).is_some();
        finished.extend(ops.first().filter(|first| is_whole_word(first)).map(|first| first.node));
        blocks[id].ops = labelled(ops, &program.origins);
        blocks[id].ways = skeleton.ways[id].iter().map(|way| way.map(Target::block)).collect();
    }
    Code { logic, blocks, dialect: program.dialect, functions: program.origins.functions.clone() }
}

/// The one action that stands for all the glyphs of an operation's word, if there is one.
fn folded(origins: &Origins, op: &Op) -> Option<Action> {
    let origin = origins[op.node?];
    origin.built_in.map(Action::BuiltIn).or_else(|| Action::of_part(origin.part?))
}

/// Folds each such word into one operation. Returns the heads of the loops inside built-in macros.
fn fold_words(origins: &Origins, logic: &Logic, ops: &mut [Vec<Op>]) -> Vec<BlockId> {
    let built_in = |op: &Op| origins[op.node?].built_in;
    let mut heads = Vec::new();
    for (block, ops) in ops.iter_mut().enumerate() {
        let is_inner_test = |op: &Op| op.action == Action::Fork && built_in(op).is_some();
        if ops.last().is_some_and(is_inner_test) && logic.loops.headed_by(block).is_some() {
            heads.push(block);
        }
        ops.dedup_by(|next, first| {
            let is_same_use = next.node == first.node && folded(origins, first).is_some();
            if is_same_use {
                first.visits.end = next.visits.end;
            }
            is_same_use
        });
        for op in ops {
            if let Some(action) = folded(origins, op) {
                op.action = action;
            }
        }
    }
    heads
}

/// The name and the start of the loop that a run is in when it has just taken `exit`.
pub fn loop_around(program: &Program, exit: Exit) -> Option<(String, Span)> {
    let Code { logic, .. } = &code_of(program);
    let takes_exit = |block: &Block| {
        block.visits.iter().any(|visit| visit.exit == exit)
            || block.ways.iter().any(|way| way.exit == exit)
    };
    let mut candidates = (0..logic.blocks.len()).filter(|block| takes_exit(&logic.blocks[*block]));
    // The body of `@len` belongs to no loop, so use the nearest earlier block that is reached, which may be
    // in one.
    let id = candidates.find_map(|block| {
        let is_reached = |earlier: &BlockId| !logic.blocks[*earlier].sources.is_empty();
        logic.loops.around((0..=block).rfind(is_reached)?)
    })?;
    let head = logic.loops[id].head;
    // In a flow program, the glyph on which the loop's paths merge has the span of the loop's keyword.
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
                // This branch has no choice of ways, but it still pops its test.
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
        Op { action, span: glyph.span, node: glyph.node, visits }
    };
    actions.chain(fork.map(|_| (Action::Fork, last..last + 1))).map(op).collect()
}

/// Puts the labels of each node before its first operation.
fn labelled(ops: Vec<Op>, origins: &Origins) -> Vec<Op> {
    if origins.labels.is_empty() {
        return ops;
    }
    let mut labelled = Vec::with_capacity(ops.len());
    let mut previous = None;
    for op in ops {
        // A word may consist of several operations, and only the first gets the labels.
        if let Some(node) = op.node.filter(|node| previous.replace(*node) != Some(*node)) {
            let visits = op.visits.start..op.visits.start;
            let as_op = |label| Op { action: Action::Label(label), visits: visits.clone(), ..op };
            labelled.extend(origins.labels.get(&node).into_iter().flatten().cloned().map(as_op));
        }
        labelled.push(op);
    }
    labelled
}

/// Adds an operation wherever a row of the page starts a new statement.
pub fn mark_rows(code: &mut Code, page: &Page) {
    for (own, block) in code.blocks.iter_mut().zip(&code.logic.blocks) {
        let mut previous = None;
        let mut starts_row = |visit: usize| {
            let row = page.rows.partition_point(|row| row.entry < block.visits[visit].glyph) - 1;
            previous.replace(row) != Some(row) && !page.rows[row].phrases.is_empty()
        };
        let row_start =
            |visit, span| Op { action: Action::RowStart, visits: visit..visit, span, node: None };
        for op in std::mem::take(&mut own.ops) {
            // A `|name|` at the end of a row is labelled on the next operation, but belongs to its own row.
            let is_naming =
                matches!(&op.action, Action::Label(label) if label.occasion == Occasion::Named);
            if !is_naming && op.visits.start < block.visits.len() && starts_row(op.visits.start) {
                own.ops.push(Op { node: op.node, ..row_start(op.visits.start, op.span) });
            }
            own.ops.push(op);
        }
        // A row may start with a call, whose operation is in a later block.
        let next =
            own.ops.last().map(|last| (last.visits.end, last.span)).filter(|_| own.ends_within_op);
        if let Some((done, span)) = next
            && let Some(visit) =
                (done..block.visits.len()).find(|it| block.visits[*it].duty == Duty::Work)
            && starts_row(visit)
        {
            own.ops.push(row_start(visit, span));
        }
    }
}
