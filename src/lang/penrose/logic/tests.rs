use proptest::prelude::*;

use super::*;
use crate::lang::penrose::{Dialect, Machine, parse};
use crate::lang::{RunOptions, Status, Streams};
use crate::source::Source;
use crate::testing::{laid_out, listing, random_flow, random_soup, seeded};

fn pen(text: &str, dialect: Dialect) -> Program {
    parse(&Source::new("a.pen", text), dialect, 1 << 30).unwrap()
}

fn explained(program: &Program) -> String {
    explain(program, &Logic::of(program)).unwrap().to_string()
}

fn loop_names(program: &Program) -> Vec<String> {
    let loops = Logic::of(program).loops;
    (0..loops.len()).map(|id| loops.name(id)).collect()
}

/// The loops' nesting as brackets, in an order that does not depend on their letters.
fn nesting(program: &Program) -> String {
    fn inside(loops: &Loops, parent: Option<LoopId>) -> String {
        let children = (0..loops.len()).filter(|id| loops[*id].parent == parent);
        let mut texts: Vec<_> =
            children.map(|id| format!("({})", inside(loops, Some(id)))).collect();
        texts.sort();
        texts.concat()
    }
    inside(&Logic::of(program).loops, None)
}

/// The output and the stack, if the run comes to a normal end.
fn result(program: &Program, steps: u64) -> Option<(Vec<u8>, String)> {
    let input = &mut &b"3 1 4"[..];
    let mut output = Vec::new();
    let options = RunOptions { max_memory: 1 << 20, ..RunOptions::default() };
    let mut machine = Machine::new(program, &options, Streams { input, output: &mut output });
    let has_ended = matches!(machine.run_until(steps)?.status, Status::Halted | Status::Left);
    let stack = serde_json::to_string(&machine.stack).unwrap();
    drop(machine);
    has_ended.then_some((output, stack))
}

/// Laid out and read back without its comments, so that only the tiles are left.
fn bare(flow: &str, seed: u64) -> Program {
    let text = listing(flow, seed).unwrap();
    let code: Vec<_> = text.lines().filter(|line| !line.starts_with('#')).collect();
    pen(&code.join("\n"), Dialect::Penrose)
}

#[test]
fn fizzbuzz_reads_as_it_was_written() {
    let wanted = "\
1
@while : @21 ( @do  // loop A
  '' 1c3
  @while #(0= @do  // loop B in A
    s1c-s
  @end
  ~0= @if
    'Fizz' +
  @end
  1c5
  @while #(0= @do  // loop C in A
    s1c-s
  @end
  ~0= @if
    'Buzz' +
  @end
  : @if
    W
  @else
    ~:N
  @end
  `␊ I1+
@end
~
";
    assert_eq!(explained(&bare(include_str!("../../../../examples/fizzbuzz.flow"), 0)), wanted);
}

#[test]
fn a_loop_placed_by_hand_has_work_plumbing_and_one_fork() {
    let program = pen(include_str!("../../../../examples/countdown.pen"), Dialect::Penrose);
    let duties = Logic::of(&program).duties(&program);
    let with = |duty| -> String {
        let glyphs = program.glyphs.iter().zip(&duties);
        glyphs.filter(|(_, has)| **has == Some(duty)).map(|(glyph, _)| glyph.character).collect()
    };
    assert_eq!([Duty::Work, Duty::Plumbing, Duty::Fork].map(with), ["3::N1-;", "1^>>0>", "v"]);
    assert_eq!(explained(&program), "3\n@while : @do  // loop A\n  :N1-\n@end\n");
}

#[test]
fn loops_are_lettered_in_reading_order() {
    let flow = "@while n @do @loop n @if @break @end @end @end n @if @loop @loop n @if @break @end @end @end @else @loop n @end @end";
    assert_eq!(loop_names(&bare(flow, 0)), ["A", "B in A", "C", "D in C", "E"]);
    assert_eq!([25, 26, 702].map(Loops::letter), ["Z", "AA", "AAA"]);
}

#[test]
fn literals_survive_being_cut_and_quoted() {
    let flow =
        "'it' `'1a+ 's a long ␊ string to cut'+ \"a b\" `\" @9007199254740992 @12 3 / / 12+ ` `;";
    let program = bare(flow, 0);
    let text = explained(&bare(flow, 0));
    assert!(text.contains("'s a long ␊ string to cut'") && text.contains("@12 3/ /12+"), "{text}");
    assert_eq!(result(&laid_out(&text), 9999), result(&program, 9999));
    let painrose = pen(":52-N84/N'ab'N", Dialect::Painrose);
    assert_eq!(result(&laid_out(&explained(&painrose)), 9999), result(&painrose, 9999));
}

#[test]
fn glyphs_that_run_both_ways_get_blocks_and_jumps() {
    let text = explained(&pen(":1+:N|\n-s:|", Dialect::Penrose));
    assert!(text.contains("both directions") && text.contains("@goto1"), "{text}");
}

#[test]
fn long_deep_and_rare_programs_stay_structured() {
    let breaks =
        format!("@loop {} @end", "n @if 1N @break @end n @if 2N @continue @end ".repeat(600));
    let halts = "@while n @do n @if 1N ; @end @end ".repeat(1100);
    let deep = format!("{}1N{}", "@while n @do ".repeat(1000), " @end".repeat(1000));
    let rare = [
        "@loop @while n @do n @if ; @end @end @end",
        "@loop n @if @else n @if n @if @break @end @end n @if @break @end @end @loop @end @end",
    ];
    for flow in [breaks, halts, deep].into_iter().chain(rare.map(String::from)) {
        let text = explained(&laid_out(&flow));
        assert!(!text.contains("@goto"), "{}", text.lines().next().unwrap());
        crate::lang::flow::parse(&Source::new("a", &text), 1 << 30).unwrap();
    }
}

/// Any nesting of blocks and jumps, where every test reads a number that no analysis can know.
fn tangle(random: &mut fastrand::Rng, depth: u32, in_loop: bool) -> String {
    let count = random.usize(0..4);
    let mut statement = |_| match random.u32(..if depth == 0 { 7 } else { 16 }) {
        0 | 1 if in_loop => "@break".to_owned(),
        2 if in_loop => "@continue".to_owned(),
        3 if random.bool() => ";".to_owned(),
        0..=6 => format!("{}N", random.u8(..10)),
        7..=9 => format!("n @if {} @end", tangle(random, depth - 1, in_loop)),
        10..=12 => {
            let [yes, no] = [(); 2].map(|()| tangle(random, depth - 1, in_loop));
            format!("n @if {yes} @else {no} @end")
        }
        13 => format!("@while n @do {} @end", tangle(random, depth - 1, true)),
        14 => format!("@loop {} @break @end", tangle(random, depth - 1, true)),
        _ => format!("@loop {} @end", tangle(random, depth - 1, true)),
    };
    (0..count).map(&mut statement).collect::<Vec<_>>().join(" ")
}

/// What is printed along the path that `choices` picks at the forks, up to a bounded length.
fn walk(program: &Program, choices: u64) -> String {
    let logic = Logic::of(program);
    let mut random = fastrand::Rng::with_seed(choices);
    let mut next = Some(0);
    let mut said = String::new();
    for _ in 0..5000 {
        let Some(block) = next.map(|id| &logic.blocks[id]) else { break };
        let work = block.visits.iter().filter(|visit| visit.duty == Duty::Work);
        said.extend(work.map(|visit| program.glyphs[visit.glyph].character));
        next = block
            .ways
            .get(usize::from(block.ways.len() == 2 && random.bool()))
            .and_then(|way| way.to);
    }
    said.chars().take(100).collect()
}

proptest! {
    #![proptest_config(seeded(50))]

    #[test]
    fn explained_flow_runs_alike_and_has_the_same_loops(seed: u64, depth in 0..5u32) {
        let (flow, wanted) = random_flow(seed, depth);
        let program = bare(&flow, seed);
        let text = explained(&program);
        let again = laid_out(&text);
        prop_assert!(!text.contains("@goto"), "{flow}\n{text}");
        prop_assert_eq!(result(&again, 1 << 32), Some((wanted.0.into_bytes(), wanted.1)));
        prop_assert_eq!(nesting(&again), nesting(&program));
    }
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn every_nesting_of_jumps_is_found_again(seed: u64) {
        let flow = format!("@loop {} @break @end", tangle(&mut fastrand::Rng::with_seed(seed), 5, true));
        let program = laid_out(&flow);
        let text = explained(&program);
        prop_assert!(!text.contains("@goto"), "{flow}\n{text}");
        let again = laid_out(&text);
        prop_assert_eq!(nesting(&again), nesting(&program));
        for choices in 0..8 {
            prop_assert_eq!(walk(&again, choices), walk(&program, choices), "{}\n{}", flow, text);
        }
    }
}

#[test]
fn tile_soups_are_explained_and_run_alike() {
    let reasons = ["several ways in", "both directions", "at once"];
    let mut seen = [0; 3];
    let mut compared = 0;
    for seed in 0..crate::testing::sweep(1500, 6000) {
        let soup = random_soup(seed);
        let program = pen(&soup, Dialect::Penrose);
        let text = explained(&program);
        let reason = reasons.iter().position(|reason| text.contains(reason));
        assert_eq!(reason.is_some(), text.contains("@goto"));
        assert_eq!(reason == Some(0), Logic::of(&program).loops.has_side_entries);
        if let Some(reason) = reason {
            seen[reason] += 1;
        }
        if let Some(wanted) = result(&program, 2000).filter(|_| seed % 8 == 0 || reason == Some(2))
        {
            assert_eq!(result(&laid_out(&text), 1 << 24), Some(wanted), "{soup}\n{text}");
            compared += 1;
        }
    }
    assert!(compared > crate::testing::sweep(75, 300), "{compared}");
    // The third reason is too rare for the short sweep to be sure of it.
    assert!(seen[..crate::testing::sweep(2, 3)].iter().all(|count| *count > 0), "{seen:?}");
}
