//! What a picture shows, in one line, for a reader who cannot see it.
//!
//! The line has the form `Flow program (2 loops, 1 branch; 40 glyphs; halted after 9 steps; wrote “5”)`,
//! by which it can be told later from a text that a person wrote.

use super::{Picture, Program};
use crate::lang::Language;
use crate::source::words::{counted, printable, shorten};

const DIAGRAM: &str = "Penrose diagram";

/// In characters.
const LONGEST_OUTPUT: usize = 60;

fn subject(language: Language) -> String {
    let (first, rest) = language.description().name.split_at(1);
    format!("{}{rest} program", first.to_uppercase())
}

/// `program` is what the picture was drawn from, unless it is a diagram.
pub fn alt_text(picture: &Picture, program: Option<&Program>) -> String {
    let status = &picture.gist.status;
    let Some(program) = program else { return format!("{DIAGRAM} ({})", printable(status)) };

    let mut parts = Vec::from_iter(program.control_flow().map(|flow| {
        let branches = if flow.branches == 1 { "branch" } else { "branches" };
        match flow.loops + flow.branches {
            0 => "no loops or branches".to_owned(),
            _ => format!("{}, {} {branches}", counted(flow.loops as u64, "loop"), flow.branches),
        }
    }));
    // Where a run went well, some languages' captions say only what it made.
    let ending = picture.gist.ending.as_deref().filter(|ending| !status.contains(ending));
    parts.extend(status.splitn(2, ". ").chain(ending).map(within_a_sentence));
    let output = picture.gist.output.split_whitespace().collect::<Vec<_>>().join(" ");
    if !output.is_empty() {
        parts.push(format!("wrote “{}”", shorten(&output, LONGEST_OUTPUT)));
    }
    format!("{} ({})", subject(program.language()), printable(&parts.join("; ")))
}

/// Whether `text` has the form that [`alt_text`] gives.
pub fn is_alt_text(text: &str) -> bool {
    let Some((start, rest)) = text.split_once(" (") else { return false };
    let names_a_language = Language::all().any(|language| subject(language) == start);
    rest.ends_with(')') && (start == DIAGRAM || (names_a_language && rest.contains("; ")))
}

fn within_a_sentence(sentence: &str) -> String {
    let mut characters = sentence.trim_end_matches('.').chars();
    characters.next().into_iter().flat_map(char::to_lowercase).chain(characters).collect()
}
