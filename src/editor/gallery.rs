//! What there is to start from: the examples, and each language's signs.

use serde_json::{Map, Value, json};

use crate::lang::Language;
use crate::lang::penrose::{Dialect, Instruction, REFERENCE};

macro_rules! files {
    ($($path:literal)*) => { &[$(($path, include_str!(concat!("../../examples/", $path)))),*] };
}

pub const EXAMPLES: &[(&str, &str)] = files! {
    "bottles.flow" "brainfuck.flow" "cat.flow" "collatz.flow"
    "countdown.pen" "fizzbuzz.flow" "hello.pen" "l-ang/hilbert.l"
    "l-ang/lightning.l" "l-ang/penrose.l" "l-ang/plant.l" "l-ang/tree.l"
    "life.flow" "mandelbrot.flow" "patternizer/barrage.pat" "patternizer/impossible.pat"
    "patternizer/random.pat" "patternizer/spiral.pat" "patternizer/tunnel.pat" "primes.flow"
    "rivulet/countdown.riv" "rivulet/factorial.riv" "rivulet/fibonacci.rill" "rivulet/fizzbuzz.rill" "rivulet/greeting.riv" "sort.flow"
    "truth-machine.flow"
};

pub const INPUTS: &[(&str, &str)] = files! {
    "brainfuck.in" "cat.in" "collatz.in" "life.in" "sort.in" "truth-machine.in"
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
    let palettes = Language::all()
        .filter(|language| *language != Language::Lua)
        .map(|language| (language.extension().to_owned(), json!(palette(language))));
    json!({"examples": Vec::from_iter(examples), "palettes": Map::from_iter(palettes)})
}

/// Each sign or word, with its meaning.
pub fn palette(language: Language) -> Vec<(String, &'static str)> {
    let glyphs = |dialect, but: &str| -> Vec<_> {
        let glyphs = REFERENCE.replace('7', "0123456789");
        let wanted = glyphs.chars().filter(|glyph| !but.contains(*glyph));
        let meaning = |glyph: char| (glyph.to_string(), Instruction::of(glyph, dialect).meaning());
        wanted.map(meaning).chain([("␊".to_owned(), "a newline, in a string or after `")]).collect()
    };
    // A line has some signs, two spaces, and what they mean.
    let listed = |list: &'static str| -> Vec<_> {
        let rows = list.lines().filter_map(|line| line.split_once("  "));
        rows.flat_map(|(signs, meaning)| {
            signs.split(' ').map(move |sign| (sign.to_owned(), meaning.trim()))
        })
        .collect()
    };
    match language {
        Language::Penrose => glyphs(Dialect::Penrose, ""),
        Language::Painrose => glyphs(Dialect::Painrose, ""),
        Language::Flow => {
            [listed(include_str!("palettes/flow.txt")), glyphs(Dialect::Penrose, "<>|^v")].concat()
        }
        Language::LSystem => listed(include_str!("palettes/l-ang.txt")),
        Language::Rivulet => listed(include_str!("palettes/rivulet.txt")),
        Language::Rill => listed(include_str!("palettes/rill.txt")),
        Language::Patternizer | Language::Lua => listed(include_str!("palettes/patternizer.txt")),
    }
}
