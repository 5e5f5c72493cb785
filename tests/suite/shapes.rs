//! `--shape` and `layout --minify`

use image::{Rgba, RgbaImage};
use penrose::{Options, Source};

use crate::support::{Folder, options};

const COUNT: &str = "'Counting down:'W 9 @while : @do ` I :N 1- @end";
const COUNTED: &str = "Counting down: 9 8 7 6 5 4 3 2 1";

fn svg(content: &str) -> String {
    format!(r#"<svg xmlns="http://www.w3.org/2000/svg" width="24" height="16">{content}</svg>"#)
}

fn corner(fill: &str) -> String {
    format!(r#"<path d="M6 2h4v8h8v4H6z" fill="{fill}"/>"#)
}

fn folder() -> Folder {
    let bar = svg(r#"<path d="M0 0h24v6H0z"/>"#);
    Folder::with(&[("a.flow", COUNT), ("corner.svg", &svg(&corner("black"))), ("bar.svg", &bar)])
}

#[test]
fn every_command_that_takes_flow_takes_a_shape() {
    let folder = folder();
    for shape in ["corner.svg", "3:1", "1:2.5"] {
        assert_eq!(folder.run(&format!("run a.flow --shape {shape}")).ok(), COUNTED);
        folder.run(&format!("layout a.flow --shape {shape} -o a.pen")).ok();
        assert_eq!(folder.run("run a.pen").ok(), COUNTED);
        for command in ["check --strict", "trace", "explain", "diff a.pen"] {
            folder.run(&format!("{command} a.flow --shape {shape}")).ok();
        }
    }
}

#[test]
fn the_shape_is_what_is_opaque_or_else_what_is_dark() {
    let folder = folder();
    let layout = |shape: &str| folder.run(&format!("layout a.flow --shape {shape}")).ok();
    let save = |name: &str, inside: [u8; 4], outside: [u8; 4]| {
        let is_inside = |x, y| (6..18).contains(&x) && (2..14).contains(&y) && (x < 10 || y >= 10);
        let pixel = |x, y| Rgba(if is_inside(x, y) { inside } else { outside });
        RgbaImage::from_fn(24, 16, pixel).save(folder.path(name)).unwrap();
    };
    save("black.png", [0, 0, 0, 255], [255; 4]);
    save("white.png", [255; 4], [0; 4]);
    save("yellow.gif", [255, 220, 0, 255], [255; 4]);
    save("faint.webp", [0, 0, 255, 60], [0; 4]);
    let wanted = layout("black.png");
    assert_ne!(wanted, layout("1:1"));
    ["white.png", "yellow.gif", "faint.webp"].iter().for_each(|it| assert_eq!(layout(it), wanted));

    // The picture is wider than it is high, so its background does not fill the square that it is drawn in.
    let card = r#"<rect width="24" height="16" fill="white"/>"#;
    folder.write("card.svg", svg(&format!("{card}{}", corner("black"))));
    let on_card = layout("card.svg");
    let rows = Vec::from_iter(on_card.lines().last().unwrap().split(',').skip(1));
    assert_ne!(rows.first(), rows.last(), "the shape is the whole card");
}

#[test]
fn a_picture_tints_the_shape_and_so_does_that_of_its_pen_file() {
    let folder = folder();
    folder.run("layout a.flow --shape corner.svg -o b.pen").ok();
    folder.run("render a.flow --shape corner.svg --no-caption --width 200 -o a.png").ok();
    folder.run("render b.pen --no-caption --width 200 -o b.png").ok();
    folder.run("diff a.png b.png").ok();
    let picture = image::open(folder.path("a.png")).unwrap().into_luma8();
    let shade = |left: u32, top: u32| {
        let pixels = (0..900).map(|at| picture.get_pixel(left + at % 30, top + at / 30)[0]);
        pixels.map(u32::from).sum::<u32>() / 900
    };
    let outside = shade(140, 30);
    assert!(outside > 245 && shade(30, 30) < outside - 15 && shade(130, 140) < outside - 15);
    for flags in ["--view logic", "--view values", "--transparent --coordinates", "--animate"] {
        folder.run(&format!("render a.flow --shape corner.svg {flags} -o c.svg")).ok();
    }
}

#[test]
fn what_makes_no_sense_is_refused() {
    let folder = folder();
    folder.write("a.pen", ":1N");
    folder.write("empty.svg", svg(""));
    folder.write("white.svg", svg(r#"<rect width="24" height="16" fill="white"/>"#));
    folder.write("broken.svg", "<svg");
    for (line, message) in [
        ("run a.flow --shape empty.svg", "the shape empty.svg is empty"),
        ("run a.flow --shape white.svg", "the shape white.svg is empty"),
        ("run a.flow --shape broken.svg", "broken.svg:1:"),
        ("run a.flow --shape gone.svg", "cannot read gone.svg"),
        ("run a.flow --shape 1e14:1", "the shape is too thin"),
        ("run a.flow --shape 3:0", "`3:0` is not a valid --shape"),
        ("run a.flow --shape 3", "such as 3:1"),
        ("run a.flow --shape 3:1 --like a.pen", "cannot be combined with --like"),
        ("run a.flow --shape 3:1 --layout page", "cannot be combined with --layout page"),
        ("render a.flow --shape 3:1 --view page", "cannot be combined with --view page"),
        ("render a.flow --shape 3:1 --watch --hold", "cannot be used with"),
        ("run a.pen --shape 3:1", "this is a .pen program"),
        ("render a.flow --shape corner.svg -o corner.svg", "would overwrite the input"),
        ("layout a.flow --lang rill --minify", "--minify cannot shorten a .rill program"),
    ] {
        folder.run(line).says(2, &[message]);
    }
    folder.run("run a.flow --shape corner.svg --max-memory 1MiB").says(3, &["memory limit"]);
    folder.run("run a.flow --shape 3:1 --effort 9").says(0, &["no effect on a shape"]);
}

#[test]
fn the_library_reads_a_file_only_when_it_is_told_to() {
    let (folder, source) = (folder(), Source::new("a.flow", COUNT));
    let unread = penrose::lay_out(&source, &options("shape=corner.svg")).unwrap_err();
    assert!(unread.to_string().contains("open_shape"), "{unread}");
    let mut options = Options::default();
    options.open_shape(folder.path("corner.svg")).unwrap();
    let wanted = folder.run("layout a.flow --shape corner.svg").ok();
    assert_eq!(penrose::lay_out(&source, &options).unwrap(), wanted);
}

#[test]
fn a_figure_follows_its_shape_which_has_to_lie_in_the_folder() {
    let folder = folder();
    let page = |words: &str| folder.write("d/a.md", format!("```flow {words}\n{COUNT}\n```\n"));
    folder.write("d/shape.svg", folder.text("corner.svg"));
    page("figure=a.svg shape=shape.svg");
    folder.run("doc d").ok();
    folder.run("doc d --check").ok();
    folder.write("d/shape.svg", folder.text("bar.svg"));
    assert!(folder.run("doc d --check").stdout.starts_with("stale"));

    page("figure=a.svg shape=../corner.svg");
    folder.run("doc d").says(2, &["a.md:1:", "outside the folder"]);
    page("figure=shape.svg shape=shape.svg");
    folder.run("doc d --force").says(2, &["a.md:1:", "would replace its own shape"]);
    folder.write("d/shape.svg", svg(""));
    page("figure=a.svg shape=shape.svg");
    folder.run("doc d").says(2, &["a.md:1:", "is empty"]);
}

#[test]
fn a_test_takes_a_shape_which_is_never_pruned() {
    let folder = folder();
    // A reference whose program is gone would be pruned, if it were not in use as a shape.
    for name in ["for-test", "for-page", "unused"] {
        folder.write(&format!("t/{name}.pen"), ":1N");
        folder.write(&format!("t/{name}.options"), "width=60");
    }
    folder.run("test t --update").ok();
    for name in ["for-test", "for-page", "unused"] {
        std::fs::remove_file(folder.path(&format!("t/{name}.pen"))).unwrap();
    }
    folder.write("t/a.flow", "1N");
    folder.write("t/a.options", "shape=for-test.png width=200");
    folder.write("t/a.md", "```flow figure=figure.svg shape=for-page.png\n1N\n```\n");
    folder.run("test t --update").ok();
    folder.run("test t --prune --force").ok();
    let is_kept = |name| folder.path(&format!("t/{name}.png")).exists();
    assert_eq!(["for-test", "for-page", "unused"].map(is_kept), [true, true, false]);

    let failure = |words: &str| {
        folder.write("t/a.options", words);
        let ran = folder.run("test t");
        assert_eq!(ran.status, 1);
        ran.stdout
    };
    assert!(failure("shape=3:1 width=200").contains("differs from"));
    assert!(failure("shape=../corner.svg").contains("there is no shape ../corner.svg"));
    assert!(failure("shape=a.png").contains("would replace its own shape"));
}

#[test]
fn a_minified_layout_has_the_same_tiles_and_reports_its_size() {
    let folder = folder();
    folder.run("layout a.flow -o long.pen").ok();
    for source in ["a.flow", "long.pen"] {
        let ran = folder.run(&format!("layout {source} --minify -o short.pen"));
        let short = folder.text("short.pen");
        assert_eq!(ran.stderr, format!("{} bytes\n", short.len()));
        assert!(2 * short.len() < folder.text("long.pen").len() && !short.contains('#'), "{short}");
        assert_eq!(folder.run("run short.pen").ok(), COUNTED);
        assert_eq!(
            folder.run("trace short.pen").ok().lines().count(),
            folder.run("trace long.pen").ok().lines().count()
        );
    }
}
