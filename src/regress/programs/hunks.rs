//! The changed statements with their context, as a unified diff has them.

use std::ops::Range;

use serde::Serialize;

use super::alignment::{Pair, is_shared};
use super::version::{Mention, Version};

/// How many unchanged statements are shown on each side of a change.
const CONTEXT: usize = 3;

#[derive(Clone, Debug)]
pub struct Hunk {
    /// The statements of each program that the hunk covers, counted from 0.
    pub ranges: [Range<usize>; 2],
    /// Each statement with its indentation, and what else is known of it if it is changed.
    pub lines: Vec<(String, Option<Changed>)>,
}

#[derive(Clone, Debug, Serialize)]
pub struct Changed {
    /// `old` or `new`.
    pub program: &'static str,
    #[serde(flatten)]
    pub mention: Mention,
    /// Whether any run came to it. `None` for a line such as `else:`, which does nothing.
    pub reached: Option<bool>,
}

pub const SIDES: [&str; 2] = ["old", "new"];

/// The stretches of `is_changed` that hold a change, each widened by `context` at both ends.
pub fn stretches(is_changed: &[bool], context: usize) -> Vec<Range<usize>> {
    let mut stretches: Vec<Range<usize>> = Vec::new();
    for index in (0..is_changed.len()).filter(|index| is_changed[*index]) {
        let around = index.saturating_sub(context)..(index + context + 1).min(is_changed.len());
        match stretches.last_mut() {
            Some(last) if around.start <= last.end => last.end = around.end,
            _ => stretches.push(around),
        }
    }
    stretches
}

pub fn hunks(
    versions: &[Version; 2],
    pairs: &[Pair],
    taken: &[Vec<bool>; 2],
    mention: &dyn Fn(usize, usize) -> Mention,
) -> Vec<Hunk> {
    let line_of = |pair: &Pair| {
        let side = usize::from(pair[1].is_some());
        let line = pair[side]?;
        let changed = (!is_shared(pair)).then(|| Changed {
            program: SIDES[side],
            mention: mention(side, line),
            reached: versions[side].was_reached(line, &taken[side]),
        });
        Some((versions[side].texts[line].clone(), changed))
    };
    let hunk = |stretch: Range<usize>| {
        let ranges = [0, 1].map(|side| {
            let before = pairs[..stretch.start].iter().rev().find_map(|pair| pair[side]);
            let start = before.map_or(0, |line| line + 1);
            start..start + pairs[stretch.clone()].iter().filter_map(|pair| pair[side]).count()
        });
        Hunk { ranges, lines: pairs[stretch].iter().filter_map(line_of).collect() }
    };
    let is_changed = Vec::from_iter(pairs.iter().map(|pair| !is_shared(pair)));
    stretches(&is_changed, CONTEXT).into_iter().map(hunk).collect()
}
