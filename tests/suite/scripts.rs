//! Programs as scripts: a first line with `#!`, and input as shells write it.

use penrose::Language;

use crate::support::Folder;

const SHEBANG: &str = "#!/usr/bin/env -S penrose run";

/// An extension, a valid program, and a line with an error in its third column.
const PROGRAMS: [(&str, &str, &str); 8] = [
    ("flow", "2N", "1 r"),
    ("pen", ":2N;", "  x"),
    ("pr", ":2N;", "  x"),
    ("l", "axiom: F\noperations: F: line(2)", "  axoim: F"),
    ("riv", "╵\n ╰─── ╷", "  ╵╰─"),
    ("rill", "list1[0] += 2", "  list4[0] += 1"),
    ("pat", "0 $th h:._ 2 sleep", "1 slep"),
    ("lua", "a = [[ 0 $th h:._ 2 sleep ]]", "a=[[ 0"),
];

#[test]
fn a_first_line_that_names_penrose_is_skipped_in_every_language() {
    assert_eq!(PROGRAMS.len(), Language::all().count());
    let folder = Folder::with(&[]);
    for (extension, program, mistake) in PROGRAMS {
        let name = format!("a.{extension}");
        let run = |command: &str, text: String| {
            folder.write(&name, text);
            folder.run(&format!("{command} {name}"))
        };
        let wanted = run("run --json", format!("\n{program}\n")).ok();
        for line in [
            SHEBANG,
            "#!my-penrose",
            "#! /opt/é/penrose-0.1 run --input 'a: (b' /* [[ @if",
            "#!/usr/bin/env -S \"penrose\" run\r",
            "\u{feff}#!C:\\bin\\penrose.exe run",
        ] {
            assert_eq!(run("run --json", format!("{line}\n{program}\n")).ok(), wanted, "{line}");
            run("check --strict", format!("{line}\n{program}\n")).ok();
            run("check", format!("{line}\n{mistake}\n")).says(2, &[&format!("{name}:2:3: error")]);
        }
    }
}

#[test]
fn any_other_line_with_the_same_start_is_code() {
    let folder = Folder::with(&[]);
    let run = |extension: &str, text: &str| {
        folder.write(&format!("a.{extension}"), text);
        folder.run(&format!("run a.{extension} --json"))
    };
    // A space before the line makes it no shebang, and changes nothing else.
    for program in [
        "#!'penrose'W",
        "#! \"/usr/bin/env penrose\" N",
        "#!1N // penrose",
        "#!//usr/bin/penrose\nN",
        "#! 2 | penrose | $penrose N",
        "#!@def @f $penrose 1+ ->penrose @end\n2 |penrose| @f N",
        "#! @penrose @def @penrose 2N @end",
        "#!1N\n'penrose'W",
    ] {
        assert_eq!(run("flow", program).ok(), run("flow", &format!(" {program}")).ok());
    }
    for (extension, program, _) in [PROGRAMS[0], PROGRAMS[3], PROGRAMS[6]] {
        run(extension, &format!("#!/usr/bin/env python\n{program}")).says(2, &[":1:"]);
        run(extension, &format!("\n{SHEBANG}\n{program}")).says(2, &[":2:"]);
    }
}

#[cfg(unix)]
#[test]
fn the_system_runs_a_program_as_a_script() {
    let folder = Folder::with(&[("a.flow", &format!("{SHEBANG}\n2N\n"))]);
    let binaries = std::path::Path::new(env!("CARGO_BIN_EXE_penrose")).parent().unwrap();
    // A process of its own makes the copy, since Linux runs no file that is open for writing.
    let script = "cp a.flow b.flow && chmod +x b.flow && PATH=\"$0:$PATH\" ./b.flow";
    let mut shell = std::process::Command::new("sh");
    let ran = shell.args(["-c", script]).arg(binaries).current_dir(folder.path("")).output();
    assert_eq!(String::from_utf8_lossy(&ran.unwrap().stdout).trim(), "2");
}

#[test]
fn an_input_with_a_byte_order_mark_is_read_as_one_without() {
    let text = "5\r\nπ𝄞\r\n";
    let marked = format!("\u{feff}{text}");
    let folder = Folder::with(&[("a.flow", "n 1+ N l W"), ("a.in", text), ("a.out", "6π𝄞")]);
    let player = "render a.flow --format html -o -";
    let page = folder.run(&format!("{player} --input-file a.in")).ok();
    folder.run("test a.flow --update").ok();
    let saved: [Vec<u8>; 5] = [
        marked.clone().into(),
        format!("\u{feff}{marked}").into(),
        // What `>` writes in Windows PowerShell.
        marked.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        marked.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        marked.chars().flat_map(|character| u32::from(character).to_le_bytes()).collect(),
    ];
    for bytes in saved {
        folder.write("a.in", bytes);
        for (command, wanted) in [("run a.flow", "6π𝄞"), (player, &page)] {
            assert!(folder.run(&format!("{command} --input-file a.in")).ok() == wanted);
            let file = std::fs::File::open(folder.path("a.in")).unwrap();
            let piped = folder.command(command).stdin(file).output().unwrap();
            assert!(piped.stdout == wanted.as_bytes(), "{command}");
        }
        folder.run("test a.flow").ok();
    }
    assert_eq!(folder.run(&format!("run a.flow --input '{marked}'")).ok(), "6π𝄞");
    assert!(folder.run(&format!("{player} --input '{marked}'")).ok() == page);

    let figure = |input: &str| {
        let folder =
            Folder::with(&[("a.md", &format!("```flow figure=a.png input={input}\nnN\n```\n"))]);
        folder.run("doc a.md").ok();
        folder.bytes("a.png")
    };
    assert!(figure("\u{feff}5") == figure("5"));
}

#[test]
fn messages_show_invisible_characters() {
    let folder = Folder::with(&[
        ("a.flow", "nn"),
        ("b.flow", "'\u{202e}e\u{301}' \u{200b}"),
        ("a.pat", "1 sle\u{ad}ep"),
    ]);
    folder.pipe("run a.flow", "1 \u{feff}5").says(1, &["the input `<U+FEFF>5` is not a number"]);
    folder.pipe("run a.flow", "5\0").says(1, &["`5␀`"]);
    let excerpt = "\n 1 | '<U+202E>e\u{301}' <U+200B>\n   |             ^^^^^^^^\n";
    folder.run("check b.flow").says(2, &["b.flow:1:7:", "`<U+200B>` is no instruction", excerpt]);
    folder.run("check a.pat").says(2, &["`sle<U+00AD>ep`"]);
    folder.run("run a.flow --lang 'flow\u{a0}'").says(2, &["`flow<U+00A0>`"]);
}
