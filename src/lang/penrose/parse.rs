//! Reading `.pen` and `.pr` lines and laying their glyphs along ribbons.

use rustc_hash::FxHashMap;

use super::program::Displacement;
use super::{Dialect, Glyph, Program, decode_picture};
use crate::lang::out_of_memory;
use crate::source::words::quoted;
use crate::source::{Problem, Source, Span};
use crate::tiling::{Coordinate, Pose, Side, Tile};

/// Exits are numbered in 32 bits.
const MAX_GLYPHS: u64 = 1 << 29;

pub fn parse(source: &Source, dialect: Dialect, max_memory: u64) -> Result<Program, Problem> {
    let glyph_count: usize = code_lines(source)
        .filter_map(|(_, line)| Some(line.split_once(':')?.1.chars().count()))
        .sum();
    if glyph_count as u64 > (max_memory / Program::BYTES_PER_GLYPH).clamp(4096, MAX_GLYPHS) {
        return Err(out_of_memory(&format!("a program of {glyph_count} glyphs"), max_memory));
    }

    let mut floor = Floor::with_capacity(glyph_count);
    for (start, line) in code_lines(source) {
        let Some((head, glyphs)) = line.split_once(':') else {
            return Err(Problem::invalid("this line has no colon")
                .at(Span::new(start, start + line.len()))
                .help(
                    "a line is COORDINATE[-SIDE]:GLYPHS, such as `:12+N`; comments start with #",
                ));
        };
        let (tile, heading) = parse_head(head, start)?;
        floor.lay(tile, heading, glyphs, start + head.len() + 1);
    }
    let Floor { glyphs, displacements, .. } = floor;
    let mut program = Program::new(source.clone(), glyphs, dialect);
    program.displacements = displacements;
    Ok(program)
}

fn code_lines(source: &Source) -> impl Iterator<Item = (usize, &str)> {
    let trimmed = source.lines().map(|(start, line)| trim(start, line));
    trimmed.filter(|(_, line)| !line.is_empty() && !line.starts_with('#'))
}

fn trim(start: usize, text: &str) -> (usize, &str) {
    (start + text.len() - text.trim_start().len(), text.trim())
}

pub fn parse_head(head: &str, start: usize) -> Result<(Tile, Side), Problem> {
    let (letters, side) = head.split_once('-').map_or((head, None), |(a, b)| (a, Some(b)));
    let coordinate = Coordinate::parse(letters.trim_end()).map_err(|error| {
        let blamed = letters[error.offset..].chars().next().unwrap_or(' ');
        Problem::invalid(error.message)
            .at(Span::of_char(start + error.offset, blamed))
            .help(error.help)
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

struct Floor {
    glyphs: Vec<Glyph>,
    filled: FxHashMap<Pose, u32>,
    /// From a filled tile and heading to a later filled tile of the same unbroken run. Without
    /// these shortcuts, many lines on one ribbon would take quadratic time.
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
                used_in: None,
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
                    let (tile, heading) = self.glyphs[at.0 as usize].tile.step(at.1);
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
