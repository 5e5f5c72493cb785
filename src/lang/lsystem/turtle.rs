//! The turtle that statements move, and the strokes that it makes.

use super::Rgb;
use super::evaluate::{Evaluator, Value};
use super::expression::{Expression, Syntax};
use super::function::{Command, Function};
use crate::lang::out_of_memory;
use crate::source::{Problem, Span};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Figure {
    Line { from: [f64; 2], to: [f64; 2] },
    Circle { centre: [f64; 2], radius: f64, is_filled: bool },
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Style {
    /// `None` until the program sets one.
    pub color: Option<Rgb>,
    pub width: f64,
    pub opacity: f64,
}

pub struct Stroke {
    pub figure: Figure,
    pub style: Style,
    /// The call that made it.
    pub span: Span,
}

/// Places in a turtle's state, which `push` and `pop` take by ranges.
const X: usize = 0;
const Y: usize = 1;
const ROTATION: usize = 2;

pub struct Turtle {
    /// x, y and the rotation in degrees.
    state: [f64; 3],
    /// A stack for each, since each can be pushed alone.
    saved: [Vec<f64>; 3],
    style: Style,
    fill: Option<Rgb>,
    pub background: Option<Rgb>,
    /// The first line width of 0.
    pub ignored_width: Option<Span>,
}

impl Default for Turtle {
    fn default() -> Self {
        let style = Style { color: None, width: 1.0, opacity: 1.0 };
        Self {
            state: [0.0; 3],
            saved: Default::default(),
            style,
            fill: None,
            background: None,
            ignored_width: None,
        }
    }
}

impl Turtle {
    pub fn obey(
        &mut self,
        statement: &Expression,
        arguments: &[Value],
        evaluator: &mut Evaluator,
    ) -> Result<Option<Stroke>, Problem> {
        match &statement.kind {
            Syntax::Call(Function::Random, choices) => {
                self.obey(evaluator.pick(choices), arguments, evaluator)
            }
            Syntax::Call(Function::Command(command), inner) => {
                let made = self
                    .command(*command, inner, arguments, evaluator)
                    .map_err(|problem| problem.at(statement.span))?;
                Ok(made.map(|figure| {
                    let is_filled = matches!(figure, Figure::Circle { is_filled: true, .. });
                    let style = if is_filled {
                        Style { color: self.fill, ..self.style }
                    } else {
                        self.style
                    };
                    Stroke { figure, style, span: statement.span }
                }))
            }
            _ => Err(Problem::fault("this is not a statement").at(statement.span)),
        }
    }

    fn command(
        &mut self,
        command: Command,
        inner: &[Expression],
        arguments: &[Value],
        evaluator: &mut Evaluator,
    ) -> Result<Option<Figure>, Problem> {
        let mut number = |at: usize| match evaluator.number(&inner[at], arguments)? {
            number if number.is_finite() => Ok(number),
            number => Err(Problem::fault(format!(
                "this call was given {number}, which is not a finite number"
            ))),
        };
        let size = |number: f64| {
            if number >= 0.0 {
                Ok(number)
            } else {
                Err(Problem::fault(format!("a size cannot be negative, as {number} is")))
            }
        };
        let here = [self.state[X], self.state[Y]];
        match command {
            Command::LineWidth => match size(number(0)?)? {
                // As on a canvas.
                0.0 => drop(self.ignored_width.get_or_insert(inner[0].span)),
                width => self.style.width = width,
            },
            Command::Opacity => self.style.opacity = number(0)?.clamp(0.0, 1.0),
            Command::SetRotation => self.turn_to(number(0)?),
            Command::Rotate => self.turn_to(self.state[ROTATION] + number(0)?),
            Command::RotateCounter => self.turn_to(self.state[ROTATION] - number(0)?),
            Command::Move => drop(self.go_to(self.ahead(number(0)?))?),
            Command::MoveTo => drop(self.go_to([number(0)?, number(1)?])?),
            Command::Line => {
                return Ok(Some(Figure::Line {
                    from: here,
                    to: self.go_to(self.ahead(number(0)?))?,
                }));
            }
            Command::LineTo => {
                return Ok(Some(Figure::Line {
                    from: here,
                    to: self.go_to([number(0)?, number(1)?])?,
                }));
            }
            Command::FillCircle | Command::StrokeCircle => {
                return Ok(Some(Figure::Circle {
                    centre: here,
                    radius: size(number(0)?)?,
                    is_filled: command == Command::FillCircle,
                }));
            }
            Command::StrokeColor => self.style.color = Some(evaluator.color(&inner[0], arguments)?),
            Command::FillColor => self.fill = Some(evaluator.color(&inner[0], arguments)?),
            Command::Background => self.background = Some(evaluator.color(&inner[0], arguments)?),
            Command::Push(first, end) => {
                (first..end).for_each(|part| self.saved[part].push(self.state[part]));
                // Three vectors of 8-byte numbers, each of which may have doubled.
                if self.saved[first].len() as u64 * 48 > evaluator.max_memory {
                    return Err(out_of_memory("the saved positions", evaluator.max_memory));
                }
            }
            Command::Pop(first, end) => {
                for part in first..end {
                    let empty = || {
                        Problem::fault(format!(
                            "there is no saved {} to pop",
                            ["x", "y", "rotation"][part]
                        ))
                        .help("each pop needs a push before it")
                    };
                    self.state[part] = self.saved[part].pop().ok_or_else(empty)?;
                }
            }
        }
        Ok(None)
    }

    fn turn_to(&mut self, degrees: f64) {
        self.state[ROTATION] = match degrees {
            0.0..360.0 => degrees,
            360.0..720.0 => degrees - 360.0,
            -360.0..0.0 => degrees + 360.0,
            _ => degrees.rem_euclid(360.0),
        };
    }

    fn ahead(&self, distance: f64) -> [f64; 2] {
        // Right angles are exact, so that figures on a grid stay on it.
        let (down, right) = match self.state[ROTATION] {
            0.0 | 360.0 => (0.0, 1.0),
            90.0 => (1.0, 0.0),
            180.0 => (0.0, -1.0),
            270.0 => (-1.0, 0.0),
            degrees => libm::sincos(degrees.to_radians()),
        };
        [self.state[X] + right * distance, self.state[Y] + down * distance]
    }

    fn go_to(&mut self, [x, y]: [f64; 2]) -> Result<[f64; 2], Problem> {
        if !(x.is_finite() && y.is_finite()) {
            return Err(Problem::fault("this takes the cursor to a position that is not finite"));
        }
        self.state[X] = x;
        self.state[Y] = y;
        Ok([x, y])
    }
}
