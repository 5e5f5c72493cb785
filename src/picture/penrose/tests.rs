use tiny_skia::Pixmap;

use super::glyphs::FittedGlyph;
use super::*;
use crate::lang::RunOptions;
use crate::lang::penrose::{Dialect, REFERENCE, parse};
use crate::picture::PictureOptions;
use crate::scene::{Point, Role, Scene, Theme};
use crate::source::Source;
use crate::tiling::Side;

fn pixels(items: Vec<Item>, width: u32, height: u32) -> Pixmap {
    let scene = Scene::transparent(width, height, items);
    let mut png = Vec::new();
    crate::export::png::write(&scene, &Theme::Light.palette(), &mut png, &|_, _| ()).unwrap();
    Pixmap::decode_png(&png).unwrap()
}

fn inked(pixmap: &Pixmap) -> Vec<Point> {
    let width = pixmap.width() as usize;
    let inked = pixmap.pixels().iter().enumerate().filter(|(_, pixel)| pixel.alpha() > 0);
    inked.map(|(at, _)| Point::new((at % width) as f64 + 0.5, (at / width) as f64 + 0.5)).collect()
}

#[test]
fn every_glyph_has_ink_and_all_of_it_inside_its_tile() {
    let characters =
        (' '..='~').chain(REFERENCE.chars()).chain("\n\t\0\u{a0}\u{301}█Ǻ漢🙂".chars());
    for character in characters {
        for pose in Pose::variants() {
            let at_zero = TileOutline::of(&pose, pose.top, 1.0);
            let outline = at_zero.placed(40.0, Point::new(40.0, 40.0) - at_zero.centre() * 40.0);
            let letter = FittedGlyph::fitted(character, &pose, 0.46).in_tile(&outline, Role::Ink);
            let ink = inked(&pixels(vec![letter], 80, 80));
            assert!(ink.len() > 4, "{character:?} is invisible");
            for [from, to] in Side::ALL.map(|side| outline.side(side)) {
                assert!(
                    ink.iter().all(|at| (*at - from).dot((to - from).right()) > 0.0),
                    "{character:?} in {pose:?}"
                );
            }
        }
    }
}

fn with_stage(text: &str, check: impl FnOnce(&Stage)) {
    let source = Source::new("a.pen", text);
    let run = RunOptions { max_steps: Some(20_000), ..RunOptions::default() };
    let request = Request {
        source: &source,
        run: &run,
        options: &PictureOptions::default(),
        part: None,
        medium: Medium::Still,
    };
    check(&Stage::new(&parse(&source, Dialect::Penrose, 1 << 30).unwrap(), &request).unwrap());
}

#[test]
fn the_path_never_touches_a_glyph() {
    let wide = format!(":'{}'W|\n-s:.|", "W@M_,|Q".repeat(12));
    for text in [&wide, include_str!("../../../tests/programs/countdown.pen")] {
        with_stage(text, |stage| {
            let width = stage.frame.body.width() as u32;
            let height = stage.frame.body.height() as u32;
            let overlay =
                [trail::draw(stage), counts::draw(stage), markers::draw(stage, true)].concat();
            let path = pixels(overlay, width, height);
            let letters = pixels(glyphs::draw(stage).1, width, height);
            assert!(inked(&path).len() > 500 && inked(&letters).len() > 500);
            let mut both = path.pixels().iter().zip(letters.pixels());
            assert!(both.all(|(path, letter)| path.alpha().min(letter.alpha()) < 32));
        });
    }
}

#[test]
fn a_one_way_path_runs_through_the_middles_of_sides() {
    with_stage(include_str!("../../../tests/programs/countdown.pen"), |stage| {
        for stretch in &stage.stretches {
            let points = stage.waypoints(stretch, 0.1);
            for (pose, side) in &stretch.blanks {
                let middle = stage.outline(pose).middle(*side);
                assert!(points.iter().any(|point| (*point - middle).length() < 1e-6));
            }
        }
        assert!(stage.stretches.iter().any(|stretch| !stretch.blanks.is_empty()));
    });
}

#[test]
fn a_far_flung_program_is_folded_and_stays_sharp() {
    let far = crate::testing::random_tile(&mut fastrand::Rng::with_seed(1), 64).coordinate;
    with_stage(&format!(":1N\n{far}:abc"), |stage| {
        assert!(stage.window().is_none() && stage.frame.body.width() < 1000.0);
        let a = stage.glyph_outline(2);
        let b = stage.glyph_outline(3);
        let shared = a
            .corners
            .iter()
            .filter(|at| b.corners.iter().any(|other| (**at - *other).length() < 1e-9));
        assert_eq!(shared.count(), 2);
    });
}
