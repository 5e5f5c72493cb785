//! A whole run: expanding, and handing each symbol to the turtle.

use super::evaluate::{Evaluator, Value};
use super::expand::Expansion;
use super::expression::Expression;
use super::growth::{self, Purpose};
use super::turtle::{Figure, Stroke, Turtle};
use super::{Rgb, System};
use crate::lang::{Ending, RunOptions, Status};
use crate::source::{Hint, HintKind, Problem};

/// What `run` reports.
#[derive(Default)]
pub struct Totals {
    pub symbols: u64,
    pub lines: u64,
    pub circles: u64,
    pub length: f64,
    /// The least x and y, and the greatest.
    pub bounds: [f64; 4],
    pub background: Option<Rgb>,
    pub hints: Vec<Hint>,
}

impl Totals {
    fn add(&mut self, stroke: &Stroke) {
        let ([x, y], reach) = match stroke.figure {
            Figure::Line { from, to } => {
                self.include(from);
                self.lines += 1;
                self.length += ((to[0] - from[0]).powi(2) + (to[1] - from[1]).powi(2)).sqrt();
                return self.include(to);
            }
            Figure::Circle { centre, radius, .. } => (centre, radius),
        };
        self.circles += 1;
        self.include([x - reach, y - reach]);
        self.include([x + reach, y + reach]);
    }

    fn include(&mut self, [x, y]: [f64; 2]) {
        let [left, top, right, bottom] = self.bounds;
        self.bounds = [left.min(x), top.min(y), right.max(x), bottom.max(y)];
    }
}

impl System {
    /// Refuses at once if the last generation would be too large.
    pub(super) fn expansion(
        &self,
        options: &RunOptions,
        purpose: Purpose,
    ) -> Result<Expansion<'_>, Problem> {
        let mut evaluator = Evaluator::new(self, options)?;
        let written =
            self.iterations.as_ref().map(|count| evaluator.iterations(count)).transpose()?;
        let wanted = options.iterations.or(written).unwrap_or(0);
        let iterations = growth::check(self, &evaluator, wanted, purpose).map_err(|problem| {
            match &self.iterations {
                Some(count) if options.iterations.is_none() => problem.at(count.span),
                _ => problem,
            }
        })?;
        Expansion::new(self, evaluator, iterations)
    }

    /// Runs the whole system and hands over each stroke, which is one step, up to `limit` of them.
    pub fn perform(
        &self,
        options: &RunOptions,
        purpose: Purpose,
        limit: u64,
        mut visit: impl FnMut(&Stroke) -> Result<(), Problem>,
    ) -> Result<(Totals, Ending), Problem> {
        let mut expansion = self.expansion(options, purpose)?;
        let mut totals = Totals::default();
        let mut turtle = Turtle::default();
        let mut is_cut_short = false;
        let mut symbols = 0;
        // Says whether the run can go on.
        let mut obey = |statements: &[Expression],
                        arguments: &[Value],
                        evaluator: &mut Evaluator| {
            for statement in statements {
                let Some(stroke) = turtle.obey(statement, arguments, evaluator)? else { continue };
                if totals.lines + totals.circles == limit {
                    is_cut_short = true;
                    return Ok(false);
                }
                visit(&stroke)?;
                totals.add(&stroke);
            }
            Ok::<_, Problem>(true)
        };
        let mut run = || {
            let mut goes_on = obey(&self.init, &[], &mut expansion.evaluator)?;
            while goes_on && let Some(symbol) = expansion.next(u64::MAX)? {
                symbols += 1;
                if let Some(operation) = &self.classes[symbol.class as usize].operation {
                    goes_on = obey(&operation.body, symbol.arguments(), &mut expansion.evaluator)?;
                }
            }
            Ok(())
        };
        let result = run();
        let steps = totals.lines + totals.circles;
        let ending = match result {
            Err(problem) => Ending::failed(problem, steps).unless_io()?,
            Ok(()) if is_cut_short => Ending::out_of_steps(steps),
            Ok(()) => Ending::normal(Status::Halted, steps),
        };
        let ignored = turtle.ignored_width.map(|span| {
            Hint::new(
                HintKind::ZeroWidth,
                span,
                "a line width of 0 is ignored, and the last width stays",
                "`move` goes on without drawing",
            )
        });
        let blank = (steps == 0 && ending.status == Status::Halted).then(|| {
            Hint::new(
                HintKind::DrawsNothing,
                self.axiom.span,
                "this program draws nothing",
                "put a `line` or a circle in the operation of a symbol that is left at the end",
            )
        });
        Ok((
            Totals {
                symbols,
                hints: ignored.into_iter().chain(blank).collect(),
                background: turtle.background,
                ..totals
            },
            ending,
        ))
    }
}
