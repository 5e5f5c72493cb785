use proptest::prelude::*;

use super::*;
use crate::testing::{findings, printed, seeded};

fn fixed(sides: u32) -> RunOptions {
    RunOptions {
        sides: sides..=sides,
        start_side: Some(2),
        mirror: Some(false),
        ..RunOptions::default()
    }
}

fn timeline(text: &str, options: &RunOptions) -> Timeline {
    let (timeline, ending) =
        parse(&Source::new("a", text), options).unwrap().perform(options, None, None).unwrap();
    assert_eq!(ending.problem, None, "{text}");
    timeline
}

const IDEAL: f64 = SECONDS_PER_TURN / 6.0 * 300.0;

/// Each program leaves this stack, on 6 sides.
const STACKS: &[(&str, &[f64])] = &[
    ("7 2 + 7 2 - 7 2 * 7 2 / 7 -2 % -7 2 % .5 1e1", &[9.0, 5.0, 14.0, 3.5, -1.0, 1.0, 0.5, 10.0]),
    ("-2.5 floor -2.5 ceil -2 abs 3 3 rnd", &[-3.0, -2.0, 2.0, 3.0]),
    ("1 2 swap over dup 9 drop // 8", &[2.0, 1.0, 2.0, 2.0]),
    ("1 2 3 4 3 1 roll 0 5 roll", &[1.0, 3.0, 4.0, 2.0]),
    ("1 2 3 4 -1 -1 roll -2 4 roll", &[4.0, 2.0, 3.0, 1.0]),
    ("1 1 == 1 1 != 2 1 > 1 1 >= 2 1 < 2 1 <=", &[1.0, 0.0, 1.0, 1.0, 0.0, 0.0]),
    ("0 0 or 0 -1 or 2 3 and 0 3 and 5 not", &[0.0, 1.0, 1.0, 0.0, 0.0]),
    ("1 if 2 else 3 end 0 if 4 else 5 end 0 if 6 end return 7", &[2.0, 5.0]),
    ("3 for dup end 9 0 1 1 while end", &[2.0, 1.0, 0.0, 9.0]),
    (
        "$sides $hsides $th $idealth $idealdl $sperpr",
        &[6.0, 3.0, 40.0, IDEAL, IDEAL / 300.0, SECONDS_PER_TURN],
    ),
    ("$abs $rel $rof $mirror $tolerance", &[2.0, 0.0, 0.0, 1.0, 4.0]),
    (
        "5 =abs 3 =rel 1 =rof 7 =mirror 0 =tolerance a r $rof $mirror $tolerance 0 =mirror $mirror",
        &[5.0, 2.0, 1.0, -1.0, 0.0, 1.0],
    ),
    ("-4 rmv $rel $rof spath lpath", &[2.0, 2.0, 2.0 * IDEAL, 4.0 * IDEAL]),
    ("1 rmv 1 =mirror 1 amv $rel $rof", &[5.0, 2.0]),
    ("2 i 150 th2s 2 s2th", &[2.0 * IDEAL, 0.5, 600.0]),
    ("1 #restrict $sides 6 ==", &[1.0]),
    ("#restrict $sides 6 <\n1", &[]),
];

/// Each takes this many seconds.
const WAITS: &[(&str, f64)] =
    &[("2 sleep -1 sleep", 2.0), ("150 thsleep", 0.5), ("2 rsleep", 2.0 * SECONDS_PER_TURN)];

#[test]
fn every_word_does_what_it_should() {
    for (text, wanted) in STACKS {
        let got = timeline(text, &fixed(6)).stack;
        assert!(
            got.len() == wanted.len() && got.iter().zip(*wanted).all(|(a, b)| (a - b).abs() < 1e-9),
            "{text}: {got:?}"
        );
    }
    WAITS
        .iter()
        .for_each(|(text, seconds)| assert_eq!(timeline(text, &fixed(6)).duration, *seconds));
    let texts = STACKS.iter().map(|(text, _)| text).chain(WAITS.iter().map(|(text, _)| text));
    let tested: Vec<_> = texts.flat_map(|text| text.split_whitespace()).collect();
    for name in word::WORDS.iter().map(|(name, _)| *name).chain([
        "if",
        "else",
        "while",
        "for",
        "end",
        "#restrict",
    ]) {
        assert!(tested.contains(&name), "{name} has no test");
    }
}

#[test]
fn each_wall_word_has_its_tolerance_and_wait() {
    for (word, thickness, seconds) in
        [("h", 30.0, 0.0), ("T", 30.0, 0.0), ("t", 34.0, 0.0), ("p", 34.0, 0.1), ("P", 30.0, 0.1)]
    {
        let made = timeline(&format!("0 30 {word}:."), &fixed(6));
        assert_eq!((made.walls[0].thickness, made.duration), (thickness, seconds));
    }
    let options = RunOptions { speed: 2.0, stack: vec![7.0, 8.0], json: true, ..fixed(6) };
    let json =
        printed("0 60 P:x_c 2 call:zap", |source| parse(source, &RunOptions::default()), &options)
            .unwrap();
    assert!(json.contains(r#""walls":[{"time":0,"side":2,"thickness":60}],"marks":[{"time":0,"side":0,"thickness":60,"character":"x"}]"#));
    assert!(json.contains(r#""calls":[{"time":0.1,"name":"z","arguments":[7,8]}]"#));
}

#[test]
fn patterns_spread_over_the_sides() {
    for (pattern, sides, wanted) in [
        ("_|.", 4, &[1, 2, 3][..]),
        ("|._", 5, &[0, 2, 4]),
        ("........", 3, &[0, 1, 2]),
        ("|.-|_", 5, &[0, 1]),
        ("|.+|_+", 5, &[0, 1, 2]),
        (".-.-.", 7, &[0, 2, 4]),
        ("-1|", 6, &[3]),
        ("~_cc", 6, &[5, 4]),
        ("o_r", 5, &[3, 2, 0]),
    ] {
        let made = timeline(&format!("0 1 h:{pattern}"), &fixed(sides));
        assert_eq!(
            made.walls.iter().map(|wall| wall.side as i32).collect::<Vec<_>>(),
            wanted,
            "{pattern}"
        );
    }
}

#[test]
fn a_seed_fixes_the_pivot_the_mirror_and_rnd() {
    let drawn = |seed| {
        timeline("a $mirror 1 1000 rnd", &RunOptions { seed, ..RunOptions::default() }).stack
    };
    assert_eq!(drawn(0), [5.0, 1.0, 27.0]);
    assert_ne!(drawn(0), drawn(1));
}

#[test]
fn errors_have_a_line_and_a_column() {
    for (text, wanted) in [
        ("1\n  dupe", "a:2:3: error: `dupe` is not a word"),
        ("nan", "is not a word"),
        ("1 end", "a:1:3: error: this `end`"),
        ("1 for else end", "a:1:7: error: this `else`"),
        ("1 if else else end", "a:1:11: error: this `else`"),
        ("1 while", "a:1:3: error: this `while` has no `end`"),
        ("0 1 h:~.|.|", "a:1:11: error: a segment has only one"),
        ("0 1 p:.#", "a:1:8: error: `#` cannot"),
        ("0 1 p:", "a:1:5: error: this pattern is empty"),
        ("1 +", "a:1:3: error: this needs 2 values"),
        ("drop", "the stack is empty"),
        ("1 2.5 rnd", "a:1:7: error: a bound of rnd must be a whole number"),
        ("1 5 1 roll", "needs 5 values"),
        ("0 1 0 / h:.", "must be finite"),
        ("1 #restrict 1 1 sleep", "a:1:17: error: `#restrict` must"),
        ("1 while 1 end", "--max-steps"),
        ("-1 for a 1 h:|. end", "--max-memory"),
        ("-1 for dup -1 1 roll end", "--max-steps"),
    ] {
        let options = RunOptions { max_steps: Some(5_000_000), ..fixed(6) };
        let message =
            printed(text, |source| parse(source, &RunOptions::default()), &options).unwrap_err();
        assert!(message.contains(wanted), "{message}");
    }
}

#[test]
fn check_finds_the_side_counts_that_leave_no_way() {
    // From one gap to the opposite one is (n / 2 − 1) / n of a turn, from edge to edge.
    let text = "0 40 P:_|. 0.34 rsleep\n$hsides 40 P:_|.\n#restrict $sides 2 % not";
    let found = findings(
        text,
        |source| parse(source, &RunOptions::default()),
        &RunOptions { sides: 4..=8, ..fixed(6) },
    );
    assert_eq!(
        found,
        [
            "3:1 this pattern does not apply to 5, 7 sides",
            "2:12 with 8 sides there is no way through at 0.3492 s"
        ]
    );
}

#[test]
fn a_move_that_just_fits_is_a_way_but_touching_walls_leave_none() {
    let survives = |text| PlayerPath::through(&timeline(text, &fixed(6))).dead_end.is_none();
    assert!(
        survives("0 40 P:_|. 2 i thsleep 3 40 P:_|.")
            && !survives("0 40 P:_|. 1.99 i thsleep 3 40 P:_|.")
    );
    assert!(!survives("0 40 P:_|. 1 40 P:_|.") && survives("0 40 P:x|.") && survives(""));
}

/// Whether a player who moves in twelfths of a side, once a tick, can last.
fn survives_by_ticks(timeline: &Timeline, tick: f64) -> bool {
    let places = timeline.sides as usize * 12;
    let mut alive = vec![true; places];
    for time in (0..(timeline.end() / tick) as u32 + 2).map(|count| f64::from(count) * tick) {
        let is_hit = |at: usize| {
            timeline.walls.iter().any(|wall| {
                wall.side as usize == at / 12
                    && (wall.time - tick..timeline.end_of(wall) + tick).contains(&time)
            })
        };
        alive = (0..places)
            .map(|at| !is_hit(at) && [places - 1, 0, 1].iter().any(|by| alive[(at + by) % places]))
            .collect();
    }
    alive.contains(&true)
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn a_way_avoids_every_wall_and_is_found_when_there_is_one(seed: u64, sides in 3..9u32) {
        let text = "12 for 0 $sides rnd 10 120 rnd 0 2 rnd if h:.._. else h:__|. end 0 130 rnd thsleep end";
        let made = timeline(text, &RunOptions { seed, ..fixed(sides) });
let way = PlayerPath::through(&made);
let crossing = SECONDS_PER_TURN / f64::from(sides);
        prop_assert!(way.dead_end.is_none() || !survives_by_ticks(&made, crossing / 12.0));
        for leg in &way.legs {
            prop_assert!((leg.across[1] - leg.across[0]).abs() * crossing <= leg.times[1] - leg.times[0] + 1e-6);
            let overlap = |wall: &Wall| made.end_of(wall).min(leg.times[1]) - wall.time.max(leg.times[0]);
            prop_assert!(made.walls.iter().all(|wall| wall.side as u32 != leg.side || overlap(wall) < 1e-6));
        }
        for pair in way.legs.windows(2) {
            let apart = (f64::from(pair[0].side) + pair[0].across[1] - f64::from(pair[1].side) - pair[1].across[0]).abs();
            prop_assert!((pair[0].times[1] - pair[1].times[0]).abs() < 1e-6 && apart.min((apart - f64::from(sides)).abs()) < 1e-6);
        }
        prop_assert!(way.legs.last().unwrap().times[1] >= way.dead_end.map_or(made.end(), |(time, _)| time) - 1e-6);
    }
}

#[test]
fn the_2024_revision_has_its_words() {
    let cases: &[(&str, &[f64])] = &[
        ("1 2--3\n4", &[1.0, 2.0, 4.0]),
        ("-3 sgn 0 sgn 5 2 >> 1 3 <<", &[-1.0, 0.0, 1.0, 4.0]),
        ("1 2 3 2 exch 1 raise clone", &[3.0, 2.0, 1.0, 2.0, 3.0, 2.0, 1.0, 2.0]),
        ("2 for dup if 0 if else 7 swap endif end", &[7.0]),
        ("$abs $mirror $tolerance #tolerance 9 #abs 2.5 #mirror -1", &[3.0, -1.0, 9.0]),
        ("9 #(1 2)flash (3) 'x' -1 rmv $rof 3 rmv $rof 5 amv $rof", &[9.0, -1.0, -3.0, 3.0]),
        // These are version 0.17.
        ("8 rmv $rof -13 rmv $rof 0 9 h:.--.", &[2.0, 1.0]),
    ];
    for (text, stack) in cases {
        assert_eq!(timeline(text, &fixed(6)).stack, *stack, "{text}");
    }
    let calls = timeline("9 #(1 2)flash (3) 'x'", &fixed(6)).calls;
    assert_eq!(
        Vec::from_iter(calls.iter().map(|call| (&call.name[..], call.arguments.len()))),
        [("flash", 2), ("x", 1)]
    );
    assert_eq!(timeline("0 9 h:.--.", &fixed(6)).walls.len(), 2);
}

#[test]
fn a_faster_player_finds_a_way_that_a_slow_one_cannot() {
    let has_way = |player_speed| {
        let made =
            timeline("0 9 P:_|. 0.1 sleep 3 9 P:_|.", &RunOptions { player_speed, ..fixed(6) });
        PlayerPath::through(&made).dead_end.is_none()
    };
    assert!(has_way(3.0) && !has_way(1.0));
}
