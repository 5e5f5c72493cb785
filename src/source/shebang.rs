//! The first line of a program that is run as a script, such as `#!/usr/bin/env -S penrose run`.

use super::Span;

/// The first line without its line end, if it starts with `#!` and names `penrose`.
///
/// Flow, L-ang and Patternizer take this line for a comment. In the other languages it is one by their
/// own rules. It stays in the text, so no position changes.
///
/// Invariant: such a line is not valid code in those three languages, so skipping it changes no program.
/// Only flow can start with `#!`, as in `#!'penrose'W`. So `penrose` or `env` has to come before anything
/// that opens a string, a comment or a list of names. There flow refuses their `r` and `v`.
pub(crate) fn shebang(text: &str) -> Option<Span> {
    let command = text.strip_prefix("#!")?.split('\n').next()?;
    let unquoted = command.split(['\'', '"', '|']).next()?.split("//").next()?;
    // After `@`, `$` or `->`, a word is a name in flow.
    let mut words = unquoted.split(|sign: char| !sign.is_alphanumeric() && !"@$>".contains(sign));
    let starts_penrose =
        |word: &str| word.starts_with("penrose") || (word == "env" && command.contains("penrose"));
    words.any(starts_penrose).then(|| Span::new(0, "#!".len() + command.len()))
}
