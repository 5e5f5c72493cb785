//! The same work done by other tools, for those that are installed.

use crate::measure::{Bench, Cost};

const TILING: &str = "penrose tiling --size 4096x4096 --scale 16";

/// Lists the tiles of the same area, 256 edges square.
const PYNROSE: &str = "python3 -c 'import random, pynrose as p; \
    list(p.Tiling(rnd=random.Random(1)).rhombii(p.Grid(p.Vector(0, 0), p.Vector(256, 256)).cell(0, 0)))'";

pub fn table(bench: &Bench) {
    println!("| Work | penrose | Other tool | Ratio |\n| --- | --: | --: | --: |");
    let row = |work: &str, ours: Cost, peer: &str, theirs: Option<Cost>| match theirs {
        Some(theirs) => println!(
            "| {work} | {ours} | {peer}: {theirs} | {:.1}× faster |",
            theirs.seconds / ours.seconds
        ),
        None => println!("| {work} | {ours} | {peer} is not installed | |"),
    };

    let pynrose = bench.works("python3 -c 'import pynrose'").then(|| bench.cost(PYNROSE));
    row(
        "80,000 tiles to SVG",
        bench.cost(&format!("{TILING} -o a.svg")),
        "pynrose, only listing them",
        pynrose,
    );

    let resvg = bench.works("resvg --version").then(|| bench.cost("resvg a.svg resvg.png"));
    row(
        "That picture to PNG",
        bench.cost(&format!("{TILING} -o a.png")),
        "resvg, from our SVG",
        resvg,
    );
    if resvg.is_some() {
        let [ours, theirs] = ["a.png", "resvg.png"].map(|file| bench.size_of(file) as f64 / 1e6);
        println!(
            "| Its file | {ours:.1} MB | resvg: {theirs:.1} MB | {:.1}× smaller |",
            theirs / ours
        );
        let program = "penrose render //benches/programs/mandelbrot.pen --width 4000";
        assert!(bench.works(&format!("{program} -o m.svg")));
        let [ours, theirs] =
            bench.costs_of_both(&format!("{program} -o m.png"), "resvg m.svg resvg.png");
        row("Mandelbrot to a PNG 4,000 pixels wide", ours, "resvg, from our SVG", Some(theirs));
    }

    // Moved by one tile, so that most lines differ.
    bench.cost(&format!("{TILING} --center A -o b.png"));
    bench.cost("penrose render //tests/programs/mandelbrot.pen --width 4096 -o c.png");
    bench.cost("penrose render //tests/programs/mandelbrot.pen --width 4096 --theme dark -o d.png");
    for (work, files, statuses) in [
        ("`diff` of two such PNGs, equal", "a.png a.png", [0, 0]),
        ("The same, different all over", "a.png b.png", [1, 22]),
        ("Two true-colour PNGs as large, different all over", "c.png d.png", [1, 22]),
    ] {
        let odiff = bench
            .works("odiff a.png a.png")
            .then(|| bench.cost_with(statuses[1], &format!("odiff {files} --threshold 0")));
        row(work, bench.cost_with(statuses[0], &format!("penrose diff {files}")), "odiff", odiff);
    }
}
