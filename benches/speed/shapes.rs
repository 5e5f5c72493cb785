//! Laying flow out in a shape.

use crate::measure::Bench;
use crate::programs;

const MAZE: &str = include_str!("../programs/maze.flow");
const RING: &str = r#"<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 100 100">
<circle cx="50" cy="50" r="37" fill="none" stroke="black" stroke-width="24"/></svg>"#;

pub fn table(bench: &Bench) {
    println!("| Program | Shape | Glyphs | Time, peak memory |");
    println!("| --- | --- | --: | --: |");
    bench.write("ring.svg", RING);
    for (name, text) in [
        ("The maze", MAZE.to_owned()),
        ("32 mazes", MAZE.repeat(32)),
        ("1,000 branches", programs::branching(1000)),
        ("990 nested loops", format!("1 {}1-{}", "@while : @do ".repeat(990), " @end".repeat(990))),
    ] {
        bench.write("a.flow", &text);
        for shape in ["3:1", "ring.svg"] {
            let cost = bench.cost(&format!("penrose layout a.flow --shape {shape} -o a.pen"));
            let listing = bench.read("a.pen");
            let code = listing.lines().filter(|line| !line.starts_with('#'));
            let glyphs = code.filter_map(|line| Some(line.split_once(':')?.1.chars().count()));
            println!("| {name} | `{shape}` | {} | {cost} |", glyphs.sum::<usize>());
        }
    }
}
