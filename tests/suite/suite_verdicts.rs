//! What `penrose test` says of a changed program, and programs with several inputs.

use penrose::{Change, Suite};

use crate::comparing_programs::SUM;
use crate::support::Folder;

fn updated(options: &str) -> Folder {
    let options = format!("effort=1 width=200 {options}");
    let folder = Folder::with(&[("a.flow", SUM), ("a.in", "5"), ("a.options", &options)]);
    folder.run("test . --update").ok();
    folder
}

fn change_in(folder: &Folder) -> Option<Change> {
    Suite::new(folder.path("")).run().unwrap().cases[0].change
}

#[test]
fn a_reference_in_any_format_keeps_its_program_and_its_pixels() {
    for format in ["png", "svg", "gif"] {
        let folder = updated(&format!("format={format}"));
        folder.run("test .").ok();
        folder
            .run(&format!("render a.flow --effort 1 --width 200 --input 5 -o .plain.{format}"))
            .ok();
        folder.run(&format!("diff a.{format} .plain.{format}")).ok();
        folder.write("a.flow", SUM.replace("$i $i *", "$i"));
        assert_eq!(change_in(&folder), Some(Change::Behavior), "{format}");
        folder.run("test . --update").ok();

        std::fs::remove_file(folder.path("a.flow")).unwrap();
        // This keeps the search for texts that name the reference inside the folder.
        folder.write(".git/HEAD", "");
        folder.write("b.pen", ":;");
        folder.run("test . --update --prune").ok();
        assert!(!folder.path(&format!("a.{format}")).exists(), "{format}");
    }
}

#[test]
fn a_reference_keeps_no_comments() {
    let [first, second] = [SUM, &SUM.replace("Adds up", "A secret")].map(|text| {
        let folder = Folder::with(&[("a.flow", text), ("a.options", "effort=1 width=200")]);
        folder.run("test . --update").ok();
        folder.bytes("a.png")
    });
    assert!(first == second);
}

#[test]
fn a_failure_leads_with_the_verdict_everywhere() {
    let folder = updated("");
    folder.write("a.flow", SUM.replace("$sum N", "'<b>' $sum [ N"));
    let verdict =
        "behavior: the program now faults at line 8: index 30 is outside an array of 3 items";
    let ran = folder.run("test . --junit r.xml");
    assert!(ran.stdout.starts_with(&format!("FAILED a.flow\n    {verdict}\n")), "{}", ran.stdout);
    assert!(folder.text("r.xml").contains(&format!("message=\"{verdict}\"")));
    let report = folder.text("penrose-report.html");
    assert!(report.split("<section").next().unwrap().contains(verdict));
    assert!(report.contains("The old and the new program") && !report.contains("<b>"));
}

#[test]
fn another_seed_or_theme_still_fails_and_is_told_from_a_change_of_code() {
    let folder = updated("");
    for (option, change) in [("seed=5", Change::Layout), ("theme=dark", Change::None)] {
        folder.write("a.options", format!("effort=1 width=200 {option}"));
        assert_eq!((change_in(&folder), folder.run("test .").status), (Some(change), 1));
    }
}

#[test]
fn a_reference_without_a_whole_note_gets_the_report_of_pixels() {
    let folder = updated("");
    let mut damaged = folder.bytes("a.png");
    let in_note = damaged.len() - 40;
    damaged[in_note] ^= 1;
    folder.run("render a.flow --effort 1 --width 200 --input 5 -o .plain.png").ok();
    for reference in [folder.bytes(".plain.png"), damaged] {
        folder.write("a.png", reference);
        folder.write("a.flow", SUM);
        folder.run("test .").ok();
        folder.write("a.flow", "'a' 3[");
        assert!(folder.run("test .").stdout.starts_with("FAILED a.flow\n    differs from"));
        assert!(folder.text("penrose-report.html").contains("The program faults: index 3"));
    }
}

#[test]
fn each_input_in_the_folder_of_cases_is_checked_and_can_show_a_bug() {
    let folder = updated("");
    folder.write("a.cases/large.in", "20");
    assert!(folder.run("test .").stdout.contains("there is no expected output"));
    folder.run("test . --update").ok();
    assert_eq!(folder.text("a.cases/large.out"), "sum\n2470");
    assert_eq!(folder.run("test . --strict --prune --force").ok(), "1 passed, 0 failed\n");

    folder.write("a.flow", SUM.replace("$i $i *", "$i $i * $i 9) +"));
    let said = folder.run("test .").stdout;
    assert!(said.contains("behavior: the output differs (on 1 of 2 inputs)"), "{said}");
    assert!(said.contains("large.out:2: expected the output"), "{said}");
}

#[test]
fn coverage_lists_what_no_input_ran_and_fails_nothing() {
    let text = "n |x|\n$x 0( @if\n'minus'W\n@end\n$x 9) @if 1 @else 2 @end N";
    let folder =
        Folder::with(&[("a.flow", text), ("a.in", "3"), ("a.options", "effort=1 width=200")]);
    let said = folder.run("test . --update --coverage").ok();
    let gaps = [
        "line 2: `x < 0` was never true",
        "line 3: `write(\"minus\")` never ran",
        "line 5: `x > 9` was never true",
    ];
    assert!(said.contains(&gaps.join("\n    ")), "{said}");
    assert!(folder.text("penrose-report.html").contains("3 gaps"));
    folder.write("a.cases/low.in", "-1");
    folder.write("a.cases/high.in", "10");
    assert!(!folder.run("test . --update --coverage").ok().contains("not covered"));
}

#[test]
fn a_layout_of_the_same_name_is_no_second_program() {
    let folder = updated("");
    folder.run("layout a.flow --effort 1 -o a.pen").ok();
    assert!(folder.run("test .").stdout.contains("the same name"));
    folder.write("a.options", "effort=1 width=200 like=a.pen");
    assert_eq!(folder.run("test . --strict").ok(), "1 passed, 0 failed\n");
}
