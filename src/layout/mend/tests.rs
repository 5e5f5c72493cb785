mod crowds;
mod figures;

use std::collections::{BTreeSet, HashSet};
use std::sync::atomic::{AtomicBool, Ordering};

use proptest::prelude::*;

use super::align::Matches;
use super::earlier::Earlier;
use super::routing::Routing;
use crate::lang::penrose::{Dialect, Machine, Program, parse};
use crate::lang::{RunOptions, Runnable, Streams};
use crate::layout::board::Board;
use crate::layout::{Layout, Search};
use crate::source::Source;
use crate::testing::{Change, area, edited, laid_out, listing, random_flow, random_soup, seeded};

pub fn read(listing: &str) -> Program {
    parse(&Source::new("a.pen", listing), Dialect::Penrose, 1 << 30).unwrap()
}

pub fn read_circuit(program: &Program) -> (Earlier, Board) {
    let (mut board, start) = Board::new(0);
    (Earlier::read(program, &mut board, start), board)
}

/// The circuit of a fresh layout of `text`.
pub fn read_back(text: &str) -> (Earlier, Board) {
    read_circuit(&laid_out(text))
}

/// A routing of `earlier` with every stop and wire in its place.
pub fn unchanged(earlier: &Earlier) -> Routing<'_> {
    let mut matches = Matches::with_defaults(earlier.circuit.kinds.len());
    matches.ids().for_each(|stop| matches[stop] = Some(stop));
    Routing::keeping(&earlier.circuit, earlier, &matches)
}

fn lay_out(text: &str, like: Option<&Program>) -> Program {
    lay_out_with(1, text, like)
}

fn lay_out_with(effort: u32, text: &str, like: Option<&Program>) -> Program {
    let search = Search { seed: 0, effort, max_memory: 1 << 30, like, is_hurried: false };
    read(&Layout::of(&Source::new("a.flow", text), search, &|_, _| ()).unwrap().listing())
}

/// The number of glyphs that are on the same tile in both layouts, as a share of the layout with fewer
/// glyphs.
fn share_kept(old: &Program, new: &Program) -> f64 {
    let [old, new] = [old, new].map(|program| {
        HashSet::<_>::from_iter(
            program.glyphs.iter().map(|glyph| (glyph.tile.pose, glyph.character)),
        )
    });
    old.intersection(&new).count() as f64 / old.len().min(new.len()) as f64
}

/// Texts that never change, so that the figures measured on them stay comparable.
fn fixed_programs() -> Vec<String> {
    let folder = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/programs/flow");
    let entries = std::fs::read_dir(folder).unwrap();
    let paths = BTreeSet::from_iter(entries.map(|entry| entry.unwrap().path()));
    let flows = paths.into_iter().filter(|path| path.extension().is_some_and(|end| end == "flow"));
    flows.map(|path| std::fs::read_to_string(path).unwrap()).collect()
}

/// The output and the final stack of a program, or `None` if it does not end soon.
fn result(program: &Program) -> Option<(Vec<u8>, String)> {
    let input = &mut &b"3 1 2"[..];
    let mut output = Vec::new();
    let mut machine =
        Machine::new(program, &RunOptions::default(), Streams { input, output: &mut output });
    let status = machine.run_until(200_000)?.status.name();
    let stack = serde_json::to_string(&machine.stack).unwrap();
    drop(machine);
    Some((output, format!("{status} {stack}")))
}

fn assert_is_a_layout_of(text: &str, program: &Program) {
    let fresh = laid_out(text);
    let explained = |program| Runnable::explain(program).unwrap().unwrap();
    match (result(program), result(&fresh)) {
        (Some(ours), Some(theirs)) => assert_eq!(ours, theirs, "{text}"),
        _ => assert_eq!(explained(program), explained(&read(&listing(text, 0).unwrap())), "{text}"),
    }
}

proptest! {
    #![proptest_config(seeded(12))]

    #[test]
    fn an_edited_program_runs_as_its_text_does(seed: u64, depth in 0..3u32) {
        let mut random = fastrand::Rng::with_seed(seed);
        let mut text = random_flow(seed, depth).0;
        let mut layout = read(&listing(&text, seed).unwrap());
        for _ in 0..4 {
            text = edited(&text, random.choice(Change::ALL).unwrap(), &mut random).unwrap_or(text);
            layout = lay_out(&text, Some(&layout));
            assert_is_a_layout_of(&text, &layout);
            let again = lay_out(&text, Some(&layout));
            prop_assert_eq!((share_kept(&layout, &again), again.glyphs.len()), (1.0, layout.glyphs.len()));
        }
    }

    #[test]
    fn any_program_will_do_as_the_earlier_one(seed: u64) {
        let text = random_flow(seed, 1).0;
        for other in [read(&random_soup(seed)), read(&listing(&random_flow(!seed, 1).0, 0).unwrap())] {
            assert_is_a_layout_of(&text, &lay_out(&text, Some(&other)));
            assert_is_a_layout_of("1 @if 2N @end", &lay_out("1 @if 2N @end", Some(&other)));
        }
    }
}

#[test]
fn an_unchanged_program_keeps_every_tile() {
    let odd = [
        "",
        "''",
        "'a''b'+ \"c\" `\" `d",
        "1 @if 0 @if 1 @end @end",
        "@while 0 @do 1 @end",
        "@while 1 @do @break @end",
        "@loop @end",
    ];
    for text in odd.into_iter().map(String::from).chain(fixed_programs()) {
        let old = read(&listing(&text, 0).unwrap());
        let new = lay_out(&text, Some(&old));
        assert_eq!((share_kept(&old, &new), new.glyphs.len()), (1.0, old.glyphs.len()), "{text}");
    }
    let by_hand = read(include_str!("../../../examples/countdown.pen"));
    assert_eq!(share_kept(&by_hand, &lay_out("3 @while : @do :N1- @end", Some(&by_hand))), 1.0);
}

#[test]
fn while_somebody_types_fewer_edits_wait_for_a_fresh_layout_and_none_sprawls() {
    let fresh_layouts = |is_hurried| {
        let mut random = fastrand::Rng::with_seed(1);
        let mut text = include_str!("../../../tests/programs/flow/fizzbuzz.flow").to_string();
        let mut layout = lay_out(&text, None);
        let mut count = 0;
        for _ in 0..15 {
            // Random glyphs could make code dead, which would shrink the fresh layout's area.
            let keywords = ["@do", "@if", "@end"].map(|keyword| text.match_indices(keyword));
            let places = Vec::from_iter(keywords.into_iter().flatten().map(|(at, _)| at));
            text.insert_str(places[random.usize(..places.len())], ":~ ");
            let like = Some(&layout);
            let search = Search { seed: 0, effort: 1, max_memory: 1 << 30, like, is_hurried };
            // Only a fresh layout reports its progress.
            let has_progressed = AtomicBool::new(false);
            let progress = |_, _| has_progressed.store(true, Ordering::Relaxed);
            let mended = Layout::of(&Source::new("a.flow", &text), search, &progress).unwrap();
            layout = read(&mended.listing());
            count += usize::from(has_progressed.into_inner());
        }
        // This is the higher limit in `docs/flow.md`. It is a fifth more because the fresh area was estimated.
        assert!(area(&layout) <= 1.2 * 1.4 * area(&lay_out(&text, None)) + 150.0, "{text}");
        count
    };
    let hurried = fresh_layouts(true);
    let careful = fresh_layouts(false);
    assert!(2 * hurried < careful, "{hurried} and {careful}");
}
