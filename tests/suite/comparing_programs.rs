//! `penrose diff` on two programs.

use serde_json::{Value, json};

use crate::support::Folder;

pub const SUM: &str = "// Adds up the squares below a number.
n 0 0 |end sum i|
@while $i $end ( @do
  $sum $i $i * + ->sum
  $i 1+ ->i
@end
'sum\n'W $sum N
";

fn pair(old: &str, new: &str) -> Folder {
    Folder::with(&[("old.flow", old), ("new.flow", new)])
}

fn compared(old: &str, new: &str, flags: &str) -> Value {
    pair(old, new).run(&format!("diff old.flow new.flow --effort 1 --json {flags}")).json()
}

#[test]
fn each_verdict_has_its_name_and_status() {
    let edits = [
        ("// Adds", "// Sums", "none", 0),
        ("end sum i|", "end sum i| s s", "layout", 0),
        ("$i $i *", "$i 2!", "code", 1),
        ("$i $i *", "$i $i +", "behavior", 1),
    ];
    for (from, to, change, status) in edits {
        let folder = pair(SUM, &SUM.replace(from, to));
        let ran = folder.run("diff old.flow new.flow --effort 1 --input 5");
        assert!(ran.stdout.starts_with(&format!("{change}: ")), "{}{}", ran.stdout, ran.stderr);
        assert_eq!(ran.status, status);
        assert_eq!(
            folder.run("diff old.flow new.flow --effort 1 --input 5 --json").json()["change"],
            change
        );
    }
}

#[test]
fn flow_is_compared_with_tiles_in_either_dialect() {
    let folder = Folder::with(&[
        ("a.flow", SUM),
        ("a.pr", ":1N;"),
        ("b.pen", ":1N;"),
        ("c.pr", ":'a'W;"),
        ("c.pen", ":'a'W;"),
    ]);
    folder.run("layout a.flow --effort 1 -o a.pen").ok();
    let change =
        |line: &str| folder.run(&format!("diff --json --effort 1 {line}")).json()["change"].clone();
    assert_eq!(change("a.flow a.pen"), "none");
    assert_eq!(change("a.pen a.flow --seed 3"), "layout");
    assert_eq!(change("a.pr b.pen"), "behavior");
    assert_eq!(change("c.pr c.pen"), "none");
}

#[test]
fn a_renamed_variable_is_no_changed_statement_but_a_wrong_one_is() {
    let renamed =
        SUM.replace("$sum", "$total").replace("->sum", "->total").replace(" sum ", " total ");
    assert_eq!(compared(SUM, &renamed, "")["change"], "none");
    let found = compared(SUM, &renamed.replace("$i $i *", "$i $end *"), "--input 4");
    let statements = found["statements"]
        .as_array()
        .unwrap()
        .iter()
        .map(|it| (it["text"].clone(), it["line"].clone()));
    assert_eq!(
        Vec::from_iter(statements),
        [(json!("sum += i * i"), json!(4)), (json!("total += i * end"), json!(4))]
    );
}

#[test]
fn the_runs_part_at_the_first_wrong_value_however_late_it_is_written() {
    let new = SUM.replace("$i $i *", "$i $i * $i @7000 = +");
    let text = pair(SUM, &new).run("diff old.flow new.flow --input 3 --input 9000").stdout;
    let before: u64 = (0..=7000).map(|i| i * i).sum();
    for part in [
        "behavior: the output differs (on 1 of 2 inputs)\n",
        "\n-    sum += i * i  # line 4: $sum $i $i * + ->sum\n",
        "On the input \"9000\":\n  The outputs first differ at line 2, column 12:",
        "The runs part at line 5, `i += 1`:\n",
        &format!("`sum` is {before} in the old run, and {} in the new\n", before + 1),
        "in round 7,001 of line 3, `while i < end:`\n",
        "ran last is line 4, `sum += i * i + (i == 7000)`",
    ] {
        assert!(text.contains(part), "no {part:?} in {text}");
    }
}

#[test]
fn a_parting_names_the_round_of_each_loop_and_the_item_of_an_array() {
    let old = "'abcd' 0 |a i| @while $i 3( @do 0 |j| @while $j 4( @do
        $a $j $i 9* ] ->a
        $j 1+ ->j @end ~ $i 1+ ->i @end $a N";
    let parting = &compared(old, &old.replace("$i 9*", "$i 9* $i $j * 6= +"), "")["parting"];
    assert_eq!(parting["values"], json!([{"name": "a[3]", "values": ["18", "19"]}]));
    assert_eq!([0, 1].map(|level| parting["rounds"][level]["round"].clone()), [3, 4]);
}

#[test]
fn runs_also_part_by_their_paths_by_their_output_and_by_a_fault() {
    let parting = &compared(SUM, &SUM.replace("$end (", "$end 1- ("), "--input 5")["parting"];
    assert_eq!((&parting["cause"], &parting["rounds"][0]["round"]), (&json!("paths"), &json!(5)));
    assert_eq!(parting["last_changed"][1]["line"], 3);

    let found = compared("'é\nééa'W 1N", "'é\nééb'W 1N", "");
    assert_eq!(found["parting"]["cause"], "output");
    assert_eq!(
        found["runs"][0]["output"],
        json!({"line": 2, "column": 3, "excerpts": ["ééa1", "ééb1"]})
    );

    let found = compared("'ab' 1[ ~", "\n'ab' 2[ ~", "");
    let summary =
        "behavior: the program now faults at line 2: index 2 is outside an array of 2 items";
    assert_eq!(found["summary"], summary);
}

#[test]
fn code_says_what_was_tried_and_what_was_not_reached() {
    let old = "n @if\n1N\n@end\n2N";
    let text = pair(old, &old.replace("1N", "3N"))
        .run("diff old.flow new.flow --input 0 --input 0.0")
        .stdout;
    assert!(
        text.starts_with(
            "code: other statements; the same output and ending on the 2 inputs tried"
        ),
        "{text}"
    );
    assert!(
        text.ends_with(
            "statements:\n  old line 2, `write_number(1)`\n  new line 2, `write_number(3)`\n"
        ),
        "{text}"
    );
}

#[test]
fn a_limit_proves_nothing_unless_the_outputs_have_differed_by_then() {
    let endless = |old, new| compared(old, new, "--max-steps 5000");
    let found = endless("@loop 1N @end", "@loop 1N 1N @end");
    assert_eq!((&found["change"], &found["runs"][0]["result"]), (&json!("code"), &json!("limit")));
    assert!(found["summary"].as_str().unwrap().contains("nothing is proved"));
    let folder = pair("@loop 1N @end", "@loop 1N 1N @end");
    let text = folder.run("diff old.flow new.flow --max-steps 5000").stdout;
    assert!(text.contains("the limit of 5,000 steps") && text.contains("--max-steps"), "{text}");
    assert_eq!(endless("1N 2N", "1N @loop @end")["change"], "code");
    assert_eq!(endless("1N", "@loop 1N @end")["change"], "behavior");
    assert_eq!(endless("@loop 1N @end", "@loop 2N @end")["change"], "behavior");
}

#[test]
fn the_picture_folds_what_is_unchanged_and_marks_tiles() {
    let long = String::from_iter((0..60).map(|number| format!("@{number} N\n")));
    let folder = pair(&long, &long.replace("@30 N", "@30 n + N"));
    assert_eq!(folder.run("diff old.flow new.flow -o a.png").status, 1);
    let (_, height) =
        penrose::Raster::open(folder.path("a.png"), &Default::default()).unwrap().size();
    assert!(height < 1000, "{height}");

    folder.write("old.pen", ":12+N34+N;");
    folder.write("new.pen", ":12*N34+N;");
    for line in ["old.pen new.pen", "old.pen new.flow"] {
        assert_eq!(folder.run(&format!("diff {line} --effort 1 -o a.svg")).status, 1);
        assert!(folder.text("a.svg").contains("behavior: the output differs"));
    }
}

#[test]
fn other_languages_are_compared_by_their_pictures_and_output() {
    let folder = Folder::with(&[]);
    let corner = "rules {\n A: A+A\n}\noperations {\n A: line(20)\n +: rotate(60)\n}\naxiom: A\niterations: 2\n";
    folder.write("a.l", corner);
    folder.write("b.l", format!("// A comment\n{corner}"));
    folder.write("c.l", corner.replace("60", "50"));
    assert!(folder.run("diff a.l b.l").ok().starts_with("none: "));
    let ran = folder.run("diff a.l c.l -o d.png");
    assert!(
        ran.status == 1
            && ran.stdout.contains("The pictures differ")
            && folder.path("d.png").exists()
    );
}

#[test]
fn what_cannot_be_compared_is_refused() {
    let folder = pair("1N", "@if");
    folder.run("render old.flow -o a.png").ok();
    folder.run("diff old.flow new.flow").says(2, &["new.flow:1"]);
    folder.run("diff old.flow a.png").says(2, &["another program"]);
    folder.run("diff a.png a.png --input 1").says(2, &["only programs"]);
    folder.run("diff old.flow old.flow -o a.gif").says(2, &["a still"]);
    folder.run("diff old.flow old.flow --input-file gone").says(2, &["gone"]);
}

#[test]
fn runs_part_inside_functions_and_for_loops() {
    let old = "@fn @fib |n -- value|
      $n 2( @if $n @return @end
      $n 1- @fib $n 2- @fib +
    @end
    0 |sum| 0 6 @for |i|
      $sum $i @fib + ->sum
    @end $sum N";
    assert_eq!(
        compared(old, &old.replace("fib", "f").replace("|i|", "|i| :~"), "")["change"],
        "layout"
    );

    let parting = &compared(old, &old.replace("$n 2-", "$n 3-"), "")["parting"];
    assert_eq!(parting["values"], json!([{"name": "n", "values": ["0", "-1"]}]));
    assert_eq!(parting["last_changed"][1]["line"], 3);

    let parting =
        &compared(old, &old.replace("@fib + ->sum", "@fib + $i 3= + ->sum"), "")["parting"];
    assert_eq!(parting["values"], json!([{"name": "sum", "values": ["4", "5"]}]));
    assert_eq!(parting["rounds"][0]["round"], 5);
}
