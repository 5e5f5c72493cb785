//! `penrose diff`

use png::{BitDepth, ColorType};
use serde_json::json;

use crate::support::Folder;

fn encode(size: [u32; 2], color: ColorType, depth: BitDepth, data: &[u8]) -> Vec<u8> {
    let mut file = Vec::new();
    let mut encoder = png::Encoder::new(&mut file, size[0], size[1]);
    encoder.set_color(color);
    encoder.set_depth(depth);
    if color == ColorType::Indexed {
        encoder.set_palette(&[0, 0, 0, 255, 255, 255]);
    }
    encoder.write_header().unwrap().write_image_data(data).unwrap();
    file
}

pub fn rgba(width: u32, pixels: &[[u8; 4]]) -> Vec<u8> {
    encode([width, pixels.len() as u32 / width], ColorType::Rgba, BitDepth::Eight, &pixels.concat())
}

pub fn diff(a: impl AsRef<[u8]>, b: impl AsRef<[u8]>, flags: &str) -> (i32, serde_json::Value) {
    let folder = Folder::with(&[]);
    folder.write("a", a);
    folder.write("b", b);
    let ran = folder.run(&format!("diff a b --json -o d.png {flags}"));
    assert!(tiny_skia::Pixmap::decode_png(&folder.bytes("d.png")).is_ok());
    (ran.status, ran.json())
}

pub fn svg(body: &str) -> String {
    format!(r#"<svg xmlns="http://www.w3.org/2000/svg" width="40" height="20">{body}</svg>"#)
}

#[test]
fn every_colour_type_and_depth_is_read() {
    use {BitDepth::*, ColorType::*};
    let black_then_white = rgba(2, &[[0, 0, 0, 255], [255; 4]]);
    let forms: [(_, _, &[u8]); 15] = [
        (Grayscale, One, &[0x40]),
        (Grayscale, Two, &[0x30]),
        (Grayscale, Four, &[0x0f]),
        (Grayscale, Eight, &[0, 255]),
        (Grayscale, Sixteen, &[0, 0, 255, 255]),
        (Indexed, One, &[0x40]),
        (Indexed, Two, &[0x10]),
        (Indexed, Four, &[0x01]),
        (Indexed, Eight, &[0, 1]),
        (GrayscaleAlpha, Eight, &[0, 255, 255, 255]),
        (GrayscaleAlpha, Sixteen, &[0, 0, 255, 255, 255, 255, 255, 255]),
        (Rgb, Eight, &[0, 0, 0, 255, 255, 255]),
        (Rgb, Sixteen, &[&[0; 6][..], &[255; 6]].concat()),
        (Rgba, Eight, &[0, 0, 0, 255, 255, 255, 255, 255]),
        (Rgba, Sixteen, &[&[0; 6][..], &[255; 10]].concat()),
    ];
    for (color, depth, data) in forms {
        let file = encode([2, 1], color, depth, data);
        assert_eq!(diff(&file, &black_then_white, "").0, 0, "{color:?} {depth:?}");
        assert_eq!(diff(&file, rgba(2, &[[255; 4]; 2]), "").1["changed"], 1, "{color:?} {depth:?}");
    }
    assert_eq!(
        diff(encode([2, 1], Grayscale, Sixteen, &[0, 1, 255, 255]), black_then_white, "").0,
        1
    );
}

#[test]
fn changes_that_other_tools_miss_are_reported() {
    for (a, b) in [
        ([9, 9, 9, 255], [9, 9, 9, 254]),
        ([0, 0, 0, 255], [0; 4]),
        ([255; 4], [0; 4]),
        ([255; 4], [254, 255, 255, 255]),
    ] {
        let (status, result) = diff(rgba(3, &[a; 6]), rgba(3, &[a, a, a, a, b, b]), "");
        assert_eq!((status, &result["changed"]), (1, &json!(2)));
        assert_eq!(result["bounds"], json!({"x": 1, "y": 1, "width": 2, "height": 1}));
    }
    assert_eq!(diff(rgba(1, &[[1, 2, 3, 0]]), rgba(1, &[[200, 0, 0, 0]]), "").0, 0);
    assert_eq!(diff(rgba(1, &[[0, 0, 0, 255]]), rgba(1, &[[0; 4]]), "--threshold 0.9").0, 1);
}

#[test]
fn different_sizes_differ_whatever_is_allowed() {
    let (status, result) = diff(rgba(3, &[[0; 4]; 3]), rgba(1, &[[0; 4]; 2]), "--allow-share 100%");
    assert_eq!(
        (status, &result["changed"], &result["sizes"]),
        (1, &json!(3), &json!([[3, 1], [1, 2]]))
    );
}

#[test]
fn tolerances_hold_exactly_at_their_edges() {
    let a = rgba(4, &[[100, 0, 0, 255]; 4]);
    let b = rgba(4, &[[100, 0, 0, 255], [100, 0, 0, 255], [110, 0, 0, 255], [200, 0, 0, 255]]);
    for (flags, status) in [
        ("--allow-pixels 1", 1),
        ("--allow-pixels 2", 0),
        ("--allow-share 49%", 1),
        ("--allow-share 0.5", 0),
        ("--threshold 0.05 --allow-pixels 1", 0),
        ("--threshold 0.03 --allow-pixels 1", 1),
    ] {
        assert_eq!(diff(&a, &b, flags).0, status, "{flags}");
    }
}

#[test]
fn antialiasing_can_be_ignored_but_a_speck_cannot() {
    let bar = |width, more: &str| {
        svg(&format!(
            r#"<path fill="white" d="M0 0h40v20H0z"/><rect width="{width}" height="20"/>{more}"#
        ))
    };
    assert_eq!(diff(bar(10.3, ""), bar(10.7, ""), "").0, 1);
    assert_eq!(diff(bar(10.3, ""), bar(10.7, ""), "--ignore-antialiasing").0, 0);
    assert_eq!(
        diff(
            bar(10.3, ""),
            bar(10.7, r#"<rect x="30" y="5" width="1" height="1"/>"#),
            "--ignore-antialiasing"
        )
        .1["changed"],
        1
    );
}

#[test]
fn changed_text_in_an_svg_is_seen() {
    let text = |words| svg(&format!(r#"<text y="15" font-family="No Such Font">{words}</text>"#));
    assert_eq!(diff(text("abc"), text("abd"), "").0, 1);
}

#[test]
fn an_svg_may_declare_a_code_page() {
    let text = svg(r#"<text y="15">café</text>"#);
    let latin: Vec<_> = format!("<?xml version='1.0' encoding='ISO-8859-1'?>{text}")
        .chars()
        .map(|character| character as u8)
        .collect();
    assert_eq!(diff(latin, text, "").0, 0);
}

#[test]
fn an_svg_uses_only_files_in_its_own_folder() {
    let folder = Folder::with(&[("in/blank.svg", &svg(""))]);
    ["in/red.png", "red.png"]
        .iter()
        .for_each(|name| folder.write(name, rgba(1, &[[255, 0, 0, 255]])));
    let outside = ["../red.png".to_owned(), folder.path("red.png").display().to_string()];
    let showing = |href: &str| {
        folder.write("in/a.svg", svg(&format!(r#"<image href="{href}" width="9" height="9"/>"#)));
        folder.run("diff in/a.svg in/blank.svg")
    };
    showing("red.png").says(1, &[]);
    outside.iter().for_each(|href| showing(href).says(1, &["is left out"]));
    #[cfg(unix)]
    {
        std::os::unix::fs::symlink("../red.png", folder.path("in/link.png")).unwrap();
        showing("link.png").says(1, &["is left out"]);
    }
}

#[test]
fn damaged_and_oversized_pictures_are_refused() {
    let good = rgba(8, &[[1, 2, 3, 4]; 64]);
    let header_only = |side| {
        let mut file = Vec::new();
        let mut writer = png::Encoder::new(&mut file, side, side).write_header().unwrap();
        writer.write_chunk(png::chunk::IDAT, &[0x78, 0x9c, 0]).unwrap();
        drop(writer);
        file
    };
    let bad: [(Vec<u8>, _, _); 11] = [
        (good[..good.len() - 20].into(), 2, "damaged"),
        (header_only(30_000), 2, "too short"),
        (header_only(40_000), 3, "--max-pixels"),
        (b"GIF89a".into(), 2, "this GIF is damaged"),
(b"version https://git-lfs.github.com/spec/v1\n".into(), 2, "Git LFS pointer"),
(svg(r#"<g stroke-miterlimit="1" stroke-miterlimit="2"/>"#).into(), 2, "stroke-miterlimit"),
        (svg(r#"<pattern id="p" width="1500" height="3000"><path d="M0 0h9v9z"/></pattern><path d="M0 0h40v20z" fill="url(#p)"/>"#).into(), 3, "--max-pixels"),
 (Vec::new(), 2, "no format that can be compared"),
        (svg("\n<g>").into(), 2, "bad:2:4:"),
        (svg(&("<g>".repeat(100_000) + &"</g>".repeat(100_000))).into(), 3, "nest deeper"),
        (svg("").replace("40", "1e9").into(), 3, "--max-pixels"),
    ];
    let folder = Folder::with(&[]);
    folder.write("good.png", &good);
    for (bytes, status, cause) in bad {
        folder.write("bad", bytes);
        folder.run("diff good.png bad").says(status, &[cause]);
    }
    folder.run("diff good.png good.png -o good.png").says(2, &["overwrite"]);
}

#[test]
fn soft_pixels_in_corners_are_ignored_too() {
    let stairs = |level| {
        let pixels =
            (0..64).map(|at: i32| [0, level, 255][((at % 8 - at / 8).signum() + 1) as usize]);
        encode([8, 8], ColorType::Grayscale, BitDepth::Eight, &pixels.collect::<Vec<u8>>())
    };
    assert_eq!(diff(stairs(100), stairs(140), "").1["changed"], 8);
    assert_eq!(diff(stairs(100), stairs(140), "--ignore-antialiasing").0, 0);
}

#[test]
fn regions_can_be_left_out() {
    let a = rgba(3, &[[9; 4]; 6]);
    let b = rgba(3, &[[1; 4], [9; 4], [9; 4], [9; 4], [1; 4], [1; 4]]);
    assert_eq!(diff(&a, &b, "--ignore 1,1,2x1").1["bounds"]["width"], 1);
    assert_eq!(diff(&a, &b, "--ignore 1,1,2x1 --ignore 0,0,1x4294967295").0, 0);
    Folder::with(&[("a", "")]).run("diff a a --ignore 1,2,3,4").says(2, &["10,20,300x40"]);
}

#[test]
fn an_svg_without_a_size_gets_a_useful_one() {
    let dot = |x| {
        format!(
            r#"<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 1 1"><rect x="{x}" width=".5" height="1"/></svg>"#
        )
    };
    let (status, result) = diff(dot(0.0), dot(0.5), "");
    assert_eq!((status, &result["sizes"][0]), (1, &json!([512, 512])));
    assert_eq!(diff(dot(0.0), dot(0.5), "--svg-size 30x20").1["sizes"][1], json!([30, 20]));
    let [black, clear] = [[0, 0, 0, 255], [0; 4]];
    assert_eq!(diff(rgba(2, &[black, clear, black, clear]), dot(0.0), "").0, 0);
}

#[test]
fn a_flat_svg_is_not_taken_for_a_deep_one() {
    let scripted = svg(&format!("<script><![CDATA[{}]]></script>", "i<n;".repeat(1100)));
    assert_eq!(diff(&scripted, &scripted, "").0, 0);
}

#[test]
fn jpeg_webp_and_svgz_are_read() {
    use std::io::Write;
    let flat = |format, level| {
        let mut file = std::io::Cursor::new(Vec::new());
        image::RgbImage::from_pixel(40, 20, image::Rgb([level; 3]))
            .write_to(&mut file, format)
            .unwrap();
        file.into_inner()
    };
    let mut packed = flate2::write::GzEncoder::new(Vec::new(), Default::default());
    packed.write_all(svg(r#"<rect width="40" height="20"/>"#).as_bytes()).unwrap();
    let packed = packed.finish().unwrap();
    for format in [image::ImageFormat::Jpeg, image::ImageFormat::WebP, image::ImageFormat::Gif] {
        assert_eq!(
            [0, 200].map(|level| diff(flat(format, level), &packed, "").0),
            [0, 1],
            "{format:?}"
        );
    }
    let folder = Folder::with(&[]);
    let jpeg = flat(image::ImageFormat::Jpeg, 9);
    for whole in [jpeg, packed] {
        folder.write("a", &whole[..whole.len() - 9]);
        folder.run("diff a a").says(2, &["damaged"]);
    }
}
