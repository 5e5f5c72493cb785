//! Files, streams, messages and exit statuses.

use std::io::{Read, Write};

use serde_json::json;

use crate::support::Folder;

const ENDLESS: &str = ":.|\n-s:|";

#[test]
fn render_writes_an_svg_beside_the_source() {
    let folder = Folder::with(&[("Héllo there.PEN", ":'Hi'W;")]);
    assert_eq!(folder.run("render 'Héllo there.PEN'").ok(), "");
    assert!(folder.text("Héllo there.svg").contains("output: Hi"));
}

#[test]
fn input_comes_as_text_from_a_file_or_piped() {
    let folder = Folder::with(&[("a.pen", ":lW;"), ("in.txt", "from a file")]);
    assert!(folder.run("render a.pen -o - --input typed").ok().contains("output: typed"));
    assert!(
        folder.run("render a.pen -o - --input-file in.txt").ok().contains("output: from a file")
    );
    assert!(folder.pipe("render a.pen -o -", "piped").ok().contains("output: piped"));
    assert_eq!(folder.run("run a.pen --input-file in.txt").ok(), "from a file");
    assert_eq!(folder.pipe("run - --lang pen --input 7", ":n1+N").ok(), "8");
}

#[test]
fn a_prompt_is_seen_before_input_is_read() {
    let folder = Folder::with(&[("a.pen", ":`?In:*N")]);
    let mut child = folder.command("run a.pen").spawn().unwrap();
    let mut prompt = [0];
    child.stdout.as_mut().unwrap().read_exact(&mut prompt).unwrap();
    child.stdin.as_mut().unwrap().write_all(b"12\n").unwrap();
    assert_eq!((&prompt, &child.wait_with_output().unwrap().stdout[..]), (b"?", &b"144"[..]));
}

#[test]
fn a_fault_or_an_endless_run_still_gets_its_picture() {
    let folder = Folder::with(&[("fault.pen", ":50[1"), ("endless.pen", ENDLESS)]);
    folder.run("render fault.pen").says(1, &["fault.pen:1:4: error: 5 is not an array"]);
    assert!(folder.text("fault.svg").contains("Fault after 3 steps"));
    folder.run("render endless.pen").says(0, &["warning", "100,000,000 steps", "--max-steps"]);
    assert!(folder.text("endless.svg").contains("still running"));
    folder.run("run endless.pen --max-steps 9").says(3, &["--max-steps"]);
    assert_eq!(folder.run("render endless.pen --step 9").stderr, "");
}

#[test]
fn json_reports_runs_steps_and_tiles() {
    let folder = Folder::with(&[("a.pen", ":10/'a'12/N"), ("b.pen", ":7\nDBEDDB:;")]);
    let wanted = json!({"status": "left", "steps": 10, "output": "0.5", "stack": ["inf", [97]]});
    assert_eq!(folder.run("run a.pen --json").json(), wanted);
    let trace = folder.run("trace b.pen --json").ok();
    assert_eq!(
        trace.lines().nth(1),
        Some(r#"{"step":2,"tile":"CAEDDB","heading":"W","glyph":null,"stack":[7]}"#)
    );
    assert!(
        folder
            .run("trace b.pen")
            .ok()
            .ends_with("3  DBEDDB  north    ;      7\nHalted after 3 steps\n")
    );
    assert_eq!(folder.run("tile origin --json").json()["neighbors"]["W"], "DD-S");
    folder.run("tile AEB").says(2, &["`AEBA`"]);
}

#[test]
fn bad_usage_says_what_would_be_right() {
    let folder = Folder::with(&[("a.pen", ":1"), ("a.txt", ":1"), ("b.pen", ":1\n AXB:2")]);
    folder.run("run a.txt").says(2, &["extension", "--lang"]);
    folder.run("run missing.pen").says(2, &["cannot read missing.pen"]);
    folder.run("run b.pen").says(2, &["b.pen:2:3:", "A to E"]);
    folder.run("render a.pen -o a.bmp").says(2, &[".svg, .png"]);
    folder.run("render a.pen -o a.png --format svg").says(2, &["disagrees"]);
    folder
        .run("render a.pen -o - --iterations 3")
        .says(0, &["--iterations has no effect on a .pen program"]);
    folder.pipe("run - --lang pat", "# note").says(2, &["starts with //"]);
    folder.run("trace a.pen --symbols").says(2, &["unexpected argument '--symbols'"]);
    folder.run("render a.pen --theme sepia").says(2, &["light, dark, print or auto"]);
    folder.run("render a.pen --scale 9 --width 9").says(2, &["not both"]);
    folder.run("render a.pen -o nowhere/a.svg").says(2, &["cannot write nowhere/a.svg"]);
    assert_eq!(folder.names(), ["a.pen", "a.txt", "b.pen"]);
}

#[test]
fn an_input_is_never_overwritten() {
    let folder = Folder::with(&[("a.svg", ":1"), ("a.pen", ":1")]);
    folder.run("render a.svg --lang pen").says(2, &["overwrite"]);
    folder.run("render a.pen --input-file ./a.svg").says(2, &["overwrite"]);
    assert_eq!(folder.text("a.svg"), ":1");
}

#[test]
fn sources_are_read_as_people_save_them() {
    let folder = Folder::with(&[]);
    let text = "# π\n:'é'W\nBCACC-e:πN;\n";
    let utf16 = |order: fn(u16) -> [u8; 2], mark: &str| {
        format!("{mark}{text}").encode_utf16().flat_map(order).collect()
    };
    let saved: [Vec<u8>; 6] = [
        format!("\u{feff}{text}").into(),
        text.replace('\n', "\r\n").into(),
        text.replace('\n', "\r").into(),
        utf16(u16::to_le_bytes, "\u{feff}"),
        utf16(u16::to_be_bytes, "\u{feff}"),
        utf16(u16::to_le_bytes, ""),
    ];
    for bytes in saved {
        folder.write("a.Pen", bytes);
        assert_eq!(folder.run("run a.Pen").ok(), "é3.141592653589793");
    }
    folder.write("a.pen", b":'\xe9'W");
    folder.run("run a.pen").says(2, &["a.pen:1:3:", "code page", "UTF-8"]);
}

#[test]
fn a_closed_pipe_ends_the_command_quietly() {
    let folder = Folder::with(&[("a.pen", ":.1N|\n-s:|")]);
    for line in [
        "run a.pen",
        "trace a.pen --json",
        "tiling -o - --scale 3",
        "tiling -o - --format png --scale 3",
    ] {
        let mut child = folder.command(line).spawn().unwrap();
        child.stdout.take().unwrap().read_exact(&mut [0; 16]).unwrap();
        let output = child.wait_with_output().unwrap();
        assert_eq!((output.status.code(), &output.stderr[..]), (Some(0), &b""[..]), "{line}");
    }
}

#[test]
fn check_warns_and_fails_only_when_strict() {
    let folder = Folder::with(&[("good.pen", ":1N"), ("odd.pen", ":1“N"), ("bad.pen", "x")]);
    folder.run("check good.pen odd.pen").says(0, &["odd.pen:1:3: warning", "curly"]);
    folder.run("check --strict odd.pen good.pen").says(1, &[]);
    folder.run("check bad.pen odd.pen").says(2, &["bad.pen:1:1", "odd.pen:1:3"]);
}

#[test]
fn flow_is_laid_out_run_and_blamed_in_its_own_text() {
    let folder =
        Folder::with(&[("a.flow", "// count\n3 @while : @do\n  :N 1-\n@end\n'ab' 5[ ; 1")]);
    folder.run("layout a.flow -o a.pen").ok();
    assert!(folder.text("a.pen").contains("# line 3: :N 1-\n"));
    assert_eq!(folder.run("run a.pen --json").json(), folder.run("run a.flow --json").json());
    folder.run("run a.flow").says(1, &["a.flow:5:7: error: index 5"]);
    folder.run("check a.flow").says(0, &["a.flow:5:11: warning: this can never run"]);
    folder.run("layout a.flow -o a.flow").says(2, &["overwrite"]);
    folder.run("layout a.pen").says(2, &[".flow"]);
}

#[test]
fn a_flood_of_warnings_is_cut_short() {
    let folder = Folder::with(&[("a.pen", &format!(":{}", "x".repeat(100_000)))]);
    folder.run("check a.pen").says(0, &["a.pen:1:501:", "and 99,500 more warnings"]);
}

#[test]
fn colour_codes_are_named_as_the_cause() {
    let folder = Folder::with(&[("a.pat", "\u{1b}[31m1 2 +"), ("a.riv", "\u{1b}[31m╵╰─╷")]);
    folder.run("run a.pat").says(2, &["colour codes"]);
    folder.run("run a.riv").says(0, &["colour codes"]);
}

#[test]
fn completions_know_the_flags() {
    assert!(Folder::with(&[]).run("completions bash").ok().contains("--matching-rules"));
}
