use proptest::prelude::*;

use super::*;
use crate::lang::penrose::{Machine, Reach, parse};
use crate::lang::{RunOptions, Runnable, Streams};
use crate::testing::{listing, random_flow, seeded};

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
    let (input, mut output) = (&mut std::io::empty(), Vec::new());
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

/// The bounding box of the centres of all tiles used, widened by 1 on every side.
fn area(program: &Program) -> f64 {
    let reach = Reach::of(program);
    let followed = program.exits().filter(|exit| reach.followed[exit.index()]);
    let tiles = followed.flat_map(|exit| {
        let (tile, side) = program.departure(exit);
        tile.ahead(side).take(program.link(exit).unwrap().blanks as usize + 1)
    });
    let centres: Vec<_> = tiles.map(|(tile, _)| tile.pose.centre(Default::default())).collect();
    let highest =
        |axis: usize, sign: f64| centres.iter().map(|at| at[axis] * sign).fold(f64::MIN, f64::max);
    [0, 1].map(|axis| highest(axis, 1.0) + highest(axis, -1.0) + 2.0).iter().product()
}

#[test]
fn layouts_beat_a_greedy_router_by_the_figures_in_the_docs() {
    let cases: Vec<serde_json::Value> =
        serde_json::from_str(include_str!("../../tests/cases/flow.json")).unwrap();
    let (mut table, mut products) = (String::new(), [1.0; 2]);
    for case in &cases {
        let search =
            Search { seed: 0, effort: crate::Options::default().effort, max_memory: MEMORY };
        let source = Source::new("case.flow", case["source"].as_str().unwrap());
        let program = Layout::of(&source, search, &|_, _| ()).unwrap().into_program();
        let (input, mut output) = (&mut case["stdin"].as_str().unwrap().as_bytes(), Vec::new());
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
        include_str!("../../docs/flow.md").contains(&table),
        "docs/flow.md should say:\n{table}"
    );
}
