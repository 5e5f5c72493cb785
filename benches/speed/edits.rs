//! Laying a program out like its last layout, after small edits all over it.

use crate::measure::Bench;
use crate::programs;

const PLACES: usize = 20;

/// Each takes the place of one `+`.
const EDITS: [(&str, &str); 3] =
    [("Change a glyph", "-"), ("Insert two", "1++"), ("Add a block", ": @if 1+ @end +")];

pub fn table(bench: &Bench) {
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
