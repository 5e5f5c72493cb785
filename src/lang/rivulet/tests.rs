use std::collections::BTreeMap;

use super::*;
use crate::source::Source;
use crate::testing::{findings, printed};

/// Draws strands, for tests that need more glyphs than are worth drawing by hand.
#[derive(Default)]
struct Canvas(BTreeMap<(i32, i32), char>);

impl Canvas {
    /// `moves` are `U`, `D`, `L` and `R`. The first is the way into the first sign, from its hook.
    fn strand(mut self, (mut x, mut y): (i32, i32), moves: &str, marker: Option<char>) -> Self {
        for pair in moves.as_bytes().windows(2) {
            let sign = match pair {
                b"RR" | b"LL" => '─',
                b"UU" | b"DD" => '│',
                b"UR" | b"LD" => '╭',
                b"UL" | b"RD" => '╮',
                b"DR" | b"LU" => '╰',
                _ => '╯',
            };
            assert!(self.0.insert((y, x), sign).is_none());
            x += i32::from(pair[1] == b'R') - i32::from(pair[1] == b'L');
            y += i32::from(pair[1] == b'D') - i32::from(pair[1] == b'U');
        }
        self.0.extend(marker.map(|marker| ((y, x), marker)));
        self
    }

    /// A value strand for cell 0 of the list on `row`, which is 0 or 1.
    fn value(self, row: i32, value: i64) -> Self {
        let way = if value < 0 { "L" } else { "R" };
        let length = value.unsigned_abs() as usize + 1;
        match (row, value) {
            (_, 0) => self.strand((20, row), "RDD", None),
            (0, _) => self.strand((20, 0), &format!("D{}", way.repeat(length)), None),
            _ => self.strand((20, 1), &format!("RU{}", way.repeat(length)), None),
        }
    }

    /// From cell 0 of list 2 to cell 0 of list 1.
    fn reference(self) -> Self {
        self.strand((20, 0), "RDLL", Some('╴'))
    }

    fn action(self, value: i64, form: &str) -> Self {
        let moves = format!("L{}L{}", "D".repeat((value + 8) as usize), "U".repeat(8));
        match form {
            "cell" => self.strand((20, 12), &moves, None),
            "list" => self.strand((20, 12), &format!("{moves}LL"), None),
            _ => self.strand((20, 12), &moves, Some('╵')),
        }
    }

    /// About cell 0 of the list on `row`, or that whole list.
    fn question(mut self, row: i32, is_loop: bool, is_about_list: bool) -> Self {
        self.0.insert((row, 6), '╷');
        let top = if is_loop { "DRD" } else { "DLD" };
        let bottom = if is_about_list { "DLL" } else { "DD" };
        self.strand((6, row + 1), top, Some('╷')).strand(
            (if is_loop { 7 } else { 5 }, row + 3),
            bottom,
            None,
        )
    }

    fn glyph(mut self, level: i32) -> String {
        self.0.extend((0..level).map(|x| ((0, x), '╵')).chain([((28, 40), '╷')]));
        (0..29).flat_map(|y| (0..41).map(move |x| (y, x))).fold(String::new(), |text, at| {
            format!(
                "{text}{}{}",
                self.0.get(&at).unwrap_or(&' '),
                if at.1 == 40 { "\n" } else { "" }
            )
        })
    }
}

fn value(row: i32, value: i64) -> Canvas {
    Canvas::default().value(row, value)
}

fn filled(lists: [&[i64]; 2]) -> String {
    (0..2)
        .flat_map(|row| {
            lists[row as usize].iter().map(move |item| value(row, *item).action(1, "list").glyph(1))
        })
        .collect()
}

fn run_with(text: &str, options: RunOptions) -> Result<String, String> {
    printed(text, |source| parse(source, 1 << 30), &options)
}

fn lists(text: &str) -> String {
    let json = run_with(text, RunOptions { json: true, ..RunOptions::default() }).unwrap();
    json.trim_end().split(r#""lists":"#).nth(1).unwrap().replace(['"', '{', '}'], "")
}

#[test]
fn every_cell_of_the_command_table() {
    let unchanged = "2:[2,-3,4]";
    let start = filled([&[9, 4], &[2, -3, 4]]);
    assert_eq!(
        lists(&(start.clone() + &Canvas::default().reference().glyph(1))),
        format!("1:[11,4],{unchanged}")
    );
    for (command, results) in [
        (0, ["[2,4]", "[2,2]", "[2,-3,4]"]),
        (-1, ["[7,4]", "[7,2]", "[7,7,-4]"]),
        (2, ["[18,4]", "[18,8]", "[18,-12,0]"]),
        (-2, ["[4.5,4]", "[4.5,2]", "[4.5,-1.3333333333333333,0]"]),
        (4, ["[81,4]", "[81,16]", "[81,0.015625,0]"]),
        (-4, ["[3,4]", "[3,2]", "[3,0.6299605249474366,0]"]),
        (5, ["[1,4]", "[1,0]", "[1,-2,0]"]),
        (6, ["[-7,4]", "[-7,-2]", "[-7,-7,4]"]),
        (-3, ["[1,4]", "[11,6]", "[11,1,4]"]),
        (1, ["[9,2,4]", "[9,4,2]", "[9,4,2,-3,4]"]),
        (3, ["[11,4],2:[-3,4]", "[9,4,2],2:[-3,4]", "[9,4,4],2:[2,-3]"]),
    ] {
        for (form, wanted) in ["cell", "list", "list to list"].into_iter().zip(results) {
            let wanted = if wanted.contains(':') {
                format!("1:{wanted}")
            } else {
                format!("1:{wanted},{unchanged}")
            };
            assert_eq!(
                lists(
                    &(start.clone()
                        + &Canvas::default().reference().action(command, form).glyph(1))
                ),
                wanted,
                "{command} {form}"
            );
        }
    }
    // The swapped divisions would divide by a padding zero in the lists above.
    let start = filled([&[4, -2], &[7]]);
    for (command, results) in
        [(-5, ["[3,-2]", "[3,-1]", "[3,0]"]), (-6, ["[1.75,-2]", "[1.75,-3.5]", "[1.75,0]"])]
    {
        for (form, wanted) in ["cell", "list", "list to list"].into_iter().zip(results) {
            assert_eq!(
                lists(
                    &(start.clone()
                        + &Canvas::default().reference().action(command, form).glyph(1))
                ),
                format!("1:{wanted},2:[7]")
            );
        }
    }
}

#[test]
fn missing_cells_read_as_zero_and_only_appending_leaves_the_target_uncreated() {
    let alone =
        |command, form| lists(&Canvas::default().reference().action(command, form).glyph(1));
    assert_eq!(
        [
            alone(1, "cell"),
            alone(1, "list"),
            alone(1, "lists"),
            alone(3, "lists"),
            alone(2, "list")
        ],
        ["1:[0,0]", "1:[0]", "", "1:[0]", "1:[0]"]
    );
}

#[test]
fn whole_numbers_stay_exact_until_the_limit() {
    let power = value(0, 13).action(4, "cell").glyph(1);
    let huge = value(0, 7).glyph(1) + &power + &power + &power;
    assert_eq!(lists(&(huge.clone() + &value(0, 10).action(5, "cell").glyph(1))), "1:[7]");
    assert!(
        lists(&(huge.clone() + &value(0, 13).action(-4, "cell").glyph(1)))
            .starts_with("1:[6.630843263")
    );
    assert!(
        run_with(&(huge + &power.repeat(9)), RunOptions::default())
            .unwrap_err()
            .contains("--max-memory")
    );
}

#[test]
fn a_question_keeps_or_rolls_back_its_whole_block() {
    for (second, is_about_list, kept) in [
        (&[1, -1][..], false, true),
        (&[0, 1], false, false),
        (&[0, 1], true, true),
        (&[1, -1], true, false),
        (&[0], true, false),
    ] {
        let block = value(0, 1).glyph(3)
            + &value(0, 2).question(1, false, is_about_list).glyph(2)
            + &value(0, 4).glyph(2);
        let result = lists(&(filled([&[], second]) + &block + &value(0, 8).glyph(1)));
        assert!(result.starts_with(if kept { "1:[15]" } else { "1:[8]" }), "{second:?} {result}");
    }
}

#[test]
fn an_outer_rollback_undoes_a_long_inner_loop_in_little_memory() {
    let count = value(1, 10).glyph(2) + &value(1, 5).action(4, "cell").glyph(2);
    let inner = value(0, 1).glyph(3) + &value(1, -1).question(1, true, false).glyph(3);
    let program = |last| {
        filled([&[5], &[]]) + &count + &inner + &value(1, last).question(1, false, false).glyph(2)
    };
    let small = || RunOptions { max_memory: 1 << 19, ..RunOptions::default() };
    assert_eq!(run_with(&program(1), small()).unwrap(), "100004\n");
    assert_eq!(run_with(&program(-1), small()).unwrap(), "5\n");
}

#[test]
fn a_loop_restarts_its_own_block_and_not_the_one_around_it() {
    // The inner loop and the outer block start at the same glyph.
    let text = filled([&[], &[3]])
        + &value(1, -1).question(1, true, false).glyph(3)
        + &value(0, -1).question(0, false, false).glyph(2);
    let program = parse(&Source::new("a", &text), 1 << 30).unwrap();
    let mut machine = Machine::new(&program, &RunOptions::default());
    machine.run_until(99);
    let tallies: Vec<_> =
        machine.tallies.iter().map(|tally| (tally.runs, tally.rollbacks)).collect();
    assert_eq!((tallies, lists(&text).as_str()), (vec![(1, 0), (3, 2), (1, 1)], "2:[3]"));
}

#[test]
fn errors_point_at_the_sign() {
    for (text, wanted) in [
        ("x ╵╰─", "a:1:3: error: this start marker"),
        ("╵ ╷\n\n ╷", "a:3:2: error: this end marker"),
        ("╵╰─ ── ╷", "a:1:5: error: broken strand"),
        ("╵╭╮\n ╰╯ ╷", "a:1:2: error: broken strand"),
        ("╵╰─╮╷\n   │", "a:2:4: error: this strand runs out"),
        ("╵╰─ ╭╴\n    │ ╷", "a:1:5: error: this action strand has no data strand above it"),
        ("╵ ╷\n  │ ╷", "a:1:3: error: this question strand has no partner"),
        (
            &value(0, 1).action(7, "cell").glyph(1),
            "a:13:21: error: this action strand has the value 7",
        ),
        (&value(0, 1).action(2, "lists").glyph(1), "its data strand is a value"),
        (&value(0, 0).action(-2, "cell").glyph(1), "a:1:21: error: division by zero"),
        (&value(0, 0).action(5, "list").glyph(1), "a:1:21: error: division by zero"),
        (
            &(value(0, -8).glyph(1) + &value(0, 3).action(-4, "cell").glyph(1)),
            "a:30:21: error: root of the negative number -8",
        ),
    ] {
        let message = run_with(text, RunOptions::default()).unwrap_err();
        assert!(message.contains(wanted), "{message}");
    }
}

#[test]
fn tabs_prose_and_signs_outside_glyphs() {
    let text = "a table ──┐ is prose\n╵\t╰─╮\n\t  └─ ╷";
    assert_eq!(lists(text), "1:[3]");
    assert_eq!(
        findings(text, |source| parse(source, 1 << 30), &RunOptions::default()),
        ["2:2 a tab is taken to reach the next multiple of four columns"]
    );
}

#[test]
fn pseudo_code_reads_like_the_program() {
    let program =
        parse(&Source::new("a", include_str!("../../../examples/rivulet/countdown.riv")), 1 << 30)
            .unwrap();
    let wanted = "# glyph 1, level 1, line 3\nlist2[0] += 6\n  # glyph 2, level 2, line 8\n  list2[0] += -1\n  append list2[0] to list1\n  repeat if list2[0] > 0; else roll back\n";
    assert_eq!(program.pseudo_code().unwrap(), wanted);
}
