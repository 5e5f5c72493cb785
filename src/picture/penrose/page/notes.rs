//! What the run did at each statement, in words.

use rustc_hash::FxHashMap;

use super::labels::{Label, Phrases, Role};
use super::probes::{Probes, Reading};
use crate::lang::penrose::Exit;
use crate::lang::penrose::logic::{LoopId, Loops};
use crate::lang::penrose::page::Keyword;
use crate::picture::penrose::logic::values::{Gap, Script};
use crate::picture::penrose::observe::Observed;
use crate::source::words::{counted, grouped};

pub fn add(
    labels: &mut [Label],
    phrases: &Phrases,
    script: &Script,
    run: &Observed,
    (probes, readings): (&Probes, &[Reading]),
) {
    let by_line = readings.chunk_by(|a, b| a.watched.line == b.watched.line);
    let by_line = FxHashMap::from_iter(by_line.map(|own| (own[0].watched.line, own)));
    let loops = loops_by_glyph(script);
    for label in labels {
        let row = phrases.last_row(label.phrase);
        let [onward, when_false] =
            row.exits.map(|exit| exit.map_or(0, |exit: Exit| run.counts[exit.index()]));
        label.notes = match label.role {
            Role::Statement(line) => {
                by_line.get(&line).map(|own| of_values(own)).unwrap_or_default()
            }
            Role::Keyword(Keyword::If | Keyword::Elif) => {
                Vec::from_iter(of_test(onward, when_false))
            }
            Role::Keyword(Keyword::While | Keyword::Loop | Keyword::For)
                if onward + when_false > 0 =>
            {
                let head = row.loop_head.and_then(|head| loops.get(&phrases.entry_of(head)));
                let rounds = counted(onward, "round");
                let named = head.map(|id| format!("loop {}: {rounds}", Loops::letter(*id)));
                // The false exit is taken once for each time that the loop was run to its end.
                let runs =
                    named.iter().filter(|_| when_false > 1).map(|named| format!("{named} in all"));
                Vec::from_iter(runs).into_iter().chain(named).chain([rounds]).collect()
            }
            Role::Keyword(Keyword::Def(function)) => {
                let line =
                    script.statements.lines.iter().position(|line| line.defines == Some(function));
                let arguments =
                    line.and_then(|line| by_line.get(&line)).copied().unwrap_or_default();
                let stop = probes.functions.get(&function).zip(run.timetable.as_ref());
                let counts = stop
                    .map(|(stop, table)| (table.longest_stay(*stop).count, table.deepest(*stop)));
                counts.map(|(calls, depth)| of_calls(calls, depth, arguments)).unwrap_or_default()
            }
            Role::Keyword(Keyword::Break | Keyword::Continue) if onward > 0 => vec![times(onward)],
            _ => Vec::new(),
        };
    }
}

/// For the merge at the start of each loop, that loop.
pub fn loops_by_glyph(script: &Script) -> FxHashMap<usize, LoopId> {
    let logic = script.logic();
    let merge_of = |id: LoopId| {
        let (from, way) = *logic.blocks[logic.loops[id].head].sources.last()?;
        Some((logic.blocks[from].ways[way].exit.origin()?.0, id))
    };
    (0..logic.loops.len()).filter_map(merge_of).collect()
}

fn times(count: u64) -> String {
    if count == 1 { "once".into() } else { counted(count, "time") }
}

fn of_test(held: u64, failed: u64) -> Option<String> {
    match (held, failed) {
        (0, 0) => None,
        (1, 0) => Some("true".into()),
        (0, 1) => Some("false".into()),
        _ => Some(format!("true {} of {}", grouped(held), grouped(held + failed))),
    }
}

/// Such as `15 calls, 4 deep: (3, 1), (2, 1) …`, and then with fewer and fewer calls' arguments.
fn of_calls(calls: u64, depth: u64, arguments: &[Reading]) -> Vec<String> {
    let summary = match depth {
        0 => return Vec::new(),
        1 => counted(calls, "call"),
        _ => format!("{}, {} deep", counted(calls, "call"), grouped(depth)),
    };
    let first =
        |reading: &Reading| reading.samples.iter().take_while(|(gap, _)| *gap != Gap::Skip).count();
    let lists = Vec::from_iter((0..arguments.iter().map(first).min().unwrap_or(0)).map(|call| {
        let values =
            Vec::from_iter(arguments.iter().map(|reading| reading.samples[call].1.as_str()));
        format!("({})", values.join(", "))
    }));
    let wording = |shown: usize| {
        let more = if (shown as u64) < calls { " …" } else { "" };
        format!("{summary}: {}{more}", lists[..shown].join(", "))
    };
    (1..=lists.len()).rev().map(wording).chain([summary.clone()]).collect()
}

/// The wordings for the values of one statement, each with one value fewer than the last.
fn of_values(readings: &[Reading]) -> Vec<String> {
    let varying = Vec::from_iter(readings.iter().filter(|reading| !reading.samples.is_empty()));
    let Some(most) = varying.iter().map(|reading| reading.samples.len()).max() else {
        let is_repeated_write = readings[0].watched.name.is_none() && readings[0].count > 1;
        return Vec::from_iter(is_repeated_write.then(|| times(readings[0].count)));
    };
    let wording = |shown: usize| {
        let lists = varying.iter().map(|reading| match &reading.watched.name {
            Some(name) if readings.len() > 1 => {
                format!("{name}: {}", list(&reading.samples, shown))
            }
            _ => list(&reading.samples, shown),
        });
        Vec::from_iter(lists).join("; ")
    };
    (1..=most).rev().map(wording).collect()
}

/// Such as `1, 2 … 9`, with at most `shown` values. The last one always stays.
fn list(samples: &[(Gap, String)], shown: usize) -> String {
    let ((gap, last), earlier) = (&samples[samples.len() - 1], &samples[..samples.len() - 1]);
    let first = Vec::from_iter(earlier.iter().take(shown - 1).map(|(_, sample)| sample.as_str()));
    let is_whole = first.len() == earlier.len() && *gap != Gap::Skip;
    match (first.join(", "), is_whole) {
        (start, true) if start.is_empty() => last.clone(),
        (start, true) => format!("{start}, {last}"),
        (start, false) => format!("{start} … {last}").trim_start().to_owned(),
    }
}
