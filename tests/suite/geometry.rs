//! Geometry as Rust values and as JSON, and drawing on it.

#[expect(dead_code, reason = "the example's `main` is not called")]
#[path = "../../examples/heat_map.rs"]
mod heat_map;

use std::collections::{HashMap, HashSet};
use std::io::empty;

use penrose::{Format, Language, Options, Picture, Program, Severity, Side, Source, Status, Tile};
use serde_json::{Value, json};

use crate::support::{Folder, draw, options, project};

fn area([a, b, _, d]: [[f64; 2]; 4]) -> f64 {
    ((b[0] - a[0]) * (d[1] - a[1]) - (b[1] - a[1]) * (d[0] - a[0])).abs()
}

fn data(path: &str, words: &str) -> Value {
    serde_json::from_slice(&draw(path, Format::Json, words)).unwrap()
}

fn list(value: &Value) -> &[Value] {
    value.as_array().unwrap()
}

#[test]
fn each_point_of_a_rectangle_is_in_one_of_its_tiles() {
    let mut random = fastrand::Rng::with_seed(1);
    for distance in [0.0, 30.0, 1e4, 1e9] {
        let min = [0, 1].map(|_| (random.f64() - 0.5) * distance - 3.0);
        let size = [random.f64() * 70.0, random.f64() * 9.0];
        let tiles = Vec::from_iter(Tile::within(min, [min[0] + size[0], min[1] + size[1]]));
        let distinct = HashSet::<Tile>::from_iter(tiles.iter().copied());
        assert_eq!(distinct.len(), tiles.len());
        for _ in 0..200 {
            let point = [0, 1].map(|axis| min[axis] + random.f64() * size[axis]);
            assert!(distinct.contains(&Tile::at_point(point).unwrap()), "{point:?}");
        }
        for tile in tiles.iter().take(50) {
            assert_eq!(Tile::at_point(tile.center()), Some(*tile));
            assert!(Tile::at_point(tile.corners()[1]).is_some());
        }
    }
    let centre = Tile::ORIGIN.center();
    assert_eq!(Vec::from_iter(Tile::within(centre, centre)), [Tile::ORIGIN]);
}

#[test]
fn a_rectangle_that_is_endless_or_none_is_answered_at_once() {
    assert_eq!(Tile::within([f64::NEG_INFINITY; 2], [f64::INFINITY; 2]).take(9).count(), 9);
    let wrong = [([1.0, 0.0], [0.0, 1e12]), ([f64::NAN; 2], [1e12; 2]), ([1e300; 2], [2e300; 2])];
    assert!(wrong.iter().all(|(min, max)| Tile::within(*min, *max).next().is_none()));
    assert_eq!([[f64::NAN, 0.0], [0.0, 1e13]].map(Tile::at_point), [None; 2]);
}

#[test]
fn a_supertile_has_the_area_of_its_tiles() {
    let family = Tile::ORIGIN.supertiles().nth(3).unwrap();
    let near = Tile::within([-25.0; 2], [25.0; 2]);
    let members = near.filter(|tile| tile.supertiles().nth(3) == Some(family));
    let total: f64 = members.map(|tile| area(tile.corners())).sum();
    assert!(family.level() == 4 && (total - area(family.corners())).abs() < 1e-9);
}

#[test]
fn the_steps_are_those_of_a_trace_and_the_json_counts_them() {
    let mut options = options("input=6");
    let program = Program::open(project("examples/collatz.flow"), &options).unwrap();
    let glyphs = program.glyphs();
    let (mut input, mut output, mut trace) = (&b"6"[..], Vec::new(), Vec::new());
    let mut run = program.steps(&options, &mut input, &mut output).unwrap();
    let steps = Vec::from_iter(run.by_ref());
    assert_eq!(run.finish().unwrap().status, Status::Halted);
    assert_eq!(output, b"8\n");

    options.run.json = true;
    program.trace(&options, &mut &b"6"[..], &mut trace).unwrap();
    let lines = Vec::from_iter(serde_json::Deserializer::from_slice(&trace).into_iter::<Value>());
    assert_eq!(lines.len(), steps.len());
    let mut visits = HashMap::<String, u64>::new();
    for (step, line) in steps.iter().zip(lines.into_iter().map(Result::unwrap)) {
        let glyph = step.glyph.map(|glyph| &glyphs[glyph]);
        let ours =
            json!([step.number, step.tile.coordinate(), glyph.map(|it| (it.character, it.line))]);
        let of_glyph = line["glyph"].as_str().map(|glyph| json!([glyph, line["line"]]));
        assert_eq!(ours, json!([line["step"], line["tile"], of_glyph]));
        *visits.entry(step.tile.coordinate()).or_default() += 1;
    }

    let data = data("examples/collatz.flow", "input=6");
    let filled = Vec::from_iter(list(&data["tiles"]).iter().filter(|it| it["glyph"].is_string()));
    assert_eq!(filled.len(), glyphs.len());
    for tile in filled {
        assert_eq!(tile["visits"], *visits.get(tile["coordinate"].as_str().unwrap()).unwrap_or(&0));
    }
    let mut passes = HashMap::<String, u64>::new();
    for (index, link) in list(&data["path"]).iter().enumerate() {
        let tiles: Vec<Tile> =
            list(&link["tiles"]).iter().map(|it| it.as_str().unwrap().parse().unwrap()).collect();
        let touch = |pair: &[Tile]| Side::ALL.iter().any(|it| pair[0].neighbor(*it).0 == pair[1]);
        assert!(tiles.windows(2).all(touch));
        for tile in &tiles[usize::from(index > 0)..] {
            *passes.entry(tile.coordinate()).or_default() += link["count"].as_u64().unwrap();
        }
    }
    assert_eq!(passes, visits);
}

#[test]
fn steps_end_at_a_fault_or_a_limit_and_only_tiles_have_them() {
    let options = options("max-steps=5");
    let parse =
        |text, language| Program::parse(Source::new("a", text), language, &options).unwrap();
    let (mut input, mut output) = (empty(), Vec::new());
    for (text, steps, status) in [(":1234567", 5, 3), (":'a", 2, 1)] {
        let program = parse(text, Language::Penrose);
        let mut run = program.steps(&options, &mut input, &mut output).unwrap();
        assert_eq!(run.by_ref().count(), steps);
        assert_eq!(run.finish().unwrap().error.unwrap().exit_status(), status);
    }
    let other = parse("axiom: F\noperations: F: line(10)", Language::LSystem);
    assert!(other.glyphs().is_empty() && other.steps(&options, &mut input, &mut output).is_err());
}

#[test]
fn a_far_flung_program_gives_only_its_glyphs() {
    let data = data("tests/pictures/endings/far-flung.pen", "");
    assert!(
        data["view"].is_null() && list(&data["tiles"]).iter().all(|it| it["glyph"].is_string())
    );
}

#[test]
fn l_ang_gives_its_lines_and_circles() {
    let text = "axiom: F\noperations: F {\nline(10)\nstroke_color(rgb(255, 0, 0))\nline_width(3)\nstroke_circle(2)\n}";
    let folder = Folder::with(&[("a.l", text), ("a.riv", "╵╰──╷")]);
    let data = folder.run("render a.l -o - --format json").json();
    let line = json!({"from": [0, 0], "to": [10, 0], "color": "#000000", "width": 1, "opacity": 1});
    assert_eq!(data["lines"], json!([line]));
    let circle = &data["circles"][0];
    assert_eq!(
        json!([circle["radius"], circle["color"], circle["width"]]),
        json!([2, "#ff0000", 3])
    );
    assert_eq!(folder.run("render a.l -o - --format json --step 1").json()["circles"], json!([]));
    folder.run("render a.riv -o a.json").says(2, &["cannot be written as JSON", "L-ang"]);
    assert_eq!(folder.names(), ["a.l", "a.riv"]);
}

#[test]
fn json_beside_a_program_replaces_only_our_own() {
    let folder = Folder::with(&[("a.pen", ":1"), ("b.pen", ":1"), ("b.json", "{}")]);
    (0..2).for_each(|_| drop(folder.run("render a.pen --format json").ok()));
    folder.run("render b.pen --format json").says(2, &["did not draw it"]);
}

#[test]
fn a_diagnostic_has_its_parts() {
    let text = "// é\n@def @a $nope @end 1 @a";
    let error = Program::parse(Source::new("a.flow", text), Language::Flow, &Options::default());
    let found = error.unwrap_err().diagnostic();
    assert_eq!((found.severity(), found.file()), (Severity::Error, Some("a.flow")));
    let notes = Vec::from_iter(found.notes().map(|(_, range)| &text[range]));
    assert_eq!((&text[found.range().unwrap()], notes), ("$nope", vec!["@a"]));
}

#[test]
fn check_and_explain_print_json_also_after_an_error() {
    let folder = Folder::with(&[("good.flow", "1 2+N"), ("bad.flow", "1\r\n'é' @flor")]);
    let ran = folder.run("check --json good.flow bad.flow gone.flow");
    assert_eq!((ran.status, ran.stderr.as_str()), (2, ""));
    let found = ran.json()["diagnostics"].take();
    let place = ["file", "severity", "line", "column", "end_line", "end_column"];
    assert_eq!(json!(place.map(|it| &found[0][it])), json!(["bad.flow", "error", 2, 5, 2, 10]));
    assert_eq!(found[0]["help"], "did you mean `@floor`?");
    assert!(found[1]["message"].as_str().unwrap().contains("gone.flow") && found[2].is_null());

    let text = folder.run("explain --values good.flow").ok();
    let explained = folder.run("explain --values --json good.flow").json();
    assert_eq!(explained, json!({"diagnostics": [], "text": text}));
    let refused = folder.run("explain --json bad.flow");
    assert_eq!(
        (refused.status, refused.json()),
        (2, json!({"diagnostics": [found[0]], "text": null}))
    );
}

#[test]
fn one_run_gives_the_same_files_as_a_run_for_each() {
    let options = options("width=40mm dpi=150");
    let program = Program::open(project("examples/countdown.pen"), &options).unwrap();
    let mut picture = program.draw(Format::Svg, &options).unwrap();
    for format in [Format::Png, Format::Json, Format::Pdf, Format::Svg] {
        let direct = program.draw(format, &options).unwrap().to_bytes().unwrap();
        assert!(picture.in_format(format).unwrap().to_bytes().unwrap() == direct, "{format:?}");
    }
    assert!(picture.in_format(Format::Html).is_err() && picture.in_format(Format::Gif).is_err());
    assert!(picture.to_bytes().unwrap().starts_with(b"<svg"));
    let mut large = Picture::tiling(Format::Svg, &self::options("max-pixels=9")).unwrap();
    assert_eq!(large.in_format(Format::Png).unwrap_err().exit_status(), 3);
}

#[test]
fn an_overlay_lies_on_its_tiles_in_every_format() {
    const MARK: [u8; 4] = [1, 254, 3, 255];
    let plain = options("size=201x201 scale=50 center=AEBA");
    let tile = plain.picture.center;
    let mut marked = plain.clone();
    marked.picture.overlay.fill(tile.corners(), MARK);
    marked.picture.overlay.label([1e9, 0.0], "far away", 1.0, MARK);
    marked.picture.overlay.label(tile.corners()[0], "<&>", 0.1, [0, 0, 0, 255]);
    let png = Picture::tiling(Format::Png, &marked).unwrap().to_bytes().unwrap();
    let pixels = image::load_from_memory(&png).unwrap().into_rgba8();
    let covered = pixels.pixels().filter(|pixel| pixel.0 == MARK).count() as f64;
    assert_eq!(pixels.get_pixel(100, 100).0, MARK);
    assert!((0.9..=1.0).contains(&(covered / (area(tile.corners()) * 2500.0))));

    let plain = options("width=300 step=4");
    for path in ["examples/countdown.pen", "tests/pictures/endings/far-flung.pen"] {
        let program = Program::open(project(path), &plain).unwrap();
        let mut marked = plain.clone();
        marked.picture.overlay.fill(program.glyphs().last().unwrap().tile.corners(), MARK);
        for format in Format::ALL.iter().chain([&Format::Json]) {
            let [with, without] =
                [&marked, &plain].map(|it| program.draw(*format, it).unwrap().to_bytes().unwrap());
            assert!(with != without, "{path} as {format:?}");
        }
    }
}

#[test]
fn an_overlay_that_cannot_be_drawn_says_so() {
    let mut options = Options::default();
    options.picture.overlay.line([], 1.0, [0; 4]);
    let diagram = Picture::diagram("sides", None, Format::Svg, &options).unwrap();
    assert!(diagram.warnings[0].message().contains("overlay is left out"));
    options.picture.overlay.fill([[f64::NAN, 0.0]], [0; 4]);
    let error = Picture::tiling(Format::Png, &options).unwrap_err();
    assert!(error.to_string().contains("mark 2 of the overlay has a point that is not finite"));
}

#[test]
fn the_heat_map_in_the_docs_is_current() {
    let picture = heat_map::heat_map(project("examples/fizzbuzz.flow").to_str().unwrap());
    penrose::assert_picture(&picture.unwrap(), project("docs/img/heat-map.png"));
}
