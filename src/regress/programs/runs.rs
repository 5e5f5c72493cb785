//! Runs two programs on one input, and compares their outputs as they are written.
//!
//! The run that has written less goes next, and what both have written alike is dropped. So memory does not
//! grow with the steps.

use std::cell::RefCell;
use std::io::{self, Write};

use serde::Serialize;

use crate::lang::penrose::{Machine, Program};
use crate::lang::{Ending, RunOptions, Status, Streams, out_of_memory};
use crate::picture::Input;
use crate::regress::mismatch::Mismatch;
use crate::source::Problem;

/// The step limit of a run that is compared, unless the user sets one.
const STEP_LIMIT: u64 = 1_000_000_000;

const STEPS_AT_ONCE: u64 = 1 << 14;

/// How many bytes are kept on each side of the first difference. That is more than an excerpt shows.
const CONTEXT: usize = 256;

pub fn step_limit(options: &RunOptions) -> u64 {
    options.max_steps.unwrap_or(STEP_LIMIT)
}

/// What a run has written.
#[derive(Default)]
pub struct Written {
    pub length: u64,
    /// The bytes that have not been compared yet, or `None` if the output is only counted.
    pending: Option<Vec<u8>>,
}

struct Sink<'a> {
    written: &'a RefCell<Written>,
    max_length: u64,
}

impl Write for Sink<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let written = &mut *self.written.borrow_mut();
        written.length += bytes.len() as u64;
        // One step can print a whole array, so the step limit alone would not bound the wait.
        if written.length > self.max_length {
            return Err(out_of_memory("the output", self.max_length).into());
        }
        written.pending.iter_mut().for_each(|pending| pending.extend_from_slice(bytes));
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

pub struct Run<'a> {
    pub machine: Machine<'a>,
    pub written: &'a RefCell<Written>,
}

/// Starts a run of each program on the same input, and hands them to `watch`.
pub fn with_runs<T, const COUNT: usize>(
    programs: [&Program; COUNT],
    input: &Input,
    options: &RunOptions,
    watch: impl FnOnce(&mut [Run; COUNT]) -> T,
) -> T {
    let outputs = programs.map(|_| RefCell::default());
    let mut streams = outputs.each_ref().map(|written| {
        (input.reader(options.max_memory), Sink { written, max_length: options.max_memory })
    });
    let mut side = 0;
    watch(&mut streams.each_mut().map(|(input, output)| {
        side += 1;
        let written = output.written;
        Run {
            machine: Machine::new(programs[side - 1], options, Streams { input, output }),
            written,
        }
    }))
}

impl Run<'_> {
    /// Runs until `length` bytes wait to be compared, or until the run is over.
    fn fill(&mut self, length: usize, limit: u64) {
        let is_short =
            || self.written.borrow().pending.as_ref().is_some_and(|it| it.len() < length);
        while is_short() && self.machine.steps < limit {
            if self.machine.run_until(limit.min(self.machine.steps + STEPS_AT_ONCE)).is_some() {
                break;
            }
        }
    }

    /// Runs to the end, and sets each exit that was taken.
    pub fn finish(&mut self, limit: u64, taken: &mut [bool]) -> Result<Ending, Problem> {
        self.written.borrow_mut().pending = None;
        self.machine.run_until(limit);
        taken.iter_mut().zip(self.machine.tally()).for_each(|(taken, count)| *taken |= count > 0);
        // The tally leaves out the last exit, which led to no glyph.
        taken[self.machine.exit.index()] |= !self.machine.has_failed();
        self.machine.ending()
    }
}

/// Where two outputs first differ.
#[derive(Clone, Debug, Serialize)]
pub struct OutputDifference {
    pub line: usize,
    pub column: usize,
    /// The text around that place in each output.
    pub excerpts: [String; 2],
    /// How many bytes the outputs have in common.
    #[serde(skip)]
    pub offset: u64,
}

impl OutputDifference {
    pub fn between(first: &[u8], second: &[u8]) -> Option<Self> {
        let shared = shared_length(first, second);
        let mut common = Common::default();
        common.add(&first[..shared]);
        common.difference([&first[shared..], &second[shared..]])
    }
}

/// The length of what both texts start with, in whole characters.
fn shared_length(first: &[u8], second: &[u8]) -> usize {
    let equal = first.iter().zip(second).take_while(|(a, b)| a == b).count();
    (0..=equal).rfind(|at| first.get(*at).is_none_or(starts_character)).unwrap_or(0)
}

fn starts_character(byte: &u8) -> bool {
    byte & 0xc0 != 0x80
}

/// What is remembered of the start that two outputs have in common.
#[derive(Default)]
struct Common {
    length: u64,
    line_ends: usize,
    /// The number of characters since the last line end.
    columns: usize,
    tail: Vec<u8>,
}

impl Common {
    fn add(&mut self, bytes: &[u8]) {
        self.length += bytes.len() as u64;
        for byte in bytes {
            self.line_ends += usize::from(*byte == b'\n');
            self.columns =
                if *byte == b'\n' { 0 } else { self.columns + usize::from(starts_character(byte)) };
        }
        self.tail.extend_from_slice(&bytes[bytes.len().saturating_sub(CONTEXT)..]);
        self.tail.drain(..self.tail.len().saturating_sub(CONTEXT));
    }

    fn difference(&self, rests: [&[u8]; 2]) -> Option<OutputDifference> {
        let [first, second] = rests.map(|rest| {
            let around = [&self.tail, &rest[..rest.len().min(CONTEXT)]].concat();
            String::from_utf8_lossy(&around).into_owned()
        });
        let Mismatch { excerpts, .. } = Mismatch::between(&first, &second)?;
        let (line, column) = (self.line_ends + 1, self.columns + 1);
        Some(OutputDifference { line, column, excerpts, offset: self.length })
    }
}

/// How one run ended.
#[derive(Clone, Debug, Serialize)]
pub struct End {
    #[serde(serialize_with = "name_of_status")]
    pub status: Status,
    /// The fault or the limit.
    pub message: Option<String>,
    /// The source line that it happened in.
    pub line: Option<usize>,
}

fn name_of_status<S: serde::Serializer>(status: &Status, out: S) -> Result<S::Ok, S::Error> {
    out.serialize_str(status.name())
}

/// The runs of both programs on one input.
#[derive(Clone, Debug, Serialize)]
pub struct Trial {
    /// What the user calls the input.
    pub input: String,
    pub output: Option<OutputDifference>,
    pub endings: [End; 2],
}

impl Trial {
    /// Runs both programs, and sets in `taken` the exits that each took.
    pub fn run(
        programs: [&Program; 2],
        (name, input): &(&str, Input),
        options: &RunOptions,
        taken: &mut [Vec<bool>; 2],
    ) -> Result<Self, Problem> {
        let limit = step_limit(options);
        with_runs(programs, input, options, |[old, new]| {
            let (output, goes_on) = first_difference(old, new, limit);
            let endings = [old.finish(limit, &mut taken[0])?, new.finish(limit, &mut taken[1])?];
            // A run that was stopped might still have written what the other one has.
            let is_cut = |side: usize| endings[side].status == Status::Limit && !goes_on[side];
            let output = output.filter(|_| !is_cut(0) && !is_cut(1));
            let endings = [0, 1].map(|side| {
                let Ending { status, problem, .. } = &endings[side];
                let found = problem.as_ref().map(|problem| problem.locate(&programs[side].source));
                End {
                    status: *status,
                    line: found.as_ref().and_then(|found| Some(found.position()?.0)),
                    message: found.map(|found| found.message().to_owned()),
                }
            });
            Ok(Self { input: (*name).to_owned(), output, endings })
        })
    }

    pub fn meets_limit(&self) -> bool {
        self.endings.iter().any(|end| end.status == Status::Limit)
    }

    /// Whether the runs prove that the programs behave differently.
    pub fn differs(&self) -> bool {
        self.output.is_some()
            || !self.meets_limit() && self.endings[0].message != self.endings[1].message
    }
}

/// Also says of each output whether it goes on beyond what they have in common.
fn first_difference(
    old: &mut Run,
    new: &mut Run,
    limit: u64,
) -> (Option<OutputDifference>, [bool; 2]) {
    let outputs = [old.written, new.written];
    outputs.iter().for_each(|written| written.borrow_mut().pending = Some(Vec::new()));
    let mut common = Common::default();
    loop {
        old.fill(CONTEXT, limit);
        new.fill(CONTEXT, limit);
        let mut both = outputs.map(RefCell::borrow_mut);
        let [first, second] =
            both.each_mut().map(|written| written.pending.get_or_insert_default());
        let shared = shared_length(first, second);
        if shared == 0 {
            return (common.difference([first, second]), [!first.is_empty(), !second.is_empty()]);
        }
        common.add(&first[..shared]);
        first.drain(..shared);
        second.drain(..shared);
    }
}
