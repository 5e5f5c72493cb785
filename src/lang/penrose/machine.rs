//! The interpreter: from glyph to glyph, handing hot stretches to compiled traces.

use super::execute::execute;
use super::input::Console;
use super::stack::Stack;
use super::timetable::Timetable;
use super::trace_compiler::Traces;
use super::value::{ARRAY_OVERHEAD, Value};
use super::{Exit, Instruction, Link, Program, Reading, backtrace};
use crate::lang::{Ending, RunOptions, Status, Streams};
use crate::source::{Help, Problem};

pub struct Machine<'a> {
    pub program: &'a Program,
    pub stack: Stack,
    pub console: Console<'a>,
    pub steps: u64,
    /// The way out of the last glyph that ran.
    pub exit: Exit,
    /// Blank tiles passed since then.
    pub blanks_passed: u64,
    pub reading: Reading,
    /// The string that is being read.
    text: Vec<char>,
    /// The glyph that began the string or character being read.
    opener: usize,
    /// By exit: how often it was followed to its glyph, not counting runs of compiled traces.
    followed: Vec<u64>,
    /// By exit: the steps made before it was first followed.
    pub first_followed: Vec<u64>,
    pub timetable: Option<Box<Timetable>>,
    traces: Traces,
    ending: Option<Ending>,
}

impl<'a> Machine<'a> {
    pub fn new(program: &'a Program, options: &RunOptions, streams: Streams<'a>) -> Self {
        Self {
            program,
            stack: Stack::new(options.max_memory),
            console: Console::new(streams),
            steps: 0,
            exit: Exit::START,
            blanks_passed: 0,
            reading: Reading::Code,
            text: Vec::new(),
            opener: 0,
            followed: vec![0; program.exits().len()],
            first_followed: vec![0; program.exits().len()],
            timetable: None,
            traces: Traces::new(program),
            ending: None,
        }
    }

    /// Runs until the program ends or `limit` steps have been made in all. It can be resumed.
    pub fn run_until(&mut self, limit: u64) -> Option<&Ending> {
        if let Some(timetable) = &mut self.timetable {
            timetable.limit = limit;
        }
        while self.ending.is_none() {
            if self.reading == Reading::Code && self.blanks_passed == 0 && self.steps < limit {
                let (exit, budget) = self.traces.run(
                    self.program,
                    self.exit,
                    limit - self.steps,
                    &mut self.stack,
                    &self.followed,
                    self.timetable.as_deref_mut(),
                );
                if limit - budget > self.steps {
                    // Where the traces ran out may be ready for one of its own.
                    self.exit = exit;
                    self.steps = limit - budget;
                    continue;
                }
            }
            let Some(link) = self.program.link(self.exit) else {
                self.ending = Some(self.leave());
                break;
            };
            if self.steps >= limit {
                break;
            }
            if let Err(problem) = self.advance(link, limit - self.steps) {
                self.fail(problem);
            }
        }
        self.ending.as_ref()
    }

    /// Runs on until it has taken an exit that is set in `pauses`, and says whether it has. It stops sooner if
    /// the program ends or `limit` steps have been made in all. Compiled traces end at the pauses, so every
    /// call has to give the same ones, and none may follow a call of [`run_until`](Self::run_until).
    #[cfg(feature = "regress")]
    pub fn run_to_pause(&mut self, limit: u64, pauses: &[bool]) -> bool {
        while self.ending.is_none() && self.steps < limit {
            let budget = limit - self.steps;
            let traced = (self.reading == Reading::Code && self.blanks_passed == 0).then(|| {
                let Self { traces, program, exit, stack, followed, .. } = self;
                traces.run_one(program, *exit, budget, stack, followed, pauses)
            });
            match (traced.flatten(), self.program.link(self.exit)) {
                (Some((exit, steps)), _) => (self.exit, self.steps) = (exit, self.steps + steps),
                (None, Some(link)) => self.advance(link, budget).unwrap_or_else(|it| self.fail(it)),
                (None, None) => {
                    self.ending = Some(self.leave());
                    break;
                }
            }
            if pauses[self.exit.index()] && self.blanks_passed == 0 {
                return !self.has_failed();
            }
        }
        false
    }

    /// How the run ended, taking a run that could go on as stopped by the step limit.
    pub fn ending(&self) -> Result<Ending, Problem> {
        let unfinished = || {
            let mut ending = Ending::out_of_steps(self.steps);
            ending.problem = ending.problem.map(|problem| self.with_calls(problem));
            if self.console.ended {
                let help = Help::new("the program met the end of its input, which reads as -1")
                    .and_in_terminal("give it some with --input, or raise --max-steps");
                ending.problem = ending.problem.map(|problem| problem.help(help));
            }
            ending
        };
        self.ending.clone().unwrap_or_else(unfinished).unless_io()
    }

    pub fn has_failed(&self) -> bool {
        self.ending.as_ref().is_some_and(|ending| ending.problem.is_some())
    }

    /// Ends the run, blaming the last glyph.
    fn fail(&mut self, problem: Problem) {
        let problem = match self.exit.origin() {
            Some((glyph, _)) => self.with_calls(self.program.blame(glyph, problem)),
            None => problem,
        };
        self.ending = Some(Ending::failed(problem, self.steps));
    }

    /// Adds the calls of a flow program that the run is in.
    fn with_calls(&self, problem: Problem) -> Problem {
        match self.exit.origin().filter(|_| self.program.origins.functions.are_called()) {
            Some((glyph, _)) => {
                let waiting = backtrace::waiting_calls(self.program, &self.tally(), glyph);
                backtrace::with_calls(problem, self.program, &waiting)
            }
            None => problem,
        }
    }

    /// By exit: how often it was followed all the way to its glyph.
    pub fn tally(&self) -> Vec<u64> {
        let mut counts = self.followed.clone();
        self.traces.add_runs_to(&mut counts);
        counts
    }

    /// Passes the blanks of `link` and runs its glyph, as far as `budget` steps allow.
    fn advance(&mut self, link: Link, budget: u64) -> Result<(), Problem> {
        let blanks = (link.blanks - self.blanks_passed).min(budget);
        if blanks > 0 {
            self.read_blanks(blanks)?;
            self.blanks_passed += blanks;
            self.steps += blanks;
            if blanks == budget {
                return Ok(());
            }
        }
        let followed = &mut self.followed[self.exit.index()];
        if *followed == 0 {
            self.first_followed[self.exit.index()] = self.steps - link.blanks;
        }
        *followed += 1;
        if let Some(timetable) = &mut self.timetable {
            timetable.note(self.exit, self.steps);
        }
        self.steps += 1;
        self.blanks_passed = 0;
        self.exit = Exit::new(link.glyph(), link.heading);
        self.run_glyph(link)
    }

    fn read_blanks(&mut self, count: u64) -> Result<(), Problem> {
        match self.reading {
            Reading::Code => Ok(()),
            Reading::Character => self.push_character('\0'),
            Reading::String(_) => {
                self.stack.reserve(self.text.len() as u64 + count)?;
                self.text.resize(self.text.len() + count as usize, '\0');
                Ok(())
            }
        }
    }

    fn push_character(&mut self, character: char) -> Result<(), Problem> {
        self.reading = Reading::Code;
        self.stack.push(Value::character(character))
    }

    fn run_glyph(&mut self, link: Link) -> Result<(), Problem> {
        let glyph = link.glyph();
        let heading = link.heading;
        let character = self.program.glyphs[glyph].character;
        match (self.reading, self.program.instruction(glyph)) {
            (Reading::Character, _) => self.push_character(character)?,
            (Reading::String(quote), Instruction::Quote { as_array }) if quote == character => {
                self.close_string(as_array)?;
            }
            (Reading::String(_), _) => {
                self.stack.reserve(self.text.len() as u64)?;
                self.text.push(character);
            }
            (_, Instruction::Quote { .. }) => {
                self.reading = Reading::String(character);
                self.opener = glyph;
            }
            (_, Instruction::QuoteOne) => {
                self.reading = Reading::Character;
                self.opener = glyph;
            }
            (_, Instruction::Halt) => {
                self.ending = Some(Ending::normal(Status::Halted, self.steps))
            }
            (_, Instruction::Turn(turn)) => self.exit = Exit::new(glyph, turn.applied_to(heading)),
            (_, Instruction::Branch(turn)) => {
                if self.stack.pop().is_truthy() {
                    self.exit = Exit::new(glyph, turn.applied_to(heading));
                }
            }
            (_, other) => execute(other, self.program.dialect, &mut self.stack, &mut self.console)?,
        }
        Ok(())
    }

    fn close_string(&mut self, as_array: bool) -> Result<(), Problem> {
        self.reading = Reading::Code;
        self.stack.reserve(self.text.len() as u64 + if as_array { ARRAY_OVERHEAD } else { 0 })?;
        let mut values = self.text.drain(..).map(Value::character);
        match as_array {
            true => self.stack.push(Value::array(values.collect())),
            false => values.try_for_each(|value| self.stack.push(value)),
        }
    }

    fn leave(&self) -> Ending {
        match unfinished_reading(self.reading) {
            None => Ending::normal(Status::Left, self.steps),
            Some(problem) => {
                Ending::failed(problem.at(self.program.glyphs[self.opener].span), self.steps)
            }
        }
    }
}

/// The fault of running out of glyphs while `reading`.
pub fn unfinished_reading(reading: Reading) -> Option<Problem> {
    match reading {
        Reading::Code => None,
        Reading::Character => Some(Problem::fault("no glyph lies ahead of this backquote")),
        Reading::String(quote) => {
            Some(Problem::fault("this string never closes").help(format!(
                "a string cannot turn: put a closing {quote} further along its ribbon"
            )))
        }
    }
}
