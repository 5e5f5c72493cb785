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

/// The hardest edit, each against a fresh layout of the same text.
fn at_the_start_of_a_block(bench: &Bench) {
    let cases: serde_json::Value =
        serde_json::from_str(include_str!("../../tests/cases/flow.json")).expect("it is JSON");
    let texts = cases.as_array().into_iter().flatten().filter_map(|case| case["source"].as_str());
    let small = Vec::from_iter(texts.map(String::from));
    // Their fresh layouts are the quickest for their size, and leave the least room.
    let dense = Vec::from_iter([16, 28].map(programs::branching));
    println!("| Programs | Edits | Median | Slowest | Over 1.5 times |");
    println!("| --- | --: | --: | --: | --: |");
    for (name, texts) in [("Small", small), ("Dense", dense)] {
        let ratios = Vec::from_iter(texts.iter().flat_map(|text| insertions(bench, text)));
        let edits = ratios.len();
        let slow = ratios.iter().filter(|ratio| **ratio > 1.5).count();
        let [median, slowest] = median_and_greatest(ratios);
        println!("| {name} | {edits} | {median:.2}× | {slowest:.2}× | {slow} |");
    }
}

/// The ratio for each insertion at the start of each block of `text`.
fn insertions(bench: &Bench, text: &str) -> Vec<f64> {
    bench.write("a.flow", text);
    assert!(bench.works("penrose layout a.flow -o old.pen"));
    let openers = ["@if", "@else", "@do", "@loop"].map(|word| text.match_indices(word));
    let starts = openers.into_iter().flatten().map(|(at, word)| at + word.len());
    let edited = starts
        .flat_map(|at| INSERTIONS.map(|new| format!("{} {new} {}", &text[..at], &text[at..])));
    edited.map(|text| against_fresh(bench, &text)).collect()
}

fn anywhere(bench: &Bench) {
    println!("| Program | Edit | Median | Slowest |\n| --- | --- | --: | --: |");
    let mandelbrot = include_str!("../../tests/programs/flow/mandelbrot.flow");
    let code = |text: &str| {
        text.lines().filter_map(|line| line.split("//").next()).collect::<Vec<_>>().join("\n")
    };
    for (name, text) in [
        ("Mandelbrot", code(mandelbrot)),
        ("600 glyphs", programs::branching(60)),
        ("10,000 glyphs", programs::branching(1000)),
    ] {
        bench.write("a.flow", &text);
        assert!(bench.works("penrose layout a.flow -o old.pen"));
        let places: Vec<_> = text
            .match_indices('+')
            .filter(|(at, _)| !text[..*at].ends_with('='))
            .map(|(at, _)| at)
            .collect();
        for (edit, new) in EDITS {
            let spread = places.iter().step_by(places.len().div_ceil(PLACES));
            let ratios = spread.map(|&at| {
                against_fresh(bench, &format!("{}{new}{}", &text[..at], &text[at + 1..]))
            });
            let [median, slowest] = median_and_greatest(ratios.collect());
            println!("| {name} | {edit} | {median:.2}× | {slowest:.2}× |");
        }
    }
}

/// The time to lay `text` out like `old.pen`, over that to lay it out afresh.
fn against_fresh(bench: &Bench, text: &str) -> f64 {
    bench.write("b.flow", text);
    let fresh = "penrose layout b.flow -o b.pen";
    let ratio = |runs| {
        let [like, fresh] = bench.costs_in_turn(runs, &format!("{fresh} --like old.pen"), fresh);
        like.seconds / fresh.seconds
    };
    // The greatest of many rough readings would be mostly noise, so high ones are taken again.
    let rough = ratio(3);
    if rough <= 1.35 { rough } else { ratio(15) }
}

fn median_and_greatest(mut ratios: Vec<f64>) -> [f64; 2] {
    ratios.sort_by(f64::total_cmp);
    [ratios.len() / 2, ratios.len() - 1].map(|index| ratios[index])
}
