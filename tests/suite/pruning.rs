//! `penrose test --prune`

use image::ImageFormat;

use crate::strangers::{optimised, photo};
use crate::support::{Folder, native};

/// A suite `t` with the case `a.pen`, and the reference of a program `gone.pen` that had `options`.
fn suite_after_a_removal(options: &str) -> Folder {
    let folder =
        Folder::with(&[("t/a.pen", ":1N"), ("t/gone.pen", ":2N"), ("t/gone.options", options)]);
    folder.run("test t --update").ok();
    std::fs::remove_file(folder.path("t/gone.pen")).unwrap();
    folder
}

#[track_caller]
fn assert_prune_leaves(folder: &Folder, flags: &str, names: &[&str]) {
    let said = folder.run(&format!("test t --prune --strict {flags}")).ok();
    for name in names {
        assert!(folder.path(name).symlink_metadata().is_ok(), "{name} is gone: {said}");
        assert!(said.contains(&native(&format!("left alone {name}: "))), "{name}: {said}");
    }
    folder.run(&format!("test t --strict {}", flags.replace("--force", ""))).ok();
}

#[test]
fn a_reference_goes_and_its_companions_go_only_by_force() {
    for (format, other) in [("png", "t/gone.svg"), ("svg", "t/gone.gif"), ("gif", "t/gone.png")] {
        let folder = suite_after_a_removal(&format!("format={format} title=Gone"));
        for name in ["t/gone.in", "t/gone.OUT", "t/gone.txt", other] {
            folder.write(name, "2 ");
        }
        assert!(folder.run("test t --strict").stdout.contains("1 passed, 1 failed"));
        folder.run("test t a.pen --prune").ok();
        assert!(folder.path(&format!("t/gone.{format}")).exists());

        assert_prune_leaves(&folder, "", &[other, "t/gone.in", "t/gone.OUT", "t/gone.options"]);
        assert!(!folder.path(&format!("t/gone.{format}")).exists());

        assert_prune_leaves(&folder, "--force", &[other]);
        for extension in ["in", "OUT", "options"] {
            assert!(!folder.path(&format!("t/gone.{extension}")).exists(), "{extension}");
        }
        assert!(folder.path("t/gone.txt").exists());
    }
}

#[test]
fn what_we_did_not_draw_stays_with_its_namesakes() {
    let folder = suite_after_a_removal("");
    folder.write("t/img/photo.png", photo(ImageFormat::Png));
    folder.write("t/img/photo.gif", photo(ImageFormat::Gif));
    folder.write("t/small.png", optimised(&folder.bytes("t/a.png")));
    folder.write("t/empty.png", "");
    for name in ["t/img/photo.out", "t/notes.out", "t/logo.svg"] {
        folder.write(name, "<svg/>");
    }
    let pictures =
        ["t/img/photo.png", "t/img/photo.gif", "t/small.png", "t/empty.png", "t/logo.svg"];
    assert_prune_leaves(
        &folder,
        "",
        &[&pictures[..], &["t/img/photo.out", "t/notes.out"]].concat(),
    );
    assert!(!folder.path("t/gone.png").exists());
    assert_prune_leaves(&folder, "--force", &pictures);
}

#[test]
fn a_file_that_no_case_could_have_used_is_no_companion() {
    let folder = suite_after_a_removal("");
    folder.write("t/gone.out", b"\x7fELF\x02\x01\x01\0\0\0\0\0\xff");
    folder.write("t/gone.options", "-Xmx4g\n");
    assert_prune_leaves(&folder, "--force", &["t/gone.out", "t/gone.options"]);
    assert!(!folder.path("t/gone.png").exists());
}

#[test]
fn a_picture_that_was_drawn_for_its_own_sake_stays() {
    let folder = suite_after_a_removal("");
    folder.write(
        "t/notes.md",
        "```pen figure=img/figure.png\n:1\n```\n![](my%20logo.png) bygone.png",
    );
    folder.write("README.md", r#"<img src="t/shown.png"> other/gone.png"#);
    folder.write("docs/deep/paper.tex", r"\includegraphics{../../t/plate.png}");
    folder.write(".git/HEAD", "");
    folder.run("doc t").ok();
    let rendered =
        ["t/poster.svg", "t/demo.gif", "t/my logo.png", "t/shown.png", "t/plate.png", "t/gone.svg"];
    for name in rendered {
        folder.run(&format!("render t/a.pen -o '{name}'")).ok();
    }
    assert_prune_leaves(&folder, "", &[&rendered[..], &["t/img/figure.png"]].concat());
    assert!(!folder.path("t/gone.png").exists());
}

#[test]
fn a_report_or_a_log_that_lists_a_leftover_does_not_keep_it() {
    let folder = suite_after_a_removal("format=svg");
    let ran = folder.run("test t --strict --junit t/results.xml");
    folder.write("t/log.txt", &ran.stdout);
    ran.says(1, &["penrose-report.html"]);
    let said = folder.run("test t --prune --force").ok();
    for name in ["t/gone.svg", "t/gone.options"] {
        assert!(said.contains(&native(&format!("removed {name}"))), "{said}");
    }
}

#[test]
fn what_was_written_for_a_renamed_program_stays() {
    let files =
        [("t/old.pen", ":nN"), ("t/old.in", "7"), ("t/old.out", "7"), ("t/Makefile.in", "all:")];
    let folder = Folder::with(&files);
    folder.run("test t --update").ok();
    std::fs::rename(folder.path("t/old.pen"), folder.path("t/new.pen")).unwrap();
    folder.write("t/new.in", "7");
    let said = folder.run("test t --update --prune").ok();
    let kept = "left alone t/old.in: penrose cannot write it again; --prune --force removes it";
    assert!(said.contains(&native(kept)) && said.contains(&native("removed t/old.png")), "{said}");
    assert_prune_leaves(&folder, "", &["t/old.in", "t/old.out"]);
    folder.run("test t --update --force").ok();
    folder.run("test t --force").says(2, &["--update", "--prune"]);
    assert!(folder.path("t/old.out").exists());

    folder.run("test t --prune --force").ok();
    let exist = ["t/old.in", "t/old.out", "t/Makefile.in"].map(|name| folder.path(name).exists());
    assert_eq!(exist, [false, false, true]);
}

#[test]
fn an_input_alone_goes_only_together_with_its_reference() {
    for (flags, stays) in [("", true), ("--force", false)] {
        let folder = suite_after_a_removal("");
        std::fs::rename(folder.path("t/gone.options"), folder.path("t/gone.in")).unwrap();
        let said = folder.run(&format!("test t --prune {flags}")).ok();
        assert_eq!(said.contains("gone.in: penrose cannot write it again\n"), stays, "{said}");
        folder.run("test t --prune --force").ok();
        assert_eq!(folder.path("t/gone.in").exists(), stays);
    }
}

#[test]
fn a_reference_that_is_read_only_or_may_be_edited_goes_only_by_force() {
    let folder = suite_after_a_removal("");
    let mut permissions = folder.path("t/gone.png").metadata().unwrap().permissions();
    permissions.set_readonly(true);
    std::fs::set_permissions(folder.path("t/gone.png"), permissions).unwrap();
    folder.write("t/logo.pen", ":1");
    folder.run("render t/logo.pen -o t/logo.svg").ok();
    std::fs::remove_file(folder.path("t/logo.pen")).unwrap();

    let pictures = ["t/gone.png", "t/logo.svg"];
    assert_prune_leaves(&folder, "", &pictures);
    folder.run("test t --prune --force").ok();
    assert_eq!(pictures.map(|name| folder.path(name).exists()), [false; 2]);
}

#[test]
fn a_file_that_any_text_names_stays_even_by_force() {
    let folder = suite_after_a_removal("");
    let picture = folder.bytes("t/gone.png");
    let mentions = [
        ("t/hidden.png", "t/.notes/a.md", "![](../hidden.png)"),
        ("t/far.png", ".github/deep/.er/a.md", "![](/t/far.png)"),
        ("t/r&d.png", "a.html", "<img src='t/r&amp;d.png'>"),
        ("t/café.png", "b.html", "<img src='t&sol;caf&eacute;&period;png'>"),
        ("t/number.png", "c.html", "<img src='t/&#x6e;umber&#46png'>"),
        ("t/a b.png", "d.html", "<img src='t/a&#37;20b.png'>"),
        ("t/50%25.png", "e.txt", "t/50%25.png"),
        ("t/a_b.png", "f.md", r"![](t/a\_b.png)"),
        ("t/back.png", "g.bat", r"start t\back.png"),
        ("t/ground.png", "site/a.css", "a { background: url(../t/ground.png) }"),
        ("t/plate.png", "a.tex", r"\graphicspath{{t/}} \includegraphics{plate}"),
        ("t/star.png", "a.rst", ".. image:: t/star.*"),
        ("t/bare.png", "a.adoc", ":imagesdir: t\nimage::bare.png[]"),
        ("t/shell.png", "Makefile", "cp $DIR/shell.png ."),
    ];
    for (name, page, text) in mentions {
        folder.write(name, &picture);
        folder.write(page, text);
    }
    folder.write("t/wide.png", &picture);
    folder.write(
        "wide.md",
        Vec::from_iter("\u{feff}![](t/wide.png)".encode_utf16().flat_map(u16::to_le_bytes)),
    );
    folder.write("t/large.png", &picture);
    folder.write("large.html", "\n".repeat(200_000) + "<img src=t/large.png>");
    folder.write("README.md", "[input](t/gone.in) and [output](t/gone.out)");
    for name in ["t/gone.in", "t/gone.out", "t/far.out"] {
        folder.write(name, "2");
    }
    for unread in [".git/HEAD", "node_modules/a/README.md"] {
        folder.write(unread, "t/gone.png");
    }
    let others = ["t/wide.png", "t/large.png", "t/gone.in", "t/gone.out", "t/far.out"];
    let kept = [&mentions.map(|(name, ..)| name)[..], &others].concat();
    assert_prune_leaves(&folder, "--force --max-source-size 100K", &kept);
    assert!(!folder.path("t/gone.png").exists());
}

#[test]
fn without_a_repository_the_folders_beside_the_suite_are_searched() {
    let folder = suite_after_a_removal("");
    folder.write(".github/README.md", "![](../t/gone.png)");
    assert_prune_leaves(&folder, "", &["t/gone.png"]);
}

#[test]
fn a_program_that_is_no_case_keeps_its_reference() {
    for program in ["t/gone.lua", "t/gone.pen/x"] {
        let folder = suite_after_a_removal("");
        std::fs::remove_file(folder.path("t/gone.options")).unwrap();
        folder.write(program, "");
        assert_prune_leaves(&folder, "", &["t/gone.png"]);
    }
}

#[test]
fn a_program_that_fails_or_is_not_run_keeps_its_reference() {
    let folder = suite_after_a_removal("");
    folder.write("t/.old/b.png", folder.bytes("t/gone.png"));
    folder.write("t/GONE.pen", b"\xff\xff\xff");
    folder.run("test t --prune").says(1, &[]);
    folder.run("test t a.pen --prune").ok();
    assert!(folder.path("t/gone.png").exists() && folder.path("t/.old/b.png").exists());
}

#[cfg(unix)]
#[test]
fn nothing_is_removed_that_a_link_is_or_needs() {
    let folder = suite_after_a_removal("");
    let link = |name, target| std::os::unix::fs::symlink(target, folder.path(name)).unwrap();
    let ours = folder.bytes("t/a.png");
    for name in ["outside/b.png", "t/unmounted.png"] {
        folder.write(name, &ours);
    }
    std::fs::rename(folder.path("t/a.png"), folder.path("t/shared.png")).unwrap();
    link("t/a.png", "shared.png");
    link("t/link.png", "../outside/b.png");
    link("t/linked", "../outside");
    link("t/unmounted.pen", "/nowhere/unmounted.pen");
    folder.write("outside/notes", "mine");
    link("t/gone.out", "../outside/notes");
    folder.write("t/logo.png", &ours);
    link("outside/logo", "../t/logo.png");
    let kept = [
        "t/logo.png",
        "t/shared.png",
        "t/link.png",
        "t/linked/b.png",
        "t/unmounted.png",
        "t/gone.out",
    ];
    assert_prune_leaves(&folder, "--all", &kept);
    assert!(!folder.path("t/gone.png").exists());
}
