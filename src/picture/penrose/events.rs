//! Finding the steps for a strip at which a loop's rounds start, or at which something has been written.

use super::logic::values::{exits_into, moments};
use super::observe::Observed;
use super::parts::loop_named;
use crate::lang::penrose::logic::{Duty, Logic, LoopId};
use crate::lang::penrose::values::code_of;
use crate::lang::penrose::{Exit, Instruction, Program, Reading, Stop};
use crate::picture::{Event, Request, View};
use crate::source::Problem;

pub fn steps_of(program: &Program, event: &Event, request: &Request) -> Result<Vec<u64>, Problem> {
    let logic = code_of(program).logic;
    let lettered = match request.options.view {
        View::Path | View::Logic => &Logic::of(program),
        View::Values | View::Page => &logic,
    };
    let (exits, name, never) = match event {
        Event::Round(letter) => {
            let exits = loop_named(lettered, letter).map(|id| {
                // With the loop of `@len` hidden, a test that uses it is still its loop's first.
                match logic.loops.headed_by(lettered.loops[id].head) {
                    Some(id) => start_of_rounds(&logic, id),
                    None => start_of_rounds(lettered, id),
                }
            });
            (exits, format!("loop:{letter}"), "that loop has no round")
        }
        Event::Write => (Ok(writes(program, &logic)), "write".into(), "nothing is written"),
    };
    let in_context =
        |problem: Problem| problem.with_context(&format!("cannot take the steps of {name}"));
    let stop = Stop { arrivals: exits.map_err(in_context)?, ..Stop::default() };
    let run = Observed::run(program, request, std::slice::from_ref(&stop), |_, _| Vec::new())?;
    let mut times =
        run.timetable.map(|timetable| timetable.longest_stay(0).clone()).unwrap_or_default();
    // A path that runs off after its last write arrives nowhere, so the timetable has not seen that one.
    if stop.arrivals.contains(&run.exit) && program.link(run.exit).is_none() {
        times.add(run.ending.steps);
    }
    let steps = Vec::from_iter(moments(&times).into_iter().map(|(step, _)| step));
    match steps.is_empty() {
        true => Err(in_context(Problem::invalid(format!("in this run {never}")))),
        false => Ok(steps),
    }
}

/// A round starts once the loop's first test has held. A loop that starts with no test has a round at each arrival.
fn start_of_rounds(logic: &Logic, id: LoopId) -> Vec<Exit> {
    let head = logic.loops[id].head;
    let stays = |to: Option<usize>| to.is_some_and(|to| logic.loops.contains(id, to));
    let onward = |block: &usize| match logic.blocks[*block].ways[..] {
        [only] => only.to.filter(|to| to > block && logic.loops.around(*to) == Some(id)),
        _ => None,
    };
    let first_fork = std::iter::successors(Some(head), onward).last().unwrap_or(head);
    match logic.blocks[first_fork].ways[..] {
        [yes, no] if stays(yes.to) && !stays(no.to) => vec![yes.exit],
        _ => exits_into(logic, head, |_| true),
    }
}

fn writes(program: &Program, logic: &Logic) -> Vec<Exit> {
    use Instruction::{WriteMany, WriteNumber, WriteText};
    let visits = logic.blocks.iter().flat_map(|block| &block.visits);
    let writing = visits.filter(|visit| {
        let writes =
            matches!(program.instruction(visit.glyph), WriteText | WriteMany | WriteNumber);
        writes && visit.reading == Reading::Code && visit.duty == Duty::Work
    });
    let mut exits = Vec::from_iter(writing.map(|visit| visit.exit));
    exits.sort();
    exits.dedup();
    exits
}
