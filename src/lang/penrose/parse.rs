//! Reading `.pen` and `.pr` lines and laying their glyphs along ribbons.
//!
//! A line's glyphs go on one tile after another, from the tile and heading in its head. A glyph whose
//! tile is taken goes on the next free one, so the order of the lines matters. Glyphs are numbered in
//! the order of the text.

use rustc_hash::FxHashMap;

use super::program::Displacement;
use super::silhouette::Silhouette;
use super::{Dialect, Glyph, Program, decode_picture};
use crate::lang::out_of_memory;
use crate::source::words::quoted;
use crate::source::{Help, Problem, Source, Span};
use crate::tiling::{Coordinate, Pose, Side, Tile};

/// Exits are numbered in 32 bits.
const MAX_GLYPHS: u64 = 1 << 29;

/// A line that is not blank, without the white space around it.
pub enum Line<'a> {
    Comment(Span),
    /// `HEAD:GLYPHS`, from the offset `start`.
    Code {
        start: usize,
        head: &'a str,
        glyphs: &'a str,
    },
    WithoutColon(Span),
}

pub fn lines(source: &Source) -> impl Iterator<Item = Line<'_>> {
    let trimmed = source.lines().map(|(start, line)| trim(start, line));
    trimmed.filter(|(_, line)| !line.is_empty()).map(|(start, line)| {
        let span = Span::new(start, start + line.len());
        match line.split_once(':') {
            _ if line.starts_with('#') => Line::Comment(span),
            Some((head, glyphs)) => Line::Code { start, head, glyphs },
            None => Line::WithoutColon(span),
        }
    })
}

pub fn parse(source: &Source, dialect: Dialect, max_memory: u64) -> Result<Program, Problem> {
    let glyphs_in = |line| match line {
        Line::Code { glyphs, .. } => glyphs.chars().count(),
        Line::Comment(_) | Line::WithoutColon(_) => 0,
    };
    let glyph_count: usize = lines(source).map(glyphs_in).sum();
    if glyph_count as u64 > (max_memory / Program::BYTES_PER_GLYPH).clamp(4096, MAX_GLYPHS) {
        return Err(out_of_memory(&format!("a program of {glyph_count} glyphs"), max_memory));
    }
    let mut floor = Floor::with_capacity(glyph_count);
    lines(source).try_for_each(|line| floor.add(line))?;
    Ok(floor.into_program(source, dialect))
}

/// The program without the lines that have an error. It knows no limit, so the caller must.
pub fn valid_lines_of(source: &Source, dialect: Dialect) -> Program {
    let mut floor = Floor::with_capacity(0);
    for line in lines(source) {
        let _ = floor.add(line);
    }
    floor.into_program(source, dialect)
}

fn trim(start: usize, text: &str) -> (usize, &str) {
    (start + text.len() - text.trim_start().len(), text.trim())
}

pub fn parse_head(head: &str, start: usize) -> Result<(Tile, Side), Problem> {
    let (letters, side) = head.split_once('-').map_or((head, None), |(a, b)| (a, Some(b)));
    let coordinate = Coordinate::parse(letters.trim_end()).map_err(|error| {
        let blamed = letters[error.offset..].chars().next().unwrap_or(' ');
        let written = Span::new(start, start + letters.trim_end().len());
        let offer = |help: Help, meant| help.replacing(written, meant);
        Problem::invalid(error.message)
            .at(Span::of_char(start + error.offset, blamed))
            .help(error.meant.into_iter().fold(Help::new(error.help), offer))
    })?;
    let heading = match side.map(|word| trim(start + letters.len() + 1, word)) {
        None => Side::North,
        Some((start, word)) => Side::parse(word).ok_or_else(|| {
            Problem::invalid(format!("{} is not a side", quoted(word)))
                .at(Span::new(start, start + word.len()))
                .help("the sides are north, east, south and west, or n, e, s and w")
        })?,
    };
    Ok((Tile::at(coordinate), heading))
}

/// The tiles, while lines are laid on them.
struct Floor {
    glyphs: Vec<Glyph>,
    filled: FxHashMap<Pose, u32>,
    /// From a glyph and a heading to a later glyph of the same unbroken run: path compression, as in
    /// union-find. Without it, many lines on one ribbon would take quadratic time.
    shortcuts: FxHashMap<(u32, Side), (u32, Side)>,
    displacements: Vec<Displacement>,
}

impl Floor {
    fn with_capacity(glyphs: usize) -> Self {
        Self {
            glyphs: Vec::with_capacity(glyphs),
            filled: FxHashMap::with_capacity_and_hasher(glyphs, Default::default()),
            shortcuts: FxHashMap::default(),
            displacements: Vec::new(),
        }
    }

    fn add(&mut self, line: Line) -> Result<(), Problem> {
        match line {
            Line::Comment(_) => Ok(()),
            Line::Code { start, head, glyphs } => {
                let (tile, heading) = parse_head(head, start)?;
                self.lay(tile, heading, glyphs, start + head.len() + 1);
                Ok(())
            }
            Line::WithoutColon(span) => {
                let help =
                    "a line is COORDINATE[-SIDE]:GLYPHS, such as `:12+N`; comments start with #";
                Err(Problem::invalid("this line has no colon").at(span).help(help))
            }
        }
    }

    fn into_program(self, source: &Source, dialect: Dialect) -> Program {
        let mut program = Program::new(source.clone(), self.glyphs, dialect);
        program.displacements = self.displacements;
        program.silhouette = Silhouette::noted_in(source).map(Into::into);
        program
    }

    fn lay(&mut self, mut tile: Tile, mut heading: Side, glyphs: &str, start: usize) {
        let mut displacement = None;
        for (offset, character) in glyphs.char_indices() {
            let index = self.glyphs.len();
            if let Some(&occupant) = self.filled.get(&tile.pose) {
                displacement.get_or_insert(Displacement { moved: index, by: occupant as usize });
                (tile, heading) = self.first_free_after((occupant, heading));
            }
            self.filled.insert(tile.pose, index as u32);
            let span = Span::of_char(start + offset, character);
            self.glyphs.push(Glyph {
                tile,
                character: decode_picture(character),
                span,
                node: None,
                is_plumbing: false,
            });
            (tile, heading) = tile.step(heading);
        }
        self.displacements.extend(displacement);
    }

    fn first_free_after(&mut self, mut at: (u32, Side)) -> (Tile, Side) {
        let mut passed = Vec::new();
        loop {
            let next = match self.shortcuts.get(&at) {
                Some(&later) => later,
                None => {
                    let (glyph, heading) = at;
                    let (tile, heading) = self.glyphs[glyph as usize].tile.step(heading);
                    let Some(&occupant) = self.filled.get(&tile.pose) else {
                        self.shortcuts.extend(passed.into_iter().map(|earlier| (earlier, at)));
                        return (tile, heading);
                    };
                    (occupant, heading)
                }
            };
            passed.push(std::mem::replace(&mut at, next));
        }
    }
}
