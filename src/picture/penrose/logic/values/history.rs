//! The values that each loop's variables had on the first few arrivals at its head, and on the last. A loop
//! that is entered several times shows only its longest stay, since values from different stays would seem to
//! follow one another.
//!
//! The first run, which does the counting, records the steps at which those arrivals happen. A second run
//! goes from each of these steps to the next at full speed, so nothing is stored for the rounds in between.

use super::sample::Sample;
use super::script::Script;
use crate::lang::penrose::logic::{BlockId, Logic};
use crate::lang::penrose::{Exit, Program, Reading, Stop, Times, Timetable};
use crate::picture::Request;
use crate::picture::penrose::observe::with_machine;
use crate::source::words::counted;

/// What separates a value from the one before it in a row.
#[derive(Clone, Copy, PartialEq)]
pub enum Gap {
    None,
    Round,
    /// Some rounds are left out.
    Skip,
}

#[derive(Default)]
pub struct History {
    pub gaps: Vec<Gap>,
    /// How often the loop was entered.
    stays: u64,
    /// The name of each variable, and its values, one for each entry of `gaps`.
    variables: Vec<(String, Vec<Sample>)>,
}

impl History {
    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.variables.iter().map(|(name, _)| name.as_str())
    }

    /// A row for each variable, such as `row: −10, −9, −8 … 11`. Each row is split into pieces, which are to
    /// be joined with spaces.
    pub fn rows(&self) -> Vec<Vec<String>> {
        let row = |(name, samples): &(String, Vec<Sample>)| {
            let mut values = Vec::from_iter(self.gaps.iter().copied().zip(Sample::alike(samples)));
            // Long arrays are cut to their first items, which seldom differ, so show only the first and the
            // last array.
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
                    Gap::Skip => format!("… {value}"),
                });
            }
            pieces
        };
        let rows =
            Vec::from_iter(self.variables.iter().filter(|(_, values)| !values.is_empty()).map(row));
        let heading = (self.stays > 1 && !rows.is_empty())
            .then(|| vec![format!("longest of {}:", counted(self.stays, "run"))]);
        heading.into_iter().chain(rows).collect()
    }
}

pub fn exits_into(logic: &Logic, block: BlockId, from: impl Fn(BlockId) -> bool) -> Vec<Exit> {
    let sources = logic.blocks[block].sources.iter().filter(|(source, _)| from(*source));
    let mut exits = Vec::from_iter(sources.map(|(from, way)| logic.blocks[*from].ways[*way].exit));
    exits.sort();
    exits.dedup();
    exits
}

/// The exits that are taken on entering a loop, but not on coming back to its head.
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

/// For each loop, the exits whose times the first run has to record for [`of_loops`].
pub fn stops(script: &Script) -> Vec<Stop> {
    let logic = script.logic();
    let heads = (0..logic.loops.len()).map(|id| logic.loops[id].head);
    heads
        .map(|head| Stop {
            departures: Vec::new(),
            entries: entries(logic, head),
            arrivals: exits_into(logic, head, |_| true),
        })
        .collect()
}

/// The steps at which the variables at a loop's head are sampled.
pub fn moments(times: &Times) -> Vec<(u64, Gap)> {
    let skips = times.count > Times::FIRST as u64;
    let first = times.first.iter().take(Times::FIRST - usize::from(skips));
    first.map(|time| (*time, Gap::Round)).chain(skips.then_some((times.last, Gap::Skip))).collect()
}

/// The history of each loop.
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
            let moments = moments(timetable.longest_stay(id));
            stops.extend(moments.into_iter().map(|(time, gap)| (time, id, gap)));
        }
        depths.push(own_depths);
        histories.push(History { gaps: Vec::new(), variables, stays: timetable.stays(id) });
    }
    stops.sort_by_key(|(time, ..)| *time);
    with_machine(program, request, 0, |mut machine, _| {
        for (time, id, gap) in stops {
            machine.run_until(time);
            // A string may run over the same tiles, and that is not an arrival at the head.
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
