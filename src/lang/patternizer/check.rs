//! Whether a pattern can be survived, at each side count asked for.

use super::{PlayerPath, Program, Timeline};
use crate::lang::RunOptions;
use crate::source::words::decimal;
use crate::source::{Problem, Warning, WarningKind};

pub fn findings(program: &Program, options: &RunOptions) -> Result<Vec<Warning>, Problem> {
    let mut findings = Vec::new();
    for sides in options.sides.clone() {
        let (timeline, ending) =
            program.perform(&RunOptions { sides: sides..=sides, ..options.clone() }, None, None)?;
        if let Some(problem) = ending.problem {
            return Err(problem.with_context(&format!("with {sides} sides")));
        }
        let no_wait = timeline.negative_wait.map(|span| {
            Warning::new(
                WarningKind::NegativeWait,
                format!("with {sides} sides this wait is negative, so it is no wait"),
            )
            .at(span)
        });
        findings.extend(
            no_wait.into_iter().chain(dead_end(&timeline, &PlayerPath::through(&timeline))),
        );
    }
    Ok(findings)
}

/// The warning for a pattern that has no way through, pointing at the wall that closes the last.
pub fn dead_end(timeline: &Timeline, way: &PlayerPath) -> Option<Warning> {
    let (time, side) = way.dead_end?;
    let wall = timeline.walls.iter().find(|wall| {
        wall.time == time && timeline.side_of(wall) == side && wall.custom.is_none()
    })?;
    let message =
        format!("with {} sides there is no way through at {} s", timeline.sides, decimal(time));
    Some(Warning::new(WarningKind::NoWayThrough, message).at(wall.span).help("leave a gap here, or wait longer before it: `spath thsleep` is the time for the last `rmv`"))
}
