//! What the analysis of values adds to `check` and `explain`, and how that grows.

use crate::measure::Bench;
use crate::programs;

/// Writes `a.pen`, with about this many glyphs.
type Shape = fn(&Bench, usize);

const SHAPES: [(&str, Shape); 4] = [
    ("One line", |bench, glyphs| bench.write("a.pen", &format!(":{}", "n2+N".repeat(glyphs / 4)))),
    ("Random branches", |bench, glyphs| lay_out(bench, &programs::branching(glyphs / 23))),
    ("Balanced loops", |bench, glyphs| {
        lay_out(bench, &"n @while : @do :2) @if :N @end 1- @end ~ ".repeat(glyphs / 35))
    }),
    ("Branches on a high stack", |bench, glyphs| {
        lay_out(bench, &("n".repeat(glyphs / 2) + &" n @if 1+ @end :N".repeat(glyphs / 30)))
    }),
];

fn lay_out(bench: &Bench, flow: &str) {
    bench.write("a.flow", flow);
    assert!(bench.works("penrose layout a.flow -o a.pen"));
}

pub fn table(bench: &Bench) {
    let other = std::env::var("PENROSE_EARLIER").unwrap_or_else(|_| "penrose".into());
    println!(
        "| Program | Command | 10,000 glyphs, against `{other}` | 100,000 glyphs | Growth |\n| --- | --- | --: | --: | --: |"
    );
    let commands = [("check", "check"), ("explain --values", "explain")];
    for (name, write) in SHAPES {
        let [small, large] = [10_000, 100_000].map(|glyphs| {
            write(bench, glyphs);
            commands.map(|(ours, theirs)| {
                let theirs = format!("'{other}' {theirs} a.pen");
                bench.costs_of_both(&format!("penrose {ours} a.pen"), &theirs)
            })
        });
        for (index, (command, _)) in commands.iter().enumerate() {
            let ratios = [small[index], large[index]];
            let [at_small, at_large] = ratios.map(|[ours, theirs]| ours.seconds / theirs.seconds);
            let growth = large[index][0].seconds / small[index][0].seconds;
            println!("| {name} | `{command}` | {at_small:.2}× | {at_large:.2}× | {growth:.1}× |");
        }
    }
}
