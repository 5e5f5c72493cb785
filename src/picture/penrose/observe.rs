//! Running a program for its picture, in memory that does not grow with the run.

use std::cell::RefCell;
use std::collections::VecDeque;
use std::io::{self, Write};

use crate::lang::penrose::{Exit, Machine, Program, Reading, Stop, Timetable};
use crate::lang::{Ending, Status, Streams, out_of_memory};
use crate::picture::Request;
use crate::source::Problem;

/// Bytes of output kept at each end.
const KEPT: usize = 2048;

pub struct Observed {
    pub ending: Ending,
    /// By exit.
    pub counts: Vec<u64>,
    pub first_followed: Vec<u64>,
    /// Where the pointer stopped.
    pub exit: Exit,
    pub blanks_passed: u64,
    in_text: bool,
    pub output: String,
    pub stack: String,
    pub timetable: Option<Box<Timetable>>,
    /// Each such as `row = 3`, if they were watched.
    pub variables: Vec<String>,
}

/// The start and the end of a program's output.
#[derive(Default)]
pub struct KeptOutput {
    pub head: Vec<u8>,
    pub tail: VecDeque<u8>,
    pub length: u64,
}

pub struct Sink<'a> {
    output: &'a RefCell<KeptOutput>,
    kept: usize,
    max_length: u64,
}

impl Write for Sink<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let output = &mut *self.output.borrow_mut();
        output.length += bytes.len() as u64;
        // One step can print a whole array, so the step limit alone would not bound the wait.
        if output.length > self.max_length {
            return Err(out_of_memory("the output", self.max_length).into());
        }
        if output.head.len() < KEPT {
            output.head.extend_from_slice(bytes);
        }
        if self.kept > 0 {
            output.tail.extend(bytes);
            output.tail.drain(..output.tail.len().saturating_sub(self.kept));
        }
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// Starts a run, keeping the last `kept` bytes of its output, and hands it to `watch`.
pub fn with_machine<T>(
    program: &Program,
    request: &Request,
    kept: usize,
    watch: impl FnOnce(Machine, &RefCell<KeptOutput>) -> T,
) -> T {
    let output = &RefCell::default();
    let max_length = request.run.max_memory;
    let input = &mut request.options.input.reader(max_length);
    let streams = Streams { input, output: &mut Sink { output, kept, max_length } };
    watch(Machine::new(program, request.run, streams), output)
}

/// The top `rows` values, top first, with a last row for any that do not fit.
pub fn stack_rows(machine: &Machine, rows: usize, columns: usize) -> Vec<String> {
    let length = machine.stack.len();
    let hidden = if length > rows { length + 1 - rows } else { 0 };
    let values = machine.stack.values_from(hidden).rev().map(|value| value.summary(columns));
    values.chain((hidden > 0).then(|| format!("({hidden} more)"))).collect()
}

impl Observed {
    /// Whether the run ended for want of a glyph ahead, in a string or not.
    pub fn ran_out(&self, program: &Program) -> bool {
        program.link(self.exit).is_none() && (self.ending.status == Status::Left || self.in_text)
    }

    /// Takes the times of the `watched` stops. `look` may run the machine up to a step, and names what it holds.
    pub fn run(
        program: &Program,
        request: &Request,
        watched: &[Stop],
        look: impl FnOnce(&mut Machine, u64) -> Vec<String>,
    ) -> Result<Self, Problem> {
        with_machine(program, request, 0, |mut machine, output| {
            machine.timetable =
                (!watched.is_empty()).then(|| Timetable::new(program, watched).into());
            let variables = look(&mut machine, request.step_limit());
            machine.run_until(request.step_limit());
            let output = output.take();
            let more = if output.length > output.head.len() as u64 { "…" } else { "" };
            let mut stack = stack_rows(&machine, 12, 24);
            stack.reverse();
            Ok(Self {
                ending: machine.ending()?,
                counts: machine.tally(),
                exit: machine.exit,
                blanks_passed: machine.blanks_passed,
                in_text: machine.reading != Reading::Code,
                first_followed: machine.first_followed,
                timetable: machine.timetable,
                variables,
                output: String::from_utf8_lossy(&output.head).into_owned() + more,
                stack: stack.join(" "),
            })
        })
    }
}
