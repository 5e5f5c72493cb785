//! The words that add to the timeline.

use super::{Machine, whole};
use crate::lang::floored_remainder;
use crate::lang::patternizer::timeline::Call;
use crate::lang::patternizer::word::{Unit, Variable};
use crate::lang::patternizer::{SECONDS_PER_TURN, Wall};
use crate::source::{Problem, Span};

fn finite(number: f64, what: &str) -> Result<f64, Problem> {
    if number.is_finite() {
        Ok(number)
    } else {
        Err(Problem::fault(format!("{what} must be finite, not {number}")))
    }
}

impl Machine<'_> {
    pub(super) fn wait(&mut self, amount: f64, unit: Unit, span: Span) -> Result<(), Problem> {
        let seconds = match unit {
            Unit::Seconds => amount,
            Unit::Thickness => amount / self.timeline.speed,
            Unit::Turns => amount * SECONDS_PER_TURN,
        };
        if finite(seconds, "a wait")? < 0.0 {
            self.timeline.negative_wait.get_or_insert(span);
        }
        self.timeline.duration = finite(self.timeline.duration + seconds.max(0.0), "the time")?;
        Ok(())
    }

    pub(super) fn make_walls(
        &mut self,
        index: usize,
        position: f64,
        thickness: f64,
        span: Span,
    ) -> Result<(), Problem> {
        let position = finite(position, "a wall's position")?;
        let thickness = finite(thickness, "a wall's thickness")?;
        let pattern = &self.program.patterns[index];
        let sides = self.timeline.sides;
        let time = self.timeline.duration;
        let direction = self.variables[Variable::Mirror as usize]
            * if pattern.is_reversed { -1.0 } else { 1.0 };
        self.spreads.resize(self.spreads.len().max(index + 1), None);
        for &(offset, character) in
            self.spreads[index].get_or_insert_with(|| pattern.spread_over(sides)).iter()
        {
            let (across, custom): (&[u32], _) = match character {
                '.' | 'c' | '1' => (&[0], None),
                'o' => (&[sides.div_ceil(2)], None),
                'r' => (&[0, sides.div_ceil(2)], None),
                _ => (&[0], Some(character)),
            };
            let side = |further: &u32| {
                floored_remainder(
                    position + f64::from(offset) * direction + f64::from(*further),
                    sides.into(),
                )
            };
            self.timeline.walls.extend(across.iter().map(|further| Wall {
                time,
                side: side(further),
                thickness,
                custom,
                span,
            }));
        }
        Ok(())
    }

    pub(super) fn call(&mut self, name: Span, span: Span) -> Result<(), Problem> {
        let [count] = self.pop()?;
        let count = usize::try_from(whole(count, "the number of arguments")?)
            .map_err(|_| Problem::fault("the number of arguments cannot be negative"))?;
        self.require(count).map(|start| self.record_call(name, start, span))
    }

    /// With the values from `start` on as its arguments.
    pub(super) fn record_call(&mut self, name: Span, start: usize, span: Span) {
        let arguments = self.timeline.stack.split_off(start.min(self.timeline.stack.len()));
        let name = self.program.source.slice(name).to_owned();
        self.arguments += arguments.len() + name.len() / 8;
        self.timeline.calls.push(Call { time: self.timeline.duration, name, arguments, span });
    }
}
