//! The logic view against the path view.

use crate::measure::Bench;
use crate::programs;

pub fn table(bench: &Bench) {
    println!(
        "| Glyphs | Format | Path view | Logic view | Ratio |\n| --: | --- | --: | --: | --: |"
    );
    // Laid out beforehand, so that only drawing is measured, and with every stretch drawn in both.
    for branches in [5, 4_500] {
        bench.write("a.flow", &programs::branching(branches));
        assert!(bench.works("penrose layout a.flow -o a.pen"));
        let text = bench.read("a.pen");
        let lines = text.lines().filter(|line| !line.starts_with('#'));
        let glyphs: usize = lines.filter_map(|line| Some(line.split_once(':')?.1.len())).sum();
        for format in ["svg", "png"] {
            let [path, logic] = ["path", "logic"].map(|view| {
                bench.cost(&format!("penrose render a.pen --no-run --view {view} -o a.{format}"))
            });
            println!(
                "| {glyphs} | {format} | {path} | {logic} | {:.2} |",
                logic.seconds / path.seconds
            );
        }
    }
}
