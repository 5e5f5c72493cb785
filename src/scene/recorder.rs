//! Writing the chapters of a [`Recording`], as key frames and deltas. `recording.js` reads them,
//! and gives their types.
//!
//! A chapter is two lines of JSON. The first is the whole state: the step, the hotspot, and each
//! panel's rows and cursor. The second has a number for each step, the change in its hotspot,
//! followed by the edits that the step made. So the player can seek by replaying one chapter at
//! most.
//!
//! ```text
//! [0,4,[[]],[0]]     at step 0, on hotspot 4, with one empty panel
//! [1,[0,"7"],1]      on to hotspot 5; remove no row and add "7"; on to hotspot 6
//! ```
//!
//! The recorder keeps its own copy of the panels, which always equals what the player would have
//! after the edits written so far.

use std::collections::VecDeque;
use std::hash::BuildHasher;
use std::ops::Range;
use std::rc::Rc;

use rustc_hash::FxBuildHasher;
use serde::{Serialize, Serializer};

use super::Recording;

/// Limits that keep a page small enough to open at once.
const MAX_STEPS: u64 = 2_000_000;
const MAX_BYTES: usize = 32 << 20;

/// A row of a panel, which is cheap to copy and to compare.
#[derive(Clone, PartialEq)]
pub struct PanelRow {
    hash: u64,
    text: Rc<str>,
}

impl From<String> for PanelRow {
    fn from(text: String) -> Self {
        Self { hash: FxBuildHasher.hash_one(&text), text: text.into() }
    }
}

impl Serialize for PanelRow {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_str(&self.text)
    }
}

/// Each edit belongs to the step before it. Those before the first step make the starting state.
pub struct Recorder {
    /// By panel.
    rows: Vec<VecDeque<PanelRow>>,
    /// By panel: how far into its fixed text it is, in UTF-16 units.
    cursors: Vec<usize>,
    /// The index of the current one, or −1.
    hotspot: i64,
    steps: Range<u64>,
    chapters: Vec<u8>,
}

fn number_of(hotspot: Option<usize>) -> i64 {
    hotspot.map_or(-1, |index| index as i64)
}

impl Recorder {
    /// Starts at step `first`, with empty panels.
    pub fn new(panels: usize, first: u64, hotspot: Option<usize>) -> Self {
        let rows = vec![VecDeque::new(); panels];
        let cursors = vec![0; panels];
        Self {
            rows,
            cursors,
            hotspot: number_of(hotspot),
            steps: first..first,
            chapters: Vec::new(),
        }
    }

    pub fn is_full(&self) -> bool {
        self.steps.end - self.steps.start >= MAX_STEPS || self.chapters.len() >= MAX_BYTES
    }

    /// Starts the next step, which is on `hotspot`.
    #[inline]
    pub fn step(&mut self, hotspot: Option<usize>) {
        match self.is_chapter_due() {
            true => self.open_chapter(),
            false => self.chapters.push(b','),
        }
        // Hotspots are written as differences: along a path most are 1, which compresses well.
        let before = std::mem::replace(&mut self.hotspot, number_of(hotspot));
        self.write_number(self.hotspot - before);
        self.steps.end += 1;
    }

    /// Makes these the rows of a panel.
    pub fn show(&mut self, panel: usize, texts: impl IntoIterator<Item = String>) {
        self.replace(panel, 0, &Vec::from_iter(texts.into_iter().map(PanelRow::from)));
    }

    /// Leaves a panel with its first `kept` rows and then `rows`, by the least edit.
    #[inline]
    pub fn replace(&mut self, panel: usize, kept: usize, rows: &[PanelRow]) {
        let old = &self.rows[panel];
        let same = (0..rows.len()).take_while(|at| old.get(kept + at) == Some(&rows[*at])).count();
        let removed = kept + same..old.len();
        let added = &rows[same..];
        if !removed.is_empty() || !added.is_empty() {
            self.splice(panel, removed, added);
        }
    }

    /// Replaces some rows of a panel, as JavaScript's `splice` does.
    pub fn splice(&mut self, panel: usize, removed: Range<usize>, added: &[PanelRow]) {
        // Nearly all edits are at the end of the first panel, and need not say so.
        if panel == 0 && removed.end == self.rows[0].len() {
            self.chapters.push(b',');
            self.write_splice(panel, removed.len(), added);
            self.rows[0].truncate(removed.start);
            return added.iter().for_each(|row| self.rows[0].push_back(row.clone()));
        }
        self.write_field(b",{\"panel\":", panel);
        self.write_field(b",\"at\":", removed.start);
        self.chapters.extend_from_slice(b",\"splice\":");
        self.write_splice(panel, removed.len(), added);
        self.chapters.push(b'}');
        self.rows[panel].drain(removed.clone());
        for (row, at) in added.iter().zip(removed.start..) {
            self.rows[panel].insert(at, row.clone());
        }
    }

    /// Moves the cursor of a panel of text on by so many UTF-16 units.
    pub fn advance(&mut self, panel: usize, units: usize) {
        if units > 0 {
            self.write_field(b",{\"panel\":", panel);
            self.write_field(b",\"by\":", units);
            self.chapters.push(b'}');
            self.cursors[panel] += units;
        }
    }

    /// The whole state, as a chapter starts with it.
    pub fn state(&self) -> String {
        let state = (self.steps.end, self.hotspot, &self.rows, &self.cursors);
        serde_json::to_string(&state).unwrap_or_default()
    }

    /// The steps recorded, and the chapters.
    pub fn finish(mut self) -> (Range<u64>, String) {
        if self.is_chapter_due() {
            self.open_chapter();
        }
        self.chapters.push(b']');
        (self.steps, String::from_utf8(self.chapters).unwrap_or_default())
    }

    fn is_chapter_due(&self) -> bool {
        (self.steps.end - self.steps.start).is_multiple_of(Recording::CHAPTER_LENGTH)
    }

    #[cold]
    fn open_chapter(&mut self) {
        match self.steps.is_empty() {
            // The edits before the first step are already in the state that is written next.
            true => self.chapters.clear(),
            false => self.chapters.extend_from_slice(b"]\n"),
        }
        self.chapters.extend_from_slice(self.state().as_bytes());
        self.chapters.extend_from_slice(b"\n[");
    }

    /// A row that repeats one near the end of its panel is written as that one's index.
    #[inline]
    fn write_splice(&mut self, panel: usize, removed: usize, added: &[PanelRow]) {
        const NEAR: usize = 12;
        const SHORT: usize = 4;
        self.write_field(b"[", removed);
        for row in added {
            let rows = &self.rows[panel];
            let near = if row.text.len() > SHORT { NEAR.min(rows.len()) } else { 0 };
            self.chapters.push(b',');
            match (rows.len() - near..rows.len()).rfind(|index| rows[*index] == *row) {
                Some(index) => self.write_number(index as i64),
                None => write_json(row, &mut self.chapters),
            }
        }
        self.chapters.push(b']');
    }

    #[inline]
    fn write_field(&mut self, opening: &[u8], number: usize) {
        self.chapters.extend_from_slice(opening);
        self.write_number(number as i64);
    }

    #[inline]
    fn write_number(&mut self, number: i64) {
        match number {
            0..=9 => self.chapters.push(b'0' + number as u8),
            _ => write_json(&number, &mut self.chapters),
        }
    }
}

fn write_json(value: &impl Serialize, out: &mut Vec<u8>) {
    // Writing to memory cannot fail.
    let _ = serde_json::to_writer(out, value);
}
