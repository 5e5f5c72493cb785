//! A `.pen` text with its paths, and the least change to it that puts a glyph on a tile or clears one.

use crate::lang::penrose::{Dialect, Exit, Instruction, Program, Reach, Turn, parse, parse_head};
use crate::source::words::control_picture;
use crate::source::{Problem, Source};
use crate::tiling::{Side, Tile};

/// Where the next glyph goes, and the heading from there.
pub type TileCursor = (Tile, Side);

/// A `.pen` text, parsed. An edit makes a new one, since a change to one line can move any other.
pub struct Draft {
    pub program: Program,
    pub reach: Reach,
    pub max_memory: u64,
}

pub fn name_of((tile, side): TileCursor) -> String {
    format!("{}-{}", tile.coordinate, side.letter().to_ascii_lowercase())
}

pub fn cursor_at(name: &str) -> Result<TileCursor, Problem> {
    parse_head(name, 0)
}

impl Draft {
    pub fn new(text: &str, max_memory: u64) -> Result<Self, Problem> {
        let program = parse(&Source::new("", text), Dialect::Penrose, max_memory);
        let program = program
            .map_err(|problem| problem.help("mend the source before typing on the tiles"))?;
        Ok(Self { reach: Reach::of(&program), program, max_memory })
    }

    pub fn glyph_on(&self, tile: Tile) -> Option<usize> {
        self.program.glyphs.iter().position(|glyph| glyph.tile == tile)
    }

    pub fn has_loose_end(&self, tile: Tile) -> bool {
        self.reach.loose_ends.iter().any(|end| self.program.departure(end.exit).0 == tile)
    }

    /// Those on which a path arrives.
    pub fn headings_on(&self, tile: Tile) -> Vec<Side> {
        let is_taken = |exit: Exit| {
            self.reach.followed[exit.index()]
                || self.reach.loose_ends.iter().any(|end| end.exit == exit)
        };
        let arrives = |heading: &Side| {
            let (behind, onward) = tile.step(heading.opposite());
            let last = self.program.first_from(behind, onward);
            (tile, *heading) == (Tile::ORIGIN, Side::North)
                || last
                    .is_some_and(|link| is_taken(Exit::new(link.glyph(), link.heading.opposite())))
        };
        Side::ALL.into_iter().filter(arrives).collect()
    }

    pub fn heading_on(&self, tile: Tile) -> Side {
        self.headings_on(tile).first().copied().unwrap_or(Side::North)
    }

    /// A branch counts only if it always turns.
    fn turn_on(&self, (tile, heading): TileCursor) -> Option<Turn> {
        let glyph = self.glyph_on(tile).filter(|glyph| !self.reach.as_text[*glyph])?;
        let goes_on = |side| self.headings_on(tile.step(side).0).contains(&tile.step(side).1);
        match self.program.instruction(glyph) {
            Instruction::Turn(turn) => Some(turn),
            Instruction::Branch(turn) if goes_on(turn.applied_to(heading)) && !goes_on(heading) => {
                Some(turn)
            }
            _ => None,
        }
    }

    pub fn after(&self, cursor @ (tile, heading): TileCursor) -> TileCursor {
        tile.step(self.turn_on(cursor).map_or(heading, |turn| turn.applied_to(heading)))
    }

    pub fn before(&self, cursor: TileCursor) -> TileCursor {
        let (tile, back) = cursor.0.step(cursor.1.opposite());
        let arrivals =
            [back.opposite(), back.left(), back.right(), back].map(|heading| (tile, heading));
        arrivals.into_iter().find(|arrival| self.after(*arrival) == cursor).unwrap_or(arrivals[0])
    }

    pub fn changed(&self, range: std::ops::Range<usize>, new: &str) -> Result<Self, Problem> {
        let mut text = self.program.source.text().to_owned();
        text.replace_range(range, new);
        Self::new(&text, self.max_memory)
    }

    pub fn copy(&self) -> Result<Self, Problem> {
        self.changed(0..0, "")
    }

    /// Whether the next glyph is on the same line.
    fn is_followed(&self, glyph: usize) -> bool {
        let glyphs = &self.program.glyphs;
        glyphs.get(glyph + 1).is_some_and(|next| next.span.start == glyphs[glyph].span.end)
    }

    /// Whether the two have the same glyphs on all other tiles.
    fn has_all_but(&self, other: &Self, tile: Tile) -> bool {
        let rest = |draft: &Self| {
            Vec::from_iter(
                draft
                    .program
                    .glyphs
                    .iter()
                    .filter(|glyph| glyph.tile != tile)
                    .map(|glyph| (glyph.tile, glyph.character)),
            )
        };
        rest(self) == rest(other)
    }

    /// Puts a glyph on a tile: in place of the one there, or else at the end of the line that leads
    /// there if that moves nothing, or else on a new line.
    pub fn with(
        &self,
        cursor @ (tile, heading): TileCursor,
        character: char,
    ) -> Result<Self, Problem> {
        let written = control_picture(character).unwrap_or(character).to_string();
        if let Some(glyph) = self.glyph_on(tile) {
            return self.changed(self.program.glyphs[glyph].span.range(), &written);
        }
        let behind = self
            .glyph_on(tile.step(heading.opposite()).0)
            .filter(|glyph| !self.is_followed(*glyph));
        if let Some(end) = behind.map(|glyph| self.program.glyphs[glyph].span.range().end) {
            let longer = self.changed(end..end, &written)?;
            if longer.glyph_on(tile).is_some() && longer.has_all_but(self, tile) {
                return Ok(longer);
            }
        }
        let text = self.program.source.text();
        let line_end = if text.is_empty() || text.ends_with('\n') { "" } else { "\n" };
        self.changed(text.len()..text.len(), &format!("{line_end}{}:{written}\n", head_of(cursor)))
    }

    /// Clears a tile. The glyphs after it on its line get a head of their own, so that they stay put.
    pub fn without(&self, tile: Tile) -> Result<Self, Problem> {
        let Some(glyph) = self.glyph_on(tile) else { return self.copy() };
        let source = &self.program.source;
        let span = self.program.glyphs[glyph].span;
        let is_first = glyph == 0 || !self.is_followed(glyph - 1);
        let next = self.is_followed(glyph).then(|| self.program.glyphs[glyph + 1].tile);
        let onward =
            Side::ALL.into_iter().map(|side| tile.step(side)).find(|(tile, _)| Some(*tile) == next);
        let line = source.line_around(span).range();
        let own = span.range();
        let blank = match (is_first, onward) {
            (true, Some(onward)) => {
                self.changed(line.start..own.end, &format!("{}:", head_of(onward)))
            }
            (true, None) => self.changed(line.start..source.text().len().min(line.end + 1), ""),
            (false, Some(onward)) => self.changed(own.clone(), &format!("\n{}:", head_of(onward))),
            (false, None) => self.changed(own.clone(), ""),
        }?;
        // A line that stepped over this tile would move; a space keeps it where it is.
        if blank.glyph_on(tile).is_none() && blank.has_all_but(self, tile) {
            Ok(blank)
        } else {
            self.changed(own, "␠")
        }
    }
}

fn head_of(cursor: TileCursor) -> String {
    if cursor == (Tile::ORIGIN, Side::North) { String::new() } else { name_of(cursor) }
}
