//! Deeply nested programs fit a small call stack, and the analysis of a long program grows in proportion to
//! it.

use super::statements::check_text;
use super::{MEMORY, notation, outcome, statements_of, tiles};
use crate::lang::flow::Study;
use crate::lang::penrose::Dialect;
use crate::lang::{MAX_NESTING, RunOptions, Runnable};
use crate::source::Source;
use crate::testing::{laid_out, listing, sweep};

fn on_a_small_stack<T: Send>(work: impl FnOnce() -> T + Send) -> T {
    std::thread::scope(|scope| {
        let thread = std::thread::Builder::new().stack_size(1 << 20);
        thread.spawn_scoped(scope, work).unwrap().join().unwrap()
    })
}

/// Ifs, else-if chains, loops and macros, each without names and with them.
fn nested(depth: usize) -> Vec<String> {
    let blocks = |opening: &str, core: &str| {
        format!("7 |a| {}{core}{} N", opening.repeat(depth), " @end".repeat(depth))
    };
    let macros = |words: &str| {
        let definition = |level| format!("@def @m{level} {words} @m{} @end ", level + 1);
        let outer = String::from_iter((1..depth).map(definition));
        format!("{outer} @def @m{depth} {words} @end 7 @m1 N")
    };
    vec![
        blocks("n @if 1+ ", "1N").replace("|a|", ""),
        blocks("n @if |b| ", "$a 1+ ->b"),
        blocks("n 0( @if 1N @else ", "2N").replace("|a|", ""),
        blocks("n 0( @if $a N @else ", "2 ->a"),
        blocks("@while n 0) @do ", "1+").replace("|a|", ""),
        blocks("@while n 0) @do |b| ", "$b 1+ ->a"),
        macros("1+"),
        macros("|a| $a 1+ ->a"),
    ]
}

#[test]
fn nesting_at_the_limit_fits_a_small_stack() {
    let depth = sweep(MAX_NESTING / 8, MAX_NESTING);
    let input = "1 ".repeat(depth);
    for flow in nested(depth) {
        on_a_small_stack(|| {
            let source = Source::new("a", &flow);
            assert_eq!(Study::of(&source, MEMORY).unwrap().hints(&source), []);
        });
        let program = laid_out(&flow);
        let text = on_a_small_stack(|| statements_of(&program));
        assert_eq!(Some(notation::run(&text, &input)), outcome(&program, &input, 1 << 30));
        let bare = tiles(&listing(&flow, 0).unwrap(), Dialect::Penrose);
        assert_eq!(on_a_small_stack(|| bare.hints(&RunOptions::default())), []);
    }
}

#[test]
fn what_is_too_deep_for_python_becomes_numbered_blocks() {
    let depth = 100;
    let flow = format!("{}1N{}", "n @if 2N ".repeat(depth), " 3N @end".repeat(depth));
    let text = check_text(&laid_out(&flow), &"1 ".repeat(depth), 1 << 20).unwrap();
    assert!(text.contains("block = "), "{text}");
}

#[test]
fn a_long_expression_is_cut_before_python_runs_out_of_brackets() {
    let text = statements_of(&tiles(&format!(":n{}N", "1a".repeat(500)), Dialect::Penrose));
    assert!(text.lines().all(|line| line.matches('[').count() < 50), "{text}");
}

#[test]
fn the_analysis_grows_as_the_program_does() {
    let shapes = [
        ("n ", "n @if 1+ @end "),
        ("n ", "n @if 1 @end "),
        ("n ", "@while n @do s @end "),
        ("n ", "@while n @do + @end "),
        ("n ", "{ "),
        ("n ", "n |a| $a ->a ~ "),
    ];
    for (first, then) in shapes {
        let [small, large] = [1000, 4000].map(|count| {
            let source = Source::new("a", &(first.repeat(count) + &then.repeat(count)));
            let analysis = Study::of(&source, MEMORY).unwrap().analysis;
            analysis.values.len() + analysis.links.count()
        });
        assert!(large < 5 * small, "{then}: {small}, and then {large}");
    }
}
