//! Expressions and strings of symbols, which can each contain the other.

use rustc_hash::FxHashMap;

use super::Rgb;
use super::function::{COLORS, FUNCTIONS, Function};
use super::lex::{Head, Lexer, Literal};
use crate::lang::{MAX_NESTING, too_deep};
use crate::source::words::{counted, quoted};
use crate::source::{Help, Problem, Span};

#[derive(Clone, Debug)]
pub struct Expression {
    pub kind: Syntax,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub enum Syntax {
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
        if let Syntax::Call(_, inner) | Syntax::Symbol(_, inner) | Syntax::Sequence(inner) =
            &self.kind
        {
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

/// The whole of `line` as one expression, by recursive descent.
pub fn parse_line(text: &str, line: Span, scope: &mut Scope) -> Result<Expression, Problem> {
    let mut lexer = Lexer::new(text, line);
    let expression = expression(&mut lexer, scope, 0)?;
    lexer.finish()?;
    Ok(expression)
}

/// A number, a colour, or terms side by side.
fn expression(lexer: &mut Lexer, scope: &mut Scope, depth: usize) -> Result<Expression, Problem> {
    let start = lexer.start();
    let kind = match lexer.literal() {
        Some(Literal::Number(word)) => number(word),
        Some(Literal::Color(digits)) => color(digits),
        None => {
            let mut terms = Vec::new();
            while let Some(term) = term(lexer, scope, depth)? {
                terms.push(term);
            }
            match terms.len() {
                0 => Err(lexer.expected("a number, a colour, a name or symbols")),
                1 => return Ok(terms.remove(0)),
                _ => Ok(Syntax::Sequence(terms)),
            }
        }
    };
    let span = lexer.cursor.span_since(start);
    kind.map(|kind| Expression { kind, span }).map_err(|problem| problem.at(span))
}

/// A symbol or a name, with its arguments if it has any.
fn term(lexer: &mut Lexer, scope: &mut Scope, depth: usize) -> Result<Option<Expression>, Problem> {
    let start = lexer.start();
    let Some(head) = lexer.head() else { return Ok(None) };
    let mut span = lexer.cursor.span_since(start);
    let mut given = None;
    if lexer.skip('(') {
        given = Some(arguments(lexer, scope, depth + 1).map_err(|problem| problem.at(span))?);
        span = lexer.cursor.span_since(start);
    }
    let kind = match (head, given) {
        (Head::Symbol(symbol), given) => {
            let given = given.unwrap_or_default();
            Ok(Syntax::Symbol(scope.class(symbol, given.len()), given))
        }
        (Head::Name(name), Some(given)) => call(name, given, scope),
        (Head::Name(name), None) => look_up(name, scope),
    };
    Ok(Some(Expression { kind: kind.map_err(|problem| problem.at(span))?, span }))
}

/// From after the `(` to after the `)`.
fn arguments(
    lexer: &mut Lexer,
    scope: &mut Scope,
    depth: usize,
) -> Result<Vec<Expression>, Problem> {
    if depth > MAX_NESTING {
        return Err(too_deep("calls"));
    }
    let mut arguments = Vec::new();
    while !lexer.skip(')') {
        if !arguments.is_empty() && !lexer.skip(',') {
            return Err(lexer.expected("`,` or `)`"));
        }
        arguments.push(expression(lexer, scope, depth)?);
    }
    Ok(arguments)
}

fn number(word: &str) -> Result<Syntax, Problem> {
    let help = "arithmetic is written with functions, such as add(1, 2)";
    let refuse = |_| Problem::invalid(format!("{} is not a number", quoted(word))).help(help);
    word.parse().map(Syntax::Number).map_err(refuse)
}

fn color(hex: &str) -> Result<Syntax, Problem> {
    let digits: Option<Vec<_>> = hex.chars().map(|digit| Some(digit.to_digit(16)? as u8)).collect();
    match digits.as_deref() {
        // As in CSS, #2a6 is #22aa66.
        Some(&[red, green, blue]) => {
            Ok(Syntax::Color([red, green, blue].map(|digit| digit * 0x11)))
        }
        Some(six @ [_, _, _, _, _, _]) => {
            Ok(Syntax::Color([0, 2, 4].map(|at| six[at] * 16 + six[at + 1])))
        }
        _ => {
            Err(Problem::invalid("a colour has 3 or 6 hex digits").help("such as #2a6 or #22aa66"))
        }
    }
}

// Kept out of the recursive functions, whose frames have to stay small.
#[inline(never)]
fn call(name: &str, arguments: Vec<Expression>, scope: &mut Scope) -> Result<Syntax, Problem> {
    let Some((_, function)) = FUNCTIONS.into_iter().find(|(known, _)| *known == name) else {
        let problem = Problem::invalid(format!("{} is not a function", quoted(name)));
        return Err(problem.help_if_any(Help::did_you_mean(name, FUNCTIONS.map(|(name, _)| name))));
    };
    if function.arity().map_or(arguments.is_empty(), |arity| arity != arguments.len()) {
        let wanted = function
            .arity()
            .map_or("1 argument or more".to_owned(), |arity| counted(arity as u64, "argument"));
        return Err(Problem::invalid(format!("`{name}` takes {wanted}, not {}", arguments.len())));
    }
    scope.is_random |= matches!(function, Function::Random | Function::RandomNumber);
    Ok(Syntax::Call(function, arguments))
}

#[inline(never)]
fn look_up(name: &str, scope: &mut Scope) -> Result<Syntax, Problem> {
    let parameter = scope.parameters.iter().position(|known| *known == name).map(Syntax::Parameter);
    let constant = || scope.constants.get(name).copied().map(Syntax::Constant);
    let color = || {
        COLORS.into_iter().find(|(known, _)| *known == name).map(|(_, color)| Syntax::Color(color))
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
    let help = Help::did_you_mean(name, known).unwrap_or_else(|| {
        "define it in `config`. Symbols are upper case, and other colours are written as #fa0"
            .into()
    });
    Err(Problem::invalid(format!("{} is not a parameter, a config name or a colour", quoted(name)))
        .help(help))
}
