//! Reading off a run the values that each statement gave: the first few, and the last.
//!
//! A *probe* is a place in the program at which a value is known to lie on the stack. The run that
//! counts notes when it came there, and a second run goes from one of those steps to the next.

use std::collections::BTreeMap;

use super::characters::Characters;
use crate::lang::penrose::functions::FunctionId;
use crate::lang::penrose::values::{Action, Code, Given, Line, Op, OpId, Statements, ValueId};
use crate::lang::penrose::{BuiltIn, Exit, Machine, Program, Stop, Value};
use crate::picture::Request;
use crate::picture::penrose::logic::values::{Gap, Place, Sample, Script, exits_into, moments};
use crate::picture::penrose::observe::{Observed, with_machine};

/// A value is looked for only so many operations before its statement ends, and so deep in the stack.
const FURTHEST: usize = 64;

/// Beyond so many, statements get no values. Each costs the run a little time.
const MOST_PROBES: usize = 20_000;

#[derive(Clone, Copy)]
pub struct Probe {
    /// An index into [`Probes::stops`].
    pub stop: usize,
    depth: usize,
}

/// One value that a statement gives.
pub struct Watched {
    pub line: usize,
    /// `None` for what is written.
    pub name: Option<String>,
    pub new: Probe,
    /// What the variable held before, if the statement reads that and it may be an array.
    pub old: Option<Probe>,
    is_text: bool,
    pub is_constant: bool,
}

pub struct Probes {
    pub stops: Vec<Stop>,
    pub watched: Vec<Watched>,
    /// By function: the stop at its start.
    pub functions: BTreeMap<FunctionId, usize>,
}

/// What one of the watched values was.
pub struct Reading<'a> {
    pub watched: &'a Watched,
    /// How often its statement ran.
    pub count: u64,
    pub samples: Vec<(Gap, String)>,
}

/// A value that is wanted: its index among the watched, and the steps at which the old and the new one lie ready.
pub type Wanted = (usize, Option<u64>, u64);

impl Probes {
    pub fn of(script: &Script) -> Self {
        let statements = &script.statements;
        let characters = Characters::of(statements);
        let mut probes =
            Self { stops: Vec::new(), watched: Vec::new(), functions: BTreeMap::new() };
        probes.add_functions(&statements.code);
        let sentences = script.sentences.iter().filter(|sentence| sentence.place == Place::Within);
        for sentence in sentences.take(MOST_PROBES) {
            let line = &statements.lines[sentence.line];
            for Given { name, value, old, is_constant } in &line.gives {
                let Some((point, new)) =
                    end_of(line, statements).and_then(|end| probes.add(statements, *value, end))
                else {
                    continue;
                };
                let old = old.filter(|old| !statements.analysis[*old].is_number());
                let old =
                    old.and_then(|old| probes.add(statements, old, point)).map(|(_, old)| old);
                let is_text = characters.has(*value);
                let (line, name, is_constant) = (sentence.line, name.clone(), *is_constant);
                probes.watched.push(Watched { line, name, new, old, is_text, is_constant });
            }
        }
        probes
    }

    fn add_functions(&mut self, code: &Code) {
        for (block, own) in code.blocks.iter().enumerate() {
            let exit_of = |op: &Op| code.logic.blocks[block].visits[op.visits.end - 1].exit;
            for op in &own.ops {
                match op.action {
                    Action::Enter(Some(function)) => {
                        self.functions.insert(function, self.stops.len());
                        self.stops.push(Stop { arrivals: vec![exit_of(op)], ..Stop::default() });
                    }
                    Action::Return(function, _) => {
                        self.stops[self.functions[&function]].departures.push(exit_of(op))
                    }
                    _ => {}
                }
            }
        }
    }

    /// Adds a probe at the last point, up to `end`, at which `value` lies on the stack.
    fn add(&mut self, statements: &Statements, value: ValueId, end: OpId) -> Option<(OpId, Probe)> {
        let Statements { analysis, code, .. } = statements;
        let is_it =
            |held: ValueId| statements.with_originals(held).take(FURTHEST).any(|it| it == value);
        let (point, depth) = (0..=end.index).rev().take(FURTHEST).find_map(|index| {
            let point = OpId { index, ..end };
            let mut slots = analysis.links.values(analysis.state_at(point).slots).take(FURTHEST);
            Some((point, slots.position(is_it)?))
        })?;
        let arrivals = exits_before(code, point)?;
        self.stops.push(Stop { arrivals, ..Stop::default() });
        Some((point, Probe { stop: self.stops.len() - 1, depth }))
    }

    pub fn read(&self, program: &Program, request: &Request, run: &Observed) -> Vec<Reading<'_>> {
        let Some(timetable) = &run.timetable else { return Vec::new() };
        let mut readings = Vec::new();
        let mut wanted = Vec::new();
        let mut gaps = Vec::new();
        for (index, watched) in self.watched.iter().enumerate() {
            let times = timetable.longest_stay(watched.new.stop);
            readings.push(Reading { watched, count: times.count, samples: Vec::new() });
            let earlier = watched
                .old
                .map(|old| moments(timetable.longest_stay(old.stop)))
                .unwrap_or_default();
            for (round, (time, gap)) in
                moments(times).into_iter().enumerate().filter(|_| !watched.is_constant)
            {
                // A run that was stopped between the two probes has come to the old one once more.
                let old = earlier.get(round).map(|(old, _)| *old).filter(|old| *old <= time);
                wanted.push((index, old, time));
                gaps.push(gap);
            }
        }
        let samples = self.sample(program, request, &wanted);
        for (((index, ..), gap), sample) in wanted.into_iter().zip(gaps).zip(samples) {
            readings[index].samples.push((gap, sample));
        }
        readings
    }

    /// Runs the program once more, and words each of the `wanted` values.
    pub fn sample(&self, program: &Program, request: &Request, wanted: &[Wanted]) -> Vec<String> {
        let mut events = Vec::new();
        for (number, (_, old, new)) in wanted.iter().enumerate() {
            events.extend(old.map(|time| (time, false, number)));
            events.push((*new, true, number));
        }
        events.sort_unstable();
        let mut samples = vec![String::new(); wanted.len()];
        let mut olds = BTreeMap::<usize, Value>::new();
        let look = |machine: &Machine, probe: Probe| machine.stack.peek(probe.depth);
        with_machine(program, request, 0, |mut machine, _| {
            for (time, is_new, number) in events {
                machine.run_until(time);
                let watched = &self.watched[wanted[number].0];
                if is_new {
                    let old = olds.remove(&number);
                    samples[number] = Sample::of_change(
                        old.as_ref(),
                        &look(&machine, watched.new),
                        watched.is_text,
                    );
                } else {
                    olds.extend(watched.old.map(|old| (number, look(&machine, old))));
                }
            }
        });
        samples
    }
}

/// The exits that a run has just taken when it is at a point.
pub fn exits_before(code: &Code, point: OpId) -> Option<Vec<Exit>> {
    let earlier =
        code.blocks[point.block].ops[..point.index].iter().rfind(|op| !op.visits.is_empty());
    let mut sources = code.logic.blocks[point.block].sources.iter();
    Some(match earlier {
        // The loop of `@len` follows its block, so its value is there when that loop is left.
        Some(op) if op.action == Action::BuiltIn(BuiltIn::Len) => {
            let head = code.logic.blocks[point.block].ways.first()?.to?;
            vec![code.logic.blocks[head].ways.first()?.exit]
        }
        Some(op) => vec![code.logic.blocks[point.block].visits[op.visits.end - 1].exit],
        // The block may start in the middle of a call, or of a built-in macro that has a loop.
        None if sources.any(|(from, _)| code.blocks[*from].ends_within_op) => return None,
        None => exits_into(&code.logic, point.block, |_| true),
    })
}

/// The point just after a line's last operation.
fn end_of(line: &Line, statements: &Statements) -> Option<OpId> {
    let at = line.at?;
    Some(OpId { index: (at.index + 1).min(statements.code.blocks[at.block].ops.len()), ..at })
}
