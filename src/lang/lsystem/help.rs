//! Help for what is written as it would be in other languages.

use crate::source::{Help, Problem, Source, Span};

pub fn improved(problem: Problem, source: &Source) -> Problem {
    let starts_with = |key: &str| {
        let mut firsts = source
            .lines()
            .filter_map(|(_, line)| line.split_whitespace().next().filter(|_| !line.contains(':')));
        firsts.any(|word| word.eq_ignore_ascii_case(key))
    };
    match starts_with("angle") && starts_with("axiom") {
        true => Problem::invalid("this is Fractint's format, which shares the extension .l with L-ang")
            .at(problem.span().unwrap_or_default())
            .help("in L-ang write `axiom: F`, `rules: F: F+F--F`, `iterations: 4`, and `operations` that say what each symbol draws"),
        false => with_arithmetic(problem, source),
    }
}

/// Adds the call that was meant, if an operator stands at or beside the problem's place.
pub fn with_arithmetic(problem: Problem, source: &Source) -> Problem {
    let Some(span) = problem.span() else { return problem };
    let text = source.text();
    let line = source.line_around(span).range();
    let start =
        text[line.start..span.range().start].trim_end().len().saturating_sub(1) + line.start;
    let operators = text[line.clone()]
        .match_indices(['+', '-', '*', '/', '^'])
        .map(|(at, sign)| (line.start + at, sign));
    let mut near = operators.filter(|(at, _)| (start..=span.range().end + 1).contains(at));
    let help = near.find_map(|(at, sign)| {
        let before = text[line.start..at].trim_end();
        let after = text[at + 1..line.end].trim_start();
        let left = before.rsplit(ends_operand).next()?;
        let right = after.split(ends_operand).next().filter(|right| !right.is_empty())?;
        let call = call(left, sign, right)?;
        let help = Help::new(format!("arithmetic is written with functions: {call}"));
        // Of an operand that is a call, only a part has been taken.
        if before.ends_with(')') || after[right.len()..].starts_with('(') {
            return Some(help);
        }
        let start = if left.is_empty() { at } else { line.start + before.len() - left.len() };
        Some(help.replacing(Span::new(start, line.end - after.len() + right.len()), call))
    });
    match help {
        Some(help) => problem.help(help),
        None => problem,
    }
}

fn ends_operand(character: char) -> bool {
    !matches!(character, 'a'..='z' | '0'..='9' | '_' | '.')
}

fn call(left: &str, sign: &str, right: &str) -> Option<String> {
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
