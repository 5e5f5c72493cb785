//! The same tiles in little `.pen` text, for code golf.
//!
//! A line steps over the tiles that earlier lines have filled. So one line can write all that is left of a *run*,
//! which is an unbroken stretch of glyphs on a ribbon, and each glyph lies on two runs. Choosing the runs is
//! weighted set cover. The greedy method takes the run that writes the most glyphs for each byte of its head.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::plan::can_end_a_line;
use crate::lang::penrose::{Exit, Line, Program, lines};
use crate::source::words::control_picture;
use crate::tiling::Side;

/// Glyphs with the headings on which a line passes them.
type Run = Vec<(usize, Side)>;

/// `program` has to come from `.pen` text. The result is never longer than that text without its comments.
pub fn minify(program: &Program) -> String {
    let stripped = lines(&program.source).filter_map(|line| match line {
        Line::Code { head, glyphs, .. } => Some(format!("{}:{glyphs}", head.trim())),
        Line::Comment(_) | Line::WithoutColon(_) => None,
    });
    let stripped = Vec::from_iter(stripped).join("\n");
    greedy_cover(program).filter(|text| text.len() < stripped.len()).unwrap_or(stripped)
}

/// `None` if it leaves a glyph that could only be the last of its line, and is white space that cannot be.
fn greedy_cover(program: &Program) -> Option<String> {
    let runs = runs(program);
    let mut is_written = vec![false; program.glyphs.len()];
    let mut lines = Vec::new();
    // A run's worth only falls as others are written, so it is worked out anew only when it comes to the top.
    let mut waiting = BinaryHeap::from_iter((0..runs.len()).map(|run| (usize::MAX, Reverse(run))));
    while let Some((claimed, Reverse(run))) = waiting.pop() {
        let Some((head, glyphs)) = line_for(&runs[run], program, &is_written) else { continue };
        let worth = (glyphs.len() << 8) / (head.len() + ":\n".len());
        if worth < claimed {
            waiting.push((worth, Reverse(run)));
            continue;
        }
        glyphs.iter().for_each(|glyph| is_written[*glyph] = true);
        let characters = glyphs.iter().enumerate().map(|(index, glyph)| {
            match program.glyphs[*glyph].character {
                blank @ (' ' | '\t') if index + 1 < glyphs.len() => blank,
                other => control_picture(other).unwrap_or(other),
            }
        });
        lines.push(format!("{head}:{}", String::from_iter(characters)));
    }
    is_written.iter().all(|it| *it).then(|| lines.join("\n"))
}

/// Each run twice, once in each direction.
fn runs(program: &Program) -> Vec<Run> {
    let next = |&(glyph, heading): &(usize, Side)| {
        let link = program.link(Exit::new(glyph, heading)).filter(|link| link.blanks == 0)?;
        Some((link.glyph(), link.heading))
    };
    let starts = (0..program.glyphs.len()).flat_map(|glyph| Side::ALL.map(|side| (glyph, side)));
    let starts = starts.filter(|(glyph, heading)| next(&(*glyph, heading.opposite())).is_none());
    starts.map(|start| std::iter::successors(Some(start), next).collect()).collect()
}

/// The shortest head that leads to what is left of a run, and the glyphs that its line can write.
fn line_for(run: &Run, program: &Program, is_written: &[bool]) -> Option<(String, Vec<usize>)> {
    let is_left = |(glyph, _): &(usize, Side)| !is_written[*glyph];
    let first = run.iter().position(is_left)?;
    let can_end =
        |it: &(usize, Side)| is_left(it) && can_end_a_line(program.glyphs[it.0].character);
    let last = run.iter().rposition(can_end)?;
    let heads = run[..=first].iter().rev().map(|&(glyph, heading)| {
        let coordinate = program.glyphs[glyph].tile.coordinate;
        match heading {
            Side::North => coordinate.to_string(),
            _ => format!("{coordinate}-{}", heading.letter().to_ascii_lowercase()),
        }
    });
    let glyphs = run[first..=last].iter().filter(|it| is_left(it)).map(|(glyph, _)| *glyph);
    Some((heads.min_by_key(String::len)?, glyphs.collect()))
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeMap;

    use super::*;
    use crate::lang::penrose::{Dialect, parse};
    use crate::source::Source;
    use crate::testing::{listing, random_flow, sweep};

    /// Gives the shorter text, after checking that it has the same tiles.
    fn minified(text: &str) -> String {
        let read = |text: &str| parse(&Source::new("a", text), Dialect::Penrose, 1 << 30).unwrap();
        let tiles = |text: &str| {
            BTreeMap::from_iter(read(text).glyphs.iter().map(|it| (it.tile.pose, it.character)))
        };
        let short = minify(&read(text));
        assert_eq!(tiles(&short), tiles(text), "{text}\n{short}");
        short
    }

    #[test]
    fn layouts_keep_their_tiles_and_beat_stripping_by_hand() {
        let [mut ours, mut by_hand] = [0; 2];
        for seed in 0..sweep(8, 200) {
            let text = listing(&random_flow(seed, (seed % 3) as u32).0, 0).unwrap();
            ours += minified(&text).len();
            let code = text.lines().filter(|line| !line.starts_with('#'));
            by_hand +=
                code.map(|line| line.trim().replacen("-n:", ":", 1).len() + 1).sum::<usize>();
        }
        assert!(ours * 10 < by_hand * 9, "{ours} against {by_hand}");
    }

    #[test]
    fn white_space_is_written_as_briefly_as_it_can_be_read_back() {
        assert_eq!(minified("# A comment\n  origin-north:'a␠b␊'W␠\n"), ":'a b␊'W␠");
        assert_eq!(minified("-n:'\u{a0}'"), ":'\u{a0}'");
        assert_eq!(minified("# Nothing"), "");
    }
}
