//! Recognises the built-in macros in plain glyphs, so that a program on tiles is explained in the same terms
//! as the flow that it was made from.

use super::code::{Action, Op};
use crate::lang::penrose::BuiltIn;
use crate::lang::penrose::built_in::{LEN_BODY, LEN_START, LEN_TEST};
use crate::lang::penrose::logic::{BlockId, Logic, Skeleton, Target};

/// Folds each macro that is spelled out into one operation. Returns the heads of the loops of `@len`.
pub fn fold(logic: &Logic, ops: &mut [Vec<Op>]) -> Vec<BlockId> {
    use Action::Glyph;
    let [floor, div] = [BuiltIn::Floor, BuiltIn::Div].map(Action::BuiltIn);
    // Each pattern contains the macro before it, so the order matters.
    let patterns = [
        (BuiltIn::Floor, pattern(&BuiltIn::Floor.text())),
        (BuiltIn::Div, vec![Glyph('/'), floor]),
        (BuiltIn::Mod, vec![Glyph('#'), div, Glyph('*'), Glyph('-')]),
    ];
    for ops in ops.iter_mut() {
        for op in std::mem::replace(ops, Vec::with_capacity(ops.len())) {
            ops.push(op);
            for (built_in, pattern) in &patterns {
                fold_last(ops, *built_in, pattern);
            }
        }
    }
    fold_len_loops(logic, ops)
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
    ops.iter().map(|op| &op.action).eq(pattern)
}

/// If the last operations match the pattern, replaces them by the macro. Returns whether they matched.
fn fold_last(ops: &mut Vec<Op>, built_in: BuiltIn, pattern: &[Action]) -> bool {
    let start = ops.len().saturating_sub(pattern.len());
    let is_found = matches(&ops[start..], pattern);
    if is_found {
        ops[start].visits.end = ops[ops.len() - 1].visits.end;
        ops[start].action = Action::BuiltIn(built_in);
        ops.truncate(start + 1);
    }
    is_found
}

fn fold_len_loops(logic: &Logic, ops: &mut [Vec<Op>]) -> Vec<BlockId> {
    let test = [pattern(LEN_TEST), vec![Action::Fork]].concat();
    if !ops.iter().any(|ops| matches(ops, &test)) {
        return Vec::new();
    }
    let skeleton = Skeleton::of(logic);
    let [start, body] = [LEN_START, LEN_BODY].map(pattern);
    let fold_loop = |head: &BlockId| {
        let (&[before], &[Some(Target::Onward(inside)), _]) =
            (&skeleton.sources[*head][..], &skeleton.ways[*head][..])
        else {
            return false;
        };
        logic.blocks[*head].sources.len() == 2
            && skeleton.ways[before].len() == 1
            && skeleton.sources[inside].len() == 1
            && skeleton.ways[inside] == [Some(Target::Again(*head))]
            && logic.loops.headed_by(inside).is_none()
            && logic.loops.left(*head, logic.blocks[*head].ways[1].to).next().is_some()
            && matches(&ops[*head], &test)
            && matches(&ops[inside], &body)
            && fold_last(&mut ops[before], BuiltIn::Len, &start)
    };
    (0..logic.loops.len()).map(|id| logic.loops[id].head).filter(fold_loop).collect()
}
