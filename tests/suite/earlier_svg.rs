//! SVG that users stored with releases up to 0.1.2, which wrote `href` where SVG 1.1 has `xlink:href`.
//!
//! The files in `tests/documents/earlier` were drawn by 0.1.2, and are never drawn again.

use crate::support::{Folder, project};

/// Each stored picture's name, and the options that it was drawn with.
const PICTURES: [(&str, &str); 3] = [
    ("still", "no-caption"),
    ("auto", "no-caption theme=auto"),
    ("moving", "no-caption theme=auto animate respect-reduced-motion"),
];

/// Its text looks like the attributes that changed, and has to be left as it is.
const TITLE: &str = r##"title='<use href="#a"/>'"##;

/// A folder in which `a.svg` is both the figure of `a.md` and the reference of `a.pen`.
fn stored(name: &str, words: &str) -> (Folder, String) {
    let svg =
        std::fs::read_to_string(project(&format!("tests/documents/earlier/{name}.svg"))).unwrap();
    assert!(svg.contains(" href=") && !svg.contains("xlink"));
    let folder = Folder::with(&[
        ("a.svg", &svg),
        ("a.pen", ":1N"),
        ("a.options", &format!("format=svg {words} {TITLE}")),
        ("a.md", &format!("```pen figure=a.svg {words} {TITLE}\n:1N\n```\n\n![One](a.svg)\n")),
    ]);
    (folder, svg)
}

#[test]
fn figures_and_references_are_still_current() {
    for (name, words) in PICTURES {
        let (folder, svg) = stored(name, words);
        for line in ["doc a.md --check", "doc a.md", "test .", "test . --update"] {
            folder.run(line).ok();
            assert!(folder.text("a.svg") == svg, "{line} changed {name}");
        }
    }
}

#[test]
fn a_deleted_one_is_drawn_again_as_svg_1_1_and_looks_the_same() {
    for (name, words) in PICTURES {
        let (folder, svg) = stored(name, words);
        for line in ["doc a.md", "test . --update"] {
            std::fs::remove_file(folder.path("a.svg")).unwrap();
            folder.run(line).ok();
            assert!(folder.text("a.svg").contains(" xlink:href="));
        }
        folder.write("earlier.svg", svg);
        folder.run("diff earlier.svg a.svg").ok();
    }
}

#[test]
fn one_with_another_glyph_is_stale_and_is_ours_to_replace() {
    for (name, words) in PICTURES {
        let (folder, svg) = stored(name, words);
        let mut symbols =
            svg.split(r##" href="#s"##).skip(1).map(|rest| &rest[..rest.find('"').unwrap()]);
        let first = symbols.next().unwrap();
        let other = symbols.find(|symbol| *symbol != first).unwrap();
        let changed = svg.replace(&format!("#s{first}"), &format!("#s{other}"));
        for (check, update) in [("doc a.md --check", "doc a.md"), ("test .", "test . --update")] {
            folder.write("a.svg", &changed);
            assert_eq!(folder.run(check).status, 1, "{check} passed {name}");
            folder.run(update).ok();
            folder.run(check).ok();
        }
    }
}

#[test]
fn the_two_spellings_differ_where_a_browser_tells_them_apart() {
    let status = |style: &str, links: [&str; 2]| {
        let [a, b] = links.map(|link| {
            format!(
                r#"<svg xmlns="http://www.w3.org/2000/svg" xmlns:xlink="http://www.w3.org/1999/xlink" width="9" height="9">
                <style>@media (prefers-color-scheme:dark){{{style}{{fill:red}}}}</style>
                <defs><rect id="r" width="4" height="4"/></defs><use {link}/></svg>"#
            )
        });
        Folder::with(&[("a.svg", &a), ("b.svg", &b)]).run("diff a.svg b.svg").status
    };
    let links = [r##"href="#r""##, r##"xlink:href="#r""##];
    assert_eq!(status("use", links), 0);
    assert_eq!(status("use[href]", links), 1);
    assert_eq!(
        status("use", [r##"href="#r" xlink:href="#x""##, r##"href="#x" xlink:href="#r""##]),
        1
    );
}
