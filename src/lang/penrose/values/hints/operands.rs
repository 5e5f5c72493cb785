//! Glyphs whose operands are missing, or of the wrong sort.

use super::{Evidence, Notation};
use crate::lang::penrose::Dialect;
use crate::lang::penrose::values::analysis::Formula;
use crate::lang::penrose::values::code::{Action, OpId};
use crate::lang::penrose::values::facts::Sort;
use crate::source::words::{control_picture, counted, quoted};
use crate::source::{Help, Hint, HintKind, Span};

type Finding = (HintKind, String, Help);

pub(super) fn hints(evidence: &Evidence) -> Vec<Hint> {
    let hint = |op: OpId| {
        let (kind, message, help) = underflow(evidence, op).or_else(|| wrong_sort(evidence, op))?;
        Some(Hint::new(kind, evidence.code.op(op).span, message, help))
    };
    evidence.ops().filter_map(|op| hint(op).or_else(|| escape(evidence, op))).collect()
}

fn underflow(evidence: &Evidence, id: OpId) -> Option<Finding> {
    // Report only the first underflow in a block, since the later ones are usually caused by it.
    if evidence.analysis.blocks[id.block].underflows.first() != Some(&id.index) {
        return None;
    }
    let ops = &evidence.code.blocks[id.block].ops;
    let op = &ops[id.index];
    let next = ops.get(id.index + 1).filter(|next| next.span.start == op.span.end);
    let help = match (&op.action, next.map(|next| (&next.action, next.span))) {
        (Action::Glyph('-'), Some((Action::Glyph('0'..='9') | Action::Number(_), span))) => {
            let rest = evidence.source.text()[span.start as usize..].trim_start_matches('@');
            let digits = &rest[..rest.bytes().take_while(u8::is_ascii_digit).count()];
            let end = evidence.source.text().len() - rest.len() + digits.len();
            let write = |negative: String| {
                let help = format!("`-` subtracts; for a negative number write `{negative}`");
                evidence.rewriting(help, Span::new(op.span.range().start, end), negative)
            };
            match (digits.len(), evidence.notation) {
                (1, _) => write(format!("{digits}_")),
                (_, Notation::Flow) => write(format!("@{digits}_")),
                _ => "`-` subtracts; for a negative number write `_` after it".into(),
            }
        }
        (Action::Glyph('-'), _) => {
            Help::new("`-` subtracts two values; `_` negates one").respelling("-", "_")
        }
        (Action::Glyph('!'), _) => {
            // A digit directly after `@12` or `$a` would become part of that word, so it needs a space.
            let is_joined =
                evidence.source.text()[..op.span.range().start].ends_with(char::is_alphanumeric);
            let text = if is_joined { " 0=" } else { "0=" };
            evidence.rewriting("`!` raises to a power; for \"not\" write `0=`", op.span, text)
        }
        (Action::Glyph('~'), _) => evidence.rewriting("remove this `~`", op.span, " "),
        (Action::Glyph('c'), _) => "count from the top, which is `0c`".into(),
        _ => "push a value first, or keep a copy of an earlier one with `:`".into(),
    };
    let message = format!(
        "{} takes a value that no path has put there, and gets 0",
        quoted(evidence.source.slice(op.span))
    );
    Some((HintKind::EmptyStack, message, help))
}

fn wrong_sort(evidence: &Evidence, op: OpId) -> Option<Finding> {
    let Action::Glyph(glyph) = evidence.code.op(op).action else { return None };
    let top = evidence.operand(op, 0);
    let second = evidence.operand(op, 1);
    let array_depth = match (second.sort, top.sort) {
        (Sort::Number, Sort::Array) => Some(0),
        (Sort::Array, Sort::Number) => Some(1),
        _ => None,
    };
    match glyph {
        '(' | ')' | '=' => Some(mixed_comparison(evidence, op, array_depth?)),
        '+' if evidence.operand(op, array_depth?).length == Some(0) => Some((
            HintKind::AddedToNothing,
            "this adds a number to each item of an empty array, which stays empty".into(),
            "`N` writes a number, and `1a` makes an array of it, which `+` can join".into(),
        )),
        '[' => bad_index(evidence, op, 0),
        ']' => bad_index(evidence, op, 1),
        'a' | 'c' | 'd' | 'L' if top.sort == Sort::Array => {
            let help = match glyph {
                'L' => Help::new("`W` writes an array as text").respelling("L", "W"),
                _ => Help::new("push the count last"),
            };
            Some((
                HintKind::SureFault,
                "this faults on every run: its count is an array".into(),
                help,
            ))
        }
        _ => None,
    }
}

fn mixed_comparison(evidence: &Evidence, op: OpId, array_depth: usize) -> Finding {
    let analysis = evidence.analysis;
    let array = analysis.slot(analysis.before(op), array_depth).map(|array| &analysis[array]);
    let (characters, written) = match array.map(|array| (&array.formula, array.made_by)) {
        Some((Formula::Text(text), op)) => {
            (text.chars().take(2).collect(), evidence.code.op(op).span)
        }
        _ => (Vec::new(), Span::default()),
    };
    let help = match characters[..] {
        [only] => {
            let quoted = format!("`{}", control_picture(only).unwrap_or(only));
            let in_words = if only == ' ' { "a backquote and a space, or " } else { "" };
            let help =
                format!("a string is an array; for one character write {in_words}`` {quoted} ``");
            evidence.rewriting(help, written, quoted)
        }
        _ => "take an item with `[`, or make an array of the number with `1a`".into(),
    };
    (
        HintKind::NumberAgainstArray,
        "this compares a number with an array, which always gives 0".into(),
        help,
    )
}

fn bad_index(evidence: &Evidence, op: OpId, index_depth: usize) -> Option<Finding> {
    let index = evidence.operand(op, index_depth);
    let array = evidence.operand(op, index_depth + 1);
    if array.has_index(index) != Some(false) {
        return None;
    }
    let order = if index_depth == 0 {
        "write the array, the index, and then `[`"
    } else {
        "write the array, the index, the new item, and then `]`"
    };
    let (cause, help): (String, String) = match (array.sort, index.sort, array.length) {
        (Sort::Number, ..) => ("it is given a number where an array belongs".into(), order.into()),
        (_, Sort::Array, _) => ("its index is an array".into(), order.into()),
        (.., Some(0)) => ("the array is empty".into(), "`1a +` adds an item to an array".into()),
        (.., Some(length)) => (
            format!("its index is outside an array of {}", counted(length as u64, "item")),
            format!("items count from 0, so the last is {}", length - 1),
        ),
        _ => ("its index is negative".into(), "items count from 0, and never from the end".into()),
    };
    Some((HintKind::SureFault, format!("this faults on every run: {cause}"), help.into()))
}

/// Finds `\n`, `\t` or `\r` in a string. A backslash before another letter is more often part of a picture or
/// a path, so it gets no hint.
fn escape(evidence: &Evidence, id: OpId) -> Option<Hint> {
    let op = evidence.code.op(id);
    let Action::Text { characters, .. } = &op.action else { return None };
    let from_start = &evidence.source.text()[op.span.start as usize..];
    // A backquote quotes only the backslash, so the letter after it has to be read from the source.
    let written = if from_start.starts_with("`\\") { from_start.get(..3)? } else { characters };
    let escapes = [("\\n", '␊'), ("\\t", '␉'), ("\\r", '␍')];
    let (escape, picture) = escapes.into_iter().find(|(escape, _)| written.contains(escape))?;
    // A `.pr` file is also for an interpreter that has no control pictures.
    if evidence.code.dialect == Dialect::Painrose || written.contains("\\\\") {
        return None;
    }
    let within = from_start
        .char_indices()
        .nth(written.chars().count() + 2)
        .map_or(from_start, |(end, _)| &from_start[..end]);
    let span = within.find(escape).map_or(op.span, |at| {
        let start = op.span.start as usize + at;
        Span::new(start, start + escape.len())
    });
    let message = format!("`{escape}` is a backslash and a letter, since strings have no escapes");
    let help = format!("write `{picture}`");
    let help = match evidence.source.slice(span) == escape {
        true => evidence.rewriting(help, span, picture),
        false => help.into(),
    };
    Some(Hint::new(HintKind::Backslash, span, message, help))
}
