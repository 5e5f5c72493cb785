//! Help for arithmetic written with operators, which L-ang reads as symbols or not at all.

use crate::source::{Problem, Source};

/// Adds the call that was meant, if an operator stands at or beside the problem's place.
pub fn with_arithmetic(problem: Problem, source: &Source) -> Problem {
    let Some(span) = problem.span() else { return problem };
    let (text, line) = (source.text(), source.line_around(span).range());
    let start =
        text[line.start..span.range().start].trim_end().len().saturating_sub(1) + line.start;
    let operators = text[line.clone()]
        .match_indices(['+', '-', '*', '/', '^'])
        .map(|(at, sign)| (line.start + at, sign));
    let mut near = operators.filter(|(at, _)| (start..=span.range().end + 1).contains(at));
    match near.find_map(|(at, sign)| call(&text[line.start..at], sign, &text[at + 1..line.end])) {
        Some(call) => problem.help(format!("arithmetic is written with functions: {call}")),
        None => problem,
    }
}

fn call(before: &str, sign: &str, after: &str) -> Option<String> {
    let ends_operand = |character: char| !matches!(character, 'a'..='z' | '0'..='9' | '_' | '.');
    let left = before.trim_end().rsplit(ends_operand).next()?;
    let right = after.trim_start().split(ends_operand).next().filter(|right| !right.is_empty())?;
    let function = match sign {
        "-" if left.is_empty() => {
            return right.parse::<f64>().is_err().then(|| format!("neg({right})"));
        }
        _ if left.is_empty() => return None,
        "+" => "add",
        "-" => "subtract",
        "*" => "multiply",
        "/" => "divide",
        _ => "pow",
    };
    Some(format!("{function}({left}, {right})"))
}
