//! Pairing the markers that start and end glyphs.

use std::collections::BTreeMap;

use super::grid::{Arms, Direction, Grid, Position};
use crate::lang::{MAX_NESTING, too_deep};
use crate::source::Problem;

/// A glyph's markers, as indices of signs.
#[derive(Clone, Copy)]
pub struct Frame {
    pub start: usize,
    pub end: usize,
    pub level: usize,
}

/// Start markers that no end marker has closed yet.
struct Start {
    y: i32,
    /// The index of the first.
    sign: usize,
    level: usize,
}

/// The frames in the order in which they close, so that an inner one comes before an outer.
pub fn find(grid: &Grid) -> Result<Vec<Frame>, Problem> {
    let is_marker = |index: usize, arm| {
        grid.signs.get(index).is_some_and(|sign| sign.arms == Arms::Half(arm))
            && !(grid.is_met_from(index, Direction::Up) || grid.is_met_from(index, Direction::Down))
    };
    // By column: the lowest last.
    let mut open: BTreeMap<i32, Vec<Start>> = BTreeMap::new();
    let mut frames = Vec::new();
    let mut index = 0;
    while let Some(sign) = grid.signs.get(index) {
        let Position { y, x } = sign.position;
        let in_a_row = |count: &usize| {
            is_marker(index + count, Direction::Up)
                && grid.signs[index + count].position == Position { y, x: x + *count as i32 }
        };
        let level = (0..).take_while(in_a_row).count();
        if level > MAX_NESTING {
            return Err(too_deep("blocks").at(sign.span));
        } else if level > 0 {
            open.entry(x).or_default().push(Start { y, sign: index, level });
        } else if is_marker(index, Direction::Down) {
            let Some(Start { sign: start, level, .. }) = take_nearest(&mut open, sign.position)
            else {
                return Err(Problem::invalid(
                    "this end marker ╷ has no start marker above and left of it",
                )
                .at(sign.span)
                .help(HELP));
            };
            frames.push(Frame { start, end: index, level });
        }
        index += level.max(1);
    }
    match open.values().flatten().map(|start| start.sign).min() {
        Some(start) => {
            Err(Problem::invalid("this start marker ╵ has no end marker below and right of it")
                .at(grid.signs[start].span)
                .help(HELP))
        }
        None => Ok(frames),
    }
}

const HELP: &str = "a glyph has ╵ at its top left and ╷ at its bottom right, with no strand touching either from above or below";

/// By Manhattan distance, so that no other open start lies in the rectangle between the two.
fn take_nearest(open: &mut BTreeMap<i32, Vec<Start>>, end: Position) -> Option<Start> {
    let mut nearest: Option<(i64, i32)> = None;
    for (x, starts) in open.range(..=end.x).rev() {
        let across = i64::from(end.x - x);
        if nearest.is_some_and(|(distance, _)| across >= distance) {
            break;
        }
        let candidate = starts.last().map(|start| (across + i64::from(end.y - start.y), *x));
        nearest = nearest.into_iter().chain(candidate).min_by_key(|(distance, _)| *distance);
    }
    let (_, x) = nearest?;
    let start = open.get_mut(&x)?.pop();
    if open[&x].is_empty() {
        open.remove(&x);
    }
    start
}
