//! Sizes on paper, exact colours, and pictures to edit and to plot. Inkscape and vpype judge the same
//! files in `tests/browser/toolkit.test.js`.

use std::collections::{BTreeSet, HashMap};

use penrose::{Format, Picture, Tile};
use roxmltree::{Document, Node};
use serde_json::Value;

use crate::support::{Folder, draw, options};

const INKSCAPE: &str = "http://www.inkscape.org/namespaces/inkscape";

fn tiling(format: Format, words: &str) -> Vec<u8> {
    Picture::tiling(format, &options(words)).unwrap().to_bytes().unwrap()
}

fn text(bytes: Vec<u8>) -> String {
    String::from_utf8_lossy(&bytes).into_owned()
}

/// The width, the height and the dots to an inch.
fn png_size(bytes: &[u8]) -> (u32, u32, Option<u32>) {
    let reader = png::Decoder::new(std::io::Cursor::new(bytes)).read_info().unwrap();
    let info = reader.info();
    (
        info.width,
        info.height,
        info.pixel_dims.map(|it| (f64::from(it.xppu) * 0.0254).round() as u32),
    )
}

fn tiles<'a>(document: &'a Document) -> impl Iterator<Item = Node<'a, 'a>> {
    document.descendants().filter(|node| node.has_attribute("data-tile"))
}

fn layers(svg: &str) -> String {
    let document = Document::parse(svg).unwrap();
    let names =
        document.root_element().children().filter_map(|it| it.attribute((INKSCAPE, "label")));
    Vec::from_iter(names).join(", ")
}

/// The share of pixels in which resvg's picture of `svg` is clearly unlike `png`.
fn unlikeness(svg: &[u8], png: &[u8]) -> f64 {
    let options = options("threshold=0.3");
    let [svg, png] =
        [svg, png].map(|it| penrose::Raster::decode(it, "a".as_ref(), &options).unwrap());
    let difference = svg.compare(&png, &options.tolerance);
    difference.changed as f64 / difference.total as f64
}

#[test]
fn a_length_with_a_unit_gives_every_format_its_size() {
    let svg = text(tiling(Format::Svg, "size=A4 scale=20mm"));
    assert!(svg.contains(r#"height="297mm""#) && svg.contains(r#"width="210mm""#));
    assert!(text(tiling(Format::Pdf, "size=letter-landscape")).contains("/MediaBox [0 0 792 612]"));
    for (words, size) in [
        ("size=2x1in", (600, 300, Some(300))),
        ("size=A6 dpi=100", (413, 583, Some(100))),
        ("size=80x60 scale=5mm", (80, 60, Some(96))),
        ("size=80x60 dpi=200", (80, 60, Some(200))),
        ("size=80x60", (80, 60, None)),
    ] {
        assert_eq!(png_size(&tiling(Format::Png, words)), size, "{words}");
    }
    for path in
        ["examples/countdown.pen", "examples/l-ang/plant.l", "examples/rivulet/countdown.riv"]
    {
        assert!(text(draw(path, Format::Svg, "width=18cm")).contains(r#" width="180mm""#));
        assert_eq!(png_size(&draw(path, Format::Png, "width=4in dpi=50")).0, 200);
    }
    let strip = draw("examples/countdown.pen", Format::Svg, "width=180mm steps=3,9 listing");
    assert!(text(strip).contains(r#" width="180mm""#));
}

#[test]
fn a_raster_on_paper_shows_what_the_svg_does() {
    for words in ["size=3x2in scale=9mm dpi=96", "size=50.8x76.2mm margin=.25in dpi=96 coordinates"]
    {
        assert!(unlikeness(&tiling(Format::Svg, words), &tiling(Format::Png, words)) < 0.002);
    }
    let large = draw("examples/countdown.pen", Format::Png, "width=6in dpi=192");
    let svg = text(draw("examples/countdown.pen", Format::Svg, "width=576"));
    let (width, height, _) = png_size(&large);
    let svg = svg.replacen(r#"width="576""#, &format!(r#"width="{width}""#), 1);
    let svg =
        svg.replacen(&format!(r#"height="{}""#, height / 2), &format!(r#"height="{height}""#), 1);
    assert!(unlikeness(svg.as_bytes(), &large) < 0.002);
}

#[test]
fn the_tiling_leaves_a_margin_only_if_that_has_a_unit() {
    assert!(tiling(Format::Svg, "size=90x90 margin=20") == tiling(Format::Svg, "size=90x90"));
    let png =
        tiling(Format::Png, "size=2x1in margin=.1in dpi=200 fill=red transparent matching-rules");
    for (x, y, pixel) in image::load_from_memory(&png).unwrap().into_rgba8().enumerate_pixels() {
        assert_eq!(pixel[3] > 9, (20..380).contains(&x) && (20..180).contains(&y), "{x}, {y}");
    }
}

#[test]
fn a_program_lies_in_the_middle_of_its_page_and_inside_its_margin() {
    // At 100 dpi, each of these has a side of 400 pixels with a margin of 50.
    for (words, axis) in
        [("width=4in", 0), ("size=4x9in", 0), ("size=9x4in", 1), ("size=4x9in steps=2,9", 0)]
    {
        let words = format!("{words} margin=.5in dpi=100 color=paper=#f0f");
        let png = draw("examples/countdown.pen", Format::Png, &words);
        let pixels = image::load_from_memory(&png).unwrap().into_rgb8();
        let inked = pixels.enumerate_pixels().filter(|(.., pixel)| pixel.0 != [255, 0, 255]);
        let along = BTreeSet::from_iter(inked.map(|(x, y, _)| [x, y][axis]));
        assert_eq!([pixels.width(), pixels.height()][axis], 400, "{words}");
        // The foot of a caption is bare paper.
        let last = along.last().unwrap();
        assert!(along.first().unwrap().abs_diff(50) <= 1 && (330..=350).contains(last), "{words}");
    }
    assert!(
        text(draw("examples/l-ang/plant.l", Format::Pdf, "size=letter")).contains("[0 0 612 792]")
    );
}

#[test]
fn a_field_that_is_changed_afterwards_is_in_pixels_again() {
    let mut options = options("size=A4 scale=1cm");
    (options.picture.size, options.picture.scale) = ((40, 30), Some(9.0));
    assert_eq!(Picture::tiling(Format::Png, &options).unwrap().size(), (40, 30));
}

#[test]
fn colours_are_exact_and_the_same_in_svg_and_png() {
    for look in [
        "fill=red,#00f stroke=rgb(0,255,0) stroke-width=3 theme=dark",
        "fill=red,#00f,lime color-by=orientation stroke=none",
        "fill=red,#00f,lime,red,#00f color-by=supertile:2 stroke-width=0",
        "fill=red,none,#00f stroke=lime stroke-width=3 color-by=orientation transparent",
    ] {
        let words = format!("size=300x200 scale=30 {look}");
        let [svg, png] = [Format::Svg, Format::Png].map(|format| tiling(format, &words));
        let pixels = image::load_from_memory(&png).unwrap().into_rgba8();
        for color in [[255, 0, 0, 255], [0, 255, 0, 255], [0, 0, 255, 255]] {
            assert!(pixels.pixels().filter(|pixel| pixel.0 == color).count() > 1000, "{look}");
        }
        assert!(unlikeness(&svg, &png) < 0.01, "{look}: {}", unlikeness(&svg, &png));
        assert!(
            unlikeness(&tiling(Format::Svg, &format!("{words} editable")), &png) < 0.01,
            "{look}"
        );
    }
}

#[test]
fn a_faint_line_leaves_its_fill_opaque() {
    let png = tiling(Format::Png, "size=99x99 fill=red transparent");
    assert!(image::load_from_memory(&png).unwrap().into_rgba8().pixels().all(|it| it[3] == 255));
}

#[test]
fn a_fill_follows_the_shape_the_direction_or_the_supertile() {
    let ten = Vec::from_iter((0..10).map(|digit| format!("#00{digit}"))).join(",");
    let direction = |[top, _, bottom, _]: [[f64; 2]; 4]| {
        (libm::atan2(bottom[0] - top[0], bottom[1] - top[1]).to_degrees() / 36.0).round() as i32
    };
    let by_shape = |tile: Tile| tile.shape() as i32;
    let by_own = |tile: Tile| direction(tile.corners()).rem_euclid(10);
    let by_family =
        |tile: Tile| direction(tile.supertiles().nth(1).unwrap().corners()).rem_euclid(10);
    let cases = [
        ("fill=red,blue".into(), &by_shape as &dyn Fn(Tile) -> i32, 2),
        (format!("fill={ten} color-by=orientation"), &by_own, 10),
        (format!("fill={ten} color-by=supertile:2"), &by_family, 10),
    ];
    for (words, key, count) in cases {
        let svg = text(tiling(Format::Svg, &format!("editable scale=30 {words}")));
        let document = Document::parse(&svg).unwrap();
        let mut fills = HashMap::new();
        for node in tiles(&document) {
            let tile = node.attribute("data-tile").unwrap().parse().unwrap();
            assert_eq!(
                *fills.entry(key(tile)).or_insert(node.attribute("fill")),
                node.attribute("fill")
            );
        }
        assert_eq!(BTreeSet::from_iter(fills.values()).len(), count, "{words}");
    }
}

#[test]
fn an_editable_picture_has_each_tile_in_view_once() {
    let usual = "Background, Tiles, Path, Glyphs, Caption";
    for (words, wanted) in [
        ("", usual),
        ("view=logic theme=auto", usual),
        ("view=values", usual),
        ("highlight=line:4 crop", usual),
        ("view=page", "Background, Tiles, Path, Tiles 2, Glyphs, Caption"),
    ] {
        let words = format!("input=3 {words}");
        let svg = text(draw("examples/collatz.flow", Format::Svg, &format!("{words} editable")));
        assert_eq!(layers(&svg), wanted, "{words}");
        let document = Document::parse(&svg).unwrap();
        let mut drawn = HashMap::new();
        for node in tiles(&document) {
            let (name, path) = (node.attribute("data-tile").unwrap(), node.attribute("d").unwrap());
            assert!(path.ends_with('Z') && path.matches('M').count() == 1);
            let shape = node.attribute("class").unwrap().split(' ').next();
            assert_eq!(drawn.insert(name, shape), None, "{words}: {name} is there twice");
        }
        let data: Value =
            serde_json::from_slice(&draw("examples/collatz.flow", Format::Json, &words)).unwrap();
        for tile in data["tiles"].as_array().unwrap() {
            assert_eq!(
                drawn.get(tile["coordinate"].as_str().unwrap()),
                Some(&tile["shape"].as_str())
            );
        }
        assert!(svg.contains(">collatz.flow</text>") && !svg.contains("<use"));
    }
}

#[test]
fn ids_stay_distinct_where_a_tile_is_drawn_in_several_places() {
    for words in ["steps=5,50", "view=page columns=2"] {
        let svg =
            text(draw("examples/collatz.flow", Format::Svg, &format!("input=3 editable {words}")));
        let document = Document::parse(&svg).unwrap();
        let ids = Vec::from_iter(document.descendants().filter_map(|node| node.attribute("id")));
        assert!(ids.len() > 200 && BTreeSet::from_iter(&ids).len() == ids.len(), "{words}");
    }
}

#[test]
fn editable_words_stay_text() {
    let folder = Folder::with(&[("a.pen", ":'<&\"'W")]);
    folder.run("render a.pen --editable --title '</text><a>  b'").ok();
    let svg = folder.text("a.svg");
    let document = Document::parse(&svg).unwrap();
    let words = document.descendants().filter(|node| node.has_tag_name("text"));
    let words = Vec::from_iter(words.filter_map(|node| node.text()));
    assert!(["</text><a>  b", "<", "&"].iter().all(|word| words.contains(word)), "{words:?}");
}

#[test]
fn a_plot_has_only_strokes_in_a_layer_for_each_colour() {
    let svg = text(tiling(Format::Svg, "plot size=A6 matching-rules"));
    assert_eq!(layers(&svg), "Pen 1, Pen 2, Pen 3");
    assert_eq!(svg.matches(" fill=").count(), svg.matches(r#" fill="none""#).count());
    let path = "examples/l-ang/penrose.l";
    let plot = draw(path, Format::Png, "plot width=700");
    assert!(unlikeness(&draw(path, Format::Png, "width=700"), &plot) < 0.02);
    assert!(text(draw(path, Format::Svg, "plot")).matches('L').count() < 1200);
    let single =
        text(draw("examples/l-ang/plant.l", Format::Svg, "plot stroke=navy stroke-width=2"));
    assert!(
        layers(&single) == "Pen 1" && single.contains(r##"stroke="#000080" stroke-width="2""##)
    );
}

#[test]
fn pictures_with_the_new_flags_are_known_for_ours() {
    let folder = Folder::with(&[("a.l", "axiom: F\noperations: F {\nline(90)\n}")]);
    for flags in ["--width 3.3cm", "--editable", "--plot --scale 1pt", "--format png --width 1in"] {
        (0..2).for_each(|_| drop(folder.run(&format!("render a.l {flags}")).ok()));
    }
}

#[test]
fn what_makes_no_sense_is_refused_and_writes_nothing() {
    let folder = Folder::with(&[("a.pen", ":1")]);
    for (flags, status, message) in [
        ("--size A9", 2, "A0 to A6"),
        ("--size 210mmx297", 2, "not a valid --size"),
        ("--size 0x297mm", 2, "not a valid --size"),
        ("--size 900000x1in", 3, "passes the limit"),
        ("--scale 3em", 2, "mm, cm, in or pt"),
        ("--scale -1mm", 2, "not a valid --scale"),
        ("--size A0 --scale 0.01mm", 3, "tiles pass the limit"),
        ("--margin 10", 2, "with a unit"),
        ("--size A4 --margin 105mm", 2, "no room"),
        ("--dpi 0", 2, "from 1 to 10000"),
        ("--size A0 --dpi 9000 -o a.png", 3, "lower --dpi"),
        ("--size 600x10cm -o a.pdf", 3, "200in"),
        ("--fill red,,blue", 2, "entry 2"),
        ("--fill red,bleu", 2, "`bleu`"),
        ("--fill ''", 2, "opaque colour"),
        ("--fill '#f008'", 2, "opaque colour"),
        ("--fill red,red,red", 2, "two shapes"),
        ("--fill red,red,red,red,red,red,red,red,red,red,red", 2, "at most 10"),
        ("--fill red --color-by orientation", 2, "one colour"),
        ("--color-by supertile:0", 2, "from 1 to 64"),
        ("--fill none --stroke none", 2, "empty"),
        ("--stroke-width 99", 2, "wider than"),
        ("--plot --fill red", 2, "only strokes"),
        ("--plot --stroke none", 2, "empty"),
        ("--plot --editable", 2, "different files"),
        ("--plot -o a.gif", 2, "still picture"),
        ("--plot --size 40000x40000 --scale 10", 3, "--max-memory"),
        ("--editable -o a.png", 2, "only an SVG"),
        ("--width 180mm", 2, "--size A4"),
    ] {
        let output = if flags.contains("-o ") { "" } else { "-o a.svg" };
        folder.run(&format!("tiling {flags} {output}")).says(status, &[message]);
    }
    folder.run("render a.pen --editable --animate").says(2, &["cannot be animated"]);
    folder.run("render a.pen --size 80x60").says(2, &["use --width"]);
    folder.run("render a.pen --size A4 --width 9cm").says(2, &["not both"]);
    folder.run("render a.pen --size A6 --scale 9cm").says(2, &["does not fit"]);
    folder.run("render a.pen --width 2cm --margin 1cm").says(2, &["no room"]);
    assert_eq!(folder.names(), ["a.pen"]);
    folder.run("render a.pen --plot").says(0, &["--plot has no effect on a .pen program"]);
}
