//! The logic view against the path view, and the values view against the logic view.

use crate::measure::Bench;
use crate::programs;

pub fn table(bench: &Bench) {
    logic_against_path(bench);
    println!();
    values_against_logic(bench);
}

fn values_against_logic(bench: &Bench) {
    println!(
        "| Program | Format | Logic view | Values view | Ratio |\n| --- | --- | --: | --: | --: |"
    );
    bench.write("mandelbrot.pen", include_str!("../programs/mandelbrot-names.pen"));
    bench.write("mandelbrot.flow", include_str!("../../examples/mandelbrot.flow"));
    bench.write("endless.flow", "0 0 @loop 1+ s 3+ s @end");
    for program in ["mandelbrot.pen", "mandelbrot.flow", "endless.flow"] {
        for format in ["svg", "png"] {
            let command = |view| format!("penrose render {program} --view {view} -o a.{format}");
            let [logic, values] = bench.costs_of_both(&command("logic"), &command("values"));
            let ratio = values.seconds / logic.seconds;
            println!("| {program} | {format} | {logic} | {values} | {ratio:.2} |");
        }
    }
}

fn logic_against_path(bench: &Bench) {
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
