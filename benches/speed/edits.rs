//! Laying a program out like its last layout, after small edits all over it.

use crate::measure::Bench;
use crate::programs;

const PLACES: usize = 20;

/// Each takes the place of one `+`.
const EDITS: [(&str, &str); 3] =
    [("Change a glyph", "-"), ("Insert two", "1++"), ("Add a block", ": @if 1+ @end +")];

/// Each goes at the start of each block.
const INSERTIONS: [&str; 8] = [
    "7",
    "1+",
    ":s~",
    "2*3",
    ": @if 1+ @end",
    ":3( @if 2* @else 1- @end",
    "@while :9) @do 2/ @end",
    ": @if `xI @end",
];

pub fn table(bench: &Bench) {
    anywhere(bench);
    println!();
    at_the_start_of_a_block(bench);
}

/// The hardest edit, in small programs, each against a fresh layout of the same text.
fn at_the_start_of_a_block(bench: &Bench) {
    let cases: serde_json::Value =
        serde_json::from_str(include_str!("../../tests/cases/flow.json")).expect("it is JSON");
    let texts = cases.as_array().into_iter().flatten().filter_map(|case| case["source"].as_str());
    let mut ratios = Vec::new();
    for text in texts {
        bench.write("a.flow", text);
        assert!(bench.works("penrose layout a.flow -o old.pen"));
        let openers = ["@if", "@else", "@do", "@loop"].map(|word| text.match_indices(word));
        for start in openers.into_iter().flatten().map(|(at, word)| at + word.len()) {
            for new in INSERTIONS {
                bench.write("b.flow", &format!("{} {new} {}", &text[..start], &text[start..]));
                let fresh = "penrose layout b.flow -o b.pen";
                let [like, fresh] =
                    bench.costs_in_turn(3, &format!("{fresh} --like old.pen"), fresh);
                ratios.push(like.seconds / fresh.seconds);
            }
        }
    }
    ratios.sort_by(f64::total_cmp);
    let edits = ratios.len();
    let [median, slowest] = [edits / 2, edits - 1].map(|index| ratios[index]);
    let slow = ratios.iter().filter(|ratio| **ratio > 1.5).count();
    println!("| Edits | Median | Slowest | Over 1.5 times |\n| --: | --: | --: | --: |");
    println!("| {edits} | {median:.2}× | {slowest:.1}× | {slow} |");
}

fn anywhere(bench: &Bench) {
    println!(
        "| Program | Edit | Median | Slowest | Fresh layout |\n| --- | --- | --: | --: | --: |"
    );
    let mandelbrot = include_str!("../../tests/programs/flow/mandelbrot.flow");
    let code = |text: &str| {
        text.lines().filter_map(|line| line.split("//").next()).collect::<Vec<_>>().join("\n")
    };
    for (name, text) in
        [("Mandelbrot", code(mandelbrot)), ("10,000 glyphs", programs::branching(1000))]
    {
        bench.write("a.flow", &text);
        let fresh = bench.cost("penrose layout a.flow -o old.pen");
        let places: Vec<_> = text
            .match_indices('+')
            .filter(|(at, _)| !text[..*at].ends_with('='))
            .map(|(at, _)| at)
            .collect();
        for (edit, new) in EDITS {
            let spread = places.iter().step_by(places.len().div_ceil(PLACES));
            let mut times: Vec<_> = spread
                .map(|&at| {
                    bench.write("b.flow", &format!("{}{new}{}", &text[..at], &text[at + 1..]));
                    bench.cost("penrose layout b.flow --like old.pen -o b.pen").seconds * 1e3
                })
                .collect();
            times.sort_by(f64::total_cmp);
            let [median, slowest] = [times.len() / 2, times.len() - 1].map(|index| times[index]);
            println!(
                "| {name} | {edit} | {median:.0} ms | {slowest:.0} ms | {:.0} ms |",
                fresh.seconds * 1e3
            );
        }
    }
}
