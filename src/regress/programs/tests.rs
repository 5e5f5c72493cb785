//! The verdict `layout` is a promise about every input, so it is tried on random programs from both sides.

use fastrand::Rng;

use super::{Change, Comparison};
use crate::api::{Error, Program, lay_out};
use crate::lang::{Language, Status};
use crate::settings::Options;
use crate::source::Source;
use crate::testing::{self, edited, random_flow, random_named_flow, random_soup, sweep};

const INPUTS: [&str; 6] = ["", "0", "1 2 3", "7 0 5", "-2.5 40", "x y"];

fn options(words: &[(&str, &str)]) -> Options {
    let mut options = Options::default();
    let usual = [("effort", "1"), ("max-steps", "20000"), ("max-memory", "16M")];
    usual.iter().chain(words).for_each(|(name, value)| options.set(name, value).unwrap());
    options
}

fn parse(text: &str, language: Language) -> Option<Program> {
    Program::parse(Source::new("a", text), language, &options(&[("layout", "page")])).ok()
}

fn compare(old: &Program, new: &Program) -> Comparison {
    Comparison::between(old, new, &INPUTS.map(|input| (input, input.into())), &options(&[]))
        .unwrap()
}

/// What `run --json` says of a run, without its steps. It is `None` for a run that met a limit.
fn result(program: &Program, input: &str) -> Option<(String, String, Option<String>)> {
    let mut options = options(&[]);
    options.run.json = true;
    let mut printed = Vec::new();
    let outcome = program.run(&options, &mut input.as_bytes(), &mut printed).unwrap();
    // The stack may nest deeper than serde_json reads, so the fields are cut out of the text.
    let printed = String::from_utf8(printed).unwrap();
    let fields = printed.split_once(r#","output":"#).unwrap().1;
    let (output, stack) = fields.rsplit_once(r#","stack":"#).unwrap();
    let fault = match outcome.error {
        Some(Error::Fault(fault)) => Some(fault.message().to_owned()),
        _ => None,
    };
    let stack = if fault.is_some() { String::new() } else { stack.to_owned() };
    (outcome.status != Status::Limit).then(|| (output.to_owned(), stack, fault))
}

/// Checks the verdict against plain runs of both programs, and returns it.
fn judged([old, new]: [&str; 2], languages: [Language; 2]) -> Option<Change> {
    let programs = [parse(old, languages[0])?, parse(new, languages[1])?];
    let comparison = compare(&programs[0], &programs[1]);
    let context = format!("{old}\n\n{new}\n\n{comparison}");
    let results = INPUTS.map(|input| result(&programs[0], input).zip(result(&programs[1], input)));
    let finished = || results.iter().flatten();
    assert!(!comparison.matches() || finished().all(|(old, new)| old == new), "{context}");
    if finished().any(|(old, new)| (&old.0, &old.2) != (&new.0, &new.2)) {
        assert_eq!(comparison.change, Change::Behavior, "{context}");
    } else if finished().count() == INPUTS.len() {
        assert_ne!(comparison.change, Change::Behavior, "{context}");
    }
    Some(comparison.change)
}

fn random_text(seed: u64) -> String {
    match seed % 3 {
        0 => random_flow(seed, 2).0,
        1 => random_named_flow(seed, 2),
        _ => random_recursion(&mut Rng::with_seed(seed)),
    }
}

fn random_recursion(random: &mut Rng) -> String {
    let [first, second, third] = [(); 3].map(|()| {
        let [a, b] = [(); 2].map(|()| random.choice(["$a", "$total", "@1", "@12"]).unwrap());
        format!("{a} {b} {} ", random.choice(["+", "-", "*", "(", "@mod"]).unwrap())
    });
    format!(
        "@fn @f |a total -- result| $a 1 ( @if {first} @return @end $a 1 - {second} @f $a + @end
        n 4 |a total| 0 3 @for |i| $i {third} @f $total + ->total @end
        'ab' @each |c| $c $a + N @end $total N"
    )
}

/// Glyphs in any order, with blocks. Most such programs lose track of the height of the stack.
fn random_words(random: &mut Rng, depth: u32) -> Vec<String> {
    const WORDS: &str = "0 1 2 3 n n i : : ~ s s + - * / ( = _ N N I W L a u [ ] c # { } 'ab' \"ab\" `a @12 @mod @len ;";
    let words = Vec::from_iter(WORDS.split(' '));
    let mut text = Vec::new();
    for _ in 0..random.usize(1..8) {
        let frame: &[&str] = match random.u32(..if depth == 0 { 8 } else { 10 }) {
            8 => &["@if", "@else", "@end"],
            9 => &["@while", "@do", "@end"],
            _ => &[words[random.usize(..words.len())]],
        };
        for (index, word) in frame.iter().enumerate() {
            text.extend(if index > 0 { random_words(random, depth - 1) } else { Vec::new() });
            text.push((*word).to_owned());
        }
    }
    text
}

#[test]
fn another_seed_or_layout_is_always_a_change_of_layout() {
    for seed in 0..sweep(12, 150) {
        let text = match seed % 4 {
            3 => random_words(&mut Rng::with_seed(seed), 2).join(" "),
            _ => random_text(seed),
        };
        let listings = [("seed", "0"), ("seed", "7"), ("layout", "page")]
            .map(|setting| lay_out(&Source::new("a", &text), &options(&[setting])).unwrap());
        let mut programs =
            Vec::from_iter(listings.iter().map(|it| parse(it, Language::Penrose).unwrap()));
        programs.extend(parse(&text, Language::Flow));
        for (old, new) in [(0, 1), (1, 2), (3, 0), (2, 3)] {
            let comparison = compare(&programs[old], &programs[new]);
            let are_identical = listings[old.min(2)] == listings[new.min(2)];
            let wanted = if are_identical { Change::None } else { Change::Layout };
            assert_eq!(comparison.change, wanted, "{old} and {new} of {text}\n{comparison}");
        }
    }
}

#[test]
fn no_edit_that_changes_a_result_is_a_change_of_layout() {
    let mut verdicts = Vec::new();
    for seed in 0..sweep(15, 200) {
        let text = random_text(seed);
        let random = &mut Rng::with_seed(seed);
        let mut edits = Vec::from_iter(
            testing::Change::ALL.map(|it| edited(&random_flow(seed, 2).0, it, random)),
        );
        let plain = random_flow(seed, 2).0;
        verdicts.extend(
            edits.drain(..).flatten().map(|new| judged([&plain, &new], [Language::Flow; 2])),
        );
        for (from, to) in
            [("$a", "$total"), ("->a", "->total"), (" + ", " - "), (" ( ", " ) "), ("@1", "@2")]
        {
            let Some((at, _)) = random.choice(Vec::from_iter(text.match_indices(from))) else {
                continue;
            };
            let new = format!("{}{to}{}", &text[..at], &text[at + from.len()..]);
            verdicts.push(judged([&text, &new], [Language::Flow; 2]));
        }
    }
    assert!([Change::Code, Change::Behavior].iter().all(|it| verdicts.contains(&Some(*it))));
}

#[test]
fn small_edits_to_stack_code_get_a_verdict_that_their_runs_bear_out() {
    let mut verdicts = Vec::new();
    for seed in 0..sweep(300, 10_000) {
        let random = &mut Rng::with_seed(seed);
        let old = random_words(random, seed as u32 % 3);
        let mut new = old.clone();
        let at = random.usize(..old.len());
        match random.u32(..4) {
            0 => _ = new.remove(at),
            1 => new.swap(at, at.saturating_sub(1)),
            2 => new[at] = random_words(random, 0).remove(0),
            _ => new.insert(
                at,
                random.choice(["s s", ": ~", "~ 0", "s", "{ }", "1a u", "0 +"]).unwrap().into(),
            ),
        }
        verdicts.push(judged([&old.join(" "), &new.join(" ")], [Language::Flow; 2]));
    }
    assert!(
        [Change::Layout, Change::Code, Change::Behavior]
            .iter()
            .all(|it| verdicts.contains(&Some(*it)))
    );
}

#[test]
fn tiles_placed_by_hand_get_a_verdict_that_their_runs_bear_out_in_both_dialects() {
    for seed in 0..sweep(60, 2000) {
        let old = random_soup(seed);
        let random = &mut Rng::with_seed(seed);
        let mut lines = Vec::from_iter(old.lines());
        lines.remove(random.usize(..lines.len()));
        judged([&old, &lines.join("\n")], [Language::Penrose; 2]).unwrap();
        let straight = format!(":{}", random_words(random, 0).concat());
        judged([&straight; 2], [Language::Penrose, Language::Painrose]).unwrap();
    }
}

#[test]
fn what_the_printed_statements_hide_is_no_change_of_layout() {
    let pairs = [
        // The final stack.
        ["n 1+", "n 2+"],
        ["1N", "1N 0"],
        ["@while n @do 1+ @end", "~0 @while n @do 1+ @end"],
        // Which of two faults comes first.
        ["'a' 5[ 'b' 6[ + N", "'b' 6[ 'a' 5[ s + N"],
    ];
    for pair in pairs {
        assert!(
            matches!(judged(pair, [Language::Flow; 2]), Some(Change::Code | Change::Behavior)),
            "{pair:?}"
        );
    }
}
