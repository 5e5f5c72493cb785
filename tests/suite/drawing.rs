//! Pictures that come out right in every viewer and on every machine.

use penrose::{Format, Language, Picture, Program, Source};
use tiny_skia::{Pixmap, Transform};

use crate::support::{Folder, draw, options};

fn ink(pixmap: &Pixmap) -> f64 {
    pixmap.pixels().iter().map(|pixel| f64::from(255 - pixel.red()) / 255.0).sum()
}

fn drawn(text: &str, language: Language, format: Format, words: &str) -> Vec<u8> {
    let options = options(words);
    let program = Program::parse(Source::new("a", text), language, &options).unwrap();
    program.draw(format, &options).unwrap().to_bytes().unwrap()
}

/// resvg, too, draws lines as hairlines unless they are several pixels wide.
fn magnified(svg: &[u8], times: u32) -> Pixmap {
    let tree = usvg::Tree::from_data(svg, &Default::default(), &Default::default()).unwrap();
    let (width, height) = tree.size().to_int_size().dimensions();
    let mut pixmap = Pixmap::new(width * times, height * times).unwrap();
    resvg::render(&tree, Transform::from_scale(times as f32, times as f32), &mut pixmap.as_mut());
    pixmap
}

#[test]
fn l_systems_lines_have_their_true_weight() {
    let weight = |text: &str| {
        ink(&Pixmap::decode_png(&drawn(text, Language::LSystem, Format::Png, "")).unwrap())
    };
    for angle in [0.0, 1.0, 18.435, 26.565, 45.0, 60.0, 82.875, 90.0] {
        for (width, pieces) in [(1.0, 1), (0.3, 1), (0.8, 4000), (2.5, 37)] {
            let length = 400.0 / f64::from(pieces);
            let text = format!(
                "init {{\nrotate({angle})\nline_width({width})\n}}\noperations: F: line({length})\naxiom: repeat(F, {pieces})"
            );
            assert!(
                (weight(&text) / (400.0 * width) - 1.0).abs() < 0.04,
                "{text}: {}",
                weight(&text)
            );
        }
    }
    let ring = "operations {\nF: line(0.1)\n+: rotate(0.036)\n}\naxiom: repeat(F+, 10000)";
    let retraced = "init: rotate(30)\noperations {\nF: line(400)\nB: line(-150)\n}\naxiom: FBB";
    for (text, wanted) in [(ring, 1000.0), (retraced, 400.0)] {
        assert!((weight(text) / wanted - 1.0).abs() < 0.04, "{text}: {}", weight(text));
    }
}

#[test]
fn an_l_systems_png_has_the_ink_of_its_svg() {
    // Where separate strokes overlap, as in the plant, magnifying changes the ink in any viewer.
    for name in ["penrose", "tree", "hilbert"] {
        let [svg, png] = [Format::Svg, Format::Png]
            .map(|format| draw(&format!("examples/l-ang/{name}.l"), format, "width=300"));
        let ratio = ink(&Pixmap::decode_png(&png).unwrap()) * 64.0 / ink(&magnified(&svg, 8));
        assert!((ratio - 1.0).abs() < 0.04, "{name}: {ratio}");
    }
}

#[test]
fn large_svgs_stay_within_what_viewers_read() {
    let tiling = |words| Picture::tiling(Format::Svg, &options(words)).unwrap().to_bytes().unwrap();
    let dragon = "rules {\nX: X+YF+\nY: -FX-Y\n}\noperations {\nF: line(1.3)\n+: rotate(90)\n-: rotate(-90)\n}\naxiom: FX\niterations: 20";
    let large = [
        tiling("size=8000x8000 scale=16"),
        tiling("size=5000x5000 scale=24 coordinates"),
        drawn(dragon, Language::LSystem, Format::Svg, ""),
    ];
    for svg in large.map(|bytes| String::from_utf8(bytes).unwrap()) {
        let unbroken = svg.split(&" ".repeat(4096)).map(str::len).max().unwrap();
        assert!(svg.len() > 10_000_000 && unbroken < 9_000_000, "{} {unbroken}", svg.len());
        assert!(svg.matches("<use").count() <= 300_000);
    }
}

#[test]
fn two_pictures_in_one_page_share_no_clip() {
    let clips = |words: &str| {
        let svg = String::from_utf8(draw("examples/countdown.pen", Format::Svg, words)).unwrap();
        svg.lines().find(|line| line.starts_with("<clipPath")).unwrap().to_owned()
    };
    for words in ["", "transparent"] {
        assert_ne!(clips(words), clips(&format!("{words} theme=dark")));
    }
}

#[test]
fn sines_and_logarithms_have_the_same_digits_everywhere() {
    let folder = Folder::with(&[("a.flow", "@20000 @while : @do :S N @32 I :g N @32 I 1- @end")]);
    let wanted: String = (1..=20_000)
        .rev()
        .map(f64::from)
        .map(|n| format!("{} {} ", libm::sin(n), libm::log(n)))
        .collect();
    assert!(folder.run("run a.flow").ok() == wanted);
}

#[test]
fn the_deepest_nesting_fits_a_stack_of_one_mebibyte() {
    let nested = |open: &str, core: &str, close: &str, depth| {
        format!("{}{core}{}", open.repeat(depth), close.repeat(depth))
    };
    let chain: String = (0..999).map(|n| format!("@def @m{} @m{n} @end ", n + 1)).collect();
    let programs = [
        (
            Language::LSystem,
            format!("operations: F(a): line(1)\naxiom: {}", nested("F(", "F", ")", 1000)),
        ),
        (
            Language::LSystem,
            format!("operations: F: line({})\naxiom: F", nested("max(1, ", "1", ")", 999)),
        ),
        (
            Language::LSystem,
            format!("operations: F: line(1)\naxiom: {}", nested("repeat(F", "F", ", 1)", 1000)),
        ),
        (Language::Flow, nested("n @if ", "1", " @end 2", 1000)),
        (Language::Flow, nested("@while n 0) @do ", "1", " @end", 1000)),
        (Language::Flow, format!("@def @m0 1 @end {chain} @m999")),
        (Language::Penrose, format!(":1{}::S:+:*~:-~:=~:N", "1a".repeat(998))),
        (Language::Patternizer, nested("1 if ", "1", " end", 1000)),
    ];
    let work = move || {
        let mut options = options("effort=1 max-steps=1e7 width=300");
        options.run.json = true;
        for (language, text) in programs {
            let program = Program::parse(Source::new("a", &text), language, &options).unwrap();
            assert!(
                program
                    .run(&options, &mut std::io::empty(), &mut std::io::sink())
                    .unwrap()
                    .error
                    .is_none()
            );
            program.check(&options).and_then(|_| program.draw(Format::Svg, &options)).unwrap();
            assert_eq!(
                program.explain().is_ok(),
                matches!(language, Language::Flow | Language::Penrose)
            );
        }
    };
    std::thread::Builder::new().stack_size(1 << 20).spawn(work).unwrap().join().unwrap();
}
