//! `diff` and `test` pass only what they compared.

use crate::diff::{diff, rgba, svg};
use crate::support::Folder;

#[test]
fn a_difference_in_what_is_not_drawn_is_named() {
    let rect = r#"<rect id="r" class="c" width="9" height="9"/>"#;
    let html = r#"<foreignObject width="40" height="20"><p xmlns="http://www.w3.org/1999/xhtml">Yes</p></foreignObject>"#;
    // Each body is made twice, with `@` replaced by one value and by the other.
    let cases: [(&str, [&str; 2], &str); 20] = [
        (&html.replace("Yes", "@"), ["Yes", "No"], "HTML content"),
        (&format!(r#"<g transform="translate(@)">{html}</g>"#), ["1", "2"], "HTML content"),
        (
            &format!(r##"<defs><g id="h">{html}</g></defs><use href="#h" x="@"/>"##),
            ["1", "2"],
            "a copy",
        ),
        (r#"<rect width="9" height="9" fill="oklch(0.6 0.2 @)"/>"#, ["30", "260"], "oklch"),
        (r#"<rect width="9" height="9" style="fill: var(--@)"/>"#, ["a", "b"], "var(--a)"),
        (r#"<rect width="9" height="9" style="transform: rotate(@deg)"/>"#, ["1", "2"], "rotate"),
        (r#"<path d="M0 0h9" pathLength="@"/>"#, ["1", "2"], "pathLength"),
        (&format!("<style>.c {{ width: @px }}</style>{rect}"), ["1", "2"], "width"),
        (&format!("<style>.c:hover {{ fill: @ }}</style>{rect}"), ["red", "blue"], ":hover"),
        (
            &format!(
                "<style>\0media (prefers-color-scheme: dark) {{ .c {{ fill: @ }} }}</style>{rect}"
            ),
            ["red", "blue"],
            "media",
        ),
        (
            "<style>\0media print { .a { fill: red } }</style><rect class=\"@\" width=\"9\" height=\"9\"/>",
            ["a", "b"],
            "applies to",
        ),
        (
            r#"<rect width="9" height="9"><animate attributeName="x" to="9" dur="@s"/></rect>"#,
            ["1", "2"],
            "animation",
        ),
        (
            r#"<g display="none"><set attributeName="display" to="inline"/><rect width="@" height="9"/></g>"#,
            ["1", "2"],
            "animation",
        ),
        ("<script>draw(@)</script>", ["1", "2"], "a script"),
        ("<meshgradient x=\"@\"/>", ["1", "2"], "meshgradient"),
        (r##"<use href="sprite-@.svg#i"/>"##, ["a", "b"], "sprite-a.svg"),
        (
            r#"<image width="9" height="9" href="https://example.invalid/@.png"/>"#,
            ["a", "b"],
            "a.png",
        ),
        (r#"<text y="15">@</text>"#, ["\u{10fffa}", "\u{10fffb}"], "no font here has"),
        (r#"<text y="15" font-family="@">Hello</text>"#, ["serif", "sans-serif"], "serif"),
        (r#"<text y="15" font-family="@">Hello</text>"#, ["No Such Font", "Nor This"], "Nor This"),
    ];
    for (body, values, named) in cases {
        let [a, b] = values.map(|value| svg(&body.replace('@', value).replace('\0', "@")));
        let (status, result) = diff(&a, &b, "");
        assert!(status == 1 && result["unseen"].to_string().contains(named), "{body}: {result}");
        assert_eq!(diff(&a, &a, "").0, 0, "{body}");
        assert!(result["changed"] != 0 || diff(&a, &b, "--allow-unseen").0 == 0, "{body}");
    }
}

#[test]
fn what_is_drawn_alike_or_has_no_look_still_passes() {
    let html = "<foreignObject width='9' height='9'/>";
    let a =
        svg(&format!(r#"<title>a</title><rect id="a" width="9" height="9" fill="red"/>{html}"#));
    let b = svg(&format!(
        "<!-- b --><style>path {{ fill: #f00 }}</style>\n<path d='M0 0h9v9H0z' data-b='1'/>\n{html}"
    ));
    assert_eq!(diff(a, b, "").0, 0);
}

#[test]
fn other_files_count_by_their_content() {
    let (sprite, image) = (svg(r##"<use href="s.svg#i"/>"##), |name| {
        svg(&format!(r#"<image href="my%20{name}.png" width="9" height="9"/>"#))
    });
    let folder = Folder::with(&[
        ("a/u.svg", &sprite),
        ("b/u.svg", &sprite),
        ("a/s.svg", "1"),
        ("b/s.svg", "1"),
    ]);
    folder.run("diff a/u.svg b/u.svg").ok();
    folder.write("b/s.svg", "2");
    folder.run("diff a/u.svg b/u.svg").says(1, &[]);
    for (name, level) in [("a", 0), ("b", 99)] {
        folder.write(&format!("my {name}.png"), rgba(1, &[[level, 0, 0, 255]]));
        folder.write(&format!("{name}.svg"), image(name));
    }
    let ran = folder.run("diff a.svg b.svg --json");
    assert_eq!(
        (ran.status, ran.stderr.clone(), ran.json()["changed"].as_u64()),
        (1, String::new(), Some(81))
    );
}

#[test]
fn an_animated_reference_notices_its_duration() {
    for format in ["svg", "gif"] {
        let settings = |seconds| format!("format={format} width=200 duration={seconds}");
        let folder = Folder::with(&[("a.pen", ":12+N"), ("a.options", &settings(1))]);
        folder.run("test . --update").ok();
        folder.write("a.options", settings(2));
        folder.run("test .").says(1, &[]);
        assert!(folder.run("test . --update").ok().contains("updated a.pen"));
        folder.run("test .").ok();
    }
}
