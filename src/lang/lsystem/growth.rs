//! Finding out whether a number of iterations fits, before the memory is spent.
//!
//! A generation is charged as if it were held, with its strokes if it is to be drawn. It is not in
//! fact held, but the same limit then bounds the time that it takes. There are two ways to size it:
//!
//! - **Predicting.** Where no count depends on an argument, only the number of symbols of each class
//!   matters: the Parikh vector, here a [`Census`]. The rules are a growth matrix that takes one
//!   census to the next. With `A: AB` and `B: A`, the counts of A and B go (1, 0), (1, 1), (2, 1),
//!   (3, 2). A random choice counts as its worst, so the census is never too low.
//! - **Measuring.** Otherwise, or if the worst case does not fit, generations are expanded and
//!   counted. A galloping search, which bisects after a miss, finds the last that fits.

use std::collections::BTreeMap;

use super::System;
use super::evaluate::{Evaluator, Value};
use super::expand::Expansion;
use super::expression::{Expression, Syntax};
use super::function::{Command, Function};
use crate::lang::out_of_memory;
use crate::source::words::{counted, grouped};
use crate::source::{Help, Problem, ProblemKind};

/// Bytes charged for a symbol, for one that has to be made to be counted, for a line that continues
/// a path, and for a stroke that is a shape of its own.
const SYMBOL: f64 = 8.0;
const UNPREDICTABLE_SYMBOL: f64 = 96.0;
const LINE: f64 = 48.0;
const SHAPE: f64 = 400.0;

/// However few symbols a generation has, it counts as this many rewritings.
const LEAST_REWRITINGS: f64 = 1024.0;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Purpose {
    Run,
    /// Every stroke will be kept.
    Draw,
}

/// How many of each class.
type Census = BTreeMap<usize, f64>;

/// The number of iterations to carry out: `wanted`, or fewer if nothing changes after those.
pub fn check(
    system: &System,
    evaluator: &Evaluator,
    wanted: u64,
    purpose: Purpose,
) -> Result<u32, Problem> {
    let budget = Budget { system, evaluator, purpose, limit: evaluator.max_memory as f64 };
    let mut is_exact = true;
    let most_predicted = match budget.predict(wanted, &mut is_exact) {
        Some(Prediction::Fits(iterations)) => return Ok(iterations),
        Some(Prediction::TooLarge { most }) if is_exact => {
            return Err(refusal(wanted, most, evaluator.max_memory));
        }
        Some(Prediction::TooLarge { most }) => most,
        None => None,
    };
    match budget.measure(wanted)? {
        Some(all) if u64::from(all) == wanted => Ok(all),
        // What fits even with the worst luck fits, whatever was charged for counting.
        most_measured => {
            Err(refusal(wanted, most_measured.max(most_predicted), evaluator.max_memory))
        }
    }
}

fn refusal(wanted: u64, most: Option<u32>, max_memory: u64) -> Problem {
    let help = match most {
        Some(most) => {
            Help::new(format!("the most iterations that fit is {}", grouped(most.into())))
                .and_in_terminal("use --iterations, or raise --max-memory")
        }
        None => {
            Help::new("even the axiom does not fit").and_in_terminal("raise it with --max-memory")
        }
    };
    out_of_memory(&counted(wanted, "iteration"), max_memory).help(help)
}

enum Prediction {
    /// With the number of iterations to carry out.
    Fits(u32),
    /// With the most iterations that fit, unless even the axiom does not.
    TooLarge { most: Option<u32> },
}

struct Budget<'a> {
    system: &'a System,
    evaluator: &'a Evaluator,
    purpose: Purpose,
    limit: f64,
}

impl Budget<'_> {
    /// By class: the bytes that its strokes take.
    fn stroke_costs(&self) -> Vec<f64> {
        let cost = |statements: &[Expression]| {
            let mut lines = 0.0;
            let mut circles = 0.0;
            let mut restyles = false;
            let mut note = |expression: &Expression| match expression.kind {
                Syntax::Call(Function::Command(Command::Line | Command::LineTo), _) => lines += 1.0,
                Syntax::Call(Function::Command(Command::FillCircle | Command::StrokeCircle), _) => {
                    circles += 1.0
                }
                Syntax::Call(
                    Function::Command(Command::StrokeColor | Command::LineWidth | Command::Opacity),
                    _,
                ) => restyles = true,
                _ => {}
            };
            statements.iter().for_each(|statement| statement.walk(&mut note));
            circles * SHAPE + lines * if restyles { SHAPE } else { LINE }
        };
        let drawn = self
            .system
            .classes
            .iter()
            .map(|class| class.operation.as_ref().filter(|_| self.purpose == Purpose::Draw));
        drawn.map(|operation| operation.map_or(0.0, |operation| cost(&operation.body))).collect()
    }

    /// Counts each generation without making it. `None` if the counts depend on arguments.
    /// A random choice clears `is_exact`.
    fn predict(&self, wanted: u64, is_exact: &mut bool) -> Option<Prediction> {
        let classes = &self.system.classes;
        let mut rules = Vec::new();
        for class in classes {
            rules.push(match &class.rule {
                Some(rule) => Some(self.census(&rule.body, is_exact)?),
                None => None,
            });
        }
        let costs = self.stroke_costs();
        let mut generation = self.census(&self.system.axiom, is_exact)?;
        let mut rewritings = 0.0;
        for done in 0..u32::MAX {
            let size: f64 =
                generation.iter().map(|(class, count)| count * (SYMBOL + costs[*class])).sum();
            if size > self.limit || rewritings * SYMBOL > self.limit {
                return Some(Prediction::TooLarge { most: done.checked_sub(1) });
            }
            let changing: f64 = generation
                .iter()
                .filter(|(class, _)| rules[**class].is_some())
                .map(|(_, count)| count)
                .sum();
            if u64::from(done) == wanted || changing == 0.0 {
                return Some(Prediction::Fits(done));
            }
            // However low the memory limit, 64 small generations fit.
            rewritings += changing.max(LEAST_REWRITINGS.min(self.limit / SYMBOL / 64.0));
            for (class, count) in std::mem::take(&mut generation) {
                match &rules[class] {
                    Some(rule) => add(&mut generation, rule, count),
                    None => *generation.entry(class).or_default() += count,
                }
            }
        }
        Some(Prediction::TooLarge { most: Some(u32::MAX) })
    }

    fn census(&self, expression: &Expression, is_exact: &mut bool) -> Option<Census> {
        let mut total = Census::new();
        match &expression.kind {
            Syntax::Symbol(class, _) => drop(total.insert(*class, 1.0)),
            Syntax::Sequence(terms) => {
                for term in terms {
                    add(&mut total, &self.census(term, is_exact)?, 1.0);
                }
            }
            Syntax::Constant(index) => {
                let Value::Symbols(symbols, _) = &self.evaluator.constants[*index] else {
                    return None;
                };
                symbols
                    .iter()
                    .for_each(|symbol| *total.entry(symbol.class as usize).or_default() += 1.0);
            }
            Syntax::Call(Function::Repeat, inner) => {
                let mut varies = false;
                inner[1].walk(&mut |part| {
                    varies |= matches!(
                        part.kind,
                        Syntax::Parameter(_)
                            | Syntax::Call(Function::Random | Function::RandomNumber, _)
                    )
                });
                let times = (!varies)
                    .then(|| self.evaluator.clone().count(&inner[1], &[]).ok())
                    .flatten()?;
                add(&mut total, &self.census(&inner[0], is_exact)?, times as f64);
            }
            Syntax::Call(Function::Random, choices) => {
                *is_exact = false;
                for choice in choices {
                    for (class, count) in self.census(choice, is_exact)? {
                        total
                            .entry(class)
                            .and_modify(|most| *most = count.max(*most))
                            .or_insert(count);
                    }
                }
            }
            _ => return None,
        }
        Some(total)
    }

    /// The most iterations up to `wanted` that fit, found by counting ever later generations.
    fn measure(&self, wanted: u64) -> Result<Option<u32>, Problem> {
        let most = (self.limit / SYMBOL / LEAST_REWRITINGS).max(64.0) as u64;
        // The latest generation known to fit, with its size. `too_many` is the first known not to.
        let mut fitting = None::<(u32, f64)>;
        let mut too_many = wanted.min(most).min(u32::MAX as u64 - 1) as u32 + 1;
        let mut attempt = 0;
        while attempt < too_many {
            let stride = match (self.size_of(attempt)?, fitting) {
                (Some(size), before) => {
                    fitting = Some((attempt, size));
                    // Leap most of the way to where this rate of growth would reach the limit.
                    let rate = before.map_or(f64::INFINITY, |(then, was)| {
                        libm::log(size / was) / f64::from(attempt - then)
                    });
                    ((libm::log(self.limit / size) / rate.max(1e-9)) as u32)
                        .clamp(1, attempt.max(1))
                }
                (None, before) => {
                    too_many = attempt;
                    before.map_or(0, |(then, _)| ((attempt - then) / 2).max(1))
                }
            };
            let last = fitting.map_or(0, |(done, _)| done);
            attempt = (last + stride).min(too_many.saturating_sub(1)).max(last + 1);
        }
        Ok(fitting.map(|(done, _)| done))
    }

    /// What a generation is charged, or `None` as soon as that passes the limit.
    fn size_of(&self, iterations: u32) -> Result<Option<f64>, Problem> {
        let costs = self.stroke_costs();
        let most = (self.limit / UNPREDICTABLE_SYMBOL) as u64;
        let count = || {
            let mut expansion = Expansion::new(self.system, self.evaluator.clone(), iterations)?;
            let mut size = 1.0;
            while size <= self.limit
                && let Some(symbol) = expansion.next(most)?
            {
                size += UNPREDICTABLE_SYMBOL + costs[symbol.class as usize];
            }
            Ok::<_, Problem>(f64::max(size, expansion.rewritings as f64 * UNPREDICTABLE_SYMBOL))
        };
        match count() {
            Ok(size) => Ok(Some(size).filter(|size| *size <= self.limit)),
            Err(problem) if problem.kind() == ProblemKind::Limit && iterations > 0 => Ok(None),
            Err(problem) => Err(problem),
        }
    }
}

fn add(total: &mut Census, more: &Census, times: f64) {
    for (class, count) in more.iter().filter(|_| times > 0.0) {
        *total.entry(*class).or_default() += count * times;
    }
}
