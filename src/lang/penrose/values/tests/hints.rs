//! Each mistake gets its hint, and programs that only look like one get none.

use super::statements::MANDELBROT;
use super::{MEMORY, tiles};
use crate::lang::flow::Study;
use crate::lang::penrose::Dialect;
use crate::lang::{RunOptions, Runnable};
use crate::source::{Hint, Problem, Source};
use crate::testing::{laid_out, listing, printed};

/// Each entry has a program, the kind of its hint, the text that starts where the hint points, and part of
/// the help.
const MISTAKES: &[(&str, &str, &str, &str)] = &[
    ("n 10 @mod N", "digits", "10 @mod", "`@10`"),
    ("5 10 + N", "digits", "10 +", "`@10`"),
    ("n 12 * N", "digits", "12 *", "`@12`"),
    ("n 100 / N", "digits", "100 /", "`@100`"),
    ("n |x| $x 25 - N", "digits", "25 -", "`@25`"),
    ("@def @dozen 12 @end n @dozen * N", "digits", "12 @end", "`@12`"),
    ("0 @while : 20 ( @do :N 1+ @end", "digits", "20 (", "`@20`"),
    ("9 @while : @do : 15 * N 1- @end", "digits", "15 *", "`@15`"),
    ("9 @while : @do :N 32 I 1- @end", "digits", "32 I", "`@32`"),
    ("@while i : 0) @do 32 - I @end", "digits", "32 -", "`@32`"),
    ("-1 N", "empty-stack", "-1", "`1_`"),
    ("-@12 N", "empty-stack", "-@12", "`@12_`"),
    ("n ! @if 1N @end", "empty-stack", "! @if", "`0=`"),
    ("n @if N @end", "empty-stack", "N @end", "`:`"),
    ("@def @not ! @end n @not N", "empty-stack", "! @end", "`0=`"),
    ("i ' ' = @if 1N @end", "number-against-array", "= @if", "a backquote and a space"),
    ("i |key| 'q' $key = N", "number-against-array", "= N", "`q"),
    ("l 0[ 'y' = N", "number-against-array", "= N", "`y"),
    ("n '' + W", "added-to-nothing", "+ W", "`1a`"),
    ("'' @while i :0) @do + @end ~ W", "added-to-nothing", "+ @end", "`1a`"),
    ("'done\\n' W", "backslash", "\\n", "`␊`"),
    ("'a\\tb' W", "backslash", "\\t", "`␉`"),
    ("5 0 [", "sure-fault", "[", "the array, the index"),
    ("'ab' 2 [", "sure-fault", "[", "the last is 1"),
    ("0 'ab' [ I", "sure-fault", "[", "the array, the index"),
    ("1 2 3 3a |list| $list 3 9 ] N", "sure-fault", "]", "the last is 2"),
    ("'ab' 1_ [ I", "sure-fault", "[", "from 0"),
    ("'hi' L", "sure-fault", "L", "`W`"),
    ("5 @while : @do : N : 1- @end", "leftover", "@while", "`~`"),
    ("@while i : 0) @do : I @end", "leftover", "@while", "`~`"),
    ("5 @while : @do : N @end", "endless-loop", "@while", "`1-`"),
    ("0 0 |i sum| @while $i 5( @do $sum $i + ->sum @end", "endless-loop", "@while", "`1-`"),
    ("5 @loop :N : 0= @if @break @end @end", "endless-loop", "@loop", "`1-`"),
];

const RIGHT: &[&str] = &[
    MANDELBROT,
    "n @10 @mod N",
    "n 91+ @mod N",
    "12+N",
    "12 2a N",
    "n n 21c NNNN",
    "10/ N",
    "12 |a b| $b N",
    "1 2 3",
    "7 48*I N",
    "n |unused| 91+I",
    "1_ N",
    "n 2! N",
    "@loop 1+ :N @end",
    "@while n :0) @do + @end ~ N",
    "0 @if + @end",
    "i `␠ = N",
    "l 'quit' = N",
    "@while l :1_= 0= @do W @end",
    "n 1a '' + W",
    "'ab' 1+ W",
    "'/\\ \\_/' W",
    "'ab' 1 [ I",
    "'ab' n [ I",
    "'' n @if 'a' + 0[ I @end",
    "5 @while : @do : 1- @end 6a N",
    "5 @while : @do : 1- @end",
    "0 @while i :0) @do @end ~ @while : @do I @end",
    "0 1 @loop :N 48*I #+ @end",
    "5 @while : @do :N 1- @end",
    "1 @while : @do n @if @break @end @end",
    "1 @while : @do n @if ; @end @end",
    "@while 1 @do 1N @end",
    "1 |going| @while $going @do n 0= @if 0 ->going @end @end",
];

fn flow_hints(flow: &str) -> Vec<Hint> {
    let source = Source::new("a", flow);
    Study::of(&source, MEMORY).unwrap().hints(&source)
}

fn hints_on_tiles(text: &str) -> Vec<Hint> {
    tiles(text, Dialect::Penrose).hints(&RunOptions::default())
}

fn kinds(hints: &[Hint]) -> Vec<&'static str> {
    hints.iter().map(|hint| hint.kind.name()).collect()
}

#[test]
fn each_mistake_gets_one_hint_with_its_place_and_help() {
    let mut wrong = Vec::new();
    for (flow, kind, place, help) in MISTAKES {
        let hints = flow_hints(flow);
        let is_right = kinds(&hints) == [*kind]
            && flow.find(place) == Some(hints[0].span.start as usize)
            && format!("{:?}", hints[0].help).contains(help);
        if !is_right {
            wrong.push(format!("{flow}: {hints:?}"));
        }
    }
    assert!(wrong.is_empty(), "{}", wrong.join("\n"));
}

#[test]
fn a_negative_number_is_offered_with_all_its_digits() {
    let hints = flow_hints("-12 N");
    assert!(format!("{hints:?}").contains("`@12_`"), "{hints:?}");
}

#[test]
fn tiles_get_the_hints_of_their_flow() {
    // Digits get a hint only where they are adjacent in the text, and a layout may separate them.
    for (flow, kind, ..) in MISTAKES.iter().filter(|(_, kind, ..)| *kind != "digits") {
        assert_eq!(kinds(&hints_on_tiles(&listing(flow, 0).unwrap())), [*kind], "{flow}");
    }
    assert_eq!(kinds(&hints_on_tiles(":5 10+N;")), ["digits"]);
}

#[test]
fn right_programs_get_no_hint() {
    let hinted = RIGHT.iter().map(|flow| (flow, kinds(&flow_hints(flow))));
    assert_eq!(Vec::from_iter(hinted.filter(|(_, kinds)| !kinds.is_empty())), []);
}

#[test]
fn the_gallery_gets_no_hint() {
    let mut checked = 0;
    for folder in ["examples", "benches/programs"] {
        let folder = std::path::Path::new(env!("CARGO_MANIFEST_DIR")).join(folder);
        for path in folder.read_dir().unwrap().map(|entry| entry.unwrap().path()) {
            let hints_of = match path.extension().and_then(|extension| extension.to_str()) {
                Some("flow") => flow_hints,
                Some("pen") => hints_on_tiles,
                _ => continue,
            };
            assert_eq!(hints_of(&std::fs::read_to_string(&path).unwrap()), [], "{path:?}");
            checked += 1;
        }
    }
    assert!(checked > 10);
}

#[test]
fn the_step_limit_names_the_loop_that_the_run_was_in() {
    for (flow, name, place) in [
        ("3 @while : @do 1- @end\n@loop 1+ @end", "loop B,", "2:1"),
        ("@while 1 @do\n  @while n @do @end\n@end", "loop B in A,", "2:3"),
        ("1N\n@loop 'abcdef' @len ~ @end", "loop A,", "2:1"),
    ] {
        let program = |_: &Source| Ok::<_, Problem>(laid_out(flow));
        for steps in [1000, 1007, 1013] {
            let options = RunOptions { max_steps: Some(steps), ..RunOptions::default() };
            let message = printed(flow, program, &options).unwrap_err();
            assert!(message.contains(name) && message.contains(place), "{message}");
        }
    }
}
