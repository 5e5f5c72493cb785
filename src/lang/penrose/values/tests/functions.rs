//! Functions and the everyday words: they run as their text says, print as they run, and refuse misuse.

use super::direct::Direct;
use super::statements::check_text;
use super::{MEMORY, statements_of, tiles};
use crate::lang::flow::Study;
use crate::lang::penrose::{Dialect, Machine, Program};
use crate::lang::{RunOptions, Status, Streams};
use crate::source::Source;
use crate::testing::{laid_out, laid_out_as_page, printed, random_functions, sweep};

fn output_and_stack(program: &Program) -> (String, serde_json::Value) {
    let mut output = Vec::new();
    let streams = Streams { input: &mut std::io::empty(), output: &mut output };
    let mut machine = Machine::new(program, &RunOptions::default(), streams);
    assert_eq!(machine.run_until(1 << 40).unwrap().status, Status::Halted);
    let stack = serde_json::to_value(&machine.stack).unwrap();
    drop(machine);
    (String::from_utf8(output).unwrap(), stack)
}

/// JSON has one kind of number, and `serde_json` has several.
fn as_floats(value: &serde_json::Value) -> serde_json::Value {
    match value.as_array() {
        Some(items) => items.iter().map(as_floats).collect(),
        None => value.as_f64().unwrap().into(),
    }
}

fn check_against_the_text(text: &str, program: &Program) {
    let words = Vec::from_iter(text.split_whitespace());
    let wanted = Direct::run(&words);
    let (output, stack) = output_and_stack(program);
    assert_eq!(output, wanted.output, "{text}");
    assert_eq!(as_floats(&stack), serde_json::to_value(&wanted.stack).unwrap(), "{text}");
}

#[test]
fn random_programs_run_on_a_page_as_their_text_and_their_statements_say() {
    let mut all_statements = String::new();
    for seed in 0..sweep(60, 600) {
        let text = random_functions(seed);
        let layout = laid_out_as_page(&text);
        check_against_the_text(&text, &tiles(&layout.listing(), Dialect::Penrose));
        all_statements.extend(check_text(&layout.to_program(), "", 1 << 40));
    }
    for form in
        ["def ", "global ", "for ", " in range(", "elif ", "abs(", "fill(", "push(", "loop_items"]
    {
        assert!(all_statements.contains(form), "no program has `{form}`");
    }
}

#[test]
fn random_programs_run_in_the_compact_layout_too() {
    let short = (0..).map(random_functions).filter(|text| text.len() < 600);
    for text in short.take(sweep(2, 12)) {
        let program = laid_out(&text);
        check_against_the_text(&text, &program);
        assert_eq!(statements_of(&program), statements_of(&laid_out_as_page(&text).to_program()));
    }
}

#[test]
fn statements_have_functions_loops_and_shared_names() {
    let text = "0 |calls|
        @fn @steps |n -- count|
          $calls 1+ ->calls
          $n 2( @if 0 @elif $n 2 @mod @do $n 3* 1+ @steps 1+ @else $n 2/ @steps 1+ @end
        @end
        1 4 @for |i| $i @steps N @end";
    let wanted = "\
def steps(n):
    global calls
    calls += 1
    return 0 if n < 2 else (steps(n * 3 + 1) + 1) if n % 2 else (steps(n / 2) + 1)

calls = 0
for i in range(1, 4):  # loop A
    a = steps(i)
    write_number(a)
";
    assert_eq!(statements_of(&laid_out_as_page(text).to_program()), wanted);
}

fn run(text: &str, max_memory: u64) -> Result<String, String> {
    let options = RunOptions { max_memory, ..RunOptions::default() };
    printed(text, |_| Ok(laid_out_as_page(text).to_program()), &options)
}

#[test]
fn odd_programs_run() {
    for (text, output) in [
        ("@fn @unused 1 N @end 2 N", "2"),
        ("@hello ; @fn @hello 1 N @end", "1"),
        ("@fn @stop ; @end 1 N @stop 2 N", "1"),
        ("@fn @nothing || @end @nothing @nothing 3 N", "3"),
        ("@def @leave 4 @return @end @fn @f |-- x| @leave 5 @end @f N", "4"),
        ("@def @stop @break @end 0 5 @for 7 @stop @end 6 N", "6"),
        ("1 |a| @fn @f $a N @end 2 |a| @f", "1"),
        ("1 |a| @fn @f $a N @end 1+ |a| @f", "2"),
        ("@def @elif 8 @end @def @return 9 @end @elif @return NN", "98"),
        ("@0.1 N @-0 N @123456789.012345 N @2.50 N", "0.10123456789.0123452.5"),
        ("0 3 @for @return @end @def @return N @end", "012"),
    ] {
        assert_eq!(run(text, MEMORY), Ok(output.into()), "{text}");
    }
}

#[test]
fn misuse_is_an_error_with_its_place_and_cause() {
    for (text, place, cause) in [
        ("@fn @f |a| + @end", "+", "needs 2 values, and `@f` has only 1"),
        ("@fn @f |a| 1c @end", "c", "needs 3 values, and `@f` has only 2"),
        ("5 0 3 @for + @end", "+", "a round of `@for` has only 1"),
        ("'ab' @each |a b| @end", "|a b|", "a round of `@each` has only 1"),
        ("@fn @f 1 } @end", "}", "uses the bottom of the stack"),
        ("@fn @f |-- a b| 1 @end", "@end", "has 2 results, and returns here with 1 value"),
        ("@fn @f n @if 1 @end @return @end", "@return", "height of the stack is not known"),
        ("0 3 @for l u @end", "@end", "height of the stack is not known"),
        ("1 @if @fn @f @end @end", "@fn", "outside any block"),
        ("@return", "@return", "no function around"),
        ("@loop @f @end @fn @f @break @end", "@break", "no loop around"),
        ("@fn @f $a @end 1 |a| @f", "$a", "no place is named `a`"),
        ("1 |a| @fn @f $a N @end @fn @g @f @end ~ @g", "@g", "does not hold here"),
        ("1 |a| @fn @f |b| $a N @end @f", "@f", "takes its place as an argument"),
        ("|a -- b|", "|a -- b|", "only a function has results"),
        ("@0.1234567890123456", "@0.1234567890123456", "more than 15 digits"),
        ("1 @if @elif 2 @end", "@end", "needs `@do`"),
        ("@fn @f @end @def @f @end", "@f", "defined twice"),
    ] {
        let source = Source::new("a.flow", text);
        let Err(problem) = Study::of(&source, MEMORY) else { panic!("{text} is accepted") };
        assert!(problem.message().contains(cause), "{text}: {}", problem.message());
        assert_eq!(source.slice(problem.span().unwrap()), place, "{text}");
    }
}

#[test]
fn a_fault_names_the_calls_that_wait_with_repeats_folded() {
    let text = "@fn @item 1 0[ @end\n@fn @down |n| $n @if $n 1- @down @end @item @end\n@40 @down";
    let message = run(text, MEMORY).unwrap_err();
    let notes = ["call of `@item`", "call of `@down`, 40 times over", "call of `@down`\n"];
    let places =
        notes.map(|note| message.find(note).unwrap_or_else(|| panic!("{note}\n{message}")));
    assert!(places.is_sorted(), "{message}");
}

#[test]
fn recursion_without_end_names_its_function() {
    let message = run("@fn @again @again @end @again", 1 << 16).unwrap_err();
    assert!(message.contains("`@again` is") && message.contains("memory limit"), "{message}");
}
