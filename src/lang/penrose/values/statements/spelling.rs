//! Expressions as text, with no more brackets than Python needs.

use std::f64::consts::{E, PI};

use super::outer_names::{OuterNames, later_word};
use super::tree::{Expression, Style};
use crate::lang::penrose::BuiltIn;
use crate::lang::penrose::Instruction;
use crate::lang::penrose::effects::Term;
use crate::lang::penrose::functions::Functions;
use crate::lang::penrose::instruction::{Binary, Unary};
use crate::lang::penrose::values::analysis::{Analysis, Formula};
use crate::lang::penrose::values::facts::Sort;
use crate::lang::penrose::values::stack::ValueId;
use crate::tiling::PHI;

/// How tightly an expression binds, from the loosest to the tightest.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Precedence {
    Choice,
    Or,
    And,
    Not,
    Comparison,
    Sum,
    Product,
    Negation,
    Power,
    Atom,
}

type Spelled = (String, Precedence);

fn string(characters: impl IntoIterator<Item = char>) -> String {
    let escaped = |character: char| match character {
        '"' | '\\' | '\n' | '\t' | '\r' => character.escape_default().to_string(),
        // Rust's own escaping tells which characters are invisible or would combine with the one before them.
        _ if character == '\'' || character.escape_debug().len() == 1 => character.into(),
        '\0'..='\u{ff}' => format!("\\x{:02x}", u32::from(character)),
        '\u{100}'..='\u{ffff}' => format!("\\u{:04x}", u32::from(character)),
        _ => format!("\\U{:08x}", u32::from(character)),
    };
    format!("\"{}\"", characters.into_iter().map(escaped).collect::<String>())
}

/// The operator and the operands of an arithmetic expression. These operators also have a form like `+=`.
pub fn arithmetic(expression: &Expression) -> Option<(&'static str, &Expression, &Expression)> {
    Some(match expression.formula.as_deref()? {
        Formula::Term(Term::Binary(Binary::Add, a, b)) => ("+", a, b),
        Formula::Term(Term::Binary(Binary::Subtract, a, b)) => ("-", a, b),
        Formula::Term(Term::Binary(Binary::Multiply, a, b)) => ("*", a, b),
        Formula::Term(Term::Binary(Binary::Divide, a, b)) => ("/", a, b),
        Formula::Term(Term::Binary(Binary::Power, a, b)) => ("**", a, b),
        Formula::BuiltIn(BuiltIn::Div, of) => ("//", &of[0], &of[1]),
        Formula::BuiltIn(BuiltIn::Mod, of) => ("%", &of[0], &of[1]),
        _ => return None,
    })
}

/// The operator of a comparison, the opposite operator, and the operands. A `0=` after a comparison swaps the
/// two operators.
fn comparison(expression: &Expression) -> Option<([&'static str; 2], &Expression, &Expression)> {
    let Formula::Term(Term::Binary(operator, a, b)) = expression.formula.as_deref()? else {
        return None;
    };
    Some(match operator {
        Binary::Less => (["<", ">="], a, b),
        Binary::Greater => ([">", "<="], a, b),
        Binary::Equal => match comparison(a).filter(|_| is_zero(b)) {
            Some(([holds, fails], a, b)) => ([fails, holds], a, b),
            None => (["==", "!="], a, b),
        },
        _ => return None,
    })
}

fn is_zero(expression: &Expression) -> bool {
    matches!(expression.formula.as_deref(), Some(Formula::Term(Term::Number(0.0))))
}

fn as_character(expression: &Expression) -> Option<char> {
    match *expression.formula.as_deref()? {
        Formula::Character(character) => Some(character),
        Formula::Term(Term::Number(code)) if code.fract() == 0.0 && code < f64::from(u32::MAX) => {
            char::from_u32(code as u32)
        }
        _ => None,
    }
}

pub struct Speller<'a> {
    pub analysis: &'a Analysis,
    pub name_of: &'a dyn Fn(ValueId) -> &'a str,
    pub style: Style,
    pub functions: &'a Functions,
    pub outer: &'a OuterNames,
}

impl Speller<'_> {
    pub fn text(&self, expression: &Expression) -> String {
        self.spell(expression).0
    }

    pub fn list<'e>(&self, all: impl IntoIterator<Item = &'e Expression>) -> String {
        all.into_iter().map(|one| self.text(one)).collect::<Vec<_>>().join(", ")
    }

    /// The opposite of a test, or `None` if the test's value may be an array, which is false when it is
    /// empty.
    pub fn negated(&self, test: &Expression) -> Option<String> {
        match comparison(test) {
            Some(([_, fails], a, b)) => Some(self.compared(fails, a, b).0),
            None => (self.analysis[test.value].facts.sort == Sort::Number)
                .then(|| format!("{} == 0", self.at_least(Precedence::Sum, test))),
        }
    }

    /// The test as a picture shows it, with an explicit comparison for readers who do not know which values
    /// are true.
    pub fn asked(&self, test: &Expression) -> String {
        if let Some((words, _)) = self.in_words(test).filter(|_| self.style == Style::Page) {
            return words;
        }
        let compares = test.parts().into_iter().any(|part| comparison(part).is_some());
        match self.analysis[test.value].facts.sort {
            Sort::Number if !compares => format!("{} != 0", self.at_least(Precedence::Sum, test)),
            Sort::Array => format!("len({}) > 0", self.text(test)),
            _ => self.text(test),
        }
    }

    /// Spells the operand of `write`. Characters are shown as strings, since writing either gives the same
    /// output.
    pub fn written(&self, expression: &Expression) -> String {
        let characters = match expression.formula.as_deref() {
            Some(Formula::Term(Term::Array(items))) => items.iter().map(as_character).collect(),
            Some(Formula::Choice(test, yes, no)) if as_character(yes).is_some() => {
                return format!(
                    "{} if {} else {}",
                    self.written(yes),
                    self.at_least(Precedence::Comparison, test),
                    self.written(no)
                );
            }
            _ => as_character(expression).map(|character| vec![character]),
        };
        characters.map_or_else(|| self.text(expression), string)
    }

    /// A test that is made of comparisons alone, with `and` for a product, `or` for a sum and `not` for
    /// `0=`. None of those can be negative, so each is true exactly where its arithmetic is not 0.
    fn in_words(&self, test: &Expression) -> Option<Spelled> {
        use Precedence::{And, Not, Or};
        let operand = |needed, test| {
            let (text, own) = self.in_words(test)?;
            Some(if own >= needed { text } else { format!("({text})") })
        };
        match (arithmetic(test), comparison(test)) {
            (Some(("*", a, b)), _) => {
                Some((format!("{} and {}", operand(And, a)?, operand(And, b)?), And))
            }
            (Some(("+", a, b)), _) => {
                // Python needs no brackets around an `and` here, and a reader does.
                let left =
                    operand(if matches!(arithmetic(a), Some(("+", ..))) { Or } else { Not }, a)?;
                Some((format!("{left} or {}", operand(Not, b)?), Or))
            }
            (_, Some(([operator, _], a, b))) => {
                let denied = (operator == "==" && is_zero(b)).then(|| operand(Not, a)).flatten();
                Some(denied.map_or_else(|| self.spell(test), |test| (format!("not {test}"), Not)))
            }
            _ => None,
        }
    }

    fn at_least(&self, needed: Precedence, expression: &Expression) -> String {
        let (text, own) = self.spell(expression);
        if own >= needed { text } else { format!("({text})") }
    }

    /// Python would chain two comparisons, so one inside another has brackets.
    fn compared(&self, operator: &str, a: &Expression, b: &Expression) -> Spelled {
        let [a, b] = [a, b].map(|operand| self.at_least(Precedence::Sum, operand));
        (format!("{a} {operator} {b}"), Precedence::Comparison)
    }

    fn spell(&self, expression: &Expression) -> Spelled {
        use Precedence::*;
        if let Some(([operator, _], a, b)) = comparison(expression) {
            return self.compared(operator, a, b);
        }
        if let Some((operator, a, b)) = arithmetic(expression) {
            let (own, left, right) = match operator {
                "+" | "-" => (Sum, Sum, Product),
                "**" => (Power, Atom, Negation),
                _ => (Product, Product, Negation),
            };
            return (
                format!("{} {operator} {}", self.at_least(left, a), self.at_least(right, b)),
                own,
            );
        }
        match expression.formula.as_deref() {
            Some(Formula::Choice(test, yes, no)) => {
                // Python needs no brackets around the arms, but they help the reader.
                let goes_on = matches!(no.formula.as_deref(), Some(Formula::Choice(..)));
                let no = self.at_least(if goes_on { Choice } else { Product }, no);
                let yes = self.at_least(Product, yes);
                (format!("{yes} if {} else {no}", self.at_least(Comparison, test)), Choice)
            }
            Some(Formula::Term(Term::Unary(Unary::Negate, a))) => {
                (format!("-{}", self.at_least(Negation, a)), Negation)
            }
            Some(Formula::BuiltIn(BuiltIn::Items, of)) => self.spell(&of[0]),
            Some(formula) => (self.atom(formula), Atom),
            None => ((self.name_of)(expression.value).into(), Atom),
        }
    }

    fn atom(&self, formula: &Formula<Expression>) -> String {
        let function = match formula {
            Formula::Term(Term::Number(PI)) => return "pi".into(),
            Formula::Term(Term::Number(PHI)) => return "phi".into(),
            Formula::Term(Term::Number(E)) => return "e".into(),
            Formula::Term(Term::Number(number)) => return number.to_string(),
            Formula::Character(character) => return format!("ord({})", string([*character])),
            Formula::Text(text) => return string(text.chars()),
            Formula::Term(Term::Array(items)) => return format!("[{}]", self.list(items)),
            Formula::Term(Term::Item(array, index)) => {
                return format!("{}[{}]", self.at_least(Precedence::Atom, array), self.text(index));
            }
            Formula::BuiltIn(BuiltIn::Slice, of) => {
                let [from, to] =
                    [&of[1], &of[2]].map(|bound| self.at_least(Precedence::Sum, bound));
                return format!("{}[{from}:{to}]", self.at_least(Precedence::Atom, &of[0]));
            }
            Formula::Call(function, operands) => {
                let arguments = &operands[..self.functions.defined[*function].parameters.len()];
                return format!("{}({})", self.outer.functions[*function], self.list(arguments));
            }
            Formula::Shared(shared) => return self.outer.shared[*shared].clone(),
            Formula::HasNext(_) => "len",
            Formula::Term(Term::Put(..)) => "put",
            Formula::Term(Term::Unary(Unary::Sine, _)) => "sin",
            Formula::Term(Term::Unary(Unary::Cosine, _)) => "cos",
            Formula::Term(Term::Unary(Unary::Logarithm, _)) => "log",
            Formula::Term(Term::Read(Instruction::ReadCharacter)) => "read_char",
            Formula::Term(Term::Read(Instruction::ReadLine)) => "read_line",
            Formula::Term(Term::Read(Instruction::ReadWord)) => "read_word",
            Formula::Term(Term::Read(_)) => "read_number",
            Formula::BuiltIn(BuiltIn::Floor, _) => "floor",
            Formula::BuiltIn(BuiltIn::Len, _) => "len",
            Formula::Pop => "pop",
            Formula::BuiltIn(built_in, _) => later_word(*built_in).unwrap_or(built_in.name()),
            _ => unreachable!(
                "operators are spelled by the caller, and the other formulas only stand for variables"
            ),
        };
        format!("{function}({})", self.list(formula.operands()))
    }
}
