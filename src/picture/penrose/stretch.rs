//! The stretches of path to be drawn. A *stretch* goes from one exit of a glyph, straight along a
//! ribbon over blank tiles, to the next glyph.

use super::chart::Chart;
use super::observe::Observed;
use crate::lang::penrose::{Exit, Program, Reach};
use crate::tiling::{Pose, Side};

/// Blank tiles that are traced in all. A stretch that would take more is drawn as a straight line.
const MOST_BLANKS: u64 = 1_000_000;

/// Blank tiles shown of a path that runs out of glyphs.
const TAIL: u64 = 2;

/// The number by which highlights know the stretch from `exit`. The glyphs have the numbers before.
pub fn part_of_exit(program: &Program, exit: Exit) -> usize {
    program.glyphs.len() + exit.index()
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Course {
    /// Tile by tile to the next glyph.
    Traced,
    /// To the next glyph, but too far to trace.
    Straight,
    /// Only as far as a stopped pointer got.
    Unfinished,
    /// Off into the empty plane.
    Away,
}

pub struct Stretch {
    pub exit: Exit,
    pub course: Course,
    /// Each with the side it is left by.
    pub blanks: Vec<(Pose, Side)>,
    /// How often it was taken. Without a run, 1.
    pub count: u64,
    /// The steps made before it was first taken.
    pub first_step: u64,
}

/// The stretches that `run` took, or without one all that can be reached. Those that arrive at a
/// glyph come first, in the order of their exits, which `motion` searches by.
pub fn trace(
    program: &Program,
    chart: &Chart,
    reach: &Reach,
    run: Option<&Observed>,
) -> Vec<Stretch> {
    let mut allowance = MOST_BLANKS;
    let mut stretches = Vec::new();
    let blanks = |exit, count: u64| {
        let (tile, side) = program.departure(exit);
        tile.ahead(side).take(count as usize).map(|(tile, side)| (tile.pose, side)).collect()
    };
    let mut is_traceable = |exit, count: u64| {
        let (Some(link), from) = (program.link(exit), program.departure(exit).0.pose) else {
            return false;
        };
        let near = count <= allowance
            && chart.region(&from) == chart.region(&program.glyphs[link.glyph()].tile.pose);
        allowance -= if near { count } else { 0 };
        near
    };
    for exit in program.exits() {
        let (count, first_step) = match run {
            Some(run) => (run.counts[exit.index()], run.first_followed[exit.index()]),
            None => (reach.followed[exit.index()].into(), 0),
        };
        if let Some(link) = program.link(exit).filter(|_| count > 0) {
            let (course, blanks) = match is_traceable(exit, link.blanks) {
                true => (Course::Traced, blanks(exit, link.blanks)),
                false => (Course::Straight, Vec::new()),
            };
            stretches.push(Stretch { exit, course, blanks, count, first_step });
        }
    }

    let mut tail = |exit, course, length, first_step| {
        stretches.push(Stretch {
            exit,
            course,
            blanks: blanks(exit, length),
            count: 1,
            first_step,
        });
    };
    match run {
        None => reach.loose_ends.iter().for_each(|end| tail(end.exit, Course::Away, TAIL, 0)),
        Some(run) if run.ran_out(program) => tail(run.exit, Course::Away, TAIL, run.ending.steps),
        Some(run) if run.blanks_passed > 0 && run.counts[run.exit.index()] == 0 => {
            let shown =
                if is_traceable(run.exit, run.blanks_passed) { run.blanks_passed } else { 1 };
            tail(run.exit, Course::Unfinished, shown, run.ending.steps - run.blanks_passed);
        }
        Some(_) => {}
    }
    stretches
}

impl Stretch {
    pub fn arrives(&self) -> bool {
        matches!(self.course, Course::Traced | Course::Straight)
    }
}
