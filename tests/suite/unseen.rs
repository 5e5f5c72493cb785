//! `diff` and `test` pass only what they compared.

use crate::diff::{diff, rgba, svg};
use crate::support::{Folder, project};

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
            "HTML content",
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
            "@media print",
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
    let sprite = svg(r##"<use href="s.svg#i"/>"##);
    let image = |name| svg(&format!(r#"<image href="my%20{name}.png" width="9" height="9"/>"#));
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

const HTML: &str = r#"<foreignObject width="40" height="20"><p xmlns="http://www.w3.org/1999/xhtml">Hi</p></foreignObject>"#;
const MODERN: &str = "oklch(60% .2 20)";

/// The body with one text and with the other in place of each `¤`.
fn both(body: &str, values: [&str; 2]) -> [String; 2] {
    values.map(|value| svg(&body.replace('¤', value)))
}

#[test]
fn a_change_that_leaves_our_pixels_alone_and_shows_in_a_browser_fails() {
    let cover = r#"<rect width="40" height="20" fill="gold"/>"#;
    let modern_rule = format!("rect{{fill:{MODERN}}}");
    let cases: [(&str, [&str; 2], &str); 15] = [
        (&format!(r#"<g stroke="{MODERN}"><path d="M5 5h¤"/></g>"#), ["30", "10"], "M5 5h10"),
        (
            r#"<style>¤</style><rect width="30" height="9"/>"#,
            [
                &format!("{modern_rule}rect{{fill:black}}"),
                &format!("rect{{fill:black}}{modern_rule}"),
            ],
            "oklch",
        ),
        (
            &format!(
                r#"<style>[data-on=a] {modern_rule}</style><g data-on="¤"><rect width="9" height="9"/></g>"#
            ),
            ["a", "b"],
            "data-on",
        ),
        (&HTML.replace("Hi", "one /* ¤ */"), ["two", "three"], "three"),
        ("¤", [&format!("{HTML}{cover}"), &format!("{cover}{HTML}")], "over or under it"),
        (r#"<text y="15">a<tspan opacity="¤">b</tspan></text>"#, ["1", "0"], "opacity"),
        (
            r#"<rect width="9" height="9" ¤/>"#,
            [r#"style="transform:translate(20,10)""#, r#"transform="translate(20,10)""#],
            "transform",
        ),
        // resvg paints the upper shape black, where a browser sees through it.
        (
            r#"<rect width="9" height="9" fill="¤"/><rect width="40" height="20" fill="oklch(0 0 0 / 0)"/>"#,
            ["red", "blue"],
            "81 changed pixels",
        ),
        (
            r##"<linearGradient id="g"><stop stop-color="¤"/></linearGradient><rect width="9" height="9" style="fill:var(--a, url(#g))"/>"##,
            ["red", "blue"],
            "blue",
        ),
        (
            r##"<defs><rect id="r" width="¤" height="9"/></defs><use href="#r" stroke="var(--a, red)" fill="none"/>"##,
            ["9", "8"],
            "var(--a",
        ),
        (&format!(r#"<text y="15" font-size="9">¤</text>{cover}"#), ["one", "two"], "another font"),
        (
            r#"<rect x="5" y="5" width="9" height="9" stroke="red" stroke-miterlimit="¤"/>"#,
            ["1", "4"],
            "a thin line",
        ),
        (
            r#"<clipPath id="c"><circle r="9"/></clipPath><g clip-path="url(#c)">¤</g>"#,
            [cover, &cover.repeat(2)],
            "the edge of a clip",
        ),
        (r#"<path d="M0 ¤h9v9h-9z"/>"#, ["5", "5.05"], "less than a pixel"),
        (
            "<script>show(document.firstChild.lastChild.data)</script><!--¤-->",
            ["a", "b"],
            "a script",
        ),
    ];
    for (body, values, named) in cases {
        let [a, b] = both(body, values);
        let folder = Folder::with(&[("a.svg", &a), ("b.svg", &b)]);
        let ran = folder.run("diff a.svg b.svg");
        let is_named = ran.stdout.contains(named) && ran.stdout.contains("--allow-unseen");
        assert!(ran.status == 1 && is_named, "{body}: {}{}", ran.stdout, ran.stderr);
        folder.run("diff b.svg a.svg").says(1, &[]);
        folder.run("diff a.svg b.svg --allow-unseen").ok();
    }
}

#[test]
fn ids_comments_titles_order_and_space_have_no_look_beside_html_either() {
    let a = format!(
        r##"<style>#m{{stroke:{MODERN}}}</style><mask id="a"/><rect id="m" mask="url(#a)" width="9" height="9"/>{HTML}"##
    );
    let b = format!(
        "<title>b</title>\n<style>\n/* c */ #n {{ stroke: {MODERN}; }}</style><mask id='z'/>\n  \
         <rect height='9' width='9' mask='url(#z)' id='n'><desc>d</desc></rect><!-- e -->{}",
        HTML.replace("<p ", "\n<p id='unused' ").replace("Hi", "H<!-- f -->i")
    );
    let (status, result) = diff(svg(&a), svg(&b), "");
    assert_eq!(status, 0, "{result}");
}

#[test]
fn a_tolerance_applies_to_what_is_drawn_and_to_nothing_else() {
    let [a, b] = both(&format!(r#"<rect width="9" height="9" fill="¤"/>{HTML}"#), ["#800", "#810"]);
    assert_eq!(diff(&a, &b, "").0, 1);
    assert_eq!(diff(&a, &b, "--threshold 0.1").0, 0);
    assert_eq!(diff(&a, &b, "--allow-pixels 81").0, 0);
    let [a, b] = both(
        &format!(r#"<rect width="9" height="9" fill="¤" stroke="{MODERN}"/>"#),
        ["#800", "#810"],
    );
    assert_eq!(diff(&a, &b, "--threshold 0.1").0, 1);
}

#[test]
fn a_raster_in_an_svg_counts_by_its_turn() {
    let mut jpeg = std::io::Cursor::new(Vec::new());
    let ramp = image::RgbImage::from_fn(8, 8, |x, _| image::Rgb([x as u8 * 30; 3]));
    ramp.write_to(&mut jpeg, image::ImageFormat::Jpeg).unwrap();
    let jpeg = jpeg.into_inner();
    let with = |marker: u8, data: &[u8]| {
        let file =
            [&jpeg[..2], &[0xff, marker, 0, data.len() as u8 + 2], data, &jpeg[2..]].concat();
        let data = base64::Engine::encode(&base64::engine::general_purpose::STANDARD, file);
        svg(&format!(r#"<image width="8" height="8" href="data:image/jpeg;base64,{data}"/>"#))
    };
    let turned = |turn: u8| {
        let start = b"Exif\0\0MM\0*\0\0\0\x08\0\x01\x01\x12\0\x03\0\0\0\x01\0";
        with(0xe1, &[&start[..], &[turn], &[0; 6]].concat())
    };
    for turns in [[1, 3], [3, 6]] {
        let (status, result) = diff(turned(turns[0]), turned(turns[1]), "");
        assert!(status == 1 && result["unseen"][0] == "an embedded picture", "{result}");
    }
    assert_eq!(diff(with(0xfe, b"a comment"), with(0xfe, b"another"), "").0, 0);
}

#[test]
fn a_file_counts_with_the_files_that_it_names() {
    let page = svg(r#"<style>@import "css/main.css";</style>"#);
    let folder = Folder::with(&[]);
    for side in ["a", "b"] {
        folder.write(&format!("{side}/u.svg"), &page);
        folder.write(
            &format!("{side}/css/main.css"),
            "@import url(more.css); @import url(main.css);",
        );
        folder.write(&format!("{side}/css/more.css"), "svg { background: red }");
    }
    folder.run("diff a/u.svg b/u.svg").ok();
    folder.write("b/css/more.css", "svg { background: blue }");
    assert!(folder.run("diff a/u.svg b/u.svg").stdout.contains("in a file that line 1 names"));
}

const STOPS: &str = r#"<stop stop-color="red"/><stop offset="1" stop-color="blue"/>"#;

/// Checks that a change too faint for the tolerance passes with the ordinary value in place of `¤`,
/// and fails with each of the others, because those take what is painted `§` off the list.
#[track_caller]
fn assert_off_the_list(body: &str, ordinary: &str, others: &[&str]) {
    let compare = |value: &str| {
        let [a, b] =
            ["#800", "#801"].map(|paint| svg(&body.replace('¤', value).replace('§', paint)));
        let (status, result) = diff(a, b, "--threshold 0.1");
        (status, result["unseen"] != serde_json::json!([]))
    };
    assert_eq!(compare(ordinary), (0, false), "{ordinary} in {body}");
    others.iter().for_each(|value| assert_eq!(compare(value), (1, true), "{value} in {body}"));
}

#[test]
fn huge_and_degenerate_numbers_are_off_the_list() {
    assert_off_the_list(
        r#"<path d="M5 5¤" stroke="§"/>"#,
        "a4 4 0 0 1 9 6e-17",
        &[
            "H1e9V1e9z",
            "h9e6v9",
            "q1e9 0 9 9",
            "h0e99v9",
            "a1e-6 1e-6 0 0 1 9 0",
            "a4 4 0 1 1 1e-7 0",
            "h0",
            "z",
        ],
    );
    assert_off_the_list(
        r#"<g stroke-linecap="round" ¤><path d="M5 5h0" stroke="§"/></g>"#,
        "",
        &[r#"stroke-dasharray="5 5""#, r#"stroke-width="9e6""#, r#"stroke-width="1e-9""#],
    );
    assert_off_the_list(
        r#"<path d="M0 5h40" stroke="§" stroke-dasharray="¤"/>"#,
        "2",
        &["1e-6", "0.001", "1e9"],
    );
    assert_off_the_list(
        r#"<path d="M9 9l¤z" stroke="§" stroke-linecap="round"/>"#,
        "0 0",
        &["1e-6 1e-6"],
    );
    assert_off_the_list(r#"<circle r="¤" stroke="§"/>"#, "4", &["0", "1e-9", "9e6", "9000in"]);
    assert_off_the_list(r#"<text y="15" font-size="¤" fill="§">a</text>"#, "9", &["1e-9", "2e4"]);
    assert_off_the_list(
        r#"<g transform="¤"><rect transform="¤" width="9" height="9" fill="§"/></g>"#,
        "scale(1.5)",
        &[
            "scale(0)",
            "scale(1e-3)",
            "scale(1e3)",
            "skewX(90)",
            "matrix(1 1 1 1 0 0)",
            "translate(9e6)",
        ],
    );
    for view in ["0 0 1e-9 1e-9", "0 0 1e9 1e9", "9e6 0 40 20", "0 0 0.001 0.001"] {
        let [a, b] = both(r#"<rect width="9" height="9" fill="¤"/>"#, ["#800", "#801"])
            .map(|svg| svg.replace("<svg", &format!(r#"<svg viewBox="{view}""#)));
        assert_eq!(diff(a, b, "--threshold 0.1").0, 1, "{view}");
    }
}

#[test]
fn degenerate_and_inherited_gradients_are_off_the_list() {
    let rect = r#"<rect width="9" height="9" fill="url(#g)" stroke="§"/>"#;
    assert_off_the_list(
        &format!(
            r#"<linearGradient id="f"/><linearGradient id="g" ¤>{STOPS}</linearGradient>{rect}"#
        ),
        r#"x2="0.5""#,
        &[
            r#"gradientTransform="scale(0)""#,
            r#"x2="0""#,
            r#"x2="0.01""#,
            r#"x2="9e6""#,
            r##"href="#f""##,
        ],
    );
    assert_off_the_list(
        &format!(r#"<radialGradient id="g">¤</radialGradient>{rect}"#),
        STOPS,
        &["", "<stop/>", "<stop/><stop/>"],
    );
    assert_off_the_list(
        &format!(
            r#"<linearGradient id="g">{STOPS}</linearGradient><g fill="¤"><circle r="9" stroke="§"/></g>"#
        ),
        "red",
        &["url(#g)"],
    );
}

#[test]
fn unusual_white_space_is_off_the_list() {
    assert_off_the_list(
        r#"<rect class="b¤a" width="9" height="9" fill="§"/>"#,
        "\n",
        &["&#10;", "&#9;", "&#13;", "\u{a0}"],
    );
    assert_off_the_list(
        r#"<g xml:space="preserve"><text y="15" fill="§">a¤</text></g>"#,
        " <tspan>b</tspan> c",
        &["  b", " ", "\nb", "\tb", "\u{2003}b", "\u{200b}b", "<tspan> b</tspan>"],
    );
}

#[test]
fn a_clip_with_an_id_in_base64_leaves_a_drift_to_the_tolerance() {
    let clip = "<defs><clipPath id='cp+/Q=='><rect width='30' height='15'/></clipPath></defs>";
    let body = format!("{clip}<g clip-path='url(#cp+/Q==)'><circle cx='¤' cy='9' r='5'/></g>");
    for (x, status) in [("20.01", 0), ("25", 1)] {
        let [a, b] = both(&body, ["20.00", x]);
        assert_eq!(diff(a, b, "--threshold 0.2 --allow-share 1%").0, status);
    }
}

#[test]
fn the_browser_is_offered_where_it_can_help() {
    let offers = |body, values| {
        let [a, b] = both(body, values);
        let ran = Folder::with(&[("a.svg", &a), ("b.svg", &b)]).run("diff a.svg b.svg");
        assert_eq!(ran.status, 1);
        ran.stdout.contains("--browser")
    };
    assert!(offers(r#"<text y="15" textLength="¤">300</text>"#, ["20.02", "20.04"]));
    assert!(!offers(r#"<set attributeName="x" to="¤"/>"#, ["1", "2"]));
    assert!(!offers(r#"<circle r="¤"/>"#, ["4", "9"]));
}

#[test]
fn asking_for_a_browser_that_is_not_there_is_an_error() {
    let folder = Folder::with(&[("a/a.svg", &svg("")), ("a/b.pen", ":12+N")]);
    for line in ["diff a/a.svg a/a.svg", "diff a a", "test a --update"] {
        let mut command = folder.command(&format!("{line} --browser"));
        let output = command.env("PENROSE_BROWSER", "no-such-browser").output().unwrap();
        let message = String::from_utf8_lossy(&output.stderr);
        assert_eq!(output.status.code(), Some(2), "{line}");
        assert!(message.contains("there is no browser at no-such-browser"), "{message}");
    }
}

#[test]
fn our_stored_figures_are_on_the_list() {
    let folder = Folder::with(&[]);
    folder.write("a.png", rgba(1, &[[0; 4]]));
    for name in ["collatz-page", "inflation", "instructions", "logic", "stars-listing", "values"] {
        folder.write("a.svg", std::fs::read(project(&format!("docs/img/{name}.svg"))).unwrap());
        let result = folder.run("diff a.svg a.png --svg-size 200x200 --json").json();
        assert_eq!(result["unseen"], serde_json::json!([]), "{name}");
    }
}

#[test]
fn our_still_pictures_are_wholly_on_the_list() {
    let folder = Folder::with(&[("a.flow", "3 @while : @do :N 1- @end")]);
    for flags in ["", "--view logic --listing", "--view values", "--theme dark --step 4"] {
        for name in ["a.svg", "a.png"] {
            folder.run(&format!("render a.flow {flags} --width 300 -o {name}")).ok();
        }
        let result = folder.run("diff a.svg a.png --json").json();
        assert_eq!(result["unseen"], serde_json::json!([]), "{flags}");
    }
}
