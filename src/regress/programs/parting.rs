//! Finds where two runs part.
//!
//! Both runs pause after each statement, and go in lockstep from one statement that both programs have to the
//! next. Such a statement does the same in both runs as long as their variables agree. So the variables are only
//! compared after a changed statement has run, and most pauses cost next to nothing. No history is kept. The
//! rounds of the loops are counted afterwards, by a run at full speed up to the step that was found.

use rustc_hash::FxHashMap;
use serde::Serialize;

use super::alignment::{Alignment, is_shared};
use super::runs::{Run, step_limit, with_runs};
use super::version::{Mention, Version};
use crate::lang::RunOptions;
use crate::lang::penrose::values::LineRole;
use crate::lang::penrose::{Stop, Timetable, Value};
use crate::picture::{Input, stops};

const MOST_SHOWN: usize = 4;

/// About the most characters that are shown of a value.
const ROOM: usize = 40;

/// Comparing an array costs its length. The arrays of a run may cost this much, plus 1 for so many steps.
/// An array that would cost more is compared at a later statement.
const FREE_COST: u64 = 1 << 20;
const STEPS_PER_COST: u64 = 8;

#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Cause {
    /// At a statement that both programs have, a variable or the test has another value.
    Values,
    /// Nothing had differed when a statement wrote something else.
    Output,
    /// The runs went on to different statements, or only one of them went on.
    Paths,
}

#[derive(Clone, Debug, Serialize)]
pub struct Differing {
    /// A variable, the item of an array, or a test.
    pub name: String,
    pub values: [String; 2],
}

#[derive(Clone, Debug, Serialize)]
pub struct Round {
    #[serde(rename = "loop")]
    pub heading: Mention,
    pub round: u64,
}

#[derive(Clone, Debug, Serialize)]
pub struct Parting {
    pub cause: Cause,
    /// The statement that each run is at, unless it has ended.
    pub statements: [Option<Mention>; 2],
    pub values: Vec<Differing>,
    /// The loops around the statement, from the outermost in. If the paths part, they are those around the changed
    /// statement that ran last. They are taken from the new run if that has such a statement.
    pub rounds: Vec<Round>,
    /// The changed statement that ran last in each run.
    pub last_changed: [Option<Mention>; 2],
}

/// What it means that a run has taken an exit.
#[derive(Clone, Copy)]
enum Mark {
    StartsChanged(usize),
    EndsChanged(usize),
    /// A line, and its index among the pairs.
    EndsShared(usize, usize),
}

/// One run, from statement to statement.
struct Walker<'a, 'b> {
    run: &'a mut Run<'b>,
    limit: u64,
    /// For each exit: whether it has marks, and the marks.
    pauses: Vec<bool>,
    marks: Vec<Vec<Mark>>,
    /// How many marks of the current exit have been passed.
    passed: usize,
    /// The changed line that ran last, and the step at which it did.
    last_changed: Option<(usize, u64)>,
    /// Whether a changed statement has run since the variables were last found to agree.
    is_in_doubt: bool,
    /// The number of bytes that the outputs have in common.
    common_output: u64,
    /// The line that wrote the first byte beyond those.
    writer: Option<usize>,
}

impl<'a, 'b> Walker<'a, 'b> {
    fn new(run: &'a mut Run<'b>, search: &Search, side: usize) -> Self {
        let version = &search.versions[side];
        let mut ordered = Vec::new();
        for (index, pair) in search.alignment.pairs.iter().enumerate() {
            let Some(line) = pair[side] else { continue };
            let Some(site) = &version.sites[line] else { continue };
            let is_jump = version.lines()[line].role == LineRole::Structure;
            let (start, end) = match is_shared(pair) {
                // A jump has a site only in some places, which need not be the same in both programs.
                true if is_jump => continue,
                true => (None, Mark::EndsShared(line, index)),
                false => (Some(Mark::StartsChanged(line)), Mark::EndsChanged(line)),
            };
            let starts = start
                .into_iter()
                .flat_map(|mark| site.starts.iter().map(move |exit| (*exit, mark)));
            let ends = site.ends.iter().map(|exit| (*exit, end));
            ordered.extend(starts.chain(ends).map(|(exit, mark)| (site.end.block, exit, mark)));
        }
        // An exit can end one block and start the next. The marks of the block that it ends come first.
        let blocks = &version.script.logic().blocks;
        ordered.sort_by_key(|(block, exit, _)| {
            !blocks[*block].ways.iter().any(|way| way.exit == *exit)
        });
        let mut marks = vec![Vec::new(); version.program.exits().len()];
        ordered.into_iter().for_each(|(_, exit, mark)| marks[exit.index()].push(mark));
        Self {
            run,
            limit: step_limit(search.options),
            pauses: marks.iter().map(|marks| !marks.is_empty()).collect(),
            marks,
            passed: 0,
            last_changed: None,
            is_in_doubt: false,
            common_output: search.common_output.unwrap_or(u64::MAX),
            writer: None,
        }
    }

    /// Runs to the end of the next statement that both programs have. Returns its line and its pair.
    fn next_shared(&mut self) -> Option<(usize, usize)> {
        loop {
            let machine = &mut self.run.machine;
            let Some(&mark) = self.marks[machine.exit.index()].get(self.passed) else {
                self.passed = 0;
                machine.run_to_pause(self.limit, &self.pauses).then_some(())?;
                continue;
            };
            self.passed += 1;
            let (Mark::StartsChanged(line) | Mark::EndsChanged(line) | Mark::EndsShared(line, _)) =
                mark;
            if !matches!(mark, Mark::EndsShared(..)) {
                (self.last_changed, self.is_in_doubt) = (Some((line, machine.steps)), true);
            }
            if self.run.written.borrow().length > self.common_output {
                self.writer = Some(line);
                return match mark {
                    Mark::EndsShared(line, pair) => Some((line, pair)),
                    _ => None,
                };
            }
            if let Mark::EndsShared(line, pair) = mark {
                return Some((line, pair));
            }
        }
    }
}

pub struct Search<'a> {
    pub versions: &'a [Version<'a>; 2],
    pub alignment: &'a Alignment,
    pub input: &'a Input,
    pub options: &'a RunOptions,
    /// If the outputs differ, the number of bytes that they have in common.
    pub common_output: Option<u64>,
    /// Names a line of the old or the new program.
    pub mention: &'a dyn Fn(usize, usize) -> Mention,
}

/// A variable that both programs have at a statement: its new name, and its depth in each stack.
type Variable<'a> = (&'a str, [usize; 2]);

impl<'a> Search<'a> {
    pub fn run(&self) -> Option<Parting> {
        let programs = self.versions.each_ref().map(|version| version.program);
        with_runs(programs, self.input, self.options, |[old, new]| {
            self.walk(Walker::new(old, self, 0), Walker::new(new, self, 1))
        })
    }

    fn walk<'r>(&self, mut old: Walker<'_, 'r>, mut new: Walker<'_, 'r>) -> Option<Parting> {
        let mut variables = FxHashMap::<usize, Vec<Variable>>::default();
        let mut spent = 0;
        // A difference can wait out of sight, in a caller's variables or on the real stack. Variables that agree
        // then do not end the doubt.
        let mut lines = self.versions.iter().flat_map(Version::lines);
        let can_hide = lines.any(|line| line.defines.is_some() || line.text.starts_with("push("));
        let (cause, lines, values) = loop {
            let reached = [old.next_shared(), new.next_shared()];
            let machines = [&old.run.machine, &new.run.machine];
            let writers = [old.writer, new.writer];
            let has_written = writers != [None; 2];
            let (lines, pair) = match reached {
                [Some((before, pair)), Some((after, other))] if pair == other => {
                    ([before, after], pair)
                }
                _ if (0..2).any(|side| writers[side].is_some() && reached[side].is_none()) => {
                    break (Cause::Output, writers, Vec::new());
                }
                // A run that was stopped has not gone another way.
                _ if machines.iter().any(|machine| machine.steps >= old.limit) => return None,
                _ => break (Cause::Paths, reached.map(|it| Some(it?.0)), Vec::new()),
            };
            let mut values = Vec::new();
            if let LineRole::Test { test, is_negated } = &self.versions[1].lines()[lines[1]].role {
                let holds =
                    machines.map(|machine| machine.stack.peek(0).is_truthy() != *is_negated);
                if holds[0] != holds[1] {
                    values.push(Differing {
                        name: test.clone(),
                        values: holds.map(|it| it.to_string()),
                    });
                }
            }
            let is_last = has_written || !values.is_empty();
            let has_read_alike = machines[0].console.consumed == machines[1].console.consumed;
            if old.is_in_doubt || new.is_in_doubt || !has_read_alike {
                let mut has_skipped = false;
                for (name, depths) in variables.entry(pair).or_insert_with(|| self.variables(lines))
                {
                    let [before, after] =
                        [0, 1].map(|side| machines[side].stack.peek(depths[side]));
                    let cost = before.weight().min(after.weight()) - 1;
                    if !is_last && spent + cost > FREE_COST + machines[1].steps / STEPS_PER_COST {
                        has_skipped = true;
                    } else {
                        spent += cost;
                        values.extend(differing(name, &before, &after));
                    }
                }
                (old.is_in_doubt, new.is_in_doubt) = (has_skipped || can_hide, false);
            }
            match (values.is_empty(), has_written) {
                (false, _) => break (Cause::Values, lines.map(Some), values),
                (true, true) => break (Cause::Output, lines.map(Some), values),
                (true, false) => {}
            }
        };
        let steps = [old.run.machine.steps, new.run.machine.steps];
        let last_changed = [old.last_changed, new.last_changed];
        let mentions =
            |lines: [Option<usize>; 2]| [0, 1].map(|side| Some((self.mention)(side, lines[side]?)));
        let places = match cause {
            Cause::Paths => last_changed,
            _ => [0, 1].map(|side| Some((lines[side]?, steps[side]))),
        };
        let rounds = (0..2)
            .rev()
            .find_map(|side| places[side].map(|(line, step)| self.rounds(side, line, step)));
        Some(Parting {
            cause,
            statements: mentions(lines),
            values: values.into_iter().take(MOST_SHOWN).collect(),
            rounds: rounds.unwrap_or_default(),
            last_changed: mentions(last_changed.map(|last| Some(last?.0))),
        })
    }

    fn variables(&self, lines: [usize; 2]) -> Vec<Variable<'a>> {
        let [old, new] = [0, 1].map(|side| self.versions[side].variables_after(lines[side]));
        let depths = FxHashMap::from_iter(new);
        let in_both = old.into_iter().filter_map(|(name, depth)| {
            let name = self.alignment.renaming.get(name).map_or(name, String::as_str);
            Some((name, [depth, *depths.get(name)?]))
        });
        in_both.collect()
    }

    fn rounds(&self, side: usize, line: usize, step: u64) -> Vec<Round> {
        let version = &self.versions[side];
        let lines = version.lines();
        let mut depth = lines[line].depth + 1;
        let around = (0..=line).rev().filter(|index| {
            let is_around = lines[*index].depth < depth;
            depth = depth.min(lines[*index].depth);
            is_around
        });
        let loops = Vec::from_iter(around.filter_map(|index| Some((index, lines[index].opens?))));
        if loops.is_empty() {
            return Vec::new();
        }
        let mut all = Vec::from_iter(stops(&version.script).into_iter().map(Some));
        let watched = Vec::from_iter(loops.iter().filter_map(|(_, id)| all[*id].take()));
        with_runs([version.program], self.input, self.options, |[Run { machine, .. }]| {
            machine.timetable = Some(Timetable::new(version.program, &watched).into());
            machine.run_until(step);
            // An arrival is noted only once the next glyph runs.
            let round = |stop: usize| {
                let Stop { entries, arrivals, .. } = &watched[stop];
                let noted = machine.timetable.as_ref()?.round(stop);
                let earlier = if entries.contains(&machine.exit) { 0 } else { noted };
                Some(earlier + u64::from(arrivals.contains(&machine.exit)))
            };
            let rounds = (0..watched.len()).rev().filter_map(|stop| {
                Some(Round { heading: (self.mention)(side, loops[stop].0), round: round(stop)? })
            });
            rounds.collect()
        })
    }
}

/// How two values of a variable differ. Of two arrays of one length, it gives the first item that differs.
fn differing(name: &str, old: &Value, new: &Value) -> Option<Differing> {
    let (indices, values) = first_difference(old, new)?;
    let indices = indices.iter().rev().map(|index| format!("[{index}]"));
    let name = name.to_owned() + &String::from_iter(indices);
    let shown = values.map(|value| value.summary(ROOM));
    Some(match values {
        [Value::Array(old), Value::Array(new)] if shown[0] == shown[1] => Differing {
            name: format!("len({name})"),
            values: [old, new].map(|array| array.items().len().to_string()),
        },
        _ => Differing { name, values: shown },
    })
}

/// The indices that lead to the first difference, from the innermost out, and the values there.
fn first_difference<'v>(old: &'v Value, new: &'v Value) -> Option<(Vec<usize>, [&'v Value; 2])> {
    match (old, new) {
        (Value::Number(a), Value::Number(b)) if a == b || a.is_nan() && b.is_nan() => None,
        (Value::Array(a), Value::Array(b)) if a.items().len() == b.items().len() => {
            a.items().iter().zip(b.items()).enumerate().find_map(|(index, (a, b))| {
                let (mut indices, values) = first_difference(a, b)?;
                indices.push(index);
                Some((indices, values))
            })
        }
        _ => Some((Vec::new(), [old, new])),
    }
}
