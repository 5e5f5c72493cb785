//! Advice that fails nobody's build.

use penrose::{Format, Options, Program};

use crate::support::Folder;

/// Programs that the first release's `check --strict` passed: the hint, the file, its text and the place.
const HINTED: &[(&str, &str, &str, &str)] = &[
    ("digits", "a.flow", "1N\n42N", "2:1"),
    ("loose-turn", "a.pen", ":67>", "1:4"),
    ("idle-in-painrose", "a.pr", ":23!N", "1:4"),
    (
        "random-statements",
        "a.l",
        "operations: F: line(1)\naxiom: F\ninit: random(move(1), move(2))",
        "3:7",
    ),
    (
        "rule-lines",
        "a.l",
        "operations: F: line(1)\naxiom: F\niterations: 1\nrules {\nF {\nF\nF\n}\n}",
        "7:1",
    ),
    ("zero-width", "a.l", "operations: F: line(1)\naxiom: F\ninit: line_width(0)", "3:18"),
    ("draws-nothing", "a.l", "operations: F: move(1)\naxiom: F", "2:8"),
];

#[test]
fn a_hint_is_shown_and_fails_only_pedantic() {
    for (_, file, text, place) in HINTED {
        let folder = Folder::with(&[(file, text)]);
        let start = format!("{file}:{place}: hint: ");
        for (flag, status) in [("", 0), ("--strict", 0), ("--pedantic", 1)] {
            folder.run(&format!("check {file} {flag}")).says(status, &[&start, "help: "]);
        }
    }
}

#[test]
fn the_library_keeps_hints_apart_from_warnings() {
    let options = Options::default();
    for (name, file, text, _) in HINTED {
        let folder = Folder::with(&[(file, text)]);
        let program = Program::open(folder.path(file), &options).unwrap();
        assert_eq!(program.check(&options).unwrap(), [], "{name}");
        assert_eq!(program.draw(Format::Svg, &options).unwrap().warnings, [], "{name}");
        assert_eq!(program.hints(&options).len(), 1, "{name}");
    }
}

#[test]
fn the_comment_that_a_hint_offers_silences_it() {
    for (name, file, text, place) in HINTED {
        let folder = Folder::with(&[(file, text)]);
        let message = folder.run(&format!("check {file}")).stderr;
        let offered = message.rsplit('`').nth(1).unwrap();
        assert!(offered.ends_with(name), "{message}");
        let line: usize = place.split(':').next().unwrap().parse().unwrap();
        let with_comment = |comment: &str, command: &str| {
            let mut lines: Vec<_> = text.lines().collect();
            lines.insert(line - 1, comment);
            folder.write(file, lines.join("\n"));
            folder.run(&format!("{command} {file}"))
        };
        for command in ["check --pedantic", "render"] {
            let silenced = with_comment(offered, command);
            assert_eq!((silenced.status, silenced.stderr.as_str()), (0, ""));
        }
        with_comment(&offered.replace(name, "another"), "check --pedantic").says(1, &["hint: "]);
    }
}

#[test]
fn a_comment_silences_one_line() {
    let folder = Folder::with(&[("a.flow", "42N // no-hint\n1 1 1 1 43N")]);
    let message = folder.run("check a.flow").stderr;
    assert!(message.starts_with("a.flow:2:9: hint: "), "{message}");
}

#[test]
fn a_warning_fails_pedantic_too_and_cannot_be_silenced() {
    let folder = Folder::with(&[("a.pen", "# no-hint\n:1N;23")]);
    folder.run("check a.pen --pedantic").says(1, &["warning: 2 glyphs can never run"]);
}

#[test]
fn hints_past_the_first_500_are_counted() {
    let rules = "random(move(1), move(2))\n".repeat(502);
    let text = format!("axiom: F\noperations: F: line(1)\ninit {{\n{rules}}}");
    Folder::with(&[("a.l", &text)]).run("check a.l --strict").says(0, &["hint: and 2 more hints"]);
}
