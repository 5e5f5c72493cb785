//! The interpreter against a plain walker, which is written from the language's description alone.

mod places;
mod walker;

use proptest::prelude::*;

use super::*;
use crate::source::Source;
use crate::testing::{listing, random_tile, seeded};
use crate::tiling::{Side, Tile};

const INPUT: &str = "12 3.5 héllo\r\n-7\nlast";

fn program(text: &str, dialect: Dialect) -> Program {
    parse(&Source::new("test", text), dialect, 1 << 30).unwrap()
}

/// A flow program as the plain lines that the walker reads.
fn tiles_of(flow: &str) -> String {
    let listing = listing(flow, 0).unwrap();
    let lines = listing.lines().filter(|line| !line.starts_with('#'));
    lines.map(|line| format!("{}\n", line.trim_start())).collect()
}

/// Lines scattered within `letters` of the origin, dense enough in turns to make loops.
fn scatter(seed: u64) -> String {
    let random = &mut fastrand::Rng::with_seed(seed);
    let alphabets = [
        "<<>>||^v^v0123:#~s{}+-*/()=_c N",
        "<>||^v0129:#~s{}dcau[]+-*/!()=_SCg'\"`ilwnIWLNπe;.",
        "|||<>12:::+-*/s~{}#()=_v^a",
    ];
    let alphabet: Vec<_> = alphabets[random.usize(..3)].chars().collect();
    let mut text = if random.bool() { "-s:.|\n".to_owned() } else { String::new() };
    for line in 0..random.usize(2..30) {
        let letters = random.usize(1..7);
        let tile = if line == 0 { Tile::ORIGIN } else { random_tile(random, letters) };
        let side = if line == 0 { Side::North } else { Side::from_index(random.usize(..4)) };
        let glyphs: String =
            (0..random.usize(1..14)).map(|_| *random.choice(&alphabet).unwrap()).collect();
        text += &format!("{}-{}:{glyphs}|\n", tile.coordinate, side.letter());
    }
    text
}

/// Runs in slices of `stride` steps, so that pausing and resuming are tested too.
fn compare_with_walker(text: &str, dialect: Dialect, limit: u64, stride: u64) -> bool {
    let program = program(text, dialect);
    let mut output = Vec::new();
    let options = RunOptions { max_memory: 1 << 18, ..RunOptions::default() };
    let streams = Streams { input: &mut INPUT.as_bytes(), output: &mut output };
    let mut machine = Machine::new(&program, &options, streams);
    while machine.run_until(limit.min(machine.steps + stride)).is_none() && machine.steps < limit {}
    let ending = machine.ending().unwrap();
    if ending.status == crate::lang::Status::Limit && !ending.out_of_steps {
        return false;
    }
    let stack = serde_json::to_string(&machine.stack).unwrap();
    let mut visits = vec![0; program.glyphs.len()];
    for (exit, count) in program.exits().zip(machine.tally()).filter(|(_, count)| *count > 0) {
        visits[program.link(exit).unwrap().glyph()] += count;
    }
    drop(machine);

    let plain = walker::run(text, dialect == Dialect::Painrose, INPUT, limit);
    assert_eq!((ending.status.name(), ending.steps), (plain.status, plain.steps), "{text}");
    assert_eq!(String::from_utf8(output).unwrap(), plain.output, "{text}");
    assert_eq!(stack, plain.stack_json(), "{text}");
    let reach = Reach::of(&program);
    for (index, glyph) in program.glyphs.iter().enumerate() {
        assert_eq!(visits[index], plain.visits.get(&glyph.tile).copied().unwrap_or(0), "{text}");
        assert!(visits[index] == 0 || reach.can_reach(index), "{text}");
    }
    true
}

proptest! {
    #![proptest_config(seeded(3000))]

    #[test]
    fn the_interpreter_equals_the_plain_walker(
        seed: u64,
        painrose: bool,
        limit in prop_oneof![0..40u64, 40..3000u64],
        stride in prop_oneof![1..50u64, Just(10_000)],
    ) {
        let dialect = if painrose { Dialect::Painrose } else { Dialect::Penrose };
        prop_assume!(compare_with_walker(&scatter(seed), dialect, limit, stride));
    }
}

proptest! {
    #![proptest_config(seeded(100))]

    #[test]
    fn far_glyphs_on_and_off_the_ribbon_do_not_confuse_it(seed: u64, distance in 1..500usize) {
        let far = random_tile(&mut fastrand::Rng::with_seed(seed), 60).coordinate;
        let (tile, heading) = Tile::ORIGIN.ahead(Side::North).nth(distance).unwrap();
        let text = format!(":7\n{far}:1N;\n{}-{}::N|", tile.coordinate, heading.letter());
        prop_assert!(compare_with_walker(&text, Dialect::Penrose, 1100, 10_000));
    }
}

/// Loops that shuffle, copy and change arrays among numbers, which is what compiled paths take on.
#[test]
fn compiled_paths_agree_on_arrays_and_shuffles() {
    const PHRASES: [&str; 26] = [
        "s",
        "~1",
        "2c",
        "#",
        "~",
        "}",
        "{",
        "}1+{",
        "2a s~u",
        "3a~",
        "2d",
        "1+",
        "2*",
        "1-",
        "(",
        "0=",
        "00/",
        "`x",
        "\"ab\"",
        "'abc'",
        ":0[",
        ":1[ 1+1s]",
        ":2 7]",
        ": @if 1+ @else s @end",
        ":3( @if 5 @end",
        "1c0 2c]",
    ];
    let mut agreed = 0;
    for seed in 0..150 {
        let mut random = fastrand::Rng::with_seed(seed);
        let mut phrases =
            |count| Vec::from_iter((0..count).map(|_| random.choice(PHRASES).unwrap())).join(" ");
        let text = format!("1 2 'xyz' 3 'pqr' @loop {} @end", phrases(2 + seed % 7));
        agreed +=
            u32::from(compare_with_walker(&tiles_of(&text), Dialect::Penrose, 2500 + seed, 10_000));
    }
    assert!(agreed > 120, "{agreed}");
}

#[test]
fn a_loop_agrees_at_every_step_limit() {
    for limit in 0..1000 {
        assert!(compare_with_walker("-s:.|\n:12+:*3c{s-:N|", Dialect::Penrose, limit, 10_000));
    }
}

fn findings(text: &str) -> Vec<String> {
    let source = Source::new("a", text);
    let found = check::findings(&program(text, Dialect::Penrose));
    found.into_iter().map(|warning| Problem::from(warning).locate(&source).to_string()).collect()
}

#[test]
fn check_points_at_each_kind_of_slip() {
    for (text, start, detail) in [
        (":1N;23", "a:1:5: warning: 2 glyphs can never run", "--no-run"),
        (":1’N", "a:1:3: warning: `’` is no instruction", "curly quote"),
        (":1'ab", "a:1:3: warning: this string never closes", "closing '"),
        (":'a\nEBEDDB-s:'W", "a:1:2: warning: this text takes in 1 blank tile", "gap"),
        (":12\n:N", "a:2:2: warning: this line is displaced", "lands on DBEDDB"),
        (":iv;", "a:1:3: warning: the true way out of this branch", "`CEDDDB-"),
    ] {
        let found = findings(text);
        assert_eq!(found.len(), 1, "{found:?}");
        assert!(found[0].starts_with(start) && found[0].contains(detail), "{}", found[0]);
    }
}

#[test]
fn check_passes_straight_programs_strings_and_merges() {
    for text in [":'Hello, x<|'W;", ":12+N", ":0v`xI;", ""] {
        assert_eq!(findings(text), [""; 0]);
    }
}

#[test]
fn painrose_defects_get_one_warning_and_only_when_they_can_run() {
    let notices = |text, dialect| program(text, dialect).notices(&RunOptions::default()).len();
    assert_eq!(notices(":ssW", Dialect::Painrose), 1);
    assert_eq!(notices(":'sW';s", Dialect::Painrose), 0);
    assert_eq!(notices(":ssW", Dialect::Penrose), 0);
}
