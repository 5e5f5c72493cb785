//! The options that make a picture into a figure.

use penrose::{Format, Raster};

use crate::support::{Folder, draw, options, project};

const PROGRAMS: [(&str, &str); 5] = [
    ("examples/countdown.pen", "line:4"),
    ("docs/stars.flow", "line:4"),
    ("examples/l-ang/tree.l", "line:19"),
    ("examples/rivulet/countdown.riv", "line:4"),
    ("examples/patternizer/tunnel.pat", "line:4"),
];

fn size(path: &str, words: &str) -> [u32; 2] {
    let png = draw(path, Format::Png, words);
    [16, 20].map(|at| u32::from_be_bytes(png[at..at + 4].try_into().unwrap()))
}

fn svg(path: &str, words: &str) -> String {
    String::from_utf8(draw(path, Format::Svg, words)).unwrap()
}

#[test]
fn lines_and_steps_can_be_highlighted_in_every_language() {
    for (path, line) in PROGRAMS {
        for what in [line, "steps:2..30"] {
            let words = format!("highlight={what}=Here");
            let marked = svg(path, &words);
            assert!(marked.contains("<title>Here</title>"), "{path} {what}");
            assert!(marked == svg(path, &words), "{path} {what}");
        }
    }
}

#[test]
fn a_crop_a_listing_and_a_strip_change_the_size_as_they_should() {
    let area = |[width, height]: [u32; 2]| width * height;
    let cropped = size("examples/fizzbuzz.flow", "highlight=loop:B crop no-caption");
    assert!(area(cropped) * 2 < area(size("examples/fizzbuzz.flow", "no-caption")));
    for (path, _) in PROGRAMS {
        assert!(size(path, "listing")[0] > size(path, "")[0], "{path}");
        let [row, column] =
            [2, 1].map(|n| size(path, &format!("steps=1,3 columns={n} no-caption")));
        assert_eq!([row[0], column[1]], [column[0] * 2 + 8, row[1] * 2 + 8], "{path}");
        assert_eq!(size(path, "steps=1,2,3 listing width=900")[0], 900, "{path}");
    }
}

#[test]
fn a_highlight_of_nothing_says_what_there_is() {
    let folder = Folder::with(&[("a.flow", "@def @less 1- @end\n\n3 @while : @do @less @end")]);
    for (what, help) in [
        ("loop:B", "the loops are A"),
        ("macro:more", "the macros in use are @less"),
        ("fn:less", "there are no functions in use"),
        ("line:2", "1, 3"),
        ("steps:900..999", "the run has"),
        ("tile:EEEEE", "tile"),
        ("ring:1", "loop:B"),
    ] {
        folder.run(&format!("render a.flow --highlight {what}")).says(2, &[help]);
    }
    folder.run("render a.flow --crop").says(2, &["--highlight"]);
    folder.run("render a.flow --color sky=red").says(2, &["paper, ink"]);
    assert_eq!(folder.names(), ["a.flow"]);
}

#[test]
fn a_highlighted_function_is_cropped_to_its_own_rows() {
    let long = "1N\n".repeat(20);
    let text = format!("@fn @short\n2N\n@end\n@fn @long\n{long}@end\n@short @long");
    let folder = Folder::with(&[("a.flow", &text)]);
    let draw = |what| format!("render a.flow --view page --crop --highlight {what} -o a.png");
    let [short, long] = ["fn:short", "fn:@long"].map(|what| {
        folder.run(&draw(what)).ok();
        image::image_dimensions(folder.path("a.png")).unwrap().1
    });
    assert!(short * 2 < long, "{short} and {long}");
    folder.run(&draw("fn:other")).says(2, &["the functions in use are @short, @long"]);
}

#[test]
fn labels_and_titles_stay_text() {
    let text = "</title><script>&\"";
    let picture = svg("docs/stars.flow", &format!("highlight=loop:A={text} title={text}"));
    let document = roxmltree::Document::parse(&picture).unwrap();
    let titles = document.descendants().filter(|node| node.has_tag_name("title"));
    assert_eq!(titles.filter(|node| node.text() == Some(text)).count(), 2);
}

#[test]
fn auto_is_light_where_the_scheme_is_unknown() {
    let folder = Folder::with(&[]);
    let [auto, light] = ["auto", "light"].map(|theme| {
        folder.write("a.svg", svg("docs/stars.flow", &format!("theme={theme} view=logic")));
        Raster::open(folder.path("a.svg"), &options("")).unwrap()
    });
    assert_eq!(auto.compare(&light, &Default::default()).changed, 0);
    assert!(svg("docs/stars.flow", "theme=auto").contains("prefers-color-scheme:dark"));
}

#[test]
fn a_colour_replaces_its_role_in_the_scheme_it_is_for() {
    let has = |words: &str| svg("docs/stars.flow", words).contains("#123456");
    assert!(has("color=ink=#123456") && has("theme=auto color=dark.ink=#123456"));
    assert!(!has("color=dark.ink=#123456") && !has("theme=dark color=light.ink=#123456"));
}

#[test]
fn a_pdf_is_one_small_page_of_the_pictures_size() {
    let path = "examples/fizzbuzz.flow";
    let pdf = draw(path, Format::Pdf, "");
    let [width, height] = size(path, "");
    let text = String::from_utf8_lossy(&pdf);
    assert!(
        text.contains(&format!("/MediaBox [0 0 {width} {height}]")) && text.contains("/Count 1")
    );
    assert!(text.matches("/Subtype /Form").count() < 200, "an outline is stored more than once");
    assert!(pdf.len() < 150_000 && pdf == draw(path, Format::Pdf, ""));
}

#[test]
fn a_block_may_name_a_program_inside_the_folder() {
    let stars = std::fs::read_to_string(project("docs/stars.flow")).unwrap();
    let block = |file: &str| format!("```flow file={file} figure=a.pdf\n```\n");
    let folder =
        Folder::with(&[("d/p/s.flow", &stars), ("s.flow", &stars), ("d/a.md", &block("p/s.flow"))]);
    folder.run("doc d").ok();
    folder.run("render d/p/s.flow -o b.pdf").ok();
    assert!(folder.bytes("d/a.pdf") == folder.bytes("b.pdf"));
    folder.write("d/p/s.flow", "1N");
    assert_eq!(folder.run("doc d --check").status, 1);
    folder.run("doc d").ok();
    folder.write("d/a.md", block("../s.flow"));
    folder.run("doc d").says(2, &["a.md:1", "outside the folder"]);
}
