//! Machine instructions for each step of a run, counted by callgrind over the whole process.

use crate::measure::Bench;

/// Each with its steps, and whether it has an input.
const PROGRAMS: [(&str, &str, f64, bool); 7] = [
    ("spin", "pr", 6_600_027.0, false),
    ("primes", "pen", 25_250_042.0, false),
    ("mandelbrot", "pen", 1_118_095.0, false),
    ("mandelbrot-names", "pen", 1_197_898.0, false),
    ("fibonacci", "pen", 19_506_400.0, false),
    ("sort", "pen", 4_203_736.0, true),
    ("brainfuck", "pen", 6_177_234.0, true),
];

pub fn table(bench: &Bench) {
    println!("| Program | Steps | Instructions a step |\n| --- | --: | --: |");
    for (name, extension, steps, has_input) in PROGRAMS {
        let input = if has_input {
            format!("--input-file //benches/programs/{name}.in")
        } else {
            String::new()
        };
        match bench
            .instructions(&format!("penrose run //benches/programs/{name}.{extension} {input}"))
        {
            Some(count) => println!("| `{name}.{extension}` | {steps} | {:.1} |", count / steps),
            None => return println!("valgrind is not installed"),
        }
    }
}
