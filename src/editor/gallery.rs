//! What there is to start from: the examples, and each language's signs and traits.

use serde_json::{Map, Value, json};

use crate::lang::Language;

macro_rules! files {
    ($($path:literal)*) => { &[$(($path, include_str!(concat!("../../examples/", $path)))),*] };
}

pub const EXAMPLES: &[(&str, &str)] = files! {
    "bottles.flow" "brainfuck.flow" "calculator.flow" "cat.flow" "cipher.flow" "collatz.flow"
    "countdown.pen" "fizzbuzz.flow" "hanoi.flow" "hello.pen" "l-ang/hilbert.l"
    "l-ang/lightning.l" "l-ang/penrose.l" "l-ang/plant.l" "l-ang/tree.l"
    "life.flow" "mandelbrot.flow" "maze.flow"
    "patternizer/barrage.pat" "patternizer/impossible.pat"
    "patternizer/random.pat" "patternizer/spiral.pat" "patternizer/tunnel.pat" "primes.flow"
    "rivulet/countdown.riv" "rivulet/factorial.riv" "rivulet/fibonacci.rill" "rivulet/fizzbuzz.rill" "rivulet/greeting.riv" "sort.flow"
    "truth-machine.flow"
};

pub const INPUTS: &[(&str, &str)] = files! {
    "brainfuck.in" "calculator.in" "cat.in" "cipher.in" "collatz.in" "hanoi.in"
    "life.in" "maze.in" "sort.in" "truth-machine.in"
};

pub fn all() -> Value {
    let stem = |path: &'static str| path.split('.').next();
    let examples = EXAMPLES.iter().map(|(path, text)| {
        let input = INPUTS
            .iter()
            .find(|(input, _)| stem(input) == stem(path))
            .map_or("", |(_, input)| input);
        json!({"name": path.rsplit('/').next(), "text": text, "input": input})
    });
    // The page offers a new file in each language that has a palette.
    let palettes = Language::all().filter_map(|language| {
        let palette = (language.description().palette)();
        (!palette.is_empty()).then(|| (language.extension().to_owned(), json!(palette)))
    });
    let traits =
        Language::all().map(|language| (language.extension().to_owned(), traits(language)));
    json!({
        "examples": Vec::from_iter(examples),
        "palettes": Map::from_iter(palettes),
        "traits": Map::from_iter(traits),
    })
}

/// Whether a run leaves numbers that can be read as text.
pub fn has_text(language: Language) -> bool {
    matches!(language, Language::Rivulet | Language::Rill)
}

/// `Traits` in `web/engine.js`.
fn traits(language: Language) -> Value {
    let description = language.description();
    json!({
        "laidOutAs": language.laid_out_as().map(Language::extension),
        "keepsLayout": language.keeps_layout(),
        "isPlacedByHand": language.is_placed_by_hand(),
        "commentOpener": description.comment_opener,
        "hasStatements": language.is_placed_by_hand() || language == Language::Flow,
        "hasSides": matches!(language, Language::Patternizer | Language::Lua),
        "hasText": has_text(language),
        "blockWords": (language == Language::Flow).then(|| json!({
            "openers": ["@if", "@while", "@for", "@each", "@loop", "@def", "@fn"],
            "dividers": ["@elif", "@else"],
            "closer": "@end",
        })),
        "readsInput": description.reads_input,
        "spacesWords": description.spaces_words,
        "isReadBesideOtherForm": description.is_read_beside_other_form,
    })
}
