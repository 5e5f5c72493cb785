//! Breaks a statement into two or three lines, at the places where it is least deeply nested.

/// The widest line, in characters. A statement that needs wider lines goes in a footnote.
const WIDEST: usize = 46;
const MOST_LINES: usize = 3;
const INDENT: &str = "  ";

/// The costs of a break inside brackets, a tuple and a string. A cost of 1 weighs as much as one character of
/// width.
const PER_BRACKET: usize = 12;
const IN_A_TUPLE: usize = 16;
const IN_A_STRING: usize = 14;

/// The ways to break `text` into lines, each with the cost of its breaks. Each way has more lines than the
/// one before it, and is narrower.
pub fn wrappings(text: &str) -> Vec<(Vec<String>, usize)> {
    let characters: Vec<char> = text.chars().take(WIDEST * MOST_LINES + 1).collect();
    let length = characters.len();
    if length > WIDEST * MOST_LINES {
        return Vec::new();
    }
    let breaks = breaks(&characters);
    let widest = |cuts: &[(usize, usize)]| {
        let starts = [0].into_iter().chain(cuts.iter().map(|(at, _)| *at));
        let ends = cuts.iter().map(|(at, _)| *at).chain([length]);
        starts.zip(ends).map(|(start, end)| end - start).max().unwrap_or(0)
    };
    let cost = |cuts: &[(usize, usize)]| match widest(cuts) {
        width if width >= WIDEST => usize::MAX,
        width => width + cuts.iter().map(|(_, cost)| cost).sum::<usize>(),
    };
    let one = breaks.iter().map(|cut| [*cut]).min_by_key(|cuts| cost(cuts));
    let pairs = (0..breaks.len()).flat_map(|second| (0..second).map(move |first| [first, second]));
    let two = pairs.map(|pair| pair.map(|index| breaks[index])).min_by_key(|cuts| cost(cuts));

    let mut wrappings = Vec::new();
    let mut to_beat = WIDEST + 1;
    for cuts in [Some(Vec::new()), one.map(Vec::from), two.map(Vec::from)].into_iter().flatten() {
        let width = widest(&cuts);
        if width < to_beat {
            to_beat = width.saturating_sub(3);
            let mut start = 0;
            let line = |end: usize| {
                let indent = if start == 0 { "" } else { INDENT };
                let words = String::from_iter(&characters[std::mem::replace(&mut start, end)..end]);
                format!("{indent}{}", words.trim_end())
            };
            let lines = cuts.iter().map(|(at, _)| *at).chain([length]).map(line).collect();
            wrappings.push((lines, cuts.iter().map(|(_, cost)| cost).sum()));
        }
    }
    wrappings
}

/// The indices at which a new line may start, each with the cost of breaking there.
fn breaks(characters: &[char]) -> Vec<(usize, usize)> {
    let mut breaks = Vec::new();
    let mut depth = 0usize;
    let mut in_string = false;
    let mut is_escaped = false;
    // In an assignment of several values, a break inside one value would look like the end of that value.
    let mut targets = characters.iter().take_while(|character| !"=([\"".contains(**character));
    let in_a_tuple = if targets.any(|character| *character == ',') { IN_A_TUPLE } else { 0 };
    let mut is_past_targets = in_a_tuple == 0;
    let has_sum = has_outer_sum(characters);
    for (index, pair) in characters.windows(2).enumerate() {
        is_past_targets |= pair[0] == '=';
        match pair[0] {
            '"' if !is_escaped => in_string = !in_string,
            '(' | '[' if !in_string => depth += 1,
            ')' | ']' if !in_string => depth = depth.saturating_sub(1),
            _ => {}
        }
        is_escaped = pair[0] == '\\' && !is_escaped;
        let before = index.checked_sub(1).map(|earlier| characters[earlier]);
        let rest = &characters[index + 1..];
        let starts_word = |word: &str| word.chars().eq(rest.iter().copied().take(word.len()));
        let cost = match (before, pair[0], pair[1]) {
            // Break before the space, since a space can be seen at the start of a line but not at the end.
            (_, _, ' ') if in_string => IN_A_STRING,
            _ if in_string => continue,
            (Some('='), ' ', _) if index >= 2 && "=!<>".contains(characters[index - 2]) => 9,
            (Some('=' | ','), ' ', _) => 0,
            (_, ' ', _) if starts_word("if ") || starts_word("else ") => 0,
            (_, ' ', _) if starts_word("== ") || starts_word("!= ") => 2,
            (_, ' ', _) if rest.get(1) == Some(&'=') && !matches!(rest[0], '<' | '>') => continue,
            (_, ' ', '=') => continue,
            (_, ' ', '+' | '-' | '<' | '>') => 2,
            (_, ' ', '*' | '/' | '%') => 4 + if has_sum { PER_BRACKET } else { 0 },
            (_, ' ', _) => 9,
            (_, '(', next) if next != ')' => 3,
            (_, '"' | ')' | ']', '[') => 3,
            _ => continue,
        };
        let is_between_values = depth == 0 && is_past_targets && matches!(before, Some('=' | ','));
        let more = if is_between_values { 0 } else { in_a_tuple };
        breaks.push((index + 1, cost + more + depth * PER_BRACKET));
    }
    breaks
}

/// Whether something is added or subtracted outside all brackets. A product then binds more tightly.
fn has_outer_sum(characters: &[char]) -> bool {
    let mut depth = 0;
    characters.windows(2).any(|pair| {
        depth += i32::from("([".contains(pair[0])) - i32::from(")]".contains(pair[0]));
        depth == 0 && matches!(pair, ['+' | '-', ' '])
    })
}

/// Joins `pieces` with spaces into lines of about `columns` characters. The first two pieces stay on one
/// line.
pub fn wrapped_row(pieces: &[String], columns: usize) -> Vec<String> {
    let mut lines: Vec<String> = Vec::new();
    for (index, piece) in pieces.iter().enumerate() {
        let has_room = |line: &&mut String| {
            index == 1 || line.chars().count() + piece.chars().count() < columns
        };
        match lines.last_mut().filter(has_room) {
            Some(line) => line.extend([" ", piece]),
            None => lines.push(format!("{}{piece}", if index == 0 { "" } else { INDENT })),
        }
    }
    lines
}
