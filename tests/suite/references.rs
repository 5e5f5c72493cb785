//! The project's own pictures, and the suite runner that checks them.
//!
//! `PENROSE_UPDATE=1 cargo test` writes them all anew.

use penrose::{Format, Picture};

use crate::support::{Folder, native, options, project};

#[test]
fn reference_pictures_are_current() {
    penrose::assert_suite(project("tests/pictures"));
}

#[test]
fn examples_are_current() {
    penrose::assert_suite(project("examples"));
}

#[test]
fn the_readme_opens_with_what_its_command_draws() {
    let text = |name| std::fs::read_to_string(project(name)).unwrap();
    assert!(text("README.md").contains(&text("examples/collatz.flow")));
}

#[test]
fn the_readme_s_logic_view_is_current() {
    let options = options("view=logic");
    let program = penrose::Program::open(project("examples/fizzbuzz.flow"), &options).unwrap();
    penrose::assert_picture(
        &program.draw(Format::Png, &options).unwrap(),
        project("docs/img/fizzbuzz-logic.png"),
    );
}

#[test]
fn the_gallery_s_page_is_current() {
    let mut options = options("view=page columns=2 width=1600");
    options.set("input", &std::fs::read_to_string(project("examples/maze.in")).unwrap()).unwrap();
    let program = penrose::Program::open(project("examples/maze.flow"), &options).unwrap();
    penrose::assert_picture(
        &program.draw(Format::Png, &options).unwrap(),
        project("docs/img/maze-page.png"),
    );
}

#[test]
fn figures_in_the_docs_are_current() {
    let pages = [project("README.md"), project("docs")];
    if std::env::var_os("PENROSE_UPDATE").is_some_and(|value| value == "1") {
        penrose::update_figures(&pages, &options(""));
    }
    let report = penrose::check_figures(&pages, &options(""));
    assert!(report.figures > 0 && report.errors.is_empty(), "{report:#?}");
    assert!(
        [&report.stale, &report.missing, &report.unlinked].iter().all(|paths| paths.is_empty()),
        "{report:#?}"
    );
}

#[test]
fn every_setting_is_in_the_docs() {
    let entries = std::fs::read_dir(project("docs")).unwrap().map(|entry| entry.unwrap().path());
    let pages = entries.filter(|path| path.extension().is_some_and(|end| end == "md"));
    let text = String::from_iter(pages.map(|path| std::fs::read_to_string(path).unwrap()));
    let words = Vec::from_iter(text.split(|c: char| !c.is_ascii_alphanumeric() && c != '-'));
    for setting in penrose::Setting::all() {
        let flag = format!("--{}", setting.name);
        assert!(words.contains(&flag.as_str()), "no page in docs/ has {flag}");
    }
}

#[test]
fn an_assertion_passes_on_the_same_picture_and_panics_on_another() {
    let folder = Folder::with(&[]);
    let tiling = |words| Picture::tiling(Format::Png, &options(words)).unwrap();
    tiling("size=40x40").save(folder.path("a.png")).unwrap();
    penrose::assert_picture(&tiling("size=40x40"), folder.path("a.png"));
    let other = tiling("size=40x40 theme=dark");
    let before = folder.bytes("a.png");
    let attempt = std::panic::catch_unwind(std::panic::AssertUnwindSafe(|| {
        penrose::assert_picture(&other, folder.path("a.png"))
    }));
    let was_updated = folder.bytes("a.png") != before;
    assert!(attempt.is_err() != was_updated);
}

#[test]
fn a_missing_reference_fails_until_it_is_accepted() {
    let folder = Folder::with(&[("t/deep/a.pen", ":nN"), ("t/deep/a.in", "7"), ("t/gone.png", "")]);
    let ran = folder.run("test t");
    assert!(
        ran.stdout.contains("FAILED deep/a.pen")
            && ran.stdout.contains(&native("left alone t/gone.png"))
    );
    ran.says(1, &["penrose test t --update"]);
    assert!(folder.run("test t --update").ok().contains("updated deep/a.pen"));
    assert!(folder.run("test t").ok().ends_with("1 passed, 0 failed\n"));
    assert!(!folder.path("t/penrose-report.html").exists());
    folder.run("test t nothing").says(2, &["no program matching"]);
}

#[test]
fn one_changed_glyph_fails_with_a_report() {
    let folder = Folder::with(&[
        ("a&b.pen", ":1.N"),
        ("c.pen", ":2N"),
        ("c.options", "# why\n--theme dark format=svg"),
    ]);
    folder.run("test . --update").ok();
    assert!(folder.text("c.svg").contains("#12151d"));
    folder.write("a&b.pen", ":1,N");
    assert!(folder.run("test . c.pen").ok().contains("1 passed"));
    folder.run("test . --junit out.xml").says(1, &["penrose-report.html"]);
    let report = folder.text("penrose-report.html");
    assert!(
        report.contains("<h2>a&amp;b.pen</h2>") && report.matches("data:image/png").count() == 3
    );
    let xml = folder.text("out.xml");
    let junit = roxmltree::Document::parse(&xml).unwrap();
    let failures: Vec<_> =
        junit.descendants().filter(|node| node.has_tag_name("failure")).collect();
    assert_eq!(
        (failures.len(), failures[0].parent().unwrap().attribute("name")),
        (1, Some("a&b.pen"))
    );
}

#[test]
fn output_is_compared_and_bad_cases_do_not_stop_the_rest() {
    let folder = Folder::with(&[
        ("a.pen", ":'x␊y␊'W"),
        ("a.out", "\u{feff}x\r\ny\r\n"),
        ("b.pen", ":1"),
        ("b.options", "\nthem=dark"),
    ]);
    let ran = folder.run("test . --update");
    assert!(
        ran.stdout.contains("b.options:2:1: error") && ran.stdout.contains("did you mean `theme`?")
    );
    assert!(folder.text("a.out").contains('\r'));
    folder.write("a.out", "x\nz\n");
    assert!(
        folder
            .run("test a.pen")
            .stdout
            .contains(r#"a.out:2: expected the output "z\n", but got "y\n""#)
    );
}

#[test]
fn a_wrong_output_is_shown_around_its_first_difference() {
    let failure = |wanted: &str, got: &str| {
        // The program copies its input.
        let files = [("a.flow", "@while i : 0) @do I @end"), ("a.in", got), ("a.out", got)];
        let folder = Folder::with(&files);
        assert!(folder.run("test . --update").ok().contains("updated"));
        assert_eq!(folder.text("a.out"), got);
        folder.write("a.out", wanted);
        let said = folder.run("test .").stdout;
        said.lines().find_map(|line| Some(line.split_once("a.out:")?.1.to_owned())).expect(&said)
    };
    let [long, near] = [250, 40].map(|length| "é".repeat(length));
    let after = "é".repeat(39);
    assert_eq!(
        failure(&format!("a\n{long}1{long}\nb\nc\n"), &format!("a\n{long}2{long}\nb\nd\n")),
        format!(
            r#"2: expected the output "…{near}1{after}…", but got "…{near}2{after}…"; 2 lines differ, first in column 251"#
        )
    );
    for (wanted, got, message) in [
        (
            "a\nb\nc\n",
            "b\nc\n",
            r#"1: expected the output "a\n", but got "b\n"; 1 line differs, first in column 1"#,
        ),
        (
            "a\n",
            "a",
            r#"1: expected the output "a\n", but got "a"; 1 line differs, first in column 2"#,
        ),
        (
            "a\n",
            "a\nb\nc\n",
            r#"2: expected the output "", but got "b\n"; 2 lines differ, first in column 1"#,
        ),
        (
            "a\r\nb\r\n",
            "a\nc\n",
            r#"2: expected the output "b\n", but got "c\n"; 1 line differs, first in column 1"#,
        ),
    ] {
        assert_eq!(failure(wanted, got), message);
    }
}

#[test]
fn only_the_report_of_a_suite_advises_an_update() {
    let folder = Folder::with(&[("old/a.pen", ":1"), ("new/a.pen", ":2")]);
    folder.run("test . --update").ok();
    assert_eq!(folder.run("diff old new --report folders.html").status, 1);
    assert!(!folder.text("folders.html").contains("--update"));
    folder.write("new/a.pen", ":3");
    folder
        .run("test new --prune --force --report suite.html")
        .says(1, &["--prune --report suite.html --update"]);
    assert!(folder.text("suite.html").contains("--update"));
}
