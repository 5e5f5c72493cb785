//! Digits in a row that were probably meant as one number.

use std::collections::{BTreeMap, BTreeSet};

use super::{Evidence, Notation};
use crate::lang::penrose::BuiltIn;
use crate::lang::penrose::logic::LoopId;
use crate::lang::penrose::values::code::{Action, Code, Op, OpId};
use crate::source::{Help, Hint, HintKind, Span};

/// The longest run of digits that is taken for a number. A longer number could not be stored exactly.
const MOST_DIGITS: usize = 16;

/// Returns the hints, and the loops whose leftover values these hints explain.
pub(super) fn hints(
    evidence: &Evidence,
    leaks: &BTreeMap<LoopId, usize>,
) -> (Vec<Hint>, BTreeSet<LoopId>) {
    let mut hints = Vec::new();
    let mut explained = BTreeSet::new();
    for (next, run) in runs_of_digits(evidence.code) {
        let OpId { block, index: end } = next;
        let own = &evidence.code.blocks[block];
        if evidence.is_feasible[block] {
            let around = evidence.code.logic.loops.around(block);
            let leaking = around.filter(|id| leaks.get(id) == Some(&(run.len() - 1)));
            // Adjacent digits are normal in `91+` and `12c`, so a leaking loop alone does not prove a
            // mistake.
            let is_own_word = is_own_word(run, own.ops.get(end));
            if is_pointless(run, own.ops.get(end))
                || leaves_a_value_unused(evidence, next, run.len())
                || leaking.is_some() && (is_own_word || follows_a_copy(&own.ops[..end - run.len()]))
            {
                explained.extend(leaking);
                hints.push(hint(evidence, run));
            }
        }
    }
    (hints, explained)
}

/// The runs of digits that stand alone as a word, or that would be pointless as separate digits.
pub fn digits_like_numbers(code: &Code) -> Vec<Span> {
    let is_like_a_number = |(next, run): &(OpId, &[Op])| {
        let next = code.blocks[next.block].ops.get(next.index);
        is_own_word(run, next) || is_pointless(run, next)
    };
    runs_of_digits(code).filter(is_like_a_number).map(|(_, run)| span_of(run)).collect()
}

/// Each run of adjacent digits that could be meant as a number, paired with the operation that follows it.
fn runs_of_digits(code: &Code) -> impl Iterator<Item = (OpId, &[Op])> {
    let is_written_digit =
        |op: &Op| matches!(op.action, Action::Glyph('0'..='9')) && op.span.range().len() == 1;
    let runs = code.blocks.iter().enumerate().flat_map(move |(block, own)| {
        let runs = own.ops.chunk_by(move |a, b| {
            is_written_digit(a) && is_written_digit(b) && a.span.end == b.span.start
        });
        runs.scan(0, move |index, run| {
            *index += run.len();
            Some((OpId { block, index: *index }, run))
        })
    });
    runs.filter(|(_, run)| {
        (2..=MOST_DIGITS).contains(&run.len()) && run[0].action != Action::Glyph('0')
    })
}

fn span_of(run: &[Op]) -> Span {
    Span { start: run[0].span.start, end: run[run.len() - 1].span.end }
}

fn is_own_word(run: &[Op], next: Option<&Op>) -> bool {
    next.is_none_or(|op| op.span.start != span_of(run).end)
}

/// Whether the next operation makes no sense on separate digits. Nobody compares two literal digits, or
/// calculates with a digit and 0.
fn is_pointless(run: &[Op], next: Option<&Op>) -> bool {
    let ends_in_zero = run[run.len() - 1].action == Action::Glyph('0');
    match next.map(|op| &op.action) {
        Some(Action::Glyph('(' | ')' | '=')) => true,
        // `/` is not listed, because `10/` and `00/` are how infinity and NaN are made.
        Some(Action::Glyph('+' | '*' | '!') | Action::BuiltIn(BuiltIn::Div | BuiltIn::Mod)) => {
            ends_in_zero
        }
        _ => false,
    }
}

/// Whether one of the digits, or the value that they were pushed on, is never used.
fn leaves_a_value_unused(evidence: &Evidence, next: OpId, digits: usize) -> bool {
    let Evidence { analysis, usage, code, .. } = evidence;
    let Some(state) = analysis.blocks[next.block].before.get(next.index) else { return false };
    // These glyphs take a count from the stack, and `Usage` does not record that as a use.
    let takes_count =
        matches!(code.op(next).action, Action::Glyph('a' | 'c' | 'd' | 'L') | Action::Halt);
    let newly_named = match &code.op(next).action {
        Action::Name { names, .. } if names.len() >= digits => return false,
        Action::Name { names, .. } => names.len(),
        _ => 0,
    };
    let is_named = |depth| {
        depth < newly_named || state.names.iter().any(|binding| state.depth_of(binding) == depth)
    };
    let values = analysis.links.values(state.slots).take(digits + 1).enumerate();
    let unused: Vec<_> =
        values.map(|(depth, value)| usage.count(value) == 0 && !is_named(depth)).collect();
    // If even the last digit is unused, the mistake is somewhere else.
    !takes_count && !unused[0] && unused.contains(&true)
}

fn follows_a_copy(earlier: &[Op]) -> bool {
    matches!(earlier.last().map(|op| &op.action), Some(Action::Glyph(':' | 'c') | Action::Load(_)))
}

fn hint(evidence: &Evidence, run: &[Op]) -> Hint {
    let span = span_of(run);
    let help = match evidence.notation {
        Notation::Flow => {
            let number = format!("@{}", evidence.source.slice(span));
            Help::new(format!("for one number write `{number}`")).replacing(span, number)
        }
        Notation::Tiles => "a larger number is made by arithmetic, as 10 is by `91+`".into(),
    };
    Hint::new(
        HintKind::Digits,
        span,
        format!("this pushes {} digits, one at a time", run.len()),
        help,
    )
}
