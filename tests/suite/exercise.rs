//! What the fuzz targets do with their bytes. `cargo test` runs the same code on mutated examples.

use std::io::{empty, sink};

use penrose::{Format, Language, Options, Picture, Program, Setting, Source, Tile, View};
use serde_json::{Value, json};

/// Limits that keep each attempt to milliseconds.
fn tight() -> Options {
    let mut options = Options::default();
    options.run.max_steps = Some(600);
    options.run.max_memory = 1 << 18;
    options.effort = 1;
    options.picture.max_pixels = 1 << 17;
    options.picture.max_tiles = 4000;
    options.picture.input = "12 é\n-3".into();
    options
}

/// Limits for a second form of a program that ran within the tight ones, and may take a longer way.
fn roomy() -> Options {
    let mut options = tight();
    options.run.max_steps = Some(1_000_000);
    options.run.max_memory = 1 << 26;
    options
}

/// The output and the stack, if the run comes to a normal end.
fn result_of(program: &Program, mut options: Options) -> Option<(Value, Value)> {
    options.run.json = true;
    let mut json = Vec::new();
    let outcome = program.run(&options, &mut &b"12 3"[..], &mut json).unwrap();
    let result: Value = serde_json::from_slice(&json).ok()?;
    outcome.error.is_none().then(|| (result["output"].clone(), result["stack"].clone()))
}

/// The ways of drawing that the last byte of an input chooses among.
const VIEWS: [(Format, &[(&str, &str)]); 16] = [
    (Format::Svg, &[]),
    (Format::Svg, &[("no-run", ""), ("plain", ""), ("sides", "3")]),
    (Format::Svg, &[("animate", ""), ("duration", "1"), ("range", "2..")]),
    (Format::Svg, &[("step", "7"), ("transparent", ""), ("caption", "")]),
    (Format::Png, &[("width", "120")]),
    (Format::Gif, &[("width", "60"), ("duration", "0.2")]),
    (Format::Html, &[]),
    (Format::Html, &[("range", "3..40"), ("sides", "7")]),
    (Format::Svg, &[("view", "logic"), ("listing", "")]),
    (Format::Svg, &[("view", "logic"), ("highlight", "loop:A=A"), ("theme", "auto")]),
    (Format::Svg, &[("highlight", "steps:2..9=<b>"), ("crop", "")]),
    (Format::Svg, &[("highlight", "line:1..4=Here"), ("listing", ""), ("width", "300")]),
    (Format::Svg, &[("steps", "0,5,50"), ("revision", "2024")]),
    (Format::Svg, &[("view", "logic"), ("animate", ""), ("pattern", "1")]),
    (Format::Pdf, &[]),
    (Format::Pdf, &[("view", "logic"), ("steps", "1,9"), ("listing", "")]),
];

const SAMPLES: [(Language, &str); 5] = [
    (Language::Penrose, ":1|\n-s:N|"),
    (Language::Flow, "@def @a 1- @end\n2 @while : @do\n@a @end"),
    (
        Language::LSystem,
        "config: a: 9\nrules: F: FF\noperations: F: line(a)\naxiom: F\niterations: 2",
    ),
    (Language::Rivulet, "╵╰─╷"),
    (Language::Patternizer, "3 for r 40 p:_|. 1 sleep end"),
];

fn draw_as_svg(text: &str, language: Language, options: &Options) {
    let program = Program::parse(Source::new("a", text), language, options);
    write_out(program.and_then(|program| program.draw(Format::Svg, options)), Format::Svg);
}

fn write_out(picture: Result<Picture, penrose::Error>, format: Format) {
    let Ok(bytes) = picture.and_then(|picture| picture.to_bytes()) else { return };
    if format == Format::Svg {
        roxmltree::Document::parse(std::str::from_utf8(&bytes).unwrap()).unwrap();
    }
}

/// Decodes, parses, checks, runs, traces and draws. Errors are fine; a panic or bad output is not.
pub fn program(language: Language, bytes: &[u8]) {
    let Some((choice, text)) = bytes.split_last() else { return };
    let mut options = tight();
    let (format, settings) = VIEWS[usize::from(*choice) % VIEWS.len()];
    settings.iter().for_each(|(name, value)| options.set(name, value).unwrap());
    let program = match Source::read("a", text, &options)
        .and_then(|source| Program::parse(source, language, &options))
    {
        Ok(program) => program,
        Err(error) => return assert!(error.to_string().starts_with("a:"), "{error}"),
    };
    let _ = (
        program.check(&options),
        program.hints(&options),
        program.explain(),
        program.explain_values(),
        program.trace(&options, &mut empty(), &mut sink()),
    );
    write_out(program.draw(format, &options), format);
    if [Language::Penrose, Language::Painrose, Language::Flow].contains(&language) {
        options.picture.view = View::Values;
        write_out(program.draw(format, &options), format);
    }
    if language == Language::Flow {
        // The page view implies a layout of its own, so the text is parsed again.
        options.picture.view = View::Page;
        let page = Source::read("a", text, &options)
            .and_then(|source| Program::parse(source, language, &options));
        write_out(page.and_then(|page| page.draw(format, &options)), format);
    }

    let mut result = Vec::new();
    options.run.json = true;
    if program.run(&options, &mut empty(), &mut result).is_ok() {
        serde_json::from_slice::<serde::de::IgnoredAny>(&result).unwrap();
    }
}

/// Each line is tried as a coordinate, and as the value of the setting that its first byte picks.
pub fn settings(bytes: &[u8]) {
    let mut options = tight();
    let harmless: Vec<_> =
        Setting::all().filter(|setting| !setting.name.starts_with("max-")).collect();
    for (choice, value) in bytes.split(|byte| *byte == b'\n').filter_map(<[u8]>::split_first) {
        let value = String::from_utf8_lossy(value);
        let _ = options.set(harmless[usize::from(*choice) % harmless.len()].name, &value);
        if let Ok(tile) = value.parse::<Tile>() {
            assert_eq!(tile.coordinate().parse::<Tile>().unwrap(), tile);
        }
    }
    let (language, text) = SAMPLES[bytes.len() % SAMPLES.len()];
    options.picture.coordinates = false;
    options.picture.matching_rules = false;
    draw_as_svg(text, language, &options);
    write_out(Picture::tiling(Format::Svg, &options), Format::Svg);
}

/// Updating a page twice must change nothing the second time.
pub fn markdown(bytes: &[u8]) {
    let folder = tempfile::tempdir().unwrap();
    let book =
        json!([{"root": folder.path()}, {"items": [{"content": String::from_utf8_lossy(bytes)}]}]);
    let _ = penrose::preprocess_mdbook(&book.to_string(), &tight());
    let page = folder.path().join("a.md");
    std::fs::write(&page, bytes).unwrap();
    if penrose::update_figures(&[&page], &tight()).errors.is_empty() {
        let again = penrose::check_figures(&[&page], &tight());
        assert!(
            again.errors.is_empty() && again.unlinked.is_empty() && again.stale.is_empty(),
            "{again:?}"
        );
    }
}

/// Flow text, a 0, and an earlier layout; or other flow text, to make one from.
///
/// If the text lays out afresh, it has to lay out like any `.pen` program, with the same meaning.
pub fn like(bytes: &[u8]) {
    let text = String::from_utf8_lossy(bytes);
    let Some((flow, earlier)) = text.split_once('\0') else { return };
    let source = Source::new("a", flow);
    let mut options = tight();
    let earlier = penrose::lay_out(&Source::new("b", earlier), &options)
        .unwrap_or_else(|_| earlier.to_owned());
    let Ok(fresh) = penrose::lay_out(&source, &options) else { return };
    let earlier = Source::new("b", &earlier);
    let is_a_layout = Program::parse(earlier.clone(), Language::Penrose, &options).is_ok();
    options.like = Some(earlier);
    let mended = penrose::lay_out(&source, &options);
    if !is_a_layout {
        return assert!(mended.unwrap_err().to_string().starts_with("b:"));
    }
    let [fresh, mended] = [fresh, mended.unwrap()].map(|layout| {
        Program::parse(Source::new("c", &layout), Language::Penrose, &roomy()).unwrap()
    });
    assert_eq!(fresh.explain().unwrap(), mended.explain().unwrap());
    if let Some(expected) = result_of(&fresh, tight()) {
        assert_eq!(result_of(&mended, roomy()), Some(expected));
    }
}

/// A first line with where to go from and to, and then a `.pen` program.
pub fn route(bytes: &[u8]) {
    let text = String::from_utf8_lossy(bytes);
    let Some((places, text)) = text.split_once('\n') else { return };
    let (from, to) = places.split_once(' ').map_or((None, places), |(from, to)| (Some(from), to));
    if let Ok(route) = penrose::route(&Source::new("a", text), from, to, &tight()) {
        Program::parse(Source::new("a", &route.program), Language::Penrose, &Options::default())
            .unwrap();
    }
}

/// Whatever the editor is asked, the first line of its answer is JSON.
pub fn request(bytes: &[u8]) {
    let answer = penrose::editor::answer(&String::from_utf8_lossy(bytes));
    serde_json::from_str::<Value>(answer.lines().next().unwrap()).unwrap();
}

/// A `.pen` program and its explanation have to run alike.
pub fn explain(bytes: &[u8]) {
    let source = Source::new("a", &String::from_utf8_lossy(bytes));
    let Ok(program) = Program::parse(source, Language::Penrose, &tight()) else { return };
    let Ok(text) = program.explain() else { return };
    let explained = Program::parse(Source::new("b", &text), Language::Flow, &roomy()).unwrap();
    if let Some(expected) = result_of(&program, tight()) {
        assert_eq!(result_of(&explained, roomy()), Some(expected), "{text}");
    }
}

/// Each line is a highlight. The last byte picks the program, the view and whether to crop.
pub fn highlight(bytes: &[u8]) {
    let Some((choice, lines)) = bytes.split_last() else { return };
    let choice = usize::from(*choice);
    let mut options = tight();
    for line in String::from_utf8_lossy(lines).lines().take(8) {
        let _ = options.set("highlight", line);
    }
    let (language, text) = SAMPLES[choice / 8 % SAMPLES.len()];
    options.picture.view = [View::Path, View::Logic, View::Values][choice % 3];
    options.picture.crop = choice & 2 > 0;
    options.picture.listing = choice & 4 > 0;
    draw_as_svg(text, language, &options);
}

/// The first line is a fence's info string, and the rest is the block.
pub fn info(bytes: &[u8]) {
    let block = String::from_utf8_lossy(bytes);
    markdown(format!("~~~~{block}\n~~~~\n").as_bytes());
}
