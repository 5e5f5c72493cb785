//! `penrose doc`

use crate::support::{Folder, native};

#[test]
fn a_figure_is_drawn_linked_once_and_checked() {
    let page =
        "# Title\n```pen figure=img/a.svg theme=dark input='x y' alt='One [1]'\n:lW\n```\nText  \n";
    let folder = Folder::with(&[("docs/a.md", page)]);
    let ran = folder.run("doc docs --check");
    assert_eq!(
        (ran.status, native(&ran.stdout)),
        (1, native("missing docs/img/a.svg\nneeds a link docs/a.md\n"))
    );
    assert!(folder.text("docs/a.md") == page && !folder.path("docs/img").exists());

    let linked = page.replace("```\nText", "```\n\n![One \\[1\\]](img/a.svg)\n\nText");
    for _ in 0..2 {
        folder.run("doc docs/a.md").ok();
        assert_eq!(folder.text("docs/a.md"), linked);
    }
    assert!(folder.text("docs/img/a.svg").contains("output: x y"));
    folder.run("doc docs --check").ok();
    folder.write("docs/a.md", linked.replace(":lW", ":wW"));
    assert_eq!(native(&folder.run("doc docs --check").stdout), native("stale docs/img/a.svg\n"));
}

#[test]
fn every_other_byte_of_a_page_stays() {
    let block = "```pen figure=a.png\n:1\n```";
    let text = "Penrose program (no loops or branches; 1 glyph; left the program after 1 step)";
    let wanted = format!("{block}\n\n![{text}](a.png)");
    type Form = fn(&str) -> Vec<u8>;
    let forms: [Form; 7] = [
        |text| text.into(),
        |text| format!("\u{feff}{text}\n").replace('\n', "\r\n").into(),
        |text| format!("é\n\n{text}\n").replace('\n', "\r").into(),
        |text| format!("\u{feff}π\n{text}\n").encode_utf16().flat_map(u16::to_be_bytes).collect(),
        |text| format!("> {}\n", text.replace('\n', "\n> ").replace("> \n", ">\n")).into(),
        |text| format!("1. {}\n", text.replace('\n', "\n   ").replace("   \n", "\n")).into(),
        |text| text.replace("```", "~~~~").into(),
    ];
    for form in forms {
        let folder = Folder::with(&[]);
        folder.write("Ünï page.MD", form(block));
        folder.run("doc .").ok();
        assert_eq!(
            String::from_utf8_lossy(&folder.bytes("Ünï page.MD")),
            String::from_utf8_lossy(&form(&wanted))
        );
        folder.run("doc . --check").ok();
    }
}

#[test]
fn only_real_blocks_of_ours_are_figures_and_any_link_counts() {
    let page = "````md\n```pen figure=no.svg\n:1\n```\n````\n\n```rust figure=no.svg\n```\n\n```pen\n:1\n```\n\n\
                ```penrose-diagram figure='a b.svg'\nneighbors cae\n```\n\n```flow figure=c.svg\n1N\n```\n\n\
                ![x][ref] <img src=\"./c.svg\">\n\n[ref]: a%20b.svg\n";
    let folder = Folder::with(&[("a.md", page)]);
    folder.run("doc a.md").ok();
    assert_eq!(
        (folder.text("a.md").as_str(), folder.names()),
        (page, ["a b.svg", "a.md", "c.svg"].map(String::from).into())
    );
}

#[test]
fn errors_give_the_line_in_the_page_and_write_nothing() {
    for (block, wanted) in [
        ("> ```pen figure=b.svg\n> :1\n> AXB:1\n> ```", "docs/a.md:7:4: error"),
        ("```pen figure=b.svg them=dark\n```", "docs/a.md:5:1: error: `them`"),
        ("```pen figure=b.png animate\n```", "docs/a.md:5:1: error"),
        ("```penrose-diagram figure=b.svg\nribons\n```", "docs/a.md:6:1: error: `ribons`"),
        ("```pen figure=a.md\n```", "no picture format"),
        ("```pen figure=./a.svg\n```", "the block at docs/a.md:1"),
        ("```pen figure=b.svg\n:1", "no closing fence"),
        ("```pen figure=../b.svg\n```", "outside the folder"),
        ("```pen figure=new/../../b.svg\n```", "outside the folder"),
        ("```pen figure=/b.svg\n```", "outside the folder"),
    ] {
        let folder = Folder::with(&[(
            "docs/a.md",
            &format!("```pen figure=a.svg\r\n:1\r\n```\r\n\r\n{block}\n"),
        )]);
        folder.run("doc docs").says(2, &[wanted]);
        assert_eq!(std::fs::read_dir(folder.path("docs")).unwrap().count(), 1);
    }
}

#[test]
fn slips_and_cut_runs_are_warned_of_by_line() {
    let page = "```pen figur=a.svg\n```\n```pne figure=b.svg\n```\n```pen figure=c.svg max-steps=1\n:12\n```\n";
    let wanted = [
        "a.md:1:1: warning",
        "`figure`?",
        "a.md:3:1: warning",
        "`pen`?",
        "a.md:5:1: warning: stopped",
    ];
    Folder::with(&[("a.md", page)]).run("doc a.md").says(0, &wanted);
}

#[cfg(unix)]
#[test]
fn a_link_cannot_lead_a_figure_outside() {
    let folder =
        Folder::with(&[("docs/a.md", "```pen figure=img/a.svg\n```\n"), ("other/keep", "")]);
    std::os::unix::fs::symlink("../other", folder.path("docs/img")).unwrap();
    folder.run("doc docs").says(2, &["outside the folder"]);
    folder.run("doc .").ok();
}
