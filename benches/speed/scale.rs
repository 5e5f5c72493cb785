//! Each command at one size and at ten times that.

use crate::measure::Bench;
use crate::programs;

/// Writes the files for a size, and gives the command.
type Job = fn(&Bench, usize) -> String;

fn on(bench: &Bench, file: &str, text: &str, command: &str) -> String {
    bench.write(file, text);
    format!("{command} {file}")
}

/// Writes `a.pen`.
fn lay_out(bench: &Bench, branches: usize) {
    let command = on(bench, "a.flow", &programs::branching(branches), "layout -o a.pen");
    assert!(bench.works(&format!("penrose {command}")));
}

fn side(pixels: usize) -> String {
    format!("--size {0}x{0}", pixels.isqrt())
}

const ENDLESS: &str = ":.1+|\n-s:|";

const JOBS: [(&str, usize, Job); 31] = [
    ("`run`, glyphs", 100_000, |bench, size| on(bench, "a.pen", &programs::straight(size), "run")),
    ("`run`, lines on one ribbon", 50_000, |bench, size| {
        on(bench, "a.pen", &programs::on_one_ribbon(size), "run")
    }),
    ("`check`, lines on one ribbon", 50_000, |bench, size| {
        on(bench, "a.pen", &programs::on_one_ribbon(size), "check")
    }),
    ("`trace`, steps", 100_000, |bench, size| {
        on(bench, "a.pen", &programs::straight(size), "trace")
    }),
    ("`render`, glyphs", 100_000, |bench, size| {
        on(bench, "a.pen", &programs::straight(size), "render -o a.svg")
    }),
    ("`render`, steps", 100_000_000, |bench, size| {
        on(bench, "a.pen", ENDLESS, &format!("render -o a.svg --step {size} --max-steps 1e10"))
    }),
    ("`render` to the player, steps", 200_000, |bench, size| {
        on(bench, "a.pen", ENDLESS, &format!("render -o a.html --step {size}"))
    }),
    ("`layout`, branches", 1_000, |bench, size| {
        on(bench, "a.flow", &programs::branching(size), "layout -o a.pen")
    }),
    ("`render` of a layout, branches", 200, |bench, size| {
        lay_out(bench, size);
        "render a.pen --no-run -o a.svg".to_owned()
    }),
    ("The same in the logic view, with a listing", 200, |bench, size| {
        lay_out(bench, size);
        "render a.pen --no-run --view logic --listing -o a.svg".to_owned()
    }),
    ("The same in the values view", 200, |bench, size| {
        lay_out(bench, size);
        "render a.pen --no-run --view values --listing -o a.svg".to_owned()
    }),
    ("`render` in the values view, steps", 10_000_000, |bench, size| {
        let command = format!("render --view values -o a.svg --step {size}");
        on(bench, "a.flow", "0 0 @loop 1+ s 3+ s @end", &command)
    }),
    ("`render` of a strip, moments", 6, |bench, size| {
        let steps = Vec::from_iter((0..size).map(|moment| (moment * 30).to_string())).join(",");
        on(bench, "a.pen", &programs::straight(2000), &format!("render -o a.svg --steps {steps}"))
    }),
    ("`tiling` to SVG, tiles", 300_000, |_, size| {
        format!("tiling -o a.svg --scale 16 {}", side(size * 208))
    }),
    ("`tiling` to JSON, tiles", 100_000, |_, size| {
        format!("tiling -o a.json --scale 16 {}", side(size * 208))
    }),
    ("`tiling --editable`, tiles", 100_000, |_, size| {
        format!("tiling -o a.svg --editable --scale 16 {}", side(size * 208))
    }),
    ("`tiling` to PNG, pixels", 16_000_000, |_, size| {
        format!("tiling -o a.png --scale 16 {}", side(size))
    }),
    ("`diff`, pixels", 16_000_000, |bench, size| {
        bench.cost(&format!("penrose tiling -o a.png --scale 16 {}", side(size)));
        "diff a.png a.png".to_owned()
    }),
    ("`diff` of SVGs, shapes with a CSS rule each", 10_000, |bench, size| {
        let rule = |index| format!(".c{index}{{fill:#{index:06x}}}");
        let shape = |index| format!("<rect class='c{index}' width='1' height='1'/>");
        let rules = String::from_iter((0..size).map(rule));
        let shapes = String::from_iter((0..size).map(shape));
        let root = "<svg xmlns='http://www.w3.org/2000/svg' width='99' height='99'>";
        on(bench, "a.svg", &format!("{root}<style>{rules}</style>{shapes}</svg>"), "diff a.svg")
    }),
    ("`diff` of folders, pictures", 100, |bench, size| {
        let circle = |radius| {
            format!(
                "<svg xmlns='http://www.w3.org/2000/svg' viewBox='0 0 99 99'><circle r='{radius}'/></svg>"
            )
        };
        (0..size).for_each(|index| bench.write(&format!("pictures/{index}.svg"), &circle(index)));
        "diff pictures pictures".to_owned()
    }),
    ("`doc --check`, figures", 100, |bench, size| {
        bench.cost(&format!(
            "penrose {}",
            on(bench, "a.md", &programs::page_of_figures(size), "doc")
        ));
        "doc --check a.md".to_owned()
    }),
    ("`test`, files", 100, |bench, size| {
        (0..size)
            .for_each(|index| bench.write(&format!("suite/{index}.pen"), &format!(":'{index}'W;")));
        bench.cost("penrose test suite --update");
        "test suite".to_owned()
    }),
    ("L-ang to PNG, lines", 200_000, |bench, size| {
        let text = format!(
            "axiom: repeat(F, {size})\noperations: F {{\nline(9)\nrotate(random_num(0, 360))\n}}"
        );
        on(bench, "a.l", &text, "render -o a.png")
    }),
    ("Rivulet `run`, glyphs", 20_000, |bench, size| {
        on(bench, "a.riv", &"╵╰──╷\n\n".repeat(size), "run")
    }),
    ("`explain`, branches", 200, |bench, size| {
        lay_out(bench, size);
        "explain a.pen".to_owned()
    }),
    ("`layout --like`, branches", 200, |bench, size| {
        lay_out(bench, size);
        on(
            bench,
            "b.flow",
            &programs::branching(size).replacen('+', "-", 1),
            "layout --like a.pen -o b.pen",
        )
    }),
    ("`route`, glyphs", 10_000, |bench, size| {
        on(
            bench,
            "a.pen",
            &format!("{};", programs::straight(size)),
            "route --from DBEDDB-e --to BCCA-w",
        )
    }),
    ("`render` to PDF, glyphs", 2_000, |bench, size| {
        on(bench, "a.pen", &programs::straight(size), "render -o a.pdf")
    }),
    ("`layout` of `.rill`, statements", 500, |bench, size| {
        on(bench, "a.rill", &programs::statements(size), "layout -o a.riv")
    }),
    ("`check` of Lua, patterns", 1_000, |bench, size| {
        on(
            bench,
            "a.lua",
            &"add [[ 4 for r $th p:_|. 2 rmv spath thsleep end ]]\n".repeat(size),
            "check",
        )
    }),
    ("Patternizer to SVG, walls", 50_000, |bench, size| {
        on(
            bench,
            "a.pat",
            &format!("{} for r $th p:_|. 1 rmv spath thsleep end", size / 5),
            "render -o a.svg",
        )
    }),
];

pub fn table(bench: &Bench) {
    println!(
        "| Command, and what grows | Size | At that size | At ten times | Time | Memory |\n| --- | --: | --: | --: | --: | --: |"
    );
    for (name, size, job) in JOBS {
        let [usual, large] =
            [size, size * 10].map(|size| bench.cost(&format!("penrose {}", job(bench, size))));
        let time = large.seconds / usual.seconds;
        let memory = large.megabytes / usual.megabytes;
        println!("| {name} | {size} | {usual} | {large} | {time:.1}× | {memory:.1}× |");
    }
}
