use proptest::prelude::*;

use super::*;
use crate::lang::RunOptions;
use crate::lang::penrose::{Dialect, Program, parse};
use crate::picture::{Medium, PictureOptions, Request, View};
use crate::scene::{Item, Rect};
use crate::source::Source;
use crate::testing::{laid_out, random_flow, random_soup, seeded};

pub(in crate::picture::penrose) fn with_stage(
    program: &Program,
    options: &PictureOptions,
    check: impl FnOnce(&Stage),
) {
    let run =
        RunOptions { max_steps: Some(2_000_000), max_memory: 1 << 20, ..RunOptions::default() };
    let source = Source::new("a", "");
    let request =
        Request { source: &source, run: &run, options, part: None, medium: Medium::Still };
    check(&Stage::new(program, &request).unwrap());
}

fn with_analysis(program: &Program, input: &str, check: impl FnOnce(&Analysis)) {
    let options =
        PictureOptions { view: View::Logic, input: input.into(), ..PictureOptions::default() };
    with_stage(program, &options, |stage| check(&Analysis::of(stage)));
}

/// The areas that an item covers. They are measured from the drawing, so that the test does not rely on the
/// areas that the labels were told to avoid.
pub(super) fn ink(item: &Item) -> Vec<Rect> {
    match item {
        Item::Path(shape) => {
            let ends = Rect::around(shape.path.segments().filter_map(|segment| segment.end()));
            vec![ends.grown(shape.stroke.map_or(0.0, |stroke| stroke.width / 2.0) - 0.01)]
        }
        Item::Text(text_run) => {
            let placed = |(symbol, along): &(crate::scene::Symbol, f32)| {
                symbol.bounds().placed(
                    text_run.scale,
                    text_run.origin + Point::new(f64::from(*along) * text_run.scale, 0.0),
                )
            };
            text_run.symbols.iter().map(placed).collect()
        }
        Item::Group(group) => group.items.iter().flat_map(ink).collect(),
    }
}

/// Checks that no label covers anything, and returns the number of labels that found no room.
fn assert_labels_are_clear(analysis: &Analysis) -> usize {
    let glyphs = glyphs::draw(analysis);
    let flowline = flowline::trace(analysis);
    let arrowheads = lines::draw(analysis, &flowline, |_| false).arrowheads;
    let labels = labels::draw(analysis, &flowline, &glyphs::occupied(analysis), &arrowheads);
    let plates: Vec<_> =
        labels.items.iter().filter(|item| matches!(item, Item::Path(_))).flat_map(ink).collect();
    let forks = analysis.logic.blocks.iter().filter(|block| block.ways.len() == 2).count();
    assert_eq!(
        plates.len() + labels.unplaced,
        1 + 2 * forks + analysis.logic.loops.len() + analysis.literals.len()
    );

    // Use a small box at each bend, since one box around a slanting bridge would have corners that its rails
    // do not reach.
    let bridges = flowline.crossings.iter().flat_map(|(centre, along)| {
        let Item::Path(rails) = signs::bridge_rails(*centre, *along, analysis.edge()) else {
            unreachable!()
        };
        let bends = Vec::from_iter(rails.path.segments().filter_map(|segment| segment.end()));
        let radius = rails.stroke.unwrap().width / 2.0;
        bends.into_iter().map(move |bend| Rect::around([bend]).grown(radius * 0.7))
    });
    let badges = markers::badges(analysis.stage)
        .into_iter()
        .flat_map(|(badge, centre)| badge.draw(centre, markers::RADIUS * analysis.edge()));
    let badges: Vec<_> = badges.flat_map(|item| ink(&item)).collect();
    let letters = glyphs.signs.iter().filter(|item| matches!(item, Item::Text(_))).flat_map(ink);
    letters.for_each(|letter| assert!(!badges.iter().any(|badge| badge.meets(letter))));
    let marks: Vec<_> = glyphs.signs.iter().flat_map(ink).chain(bridges).chain(badges).collect();
    for (index, plate) in plates.iter().enumerate() {
        let covered = marks.iter().chain(&plates[..index]).find(|other| other.meets(*plate));
        assert!(covered.is_none(), "{plate:?} covers {covered:?}");
        assert_eq!(analysis.stage.frame.body.union(*plate), analysis.stage.frame.body);
    }
    labels.unplaced
}

/// The name, the program and the input of each example.
pub(super) fn gallery() -> Vec<(String, Program, String)> {
    let gallery = std::path::Path::new(env!("CARGO_MANIFEST_DIR")).join("examples");
    let mut programs = Vec::new();
    for path in std::fs::read_dir(gallery).unwrap().map(|entry| entry.unwrap().path()) {
        let text = || std::fs::read_to_string(&path).unwrap();
        let program = match path.extension().and_then(|extension| extension.to_str()) {
            Some("flow") => {
                let search = crate::layout::Search {
                    seed: 0,
                    effort: 5,
                    max_memory: 1 << 30,
                    like: None,
                    is_hurried: false,
                };
                crate::layout::Layout::of(&Source::new("a", &text()), search, &|_, _| ())
                    .unwrap()
                    .to_program()
            }
            Some("pen") => parse(&Source::new("a", &text()), Dialect::Penrose, 1 << 30).unwrap(),
            _ => continue,
        };
        let input = std::fs::read_to_string(path.with_extension("in")).unwrap_or_default();
        programs.push((path.file_stem().unwrap().to_string_lossy().into_owned(), program, input));
    }
    assert!(programs.len() >= 10);
    programs
}

#[test]
fn no_label_in_the_gallery_covers_anything() {
    for (_, program, input) in gallery() {
        with_analysis(&program, &input, |analysis| {
            assert_eq!(assert_labels_are_clear(analysis), 0)
        });
    }
}

#[test]
fn forks_and_rounds_are_counted() {
    with_analysis(&laid_out(include_str!("../../../../examples/fizzbuzz.flow")), "", |analysis| {
        let logic = analysis.logic;
        let tally = analysis.tally.as_ref().unwrap();
        assert_eq!([0, 1, 2].map(|id| tally.rounds(logic, id)), [20, 63, 34]);
        let forks = (0..logic.blocks.len()).filter(|block| logic.blocks[*block].ways.len() == 2);
        let counted: Vec<_> =
            forks.map(|block| (tally.ways[block], analysis.is_exit(block, 1))).collect();
        let wanted = [
            ([20, 1], true),
            ([63, 20], true),
            ([6, 14], false),
            ([34, 20], true),
            ([4, 16], false),
            ([9, 11], false),
        ];
        assert_eq!(counted, wanted);
    });
}

proptest! {
    #![proptest_config(seeded(60))]

    #[test]
    fn no_label_of_a_random_program_covers_anything(seed: u64, depth in 0..4u32) {
        with_analysis(&laid_out(&random_flow(seed, depth).0), "", |analysis| assert_eq!(assert_labels_are_clear(analysis), 0));
        for soup in (0..10).map(|more| random_soup(seed ^ more)) {
            let program = parse(&Source::new("a", &soup), Dialect::Penrose, 1 << 30).unwrap();
            with_analysis(&program, "", |analysis| { assert_labels_are_clear(analysis); });
        }
    }
}

#[test]
fn a_listing_counts_the_use_of_a_macro_as_one_glyph() {
    let lines = [
        ("7 2@mod 2@div @floor N", 1),
        ("'abc'@len N", 1),
        ("@def @one 1 @end @one N", 1),
        ("@def @odd 2@mod @end", 4),
        ("5@odd N 3 @while : @do", 4),
        ("  :@odd 'ab'@len + N 1-", 3),
    ];
    let text = lines.map(|(line, _)| line).join("\n") + "\n@end";
    with_analysis(&laid_out(&text), "", |analysis| {
        let rows = listing::listing(analysis.stage).unwrap().rows;
        assert_eq!(
            Vec::from_iter(rows[..6].iter().map(|row| row.count)),
            lines.map(|(_, count)| Some(count))
        );
    });
}
