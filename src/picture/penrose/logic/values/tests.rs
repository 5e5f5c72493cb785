use proptest::prelude::*;

use super::script::Place;
use super::*;
use crate::lang::penrose::values::LineRole;
use crate::lang::penrose::{Dialect, Program, Timetable, Value, parse};
use crate::picture::penrose::logic::flowline::Flowline;
use crate::picture::penrose::logic::tests::{gallery, ink, with_stage};
use crate::picture::penrose::logic::{lines::THICK, signs};
use crate::picture::penrose::observe::with_machine;
use crate::picture::{PictureOptions, View};
use crate::source::Source;
use crate::testing::{laid_out, random_flow, random_soup, seeded};

fn with_values(program: &Program, input: &str, check: impl FnOnce(&Stage, &Values)) {
    let options =
        PictureOptions { view: View::Values, input: input.into(), ..PictureOptions::default() };
    with_stage(program, &options, |stage| check(stage, stage.values.as_ref().unwrap()));
}

fn distance(area: Rect, point: Point) -> f64 {
    (area.nearest_to(point) - point).length()
}

/// Each label that was placed, with the ink of its plate as it is drawn.
fn drawn<'a>(stage: &Stage, values: &'a Values) -> Vec<(&'a WantedLabel, &'a Form, Placement)> {
    let letters = values.draw(stage).0.letters;
    let plates =
        letters.iter().filter(|item| matches!(item, Item::Group(group) if group.tooltip.is_some()));
    let placed = values.plan.labels.iter().filter_map(|(label, place)| Some((label, (*place)?)));
    assert_eq!(plates.clone().count(), placed.clone().count());
    let measure = |(plate, (label, place)): (_, (&'a WantedLabel, candidates::Candidate))| {
        let area = ink(plate).into_iter().fold(Rect::EMPTY, Rect::union);
        let anchor = stage.frame.place(place.placement.anchor);
        (label, &label.forms[place.form], Placement { area, anchor })
    };
    plates.zip(placed).map(measure).collect()
}

/// The areas of the forks, heads, joins, bridges and badges.
fn signs_of(analysis: &Analysis, flowline: &Flowline) -> Vec<Rect> {
    let edge = analysis.edge();
    let bridges =
        flowline.crossings.iter().map(|(at, along)| signs::bridge_rails(*at, *along, edge));
    let badges = glyphs::badges(analysis).into_iter();
    let badges = badges.flat_map(|(badge, centre)| badge.draw(centre, markers::RADIUS * edge));
    let items = glyphs::draw(analysis).signs.into_iter().chain(bridges).chain(badges);
    let is_dot = |area: &Rect| area.width().max(area.height()) < 0.12 * edge;
    items.flat_map(|item| ink(&item)).filter(|area| !is_dot(area)).collect()
}

/// Checks that no label covers anything. Returns the labels that are far from their own paths or nearer to
/// others.
fn assert_labels_are_clear(stage: &Stage, values: &Values) -> Vec<String> {
    let mut astray = Vec::new();
    let analysis = values.analysis(stage);
    let edge = analysis.edge();
    let flowline = flowline::trace(&analysis);
    let signs = signs_of(&analysis, &flowline);
    let labels = drawn(stage, values);
    for (index, (label, form, Placement { area, anchor })) in labels.iter().enumerate() {
        let words = &label.words;
        let others = labels[..index].iter().map(|(.., other)| &other.area);
        assert!(!others.chain(&signs).any(|other| other.meets(*area)), "{words} covers something");
        assert_eq!(stage.frame.body.union(*area), stage.frame.body, "{words} is cut off");
        assert!(values.plan.em * form.scale * edge >= 10.9, "{words} is too small");

        let mut to_own = distance(*area, *anchor);
        let has_long_leader = to_own > 1.1 * edge;
        let mut to_others = f64::INFINITY;
        for (number, leg) in flowline.legs.iter().enumerate() {
            if distance(*area, leg.curve[1]) > 3.0 * edge {
                continue;
            }
            let points = (0..=40).map(|step| leg.at(f64::from(step) / 40.0));
            let gap = points.map(|point| distance(*area, point)).fold(f64::INFINITY, f64::min);
            let is_own = label.own.contains(&number);
            assert!(is_own || gap > THICK * edge / 2.0, "{words} covers a path");
            let nearest =
                if is_own || label.kin.contains(&number) { &mut to_own } else { &mut to_others };
            *nearest = nearest.min(gap);
        }
        astray.extend((has_long_leader || to_own >= to_others).then(|| words.clone()));
    }
    astray
}

/// Checks that every statement, test, arm of a fork and loop head has a label with its full text.
fn assert_nothing_is_left_out(stage: &Stage, values: &Values) {
    let Script { statements, sentences, .. } = &values.script;
    for (index, line) in statements.lines.iter().enumerate() {
        let is_said = sentences.iter().any(|sentence| sentence.line == index);
        assert_eq!(is_said, line.role != LineRole::Structure, "{}", line.text);
    }
    let logic = values.script.logic();
    let forks = logic.blocks.iter().filter(|block| block.is_fork()).count();
    let mut labels = drawn(stage, values);
    labels.retain(|(label, ..)| label.is_needed());
    assert_eq!(labels.len(), sentences.len() + 2 * forks + logic.loops.len());
    let is_ink = |character: &char| !" ␣:\n".contains(*character);
    for (label, form, _) in labels.into_iter().filter(|(label, ..)| !label.forms[0].needs_note) {
        let shown = form.plate.lines.concat();
        assert!(shown.chars().filter(is_ink).eq(label.words.chars().filter(is_ink)), "{shown}");
    }
}

#[test]
fn in_the_gallery_every_label_is_there_and_covers_nothing() {
    for (name, program, input) in gallery() {
        println!("{name}");
        with_values(&program, &input, |stage, values| {
            assert_eq!(assert_labels_are_clear(stage, values), [""; 0]);
            assert_nothing_is_left_out(stage, values);
            if program.glyphs.len() <= 130 {
                let on_a_page = stage.frame.scale * 800.0 / stage.frame.body.width();
                let labels = drawn(stage, values).into_iter();
                let sizes = labels.map(|(_, form, _)| values.plan.em * form.scale * on_a_page);
                let smallest = sizes.fold(f64::INFINITY, f64::min);
                assert!(smallest >= 7.5, "{name} has text of {smallest} pixels on a page");
            }
        });
    }
}

proptest! {
    #![proptest_config(seeded(80))]

    #[test]
    fn in_a_random_program_every_label_is_there_and_covers_nothing(seed: u64, depth in 0..3u32) {
        let program = laid_out(&random_flow(seed, depth).0);
        with_values(&program, "", |stage, values| {
            assert_eq!(assert_labels_are_clear(stage, values), [""; 0]);
            if program.glyphs.len() < 300 {
                assert_nothing_is_left_out(stage, values);
            }
        });
    }

    /// Compiled traces skip most glyphs. A machine that is stopped after every step uses no traces, so it
    /// serves as the reference.
    #[test]
    fn compiled_traces_keep_the_same_times_as_single_steps(seed: u64, depth in 1..4u32) {
        let program = laid_out(&random_flow(seed, depth).0);
        with_values(&program, "", |stage, values| {
            let stops = stops(&values.script);
            let [fast, slow] = [100_000, 1].map(|stride| {
                with_machine(&program, stage.request, 0, |mut machine, _| {
                    machine.timetable = Some(Timetable::new(&program, &stops).into());
                    while machine.run_until(machine.steps + stride).is_none() {}
                    let timetable = machine.timetable.unwrap();
                    let times = |stop| (timetable.stays(stop), timetable.longest_stay(stop).clone());
                    Vec::from_iter((0..stops.len()).map(times))
                })
            });
            assert_eq!(fast, slow);
        });
    }
}

proptest! {
    #![proptest_config(seeded(15))]

    /// A random knot may have more labels than glyphs. A label that finds no place must still be reported in
    /// the caption.
    #[test]
    fn no_label_covers_anything_among_glyphs_placed_at_random(seed: u64) {
        for soup in (0..3).map(|more| random_soup(seed ^ more)) {
            let program = parse(&Source::new("a", &soup), Dialect::Penrose, 1 << 30).unwrap();
            if Script::of(&program).is_err() {
                continue;
            }
            with_values(&program, "", |stage, values| {
                assert_labels_are_clear(stage, values);
                let caption = values.draw(stage).1;
                let labels = values.plan.labels.iter();
                for (label, _) in labels.filter(|(label, place)| place.is_none() && label.is_needed()) {
                    let words = label.words.replace('\n', ";  ");
                    let is_noted = caption.footnotes.iter().any(|(_, note)| *note == words);
                    assert!(is_noted || caption.notes.concat().contains("no room"), "{soup}");
                }
            });
        }
    }
}

fn heads(text: &str, input: &str) -> Vec<String> {
    let mut heads = Vec::new();
    with_values(&laid_out(text), input, |_, values| {
        let labels = values.plan.labels.iter().map(|(label, _)| label.words.clone());
        heads.extend(labels.filter(|words| words.starts_with("loop")));
    });
    heads
}

#[test]
fn a_head_has_its_rounds_and_the_first_values_and_the_last() {
    let sum = "0 n |sum n| @while $n @do $sum $n + ->sum 1- @end ~N";
    assert_eq!(heads(sum, "0"), ["loop A: 0 rounds\nsum: 0\nn: 0"]);
    assert_eq!(heads(sum, "3"), ["loop A: 3 rounds\nsum: 0, 3, 5, 6\nn: 3, 2, 1, 0"]);
    let long = "loop A: 5,000 rounds\nsum: 0, 5000, 9999 … 12502500\nn: 5000, 4999, 4998 … 0";
    assert_eq!(heads(sum, "5000"), [long]);
}

#[test]
fn an_inner_loop_shows_its_longest_run() {
    let inner = |counts: &str| {
        heads("@while n : 1+ @do |j| @while $j @do 1- @end ~ @end", counts).remove(1)
    };
    assert_eq!(inner("5"), "loop B in A: 5 rounds\nj: 5, 4, 3 … 0");
    assert_eq!(inner("1 7 2"), "loop B in A: 10 rounds\nlongest of 3 runs:\nj: 7, 6, 5 … 0");
    assert_eq!(inner("0 1 2"), "loop B in A: 3 rounds\nlongest of 3 runs:\nj: 2, 1, 0");
}

#[test]
fn rounds_are_those_of_the_body_wherever_the_test_is() {
    for text in [
        "@while n @do `xI @end",
        "@while n |v| $v @do $v N ~ @end",
        "@loop n N n 2( @if @break @end @end",
    ] {
        assert_eq!(
            heads(text, "4 5 6 0"),
            [if text.starts_with("@loop") { "loop A: 2 rounds" } else { "loop A: 3 rounds" }]
        );
    }
}

#[test]
fn each_if_has_its_number_at_one_place_where_its_arms_have_met() {
    let nested =
        "n @if 1N @else n @if 2N @else n @if 3N @end @end @end n @if 4N @end n @if ; @end 5N";
    let script = Script::of(&laid_out(nested)).unwrap();
    let mut marked = Vec::from_iter(meetings::meetings(script.logic()).into_values().flatten());
    marked.sort_unstable();
    let mut forks = Vec::from_iter(script.tests.keys().copied());
    forks.sort_unstable();
    // The arms of the last `if` never meet.
    assert_eq!(marked, forks[..4]);
}

#[test]
fn the_loop_of_len_takes_no_letter() {
    let text = "'abc' @len |n| @while $n @do 1- @end";
    assert_eq!(heads(text, ""), ["loop A: 3 rounds\nn: 3, 2, 1, 0"]);
}

#[test]
fn long_arrays_are_cut_short_and_say_so() {
    let doubling = "|all| 6 |n| @while $n @do $all :+ ->all 1- @end ~W";
    let rows = |start: &str| heads(&format!("{start} {doubling}"), "").concat();
    assert!(rows("'ab'").contains(r#"all: "ab", "abab", "abababab" … "ababababa" +119 more"#));
    assert!(
        rows("1 2 2a")
            .contains("all: [1 2], [1 2 1 2], [1 2 1 2 1 +3 more] … [1 2 1 2 1 +123 more]")
    );
}

#[test]
fn numbers_are_rounded_without_seeming_whole() {
    let shown =
        |number| sample::Sample::alike(&[sample::Sample::of(&Value::Number(number))]).concat();
    let numbers = [-3.0, 0.25, 1.0 / 3.0, 2.001, 1234.5678, 1e-9, 3e20];
    assert_eq!(
        numbers.map(shown),
        ["−3", "0.25", "0.333", "2.00", "1234.57", "1.00e−9", "3.00e20"]
    );
}

/// The sentences of a program, each followed by how often it ran.
fn sentences(text: &str, input: &str) -> Vec<String> {
    let mut said = Vec::new();
    with_values(&laid_out(text), input, |stage, values| {
        let tally = values.analysis(stage).tally.unwrap();
        said.extend(values.script.sentences.iter().map(|sentence| match sentence.place {
            Place::Arm(way) => format!("{} {}×", sentence.text, tally.ways[sentence.block][way]),
            _ => format!("{} {}×", sentence.text, tally.blocks[sentence.block]),
        }));
    });
    said
}

#[test]
fn a_statement_that_only_chooses_stands_on_the_arms() {
    let collatz = "n |n| @while $n 1) @do $n 2@mod @if $n 3*1+ @else $n 2/ @end ->n @end";
    let wanted =
        ["n = read_number() 1×", "n > 1 8×", "n % 2 != 0 7×", "n = n * 3 + 1 2×", "n /= 2 5×"];
    assert_eq!(sentences(collatz, "3"), wanted);
}

#[test]
fn a_choice_stays_whole_if_something_happens_before_it_is_used() {
    let text = "n |n| $n @if 4 @else 5 @end `xI N $n N";
    let said = sentences(text, "1").join("; ");
    let [written, used] = ["write(\"x\")", "write_number("].map(|part| said.find(part).unwrap());
    assert!(written < used, "{said}");
}

#[test]
fn a_variable_never_vanishes_or_takes_the_value_of_another_while_the_stack_is_shuffled() {
    let collatz = "@100 n |steps n| @while $n 1) @do
        $n 2@mod @if $n 3*1+ @else $n 2/ @end ->n  $steps 1+ ->steps
    @end $steps N";
    with_values(&laid_out(collatz), "3", |stage, values| {
        let mut watch = VariableWatch::new(&values.script);
        let mut seen: [Vec<String>; 2] = Default::default();
        with_machine(stage.program, stage.request, 0, |mut machine, _| {
            for step in 0..stage.run.as_ref().unwrap().ending.steps {
                let rows = watch.rows_at(&mut machine, step);
                if rows.len() == 2 || !seen[0].is_empty() {
                    for (name, values) in ["n = ", "steps = "].into_iter().zip(&mut seen) {
                        values.push(
                            rows.iter()
                                .find_map(|row| row.strip_prefix(name))
                                .unwrap_or("none")
                                .into(),
                        );
                    }
                }
            }
        });
        seen.iter_mut().for_each(Vec::dedup);
        assert_eq!(
            seen.map(|values| values.join(" ")),
            ["3 10 5 16 8 4 2 1", "100 101 102 103 104 105 106 107"]
        );
    });
}

#[test]
fn a_statement_is_broken_between_its_values() {
    let text = "re, im = re * re - im * im + column / 20, re * im * 2 + row / 9";
    let lines =
        Vec::from_iter(wrapping::wrappings(text).into_iter().map(|(lines, _)| lines.join("\n")));
    assert_eq!(lines[0], "re, im = re * re - im * im + column / 20,\n  re * im * 2 + row / 9");
    assert_eq!(lines[1], "re, im =\n  re * re - im * im + column / 20,\n  re * im * 2 + row / 9");
}

#[test]
fn a_statement_of_more_than_three_lines_is_a_note() {
    let long = "so many words ".repeat(12);
    with_values(&laid_out(&format!("'{long}'W")), "", |stage, values| {
        let notes = values.draw(stage).1.footnotes;
        assert_eq!(
            Vec::from_iter(notes.into_iter().map(|(_, text)| text)),
            [format!("write(\"{long}\")")]
        );
    });
}

#[test]
fn no_loop_has_a_hue_like_that_of_the_loop_around_it() {
    let inner = "@while n @do @end ";
    let text = format!("@while n @do {} @end", inner.repeat(7)).repeat(7);
    let script = Script::of(&laid_out(&text)).unwrap();
    let loops = &script.logic().loops;
    let hues = hues(loops);
    for (id, parent) in (0..loops.len()).filter_map(|id| Some((id, loops[id].parent?))) {
        let pair = [hues[id], hues[parent]];
        let is_alike = |alike: &[Role; 2]| alike.iter().all(|hue| pair.contains(hue));
        assert!(pair[0] != pair[1] && !ALIKE.iter().any(is_alike));
    }
}
