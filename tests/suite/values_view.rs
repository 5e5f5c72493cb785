//! The values view, as its users meet it.

use penrose::Format;

use crate::support::{Folder, draw, project};

const MANDELBROT: &str = "benches/programs/mandelbrot-names.pen";
const SUM: &str = "0 n |sum n| @while $n @do $sum $n + ->sum 1- @end ~N";

fn texts(svg: &str, tag: &str) -> Vec<String> {
    let document = roxmltree::Document::parse(svg).unwrap();
    let nodes = document.descendants().filter(|node| node.has_tag_name(tag));
    nodes.filter_map(|node| Some(node.text()?.to_owned())).collect()
}

fn rendered(name: &str, text: &str, flags: &str) -> String {
    let folder = Folder::with(&[(name, text)]);
    folder.run(&format!("render {name} --view values {flags} -o a.svg")).ok();
    folder.text("a.svg")
}

#[test]
fn every_statement_is_in_the_svg_as_words() {
    let svg = String::from_utf8(draw(MANDELBROT, Format::Svg, "view=values")).unwrap();
    let program = std::fs::read_to_string(project(MANDELBROT)).unwrap();
    let statements = Folder::with(&[("a.pen", &program)]).run("explain --values a.pen").ok();
    let description = texts(&svg, "desc").concat();
    assert!(description.contains(statements.trim_end()) && !description.contains("no room"));
    let titles = texts(&svg, "title");
    for line in statements.lines().map(str::trim) {
        let test = line.strip_prefix("while ").and_then(|rest| rest.split_once(':'));
        let label = test.map_or(line.to_owned(), |(test, _)| format!("{test}?"));
        assert!(titles.contains(&label), "{label}");
    }
    assert!(titles.contains(&"loop A: 21 rounds\na: −10, −9, −8 … 11".into()), "{titles:?}");
}

#[test]
fn without_a_run_there_are_statements_and_no_values() {
    let titles = texts(&rendered("a.flow", SUM, "--no-run"), "title");
    for wanted in ["sum += n", "n != 0?", "loop A", "yes", "no"] {
        assert!(titles.contains(&wanted.into()), "{wanted}");
    }
}

#[test]
fn a_step_shows_each_variable_as_the_trace_has_it() {
    let folder = Folder::with(&[("a.flow", SUM)]);
    let trace = folder.pipe("trace a.flow --json", "3").ok();
    let steps = trace.lines().map(|line| serde_json::from_str::<serde_json::Value>(line).unwrap());
    let mut checked = 0;
    // After the loop's test, the stack is its two variables.
    for (step, state) in (1..).zip(steps).skip(4).filter(|(_, state)| state["glyph"] == "-") {
        let svg = rendered("a.flow", SUM, &format!("--input 3 --step {step}"));
        let wanted = format!("sum = {}\nn = {}\n", state["stack"][0], state["stack"][1]);
        assert!(texts(&svg, "desc").concat().contains(&wanted), "{step}: {wanted}");
        checked += 1;
    }
    assert_eq!(checked, 3);
}

#[test]
fn a_long_run_ends_with_its_last_values() {
    let svg = rendered("a.flow", SUM, "--input 100000");
    let wanted =
        "loop A: 100,000 rounds\nsum: 0, 100000, 199999 … 5000050000\nn: 100000, 99999, 99998 … 0";
    assert!(texts(&svg, "title").contains(&wanted.into()));
}

#[test]
fn a_variable_can_be_highlighted_in_every_view() {
    let folder = Folder::with(&[("a.flow", SUM), ("a.l", "axiom: F\noperations: F: line(9)")]);
    for view in ["path", "logic", "values"] {
        let pictures = ["sum", "n"].map(|name| {
            folder
                .run(&format!(
                    "render a.flow --view {view} --highlight name:{name} --no-caption -o a.svg"
                ))
                .ok();
            folder.text("a.svg")
        });
        assert!(pictures[0] != pictures[1], "{view}");
    }
    folder.run("render a.flow --highlight name:total").says(2, &["no such variable", "n, sum"]);
    folder.run("render a.l --highlight name:n").says(2, &["only Penrose"]);
}

#[test]
fn a_crop_keeps_the_labels_of_what_is_highlighted() {
    let text = format!("{SUM} 'and then a long way on'W");
    let titles = texts(&rendered("a.flow", &text, "--highlight name:sum --crop"), "title");
    assert!(titles.contains(&"sum += n".into()) && titles.contains(&"sum = 0".into()));
}

#[test]
fn a_note_stays_without_the_caption() {
    let height = |words: &str, flags: &str| {
        let svg = rendered(
            "a.pen",
            &format!(":'{words}'W;"),
            &format!("--no-caption --width 600 {flags}"),
        );
        let document = roxmltree::Document::parse(&svg).unwrap();
        document.root_element().attribute("height").unwrap().parse::<f64>().unwrap()
    };
    // As many glyphs in the same places, but a backslash takes two characters to write.
    let [labelled, noted] = ["abc ".repeat(25), "\\".repeat(100)];
    for flags in ["", "--steps 5"] {
        assert!(height(&noted, flags) > height(&labelled, flags) + 40.0, "{flags}");
    }
}

#[test]
fn strings_stay_text() {
    let titles = texts(&rendered("a.flow", "'</title><b>&'W", "--listing"), "title");
    assert!(titles.contains(&"write(\"</title><b>&\")".into()));
}

#[test]
fn every_format_has_the_view_and_the_same_bytes_each_time() {
    for format in Format::ALL.iter().copied() {
        let drawn =
            |view| draw("examples/countdown.pen", format, &format!("view={view} width=200"));
        let values = drawn("values");
        assert!(values == drawn("values") && values != drawn("logic"), "{}", format.extension());
    }
}
