//! The page view against Graphviz's `dot`, and against itself on a program ten times as large.

use std::fmt::Write;
use std::iter::Peekable;
use std::str::Lines;

use crate::measure::Bench;
use crate::programs;

const MAZE: &str = include_str!("../programs/maze.flow");
const INPUT: &str = include_str!("../programs/maze.in");

pub fn table(bench: &Bench) {
    println!(
        "| Work | Time, peak memory | Million instructions | Ratio of times | Of instructions |"
    );
    println!("| --- | --: | --: | --: | --: |");
    let compare = |names: [&str; 2], lines: [&str; 2]| {
        let costs = bench.costs_of_both(lines[0], lines[1]);
        let counts = lines.map(|line| bench.instructions(line).unwrap_or(f64::NAN) / 1e6);
        println!("| {} | {} | {:.0} | | |", names[0], costs[0], counts[0]);
        let (time, count) = (costs[1].seconds / costs[0].seconds, counts[1] / counts[0]);
        println!("| {} | {} | {:.0} | {time:.2} | {count:.2} |", names[1], costs[1], counts[1]);
    };
    let render = |name: &str, text: &str, input: &str, flags: &str| {
        bench.write(&format!("{name}.flow"), text);
        bench.write(&format!("{name}.in"), input);
        format!("penrose render {name}.flow --input-file {name}.in --view page {flags} -o a.svg")
    };

    let maze = render("maze", MAZE, INPUT, "--width 800");
    assert!(bench.works("sh -c '\"$0\" explain --values maze.flow > maze.txt' penrose"));
    bench.write("maze.dot", &flowchart(&bench.read("maze.txt")));
    match bench.works("dot -V") {
        true => compare(["`dot`", "The maze"], ["dot -Tsvg maze.dot -o dot.svg", &maze]),
        false => println!("| The maze; `dot` is not installed | {} | | | |", bench.cost(&maze)),
    }

    // Each copy solves a maze of its own, which ends at a line that is no wall.
    let copy = MAZE.replace("$line 1_= 0=", "$line 0[ `#=");
    let mazes = [1, 10, 100].map(|count| {
        let input = format!("{INPUT}end\n").repeat(count);
        render(&format!("mazes{count}"), &copy.repeat(count), &input, "--width 800")
    });
    compare(["1 maze", "10 mazes"], [&mazes[0], &mazes[1]]);
    compare(["10 mazes", "100 mazes"], [&mazes[1], &mazes[2]]);
    let [small, large] = [200, 2000].map(|count| {
        render(&format!("branches{count}"), &programs::branching(count), "", "--no-run")
    });
    compare(["200 branches", "2,000 branches"], [&small, &large]);
}

/// The text of `explain --values` in the DOT language, with a box for each statement and a diamond for each test.
fn flowchart(statements: &str) -> String {
    let mut chart = Flowchart {
        lines: statements.lines().peekable(),
        text: String::new(),
        nodes: 0,
        breaks: Vec::new(),
    };
    chart.block(0, Vec::new());
    format!("digraph {{\n{}}}\n", chart.text)
}

/// The edges that lead to whatever comes next, each as its node and its label.
type LooseEnds = Vec<(usize, &'static str)>;

struct Flowchart<'a> {
    lines: Peekable<Lines<'a>>,
    text: String,
    nodes: usize,
    /// Those of the innermost loop.
    breaks: LooseEnds,
}

impl Flowchart<'_> {
    fn join(&mut self, ends: LooseEnds, to: usize) {
        for (from, label) in ends {
            let _ = writeln!(self.text, "{from} -> {to} [label={label:?}]");
        }
    }

    fn block(&mut self, depth: usize, mut ends: LooseEnds) -> LooseEnds {
        let indent = "    ".repeat(depth);
        while let Some(line) = self.lines.next_if(|line| line.starts_with(&indent)) {
            let line = line.split("  #").next().unwrap_or(line).trim();
            if line == "break" {
                self.breaks.append(&mut ends);
                continue;
            }
            let node = self.nodes;
            self.nodes += 1;
            let shape = if line.ends_with(':') { "diamond" } else { "box" };
            let _ = writeln!(self.text, "{node} [shape={shape} label={line:?}]");
            self.join(ends, node);
            ends = vec![(node, if line.ends_with(':') { "no" } else { "" })];
            if line.starts_with("while ") {
                let outer = std::mem::take(&mut self.breaks);
                let body = self.block(depth + 1, vec![(node, "yes")]);
                self.join(body, node);
                ends.retain(|_| line != "while 1:");
                ends.extend(std::mem::replace(&mut self.breaks, outer));
            } else if line.starts_with("if ") {
                let then = self.block(depth + 1, vec![(node, "yes")]);
                if self.lines.next_if(|line| line.strip_prefix(&indent) == Some("else:")).is_some()
                {
                    ends = self.block(depth + 1, ends);
                }
                ends.extend(then);
            }
        }
        ends
    }
}
