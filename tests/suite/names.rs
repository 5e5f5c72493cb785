//! Names in flow, through everything that takes a flow program.

use penrose::Program;
use serde_json::{Value, json};

use crate::support::{Folder, options, project};

const COUNT: &str = "1 |n|\n@while $n 4( @do\n  $n N\n  $n 1+ ->n\n@end\n";

fn editor(request: Value) -> Value {
    let answer = penrose::editor::answer(&request.to_string());
    serde_json::from_str(answer.lines().next().unwrap()).unwrap()
}

fn view(text: &str, like: Value) -> Value {
    let work = json!({"name": "a.flow", "text": text, "input": "", "like": like});
    editor(json!({"ask": "view", "steps": 1000, "work": work}))
}

#[test]
fn like_keeps_the_tiles_when_a_place_is_renamed_and_mends_when_it_sinks() {
    let folder = Folder::with(&[
        ("a.flow", COUNT),
        ("renamed.flow", "1 |i|\n@while $i 4( @do\n  $i N\n  $i 1+ ->i\n@end\n"),
        ("deeper.flow", &COUNT.replace("1 |n|", "1 7 8 |n x y|")),
    ]);
    folder.run("layout a.flow --seed 3 -o a.pen").ok();
    let tiles = |line: &str| {
        let layout = folder.run(line).ok();
        Vec::from_iter(layout.lines().filter(|line| !line.starts_with('#')).map(String::from))
    };
    let earlier = tiles("layout a.flow --seed 3 -o -");
    assert_eq!(tiles("layout renamed.flow --like a.pen -o -"), earlier);
    assert_ne!(tiles("layout renamed.flow -o -"), earlier);
    let ran = folder.run("run deeper.flow --like a.pen --json").json();
    assert_eq!(ran["output"], "123");
    assert_eq!(ran["stack"], json!([4, 7, 8]));
}

#[test]
fn a_trace_gives_each_glyph_the_word_that_it_came_from() {
    let folder = Folder::with(&[("a.flow", COUNT)]);
    let trace = folder.run("trace a.flow --no-plumbing").ok();
    let rows = Vec::from_iter(trace.lines().map(|line| Vec::from_iter(line.split_whitespace())));
    let has = |place, word| rows.iter().any(|row| row.get(1..3) == Some(&[place, word][..]));
    assert!(has("2:8", "$n") && has("4:9", "->n"), "{trace}");
    assert!(!trace.contains("|n|"), "{trace}");
}

#[test]
fn an_underscore_in_a_name_is_blamed_and_not_the_letter_after_it() {
    for (text, column) in [("@fn @my_f 1N @end", 6), ("1 |my| $my_total", 9), ("1 ->my_x2", 5)] {
        let place = format!("a.flow:1:{column}: error: a name cannot have a `_` in it");
        Folder::with(&[("a.flow", text)]).run("check a.flow").says(2, &[&place]);
    }
}

#[test]
fn a_listing_shows_names_and_a_highlight_finds_their_glyphs() {
    let folder = Folder::with(&[("a.flow", "@def @get $a @end\n1 2\n|a b|\n@get\n->b\n")]);
    let draw = |flags: &str| folder.run(&format!("render a.flow --format svg -o - {flags}"));
    // Text is drawn as outlines, so a renamed place shows only as another picture.
    let listed = draw("--listing").ok();
    let unlisted = draw("").ok();
    let parts = ["line:2", "line:5", "macro:get"];
    let [numbers, store, copy] = parts.map(|part| draw(&format!("--highlight {part}")).ok());
    assert!(numbers != store && store != copy && copy != numbers);
    // Giving names takes no tile.
    draw("--highlight line:3").says(2, &["line"]);
    folder.write("a.flow", folder.text("a.flow").replace('b', "c"));
    assert!(draw("--listing").ok() != listed && draw("").ok() == unlisted);
}

#[test]
fn a_fault_points_at_its_word_and_at_the_macro_around_it() {
    let folder = Folder::with(&[
        ("macro.flow", "@def @item $list 5 [ @end\n'ab' |list|\n@item N\n"),
        ("copy.flow", "0 0 0 0 |a b c d| @loop $a $a $a $a 4a ->a @end"),
        ("endless.flow", "0 |a|\n@while 1 @do $a 1+ ->a @end"),
    ]);
    folder.run("run macro.flow").says(1, &["macro.flow:1:20: error", "macro.flow:3:1: note"]);
    folder.run("run copy.flow --max-memory 1M").says(3, &["copy.flow:1:25: error", "| ", "^^"]);
    folder.run("run endless.flow --max-steps 1000").says(3, &["endless.flow:2:1: note", "loop A"]);
}

#[test]
fn the_editor_colours_names_and_places_their_errors() {
    let colors = view("1 |a| $a ->a", Value::Null)["colors"].to_string();
    for range in ["[2,5]", "[6,8]", "[9,12]"] {
        assert!(colors.contains(range), "{range} not in {colors}");
    }
    let message = &view("'😀' |count| $cuont", Value::Null)["messages"][0];
    assert_eq!(message["range"], json!([13, 19]));
    assert_eq!(message["help"], "did you mean `count`?");
}

#[test]
fn the_editor_keeps_a_layout_with_names() {
    let first = view(COUNT, Value::Null);
    assert!(first["layout"].is_string(), "{first}");
    let second = view(&COUNT.replace("4(", "5("), first["layout"].clone());
    assert_eq!(second["messages"], json!([]));
    let folder = Folder::with(&[("a.pen", second["layout"].as_str().unwrap())]);
    assert_eq!(folder.run("run a.pen").ok(), "1234");
}

#[test]
fn the_palette_offers_the_three_forms() {
    let gallery = editor(json!({"ask": "gallery"}));
    let palette = gallery["palettes"]["flow"].as_array().unwrap();
    for form in ["|a|", "$a", "->a"] {
        assert!(palette.iter().any(|entry| entry[0] == form), "{form}");
    }
}

#[test]
fn the_gallery_gets_no_hints_and_its_statements_need_no_stack() {
    let entries = std::fs::read_dir(project("examples")).unwrap();
    let paths = entries.map(|entry| entry.unwrap().path());
    let flows = paths.filter(|path| path.extension().is_some_and(|end| end == "flow"));
    let flows = Vec::from_iter(flows);
    assert!(flows.len() > 10);
    for path in flows {
        let quoted = shlex::try_quote(path.to_str().unwrap()).unwrap();
        Folder::with(&[]).run(&format!("check --pedantic --effort 1 {quoted}")).ok();
        let text = Program::open(&path, &options("effort=1")).unwrap().explain_values().unwrap();
        assert!(!["push(", "pop(", "glyphs("].iter().any(|call| text.contains(call)), "{text}");
    }
}

#[test]
fn the_docs_show_the_statements_that_are_printed() {
    let page = |name| std::fs::read_to_string(project(name)).unwrap().replace('\r', "");
    let tutorial = page("docs/tutorial.md");
    let (_, squares) = tutorial.split_once("// The squares").unwrap();
    let (squares, _) = squares.split_once("```").unwrap();
    let folder = Folder::with(&[
        ("squares.flow", &format!("//{squares}")),
        ("sinking.flow", &format!("//{}", squares.replace(" N ", " "))),
        ("examples/collatz.flow", &page("examples/collatz.flow")),
    ]);
    let printed =
        |name| format!("{name}\n{}```", folder.run(&format!("explain --values {name}")).ok());
    assert!(tutorial.contains(&printed("squares.flow")));
    assert!(page("docs/values.md").contains(&printed("examples/collatz.flow")));
    folder.run("check sinking.flow").says(2, &["depends on the path taken"]);
}
