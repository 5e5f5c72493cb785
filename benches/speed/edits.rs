//! Laying a program out like its last layout, after small edits all over it.

use crate::measure::Bench;
use crate::programs;

const PLACES: usize = 20;

/// Every edit is timed this many times, in turn with its fresh layout.
const RUNS: usize = 5;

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
    println!("| Program | Edit | Edits | Median | Slowest | Over 1.5× | Given up |");
    println!("| --- | --- | --: | --: | --: | --: | --: |");
    at_the_start_of_a_block(bench);
    anywhere(bench);
}

/// One edit, against a fresh layout of the same text.
struct Edit {
    ratio: f64,
    is_given_up: bool,
}

/// The hardest edit.
fn at_the_start_of_a_block(bench: &Bench) {
    let cases: serde_json::Value =
        serde_json::from_str(include_str!("../../tests/cases/flow.json")).expect("it is JSON");
    let texts = cases.as_array().into_iter().flatten().filter_map(|case| case["source"].as_str());
    let one_liners = include_str!("../../tests/programs/one-liners.txt").lines();
    // Their fresh layouts are the quickest for their size, and leave the least room.
    let dense = Vec::from_iter([16, 24, 28].map(programs::branching));
    for (name, texts) in [
        ("One line", Vec::from_iter(one_liners.map(String::from))),
        ("Small", Vec::from_iter(texts.map(String::from))),
        ("160 to 280 glyphs", dense),
    ] {
        let edits = texts.iter().flat_map(|text| insertions(bench, text));
        print_row(name, "Insert at a block's start", edits.collect());
    }
}

/// Each insertion at the start of each block of `text`.
fn insertions(bench: &Bench, text: &str) -> Vec<Edit> {
    bench.write("a.flow", text);
    assert!(bench.works("penrose layout a.flow -o old.pen"));
    let openers = ["@if", "@else", "@do", "@loop"].map(|word| text.match_indices(word));
    let starts = openers.into_iter().flatten().map(|(at, word)| at + word.len());
    let edited = starts
        .flat_map(|at| INSERTIONS.map(|new| format!("{} {new} {}", &text[..at], &text[at..])));
    edited.map(|text| against_fresh(bench, &text)).collect()
}

fn anywhere(bench: &Bench) {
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
            let edits = spread.map(|&at| {
                against_fresh(bench, &format!("{}{new}{}", &text[..at], &text[at + 1..]))
            });
            print_row(name, edit, edits.collect());
        }
    }
}

/// Lays `text` out like `old.pen`, and afresh.
fn against_fresh(bench: &Bench, text: &str) -> Edit {
    bench.write("b.flow", text);
    let like = "penrose layout b.flow -o like.pen --like old.pen";
    let fresh = "penrose layout b.flow -o fresh.pen";
    let [like, fresh] = bench.costs_in_turn(RUNS, like, fresh);
    let ratio = like.seconds / fresh.seconds;
    let [old, like, fresh] = ["old.pen", "like.pen", "fresh.pen"].map(|name| bench.read(name));
    // After a change to one glyph, the fresh layout may have the old tiles too.
    Edit { ratio, is_given_up: like == fresh && starts_of_runs(&like) != starts_of_runs(&old) }
}

fn starts_of_runs(layout: &str) -> Vec<&str> {
    let runs = layout.lines().filter(|line| !line.starts_with('#'));
    runs.filter_map(|run| run.split(':').next()).collect()
}

fn print_row(program: &str, edit: &str, mut edits: Vec<Edit>) {
    edits.sort_by(|a, b| a.ratio.total_cmp(&b.ratio));
    let count = edits.len();
    let [median, slowest] = [count / 2, count - 1].map(|index| edits[index].ratio);
    let slow = edits.iter().filter(|edit| edit.ratio > 1.5).count();
    let given_up = edits.iter().filter(|edit| edit.is_given_up).count();
    println!(
        "| {program} | {edit} | {count} | {median:.2}× | {slowest:.2}× | {slow} | {given_up} |"
    );
}
