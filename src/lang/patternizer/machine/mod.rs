//! Running words.

mod events;

use super::word::{Constant, Directive, Unit, Variable};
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

fn shorter_way(distance: f64, sides: f64) -> f64 {
    let distance = floored_remainder(distance, sides);
    if distance > sides / 2.0 { sides - distance } else { distance }
}

struct Machine<'a> {
    program: &'a Program,
    timeline: Timeline,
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
        let (side, is_mirrored) = (random.below(sides.into()), random.below(2) == 1);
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
        let (mut next, mut steps) = (0, 0);
        while let Some(&(word, span)) = words.get(next) {
            if steps + self.rolled / 64 >= limit {
                return Ending::out_of_steps(steps);
            }
            steps += 1;
            let jump = self.obey(word, span).and_then(|jump| {
                observer
                    .as_mut()
                    .map_or(Ok(()), |observe| observe(steps, span, &self.timeline))
                    .map(|()| jump)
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
            .help("a pattern's arguments are given with --push")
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
        match (walls.len() + calls.len()) as u64 * BYTES_PER_EVENT
            + (stack.len() + self.arguments) as u64 * BYTES_PER_VALUE
            <= self.max_memory
        {
            true => Ok(()),
            false => Err(out_of_memory("the timeline and the stack", self.max_memory)),
        }
    }

    fn constant(&self, constant: Constant) -> f64 {
        let (sides, speed) = (f64::from(self.timeline.sides), self.timeline.speed);
        match constant {
            Constant::Sides => sides,
            Constant::HalfSides => sides / 2.0,
            Constant::IdealDelay => self.timeline.turn / sides,
            Constant::IdealThickness => self.timeline.turn / sides * speed,
            Constant::Speed => speed,
        }
    }

    /// Returns the word to go on from, if that is not the next.
    #[inline]
    fn obey(&mut self, word: Word, span: Span) -> Result<Option<usize>, Problem> {
        let (sides, [abs, rel, rof, mirror, _]) = (f64::from(self.timeline.sides), self.variables);
        let rof_size = if self.program.is_revised { rof.abs() } else { rof };
        let pushed: &[f64] = match word {
            Word::Push(number) => &[number],
            Word::OfOne(apply) => &self.pop::<1>()?.map(apply),
            Word::OfTwo(apply) => &self.pop().map(|[a, b]| [apply(a, b)])?,
            Word::Dup => &self.pop().map(|[a]| [a, a])?,
            Word::Drop => &self.pop().map(|[_]| [])?,
            Word::Swap => &self.pop().map(|[a, b]| [b, a])?,
            Word::Over => &self.pop().map(|[a, b]| [a, b, a])?,
            Word::Roll => &self.roll().map(|()| [])?,
            Word::Random => &[self.draw()?],
            Word::Unless(target) => return Ok((self.pop()? == [0.0]).then_some(target)),
            Word::For(target) => match self.pop()? {
                [0.0] => return Ok(Some(target)),
                [count] => &[count - 1.0],
            },
            Word::Jump(target) => return Ok(Some(target)),
            Word::Return => return Ok(Some(usize::MAX)),
            Word::Get(variable) => &[self.variables[variable as usize]],
            Word::Set(variable) => {
                let [value] = self.pop()?;
                let sign = if value == 0.0 { 1.0 } else { -1.0 };
                self.variables[variable as usize] =
                    if variable == Variable::Mirror { sign } else { value };
                &[]
            }
            Word::Constant(constant) => &[self.constant(constant)],
            Word::Times(constant) => &self.pop::<1>()?.map(|value| value * self.constant(constant)),
            Word::Per(constant) => &self.pop::<1>()?.map(|value| value / self.constant(constant)),
            Word::MoveBy => &self.pop().map(|[by]| self.move_by(by))?,
            Word::MoveTo => &self.pop().map(|[to]| self.move_to(to))?,
            Word::Shift(way) => &self
                .pop()
                .map(|[side, by]| [floored_remainder(side + way * by * mirror, sides)])?,
            Word::Raise => &[self.deep_place().map(|place| self.timeline.stack[place])?],
            Word::Exchange => {
                let (place, top) = (self.deep_place()?, self.timeline.stack.len() - 1);
                self.timeline.stack.swap(place, top);
                &[]
            }
            Word::Clone => {
                self.rolled += self.timeline.stack.len().saturating_sub(64) as u64;
                self.timeline.stack.extend_from_within(..);
                &[]
            }
            Word::OpenCall => {
                self.brackets.push(self.timeline.stack.len());
                &[]
            }
            Word::CloseCall { name, .. } => {
                let start = self.brackets.pop().unwrap_or(0);
                self.record_call(name, start, span);
                &[]
            }
            Word::Position => &[floored_remainder(abs + rel, sides)],
            Word::ShortPath => &[rof_size * self.constant(Constant::IdealThickness)],
            Word::LongPath => &[(sides - rof_size) * self.constant(Constant::IdealThickness)],
            Word::Sleep(unit) => {
                &self.pop().and_then(|[amount]| self.wait(amount, unit, span)).map(|()| [])?
            }
            Word::Walls { pattern, adds_tolerance, waits } => {
                let [position, thickness] = self.pop()?;
                let tolerance =
                    if adds_tolerance { self.variables[Variable::Tolerance as usize] } else { 0.0 };
                self.make_walls(pattern, position, thickness + tolerance, span)?;
                &self
                    .wait(if waits { thickness } else { 0.0 }, Unit::Thickness, span)
                    .map(|()| [])?
            }
            Word::Call(name) => &self.call(name, span).map(|()| [])?,
        };
        pushed.iter().for_each(|value| self.timeline.stack.push(*value));
        self.check_memory().map(|()| None)
    }

    fn move_by(&mut self, by: f64) -> [f64; 0] {
        let (sides, [_, rel, _, mirror, _]) = (f64::from(self.timeline.sides), self.variables);
        let offset = match self.program.is_revised {
            true => floored_remainder(by + sides / 2.0, sides) - sides / 2.0,
            false => shorter_way(by.abs(), sides),
        };
        self.set_pivot(floored_remainder(rel + by * mirror, sides), offset)
    }

    fn move_to(&mut self, side: f64) -> [f64; 0] {
        let (sides, [_, rel, _, mirror, _]) = (f64::from(self.timeline.sides), self.variables);
        let to = floored_remainder(side * mirror, sides);
        self.set_pivot(
            to,
            if self.program.is_revised {
                (to - rel) * mirror
            } else {
                shorter_way(side * mirror - rel, sides)
            },
        )
    }

    fn set_pivot(&mut self, rel: f64, rof: f64) -> [f64; 0] {
        (self.variables[Variable::Rel as usize], self.variables[Variable::Rof as usize]) =
            (rel, rof);
        []
    }

    /// Pops a depth, where 0 is the top, and gives the place of that value in the stack.
    fn deep_place(&mut self) -> Result<usize, Problem> {
        let [depth] = self.pop()?;
        let depth = usize::try_from(whole(depth, "a depth")?)
            .map_err(|_| Problem::fault("a depth cannot be negative"))?;
        self.require(depth + 1)
    }

    fn roll(&mut self) -> Result<(), Problem> {
        let [depth, times] = self.pop()?;
        let (depth, times) =
            (whole(depth, "the depth of a roll")?, whole(times, "the number of rolls")?);
        let needed = if depth < 0 { -depth - 1 } else { depth } as usize;
        let start = self.require(needed).map(|below| if depth < 0 { needed } else { below })?;
        let rolled = &mut self.timeline.stack[start..];
        rolled.rotate_left(times.checked_rem_euclid(rolled.len() as i64).unwrap_or(0) as usize);
        self.rolled += rolled.len().saturating_sub(64) as u64;
        Ok(())
    }

    fn draw(&mut self) -> Result<f64, Problem> {
        let [low, high] = self.pop()?;
        let (low, high) = (whole(low, "a bound of rnd")?, whole(high, "a bound of rnd")?);
        match low <= high {
            true => Ok((low + self.random.below(high.abs_diff(low) + 1) as i64) as f64),
            false => Err(Problem::fault(format!("there is no number from {low} to {high}"))
                .help("the lower bound comes first")),
        }
    }
}
