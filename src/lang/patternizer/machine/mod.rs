//! Running words.

mod events;
mod words;

use super::word::{Directive, Variable};
use super::{Program, SECONDS_PER_TURN, Timeline, Word};
use crate::lang::{Ending, Random, RunOptions, Status, floored_remainder, out_of_memory};
use crate::source::words::counted;
use crate::source::{Problem, Span};

/// A pattern shows nothing until it ends, so even `run` does not let one go on for ever.
const USUAL_STEPS: u64 = 100_000_000;

/// Memory that an event can take once it is drawn, and a value once it is printed.
const BYTES_PER_EVENT: u64 = 1024;
const BYTES_PER_VALUE: u64 = 128;

const THICKNESS_PER_SECOND: f64 = 300.0;

/// Told of each word that has run, with the number of the step.
pub type Observer<'a> = &'a mut dyn FnMut(u64, Span, &Timeline) -> Result<(), Problem>;

impl Program {
    /// Runs with the one side count in `options`, for at most `limit` steps.
    pub fn perform(
        &self,
        options: &RunOptions,
        limit: Option<u64>,
        observer: Option<Observer>,
    ) -> Result<(Timeline, Ending), Problem> {
        let sides = *options.sides.start();
        if sides != *options.sides.end() || sides < 3 {
            return Err(Problem::invalid("a run needs one side count, of 3 or more")
                .help("only `check` takes a range"));
        }
        if [options.speed, options.player_speed]
            .iter()
            .any(|speed| !speed.is_normal() || *speed < 0.0)
        {
            return Err(Problem::invalid("the walls' speed and the player's must be above 0"));
        }
        let mut machine = Machine::new(self, sides, options);
        let limit = limit.unwrap_or(u64::MAX).min(options.max_steps.unwrap_or(USUAL_STEPS));
        machine.timeline.is_excluded = !self.applies_to(sides, options)?;
        if !machine.timeline.is_excluded {
            machine.obey_directives(options)?;
        }
        let ending = machine.run(
            if machine.timeline.is_excluded { &[] } else { &self.words },
            limit,
            observer,
        );
        Ok((machine.timeline, ending.unless_io()?))
    }

    pub(super) fn applies_to(&self, sides: u32, options: &RunOptions) -> Result<bool, Problem> {
        let holds = Machine::new(self, sides, options).value_of(Directive::Restrict, options)?;
        Ok(holds != Some(0.0))
    }
}

struct Machine<'a> {
    program: &'a Program,
    timeline: Timeline,
    /// By [`Variable`].
    variables: [f64; 5],
    random: Random,
    /// By pattern, once it has been used.
    spreads: Vec<Option<Vec<(u32, char)>>>,
    /// The height of the stack at each `(` that is open.
    brackets: Vec<usize>,
    /// Arguments kept in calls.
    arguments: usize,
    /// Values moved by `roll` and `clone`, whose time grows with the stack.
    rolled: u64,
    max_memory: u64,
}

fn whole(number: f64, what: &str) -> Result<i64, Problem> {
    match number.fract() == 0.0 && number.abs() <= 2f64.powi(53) {
        true => Ok(number as i64),
        false => Err(Problem::fault(format!("{what} must be a whole number, not {number}"))
            .help("round it with floor or ceil")),
    }
}

impl<'a> Machine<'a> {
    fn new(program: &'a Program, sides: u32, options: &RunOptions) -> Self {
        // Both are always drawn, so that fixing one leaves all later randomness as it was.
        let mut random = Random(options.seed);
        let side = random.below(sides.into());
        let is_mirrored = random.below(2) == 1;
        let mirror = if options.mirror.unwrap_or(is_mirrored) { -1.0 } else { 1.0 };
        Self {
            program,
            timeline: Timeline {
                sides,
                speed: options.speed * THICKNESS_PER_SECOND,
                turn: SECONDS_PER_TURN / options.player_speed,
                stack: options.stack.clone(),
                ..Timeline::default()
            },
            variables: [options.start_side.map_or(side as f64, f64::from), 0.0, 0.0, mirror, 4.0],
            random,
            spreads: Vec::new(),
            arguments: 0,
            brackets: Vec::new(),
            rolled: 0,
            max_memory: options.max_memory,
        }
    }

    /// The expression has a stack of its own.
    fn value_of(
        &mut self,
        directive: Directive,
        options: &RunOptions,
    ) -> Result<Option<f64>, Problem> {
        let Some((span, words)) = self.program.directive(directive) else { return Ok(None) };
        let problem =
            self.run(words, options.max_steps.unwrap_or(0).max(USUAL_STEPS / 100), None).problem;
        let value = problem.map_or_else(|| self.pop(), Err);
        self.timeline.stack.clone_from(&options.stack);
        value.map(|[value]| Some(value)).map_err(|problem| problem.at(span))
    }

    fn obey_directives(&mut self, options: &RunOptions) -> Result<(), Problem> {
        if let Some(value) = self.value_of(Directive::Mirror, options)? {
            self.variables[Variable::Mirror as usize] = if value == -1.0 { -1.0 } else { 1.0 };
        }
        if let Some(value) = self.value_of(Directive::Abs, options)? {
            let side = value * self.variables[Variable::Mirror as usize];
            self.variables[Variable::Abs as usize] =
                floored_remainder(side, self.timeline.sides.into()).floor();
        }
        if let Some(value) = self.value_of(Directive::Tolerance, options)? {
            self.variables[Variable::Tolerance as usize] = value;
        }
        Ok(())
    }

    fn run(
        &mut self,
        words: &[(Word, Span)],
        limit: u64,
        mut observer: Option<Observer>,
    ) -> Ending {
        let mut next = 0;
        let mut steps = 0;
        while let Some(&(word, span)) = words.get(next) {
            // Moving 64 values counts as a step, so that the limit on steps also bounds the time.
            if steps + self.rolled / 64 >= limit {
                return Ending::out_of_steps(steps);
            }
            steps += 1;
            let jump = self.obey(word, span).and_then(|jump| {
                if let Some(observe) = &mut observer {
                    observe(steps, span, &self.timeline)?;
                }
                Ok(jump)
            });
            match jump {
                Ok(jump) => next = jump.unwrap_or(next + 1),
                Err(problem) => return Ending::failed(problem.at(span), steps),
            }
        }
        Ending::normal(Status::Halted, steps)
    }

    fn require(&self, count: usize) -> Result<usize, Problem> {
        self.timeline.stack.len().checked_sub(count).ok_or_else(|| {
            let has = match self.timeline.stack.len() {
                0 => "is empty".to_owned(),
                length => format!("has only {length}"),
            };
            Problem::fault(format!(
                "this needs {}, but the stack {has}",
                counted(count as u64, "value")
            ))
            .terminal_help("a pattern's arguments are given with --push")
        })
    }

    /// Deepest first.
    #[inline]
    fn pop<const COUNT: usize>(&mut self) -> Result<[f64; COUNT], Problem> {
        let start = self.require(COUNT)?;
        let values = std::array::from_fn(|index| self.timeline.stack[start + index]);
        self.timeline.stack.truncate(start);
        Ok(values)
    }

    fn check_memory(&self) -> Result<(), Problem> {
        let Timeline { walls, calls, stack, .. } = &self.timeline;
        let events = (walls.len() + calls.len()) as u64;
        let values = (stack.len() + self.arguments) as u64;
        match events * BYTES_PER_EVENT + values * BYTES_PER_VALUE <= self.max_memory {
            true => Ok(()),
            false => Err(out_of_memory("the timeline and the stack", self.max_memory)),
        }
    }
}
