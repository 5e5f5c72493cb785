//! A trace compiler, which runs the hot paths of a program as straight-line code on registers.
//!
//! The interpreter counts how often it follows each exit. From a hot one, `recorder` follows the way
//! that has been taken most, through branches and round loops, and runs each glyph on a
//! `virtual_stack` of registers. Blanks, turns and shuffles change only that, and leave no code.
//! `glyphs` sends arithmetic to the `emitter`, and arrays to `arrays`. A branch becomes a guard, whose
//! *side exit* writes the real stack back as the interpreter would have had it there. `run` is the inner loop.
//!
//! One round of `@while : @do 1- @end` becomes this, and then the next round follows, unrolled:
//!
//! ```text
//!      load r0 from the top      virtual stack: r0
//! :                              r0 r0
//! v    leave if r0 = 0           r0             side exit: nothing to store
//! 1                              r0 r1          r1 holds the constant
//! -    r2 = r0 - r1              r2             the end: store r2 on top
//! ```
//!
//! Invariants:
//! - A trace cannot be told from the interpreter: the same stack, steps and counts at every side exit.
//! - A trace never faults, and does no input or output. It leaves before a glyph that might, and is
//!   not entered if its steps or its memory might pass a limit.
//! - Each register is written once, so any side exit can read what was computed before it.

mod arrays;
mod emitter;
mod glyphs;
mod recorder;
mod run;
mod trace;
mod virtual_stack;

use super::stack::Stack;
use super::timetable::Timetable;
use super::{Exit, Program};
use trace::Trace;

/// Times an exit is followed before a trace is compiled from it.
const HOT: u64 = 8;

/// In exits.
const LONGEST_TRACE: usize = 240;

/// One glyph is quicker to interpret.
const SHORTEST_TRACE: usize = 2;

/// What even a short trace takes from the allowance, since its registers take memory too.
const LEAST_COST: usize = 48;

// Both lie past the end of `traces`, so the inner loop's bounds check also tells that there is no trace.
const NOT_COMPILED: u32 = u32::MAX;
const NOT_WORTH_IT: u32 = u32::MAX - 1;

pub struct Traces {
    traces: Vec<Trace>,
    /// By exit: an index into `traces`, or past its end if there is no trace.
    index: Vec<u32>,
    /// Exits that may still be compiled, which keeps memory proportional to the program.
    allowance: usize,
    /// The steps of the longest trace. With no more steps left than that, the interpreter may be walking
    /// along a trace that does not fit, and compiling there would make another trace from each of its exits.
    longest_steps: u64,
}

impl Traces {
    pub fn new(program: &Program) -> Self {
        let index = vec![NOT_COMPILED; program.exits().len()];
        let allowance = 2 * program.glyphs.len() + 100_000;
        Self { traces: Vec::new(), allowance, index, longest_steps: LONGEST_TRACE as u64 }
    }

    /// Runs traces from `exit` for as long as they fit in `budget` steps. Returns the exit that was
    /// reached and the steps left. `followed` counts the exits that the interpreter has followed.
    #[inline]
    pub fn run(
        &mut self,
        program: &Program,
        exit: Exit,
        budget: u64,
        stack: &mut Stack,
        followed: &[u64],
        timetable: Option<&mut Timetable>,
    ) -> (Exit, u64) {
        match self.index[exit.index()] {
            NOT_COMPILED if followed[exit.index()] >= HOT && budget > self.longest_steps => {
                self.compile(program, exit, stack, followed, &[]);
                self.run_compiled(program, exit, budget, stack, timetable)
            }
            NOT_COMPILED | NOT_WORTH_IT => (exit, budget),
            _ => self.run_compiled(program, exit, budget, stack, timetable),
        }
    }

    /// Runs one trace from `exit`, if there is one that fits in `budget` steps. It goes no further than the next
    /// exit that is set in `pauses`. Returns the exit that was reached and the steps made.
    #[cfg(feature = "regress")]
    #[inline]
    pub fn run_one(
        &mut self,
        program: &Program,
        exit: Exit,
        budget: u64,
        stack: &mut Stack,
        followed: &[u64],
        pauses: &[bool],
    ) -> Option<(Exit, u64)> {
        if self.index[exit.index()] == NOT_COMPILED && followed[exit.index()] >= HOT {
            self.compile(program, exit, stack, followed, pauses);
        }
        let trace = self.traces.get_mut(self.index[exit.index()] as usize);
        trace.filter(|trace| trace.steps <= budget)?.run(stack).filter(|(_, steps)| *steps > 0)
    }

    #[cold]
    fn compile(
        &mut self,
        program: &Program,
        start: Exit,
        stack: &Stack,
        followed: &[u64],
        pauses: &[bool],
    ) {
        let record = |longest| recorder::record(program, start, stack, followed, longest);
        let first_pause = |trace: &Trace| {
            (1..trace.exits.len()).find(|at| pauses.get(trace.exits[*at].index()) == Some(&true))
        };
        let whole = record(LONGEST_TRACE.min(self.allowance));
        let trace = first_pause(&whole).map_or(whole, record);
        if trace.exits.len() < SHORTEST_TRACE || first_pause(&trace).is_some() {
            self.index[start.index()] = NOT_WORTH_IT;
            return;
        }
        self.index[start.index()] = self.traces.len() as u32;
        self.allowance = self.allowance.saturating_sub(trace.exits.len().max(LEAST_COST));
        self.longest_steps = self.longest_steps.max(trace.steps);
        self.traces.push(trace);
    }

    #[inline(never)]
    fn run_compiled(
        &mut self,
        program: &Program,
        mut exit: Exit,
        mut budget: u64,
        stack: &mut Stack,
        mut timetable: Option<&mut Timetable>,
    ) -> (Exit, u64) {
        while let Some(trace) = self
            .traces
            .get_mut(self.index[exit.index()] as usize)
            .filter(|trace| trace.steps <= budget)
        {
            // A trace that is left before its first glyph would be entered again for ever.
            let Some((next, steps @ 1..)) = trace.run(stack) else { break };
            if let Some(timetable) = &mut timetable {
                let number = self.index[exit.index()] as usize;
                timetable.note_trace(program, (number, &trace.exits), budget, steps);
            }
            exit = next;
            budget -= steps;
        }
        (exit, budget)
    }

    /// Adds to each exit's count the times that traces followed it. They count only how they were left.
    pub fn add_runs_to(&self, counts: &mut [u64]) {
        for trace in &self.traces {
            for side_exit in trace.side_exits.iter().filter(|side_exit| side_exit.runs > 0) {
                trace.exits[..side_exit.exits_followed]
                    .iter()
                    .for_each(|exit| counts[exit.index()] += side_exit.runs);
            }
        }
    }
}
