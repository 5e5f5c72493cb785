//! What `diff`, `test` and `doc` pass over below a folder.

use crate::diff::svg;
use crate::support::{Folder, native};

const PLACES: [&str; 4] = [".hidden/", "deep/node_modules/p/", "target/", "."];
const FIGURE: &str = "```pen figure=x.svg\n:1\n```\n";

/// In each of `roots`, `name` in each place that is passed over, and folders with nothing that counts.
fn with_hidden(roots: &[(&str, &str)], name: &str) -> Folder {
    let folder = Folder::with(&[]);
    for (root, content) in roots {
        for place in PLACES {
            folder.write(&format!("{root}/{place}{name}"), content);
        }
        for idle in ["target/CACHEDIR.TAG", ".github/template.md", ".gitignore", ".git/refs/x.pen"]
        {
            folder.write(&format!("{root}/{idle}"), "```sh\n```\n");
        }
    }
    folder
}

fn left_out(said: &str) -> Vec<String> {
    let lines = said.lines().filter_map(|line| line.strip_prefix("left out ")?.split_once(": "));
    lines.map(|(path, _)| path.replace('\\', "/")).collect()
}

#[test]
fn diff_says_what_it_left_out_in_every_form() {
    let dot = svg(r#"<rect width="2" height="2"/>"#);
    let folder = with_hidden(&[("a", &svg("")), ("b", &dot)], "x.svg");
    folder.run("diff a b").says(2, &["no picture", "left out a/.hidden", "--all"]);
    for name in ["a/same.svg", "b/same.svg"] {
        folder.write(name, &dot);
    }

    let listed = left_out(&folder.run("diff a b --report r.html --junit r.xml").ok());
    assert_eq!(listed[..4], ["a/.hidden", "a/.x.svg", "a/deep/node_modules", "a/target"]);
    assert_eq!(listed.len(), 8);
    assert_eq!(folder.text("r.html").matches("left out").count(), 8);
    assert_eq!(folder.text("r.xml").matches("<skipped").count(), 8);
    assert_eq!(folder.run("diff a b --json").json()["left_out"][4]["path"], native("b/.hidden"));

    let all = folder.run("diff a b --all --json").json();
    assert_eq!(all["changed"].as_array().unwrap().len(), 4);
    assert!(all["left_out"].as_array().unwrap().is_empty() && !all.to_string().contains("refs"));
}

#[test]
fn test_says_what_it_left_out_and_is_not_failed_by_it() {
    let folder = with_hidden(&[("t", ":1")], "x.pen");
    folder.run("test t").says(2, &["no program", "left out t/.hidden"]);
    folder.write("t/a.pen", ":1");
    folder.run("test t --update").ok();
    let listed = left_out(&folder.run("test t --strict").ok());
    assert_eq!(listed, ["t/.hidden", "t/.x.pen", "t/deep/node_modules", "t/target"]);
    assert!(left_out(&folder.run("test t a.pen").ok()).is_empty());
    assert!(folder.run("test t --all").stdout.ends_with("1 passed, 4 failed\n"));
}

#[test]
fn doc_says_what_it_left_out_and_is_not_failed_by_it() {
    let folder = with_hidden(&[("d", FIGURE)], "x.md");
    let listed = left_out(&folder.run("doc d --check").ok());
    assert_eq!(listed, ["d/.hidden", "d/.x.md", "d/deep/node_modules", "d/target"]);
    assert_eq!(left_out(&folder.run("doc d d/.hidden d/.x.md").ok()), listed[2..]);
    folder.run("doc d --all").ok();
    assert_eq!(folder.run("doc d --all --check").ok(), "Figures up to date: 4\n");
}

#[test]
fn a_huge_folder_is_named_and_not_searched() {
    let folder = Folder::with(&[("a.md", "")]);
    (0..5_100).for_each(|number| folder.write(&format!("node_modules/{number}.js"), ""));
    assert!(folder.run("doc . --check").ok().contains("too large to search"));
}

#[cfg(unix)]
#[test]
fn links_and_pipes_are_named_too() {
    let folder = Folder::with(&[("t/a.pen", ":1"), ("elsewhere/b.pen", ":2")]);
    let link = |name, target| std::os::unix::fs::symlink(target, folder.path(name)).unwrap();
    link("t/linked", "../elsewhere");
    link("t/broken.pen", "nowhere");
    link("t/loop.pen", "loop.pen");
    link("t/itself", ".");
    let made = std::process::Command::new("mkfifo").arg(folder.path("t/pipe.pen")).status();
    assert!(made.unwrap().success());

    let listed = left_out(&folder.run("test t --update").ok());
    assert_eq!(listed, ["t/broken.pen", "t/linked", "t/loop.pen", "t/pipe.pen"]);
    let said = folder.run("test t --update --all").ok();
    assert_eq!(left_out(&said), ["t/broken.pen", "t/loop.pen", "t/pipe.pen"]);
    assert!(said.ends_with("1 passed, 0 failed, 1 updated\n"), "{said}");
}

#[cfg(target_os = "linux")]
#[test]
fn names_that_print_alike_are_both_compared() {
    use std::os::unix::ffi::OsStrExt;

    let folder = Folder::with(&[("a/x", ""), ("b/x", "")]);
    for (name, content) in
        [(b"a/\xfe.pdf", "1"), (b"b/\xfe.pdf", "2"), (b"a/\xff.pdf", ""), (b"b/\xff.pdf", "")]
    {
        std::fs::write(folder.path("").join(std::ffi::OsStr::from_bytes(name)), content).unwrap();
    }
    assert!(folder.run("diff a b").stdout.ends_with("1 passed, 1 failed\n"));
}
