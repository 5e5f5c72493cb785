use proptest::prelude::*;

use super::{Readers, Strands};
use crate::lang::RunOptions;
use crate::lang::rivulet::parse;
use crate::source::Source;
use crate::testing::{printed, random_rill, seeded};

fn strands(text: &str) -> Result<String, String> {
    let source = Source::new("a.rill", text);
    Strands::of(&source, Readers::Any, 1 << 30)
        .map(|strands| strands.text())
        .map_err(|problem| problem.locate(&source).to_string())
}

/// Lays out `text`, reads the result back as any `.riv` file is read, runs it, and returns the final lists.
fn lists(text: &str) -> String {
    let drawn = strands(text).unwrap_or_else(|error| panic!("{error}\n{text}"));
    let options = RunOptions { json: true, max_steps: Some(1_000_000), ..RunOptions::default() };
    let json = printed(&drawn, |source| parse(source, 1 << 30), &options)
        .unwrap_or_else(|error| panic!("{error}\n{text}\n{drawn}"));
    json.split_once(r#""lists":"#).unwrap().1.trim_end().strip_suffix('}').unwrap().to_owned()
}

/// Checks the rules of the language's own parser. It looks only at the characters, since our reader accepts
/// what these rules forbid.
fn assert_is_portable(drawn: &str) {
    let rows = Vec::from_iter(drawn.lines().map(|line| Vec::from_iter(line.chars())));
    let at = |[x, y]: [usize; 2]| *rows.get(y).and_then(|row| row.get(x)).unwrap_or(&' ');
    let is_met_from_below = |[x, y]: [usize; 2]| "│╰╯".contains(at([x, y + 1]));
    let is_met_from_above = |[x, y]: [usize; 2]| "│╭╮".contains(at([x, y.wrapping_sub(1)]));
    let squares = rows.iter().enumerate().flat_map(|(y, row)| (0..row.len()).map(move |x| [x, y]));
    for square @ [x, y] in squares {
        if at(square) == '╵' && at([x + 1, y]) == '╵' {
            let are_alike = is_met_from_below(square) == is_met_from_below([x + 1, y]);
            assert!(are_alike, "a strand's end is beside a marker at {square:?}\n{drawn}");
        }
        if at(square) == '╷' && is_met_from_below(square) && !is_met_from_above(square) {
            let mut next = [x, y + 1];
            let mut heading = [0, 1];
            while at(next) != '╷' {
                heading = match at(next) {
                    '╰' | '╮' => [heading[1], heading[0]],
                    '╭' | '╯' => [-heading[1], -heading[0]],
                    '│' | '─' => heading,
                    other => panic!("a question ends on {other:?}\n{drawn}"),
                };
                next = [0, 1].map(|axis| next[axis].wrapping_add_signed(heading[axis]));
            }
            assert!(next[1] > y, "the question at {square:?} does not go down\n{drawn}");
        }
    }
}

#[test]
fn strands_that_the_language_s_own_parser_refused_are_drawn_again() {
    for text in [
        "list2[0] += list1[0]",
        "list1[0] = 0\n\n  list1[0] += 1\n  keep if list3 ≥ 0, not all 0; else roll back",
    ] {
        assert_is_portable(&strands(text).unwrap());
    }
    for refused in ["╵╵\n╶╯╷", "╵╭─╮\n ╷╷│\n │╰╯\n ╰─ ╷"] {
        assert!(std::panic::catch_unwind(|| assert_is_portable(refused)).is_err());
    }
}

proptest! {
    #![proptest_config(seeded(150))]

    #[test]
    fn strands_keep_the_rules_of_the_language_s_own_parser(seed: u64) {
        assert_is_portable(&strands(&random_rill(seed).0).unwrap());
    }
}

proptest! {
    #![proptest_config(seeded(60))]

    #[test]
    fn strands_do_what_their_text_says_and_survive_the_round_trip(seed: u64) {
        let (text, wanted) = random_rill(seed);
        prop_assert_eq!(&lists(&text), &wanted, "{}", text);
        let program = parse(&Source::new("a.riv", &strands(&text).unwrap()), 1 << 30).unwrap();
        prop_assert_eq!(lists(&crate::lang::Runnable::pseudo_code(&program).unwrap()), wanted);
    }
}

#[test]
fn any_whole_number_is_drawn_exactly() {
    let long = "123456789".repeat(9);
    for number in (-1100..1100)
        .step_by(crate::testing::sweep(157, 7))
        .map(|number| number.to_string())
        .chain(["1000000".into(), format!("-{long}"), long])
    {
        assert_eq!(lists(&format!("list3[1] = {number}")), format!(r#"{{"3":[0,{number}]}}"#));
    }
}

#[test]
fn fractions_and_roots_are_drawn_too() {
    let text = "list1[0] = 9\nlist1[0] = root(list1[0], 2)\nlist1[1] = 4\nlist1[1] = 1 / list1[1]\neach i: list1[i] /= 2";
    assert_eq!(lists(text), r#"{"1":[1.5,0.125]}"#);
}

#[test]
fn reading_a_cell_that_is_not_there_makes_none() {
    assert_eq!(
        lists("list1[0] += list2[3]\nlist3[0] += list3[4]\n  keep if list5[2] > 0"),
        r#"{"1":[0],"3":[0]}"#
    );
}

#[test]
fn mistakes_are_refused_at_their_place() {
    for (text, wanted) in [
        ("list4[0] += 1", "1:1: error: there is no such list"),
        ("list1[0] += 1\n list1[0] += 1", "2:1: error: each level"),
        ("list1[list2[0]] += 1", "1:7: error: expected a number"),
        ("list1[0] = list2[0] + 1", "1:12: error: a strand can only"),
        ("list1[0] += 1.5", "1:14: error: expected the end"),
        ("list1[0] *= pop(list2)", "no command that does this"),
        ("keep if list1[0] > 1", "1:18: error: expected `> 0`"),
        ("list1[99999] += 1", "past the limit"),
        ("print é", "1:1: error: expected a statement"),
    ] {
        let message = strands(text).unwrap_err();
        assert!(message.contains(wanted), "{message}");
    }
}
