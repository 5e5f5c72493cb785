//! The calls of a flow program that wait for their functions to return, found from the counts of a run.
//!
//! A call waits as often as the run has come to its first glyph and not yet to its last. So the machine needs
//! no list of calls, and a call that is repeated is folded by itself.

use std::collections::VecDeque;

use super::functions::{CallId, FunctionId};
use super::{Part, Program};
use crate::source::words::{grouped, quoted};
use crate::source::{Problem, ProblemKind};

/// A message lists the innermost calls up to this many, and the one from the main program.
const MOST_NOTES: usize = 6;

/// From this depth on, the recursion is what has used up the memory or the steps.
const DEEP: u64 = 1000;

/// Each call that waits, with how many times it does, from the function that `glyph` is in outwards.
/// `tally` says by exit how often the run has followed it.
pub fn waiting_calls(program: &Program, tally: &[u64], glyph: usize) -> Vec<(CallId, u64)> {
    let origins = &program.origins;
    let calls = &origins.functions.calls;
    let mut arrivals = vec![0; program.glyphs.len()];
    for (exit, count) in program.exits().zip(tally) {
        program.link(exit).into_iter().for_each(|link| arrivals[link.glyph()] += count);
    }
    let mut fewest_and_most = vec![(u64::MAX, 0); calls.len()];
    for (glyph, count) in
        program.glyphs.iter().zip(arrivals).filter(|(glyph, _)| !glyph.is_plumbing)
    {
        if let Some(Part::Call(call)) = origins.part_of(glyph.node) {
            let (fewest, most) = fewest_and_most[call];
            fewest_and_most[call] = (fewest.min(count), most.max(count));
        }
    }
    let mut by_callee = vec![Vec::new(); origins.functions.defined.len()];
    for (call, (fewest, most)) in
        fewest_and_most.into_iter().enumerate().filter(|(_, (fewest, most))| fewest < most)
    {
        by_callee[calls[call].callee].push((call, most - fewest));
    }
    let innermost = program.glyphs[glyph].node.and_then(|node| origins.function_around(node));
    let mut pending = VecDeque::<FunctionId>::from_iter(innermost.map(|(function, _)| function));
    let mut waiting = Vec::new();
    // A run that stopped on the ring is in no function, so any that is left has its turn too.
    let mut others = 0..by_callee.len();
    while let Some(function) = pending.pop_front().or_else(|| others.next()) {
        let own = std::mem::take(&mut by_callee[function]);
        pending.extend(own.iter().filter_map(|(call, _)| calls[*call].caller));
        waiting.extend(own);
    }
    waiting.sort_by_key(|(call, _)| calls[*call].caller.is_none());
    waiting
}

/// Adds a note for each call that waits. A limit that a deep recursion has met also names the function.
pub fn with_calls(mut problem: Problem, program: &Program, waiting: &[(CallId, u64)]) -> Problem {
    let calls = &program.origins.functions.calls;
    let name = |call: CallId| quoted(program.source.slice(calls[call].span));
    let depth: u64 = waiting.iter().map(|(_, count)| count).sum();
    let busiest = waiting.iter().max_by_key(|(_, count)| count);
    if let Some((call, _)) =
        busiest.filter(|_| depth >= DEEP && problem.kind() == ProblemKind::Limit)
    {
        problem =
            problem.with_context(&format!("{} is {} calls deep", name(*call), grouped(depth)));
    }
    let (inner, outer) = waiting.split_at(waiting.len().min(MOST_NOTES - 1));
    inner.iter().chain(outer.last()).fold(problem, |problem, &(call, count)| {
        let note = match count {
            1 => format!("in this call of {}", name(call)),
            _ => format!("in this call of {}, {} times over", name(call), grouped(count)),
        };
        problem.note(note, calls[call].span)
    })
}
