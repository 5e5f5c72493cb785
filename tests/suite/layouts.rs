//! `--like` and `penrose route`, wherever they are offered.

use crate::support::Folder;

const FLOW: &str = "3 @while : @do :N1- 0+0+0+0+0+0+ @end";

#[test]
fn commands_figures_and_tests_can_name_a_layout() {
    let page = "```flow file=a.flow like=old.pen figure=doc.png\n```\n";
    let folder = Folder::with(&[("a.flow", FLOW), ("a.md", page), ("a.options", "like=old.pen")]);
    folder.run("layout a.flow --seed 5 -o old.pen").ok();
    let tiles = |line: &str| -> Vec<_> {
        let steps = folder.run(&format!("trace {line} --json")).ok();
        steps
            .lines()
            .map(|step| serde_json::from_str::<serde_json::Value>(step).unwrap()["tile"].take())
            .collect()
    };
    assert_eq!(tiles("a.flow --like old.pen"), tiles("old.pen"));
    assert_ne!(tiles("a.flow"), tiles("old.pen"));

    for line in [
        "render a.flow --like old.pen -o a.png",
        "render old.pen -o old.png",
        "doc a.md",
        "diff a.png doc.png",
    ] {
        folder.run(line).ok();
    }
    folder.run("test .").ok();

    folder.run("layout a.flow --like old.pen -o old.pen").ok();
    assert_eq!(folder.run("run old.pen").ok(), "321");
    folder.write("old.pen", "Q:1");
    folder.run("layout a.flow --like old.pen").says(2, &["old.pen:1:1"]);
    folder.run("run a.flow --like gone.pen").says(2, &["gone.pen"]);
}

#[test]
fn layout_takes_a_nameless_source_for_flow_but_refuses_an_unknown_language() {
    let folder = Folder::with(&[("a.txt", FLOW)]);
    assert!(folder.run("layout a.txt").ok().starts_with("# Laid out"));
    folder.run("layout a.txt --lang nonsense").says(2, &["`nonsense` is not a language"]);
}

#[test]
fn a_route_is_printed_or_written_with_the_files_line_ends() {
    let folder = Folder::with(&[
        ("a.pen", "# Counts down\r\n:3  :N1-:v;\r\n"),
        ("b.pen", ":67>\nBCCA-w:*N;"),
    ]);
    folder.run("route a.pen --to 2:5").says(2, &["--write"]);
    folder.run("route a.pen --to 2:5 --write").ok();
    let text = folder.text("a.pen");
    assert!(text.starts_with("# Counts down\r\n") && !text.replace("\r\n", "").contains('\n'));
    assert_eq!(folder.run("run a.pen").ok(), "321");

    let lines = folder.run("route b.pen --from AAEDDB-west --to BCCA-w").ok();
    folder.write("b.pen", folder.text("b.pen") + &lines);
    assert_eq!(folder.run("run b.pen").ok(), "42");
}
