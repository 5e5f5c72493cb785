//! Limits, and what is left on disk when things go wrong.

use crate::support::Folder;

const LOOP: &str = "╵╵ ╷\n   ╰─╮\n     ╷\n     │ ╷\n";

/// Small limits keep this quick; `cargo bench -- limits` meets the default ones.
#[test]
fn every_limit_is_named_with_its_flag() {
    let endless_append = format!("╵╰─╷\n\n╵╵╰─\n  ╭╴\n  │\n ─╯ ╷\n\n{LOOP}");
    for (name, text, flags, wanted) in [
        ("a.flow", "'ab' @loop :+ @end", "", "--max-memory"),
        ("a.flow", "'ab' @loop :2a @end", "", "--max-memory"),
        ("a.flow", "'ab' @loop :* @end", "", "--max-memory"),
        ("a.flow", "@loop 1 @end", "", "--max-memory"),
        ("a.flow", "@loop 1a @end", "", "nest deeper than the limit of 1,000"),
        ("a.flow", "@loop 'abc'W @end", "--json", "--max-memory"),
        ("a.flow", "@loop @end", "--max-steps 1e7", "--max-steps"),
        ("a.pen", ":99!9!d", "", "--max-memory"),
        ("a.pen", ":99!9!a", "", "--max-memory"),
        ("a.pen", ":10/L", "", "--max-memory"),
        ("a.pen", ":'\nCEBCAACCCCAAEDBEDBCAEDDB-E:'", "--max-memory 9k", "--max-memory"),
        ("a.pen", ":12345", "--max-source-size 5", "--max-source-size"),
        ("a.pen", &format!(":{}", "1".repeat(20_000)), "", "--max-memory"),
        (
            "a.l",
            "rules: F: FF\noperations:\naxiom: F\niterations: 99",
            "",
            "the most iterations that fit is 18",
        ),
        ("a.riv", &endless_append, "", "--max-memory"),
        ("a.riv", &format!("╵╰─╷\n\n{LOOP}"), "--max-steps 999", "--max-steps"),
        ("a.riv", &format!("{}╷", "╵".repeat(1001)), "", "nest deeper"),
        (
            "a.riv",
            &format!("{}{}{}", "╵ ".repeat(999), "\n".repeat(999), " ╷".repeat(999)),
            "",
            "rows of glyphs",
        ),
        ("a.pat", "1 while 0 1 h:|. 1 end", "", "--max-memory"),
        ("a.pat", &"1 if ".repeat(1001), "", "nest deeper"),
    ] {
        let folder = Folder::with(&[(name, text)]);
        folder.run(&format!("run {name} --max-memory 4M {flags}")).says(3, &[wanted]);
    }
}

#[test]
fn a_million_calls_may_wait_at_once() {
    let sum = "@fn @sum |n -- total| $n @if $n 1- @sum $n + @else 0 @end @end @1000000 @sum N";
    assert_eq!(Folder::with(&[("a.flow", sum)]).run("run a.flow --effort 1").ok(), "500000500000");
}

#[test]
fn endless_recursion_meets_the_memory_limit_and_names_its_function() {
    let flow = "@fn @start 0 @deeper @end\n@fn @deeper |n| $n 1+ @deeper @end\n@start";
    let wanted = [
        "error: `@deeper` is ",
        " calls deep",
        "--max-memory",
        "a.flow:2:23: note: in this call of `@deeper`, ",
        "a.flow:3:1: note: in this call of `@start`",
    ];
    Folder::with(&[("a.flow", flow)]).run("run a.flow --effort 1 --max-memory 4M").says(3, &wanted);
}

#[test]
fn the_deepest_arrays_are_compared_printed_and_freed() {
    let folder =
        Folder::with(&[("a.flow", "7 @1000 @while : @do s1as 1- @end ~ ::=N :_N #-~ :1+")]);
    let ran = folder.run("run a.flow --json").ok();
    assert!(
        ran.contains(r#""output":"1-7""#)
            && ran.contains(&format!("{}8{}", "[".repeat(1000), "]".repeat(1000)))
    );
    folder.run("render a.flow -o a.html").ok();
}

#[test]
fn oversized_pictures_are_refused_before_anything_is_written() {
    let folder = Folder::with(&[("a.pen", ":1"), ("a.flow", "@loop 'abc'W @end")]);
    folder.run("tiling -o a.png --size 40000x40000").says(3, &["--max-pixels"]);
    folder.run("tiling -o a.svg --scale 0.01").says(3, &["--max-tiles"]);
    folder.run("tiling -o a.svg --scale 1 --coordinates").says(3, &["--coordinates"]);
    folder.run("render a.pen -o a.gif --width 20000").says(3, &["--max-memory"]);
    folder.run("render a.pen --scale 1e9").says(3, &["--scale"]);
    assert_eq!(folder.names(), ["a.flow", "a.pen"]);
    folder.run("render a.flow --max-memory 1M").says(3, &["the output", "--max-memory"]);
    assert!(
        folder.run("render a.pen -o - --max-tiles 1").ok().contains("Blank tiles are left out")
    );
}

#[test]
fn a_very_thick_wall_is_animated_only_in_part() {
    let folder = Folder::with(&[("a.pat", "0 1e11 h:_|.")]);
    folder.run("render a.pat -o a.gif").says(3, &["--range"]);
    folder.run("render a.pat -o a.gif --width 200 --range 9000000..9000030").ok();
}

#[test]
fn a_failed_write_leaves_the_old_file_and_nothing_else() {
    let folder = Folder::with(&[("a.svg", "old")]);
    let disk_full = penrose::write_file(folder.path("a.svg"), |out| {
        out.write_all(&[0; 1 << 20])?;
        Err(std::io::ErrorKind::StorageFull.into())
    });
    assert!(disk_full.unwrap_err().to_string().contains("cannot write"));
    assert_eq!((folder.text("a.svg").as_str(), folder.names().len()), ("old", 1));
}
