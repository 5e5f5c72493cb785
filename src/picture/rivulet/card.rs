//! Where each glyph goes, and what is written around it. The unit is the width of a column.

use super::calligraphy::{CellGrid, ROW_HEIGHT, pen};
use crate::lang::rivulet::{Glyph, Machine, Position, Program};
use crate::picture::common::clock::during;
use crate::picture::common::frame::Frame;
use crate::scene::{Font, Group, Item, Path, Point, Rect, Role, Stroke};
use crate::source::Span;
use crate::source::words::grouped;

const TEXT_SIZE: f64 = 1.08;
const HEADER: f64 = 4.2;
const GUTTER: f64 = 4.4;
const INDENT: f64 = 2.0;
const GAP: f64 = 1.0;

pub struct Card {
    pub index: usize,
    pub area: Rect,
    /// `None` in a plain picture.
    notes: Option<Notes>,
}

struct Notes {
    heading: String,
    /// Where in the heading the counts start.
    history_at: usize,
    code: Vec<String>,
    /// From the left of the card.
    code_offset: f64,
    has_run: bool,
}

fn size_of(glyph: &Glyph) -> Point {
    let [start, end] = glyph.corners;
    Point::new((end.x - start.x + 1).into(), f64::from(end.y - start.y + 1) * ROW_HEIGHT)
}

/// Only the strands, placed as the author placed them.
pub fn as_in_source(program: &Program) -> Vec<Card> {
    let card = |(index, glyph): (usize, &Glyph)| {
        let Position { y, x } = glyph.corners[0];
        let size = size_of(glyph);
        Card {
            index,
            area: Rect::sized(Point::new(x.into(), f64::from(y) * ROW_HEIGHT), size.x, size.y),
            notes: None,
        }
    };
    program.glyphs.iter().enumerate().map(card).collect()
}

/// Cards in running order, indented by level, in enough columns to make a page.
pub fn in_columns(program: &Program, run: Option<&Machine>) -> Vec<Card> {
    let mut cards: Vec<_> =
        (0..program.glyphs.len()).map(|index| Card::with_notes(program, index, run)).collect();
    let width = cards.iter().map(|card| card.area.max.x).fold(1.0, f64::max);
    let height: f64 = cards.iter().map(|card| card.area.height() + GAP).sum();
    // As many columns as make the page about 1.6 times as wide as it is high.
    let column_height = height / (1.6 * height / width).sqrt().round().max(1.0);
    let mut top = 0.0;
    let mut columns = vec![0];
    for (index, card) in cards.iter_mut().enumerate() {
        if top > 0.0 && top + card.area.height() / 2.0 > column_height {
            top = 0.0;
            columns.push(index);
        }
        card.area = card.area.placed(1.0, Point::new(0.0, top));
        top = card.area.max.y + GAP;
    }
    let mut left = 0.0;
    for (start, end) in columns.iter().zip(columns.iter().skip(1).chain([&cards.len()])) {
        let right =
            left + cards[*start..*end].iter().map(|card| card.area.max.x).fold(0.0, f64::max);
        for card in &mut cards[*start..*end] {
            card.area.min.x += left;
            card.area.max.x = right;
        }
        left = right + 2.0 * GAP;
    }
    cards
}

impl Card {
    /// Indented by its level, and not yet moved to its column.
    fn with_notes(program: &Program, index: usize, run: Option<&Machine>) -> Self {
        let font = Font::regular(TEXT_SIZE, Role::Ink);
        let glyph = &program.glyphs[index];
        let tally = run.map(|machine| machine.tallies[index]);
        let history = match tally.map(|tally| (tally.runs, tally.rollbacks)) {
            None => String::new(),
            Some((0, _)) => ", never ran".to_owned(),
            Some((runs, 0)) => format!(", ran {}×", grouped(runs)),
            Some((runs, rollbacks)) => {
                format!(", ran {}×, rolled back {}×", grouped(runs), grouped(rollbacks))
            }
        };
        let heading = format!("Glyph {}, level {}{history}", index + 1, glyph.level);
        let code = glyph.in_words(&program.numbers);

        let size = size_of(glyph);
        let code_offset = GUTTER + size.x + 2.0;
        let line_ends = code.iter().map(|line| code_offset + 1.5 + font.width(line));
        let width = line_ends.fold(font.width(&heading).max(code_offset), f64::max) + 2.0;
        let height = HEADER + size.y.max(code.len() as f64 * ROW_HEIGHT);
        let corner = Point::new(INDENT * (glyph.level.min(12) - 1) as f64, 0.0);

        let has_run = tally.is_none_or(|tally| tally.runs > 0);
        let notes = Notes {
            history_at: heading.len() - history.len(),
            heading,
            code,
            code_offset,
            has_run,
        };
        Self { index, area: Rect::sized(corner, width, height), notes: Some(notes) }
    }

    /// `fault` is the hook of the strand that the run failed on. The counts are those of the whole
    /// run, so they can be held back until the step `counted_from`.
    pub fn draw(
        &self,
        program: &Program,
        frame: &Frame,
        fault: Option<Span>,
        counted_from: Option<u64>,
    ) -> Vec<Item> {
        let glyph = &program.glyphs[self.index];
        let scale = frame.scale;
        let inset = if self.notes.is_some() {
            Point::new(GUTTER, HEADER)
        } else {
            Point::new(0.5, ROW_HEIGHT / 2.0)
        };
        let grid =
            CellGrid { origin: frame.place(self.area.min + inset), first: glyph.corners[0], scale };
        let Some(notes) = &self.notes else {
            let strands = glyph.strands.iter().flat_map(|(strand, _)| grid.strand(strand));
            return strands.chain([grid.markers(glyph)]).collect();
        };
        let ink = if notes.has_run { Role::Ink } else { Role::Muted };
        let mut items = self.paper(glyph, program, &grid, frame);
        let heading = |text: &str| {
            Font::bold(TEXT_SIZE * scale, ink)
                .starting_at(text, frame.place(self.area.min + Point::new(1.2, 1.6)))
        };
        match counted_from.map(|step| step as f64) {
            None => items.push(heading(&notes.heading)),
            Some(step) => items.extend([
                during(f64::NEG_INFINITY..step, vec![heading(&notes.heading[..notes.history_at])]),
                during(step..f64::INFINITY, vec![heading(&notes.heading)]),
            ]),
        }
        items.push(grid.markers(glyph));

        let mut badges = Vec::new();
        for (strand, meaning) in &glyph.strands {
            let code = &notes.code[*meaning];
            items.push(
                Group {
                    items: grid.strand(strand),
                    tooltip: Some(code.clone()),
                    ..Group::default()
                }
                .into(),
            );
            if !strand.leads {
                continue;
            }
            let is_fault =
                glyph.commands.get(*meaning).is_some_and(|command| Some(command.span) == fault);
            let color = if is_fault { Role::Fault.into() } else { pen(strand.kind).color };
            let line = frame.place(
                self.area.min
                    + Point::new(notes.code_offset, HEADER + *meaning as f64 * ROW_HEIGHT),
            );
            let font = if is_fault {
                Font::bold(TEXT_SIZE * scale, color)
            } else {
                Font::regular(TEXT_SIZE * scale, ink)
            };
            items.push(font.starting_at(code, line + Point::new(1.2 * scale, 0.0)));
            let label = if is_fault { "!".to_owned() } else { (meaning + 1).to_string() };
            let start = strand.course().next().map(|(position, _)| match strand.hook {
                Some(hook) => grid.towards(position, hook, 0.42),
                None => grid.centre(position),
            });
            for (centre, radius) in
                start.map(|start| (start, 0.5)).into_iter().chain([(line, 0.62)])
            {
                let size = radius * scale * if label.len() > 1 { 1.3 } else { 1.6 };
                badges.extend([
                    Path::circle(centre, radius * scale).filled(color),
                    Font::bold(size, Role::Paper).centred_on(&label, centre),
                ]);
            }
        }
        items.append(&mut badges);
        items
    }

    /// The card, ruled with a numbered line for each row.
    fn paper(&self, glyph: &Glyph, program: &Program, grid: &CellGrid, frame: &Frame) -> Vec<Item> {
        let [start, end] = glyph.corners;
        let scale = frame.scale;
        let edge = Stroke::round(Role::Line.mixed(Role::Muted, 0.15), scale * 0.09);
        let mut items = vec![
            Path::rounded_rectangle(self.area.placed(scale, frame.offset), scale * 0.7)
                .outlined(Role::Thick, edge),
        ];
        let mut rules = Path::default();
        for (y, number) in (start.y..=end.y).zip(&program.numbers) {
            let [left, right] = [start.x - 1, end.x].map(|x| grid.centre(Position { y, x }));
            rules.add_line([left, right]);
            items.push(
                Font::regular(0.92 * scale, Role::Muted)
                    .ending_at(&number.to_string(), left - Point::new(0.4 * scale, 0.0)),
            );
        }
        items.push(rules.stroked(Stroke::round(Role::Line, scale * 0.07)));
        items
    }
}
