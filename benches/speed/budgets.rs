//! Typical and demanding jobs.

use crate::measure::Bench;
use crate::programs;

pub fn table(bench: &Bench) {
    bench.write("large.rill", &programs::statements(1000));
    println!("| Work | Time, peak memory | File |\n| --- | --: | --: |");
    for (work, line, file) in [
        ("FizzBuzz to SVG", "render //tests/programs/fizzbuzz.pen", "a.svg"),
        ("FizzBuzz to PDF", "render //tests/programs/fizzbuzz.pen", "a.pdf"),
        ("Laying out 1,000 Rivulet statements", "layout large.rill", "a.riv"),
        ("FizzBuzz to GIF", "render //tests/programs/fizzbuzz.pen", "a.gif"),
        ("Mandelbrot to the player", "render //benches/programs/mandelbrot.pen", "a.html"),
        ("A dragon curve of 524,288 lines to PNG", "render //benches/programs/dragon.l", "a.png"),
        ("A million Rivulet loop passes, drawn", "render //benches/programs/million.riv", "a.svg"),
        ("100,000 walls run and drawn to SVG", "render //benches/programs/walls.pat", "a.svg"),
        ("The tiling as a 30,000×30,000 PNG", "tiling --size 30000x30000 --scale 16", "a.png"),
        ("A million tiles to JSON", "tiling --size 9013x9013 --scale 10", "a.json"),
        (
            "A million tiles to `--editable`",
            "tiling --size 9013x9013 --scale 10 --editable",
            "a.svg",
        ),
        ("100,000 tiles to `--plot`", "tiling --size 2850x2850 --scale 10 --plot", "a.svg"),
        (
            "Mandelbrot as a PNG 25,000 pixels wide",
            "render //tests/programs/mandelbrot.pen --width 25000",
            "a.png",
        ),
    ] {
        let cost = bench.cost(&format!("penrose {line} -o {file}"));
        println!("| {work} | {cost} | {:.0} kB |", bench.size_of(file) as f64 / 1e3);
    }
}
