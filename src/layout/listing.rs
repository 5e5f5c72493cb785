//! A layout as `.pen` text that a person can read.

use std::fmt::Write;

use super::Layout;
use crate::source::words::{control_picture, printable, shorten};

impl Layout {
    /// One line for each straight run, in running order, under a comment naming its source line.
    pub fn listing(&self) -> String {
        let source = &self.source;
        let mut text =
            format!("# Laid out from {} by `penrose layout`.\n", printable(source.title()));
        let lengths = self.glyphs.iter().map(|(glyph, _)| glyph.tile.coordinate.written_length());
        let width = lengths.max().unwrap_or(0);
        let mut commented = None;
        for run in self
            .glyphs
            .chunk_by(|(a, heading), (b, onward)| a.tile.step(*heading) == (b.tile, *onward))
        {
            let (first, heading) = &run[0];
            for (glyph, _) in run {
                let line = source.line_number(glyph.span);
                if commented.replace(line) != Some(line) {
                    let excerpt =
                        shorten(source.slice(source.line_around(glyph.span)).trim_start(), 72);
                    let _ = writeln!(text, "# line {line}: {}", printable(excerpt.trim_end()));
                }
            }
            let glyphs = run
                .iter()
                .map(|(glyph, _)| control_picture(glyph.character).unwrap_or(glyph.character));
            let (coordinate, side) = (first.tile.coordinate, heading.letter().to_ascii_lowercase());
            let _ = writeln!(text, "{coordinate:>width$}-{side}:{}", glyphs.collect::<String>());
        }
        text
    }
}
