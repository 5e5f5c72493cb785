//! Expressions and strings of symbols, which can each contain the other.

use rustc_hash::FxHashMap;

use super::Rgb;
use super::function::{COLORS, FUNCTIONS, Function};
use crate::lang::{MAX_NESTING, too_deep};
use crate::source::words::{counted, did_you_mean, quoted};
use crate::source::{Problem, Span};

#[derive(Clone, Debug)]
pub struct Expression {
    pub kind: Kind,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub enum Kind {
    Number(f64),
    Color(Rgb),
    Parameter(usize),
    Constant(usize),
    Call(Function, Vec<Expression>),
    /// By the index of its class.
    Symbol(usize, Vec<Expression>),
    Sequence(Vec<Expression>),
}

impl Expression {
    /// Visits this expression and all those inside it.
    pub fn walk(&self, visit: &mut impl FnMut(&Self)) {
        visit(self);
        if let Kind::Call(_, inner) | Kind::Symbol(_, inner) | Kind::Sequence(inner) = &self.kind {
            inner.iter().for_each(|expression| expression.walk(visit));
        }
    }
}

/// The names in scope, and the classes of symbols met so far.
#[derive(Default)]
pub struct Scope<'a> {
    pub constants: FxHashMap<&'a str, usize>,
    pub parameters: Vec<&'a str>,
    pub classes: Vec<(char, usize)>,
    pub is_random: bool,
}

impl Scope<'_> {
    pub fn class(&mut self, symbol: char, arity: usize) -> usize {
        self.classes.iter().position(|class| *class == (symbol, arity)).unwrap_or_else(|| {
            self.classes.push((symbol, arity));
            self.classes.len() - 1
        })
    }
}

pub fn is_symbol(character: char) -> bool {
    character.is_ascii_uppercase() || "+-[]{}^<>@;=?".contains(character)
}

pub fn is_in_name(character: char) -> bool {
    character.is_ascii_lowercase() || character == '_'
}

/// A place in one line of the text.
pub struct Cursor<'a> {
    text: &'a str,
    offset: usize,
    end: usize,
}

impl<'a> Cursor<'a> {
    pub fn new(text: &'a str, span: Span) -> Self {
        Self { text, offset: span.range().start, end: span.range().end }
    }

    fn rest(&mut self) -> &'a str {
        let rest = self.text[self.offset..self.end].trim_start();
        self.offset = self.end - rest.len();
        rest
    }

    pub fn take(&mut self, wanted: impl Fn(char) -> bool) -> Option<(char, Span)> {
        let character = self.rest().chars().next().filter(|character| wanted(*character))?;
        self.offset += character.len_utf8();
        Some((character, Span::new(self.offset - character.len_utf8(), self.offset)))
    }

    pub fn skip(&mut self, wanted: char) -> bool {
        self.take(|character| character == wanted).is_some()
    }

    pub fn word(&mut self, wanted: impl Fn(char) -> bool) -> &'a str {
        let rest = self.rest();
        let word = &rest[..rest.find(|character| !wanted(character)).unwrap_or(rest.len())];
        self.offset += word.len();
        word
    }

    pub fn expected(&mut self, what: &str) -> Problem {
        let (found, span) = match self.take(|_| true) {
            Some((character, span)) => (format!("`{character}`"), span),
            None => ("the end of the line".to_owned(), Span::new(self.end, self.end)),
        };
        Problem::invalid(format!("expected {what}, but found {found}")).at(span)
    }

    pub fn finish(&mut self) -> Result<(), Problem> {
        let help = "symbols are A to Z and + - [ ] { } ^ < > @ ; = ?; names are a to z and _; arithmetic is written as add(a, b)";
        if self.rest().is_empty() {
            Ok(())
        } else {
            Err(self.expected("the end of the line").help(help))
        }
    }

    /// A whole line as one expression.
    pub fn line(mut self, scope: &mut Scope) -> Result<Expression, Problem> {
        let expression = self.expression(scope, 0)?;
        self.finish().map(|()| expression)
    }

    fn expression(&mut self, scope: &mut Scope, depth: usize) -> Result<Expression, Problem> {
        let rest = self.rest();
        let start = self.offset;
        let unsigned = rest.strip_prefix(['-', '+']).unwrap_or(rest);
        let kind = if unsigned.starts_with(|first: char| first.is_ascii_digit() || first == '.') {
            self.number()
        } else if self.skip('#') {
            self.color()
        } else {
            let mut terms = Vec::new();
            while let Some(term) = self.term(scope, depth)? {
                terms.push(term);
            }
            match terms.len() {
                0 => Err(self.expected("a number, a colour, a name or symbols")),
                1 => return Ok(terms.remove(0)),
                _ => Ok(Kind::Sequence(terms)),
            }
        };
        let span = Span::new(start, self.offset);
        kind.map(|kind| Expression { kind, span }).map_err(|problem| problem.at(span))
    }

    fn number(&mut self) -> Result<Kind, Problem> {
        let word = self.word(|character| character.is_ascii_digit() || "+-.e".contains(character));
        let help = "arithmetic is written with functions, such as add(1, 2)";
        word.parse()
            .map(Kind::Number)
            .map_err(|_| Problem::invalid(format!("{} is not a number", quoted(word))).help(help))
    }

    fn color(&mut self) -> Result<Kind, Problem> {
        let digits: Option<Vec<_>> = self
            .word(char::is_alphanumeric)
            .chars()
            .map(|digit| Some(digit.to_digit(16)? as u8))
            .collect();
        match digits.as_deref() {
            Some(&[red, green, blue]) => {
                Ok(Kind::Color([red, green, blue].map(|digit| digit * 17)))
            }
            Some(six @ [_, _, _, _, _, _]) => {
                Ok(Kind::Color([0, 2, 4].map(|at| six[at] * 16 + six[at + 1])))
            }
            _ => {
                Err(Problem::invalid("a colour has 3 or 6 hex digits")
                    .help("such as #2a6 or #22aa66"))
            }
        }
    }

    fn term(&mut self, scope: &mut Scope, depth: usize) -> Result<Option<Expression>, Problem> {
        self.rest();
        let start = self.offset;
        let symbol = self.take(is_symbol);
        let name = if symbol.is_none() { self.word(is_in_name) } else { "" };
        if symbol.is_none() && name.is_empty() {
            return Ok(None);
        }
        let head = Span::new(start, self.offset);
        let arguments = self
            .skip('(')
            .then(|| self.arguments(scope, depth + 1).map_err(|problem| problem.at(head)))
            .transpose()?;
        let span = if arguments.is_some() { Span::new(start, self.offset) } else { head };
        let kind = match (symbol, arguments) {
            (Some((symbol, _)), arguments) => {
                let arguments = arguments.unwrap_or_default();
                Kind::Symbol(scope.class(symbol, arguments.len()), arguments)
            }
            (None, Some(arguments)) => {
                call(name, arguments, scope).map_err(|problem| problem.at(span))?
            }
            (None, None) => look_up(name, scope).map_err(|problem| problem.at(span))?,
        };
        Ok(Some(Expression { kind, span }))
    }

    fn arguments(&mut self, scope: &mut Scope, depth: usize) -> Result<Vec<Expression>, Problem> {
        if depth > MAX_NESTING {
            return Err(too_deep("calls"));
        }
        let mut arguments = Vec::new();
        while !self.skip(')') {
            if !arguments.is_empty() && !self.skip(',') {
                return Err(self.expected("`,` or `)`"));
            }
            arguments.push(self.expression(scope, depth)?);
        }
        Ok(arguments)
    }
}

// Kept out of the recursive functions, whose frames have to stay small.
#[inline(never)]
fn call(name: &str, arguments: Vec<Expression>, scope: &mut Scope) -> Result<Kind, Problem> {
    let Some((_, function)) = FUNCTIONS.into_iter().find(|(known, _)| *known == name) else {
        let problem = Problem::invalid(format!("{} is not a function", quoted(name)));
        return Err(problem.help_if_any(did_you_mean(name, FUNCTIONS.map(|(name, _)| name))));
    };
    if function.arity().map_or(arguments.is_empty(), |arity| arity != arguments.len()) {
        let wanted = function
            .arity()
            .map_or("1 argument or more".to_owned(), |arity| counted(arity as u64, "argument"));
        return Err(Problem::invalid(format!("`{name}` takes {wanted}, not {}", arguments.len())));
    }
    scope.is_random |= matches!(function, Function::Random | Function::RandomNumber);
    Ok(Kind::Call(function, arguments))
}

#[inline(never)]
fn look_up(name: &str, scope: &mut Scope) -> Result<Kind, Problem> {
    let parameter = scope.parameters.iter().position(|known| *known == name).map(Kind::Parameter);
    let constant = || scope.constants.get(name).copied().map(Kind::Constant);
    let color = || {
        COLORS.into_iter().find(|(known, _)| *known == name).map(|(_, color)| Kind::Color(color))
    };
    if let Some(kind) = parameter.or_else(constant).or_else(color) {
        return Ok(kind);
    }
    if FUNCTIONS.iter().any(|(known, _)| *known == name) {
        return call(name, Vec::new(), scope);
    }
    let bare_calls = FUNCTIONS
        .into_iter()
        .filter(|(_, function)| function.arity() == Some(0))
        .map(|(name, _)| name);
    let known = scope
        .parameters
        .iter()
        .chain(scope.constants.keys())
        .copied()
        .chain(COLORS.map(|(name, _)| name))
        .chain(bare_calls);
    let help = did_you_mean(name, known).unwrap_or_else(|| {
        "define it in `config`. Symbols are upper case, and other colours are written as #fa0"
            .to_owned()
    });
    Err(Problem::invalid(format!("{} is not a parameter, a config name or a colour", quoted(name)))
        .help(help))
}
