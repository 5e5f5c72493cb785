//! `diff` of two folders, and keeping a suite's folder in order.

use serde_json::json;

use crate::diff::svg;
use crate::support::Folder;

#[test]
fn two_folders_have_changed_new_and_missing_pictures() {
    let blank = &svg("");
    let dot = &svg(r#"<rect width="2" height="2"/>"#);
    let folder = Folder::with(&[
        ("a/same.svg", blank),
        ("b/same.svg", &svg("<g/>")),
        ("a/in/changed.svg", blank),
        ("b/in/changed.svg", dot),
        ("a/gone.svg", dot),
        ("b/new.svg", dot),
        ("a/x.pdf", "1"),
        ("b/x.pdf", "2"),
        ("a/bad.png", "?"),
        ("b/bad.png", "?"),
        ("b/notes.txt", ""),
        ("empty/notes.txt", ""),
    ]);
    let ran = folder.run("diff a b --json --report r.html --junit r.xml");
    ran.says(1, &[]);
    let result = ran.json();
    let changed: Vec<_> =
        result["changed"].as_array().unwrap().iter().map(|entry| &entry["file"]).collect();
    assert_eq!(changed, ["bad.png", "in/changed.svg", "x.pdf"]);
    assert_eq!(result["changed"][1]["difference"]["changed"], 4);
    assert_eq!(
        ["same", "new", "missing", "skipped"].map(|key| result[key].clone()),
        [json!(1), json!(["new.svg"]), json!(["gone.svg"]), json!(["notes.txt"])]
    );
    assert_eq!(folder.text("r.html").matches("<img").count(), 5);
    let xml = folder.text("r.xml");
    let junit = roxmltree::Document::parse(&xml).unwrap();
    let cases: Vec<_> = junit.descendants().filter(|node| node.has_tag_name("testcase")).collect();
    assert!(
        cases.len() == 6
            && cases.iter().all(|case| case.attribute("time").unwrap().parse::<f64>().is_ok())
    );

    folder.run("diff a/in b/in --ignore 0,0,2x2").ok();
    folder.run("diff empty empty").says(2, &["no picture"]);
    folder.run("diff a b/new.svg").says(2, &["a folder cannot"]);
}

#[test]
fn what_a_checkout_does_to_files_is_understood() {
    let folder = Folder::with(&[
        ("my tests/a.pen", ":iNiNiN"),
        ("my tests/a.in", "a\nb"),
        ("my tests/a.out", ""),
    ]);
    folder.run("test 'my tests' --update").ok();
    folder.write("my tests/a.in", "a\r\nb");
    folder.run("test 'my tests' --update").ok();
    assert_eq!(folder.text("my tests/a.out"), "971098");
    folder.write("my tests/a.png", "version https://git-lfs.github.com/spec/v1\n");
    let ran = folder.run("test 'my tests' a.pen --threshold 0.1");
    ran.says(1, &["`penrose test 'my tests' a.pen --threshold 0.1 --update`"]);
    assert!(ran.stdout.contains("Git LFS pointer"));
}
