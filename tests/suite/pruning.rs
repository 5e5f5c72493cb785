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
    folder.run(&format!("test t --strict {flags}")).ok();
}

#[test]
fn a_reference_goes_with_its_companions_and_a_namesake_stays() {
    for (format, other) in [("png", "t/gone.svg"), ("svg", "t/gone.gif"), ("gif", "t/gone.png")] {
        let folder = suite_after_a_removal(&format!("format={format} title=Gone"));
        for name in ["t/gone.in", "t/gone.OUT", "t/gone.txt", other] {
            folder.write(name, "2 ");
        }
        assert!(folder.run("test t --strict").stdout.contains("1 passed, 1 failed"));
        folder.run("test t a.pen --prune").ok();
        assert!(folder.path(&format!("t/gone.{format}")).exists());

        assert_prune_leaves(&folder, "", &[other]);
        for extension in [format, "in", "OUT", "options"] {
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
}

#[test]
fn a_file_that_no_case_could_have_used_is_no_companion() {
    let folder = suite_after_a_removal("");
    folder.write("t/gone.out", b"\x7fELF\x02\x01\x01\0\0\0\0\0\xff");
    folder.write("t/gone.options", "-Xmx4g\n");
    assert_prune_leaves(&folder, "", &["t/gone.out", "t/gone.options"]);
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
fn a_report_that_lists_a_leftover_does_not_keep_it() {
    let folder = suite_after_a_removal("format=svg");
    std::fs::remove_file(folder.path("t/gone.options")).unwrap();
    folder.run("test t --strict").says(1, &["penrose-report.html"]);
    assert!(folder.run("test t --prune").ok().contains(&native("removed t/gone.svg")));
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
    let kept = ["t/shared.png", "t/link.png", "t/linked/b.png", "t/unmounted.png", "t/gone.out"];
    assert_prune_leaves(&folder, "--all", &kept);
    assert!(!folder.path("t/gone.png").exists());
}
