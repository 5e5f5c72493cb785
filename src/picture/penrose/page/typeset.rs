//! Setting the text of a page in the room that the layout left above each row.
//!
//! A row's statements are set first, from left to right. One that is too long goes on in the next free
//! line of its rows, and what is still left over becomes a footnote. Then each note takes the room after
//! its statement, or else room between or beyond the wires on the right.

use std::ops::Range;

use super::labels::{Label, Phrases, Role};
use crate::lang::penrose::page::{COLUMN, LINE, Page, Row, TEXT_INSET};
use crate::picture::common::caption::fit;
use crate::scene::{Point, Rect};
use crate::source::words::printable;

/// In columns: between two statements, or between a statement and its note.
const SPACE: f64 = 2.0 * COLUMN;

/// How near text may come to a wire on its right.
const WIRE_CLEARANCE: f64 = 0.3;

/// A statement does not start in a line that has less room than this, in characters.
const LEAST_COLUMNS: usize = 6;

const ELSE: &str = "else:";
const CONTINUED: &str = "continued";
const RETURNED: &str = "returned";

/// When a wire lies between a statement and its note, the note starts with this arrow. Without it, readers take
/// the note for the wire's label.
const POINTS_BACK: &str = "← ";

#[derive(Clone, Copy, PartialEq)]
pub enum Style {
    Heading,
    Else,
    /// Over a row that continues the one above, and has no part of its statement.
    Continued,
    /// Both are a part of the label with this index.
    Statement(usize),
    Note(usize),
}

pub struct Text {
    /// The middle of its left edge.
    pub start: Point,
    pub words: String,
    pub style: Style,
    pub phrase: usize,
}

impl Text {
    pub fn end(&self) -> f64 {
        self.start.x + COLUMN * self.words.chars().count() as f64
    }

    pub fn area(&self) -> Rect {
        Rect::sized(self.start - Point::new(0.0, LINE / 2.0), self.end() - self.start.x, LINE)
    }
}

#[derive(Default)]
pub struct Setting {
    pub texts: Vec<Text>,
    /// The labels that did not fit. The first is marked `†1`.
    pub footnotes: Vec<usize>,
}

/// One line of the room above a row.
struct Line {
    y: f64,
    left: f64,
    /// Where the first wire, or the page's edge, ends it.
    right: f64,
    /// What is left of the room between the wires, and beyond the last.
    gaps: Vec<Range<f64>>,
    /// Indices into the texts, from left to right.
    texts: Vec<usize>,
}

fn columns_between(left: f64, right: f64) -> usize {
    ((right - left) / COLUMN + 1e-9) as usize
}

fn lines_above(row: &Row, page_right: f64) -> impl Iterator<Item = Line> {
    let ends = row.passing.iter().map(|wire| wire.start - WIRE_CLEARANCE).chain([page_right]);
    let ends = Vec::from_iter(ends);
    let gaps = row.passing.iter().zip(&ends[1..]).map(|(wire, end)| wire.end + TEXT_INSET..*end);
    let gaps = Vec::from_iter(gaps);
    (0..row.text_lines).rev().map(move |up| Line {
        y: row.top - LINE * (up as f64 + 0.5),
        left: row.left + TEXT_INSET,
        right: ends[0],
        gaps: gaps.clone(),
        texts: Vec::new(),
    })
}

pub fn set(
    page: &Page,
    phrases: &Phrases,
    labels: &[Label],
    glyph_x: &dyn Fn(usize) -> f64,
    right: f64,
) -> Setting {
    let mut setting = Setting::default();
    let mut first = 0;
    let mut is_bare = vec![false; page.rows.len()];
    let mut unused_lines = vec![0; page.rows.len()];
    let row_of = |label: &Label| phrases.rows(label.phrase).start;
    for own in labels.chunk_by(|a, b| row_of(a) == row_of(b)) {
        let rows = row_of(&own[0])..phrases.rows(own[own.len() - 1].phrase).end;
        let lines =
            page.rows[rows.clone()].iter().flat_map(|row| lines_above(row, right)).collect();
        let first_text = setting.texts.len();
        let mut setter = Setter { setting: &mut setting, first_text, lines, line: 0 };
        let mut previous = None;
        for (index, label) in (first..).zip(own) {
            let is_later = previous.replace(label.phrase) == Some(label.phrase);
            let own_glyph = label.glyph.filter(|_| is_later).map(glyph_x);
            let last_room =
                setter.lines[setter.line].right - COLUMN * label.words().chars().count() as f64;
            let left =
                own_glyph.map_or(0.0, |x| x.min(last_room)).max(phrases.get(label.phrase).left);
            setter.statement(index, label, left);
        }
        // Keywords get their room first, since a loop's letter is shown nowhere else.
        let mut noted = Vec::from_iter((first..).zip(own));
        noted.sort_by_key(|(_, label)| !matches!(label.role, Role::Keyword(_)));
        for (index, label) in noted {
            setter.note(index, label, own.len() > 1);
        }
        let first_lines = page.rows[rows.start].text_lines;
        for (row, line) in rows.clone().skip(1).zip(&setter.lines[first_lines..]) {
            is_bare[row] =
                line.texts.is_empty() && columns_between(line.left, line.right) >= CONTINUED.len();
        }
        unused_lines[rows.start] = setter.close_up(first_lines);
        first += own.len();
    }
    let mut follows_station = false;
    for ((row, unused), is_bare) in page.rows.iter().zip(unused_lines).zip(is_bare) {
        let phrase = phrases.holding(row.glyphs.start);
        let mut add = |x, up: usize, words, style| {
            let start =
                Point::new(x, row.top - LINE * ((row.text_lines - unused + up) as f64 - 0.5));
            setting.texts.push(Text { start, words, style, phrase });
        };
        for (up, line) in (1..).zip(row.heading.iter().rev()).filter(|(_, line)| !line.is_empty()) {
            add(row.left + TEXT_INSET, up, printable(line), Style::Heading);
        }
        // A row after a call's station, and the test of a `for`, read well enough without a word.
        let is_plain = std::mem::replace(&mut follows_station, row.is_station)
            || row.loop_head.is_some_and(|head| page.rows[head].entry == row.entry);
        if is_bare && (row.is_station || !is_plain) {
            let words = if row.is_station { RETURNED } else { CONTINUED };
            add(row.left + TEXT_INSET, 0, words.into(), Style::Continued);
        }
        if row.starts_else {
            add(
                row.left - WIRE_CLEARANCE - COLUMN * ELSE.len() as f64,
                row.heading.len(),
                ELSE.into(),
                Style::Else,
            );
        }
    }
    setting
}

/// Sets the labels of one row, and of the rows that continue it.
struct Setter<'a> {
    setting: &'a mut Setting,
    /// The index of the first text that this has set.
    first_text: usize,
    lines: Vec<Line>,
    /// The line that is being filled.
    line: usize,
}

impl Setter<'_> {
    /// Moves the text down over those of the first row's lines that it did not need, and says how many those are.
    fn close_up(&mut self, lines: usize) -> usize {
        let unused = lines.saturating_sub(self.line + 1);
        for text in &mut self.setting.texts[self.first_text..] {
            text.start.y += LINE * unused as f64;
        }
        unused
    }

    fn free_from(&self, line: usize) -> f64 {
        let line = &self.lines[line];
        line.texts.last().map_or(line.left, |last| self.setting.texts[*last].end() + SPACE)
    }

    fn add(&mut self, line: usize, x: f64, words: String, style: Style, label: &Label) -> usize {
        let start = Point::new(x, self.lines[line].y);
        self.setting.texts.push(Text { start, words, style, phrase: label.phrase });
        self.setting.texts.len() - 1
    }

    fn statement(&mut self, index: usize, label: &Label, left: f64) {
        let words = label.words() + if label.is_followed { ";" } else { "" };
        let mut rest = words.as_str();
        let mut x =
            if self.line == 0 { self.free_from(0).max(left) } else { self.free_from(self.line) };
        loop {
            let room = columns_between(x, self.lines[self.line].right);
            let is_last_line = self.line + 1 == self.lines.len();
            let part = match rest.char_indices().nth(room) {
                None => rest.to_owned(),
                Some(_) if is_last_line => self.cut_short(index, label, rest, room),
                // A statement that is not the first in its line starts afresh in the next.
                Some(_) if !self.lines[self.line].texts.is_empty() => String::new(),
                Some((full, _)) => rest[..break_before(rest, full)].to_owned(),
            };
            rest = if is_last_line { "" } else { &rest[part.len()..] };
            if !part.is_empty() {
                let text = self.add(self.line, x, part, Style::Statement(index), label);
                self.lines[self.line].texts.push(text);
            }
            if rest.is_empty() {
                return;
            }
            self.line += 1;
            x = self.lines[self.line].left + if rest.len() < words.len() { SPACE } else { 0.0 };
        }
    }

    /// As much of `rest` as fits with the mark of a footnote, which has the whole statement.
    fn cut_short(&mut self, index: usize, label: &Label, rest: &str, room: usize) -> String {
        if label.role == Role::Source {
            return if room == 0 { String::new() } else { fit(rest, room) };
        }
        self.setting.footnotes.push(index);
        let mark = format!("†{}", self.setting.footnotes.len());
        match room.checked_sub(mark.chars().count()) {
            Some(left @ LEAST_COLUMNS..) => fit(rest, left) + &mark,
            Some(_) => mark,
            None => String::new(),
        }
    }

    fn note(&mut self, index: usize, label: &Label, has_neighbours: bool) {
        let texts = &self.setting.texts;
        let is_own = |text: &usize| texts[*text].style == Style::Statement(index);
        let mut lines = self.lines.iter().enumerate().rev();
        let Some((line, at)) =
            lines.find_map(|(line, own)| Some((line, own.texts.iter().position(is_own)?)))
        else {
            return;
        };
        let Line { texts: neighbours, right, gaps, .. } = &self.lines[line];
        let after = texts[neighbours[at]].end() + SPACE;
        let until = neighbours.get(at + 1).map_or(*right, |next| texts[*next].start.x - SPACE);
        // Away from its statement, a note has to say which variable it is about.
        let subject = label
            .text
            .split([' ', '[', '('])
            .next()
            .filter(|_| has_neighbours && matches!(label.role, Role::Statement(_)));
        let prefix = subject
            .filter(|subject| !subject.ends_with(','))
            .map_or(String::new(), |subject| format!("{subject}: "));
        let mut places = vec![(after, until, ""), (self.free_from(line), *right, &prefix)];
        let past_a_wire = if prefix.is_empty() { POINTS_BACK } else { &prefix };
        places.extend(gaps.iter().map(|gap| (gap.start, gap.end, past_a_wire)));
        // A note stays beside its statement if that costs it only one of its values.
        let fitting = places.iter().enumerate().filter_map(|(place, (left, right, prefix))| {
            let room = columns_between(*left, *right).checked_sub(prefix.chars().count())?;
            let wording = label.notes.iter().position(|note| note.chars().count() <= room)?;
            Some((wording + usize::from(place > 0), place, wording))
        });
        let Some((_, place, wording)) = fitting.min() else { return };
        let (x, _, prefix) = places[place];
        let text = self.add(
            line,
            x,
            format!("{prefix}{}", label.notes[wording]),
            Style::Note(index),
            label,
        );
        let end = self.setting.texts[text].end();
        match (place, &mut self.lines[line]) {
            (0, line) => line.texts.insert(at + 1, text),
            (1, line) => line.texts.push(text),
            (place, line) => line.gaps[place - 2].start = end + SPACE,
        }
    }
}

/// Where to end a line that is full at the offset `full`: after a space, unless that wastes half the line.
fn break_before(text: &str, full: usize) -> usize {
    text[..full].rfind(' ').map(|space| space + 1).filter(|end| *end > full / 2).unwrap_or(full)
}
