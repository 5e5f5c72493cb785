//! What every language has to do through the commands that they share.

use penrose::{Format, Language};

use crate::formats::assert_resvg_agrees;
use crate::support::{Folder, draw, project};

const SAMPLES: [&str; 8] = [
    "examples/countdown.pen",
    "tests/pictures/endings/left.pr",
    "examples/cat.flow",
    "examples/l-ang/lightning.l",
    "examples/rivulet/countdown.riv",
    "examples/patternizer/random.pat",
    "examples/rivulet/fibonacci.rill",
    "tests/programs/one-pattern.lua",
];

fn samples() -> impl Iterator<Item = (&'static str, &'static str, String)> {
    Language::all().map(|language| {
        let path =
            *SAMPLES.iter().find(|path| Language::of_path(path).unwrap() == language).unwrap();
        (path, language.extension(), std::fs::read_to_string(project(path)).unwrap())
    })
}

#[test]
fn resvg_draws_every_language_as_we_do() {
    let others = ["examples/patternizer/impossible.pat"];
    // resvg draws thin lines as hairlines, so L-systems are held to it only when magnified.
    for path in SAMPLES.into_iter().chain(others).filter(|path| !path.ends_with(".l")) {
        let [svg, png] = [Format::Svg, Format::Png].map(|format| draw(path, format, "width=500"));
        assert_resvg_agrees(&svg, &png);
    }
}

#[test]
fn every_language_takes_every_command_and_format() {
    for (_, extension, text) in samples() {
        let folder = Folder::with(&[
            (&format!("a.{extension}"), &text),
            ("a.md", &format!("```{extension} figure=b.svg\n{text}```\n")),
        ]);
        for command in [
            "check --pedantic",
            "trace",
            "render -o a.html",
            "render -o a.gif --duration 1 --width 200",
            "render --no-run",
            "test --update",
        ] {
            folder.run(&format!("{command} a.{extension}")).ok();
        }
        folder.run("doc a.md").ok();
        let animation =
            folder.run(&format!("render a.{extension} --animate --range 1.. -o -")).ok();
        assert!(
            roxmltree::Document::parse(&animation)
                .unwrap()
                .descendants()
                .any(|node| node.has_tag_name("animate")),
            "{extension}"
        );
        let steps = folder.run(&format!("trace a.{extension} --json")).ok();
        let last: serde_json::Value = serde_json::from_str(steps.lines().last().unwrap()).unwrap();
        assert_eq!(
            last["step"],
            folder.run(&format!("run a.{extension} --json")).json()["steps"],
            "{extension}"
        );
    }
}

#[test]
fn every_language_is_read_however_it_was_saved() {
    for (_, extension, text) in samples() {
        let folder = Folder::with(&[(&format!("a.{extension}"), &text)]);
        let wanted = folder.run(&format!("run a.{extension} --json")).ok();
        let name = format!("mon été/Ü 1.{}", extension.to_uppercase());
        let windows = format!("\u{feff}{}", text.replace('\n', "\r\n"));
        let saved: [Vec<u8>; 5] = [
            windows.clone().into(),
            text.trim_end().replace('\n', "\r").into(),
            windows.encode_utf16().flat_map(u16::to_le_bytes).collect(),
            text.encode_utf16().flat_map(u16::to_be_bytes).collect(),
            windows.chars().flat_map(|character| u32::from(character).to_le_bytes()).collect(),
        ];
        for bytes in saved {
            folder.write(&name, bytes);
            assert_eq!(folder.run(&format!("run '{name}' --json")).ok(), wanted, "{extension}");
        }
        folder.write(&name, [text.as_bytes(), b"\xe9"].concat());
        folder.run(&format!("run '{name}'")).says(2, &["code page"]);
    }
}

#[test]
fn an_l_system_is_its_bounds_with_no_stroke_clipped() {
    let spike = "operations: F {\nline_width(10)\nline(100)\nrotate(165)\nline(100)\n}\naxiom: F";
    let folder = Folder::with(&[("a.l", spike), ("b.l", "operations: F: line(1e9)\naxiom: F")]);
    folder.run("render a.l -o a.png --transparent").ok();
    let picture = tiny_skia::Pixmap::decode_png(&folder.bytes("a.png")).unwrap();
    let inked: Vec<_> = (0..picture.width())
        .filter(|x| (0..picture.height()).any(|y| picture.pixel(*x, y).unwrap().alpha() > 0))
        .collect();
    assert!(
        inked[0] > 0
            && inked[inked.len() - 1] < picture.width() - 1
            && (130..145).contains(&inked.len()),
        "{inked:?}"
    );
    folder.run("render b.l -o b.png").says(0, &["scaled down"]);
}

#[test]
fn an_l_system_stays_visible_when_scaled_down() {
    let folder = Folder::with(&[("a.l", "operations: F: line(9)\naxiom: repeat(F, 99999)")]);
    folder.run("render a.l -o a.png  --width 200").ok();
    assert!(
        tiny_skia::Pixmap::decode_png(&folder.bytes("a.png"))
            .unwrap()
            .pixels()
            .iter()
            .any(|pixel| pixel.red() < 180)
    );
}

#[test]
fn a_long_translucent_line_does_not_darken_where_it_crosses_itself() {
    let text = "init {\nopacity(0.5)\nline_width(3)\n}\noperations: F {\nline(80)\nrotate(151)\n}\naxiom: repeat(F, 600)";
    let folder = Folder::with(&[("a.l", text)]);
    folder.run("render a.l -o a.png").ok();
    let darkest = tiny_skia::Pixmap::decode_png(&folder.bytes("a.png"))
        .unwrap()
        .pixels()
        .iter()
        .map(|pixel| pixel.red())
        .min();
    assert!(matches!(darkest, Some(126..=129)), "{darkest:?}");
}

#[test]
fn hovering_a_wall_tells_its_time_side_thickness_and_line() {
    let folder = Folder::with(&[("a.pat", "0.5 sleep\n2 40 p:.")]);
    assert!(
        folder
            .run("render a.pat -o -")
            .ok()
            .contains("<title>time 0.5 s, side 2, thickness 44, line 2</title>")
    );
}

#[test]
fn checking_a_level_runs_no_more_patterns_after_a_limit() {
    let level = "a = [[ 1 while 1 rmv 1 end ]]\n".repeat(3) + "b = [[ 1 rmv spth thsleep ]]";
    let folder = Folder::with(&[("a.lua", &level)]);
    let result = folder.run("check a.lua --max-steps 999");
    assert_eq!(result.stderr.matches("limit of 999").count(), 1, "{}", result.stderr);
    result.says(3, &["a.lua:4:14: note: also an error: `spth`"]);
}

#[test]
fn a_lua_file_has_its_patterns_checked_and_picked() {
    let level = std::fs::read_to_string(project("tests/pictures/level.lua")).unwrap();
    let mistyped = level.replace("spath", "spth").replace("1 rmv", "1 rvm");
    let folder = Folder::with(&[
        ("a.lua", &level),
        ("b.lua", &mistyped),
        ("c.lua", "print [[Hello, and welcome]]"),
    ]);
    folder.run("check a.lua").says(0, &["a.lua:18:", "no way through"]);
    folder
        .run("check b.lua")
        .says(2, &["b.lua:5:29: error: `spth`", "b.lua:13:", "`rvm`", "no way through"]);
    let message = folder.run("check b.lua").stderr;
    assert!(message.find("help: did you mean").unwrap() < message.find("`rvm`").unwrap());
    folder.run("run a.lua").says(2, &["3 patterns", "1: rings, line 4; 2: spiral, line 12"]);
    assert_eq!(folder.run("run a.lua --pattern 2 --json").json()["calls"][0]["name"], "flash");
    folder.run("render b.lua --pattern 3 -o a.gif").ok();
    folder.run("run a.lua --pattern 4").says(2, &["only 3 patterns"]);
    folder.run("check c.lua").says(2, &["no pattern"]);
}

#[test]
fn rill_is_laid_out_and_its_faults_point_into_it() {
    let folder = Folder::with(&[
        ("a.rill", "list1[0] = 6\nlist1[0] *= 7\n"),
        ("b.rill", "list1[0] = 6\n\nlist1[1] /= list2[0]\n"),
    ]);
    folder.run("layout a.rill -o a.riv").ok();
    assert_eq!([folder.run("run a.riv").ok(), folder.run("run a.rill").ok()], ["42\n"; 2]);
    folder.run("run b.rill").says(1, &["b.rill:3:1: error: division by zero"]);
    folder.run("layout a.rill -o a.pen").says(2, &[".rill and a .riv"]);
}

#[test]
fn l_ang_is_read_as_its_own_interpreter_reads_it() {
    let run = |text: &str, line: &str| {
        Folder::with(&[("a.l", &format!("operations: F: line(10)\n{text}"))]).run(line)
    };
    let symbols = |text| run(text, "run a.l --json").json()["symbols"].take();
    assert_eq!(symbols("axiom: F/* one\ntwo */F"), 2);
    assert_eq!(symbols("axiom: F/* one\ntwo */ init: rotate(1)"), 1);
    assert_eq!(symbols("axiom: F^F<@"), 5);
    assert_eq!(symbols("axiom: F\nrules: F: FF\niterations: 1.5"), 4);
    for (text, warning) in
        [("axiom: F\ninit: line_width(0)", "width of 0 is ignored"), ("axiom: G", "draws nothing")]
    {
        ["check a.l", "render a.l"]
            .into_iter()
            .for_each(|line| run(text, line).says(0, &[warning]));
    }
    run("axiom: F\ninit: random(move(1), move(2))", "check a.l").says(0, &["runs them all"]);
    run("axiom: F\niterations: 1\nrules {\nF {\nF\nF\n}\n}", "check a.l")
        .says(0, &["a.l:7:1", "first line"]);
    run("Weed {\n Angle 8\n Axiom F\n}", "run a.l").says(2, &["Fractint"]);
    Folder::with(&[("a.pr", ":23!N")]).run("check a.pr").says(0, &["`!` runs as documented"]);
}
