//! The printed text runs as the program does, and reads as its algorithm.

use std::panic::catch_unwind;

use super::{INPUT, notation, outcome, programs, statements_of, tiles};
use crate::lang::penrose::values::Statements;
use crate::lang::penrose::{Dialect, Program};
use crate::testing::{laid_out, listing};

pub const MANDELBROT: &str = include_str!("../../../../../tests/programs/named-mandelbrot.flow");

const MANDELBROT_STATEMENTS: &str = r#"row = -10
while row < 11:  # loop A
    column = -42
    while column < 14:  # loop B
        re, im, rounds = 0, 0, 0
        while (rounds < 27) * (re * re + im * im < 4):  # loop C
            re, im = re * re - im * im + column / 20, re * im * 2 + row / 9
            rounds += 1
        write(" .:-=+*#%@"[rounds / 3])
        column += 1
    write("\n")
    row += 1
"#;

/// Checks that the statements run as the program does, and returns their text. Returns `None` if the two
/// cannot be compared.
pub fn check_text(program: &Program, input: &str, steps: u64) -> Option<String> {
    // `Statements::of` refuses a program with a string that crosses a wide gap.
    let text = Statements::of(program).ok()?.to_string();
    let wanted = outcome(program, input, steps).filter(|_| !text.starts_with("# On arrays"))?;
    let found = catch_unwind(|| notation::run(&text, input)).ok();
    assert_eq!(found, Some(wanted), "\n{}\n{text}", program.source.text());
    Some(text)
}

/// Checks every program, and that each of `forms` occurs in the statements of at least one.
fn check_all(programs: impl Iterator<Item = Program>, forms: &[&str]) {
    let texts = String::from_iter(programs.filter_map(|program| check_text(&program, INPUT, 9000)));
    forms.iter().for_each(|form| assert!(texts.contains(form), "no program has `{form}`"));
}

#[test]
fn straight_lines_run_as_their_statements() {
    check_all(programs::straight_lines(), &["glyphs(", "pop()", " if ", " % ", "] = ", "\" \""]);
}

#[test]
fn tile_soups_run_as_their_statements() {
    check_all(programs::soups(), &["block = ", "fault(", "halt()", "while "]);
}

#[test]
fn layouts_run_as_their_statements() {
    check_all(programs::layouts(), &["break", "else:", "len(", "push(", " += "]);
}

#[test]
fn mandelbrot_is_its_formulas_with_names_or_with_letters() {
    assert_eq!(statements_of(&laid_out(MANDELBROT)), MANDELBROT_STATEMENTS);
    let letters = [("row", "a"), ("column", "b"), ("re", "c"), ("im", "d"), ("rounds", "f")];
    let pieces =
        MANDELBROT_STATEMENTS.split_inclusive(|character: char| !character.is_alphabetic());
    let lettered = pieces.map(|piece| {
        let word = piece.trim_end_matches(|character: char| !character.is_alphabetic());
        let letter = letters.iter().find(|(name, _)| *name == word);
        letter.map_or(piece.into(), |(name, letter)| piece.replace(name, letter))
    });
    let bare = tiles(&listing(MANDELBROT, 0).unwrap(), Dialect::Penrose);
    assert_eq!(statements_of(&bare), String::from_iter(lettered));
}

#[test]
fn programs_full_of_shuffles_need_no_real_stack() {
    for (flow, input) in [
        (include_str!("../../../../../tests/programs/flow/life.flow"), "....\n.##.\n.#..\n....\n"),
        (include_str!("../../../../../tests/programs/flow/brainfuck.flow"), ",>++[<+>-]<.\na"),
        (include_str!("../../../../../tests/programs/flow/sort.flow"), "3 1 4 1 5"),
    ] {
        let text = check_text(&laid_out(flow), input, 1 << 24).unwrap();
        assert!(!["push(", "pop(", "glyphs("].iter().any(|word| text.contains(word)), "{text}");
    }
}

#[test]
fn an_expression_that_doubles_gets_a_variable() {
    let text = statements_of(&tiles(&format!(":n{}N", ":*".repeat(60)), Dialect::Penrose));
    assert_eq!(text, format!("a = read_number()\n{}write_number(a * a)\n", "a *= a\n".repeat(59)));
}

#[test]
fn a_name_that_the_notation_uses_gets_an_underscore() {
    let text = statements_of(&laid_out("n n n |if e len| $if $e + $len + N"));
    let reads = "if_ = read_number()\ne_ = read_number()\nlen_ = read_number()\n";
    assert_eq!(text, format!("{reads}write_number(if_ + e_ + len_)\n"));
}

#[test]
fn the_loop_of_len_takes_no_letter() {
    let flow = "l @len @while : @do 1- :N @end";
    let wanted = "a = len(read_line())\nwhile a:  # loop A\n    a -= 1\n    write_number(a)\n";
    assert_eq!(statements_of(&laid_out(flow)), wanted);
    assert_eq!(statements_of(&tiles(&listing(flow, 0).unwrap(), Dialect::Penrose)), wanted);
}

#[test]
fn a_loop_may_start_from_the_zero_of_the_empty_stack() {
    let text = statements_of(&laid_out("@loop 1+ :N @end"));
    assert_eq!(text, "a = 0\nwhile 1:  # loop A\n    a += 1\n    write_number(a)\n");
}

#[test]
fn text_keeps_its_quotes_and_invisible_characters() {
    let program = tiles(":'\"\\#␀␛␊\u{a0}\u{202e}\u{301}\u{e0001}é'W", Dialect::Penrose);
    let text = check_text(&program, "", 100).unwrap();
    assert_eq!(text.trim_end(), r#"write("\"\\#\x00\x1b\n\xa0\u202e\u0301\U000e0001é")"#);
}
