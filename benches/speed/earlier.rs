//! The same work done by another build of `penrose`, which `PENROSE_EARLIER` names.

use crate::measure::Bench;

pub fn table(bench: &Bench) {
    let Ok(earlier) = std::env::var("PENROSE_EARLIER") else {
        return println!("Set PENROSE_EARLIER to the full path of a build to compare with.");
    };
    println!("| Work | Speed | Size of the file |\n| --- | --: | --: |");
    for (work, line, file) in [
        ("FizzBuzz to GIF", "render //tests/programs/fizzbuzz.pen", "a.gif"),
        ("Mandelbrot to the player", "render //benches/programs/mandelbrot.pen", "a.html"),
        (
            "Mandelbrot to a PNG 4,000 pixels wide",
            "render //benches/programs/mandelbrot.pen --width 4000",
            "a.png",
        ),
        ("Laying out Mandelbrot", "layout //tests/programs/flow/mandelbrot.flow", "a.pen"),
    ] {
        let other_file = format!("other-{file}");
        let [ours, theirs] = bench.costs_of_both(
            &format!("penrose {line} -o {file}"),
            &format!("'{earlier}' {line} -o {other_file}"),
        );
        let [size, other_size] = [file, &other_file].map(|file| bench.size_of(file) as f64);
        let speed = theirs.seconds / ours.seconds;
        let size = size / other_size;
        println!("| {work} | {speed:.1}× | {size:.2}× |");
    }
}
