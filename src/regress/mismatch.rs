//! Where two texts first differ, such as the outputs of two runs.

use imara_diff::{Algorithm, Diff, InternedInput};

use crate::source::words::{counted, grouped, shorten};

/// How many characters an excerpt shows before the first difference, and how many from there on.
const CONTEXT: usize = 40;

/// The first difference between two texts, and how far the differences go.
#[derive(Debug, PartialEq, Eq)]
pub struct Mismatch {
    /// The line of the first difference, counted from 1.
    pub line: usize,
    /// The column of the first difference, in characters, counted from 1.
    pub column: usize,
    /// That line of each text, including its line end, cut down to the part around the column. The two
    /// excerpts are never equal. A text that ends before the line gives an empty excerpt.
    pub excerpts: [String; 2],
    /// How many lines are changed, added or missing. Lines that have only moved up or down do not count.
    pub differing_lines: u64,
}

impl Mismatch {
    /// `None` if the texts are equal.
    pub fn between(first: &str, second: &str) -> Option<Self> {
        if first == second {
            return None;
        }
        let shared = first.chars().zip(second.chars()).take_while(|(a, b)| a == b);
        let offset: usize = shared.map(|(character, _)| character.len_utf8()).sum();
        let before = first[..offset].rsplit('\n').next().unwrap_or_default();
        let length = before.chars().count();
        let lead: String = match length.saturating_sub(CONTEXT) {
            0 => before.to_owned(),
            hidden => "…".chars().chain(before.chars().skip(hidden)).collect(),
        };
        let excerpt = |text: &str| {
            let rest = text[offset..].split_inclusive('\n').next().unwrap_or_default();
            format!("{lead}{}", shorten(rest, CONTEXT))
        };
        let diff = Diff::compute(Algorithm::Myers, &InternedInput::new(first, second));
        let lengths = diff.hunks().map(|hunk| hunk.before.len().max(hunk.after.len()) as u64);
        Some(Self {
            line: first[..offset].matches('\n').count() + 1,
            column: length + 1,
            excerpts: [first, second].map(excerpt),
            differing_lines: lengths.sum(),
        })
    }

    /// A summary such as `3 lines differ, first in column 251`.
    pub fn extent(&self) -> String {
        let verb = if self.differing_lines == 1 { "differs" } else { "differ" };
        let lines = counted(self.differing_lines, "line");
        format!("{lines} {verb}, first in column {}", grouped(self.column as u64))
    }
}
