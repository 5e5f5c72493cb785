//! Placing hints, and leaving out those that a comment silences.

use std::collections::BTreeSet;

use crate::lang::{Category, Language};
use crate::source::{Diagnostic, Hint, Problem, Source};

/// In a comment, `no-hint: NAME, NAME` silences those hints, and the word alone silences all.
const SILENCER: &str = "no-hint";

/// A line's number, with the name of a hint or `None` for all.
type Silenced<'a> = BTreeSet<(usize, Option<&'a str>)>;

/// The hints that no comment silences, in the order of their places.
pub fn locate(mut hints: Vec<Hint>, source: &Source, language: Language) -> Vec<Diagnostic> {
    if hints.is_empty() {
        return Vec::new();
    }
    let silenced = silenced(source, language);
    hints.retain(|hint| {
        let line = source.line_number(hint.span);
        !silenced.contains(&(line, None)) && !silenced.contains(&(line, Some(hint.kind.name())))
    });
    hints.sort();
    hints.dedup();
    let to_problem = |Hint { span, kind, message, help }: Hint| {
        let comment =
            format!("{}{SILENCER}: {}", language.description().comment_opener, kind.name());
        let help = help.and(format!("if all is as you meant, put `{comment}` above the line"));
        Problem::hint(message).at(span).help(help)
    };
    Problem::locate_all(&Vec::from_iter(hints.into_iter().map(to_problem)), source)
}

/// A comment speaks of its own line if that has code, and otherwise of the next line that has.
fn silenced(source: &Source, language: Language) -> Silenced<'_> {
    let mut silenced = Silenced::new();
    // Finding the comments can take as long as parsing did.
    if !source.text().contains(SILENCER) {
        return silenced;
    }
    let code = without_comments(source, language);
    let mut waiting = Vec::new();
    for ((start, line), number) in source.lines().zip(1..) {
        let code = &code[start..start + line.len()];
        let in_comment = line.match_indices(SILENCER).find(|(column, _)| code[*column] == b' ');
        if let Some((column, _)) = in_comment {
            waiting.extend(names(&line[column + SILENCER.len()..]));
        }
        if !String::from_utf8_lossy(code).trim().is_empty() {
            silenced.extend(waiting.drain(..).map(|name| (number, name)));
        }
    }
    silenced
}

/// The bytes of the text, with a space for each byte of a comment.
fn without_comments(source: &Source, language: Language) -> Vec<u8> {
    let mut code = source.text().as_bytes().to_vec();
    for (span, category) in (language.description().highlight)(source) {
        if category == Category::Comment {
            code[span.range()].fill(b' ');
        }
    }
    code
}

/// What the text after the silencer names. A reason may follow the names.
fn names(text: &str) -> Vec<Option<&str>> {
    let is_in_name = |sign: char| sign.is_alphanumeric() || sign == '-';
    match text.trim_start().strip_prefix(':') {
        Some(list) => {
            let name = |item| str::trim_start(item).split(|sign| !is_in_name(sign)).next();
            list.split(',').filter_map(name).map(Some).collect()
        }
        // Without its colon, a name is not taken for a wish to silence everything.
        None if text.trim_start().starts_with(is_in_name) => Vec::new(),
        None => vec![None],
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_language_has_a_comment_that_silences_the_next_line() {
        for language in Language::all() {
            let code = if language == Language::Rivulet { "╵╷" } else { ":1" };
            let opener = language.description().comment_opener;
            let mut text = format!("{opener}no-hint: a, b-c as meant\n\n{code}\n{code}");
            if language == Language::Lua {
                // Its hints are about patterns, and so is the comment.
                text = format!("--\n[[ {opener}no-hint: a, b-c as meant\n0 $th h:._\n]]");
            }
            let line = if language == Language::Lua { 2 } else { 3 };
            let wanted = Silenced::from([(line, Some("a")), (line, Some("b-c"))]);
            assert_eq!(silenced(&Source::new("a", &text), language), wanted, "{language:?}");
        }
    }

    #[test]
    fn only_a_comment_silences() {
        for (language, text, lines) in [
            (Language::Flow, "'// no-hint' W\n'\n// no-hint\n'", &[][..]),
            (Language::Flow, "`/ 1 // no-hint\n2", &[1]),
            (Language::Flow, "// no-hints\n1 // no-hint digits", &[]),
            (Language::Penrose, ":'# no-hint'\n:1", &[]),
            (Language::LSystem, "/*\nno-hint */\naxiom: F /* no-hint */", &[3]),
            (Language::Lua, "a -- no-hint", &[1]),
            (Language::Rill, "list1[0] += 1 # no-hint", &[1]),
        ] {
            let wanted = Silenced::from_iter(lines.iter().map(|line| (*line, None)));
            assert_eq!(silenced(&Source::new("a", text), language), wanted, "{text}");
        }
    }
}
