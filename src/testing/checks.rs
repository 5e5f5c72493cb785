//! Checking that a layout does what its text says.

use crate::lang::penrose::{Dialect, Machine, Program, parse};
use crate::lang::{RunOptions, Runnable, Streams};
use crate::layout::Layout;
use crate::source::Source;

/// The output and the stack, and how the run ended.
pub fn run(program: &Program) -> (String, String, &'static str) {
    let (input, mut output) = (&mut "3".as_bytes(), Vec::new());
    let mut machine =
        Machine::new(program, &RunOptions::default(), Streams { input, output: &mut output });
    let status = machine.run_until(1 << 36).unwrap().status.name();
    let stack = serde_json::to_string(&machine.stack).unwrap();
    drop(machine);
    (String::from_utf8(output).unwrap(), stack, status)
}

/// Reads a layout back from its `.pen` text, in which two glyphs on one tile would be a finding.
pub fn read_back(layout: &Layout) -> Program {
    let listing = layout.listing();
    let program = parse(&Source::new("a.pen", &listing), Dialect::Penrose, 4 << 30).unwrap();
    let findings = program.check(&RunOptions::default()).unwrap();
    assert!(
        findings.iter().all(|it| it.message().ends_with("can never run")),
        "{listing}\n{findings:?}"
    );
    program
}

/// Programs with empty, dead or unusual parts, each with the stack that it leaves.
pub fn odd_programs() -> Vec<(&'static str, &'static str)> {
    vec![
        ("", "[]"),
        ("// only a comment", "[]"),
        ("; 1", "[]"),
        ("@loop @break @end 1", "[1]"),
        ("@loop @loop @break @end @break @end", "[]"),
        ("2 @while @while 0 @do @end : @do 1- @end", "[0]"),
        ("2 @while : @if 1- 1 @else 0 @end @do @end", "[0]"),
        ("7 @while ; @do @end", "[7]"),
        ("@loop 1 @while @break @do @end 2 @break @end", "[1,2]"),
        ("0 @if @else @end 1 @if @end 5", "[5]"),
        ("0 @if 1 @else 0 @if 2 @else 1 @if 3 @end @end @end", "[3]"),
        ("1 2 ~ @while 0 @do @end ~ @loop @break @end", "[]"),
        ("`\" ` `\u{a0} '' \"\" '␊//'", "[34,32,160,[],[10,47,47]]"),
        ("'ab' @len 'abc' @len '' @len 'a' @len 'a' @len + + + +", "[7]"),
    ]
}
