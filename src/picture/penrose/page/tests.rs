use super::sheet::Sheet;
use super::typeset::Style;
use crate::picture::penrose::Stage;
use crate::picture::penrose::logic::tests::with_stage;
use crate::picture::{PictureOptions, View};
use crate::scene::{Point, Rect};
use crate::testing::{laid_out_as_page, random_flow, random_named_flow, sweep};

fn with_sheet(text: &str, input: &str, check: impl FnOnce(&Stage, &Sheet)) {
    let options =
        PictureOptions { view: View::Page, input: input.into(), ..PictureOptions::default() };
    with_stage(&laid_out_as_page(text).to_program(), &options, |stage| {
        check(stage, stage.sheet.as_ref().unwrap())
    });
}

/// The page in words, with the longest wording of each note.
fn in_words(text: &str, input: &str) -> String {
    let mut words = String::new();
    with_sheet(text, input, |stage, sheet| words = super::draw(stage, sheet).1.spoken);
    words
}

fn assert_nothing_is_covered(stage: &Stage, sheet: &Sheet) {
    let source = stage.program.source.text();
    let areas = Vec::from_iter(sheet.setting.texts.iter().map(|text| text.area().grown(-0.02)));
    let work = stage.program.glyphs.iter().filter(|glyph| !glyph.is_plumbing);
    let tiles = Vec::from_iter(
        work.map(|glyph| Rect::around(stage.chart.outline(&glyph.tile.pose).corners)),
    );
    let stretches = sheet.page.wires.iter().flat_map(|wire| wire.corners.windows(2));
    let wires = Vec::from_iter(
        stretches
            .map(|ends| Rect::around(ends.iter().map(|[x, y]| Point::new(*x, *y))).grown(0.05)),
    );
    for (index, (area, text)) in areas.iter().zip(&sheet.setting.texts).enumerate() {
        for (others, what) in [(&areas[..index], "text"), (&tiles, "a tile"), (&wires, "a wire")] {
            assert!(
                !others.iter().any(|other| other.meets(*area)),
                "`{}` covers {what} in\n{source}",
                text.words
            );
        }
        assert!(
            sheet.bounds().union(*area) == sheet.bounds(),
            "`{}` is off the page in\n{source}",
            text.words
        );
    }
    for (index, label) in sheet.labels.iter().enumerate() {
        let parts = sheet.setting.texts.iter().filter(|text| text.style == Style::Statement(index));
        let shown = String::from_iter(parts.map(|text| text.words.as_str()));
        let is_whole = shown.trim_end_matches(';') == label.words().trim_end_matches(';');
        let may_be_cut =
            label.role == super::labels::Role::Source || sheet.setting.footnotes.contains(&index);
        assert!(is_whole || may_be_cut, "`{shown}` for `{}` in\n{source}", label.text);
    }
}

#[test]
fn no_text_covers_text_a_tile_or_a_wire() {
    let (mut labels, mut footnotes) = (0, 0);
    for seed in 0..sweep(25, 500) {
        with_sheet(&random_named_flow(seed, 3), "3", |stage, sheet| {
            assert_nothing_is_covered(stage, sheet);
            labels += sheet.labels.len();
            footnotes += sheet.setting.footnotes.len();
        });
        // These have strings whose escapes are six times as long as their glyphs, so many become footnotes.
        with_sheet(&random_flow(seed, 2).0, "", assert_nothing_is_covered);
    }
    assert!(labels > 300 && footnotes * 50 < labels, "{footnotes} of {labels} did not fit");
}

#[test]
fn a_note_beyond_a_wire_points_back_at_its_statement() {
    let text = "@fn @f |n -- x|\n$n 2( @if 1 @return @end\n$n 1- @f\n@end\n1 8 @for @f N @end";
    with_sheet(text, "", |_, sheet| {
        let texts = Vec::from_iter(sheet.setting.texts.iter().map(|text| text.words.as_str()));
        assert!(texts.contains(&"← 7 times") && texts.contains(&"true 7 of 28"), "{texts:?}");
    });
}

#[test]
fn a_page_says_what_each_statement_is_and_what_it_did() {
    let text = "
        'a b' |line|
        01a :+:+ |counts|
        0 |i|
        0 |spaces|
        @while $i $line @len ( @do
          $line $i [ |c|
          $c ` = $i 0) * @if $spaces 1+ ->spaces
          @else $c `a= $c `e= + @if @0 ->c $counts $i 7 ] ->counts
          @else $c I @end @end
          ~ $i 1+ ->i
        @end
        $spaces 5) @if 'many'W @end
        $counts 0 [ N";
    let wanted = r#"line = "a b"
counts = [0]
counts += counts, 2 times  # +[0 0]
i, spaces = 0, 0
while i < len(line):  # loop A: 3 rounds
    c = line[i]  # "a", " ", "b"
    if c == ord(" ") and i > 0:  # true 1 of 3
        spaces += 1  # 1
    elif c == ord("a") or c == ord("e"):  # true 1 of 2
        @0 ->c
        counts[i] = 7  # [0]=7
    else:
        write(c)  # "b"
    i += 1  # 1, 2, 3
if spaces > 5:  # false
    write("many")
write_number(counts[0])  # 7"#;
    assert_eq!(in_words(text, ""), wanted);
}

#[test]
fn a_statement_never_seems_to_read_what_a_later_row_overwrites() {
    let words = in_words("n @while : @do\n: 1-\ns N\n@end", "2");
    let lines = Vec::from_iter(words.lines().map(|line| line.split("  #").next().unwrap().trim()));
    assert_eq!(lines[..4], ["a = read_number()", "while a != 0:", "b = a - 1", "write_number(a)"]);
}

#[test]
fn values_are_the_first_few_and_the_last() {
    let words = in_words(
        "1 |x| '' |all| @while $x @1000( @do\n$x 2* ->x\n$all $x 1a + ->all\n@end $all @len N",
        "",
    );
    for wanted in
        ["x *= 2  # 2, 4, 8 … 1024", "all += [x]  # +[2], +[4], +[8] … +[1024]", "len(all))  # 10"]
    {
        assert!(words.contains(wanted), "{words}");
    }
}
