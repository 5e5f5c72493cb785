//! What each loop's variables held at its head: the first few times, and the last.
//!
//! The run that counts has noted at which steps those were. A second one goes from each to the next at
//! full speed, so nothing is kept of the rounds in between.

use super::sample::Sample;
use super::script::Script;
use crate::lang::penrose::logic::{BlockId, Logic};
use crate::lang::penrose::{Exit, Program, Reading, Times, Timetable};
use crate::picture::Request;
use crate::picture::penrose::observe::with_machine;

/// What stands before a value.
#[derive(Clone, Copy, PartialEq)]
pub enum Gap {
    None,
    Round,
    /// The loop was left, and has been entered again.
    Restart,
    /// Some rounds are left out.
    Skip,
}

#[derive(Default)]
pub struct History {
    pub gaps: Vec<Gap>,
    /// Each variable's name, and a value for each gap.
    variables: Vec<(String, Vec<Sample>)>,
}

impl History {
    /// Such as `row: −10, −9, −8 … 11`, in pieces that have a space between them.
    pub fn rows(&self) -> Vec<Vec<String>> {
        let row = |(name, samples): &(String, Vec<Sample>)| {
            let mut values = Vec::from_iter(self.gaps.iter().copied().zip(Sample::alike(samples)));
            // The starts of long arrays seldom differ, so the first and the last stand for all.
            if let [first, (_, second), .., (_, last)] = values[..]
                && Sample::is_cut(second)
            {
                values = vec![first, (Gap::Skip, last)];
            }
            let mut pieces = vec![format!("{name}:")];
            for (gap, value) in values {
                if let Some(before) = pieces.last_mut().filter(|_| gap == Gap::Round) {
                    before.push(',');
                }
                pieces.push(match gap {
                    Gap::None | Gap::Round => value.to_owned(),
                    Gap::Restart => format!("| {value}"),
                    Gap::Skip => format!("… {value}"),
                });
            }
            pieces
        };
        self.variables.iter().filter(|(_, values)| !values.is_empty()).map(row).collect()
    }
}

fn exits_into(logic: &Logic, block: BlockId, from: impl Fn(BlockId) -> bool) -> Vec<Exit> {
    let sources = logic.blocks[block].sources.iter().filter(|(source, _)| from(*source));
    let mut exits = Vec::from_iter(sources.map(|(from, way)| logic.blocks[*from].ways[*way].exit));
    exits.sort();
    exits.dedup();
    exits
}

/// Exits that are followed on entering a loop, and not on coming back to its head.
fn entries(logic: &Logic, head: BlockId) -> Vec<Exit> {
    let back = exits_into(logic, head, |from| from >= head);
    let outside = logic.blocks[head].sources.iter().filter(|(from, _)| *from < head);
    let of_source = |&(from, way): &(BlockId, usize)| {
        let exit = logic.blocks[from].ways[way].exit;
        match logic.blocks[from].visits.iter().nth_back(1) {
            _ if back.binary_search(&exit).is_err() => vec![exit],
            Some(before_join) => vec![before_join.exit],
            None => exits_into(logic, from, |_| true),
        }
    };
    outside.flat_map(of_source).collect()
}

/// The exits whose times [`of_loops`] needs.
pub fn watched_exits(script: &Script) -> Vec<Exit> {
    let logic = script.logic();
    let heads = (0..logic.loops.len()).map(|id| logic.loops[id].head);
    heads
        .flat_map(|head| [exits_into(logic, head, |_| true), entries(logic, head)].concat())
        .collect()
}

/// The steps at which a head is looked at.
fn moments(logic: &Logic, head: BlockId, timetable: &Timetable) -> Vec<(u64, Gap)> {
    let merged = |exits: Vec<Exit>| {
        let mut all = Times::default();
        for times in exits.into_iter().filter_map(|exit| timetable.of(exit)) {
            all.first.extend(&times.first);
            all.last = all.last.max(times.last);
            all.count += times.count;
        }
        all.first.sort_unstable();
        all
    };
    let arrivals = merged(exits_into(logic, head, |_| true));
    let entered = merged(entries(logic, head)).first;
    let skips = arrivals.count > Times::FIRST as u64;
    let mut moments: Vec<(u64, Gap)> = Vec::new();
    for &time in arrivals.first.iter().take(Times::FIRST - usize::from(skips)) {
        let gap = match moments.last() {
            None => Gap::None,
            Some((before, _)) if entered.iter().any(|at| (before + 1..=time).contains(at)) => {
                Gap::Restart
            }
            Some(_) => Gap::Round,
        };
        moments.push((time, gap));
    }
    moments.extend(skips.then_some((arrivals.last, Gap::Skip)));
    moments
}

/// By loop.
pub fn of_loops(
    script: &Script,
    program: &Program,
    request: &Request,
    timetable: &Timetable,
) -> Vec<History> {
    let logic = script.logic();
    let statements = &script.statements;
    let mut histories = Vec::new();
    let mut depths = Vec::new();
    let mut stops = Vec::new();
    for id in 0..logic.loops.len() {
        let head = logic.loops[id].head;
        let merges = statements.analysis.blocks[head].merges.iter().rev();
        let named = merges.filter_map(|(depth, merge)| Some((*depth, statements.name_of(*merge)?)));
        let (own_depths, variables): (Vec<_>, Vec<_>) =
            named.map(|(depth, name)| (depth, (name.to_owned(), Vec::new()))).unzip();
        if !variables.is_empty() {
            stops
                .extend(moments(logic, head, timetable).into_iter().map(|(at, gap)| (at, id, gap)));
        }
        depths.push(own_depths);
        histories.push(History { gaps: Vec::new(), variables });
    }
    stops.sort_by_key(|(time, ..)| *time);
    with_machine(program, request, 0, |mut machine, _| {
        for (time, id, gap) in stops {
            machine.run_until(time);
            // A string may run over the same tiles.
            if machine.reading == Reading::Code {
                let history = &mut histories[id];
                history.gaps.push(if history.gaps.is_empty() { Gap::None } else { gap });
                for ((_, values), depth) in history.variables.iter_mut().zip(&depths[id]) {
                    values.push(Sample::of(&machine.stack.peek(*depth)));
                }
            }
        }
    });
    histories
}
