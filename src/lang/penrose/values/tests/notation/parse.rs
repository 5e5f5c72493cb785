//! Parses printed statements with Python's grammar. It panics on anything that is not part of the notation.

use std::collections::VecDeque;

#[derive(Clone, Debug)]
pub enum Expression {
    Number(f64),
    Text(String),
    Name(String),
    List(Vec<Expression>),
    /// A function or an operator, by its spelling, with `negate` and `item` for `-x` and `a[i]`.
    Apply(String, Vec<Expression>),
    /// The test, and the values for true and for false.
    Choice(Box<[Expression; 3]>),
}

pub enum Statement {
    Assign(Vec<Expression>, Vec<Expression>),
    Evaluate(Expression),
    If(Expression, Vec<Statement>, Vec<Statement>),
    While(Expression, Vec<Statement>),
    For(String, Expression, Vec<Statement>),
    Define(String, Vec<Expression>, Vec<Statement>),
    Global(Vec<Expression>),
    Return(Vec<Expression>),
    Break,
    Continue,
    Pass,
}

const COMPARISONS: [&str; 6] = ["<", ">", "==", "!=", "<=", ">="];

/// The tokens of one line.
struct Tokens {
    depth: usize,
    rest: VecDeque<String>,
}

fn tokens(line: &str) -> Tokens {
    let mut characters = line.chars().peekable();
    let mut rest = VecDeque::new();
    let is_in_word = |character: &char| character.is_alphanumeric() || "_.".contains(*character);
    while let Some(first) = characters.next().filter(|first| *first != '#') {
        let mut token = String::from(first);
        match first {
            ' ' => continue,
            // The token keeps its opening quote, and loses its escapes.
            '"' => loop {
                match characters.next().unwrap() {
                    '"' => break,
                    '\\' => token.push(unescaped(&mut characters)),
                    other => token.push(other),
                }
            },
            _ if is_in_word(&first) => {
                token.extend(std::iter::from_fn(|| characters.next_if(is_in_word)))
            }
            _ => {
                token.extend(characters.next_if(|next| *next == first && "*/".contains(first)));
                token.extend(characters.next_if_eq(&'='));
            }
        }
        rest.push_back(token);
    }
    Tokens { depth: (line.len() - line.trim_start().len()) / 4, rest }
}

fn unescaped(characters: &mut impl Iterator<Item = char>) -> char {
    let digits = match characters.next().unwrap() {
        'n' => return '\n',
        't' => return '\t',
        'r' => return '\r',
        itself @ ('"' | '\\') => return itself,
        'x' => 2,
        'u' => 4,
        'U' => 8,
        other => panic!("no escape: {other}"),
    };
    let code = u32::from_str_radix(&String::from_iter(characters.take(digits)), 16);
    char::from_u32(code.unwrap()).unwrap()
}

impl Tokens {
    fn one_of(&mut self, wanted: &[&str]) -> Option<String> {
        wanted.contains(&self.rest.front()?.as_str()).then(|| self.rest.pop_front())?
    }

    fn skip(&mut self, wanted: &str) -> bool {
        self.one_of(&[wanted]).is_some()
    }

    fn expect(&mut self, wanted: &str) {
        assert!(self.skip(wanted), "no {wanted} before {:?}", self.rest);
    }

    fn list(&mut self) -> Vec<Expression> {
        let mut items = vec![self.expression()];
        while self.skip(",") {
            items.push(self.expression());
        }
        items
    }

    fn list_up_to(&mut self, closer: &str) -> Vec<Expression> {
        if self.skip(closer) {
            return Vec::new();
        }
        let items = self.list();
        self.expect(closer);
        items
    }

    fn expression(&mut self) -> Expression {
        let yes = self.comparison();
        if !self.skip("if") {
            return yes;
        }
        let test = self.comparison();
        self.expect("else");
        Expression::Choice(Box::new([test, yes, self.expression()]))
    }

    /// Reads at most one comparison. The rest of a chain such as `a < b < c` is left unread, so the line
    /// fails to parse.
    fn comparison(&mut self) -> Expression {
        let left = self.sum();
        match self.one_of(&COMPARISONS) {
            Some(operator) => Expression::Apply(operator, vec![left, self.sum()]),
            None => left,
        }
    }

    fn sum(&mut self) -> Expression {
        self.chain(&["+", "-"], |tokens| tokens.chain(&["*", "/", "//", "%"], Self::factor))
    }

    fn chain(&mut self, operators: &[&str], operand: fn(&mut Self) -> Expression) -> Expression {
        let mut left = operand(self);
        while let Some(operator) = self.one_of(operators) {
            left = Expression::Apply(operator, vec![left, operand(self)]);
        }
        left
    }

    fn factor(&mut self) -> Expression {
        if self.skip("-") {
            return Expression::Apply("negate".into(), vec![self.factor()]);
        }
        let mut base = self.atom();
        while self.skip("[") {
            let mut operands = vec![base, self.expression()];
            operands.extend(self.skip(":").then(|| self.expression()));
            base = Expression::Apply(
                if operands.len() == 2 { "item" } else { "slice" }.into(),
                operands,
            );
            self.expect("]");
        }
        match self.one_of(&["**"]) {
            Some(power) => Expression::Apply(power, vec![base, self.factor()]),
            None => base,
        }
    }

    fn atom(&mut self) -> Expression {
        let token = self.rest.pop_front().unwrap();
        match token.chars().next().unwrap() {
            '(' => {
                let inner = self.expression();
                self.expect(")");
                inner
            }
            '[' => Expression::List(self.list_up_to("]")),
            '"' => Expression::Text(token[1..].into()),
            '0'..='9' => Expression::Number(token.parse().unwrap()),
            _ if self.skip("(") => Expression::Apply(token, self.list_up_to(")")),
            _ => Expression::Name(token),
        }
    }

    fn simple_statement(&mut self) -> Statement {
        match self.one_of(&["break", "continue", "pass"]).as_deref() {
            Some("break") => return Statement::Break,
            Some("continue") => return Statement::Continue,
            Some(_) => return Statement::Pass,
            None => {}
        }
        if self.skip("return") {
            return Statement::Return(if self.rest.is_empty() { Vec::new() } else { self.list() });
        } else if self.skip("global") {
            return Statement::Global(self.list());
        }
        let mut targets = self.list();
        if self.skip("=") {
            return Statement::Assign(targets, self.list());
        }
        assert_eq!(targets.len(), 1);
        let Some(mut operator) = self.one_of(&["+=", "-=", "*=", "/=", "**=", "//=", "%="]) else {
            return Statement::Evaluate(targets.remove(0));
        };
        operator.pop();
        let updated = Expression::Apply(operator, vec![targets[0].clone(), self.expression()]);
        Statement::Assign(targets, vec![updated])
    }
}

struct Lines(VecDeque<Tokens>);

impl Lines {
    /// The rest of the next line, if it starts with this word at this depth.
    fn after(&mut self, keyword: &str, depth: usize) -> Option<Tokens> {
        let next = self.0.front_mut()?;
        (next.depth == depth && next.skip(keyword)).then(|| self.0.pop_front())?
    }

    fn block(&mut self, depth: usize) -> Vec<Statement> {
        let mut block = Vec::new();
        while self.0.front().is_some_and(|line| line.depth == depth) {
            block.push(if let Some(line) = self.after("if", depth) {
                self.branch(line)
            } else if let Some(mut line) = self.after("while", depth) {
                Statement::While(line.expression(), self.body(&mut line))
            } else if let Some(mut line) = self.after("for", depth) {
                let name = line.rest.pop_front().unwrap();
                line.expect("in");
                Statement::For(name, line.expression(), self.body(&mut line))
            } else if let Some(mut line) = self.after("def", depth) {
                let Expression::Apply(name, parameters) = line.atom() else {
                    panic!("no parameters")
                };
                Statement::Define(name, parameters, self.body(&mut line))
            } else {
                let mut line = self.0.pop_front().unwrap();
                let statement = line.simple_statement();
                assert!(line.rest.is_empty(), "{:?} is left over", line.rest);
                statement
            });
        }
        block
    }

    fn body(&mut self, opening: &mut Tokens) -> Vec<Statement> {
        assert_eq!(opening.rest, [":"]);
        assert!(opening.depth < 99, "Python refuses this much indentation");
        let body = self.block(opening.depth + 1);
        assert!(!body.is_empty());
        body
    }

    fn branch(&mut self, mut line: Tokens) -> Statement {
        let test = line.expression();
        let yes = self.body(&mut line);
        let no = if let Some(next) = self.after("elif", line.depth) {
            vec![self.branch(next)]
        } else {
            self.after("else", line.depth).map_or(Vec::new(), |mut next| self.body(&mut next))
        };
        Statement::If(test, yes, no)
    }
}

pub fn parse(text: &str) -> Vec<Statement> {
    let mut lines = Lines(text.lines().map(tokens).filter(|line| !line.rest.is_empty()).collect());
    let program = lines.block(0);
    assert!(lines.0.is_empty(), "a line is indented wrongly");
    program
}
