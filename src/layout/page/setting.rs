//! Putting each row on its ribbon, with the column that leads down into it and the drop that leaves it.

use super::grid::{Course, PITCH, Spot};
use super::phrase::{Letter, Piece};
use super::rows::{ONWARD, Row, Target};
use super::stack::Stack;
use super::tiles::{GOES_STRAIGHT, IS_TURNED, Tiles};
use crate::lang::penrose::page::{self, COLUMN, TEXT_INSET};
use crate::lang::penrose::{Exit, NodeId};

/// How much further right the rows inside a block start.
const INDENT: f64 = 2.5;

/// Wires leave so many more characters free than a row's statements are likely to need.
const SPARE_COLUMNS: usize = 6;

/// No tile of a horizontal ribbon is as wide as this.
const WIDEST_TILE: f64 = 0.96;

pub struct SetRow {
    pub drawn: page::Row,
    /// The tile that the path comes down to, and the last tile that the row has a glyph on.
    pub entry: Spot,
    pub last: Spot,
    /// Where the row's first and last glyphs of work are, for the wires to be drawn to.
    pub ends: [[f64; 2]; 2],
    /// The x of its drop, and the tile where that meets the bus.
    pub drop: Option<(f64, Spot)>,
    /// How far right its text may reach.
    pub text_end: f64,
}

pub struct Set {
    pub rows: Vec<SetRow>,
    /// The loops that hang under rows.
    pub wires: Vec<page::Wire>,
}

pub fn set(rows: &[Row], stack: &Stack, tiles: &mut Tiles) -> Set {
    // The origin is left for the flag of a loop that the program starts with.
    let mut above = Spot::ORIGIN.next();
    let margin = above.x();
    let column = |row: &Row| margin + INDENT * row.depth as f64;
    let mut set = Set { rows: Vec::with_capacity(rows.len()), wires: Vec::new() };
    for (index, row) in rows.iter().enumerate() {
        let left = column(row);
        let bus = stack.buses.get(&Target::Row(index)).map_or(0, |bus| bus.ribbon);
        let corner = above.at(left).descend(Course::Plumb(left), bus).end();
        let entry = enter(index, row, corner, left, stack, tiles);
        let mut setter = Setter {
            index,
            last: entry,
            last_line: left,
            last_glyph: tiles.glyphs.len() - 1,
            work: Vec::new(),
            wires: &mut set.wires,
            tiles,
        };
        // A bus runs to the left, so the drop has to be right of the next row's column.
        let earliest_drop = rows.get(index + 1).map_or(left, column).max(left) + PITCH;
        set.rows.push(setter.row(row, left, earliest_drop, stack));
        above = entry;
    }
    set
}

/// Leads the path from the `corner` of its bus down into a row, and gives the tile that it arrives on.
fn enter(
    index: usize,
    row: &Row,
    corner: Spot,
    left: f64,
    stack: &Stack,
    tiles: &mut Tiles,
) -> Spot {
    let is_loop = stack.buses.contains_key(&Target::Back(index));
    let (before, heading, turn) = match index {
        0 => (corner.previous(), corner.east, '>'),
        _ => (corner.next(), corner.west(), '<'),
    };
    if is_loop {
        let heading = if index == 0 { before.east } else { before.west() };
        tiles.plumbing(before.tile, heading, IS_TURNED, row.node);
    }
    tiles.plumbing(corner.tile, heading, turn, row.node);
    let descent = corner.descend(Course::Plumb(left), stack.ribbons[index]);
    tiles.bends_going_down(&descent.bends, row.node);
    let entry = descent.end();
    tiles.plumbing(entry.tile, entry.down(), if is_loop { '^' } else { '<' }, row.node);
    entry
}

struct Setter<'a, 'form> {
    index: usize,
    /// The last tile of the row that has been used, and the last glyph that the path has met.
    last: Spot,
    last_glyph: usize,
    /// The x of the last vertical wire, from which the next has to keep its distance.
    last_line: f64,
    /// The centres of the row's glyphs of work.
    work: Vec<[f64; 2]>,
    wires: &'a mut Vec<page::Wire>,
    tiles: &'a mut Tiles<'form>,
}

impl Setter<'_, '_> {
    fn row(&mut self, row: &Row, left: f64, earliest_drop: f64, stack: &Stack) -> SetRow {
        let (entry, entry_glyph) = (self.last, self.last_glyph);
        let mut phrases = Vec::new();
        for part in &row.parts {
            let mut start = left + TEXT_INSET;
            if part.column > 0 {
                start += COLUMN * part.column as f64;
                if !part.phrase.pieces.is_empty() {
                    self.skip_to(start);
                    start = self.last.next().x() - COLUMN / 2.0;
                }
            }
            phrases.extend(part.phrase.text.map(|(text, _)| page::Phrase {
                first_glyph: self.tiles.glyphs.len(),
                left: start,
                keyword: part.phrase.keyword,
                text,
            }));
            for piece in &part.phrase.pieces {
                match piece {
                    Piece::Loop { test, fork, body } => self.hang_loop(test, fork, body),
                    _ => piece.letters().iter().for_each(|letter| self.put(letter)),
                }
            }
        }
        let earliest_drop = earliest_drop.max(self.last_line + PITCH);
        if let Some(fork) = &row.fork {
            self.skip_to(earliest_drop);
            self.put(fork);
        }
        let glyphs = entry_glyph + 1..self.tiles.glyphs.len();
        let last_glyph = self.last_glyph;
        let straight_on = Exit::new(last_glyph, self.last.east);
        let exits = match row.fork {
            Some(_) => [Some(Exit::new(last_glyph, self.last.down())), Some(straight_on)],
            None => [row.exits[ONWARD].and(Some(straight_on)), None],
        };
        let empty = [left + TEXT_INSET, entry.centre()[1]];
        let ends = [self.work.first(), self.work.last()].map(|end| end.copied().unwrap_or(empty));
        let drop = stack.drop_of(self.index, row).map(|bus| {
            let node = row.last_node();
            if row.fork.is_none() {
                if !bus.lane.is_empty() {
                    self.steer(IS_TURNED, node);
                }
                self.skip_to(earliest_drop);
                self.steer('>', node);
            }
            let descent = self.last.descend(Course::Plumb(self.last.x()), bus.ribbon);
            self.tiles.bends_going_down(&descent.bends, node);
            (self.last.x(), descent.end())
        });
        let used = entry.onwards().take_while(|spot| spot.x() <= self.last.x());
        let heading = row.heading.iter().map(|line| line.chars().count());
        let drawn = page::Row {
            entry: entry_glyph,
            left,
            top: used.map(Spot::top).fold(entry.top(), f64::min),
            passing: Vec::new(),
            heading: row.heading.clone(),
            text_lines: row.text_lines,
            depth: row.depth,
            starts_else: row.starts_else,
            is_station: row.is_station,
            loop_head: row.loop_head,
            phrases,
            glyphs,
            exits,
        };
        let text_end = left
            + TEXT_INSET
            + COLUMN * heading.fold(row.columns + SPARE_COLUMNS, usize::max) as f64;
        SetRow { drawn, entry, last: self.last, ends, drop, text_end }
    }

    /// Leaves tiles blank, so that the next glyph is not left of `x`.
    fn skip_to(&mut self, x: f64) {
        self.last = self.last.next().not_before(x).previous();
    }

    fn put(&mut self, letter: &Letter) {
        self.last = self.last.next();
        self.last_glyph = self.tiles.work(self.last, self.last.east, letter);
        self.work.push(self.last.centre());
    }

    fn steer(&mut self, character: char, node: NodeId) {
        self.last = self.last.next();
        self.tiles.plumbing(self.last.tile, self.last.east, character, node);
    }

    /// Puts a merge, the test and a fork in the row. Where the test holds, the path goes down to the
    /// next ribbon, back along it through the body, and up into the merge.
    fn hang_loop(&mut self, test: &[Letter], fork: &Letter, body: &[Letter]) {
        let node = fork.node;
        self.steer(GOES_STRAIGHT, node);
        self.skip_to(self.last_line + PITCH);
        self.steer('v', node);
        let merge = self.last;
        test.iter().for_each(|letter| self.put(letter));
        // The body and its flag need whole tiles between the two vertical wires.
        self.skip_to(merge.x() + WIDEST_TILE * (body.len() + 2) as f64);
        self.put(fork);
        self.last_line = self.last.x();

        let [up, down] =
            [merge, self.last].map(|top| top.descend(Course::Plumb(top.x()), top.ribbon + 1));
        self.tiles.bends_going_down(&down.bends, node);
        let mut spot = down.end();
        self.tiles.plumbing(spot.tile, spot.down(), '>', node);
        let level = spot.previous().centre()[1];
        for letter in body {
            spot = spot.previous();
            self.tiles.work(spot, spot.west(), letter);
        }
        spot = spot.previous();
        self.tiles.plumbing(spot.tile, spot.west(), IS_TURNED, node);
        self.tiles.plumbing(up.end().tile, up.end().west(), '>', node);
        self.tiles.bends_going_up(&up.bends, node);

        let [left, right] = [merge.x(), self.last_line];
        let after_merge = merge.next().centre();
        self.wires.push(page::Wire {
            row: self.index,
            exit: Exit::new(self.last_glyph, self.last.down()),
            corners: vec![
                self.last.centre(),
                [right, level],
                [left, level],
                [left, after_merge[1]],
                after_merge,
            ],
            back_to: None,
            is_on_ring: false,
        });
    }
}
