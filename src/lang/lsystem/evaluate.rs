//! The values of expressions, and the symbols that a rule produces.

use std::rc::Rc;

use super::expression::{Expression, Scope, Syntax, parse_line};
use super::function::Function;
use super::{Rgb, System};
use crate::lang::{MAX_NESTING, Random, RunOptions, out_of_memory, too_deep};
use crate::source::words::{did_you_mean, quoted};
use crate::source::{Problem, Source, Span};

#[derive(Clone, Debug)]
pub enum Value {
    Number(f64),
    Color(Rgb),
    /// With how deeply strings are nested in it as arguments.
    Symbols(Rc<[Symbol]>, usize),
}

#[derive(Clone, Debug)]
pub struct Symbol {
    pub class: u32,
    /// Rewritings still to be applied to it.
    pub iterations: u32,
    /// Each symbol has its own, so its fate does not depend on the order of rewriting.
    pub seed: u64,
    pub arguments: Option<Rc<[Value]>>,
}

impl Symbol {
    fn new(class: usize, arguments: Option<Vec<Value>>) -> Self {
        Self { class: class as u32, iterations: 0, seed: 0, arguments: arguments.map(Rc::from) }
    }

    pub fn arguments(&self) -> &[Value] {
        self.arguments.as_deref().unwrap_or_default()
    }
}

#[derive(Clone)]
pub struct Evaluator {
    pub constants: Vec<Value>,
    pub random: Random,
    pub max_memory: u64,
    /// Symbols put into values so far. Values share them, so only a total can bound their memory.
    stored: u64,
    source: Source,
}

fn mismatch(wanted: &str, value: &Value, span: Span) -> Problem {
    let got = match value {
        Value::Number(number) => format!("the number {number}"),
        Value::Color(_) => "a colour".to_owned(),
        Value::Symbols(..) => "symbols".to_owned(),
    };
    Problem::fault(format!("expected {wanted}, but got {got}")).at(span)
}

impl Evaluator {
    #[cold]
    fn not_symbols(&self, value: &Value, span: Span) -> Problem {
        super::help::with_arithmetic(mismatch("symbols", value, span), &self.source)
    }

    /// Evaluates `config`, with the user's overrides in place of its entries.
    pub fn new(system: &System, options: &RunOptions) -> Result<Self, Problem> {
        let random = Random(options.seed);
        let max_memory = options.max_memory;
        let mut evaluator = Self {
            constants: Vec::new(),
            random,
            max_memory,
            stored: 0,
            source: system.source.clone(),
        };
        let names = || system.config.iter().map(|(name, _)| system.source.slice(*name));
        if let Some((unknown, _)) =
            options.overrides.iter().find(|(name, _)| !names().any(|known| known == name))
        {
            let problem = Problem::invalid(format!(
                "--set: {} is not in this file's `config`",
                quoted(unknown)
            ));
            return Err(problem.help_if_any(did_you_mean(unknown, names())));
        }
        for (name, (_, expression)) in names().zip(&system.config) {
            let value = match options.overrides.iter().rfind(|(given, _)| given == name) {
                None => evaluator.value(expression, &[])?,
                Some((_, text)) => evaluator.of_text(system, text).map_err(|problem| {
                    Problem::invalid(format!("--set {name}: {}", problem.message()))
                })?,
            };
            evaluator.constants.push(value);
        }
        Ok(evaluator)
    }

    fn of_text(&mut self, system: &System, text: &str) -> Result<Value, Problem> {
        let classes = system.classes.iter().map(|class| (class.symbol, class.arity)).collect();
        let mut scope = Scope { classes, ..Scope::default() };
        let expression = parse_line(text, Span::new(0, text.len()), &mut scope)?;
        match scope.classes.get(system.classes.len()) {
            Some((symbol, _)) => {
                Err(Problem::invalid(format!("the file has no symbol `{symbol}` like this")))
            }
            None => self.value(&expression, &[]),
        }
    }

    pub fn pick<'a>(&mut self, choices: &'a [Expression]) -> &'a Expression {
        &choices[self.random.below(choices.len() as u64) as usize]
    }

    #[inline]
    pub fn number(&mut self, expression: &Expression, arguments: &[Value]) -> Result<f64, Problem> {
        if let Syntax::Number(number) = expression.kind {
            return Ok(number);
        }
        match self.value(expression, arguments)? {
            Value::Number(number) => Ok(number),
            other => Err(mismatch("a number", &other, expression.span)),
        }
    }

    /// L-ang rounds this count up.
    pub fn iterations(&mut self, expression: &Expression) -> Result<u64, Problem> {
        let fraction = self.clone().number(expression, &[])?.fract();
        Ok(self.count(expression, &[])?.saturating_add((fraction > 0.0).into()))
    }

    pub fn color(&mut self, expression: &Expression, arguments: &[Value]) -> Result<Rgb, Problem> {
        match self.value(expression, arguments)? {
            Value::Color(color) => Ok(color),
            other => Err(mismatch("a colour", &other, expression.span)),
        }
    }

    /// A number of times, cut toward zero.
    pub fn count(&mut self, expression: &Expression, arguments: &[Value]) -> Result<u64, Problem> {
        match self.number(expression, arguments)? {
            count @ 0.0.. => Ok(count as u64),
            other => Err(mismatch("a count of 0 or more", &Value::Number(other), expression.span)),
        }
    }

    fn value(&mut self, expression: &Expression, arguments: &[Value]) -> Result<Value, Problem> {
        match &expression.kind {
            Syntax::Number(number) => Ok(Value::Number(*number)),
            Syntax::Color(color) => Ok(Value::Color(*color)),
            Syntax::Parameter(index) => Ok(arguments[*index].clone()),
            Syntax::Constant(index) => Ok(self.constants[*index].clone()),
            Syntax::Symbol(..) | Syntax::Sequence(_) | Syntax::Call(Function::Repeat, _) => {
                self.string(expression, arguments)
            }
            Syntax::Call(function, inner) => self
                .call(*function, inner, arguments)
                .map_err(|problem| problem.at(expression.span)),
        }
    }

    // These recurse through each other a thousand deep in a 1 MiB stack, so each frame is kept small.
    #[inline(never)]
    fn call(
        &mut self,
        function: Function,
        inner: &[Expression],
        arguments: &[Value],
    ) -> Result<Value, Problem> {
        let mut number = |at: usize| self.number(&inner[at], arguments);
        Ok(match function {
            Function::OfOne(apply) => Value::Number(apply(number(0)?)),
            Function::OfTwo(apply) => Value::Number(apply(number(0)?, number(1)?)),
            Function::OfMany(apply) => {
                let first = number(0)?;
                Value::Number(
                    (1..inner.len())
                        .try_fold(first, |best, at| number(at).map(|next| apply(best, next)))?,
                )
            }
            Function::Rgb => Value::Color(
                [number(0)?, number(1)?, number(2)?].map(|channel| channel.round() as u8),
            ),
            Function::RandomNumber => {
                let low = number(0)?;
                let high = number(1)?;
                Value::Number(low + (high - low) * self.random.share())
            }
            Function::Random => {
                let chosen = self.pick(inner);
                self.value(chosen, arguments)?
            }
            Function::Repeat | Function::Command(_) => {
                return Err(Problem::fault("this is a statement, and has no value"));
            }
        })
    }

    fn string(&mut self, expression: &Expression, arguments: &[Value]) -> Result<Value, Problem> {
        let mut symbols = Vec::new();
        self.produce(expression, arguments, &mut symbols)?;
        self.store(symbols).map_err(|problem| problem.at(expression.span))
    }

    #[inline(never)]
    fn store(&mut self, symbols: Vec<Symbol>) -> Result<Value, Problem> {
        self.stored += symbols.len() as u64 + 1;
        self.reserve(self.stored)?;
        let depths = symbols
            .iter()
            .flat_map(Symbol::arguments)
            .map(|value| if let Value::Symbols(_, depth) = value { *depth } else { 0 });
        match 1 + depths.max().unwrap_or(0) {
            depth if depth > MAX_NESTING => Err(too_deep("symbols as arguments")),
            depth => Ok(Value::Symbols(symbols.into(), depth)),
        }
    }

    fn reserve(&self, symbols: u64) -> Result<(), Problem> {
        match symbols <= self.max_memory / 2 / size_of::<Symbol>() as u64 {
            true => Ok(()),
            false => Err(out_of_memory("these symbols", self.max_memory)),
        }
    }

    /// Appends the symbols that `expression` stands for. Their iterations and seeds are left 0.
    pub fn produce(
        &mut self,
        expression: &Expression,
        arguments: &[Value],
        out: &mut Vec<Symbol>,
    ) -> Result<(), Problem> {
        let blame = |problem: Problem| problem.at(expression.span);
        match &expression.kind {
            Syntax::Sequence(terms) => {
                for term in terms {
                    match &term.kind {
                        Syntax::Symbol(class, inner) if inner.is_empty() => {
                            out.push(Symbol::new(*class, None))
                        }
                        _ => self.produce(term, arguments, out)?,
                    }
                }
                self.reserve(out.len() as u64).map_err(blame)?;
            }
            Syntax::Symbol(class, inner) => {
                let mut values = Vec::with_capacity(inner.len());
                for argument in inner {
                    values.push(self.value(argument, arguments)?);
                }
                out.push(Symbol::new(*class, Some(values)));
            }
            Syntax::Call(Function::Random, choices) => {
                let chosen = self.pick(choices);
                self.produce(chosen, arguments, out)?;
            }
            Syntax::Call(Function::Repeat, inner) => {
                let start = out.len();
                self.produce(&inner[0], arguments, out)?;
                let once = start..out.len();
                let times = self.count(&inner[1], arguments)?;
                self.reserve(times.saturating_mul(once.len() as u64).saturating_add(start as u64))
                    .map_err(blame)?;
                // The memory limit does not bound the repeats of nothing.
                if !once.is_empty() {
                    (1..times).for_each(|_| out.extend_from_within(once.clone()));
                }
                // Zero times takes away the copy that is there.
                out.truncate(start + once.len() * times as usize);
            }
            _ => match self.value(expression, arguments)? {
                Value::Symbols(symbols, _) => {
                    self.reserve((out.len() + symbols.len()) as u64).map_err(blame)?;
                    out.extend_from_slice(&symbols);
                }
                other => return Err(self.not_symbols(&other, expression.span)),
            },
        }
        Ok(())
    }
}
