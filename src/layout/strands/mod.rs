//! Drawing `.rill` statements as Rivulet's strands.
//!
//! The statements become a [`script`] of commands that strands can express. Each [`glyph`] is tried at a few
//! heights, and takes as many commands as fit onto its [`draft`]. An [`astar`] search finds each strand's way
//! over the [`grid`]. The glyphs are then packed into rows, in order.

mod astar;
mod draft;
mod glyph;
mod grid;
mod script;
mod sums;
#[cfg(test)]
mod tests;

use crate::lang::rivulet::{self, Program, rill};
use crate::parallel;
use crate::source::{Problem, Source, Span};
use glyph::{Drawn, GlyphDrawer};
use script::Script;

/// Memory that a square of a glyph takes, once it is drawn and read back.
const BYTES_PER_SQUARE: u64 = 64;

/// This many paragraphs are drawn by one thread, and share its tables of sums.
const PARAGRAPHS_TOGETHER: usize = 32;

/// The number of columns between two glyphs. Rows of glyphs are separated by one empty line.
const GAP: usize = 2;

/// A sign is about twice as high as it is wide, so this makes a page a little wider than high.
const PAGE_SHAPE: f64 = 2.6;
const NARROW_PAGE: usize = 60;

/// Which parsers have to be able to read the strands.
#[derive(Clone, Copy, PartialEq)]
pub enum Readers {
    /// Only our parser, which is enough for a run or a picture. Pictures that users have stored show these
    /// strands.
    OursAlone,
    /// The language's own parser as well. Only the glyphs that it would refuse are drawn differently.
    Any,
}

pub struct Strands(Vec<Drawn>);

impl Strands {
    pub fn of(source: &Source, readers: Readers, max_memory: u64) -> Result<Self, Problem> {
        let room = (max_memory / BYTES_PER_SQUARE).max(1 << 16);
        let too_large = |span| crate::lang::out_of_memory("drawing this", max_memory).at(span);
        let script = Script::of(&rill::parse(source)?);
        if let Some(span) = script.first_beyond(room) {
            return Err(too_large(span));
        }
        let mut glyphs = Vec::new();
        let mut squares = 0;
        for batch in script.paragraphs.chunks(PARAGRAPHS_TOGETHER * 16) {
            let parts = Vec::from_iter(batch.chunks(PARAGRAPHS_TOGETHER));
            for part in parallel::map(&parts, |part| {
                GlyphDrawer::new(script.spare_list, readers).draw_all(part)
            }) {
                for drawn in part? {
                    squares += drawn.area() as u64;
                    if squares > room {
                        return Err(too_large(drawn.span));
                    }
                    glyphs.push(drawn);
                }
            }
        }
        Ok(Self(glyphs))
    }

    /// Whether drawing for [`Readers::Any`] would give the same strands.
    pub fn is_portable(&self) -> bool {
        self.0.iter().all(|glyph| glyph.is_portable)
    }

    /// The glyphs packed into rows. Several page widths near the usual shape are tried, and the smallest page
    /// is used.
    pub fn text(&self) -> String {
        let area: usize = self.0.iter().map(Drawn::area).sum();
        let usual = ((area as f64 * PAGE_SHAPE).sqrt() as usize).max(NARROW_PAGE / 2);
        let pages = (usual * 2 / 3..=usual * 3 / 2)
            .step_by(usual.div_ceil(24))
            .map(|width| self.bands(width));
        let bands = pages.min_by_key(|bands| {
            let sizes = bands.iter().map(|band| size_of(band));
            sizes.clone().map(|[width, _]| width).max().unwrap_or(0)
                * sizes.map(|[_, height]| height + 1).sum::<usize>()
        });
        let texts = bands.unwrap_or_default().into_iter().map(|band| {
            let line = |y| {
                let parts = band.iter().map(|glyph| {
                    glyph.rows.get(y).map_or_else(|| " ".repeat(glyph.width), String::clone)
                        + &" ".repeat(GAP)
                });
                parts.collect::<String>().trim_end().to_owned() + "\n"
            };
            (0..size_of(band)[1]).map(line).collect::<String>()
        });
        texts.collect::<Vec<_>>().join("\n")
    }

    fn bands(&self, width: usize) -> Vec<&[Drawn]> {
        let mut bands = Vec::new();
        let mut start = 0;
        let mut used = 0;
        for (index, glyph) in self.0.iter().enumerate() {
            if used > 0 && used + glyph.width > width {
                bands.push(&self.0[start..index]);
                start = index;
                used = 0;
            }
            used += glyph.width + GAP;
        }
        bands.extend((used > 0).then(|| &self.0[start..]));
        bands
    }

    /// Parses the strands' `text` into a program whose spans point at the `.rill` statements that they were
    /// drawn from.
    pub fn into_program(self, text: &str, max_memory: u64) -> Result<Program, Problem> {
        let program = rivulet::parse(&Source::new("", text), max_memory);
        let mut program =
            program.map_err(|problem| Problem::limit(problem.message()).at(Span::default()))?;
        for (glyph, drawn) in program.glyphs.iter_mut().zip(self.0) {
            glyph.span = drawn.span;
            glyph
                .commands
                .iter_mut()
                .zip(drawn.origins)
                .for_each(|(command, span)| command.span = span);
        }
        program.is_laid_out = true;
        Ok(program)
    }
}

fn size_of(band: &[Drawn]) -> [usize; 2] {
    [
        band.iter().map(|glyph| glyph.width + GAP).sum::<usize>() - GAP,
        band.iter().map(|glyph| glyph.rows.len()).max().unwrap_or(0),
    ]
}
