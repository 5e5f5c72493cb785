//! Animations. The player is tested in a browser, from `tests/browser`.

use penrose::Format;

use crate::support::{Folder, draw};

const COUNTDOWN: &str = "tests/programs/countdown.pen";

/// Each frame's delay and the pixels it stores, with the screen after the last.
fn play(gif: &[u8]) -> (Vec<(u16, usize)>, Vec<u8>) {
    let mut options = gif::DecodeOptions::new();
    options.set_color_output(gif::ColorOutput::RGBA);
    let mut decoder = options.read_info(gif).unwrap();
    let width = usize::from(decoder.width());
    let mut frames = Vec::new();
    let mut screen = vec![0; width * usize::from(decoder.height()) * 4];
    while let Some(frame) = decoder.read_next_frame().unwrap() {
        let stored = frame.buffer.chunks(4).enumerate().filter(|(_, pixel)| pixel[3] > 0);
        frames.push((frame.delay, stored.clone().count()));
        for (index, pixel) in stored {
            let x = index % usize::from(frame.width);
            let y = index / usize::from(frame.width);
            let at = ((y + usize::from(frame.top)) * width + x + usize::from(frame.left)) * 4;
            screen[at..at + 4].copy_from_slice(pixel);
        }
    }
    (frames, screen)
}

#[test]
fn a_gif_stores_changes_and_ends_as_the_still_frame_of_the_svg() {
    let (frames, screen) = play(&draw(COUNTDOWN, Format::Gif, "duration=4"));
    assert_eq!(frames.iter().map(|(delay, _)| delay).sum::<u16>(), 600);
    assert!(frames.len() > 40 && frames[1..].iter().all(|(_, stored)| *stored < frames[0].1 / 8));

    let svg = draw(COUNTDOWN, Format::Svg, "animate duration=4");
    let tree = usvg::Tree::from_data(&svg, &Default::default(), &Default::default()).unwrap();
    let mut still =
        tiny_skia::Pixmap::new(tree.size().width() as u32, tree.size().height() as u32).unwrap();
    resvg::render(&tree, Default::default(), &mut still.as_mut());
    assert_eq!(still.data().len(), screen.len());
    assert!(still.data().iter().zip(screen).all(|(a, b)| a.abs_diff(b) < 100));
}

#[test]
fn the_gif_of_fizzbuzz_is_under_2_mb() {
    assert!(draw("tests/programs/fizzbuzz.pen", Format::Gif, "").len() < 2_000_000);
}

#[test]
fn an_animated_svg_has_no_script_and_says_when_it_is_hurried() {
    let svg = |path, words: &str| {
        String::from_utf8(draw(path, Format::Svg, &format!("animate {words}"))).unwrap()
    };
    let long = svg("tests/programs/mandelbrot.pen", "");
    assert!(
        long.contains("Steps 0 to 1,757,166, fitted to 20 seconds") && !long.contains("<script")
    );
    let part = svg(COUNTDOWN, "range=20..60 steps-per-second=10 no-loop");
    assert!(
        part.contains("Steps 20 to 60.")
            && part.contains("dur=\"6.000s\"")
            && !part.contains("repeatCount")
    );
}

#[test]
fn impossible_animations_are_refused() {
    let folder = Folder::with(&[("a.pen", ":123")]);
    assert!(folder.run("render a.pen --duration 3 -o -").ok().contains("<animate"));
    folder.run("render a.pen --animate -o a.png").says(2, &[".gif"]);
    folder.run("render a.pen -o a.gif --range 9..").says(2, &["only 3 steps"]);
    folder.run("render a.pen -o a.gif --width 70000 --max-pixels 1e12").says(3, &["65,535"]);
    folder.run("render - --lang pen --watch").says(2, &["--watch needs files"]);
    assert_eq!(folder.names(), ["a.pen"]);
}
