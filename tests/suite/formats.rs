//! What every SVG and PNG has to be.

use penrose::{Format, Picture};
use tiny_skia::{Pixmap, Transform};

use crate::support::{Folder, draw, options, project};

/// Two rasterisers shade edges a little differently, but nothing may be missing or moved.
#[track_caller]
pub fn assert_resvg_agrees(svg: &[u8], png: &[u8]) {
    let ours = Pixmap::decode_png(png).unwrap();
    let tree =
        usvg::Tree::from_data(svg, &usvg::Options::default(), &usvg::Resolvers::default()).unwrap();
    assert_eq!(
        (tree.size().width(), tree.size().height()),
        (ours.width() as f32, ours.height() as f32)
    );
    let mut theirs = Pixmap::new(ours.width(), ours.height()).unwrap();
    resvg::render(&tree, Transform::identity(), &mut theirs.as_mut());
    let differences: Vec<_> =
        ours.data().iter().zip(theirs.data()).map(|(a, b)| a.abs_diff(*b)).collect();
    let mean = differences.iter().map(|d| f64::from(*d)).sum::<f64>() / differences.len() as f64;
    let worst = differences.iter().max().unwrap();
    // Edges are shaded in quarters of a pixel, so rounding can change a whole edge by 64.
    let visible = differences.iter().filter(|difference| **difference > 72).count();
    assert!(
        mean < 1.0 && *worst < 128 && visible < differences.len() / 2000,
        "mean {mean}, worst {worst}, {visible} visible"
    );
}

#[test]
fn resvg_draws_our_svg_as_our_png() {
    for (name, words) in [
        ("fizzbuzz", ""),
        ("primes", "theme=dark"),
        ("countdown", "theme=print coordinates"),
        ("countdown", "transparent matching-rules no-run"),
        ("countdown", "step=19 width=300"),
    ] {
        let [svg, png] = [Format::Svg, Format::Png]
            .map(|format| draw(&format!("tests/programs/{name}.pen"), format, words));
        assert_resvg_agrees(&svg, &png);
    }
}

#[test]
fn resvg_agrees_on_the_bare_tiling_near_and_far() {
    for words in [
        "",
        "scale=200 transparent",
        "center=AAAEBEBEBEDBEDDBCEDBEBAEBCACEBCCEDDBCEBEDDDDBCACAEDDB",
    ] {
        let options = options(&format!("size=500x300 {words}"));
        let [svg, png] = [Format::Svg, Format::Png]
            .map(|format| Picture::tiling(format, &options).unwrap().to_bytes().unwrap());
        assert_resvg_agrees(&svg, &png);
    }
}

#[test]
fn an_opaque_picture_has_no_seams() {
    let picture =
        Pixmap::decode_png(&draw("tests/programs/countdown.pen", Format::Png, "")).unwrap();
    assert!(picture.pixels().iter().all(|pixel| pixel.is_opaque()));
    let clear =
        Pixmap::decode_png(&draw("tests/programs/countdown.pen", Format::Png, "transparent"))
            .unwrap();
    assert!(
        clear.pixels().iter().filter(|pixel| pixel.alpha() == 0).count() > clear.pixels().len() / 2
    );
}

#[test]
fn hovering_a_glyph_tells_its_coordinate_meaning_and_count() {
    let svg = String::from_utf8(draw("tests/programs/countdown.pen", Format::Svg, "")).unwrap();
    assert!(svg.contains("<title>BAEDDB\nN  pop; write as a number\nran 9 times; line 8</title>"));
    assert!(svg.contains("Halted after 154 steps") && svg.contains("output: 987654321"));
}

#[test]
fn markup_and_control_characters_stay_text() {
    let folder = Folder::with(&[("a&b.pen", ":'</desc><script>&␀␛\u{ffff}'W;")]);
    let svg = folder.run("render 'a&b.pen' -o -").ok();
    let document = roxmltree::Document::parse(&svg).unwrap();
    assert!(
        !document.descendants().any(|node| ["script", "text"].contains(&node.tag_name().name()))
    );
    assert!(
        document
            .descendants()
            .any(|node| node.text().is_some_and(|text| text.contains("</desc><script>&")))
    );
}

#[test]
fn the_bytes_do_not_depend_on_threads_or_folders() {
    let folder = Folder::with(&[]);
    std::fs::copy(project("tests/programs/fizzbuzz.pen"), folder.path("fizzbuzz.pen")).unwrap();
    for format in Format::ALL {
        let line = format!("render fizzbuzz.pen --step 60 -o - --format {}", format.extension());
        let wanted = draw("tests/programs/fizzbuzz.pen", *format, "step=60");
        for threads in ["1", "5"] {
            assert!(
                folder.command(&line).env("RAYON_NUM_THREADS", threads).output().unwrap().stdout
                    == wanted
            );
        }
    }
}

#[test]
fn the_width_asked_for_is_the_width_given() {
    for width in [90, 333, 2000] {
        let png =
            draw("tests/programs/countdown.pen", Format::Png, &format!("width={width} margin=5"));
        assert_eq!(Pixmap::decode_png(&png).unwrap().width(), width);
    }
}
