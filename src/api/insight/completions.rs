//! What can be written at an offset.

use super::words::{palette_of, token_at};
use crate::lang::flow::Index;
use crate::lang::penrose::values::Place;
use crate::lang::{Category, Highlights, Language};
use crate::source::words::shorten;
use crate::source::{Source, Span};

/// Characters shown of a macro's definition.
const DEFINITION_ROOM: usize = 80;

/// In flow's palette these stand for all words of their form.
const SAMPLES: [&str; 7] = ["@100", "@-5", "@3.14", "|a|", "|[a]|", "$a", "->a"];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum CompletionKind {
    /// One of the language's own words or signs.
    Word,
    Name,
    Macro,
}

#[derive(Debug)]
pub struct Completion {
    /// With its mark.
    pub text: String,
    pub meaning: String,
    pub kind: CompletionKind,
}

/// Whoever shows them narrows them down by what is typed. `index` is that of a flow text.
pub fn at(
    source: &Source,
    language: Language,
    colors: &Highlights,
    index: Option<&Index>,
    offset: u32,
) -> (Span, Vec<Completion>) {
    let before = &source.text()[..offset as usize];
    let typed = match index {
        Some(_) => marked_word_at_end(before),
        // Each glyph is a word of its own.
        None if language.is_placed_by_hand() => "",
        None => word_at_end(before),
    };
    let span = Span::new(before.len() - typed.len(), before.len());
    if !is_in_code(language, colors, offset) {
        return (span, Vec::new());
    }
    let word = |(text, meaning): (String, &str)| Completion {
        text,
        meaning: meaning.into(),
        kind: CompletionKind::Word,
    };
    let mut completions: Vec<_> = palette_of(language).into_iter().map(word).collect();
    if let Some(index) = index {
        let own = of_flow(source, index, span);
        completions.retain(|listed| !SAMPLES.contains(&listed.text.as_str()));
        completions.retain(|listed| own.iter().all(|own| own.text != listed.text));
        completions.splice(..0, own);
        let mark = typed.trim_end_matches(|character: char| character.is_ascii_alphanumeric());
        completions.retain(|completion| completion.text.starts_with(mark));
    }
    (span, completions)
}

/// Not in a comment or a string.
fn is_in_code(language: Language, colors: &Highlights, offset: u32) -> bool {
    let last = offset.checked_sub(1).and_then(|last| token_at(colors, last));
    match (language, last) {
        // All that is no sign is a comment.
        (Language::Rivulet, _) => true,
        (_, Some((_, Category::Comment))) => false,
        (Language::Flow, Some((string, Category::Text))) => string.end == offset,
        _ => true,
    }
}

fn word_at_end(text: &str) -> &str {
    let is_in_word =
        |character: char| character.is_ascii_alphanumeric() || "_$#".contains(character);
    &text[text.trim_end_matches(is_in_word).len()..]
}

/// Without a mark before them, letters are glyphs.
fn marked_word_at_end(text: &str) -> &str {
    let stem = text.trim_end_matches(|character: char| character.is_ascii_alphanumeric());
    let unmarked = ["@", "$", "->"].into_iter().find_map(|mark| stem.strip_suffix(mark));
    &text[unmarked.unwrap_or(text).len()..]
}

fn of_flow(source: &Source, index: &Index, typed: Span) -> Vec<Completion> {
    let mut completions = Vec::new();
    let mark = if source.slice(typed).starts_with("->") { "->" } else { "$" };
    if let Some(stack) = index.stack_at(typed.start) {
        for (name, depth) in stack.names.iter().rev() {
            let place = stack.places.iter().rev().nth(*depth);
            let held =
                place.map_or("?".into(), |place| Place { name: None, ..place.clone() }.to_string());
            let meaning = format!("{held}, {depth} below the top");
            completions.push(Completion {
                text: format!("{mark}{name}"),
                meaning,
                kind: CompletionKind::Name,
            });
        }
    }
    for (name, _) in
        index.stack_outside(typed.start).iter().flat_map(|stack| stack.names.iter().rev())
    {
        let text = format!("{mark}{name}");
        if completions.iter().all(|own| own.text != text) {
            let meaning = "a name of the main program".into();
            completions.push(Completion { text, meaning, kind: CompletionKind::Name });
        }
    }
    let mut definitions: Vec<_> = index.definitions(source).collect();
    definitions.sort_unstable();
    completions.extend(definitions.into_iter().map(|(name, definition)| {
        let start = shorten(definition, DEFINITION_ROOM);
        let meaning = start.split_whitespace().collect::<Vec<_>>().join(" ");
        Completion { text: name.into(), meaning, kind: CompletionKind::Macro }
    }));
    completions
}
