//! A layout as `.pen` text that a person can read.

use std::fmt::Write;

use super::Layout;
use crate::lang::penrose::Glyph;
use crate::lang::penrose::page::LAST_RESORT;
use crate::source::words::{control_picture, printable, shorten};
use crate::tiling::Side;

impl Layout {
    /// The layout as `.pen` text, with one line for each straight run of glyphs, in running order. Comments
    /// say which source lines the runs come from.
    pub fn listing(&self) -> String {
        let source = &self.source;
        let mut text =
            format!("# Laid out from {} by `penrose layout`.\n", printable(source.title()));
        if let Some(density) = self.fresh_density {
            let _ = writeln!(text, "{}{density:.2}", super::mend::DENSITY_NOTE);
        }
        if self.is_last_resort {
            let _ = writeln!(text, "# Note: {LAST_RESORT}.");
        }
        let mut commented = None;
        for (run, line) in lines(&self.glyphs) {
            for (glyph, _) in run {
                let line = source.line_number(glyph.span);
                if commented.replace(line) != Some(line) {
                    let excerpt =
                        shorten(source.slice(source.line_around(glyph.span)).trim_start(), 72);
                    let _ = writeln!(text, "# line {line}: {}", printable(excerpt.trim_end()));
                }
            }
            text += &line;
        }
        text.extend(self.silhouette.as_ref().map(|silhouette| silhouette.note()));
        text
    }
}

/// Each straight run of glyphs, with its line of `.pen` text.
pub fn lines(glyphs: &[(Glyph, Side)]) -> impl Iterator<Item = (&[(Glyph, Side)], String)> {
    let width =
        glyphs.iter().map(|(glyph, _)| glyph.tile.coordinate.written_length()).max().unwrap_or(0);
    let runs =
        glyphs.chunk_by(|(a, heading), (b, onward)| a.tile.step(*heading) == (b.tile, *onward));
    runs.map(move |run| {
        let coordinate = run[0].0.tile.coordinate;
        let side = run[0].1.letter().to_ascii_lowercase();
        let text = run
            .iter()
            .map(|(glyph, _)| control_picture(glyph.character).unwrap_or(glyph.character));
        (run, format!("{coordinate:>width$}-{side}:{}\n", text.collect::<String>()))
    })
}
