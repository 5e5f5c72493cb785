//! An insertion on the editor's tiles adds exactly what was typed, or is refused. `trace` is the judge.

use fastrand::Rng;
use penrose::{Language, Options, Program, Source, editor, lay_out};
use serde_json::{Value, json};

use crate::support::{project, sweep};

/// The text after typing, or why that was refused.
fn typed(text: &str, cursor: &str, glyphs: &str, inserts: bool) -> Result<String, String> {
    let work = json!({"name": "a.pen", "text": text, "input": ""});
    let action = json!({"do": "type", "glyphs": glyphs, "inserts": inserts});
    let request = json!({"ask": "tiles", "work": work, "cursor": cursor, "action": action});
    let answer: Value = editor::answer(&request.to_string()).parse().unwrap();
    answer["text"].as_str().map(str::to_owned).ok_or_else(|| answer["error"].to_string())
}

fn by_hand(glyphs: &str) -> String {
    typed("", "-n", glyphs, false).unwrap()
}

const MOST_STEPS: u64 = 5000;

/// Each step of a run: the cursor that is on its tile with its heading, and its glyph, or NUL for none.
fn steps_of(text: &str) -> Vec<(String, char)> {
    let mut options = Options::default();
    options.run.json = true;
    options.run.max_steps = Some(MOST_STEPS);
    let program = Program::parse(Source::new("a.pen", text), Language::Penrose, &options).unwrap();
    let mut table = Vec::new();
    program.trace(&options, &mut &b""[..], &mut table).unwrap();
    let rows = serde_json::Deserializer::from_slice(&table).into_iter::<Value>();
    let step = |row: Value| {
        let cursor = format!("{}-{}", row["tile"].as_str()?, row["heading"].as_str()?);
        Some((cursor, row["glyph"].as_str().map_or('\0', |glyph| glyph.parse().unwrap())))
    };
    rows.filter_map(|row| step(row.unwrap())).collect()
}

/// What a run reads, without the blank tiles and spaces that it passes as code.
fn reading(glyphs: impl IntoIterator<Item = char>) -> String {
    let mut opener = None;
    let counts = |glyph: &char| {
        let is_text = opener.is_some();
        opener = match opener {
            Some(quote) if quote == '`' || quote == *glyph => None,
            None if "'\"`".contains(*glyph) => Some(*glyph),
            unchanged => unchanged,
        };
        is_text || !" \0".contains(*glyph)
    };
    glyphs.into_iter().filter(counts).collect()
}

/// Inserts before a step, and checks that the run gains `glyphs` whenever it comes there, and nothing else.
#[track_caller]
fn insert_before(text: &str, step: usize, glyphs: &str) -> Result<String, String> {
    let steps = steps_of(text);
    let cursor = &steps[step].0;
    let new = typed(text, cursor, glyphs, true)?;
    let expected = steps
        .iter()
        .flat_map(|(place, glyph)| glyphs.chars().filter(move |_| place == cursor).chain([*glyph]));
    let found = reading(steps_of(&new).into_iter().map(|(_, glyph)| glyph));
    assert_eq!(found, reading(expected), "{glyphs:?} at {cursor} in\n{text}\ngave\n{new}");
    Ok(new)
}

#[test]
fn a_space_that_is_text_is_kept() {
    assert_eq!(insert_before(":'a b'W;", 1, "x").unwrap(), ":'xa␠b'W;");
    assert_eq!(insert_before(":'a b'W;", 2, "x y").unwrap(), ":'ax␠y␠b'W;");
    assert_eq!(insert_before(":1` WN;", 0, "2").unwrap(), ":21`␠WN;");
    assert_eq!(insert_before(":` W;", 1, "x").unwrap(), ":`x␠W;");
    assert_eq!(insert_before(":1 N;", 0, "2").unwrap(), ":21N;");
    // No run reaches this string yet.
    assert_eq!(typed("ED-e:'a b'W", "ED-e", "1", true).unwrap(), "ED-e:1'a␠b'W");
}

#[test]
fn the_rest_of_a_path_follows_an_inserted_turn() {
    let text = insert_before(":67*N;", 2, ">").unwrap();
    assert_eq!(text.lines().count(), 2, "{text}");
}

#[test]
fn an_arm_stays_on_its_branch_while_a_constant_switches_it_off() {
    let text = by_hand("01v'no'W;");
    let steps = steps_of(&text);
    let switched_off = typed(&text, &steps[1].0, "0", false).unwrap();
    let longer = typed(&switched_off, &steps[2].0, "1+", true).unwrap();
    assert_eq!(reading(steps_of(&longer).into_iter().map(|(_, glyph)| glyph)), "001+v'no'W;");
}

#[test]
fn a_cursor_across_the_path_is_refused() {
    assert!(typed(":67*N;", "-e", "1", true).unwrap_err().contains("turn the cursor"));
}

#[test]
fn no_place_in_a_loop_takes_glyphs_that_never_run() {
    let countdown = std::fs::read_to_string(project("examples/countdown.pen")).unwrap();
    let flow = Source::new("a.flow", "3 @while : @do :N1- @end");
    for text in [countdown, lay_out(&flow, &Options::default()).unwrap()] {
        let results = (0..steps_of(&text).len()).map(|step| insert_before(&text, step, "x"));
        let (done, refused): (Vec<_>, Vec<_>) = results.partition(Result::is_ok);
        assert!(!done.is_empty() && !refused.is_empty());
        assert!(refused.into_iter().all(|refusal| refusal.unwrap_err().contains("no room")));
    }
}

/// Each leaves the stack as it was, and writes its text at once, so longer text takes no other path.
const PHRASES: [&str; 7] = ["'a b'W", "' 'W", "'x>  y'W", "` W", "12+N", "7~", ":N"];

fn random_flow(random: &mut Rng, depth: usize) -> String {
    let piece = |_| match random.usize(..if depth == 0 { 1 } else { 4 }) {
        0 | 1 => random.choice(PHRASES).unwrap().to_owned(),
        2 => format!("2 @while : @do {} 1- @end ~", random_flow(random, depth - 1)),
        _ => {
            let [yes, no] = [(); 2].map(|()| random_flow(random, depth - 1));
            format!("1{}= @if {yes} @else {no} @end", random.usize(1..3))
        }
    };
    Vec::from_iter((0..2).map(piece)).join(" ")
}

/// A layout with loops and branches, or one path with turns and spare spaces.
fn random_program(random: &mut Rng) -> String {
    if random.bool() {
        let flow = Source::new("a.flow", &random_flow(random, 2));
        return lay_out(&flow, &Options::default()).unwrap();
    }
    let phrase = |turn| [random.choice(PHRASES).unwrap(), random.choice(["", " ", turn]).unwrap()];
    by_hand(&(["<", ">", "<", ">"].map(phrase).concat().concat() + ";"))
}

#[test]
fn an_insertion_into_a_seeded_program_adds_what_was_typed_or_is_refused() {
    let (mut done, mut refused) = (0, 0);
    for seed in 0..sweep(40, 400) {
        let random = &mut Rng::with_seed(seed as u64);
        let mut text = random_program(random);
        for _ in 0..12 {
            let steps = steps_of(&text);
            let step = random.usize(..steps.len());
            // A space is dropped from a reading only where it is code.
            let before = steps[..step].iter().map(|(_, glyph)| *glyph);
            let is_text = reading(before.clone().chain([' '])) != reading(before);
            let choices: &[&str] = match is_text {
                true => &["x", " ", "x y"],
                false => &["x", "xyz", "5~", "'p q'W", "` ~", ">", "x<y"],
            };
            match insert_before(&text, step, random.choice(choices).unwrap()) {
                Ok(longer) => (text, done) = (longer, done + 1),
                Err(_) => refused += 1,
            }
        }
    }
    println!("{done} done, {refused} refused");
    assert!(done > refused && refused > 0, "{done} done, {refused} refused");
}
