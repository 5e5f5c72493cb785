//! The logic view, `explain` and `trace` as a user meets them.

use penrose::Format;

use crate::formats::assert_resvg_agrees;
use crate::support::{Folder, draw, project};

#[test]
fn the_logic_view_comes_in_every_format_and_theme() {
    for words in ["", "theme=dark no-run", "theme=print step=40"] {
        let words = format!("view=logic {words}");
        let [svg, png] = [Format::Svg, Format::Png]
            .map(|format| draw("tests/programs/primes.pen", format, &words));
        assert_resvg_agrees(&svg, &png);
    }
    let moving = |format| draw("examples/countdown.pen", format, "view=logic duration=1");
    assert!(moving(Format::Gif).starts_with(b"GIF89a"));
    assert!(String::from_utf8(moving(Format::Svg)).unwrap().contains("<animate"));
}

#[test]
fn explained_text_runs_like_the_tiles() {
    let folder = Folder::with(&[("a.l", "axiom: F\noperations: F: line(1)")]);
    for name in ["tests/programs/mandelbrot.pen", "benches/programs/spin.pr"] {
        let file = name.rsplit('/').next().unwrap();
        std::fs::copy(project(name), folder.path(file)).unwrap();
        folder.write("back.flow", folder.run(&format!("explain {file}")).ok());
        assert!(folder.text("back.flow").contains("// loop A"));
        let [theirs, ours] =
            [file, "back.flow"].map(|file| folder.run(&format!("run {file} --json")).json());
        assert_eq!((&ours["output"], &ours["stack"]), (&theirs["output"], &theirs["stack"]));
    }
    std::fs::copy(project("examples/rivulet/countdown.riv"), folder.path("a.riv")).unwrap();
    assert_eq!(folder.run("explain a.riv").ok(), folder.run("check a.riv --pseudo-code").ok());
    folder.run("explain a.l").says(2, &["Penrose and Rivulet"]);
}

fn traced(folder: &Folder, words: &str) -> Vec<serde_json::Value> {
    let lines = folder.run(&format!("trace {words} --json")).ok();
    lines.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
}

#[test]
fn a_trace_of_flow_is_in_its_authors_terms() {
    let folder = Folder::with(&[("a.flow", "// é\n'π'~1 @while : @do\n  1- @end")]);
    let steps = traced(&folder, "a.flow --no-plumbing");
    let said: Vec<_> =
        steps.iter().map(|step| format!("{}:{}", step["line"], step["column"])).collect();
    assert_eq!(said.join(" "), "2:1 2:2 2:1 2:4 2:5 2:14 2:7 3:3 3:4 2:14 2:7 3:10");
    assert!(traced(&folder, "a.flow").len() > steps.len() + 4);
    assert!(folder.run("trace a.flow --no-plumbing").ok().contains("2:7     @while"));
}

#[test]
fn a_range_lists_the_same_steps_as_the_whole_trace() {
    let folder = Folder::with(&[]);
    for name in
        ["countdown.pen", "l-ang/hilbert.l", "rivulet/factorial.riv", "patternizer/spiral.pat"]
    {
        let file = name.rsplit('/').next().unwrap();
        std::fs::copy(project(&format!("examples/{name}")), folder.path(file)).unwrap();
        assert_eq!(traced(&folder, &format!("{file} --range 3..6")), traced(&folder, file)[2..6]);
    }
    folder.write("endless.pen", ":1N|\n-s:|");
    assert_eq!(traced(&folder, "endless.pen --range 1000000..1000002").len(), 3);
}

#[test]
fn a_fault_in_a_macro_names_each_use() {
    let folder = Folder::with(&[(
        "a.flow",
        "@def @get [ @end\n@def @first 0 @get @end\n'a' @first\n 7 @first",
    )]);
    let wanted =
        ["a.flow:1:11: error", "a.flow:2:15: note: in this use of `@get`", "a.flow:4:4: note"];
    folder.run("run a.flow").says(1, &wanted);
}
