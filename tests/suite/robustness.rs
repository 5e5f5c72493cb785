//! The fuzz targets, on seeded mutations of the examples and on inputs that have to stay harmless.

use penrose::Language;

use crate::exercise;
use crate::support::{project, sweep};

fn files_in(folder: &str) -> Vec<std::path::PathBuf> {
    let entries =
        walkdir::WalkDir::new(project(folder)).sort_by_file_name().into_iter().map(Result::unwrap);
    entries.filter(|entry| entry.file_type().is_file()).map(walkdir::DirEntry::into_path).collect()
}

/// `PENROSE_SEED` gives other mutations, for a longer search.
fn seeded() -> fastrand::Rng {
    fastrand::Rng::with_seed(
        std::env::var("PENROSE_SEED").map_or(1974, |seed| seed.parse().unwrap()),
    )
}

/// Deletes, repeats and moves stretches of the text, and adds the byte that picks a view.
fn mutated(text: &str, random: &mut fastrand::Rng) -> Vec<u8> {
    let mut characters: Vec<_> = text.chars().collect();
    for _ in 0..random.usize(..4) {
        let start = random.usize(..=characters.len());
        let stretch = start..(start + random.usize(..6)).min(characters.len());
        let piece: Vec<_> = if random.bool() {
            characters.drain(stretch).collect()
        } else {
            characters[stretch].to_vec()
        };
        let at = random.usize(..=characters.len());
        characters.splice(at..at, piece.repeat(random.usize(..3)));
    }
    [String::from_iter(characters).into_bytes(), vec![random.u8(..)]].concat()
}

#[test]
fn mutated_examples_never_panic() {
    let random = &mut seeded();
    for path in files_in("examples").into_iter().chain([project("tests/pictures/level.lua")]) {
        let Ok(language) = Language::of_path(&path) else { continue };
        let text = std::fs::read_to_string(&path).unwrap();
        (0..sweep(4, 16)).for_each(|_| exercise::program(language, &mutated(&text, random)));
    }
}

#[test]
fn mutated_names_never_panic() {
    let flow = "@def @m |x| $x $a + ->x @end n 'ab' 12 |a b c d| @while n |e| $e @do \
        $b ->a @m $c @if ~ -1 @break @end }$d @len ->b{ ~ @end $a N";
    let words = ["|", "$", "->", "|a|", "|b a|", "$a", "->b", "~", "u", "}", ";", "@m", "10"];
    exercise_flow_with_more_words(flow, &words);
}

#[test]
fn mutated_functions_never_panic() {
    let flow = "@-2.5 |a| @fn @f |x y -- p q| $x 1( @if $a $y @return @elif $y @do $x ->a @end \
        $x 1- $y @g $a @end @fn @g |x y -- p| $x $y @f @max @end \
        0 2 @for |i| $i 2 @fill @each |x| $x 1 @f 2a |[p q]| $p @abs N @end @end";
    let entries = include_str!("../../.fuzz/flow.dict").lines();
    let words = entries.filter_map(|line| line.strip_prefix('"')?.strip_suffix('"'));
    exercise_flow_with_more_words(flow, &Vec::from_iter(words));
}

fn exercise_flow_with_more_words(flow: &str, words: &[&str]) {
    let random = &mut seeded();
    for _ in 0..sweep(40, 400) {
        let mut text = Vec::from_iter(flow.split(' '));
        for _ in 0..random.usize(..3) {
            text.insert(random.usize(..=text.len()), random.choice(words).unwrap());
        }
        let text = text.join(" ");
        let bytes = match random.bool() {
            true => mutated(&text, random),
            false => [text.as_bytes(), &[random.u8(..)]].concat(),
        };
        exercise::program(Language::Flow, &bytes);
    }
}

#[test]
fn mutated_pages_and_settings_never_panic() {
    let random = &mut seeded();
    let page = "- a\n  ```pen figure=a.svg step=1\n  :1\n  ```\n> ~~~penrose-diagram figure='b c.svg'\r\n> sides\r\n> ~~~\n";
    let values = [
        "0",
        "1",
        "-1",
        "1e-9",
        "1e19",
        "1e308",
        "3..4",
        "5x1",
        "a=1",
        "CAE",
        "9999999",
        "line:1..9=é",
        "steps:0..2",
        "tile:",
        "ink=#f00",
        "1,0,7",
    ];
    for _ in 0..sweep(50, 200) {
        exercise::markdown(&mutated(page, random));
        exercise::highlight(&mutated(
            "line:1..2=Here\nloop:A\nsteps:2..\nmacro:a\ntile:CAE",
            random,
        ));
        let line =
            |_| [&[random.u8(..)], random.choice(values).unwrap().as_bytes(), b"\n"].concat();
        exercise::settings(&(0..4).flat_map(line).collect::<Vec<_>>());
    }
}

#[test]
fn mutated_layouts_routes_and_requests_never_panic() {
    let random = &mut seeded();
    let flow = "n @while : @do :2( @if 'ab'W @else `cI @break @end 1- @end \"xy\"";
    let by_hand = include_str!("../../examples/countdown.pen");
    let routes = ["1:3\n:3:N1-:v;", "AAEDDB-w BCCA\n:67>\nBCCA-w:*N;", "-e 1:2\n: 'a' |  ^"];
    let actions = [
        r#""do":"type","glyphs":"1>'v|""#,
        r#""do":"backspace""#,
        r#""do":"route","from":"B-e""#,
        r#""do":"move","towards":[1,0],"carries":true"#,
    ];
    for _ in 0..sweep(10, 40) {
        let earlier = random.choice([flow, by_hand]).unwrap();
        let [flow, earlier, route] = [flow, earlier, random.choice(routes).unwrap()].map(|text| {
            let mut bytes = mutated(text, random);
            bytes.pop();
            String::from_utf8(bytes).unwrap()
        });
        exercise::like(format!("{flow}\0{earlier}").as_bytes());
        exercise::route(route.as_bytes());
        exercise::explain(earlier.as_bytes());
        let work = serde_json::json!({"name": "a.pen", "text": earlier, "input": ""});
        let action = random.choice(actions).unwrap();
        for ask in [
            format!(r#""tiles","cursor":"A-s","action":{{{action}}}"#),
            r#""view","steps":99"#.to_owned(),
        ] {
            let request = mutated(&format!(r#"{{"work":{work},"ask":{ask}}}"#), random);
            exercise::request(&request[..request.len() - 1]);
        }
    }
}

/// Each file in `tests/findings` has the name of its target as its extension.
#[test]
fn findings_stay_mended() {
    for path in files_in("tests/findings") {
        let bytes = std::fs::read(&path).unwrap();
        match path.extension().and_then(|extension| extension.to_str()) {
            Some("markdown") => exercise::markdown(&bytes),
            Some("info") => exercise::info(&bytes),
            Some("highlight") => exercise::highlight(&bytes),
            Some("explain") => exercise::explain(&bytes),
            Some("like") => exercise::like(&bytes),
            Some("route") => exercise::route(&bytes),
            Some("request") => exercise::request(&bytes),
            Some("settings") => exercise::settings(&bytes),
            _ => exercise::program(Language::of_path(&path).unwrap(), &bytes),
        }
    }
}
