//! Messages that say what was probably meant.

use crate::support::Folder;

fn about(name: &str, text: &str, line: &str) -> crate::support::Ran {
    Folder::with(&[(name, text)]).run(line)
}

#[test]
fn a_loose_end_says_which_it_is_and_where_it_goes_on() {
    about("a.pen", ":nv", "check a.pen").says(0, &["the true way out", "the false way out"]);
    for turn in [">", "<", "1v"] {
        about("a.pen", &format!(":67{turn}"), "check a.pen").says(0, &["the path that turns here"]);
    }
    about("a.pen", ":67>", "check a.pen").says(0, &["`AAEDDB-west:;`"]);
    assert!(Folder::with(&[]).run("tile AAEDDB-west").ok().starts_with("AAEDDB: a"));
}

#[test]
fn digits_that_are_meant_as_a_number_are_pointed_out() {
    for (text, number) in [(":100(", "@100"), (":10(", "@10"), ("42N", "@42"), ("n 256*N", "@256")]
    {
        about("a.flow", text, "check a.flow --pedantic").says(1, &[&format!("write `{number}`")]);
    }
    for text in ["12+N", "123**", "12NN", "01a", "000", "1 0 0(", "'100'W", "n:12+*"] {
        about("a.flow", text, "check a.flow --pedantic").ok();
    }
}

#[test]
fn a_step_limit_after_the_end_of_input_suggests_input() {
    let endless = "n @while : @do 1- @end";
    about("a.flow", endless, "render a.flow --max-steps 999")
        .says(0, &["end of its input", "--input"]);
    about("a.flow", "@loop @end", "render a.flow --max-steps 999")
        .says(0, &["raise it with --max-steps"]);
}

#[test]
fn operators_in_l_ang_get_their_function() {
    for (written, call) in [
        ("-n", "neg(n)"),
        ("n*0.7", "multiply(n, 0.7)"),
        ("n / 2", "divide(n, 2)"),
        ("n-1", "subtract(n, 1)"),
        ("n+n", "add(n, n)"),
        ("2*n", "multiply(2, n)"),
    ] {
        let text = format!(
            "config {{\n n: 9\n}}\naxiom: F\nrules {{\n}}\niterations: 1\noperations {{\n F: line({written})\n}}\n"
        );
        let ran = about("a.l", &text, "render a.l");
        assert!(ran.status != 0 && ran.stderr.contains(call), "{written}: {}", ran.stderr);
    }
}

#[test]
fn folders_and_stray_arguments_are_named_for_what_they_are() {
    let folder = Folder::with(&[("a.pen", ":1N"), ("d/b.pen", "")]);
    for (line, wanted) in [
        ("render .", ". is a folder"),
        ("run d", "d is a folder"),
        ("render a.pen -o out/", "out/ is a folder"),
        ("tiling -o d", "d is a folder"),
        ("render a.pen -o gone/a.svg", "the folder gone does not exist"),
        ("render a.pen a.png", "`-o a.png`"),
        ("run a.pen 12 8", "`--input '12 8'`"),
        ("render a.pen --dark", "`--theme dark`"),
    ] {
        folder.run(line).says(2, &[wanted]);
    }
}

#[test]
fn a_slip_in_flow_is_blamed_where_it_was_made() {
    let ten_in_a_loop = "1 |n|\n@while $n 10 ( @do\n  $n $n * N\n  $n 1+ ->n\n@end\n";
    let inner_open = "3 |n|\n@while $n @do\n  $n 2= @if\n    $n N\n  $n 1- ->n\n@end\n";
    for (text, status, wanted) in [
        (ten_in_a_loop, 2, &["2:11", "write `@10`"][..]),
        ("10 |n|\n@while $n @do $n N $n 1- ->n @end\n", 0, &["1:1: hint", "write `@10`"]),
        (inner_open, 2, &["3:9", "this `@if` has no `@end`", "after line 4"]),
        ("5 |total|\ntotal N\n", 2, &["2:1", "`$total`"]),
        ("7 2 @mdo N\n", 2, &["`@mod`"]),
        ("l |p| $p u |x y| $p W\n", 2, &["is unknown", "`u` pushes a number of values"]),
    ] {
        about("a.flow", text, "check a.flow").says(status, wanted);
    }
    about("a.flow", "12 |a b| $a $b + N", "check a.flow --pedantic").ok();
}
