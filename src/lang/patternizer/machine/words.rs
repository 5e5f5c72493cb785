//! What each word does to the stack and the variables.

use super::{Machine, whole};
use crate::lang::floored_remainder;
use crate::lang::patternizer::word::{Constant, Unit, Variable, Word};
use crate::source::{Problem, Span};

fn shorter_way(distance: f64, sides: f64) -> f64 {
    let distance = floored_remainder(distance, sides);
    if distance > sides / 2.0 { sides - distance } else { distance }
}

impl Machine<'_> {
    /// Returns the word to go on from, if that is not the next.
    #[inline]
    pub(super) fn obey(&mut self, word: Word, span: Span) -> Result<Option<usize>, Problem> {
        let sides = self.constant(Constant::Sides);
        let [abs, rel, rof, mirror, tolerance] = self.variables;
        let rof_size = if self.program.is_revised { rof.abs() } else { rof };
        match word {
            Word::Push(number) => self.push(number),
            Word::OfOne(apply) => self.replace(|[a]| [apply(a)])?,
            Word::OfTwo(apply) => self.replace(|[a, b]| [apply(a, b)])?,
            Word::Dup => self.replace(|[a]| [a, a])?,
            Word::Drop => self.replace(|[_]| [])?,
            Word::Swap => self.replace(|[a, b]| [b, a])?,
            Word::Over => self.replace(|[a, b]| [a, b, a])?,
            Word::Roll => self.roll()?,
            Word::Random => {
                let drawn = self.draw()?;
                self.push(drawn);
            }
            Word::Unless(target) => return Ok((self.pop()? == [0.0]).then_some(target)),
            Word::For(target) => match self.pop()? {
                [0.0] => return Ok(Some(target)),
                [count] => self.push(count - 1.0),
            },
            Word::Jump(target) => return Ok(Some(target)),
            // Past the last word, which ends the run.
            Word::Return => return Ok(Some(usize::MAX)),
            Word::Get(variable) => self.push(self.variables[variable as usize]),
            Word::Set(variable) => {
                let [value] = self.pop()?;
                let sign = if value == 0.0 { 1.0 } else { -1.0 };
                self.variables[variable as usize] =
                    if variable == Variable::Mirror { sign } else { value };
            }
            Word::Constant(constant) => self.push(self.constant(constant)),
            Word::Times(constant) => {
                let factor = self.constant(constant);
                self.replace(|[value]| [value * factor])?;
            }
            Word::Per(constant) => {
                let divisor = self.constant(constant);
                self.replace(|[value]| [value / divisor])?;
            }
            Word::MoveBy => {
                let [by] = self.pop()?;
                let offset = match self.program.is_revised {
                    true => floored_remainder(by + sides / 2.0, sides) - sides / 2.0,
                    false => shorter_way(by.abs(), sides),
                };
                self.set_pivot(floored_remainder(rel + by * mirror, sides), offset);
            }
            Word::MoveTo => {
                let [side] = self.pop()?;
                let to = floored_remainder(side * mirror, sides);
                let offset = match self.program.is_revised {
                    true => (to - rel) * mirror,
                    false => shorter_way(side * mirror - rel, sides),
                };
                self.set_pivot(to, offset);
            }
            Word::Shift(way) => {
                self.replace(|[side, by]| [floored_remainder(side + way * by * mirror, sides)])?
            }
            Word::Raise => {
                let place = self.deep_place()?;
                self.push(self.timeline.stack[place]);
            }
            Word::Exchange => {
                let place = self.deep_place()?;
                let top = self.timeline.stack.len() - 1;
                self.timeline.stack.swap(place, top);
            }
            Word::Clone => {
                self.rolled += self.timeline.stack.len().saturating_sub(64) as u64;
                self.timeline.stack.extend_from_within(..);
            }
            Word::OpenCall => self.brackets.push(self.timeline.stack.len()),
            Word::CloseCall { name, .. } => {
                let start = self.brackets.pop().unwrap_or(0);
                self.record_call(name, start, span);
            }
            Word::Position => self.push(floored_remainder(abs + rel, sides)),
            Word::ShortPath => self.push(rof_size * self.constant(Constant::IdealThickness)),
            Word::LongPath => {
                self.push((sides - rof_size) * self.constant(Constant::IdealThickness))
            }
            Word::Sleep(unit) => {
                let [amount] = self.pop()?;
                self.wait(amount, unit, span)?;
            }
            Word::Walls { pattern, adds_tolerance, waits } => {
                let [position, thickness] = self.pop()?;
                let added = if adds_tolerance { tolerance } else { 0.0 };
                self.make_walls(pattern, position, thickness + added, span)?;
                self.wait(if waits { thickness } else { 0.0 }, Unit::Thickness, span)?;
            }
            Word::Call(name) => self.call(name, span)?,
        }
        self.check_memory()?;
        Ok(None)
    }

    fn push(&mut self, value: f64) {
        self.timeline.stack.push(value);
    }

    /// Pops values, and pushes what `change` makes of them.
    #[inline]
    fn replace<const OLD: usize, const NEW: usize>(
        &mut self,
        change: impl FnOnce([f64; OLD]) -> [f64; NEW],
    ) -> Result<(), Problem> {
        let values = change(self.pop()?);
        self.timeline.stack.extend(values);
        Ok(())
    }

    fn constant(&self, constant: Constant) -> f64 {
        let sides = f64::from(self.timeline.sides);
        let speed = self.timeline.speed;
        match constant {
            Constant::Sides => sides,
            Constant::HalfSides => sides / 2.0,
            Constant::IdealDelay => self.timeline.turn / sides,
            Constant::IdealThickness => self.timeline.turn / sides * speed,
            Constant::Speed => speed,
        }
    }

    fn set_pivot(&mut self, rel: f64, rof: f64) {
        self.variables[Variable::Rel as usize] = rel;
        self.variables[Variable::Rof as usize] = rof;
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
        let depth = whole(depth, "the depth of a roll")?;
        let times = whole(times, "the number of rolls")?;
        let needed = if depth < 0 { -depth - 1 } else { depth } as usize;
        let start = self.require(needed).map(|below| if depth < 0 { needed } else { below })?;
        let rolled = &mut self.timeline.stack[start..];
        rolled.rotate_left(times.checked_rem_euclid(rolled.len() as i64).unwrap_or(0) as usize);
        self.rolled += rolled.len().saturating_sub(64) as u64;
        Ok(())
    }

    fn draw(&mut self) -> Result<f64, Problem> {
        let [low, high] = self.pop()?;
        let low = whole(low, "a bound of rnd")?;
        let high = whole(high, "a bound of rnd")?;
        match low <= high {
            true => Ok((low + self.random.below(high.abs_diff(low) + 1) as i64) as f64),
            false => Err(Problem::fault(format!("there is no number from {low} to {high}"))
                .help("the lower bound comes first")),
        }
    }
}
