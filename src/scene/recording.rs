//! A run as the player replays it: for each step, a place in the picture and edits to panels.

use std::ops::Range;

use serde::Serialize;

use super::{Point, Scene};

/// Limits that keep a page small enough to open at once.
const MAX_STEPS: u64 = 2_000_000;
const MAX_BYTES: usize = 32 << 20;

#[derive(Clone, Copy, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum PanelKind {
    /// Rows, the last shown first.
    Stack,
    /// Rows, in order.
    List,
    /// Fixed text, of which a part has been used up.
    Input,
    /// Fixed text, of which a part has appeared.
    Output,
}

#[derive(Serialize)]
pub struct Panel {
    pub name: &'static str,
    pub kind: PanelKind,
    pub text: String,
}

/// Something in the picture that can be pointed at.
pub struct Place {
    pub outline: Vec<Point>,
    /// What is copied, such as a coordinate.
    pub name: String,
    pub meaning: String,
    /// The bytes of the source that it stands for.
    pub source: Option<Range<usize>>,
}

#[derive(Clone, Serialize)]
#[serde(untagged)]
pub enum Edit {
    /// In a panel of rows: at a row, remove so many and put these in.
    Rows(usize, usize, usize, Vec<String>),
    /// In a panel of text: move the cursor on by so many UTF-16 units.
    Advance(usize, usize),
}

#[derive(Serialize)]
#[serde(untagged)]
enum Row<'a> {
    Text(&'a str),
    Repeat(usize),
}

/// One of several ways to show the same run.
pub struct View {
    pub name: &'static str,
    /// Whether the player opens with it.
    pub is_first: bool,
    pub legend: Scene,
}

pub struct Recording {
    pub views: Vec<View>,
    pub panels: Vec<Panel>,
    pub places: Vec<Place>,
    pub source: String,
    /// The state before the first recorded step, and after the last.
    pub steps: Range<u64>,
    /// Two lines of JSON for each chapter: its panels and place at the start, and its steps.
    pub chapters: String,
    pub steps_per_second: f64,
    /// Whether a ring follows the current place, where otherwise only its outline is marked.
    pub has_pointer: bool,
    /// Whether one visit to a place lasts for as many steps as stay there.
    pub lingers: bool,
    /// Whether the player opens on the last step, because the first shows nothing.
    pub opens_at_end: bool,
    pub status: String,
    /// Says what part of the run is here, if not all.
    pub notice: Option<String>,
    pub is_cut_short: bool,
}

impl Recording {
    /// Steps between full copies of the panels, from which the player can start.
    pub const CHAPTER_LENGTH: u64 = 8192;
}

/// Builds the chapters of a [`Recording`].
pub struct Recorder {
    rows: Vec<std::collections::VecDeque<String>>,
    cursors: Vec<usize>,
    place: Option<usize>,
    steps: Range<u64>,
    chapters: Vec<u8>,
}

impl Recorder {
    /// Starts at step `first`, with `edits` bringing empty panels to their state there.
    pub fn new(panels: usize, first: u64, place: Option<usize>, edits: Vec<Edit>) -> Self {
        let (rows, cursors) = (vec![Default::default(); panels], vec![0; panels]);
        let mut recorder = Self { rows, cursors, place, steps: first..first, chapters: Vec::new() };
        edits.into_iter().for_each(|edit| recorder.apply(edit));
        recorder.open_chapter();
        recorder
    }

    pub fn is_full(&self) -> bool {
        self.steps.end - self.steps.start >= MAX_STEPS || self.chapters.len() >= MAX_BYTES
    }

    pub fn step(&mut self, place: Option<usize>, edits: impl IntoIterator<Item = Edit>) {
        // Places are written as differences: along a path most are 1, which compresses well.
        let number = |place: Option<usize>| place.map_or(-1, |index| index as i64);
        self.write(&(number(place) - number(self.place)));
        self.place = place;
        for edit in edits {
            self.write_edit(&edit);
            self.apply(edit);
        }
        self.steps.end += 1;
        if (self.steps.end - self.steps.start).is_multiple_of(Recording::CHAPTER_LENGTH) {
            self.chapters.extend_from_slice(b"]\n");
            self.open_chapter();
        }
    }

    /// The least edit that leaves a panel with its first `kept` rows and then `rows`.
    pub fn replacement(&self, panel: usize, kept: usize, mut rows: Vec<String>) -> Option<Edit> {
        let old = &self.rows[panel];
        let same = old.range(kept..).zip(&rows).take_while(|(old, new)| old == new).count();
        let (removed, added) = (old.len() - kept - same, rows.split_off(same));
        (removed > 0 || !added.is_empty()).then_some(Edit::Rows(panel, kept + same, removed, added))
    }

    /// The steps recorded, and the chapters.
    pub fn finish(mut self) -> (Range<u64>, String) {
        self.chapters.push(b']');
        (self.steps, String::from_utf8(self.chapters).unwrap_or_default())
    }

    fn open_chapter(&mut self) {
        let start = (
            self.steps.end,
            self.place.map_or(-1, |index| index as i64),
            &self.rows,
            &self.cursors,
        );
        // Writing to memory cannot fail.
        let _ = serde_json::to_writer(&mut self.chapters, &start);
        self.chapters.extend_from_slice(b"\n[");
    }

    /// A row that repeats one near the end of its panel is written as that one's index.
    fn write_edit(&mut self, edit: &Edit) {
        const NEAR: usize = 12;
        const SHORT: usize = 4;
        let Edit::Rows(panel, at, removed, added) = edit else { return self.write(edit) };
        let rows = &self.rows[*panel];
        let row = |text| {
            let mut near =
                rows.iter().enumerate().rev().take(NEAR).filter(|_| String::len(text) > SHORT);
            near.find(|(_, row)| *row == text)
                .map_or(Row::Text(text), |(index, _)| Row::Repeat(index))
        };
        let added: Vec<_> = added.iter().map(row).collect();
        self.write(&(panel, at, removed, added));
    }

    fn write(&mut self, value: &impl Serialize) {
        if self.chapters.last() != Some(&b'[') {
            self.chapters.push(b',');
        }
        let _ = serde_json::to_writer(&mut self.chapters, value);
    }

    fn apply(&mut self, edit: Edit) {
        match edit {
            Edit::Advance(panel, units) => self.cursors[panel] += units,
            Edit::Rows(panel, at, removed, added) => {
                let rows = &mut self.rows[panel];
                rows.drain(at..at + removed);
                added
                    .into_iter()
                    .enumerate()
                    .for_each(|(offset, row)| rows.insert(at + offset, row));
            }
        }
    }
}
