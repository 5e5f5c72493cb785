use proptest::prelude::*;

use super::*;
use crate::lang::penrose::{Machine, parse};
use crate::lang::{RunOptions, Runnable, Streams};
use crate::testing::{area, listing, random_flow, seeded};

const MEMORY: u64 = 1 << 30;

/// Lays out, reads the listing back and runs it, giving the output and the stack.
fn run(text: &str, seed: u64) -> (String, String) {
    let program =
        parse(&Source::new("a.pen", &listing(text, seed).unwrap()), Dialect::Penrose, MEMORY)
            .unwrap();
    let findings = program.check(&RunOptions::default()).unwrap();
    assert!(
        findings.iter().all(|finding| finding.message().ends_with("can never run")),
        "{findings:?}"
    );
    let hints = program.hints(&RunOptions::default());
    assert!(hints.iter().all(|hint| hint.kind != crate::source::HintKind::LooseTurn), "{hints:?}");
    let input = &mut std::io::empty();
    let mut output = Vec::new();
    let mut machine =
        Machine::new(&program, &RunOptions::default(), Streams { input, output: &mut output });
    assert_eq!(machine.run_until(1 << 32).unwrap().status.name(), "halted");
    let stack = serde_json::to_string(&machine.stack).unwrap();
    drop(machine);
    (String::from_utf8(output).unwrap(), stack)
}

proptest! {
    #![proptest_config(seeded(100))]

    #[test]
    fn a_laid_out_program_does_what_its_text_says(seed: u64, depth in 0..5u32) {
        let (text, wanted) = random_flow(seed, depth);
        prop_assert_eq!(run(&text, seed), wanted);
    }
}

#[test]
fn the_deepest_nesting_is_laid_out() {
    let text = format!("0 {}1+{} N", ":0= @if ".repeat(1000), " @end".repeat(1000));
    assert_eq!(run(&text, 0).0, "1");
    let text = format!("1 {}1-{} N", "@while : @do ".repeat(1000), " @end".repeat(1000));
    assert_eq!(run(&text, 0).0, "0");
    let text = format!("0 {}1+{} N", ": @if 7 @else ".repeat(1000), " @end 1+".repeat(1000));
    assert_eq!(run(&text, 0).0, "1001");
}

#[test]
fn a_search_that_runs_out_of_work_gives_the_page_and_says_so() {
    let text = format!("0 |a| {}{} N", "$a 1+ ->a $a @if ".repeat(60), "@end ".repeat(60));
    let source = Source::new("a.flow", &text);
    let earlier = crate::testing::laid_out("1N");
    for like in [None, Some(&earlier)] {
        let search = Search { seed: 0, effort: 1, max_memory: MEMORY, like, is_hurried: false };
        let is_noted = |layout: &Layout| {
            let hints = layout.to_program().hints(&RunOptions::default());
            let is_hinted =
                hints.iter().any(|hint| hint.kind == crate::source::HintKind::PageLayout);
            assert_eq!(is_hinted, layout.listing().lines().nth(1).unwrap().starts_with("# Note: "));
            is_hinted
        };
        let tiles = |layout: &Layout| {
            Vec::from_iter(
                layout.glyphs.iter().map(|(glyph, _)| (glyph.tile.pose, glyph.character)),
            )
        };
        let given_up = Layout::within(20_000, &source, search, &|_, _| ()).unwrap();
        let page = Layout::as_page(&source, search).unwrap();
        assert!(tiles(&given_up) == tiles(&page));
        assert!(is_noted(&given_up) && !is_noted(&page));
        assert!(!is_noted(&Layout::of(&source, search, &|_, _| ()).unwrap()));
    }
}

#[test]
fn odd_strings_and_empty_programs_survive() {
    assert_eq!(run("", 0), (String::new(), "[]".into()));
    assert_eq!(run("`\" ` `\u{a0} '␊//'", 0).1, "[34,32,160,[10,47,47]]");
    let long = "All work and no play. ".repeat(100);
    assert_eq!(run(&format!("'{long}'W"), 0).0, long);
}

#[test]
fn a_seed_fixes_the_layout_and_another_changes_it() {
    let text = "0 1 @while :@1000( @do :N ' 'W #+ {~ @end";
    assert_eq!(listing(text, 1), listing(text, 1));
    let layouts: std::collections::BTreeSet<_> = (0..8).map(|seed| listing(text, seed)).collect();
    assert!(layouts.len() >= 6, "eight seeds gave {} layouts", layouts.len());
}

#[test]
fn mistakes_are_refused_at_their_place() {
    let doubling: String =
        (0..70).map(|n| format!("@def @m{} @m{n} @m{n} @end\n", n + 1)).collect();
    let chain: String = (0..2000).map(|n| format!("@def @m{} @m{n} @end ", n + 1)).collect();
    for (text, wanted) in [
        ("1\n @if 2", "a.flow:2:2: error: this `@if` has no `@end`"),
        ("1 @end", "a.flow:1:3: error: this `@end` belongs to no block"),
        ("@while 1 @end", "a.flow:1:10: error: `@end` where the open `@while` needs `@do`"),
        ("@if @else @else @end", "a.flow:1:11:"),
        ("1 @if 1N @endif", "a.flow:1:10: error: `@endif`"),
        ("@def foo 1 @end", "`@def @square"),
        ("@whlie 1 @do @end", "did you mean `@while`?"),
        ("@def @a @b @end @def @b @a @end", "recursive"),
        ("@def @a @end @def @a @end", "a.flow:1:19: error: `@a` is defined twice"),
        ("@def @if @end", "not a keyword"),
        ("@def @a @break @end @a", "a.flow:1:9: error: there is no loop"),
        ("12<", "a.flow:1:3: error: `<` turns"),
        ("‘a’", "curly quote"),
        ("1 'abc", "a.flow:1:3: error: this string never closes"),
        ("@9007199254740993", "too large"),
        ("@ 1", "digits or a name"),
        (
            &format!("{doubling}@def @m0 1 @end @m70"),
            "a.flow:71:17: error: the program expands past the size limit",
        ),
        (&format!("{doubling}@def @m0 @end @m70"), "size limit"),
        (&format!("{chain}@def @m0 @end"), "deeper than the limit"),
        (&"@loop ".repeat(100_000), "deeper than the limit"),
    ] {
        let message = listing(text, 0).unwrap_err();
        assert!(message.contains(wanted), "{message}");
    }
}

#[test]
fn layouts_beat_a_greedy_router_by_the_figures_in_the_docs() {
    let cases: Vec<serde_json::Value> =
        serde_json::from_str(include_str!("../../tests/cases/flow.json")).unwrap();
    let mut table = String::new();
    let mut products = [1.0; 2];
    for case in &cases {
        let search = Search {
            seed: 0,
            effort: crate::Options::default().effort,
            max_memory: MEMORY,
            like: None,
            is_hurried: false,
        };
        let source = Source::new("case.flow", case["source"].as_str().unwrap());
        let program = Layout::of(&source, search, &|_, _| ()).unwrap().to_program();
        let input = &mut case["stdin"].as_str().unwrap().as_bytes();
        let mut output = Vec::new();
        let steps = program
            .run(&RunOptions::default(), Streams { input, output: &mut output })
            .unwrap()
            .steps;
        assert_eq!(String::from_utf8(output).unwrap(), case["expect"]["output"]);
        table += &format!("| {} |", case["name"].as_str().unwrap());
        for (index, (ours, key)) in
            [(area(&program), "area"), (steps as f64, "steps")].into_iter().enumerate()
        {
            let greedy = case["greedy"][key].as_f64().unwrap();
            products[index] *= ours / greedy;
            table += &format!(" {ours:.0} | {greedy} | {:.2} |", ours / greedy);
        }
        table += "\n";
    }
    let [area, steps] = products.map(|product| libm::pow(product, 1.0 / cases.len() as f64));
    assert!(area <= 0.5 && steps <= 1.0, "{area} {steps}");
    table += &format!("| Geometric mean | | | {area:.2} | | | {steps:.2} |\n");
    assert!(
        include_str!("../../docs/performance.md").contains(&table),
        "docs/performance.md should say:\n{table}"
    );
}

#[test]
fn built_in_arithmetic_is_exact() {
    let mut random = fastrand::Rng::with_seed(5);
    let push = |number: i64| format!("@{}{}", number.abs(), if number < 0 { "_" } else { "" });
    let mut any = || (random.i64(-1 << 50..=1 << 50) >> random.u32(..51)) | 1;
    let edges = [
        (7, 2),
        (-7, 2),
        (7, -2),
        (-7, -2),
        (6, -3),
        (0, -3),
        ((1 << 50) - 1, 1 << 50),
        (1 << 50, 3),
    ];
    for (a, b) in edges.into_iter().chain(std::iter::repeat_with(|| (any(), any())).take(40)) {
        let (quotient, remainder) = num_integer::div_mod_floor(a, b);
        let text = format!("9 {} {} # @div N ` I @mod N", push(a), push(b));
        assert_eq!(run(&text, 0), (format!("{quotient} {remainder}"), "[9]".into()));
    }
    for (number, floor) in [
        ("12/", "0"),
        ("12/_", "-1"),
        ("52/", "2"),
        ("72/_", "-4"),
        ("3_", "-3"),
        ("@9007199254740991", "9007199254740991"),
        ("@9007199254740991_", "-9007199254740991"),
        ("@9007199254740991 2/", "4503599627370495"),
        ("@9007199254740991 2/_", "-4503599627370496"),
    ] {
        assert_eq!(run(&format!("{number} @floor N"), 0), (floor.into(), "[]".into()));
    }
}

#[test]
fn built_in_length_counts_any_items_and_a_definition_wins() {
    assert_eq!(run("7 '' @len 'abc' @len 0 '' 00/ 0 4a @len", 0).1, "[7,0,3,4]");
    assert_eq!(run("@def @floor 8 @end @floor 72 @div", 0).1, "[8,3]");
}
