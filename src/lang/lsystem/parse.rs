//! Builds a system from the keys and values in a source's sections.

use super::expression::{Expression, Scope, Syntax, parse_line};
use super::function::Function;
use super::lex::{Lexer, is_in_name, is_symbol, without_comments};
use super::sections::{Pair, Sections};
use super::{Class, Entry, System};
use crate::lang::out_of_memory;
use crate::source::{Problem, Source, Span};

/// Memory that a byte of source can take once parsed.
const BYTES_PER_BYTE: u64 = 64;

struct Parser<'a> {
    text: &'a str,
    scope: Scope<'a>,
    shadowed: Vec<Span>,
}

pub fn parse(source: &Source, max_memory: u64) -> Result<System, Problem> {
    let read = |joins_lines| {
        parse_plain(source, &without_comments(source.text(), joins_lines)?, max_memory)
    };
    // A comment may stand between two entries, or in the middle of a value.
    read(false).or_else(|problem| read(true).or(Err(problem)))
}

fn parse_plain(source: &Source, text: &str, max_memory: u64) -> Result<System, Problem> {
    if text.split_whitespace().map(str::len).sum::<usize>() as u64
        > (max_memory / BYTES_PER_BYTE).max(1 << 14)
    {
        return Err(out_of_memory("parsing this much source", max_memory));
    }
    let sections = Sections::of(text)?;
    let key = |name: &str| sections.keys.iter().find(|key| &text[key.range()] == name).copied();
    let mut parser = Parser { text, scope: Scope::default(), shadowed: Vec::new() };

    let config =
        sections.config.iter().map(|pair| parser.constant(pair)).collect::<Result<_, _>>()?;
    let init = parser.statements(&sections.init)?;
    let axiom = parser.symbols(&sections.axiom)?;
    let iterations =
        key("iterations").map(|key| parser.single(key, &sections.iterations)).transpose()?;
    let mut rules = parser.entries(&sections.rules, Parser::symbols)?;
    let mut operations = parser.entries(&sections.operations, Parser::statements)?;

    for (name, example) in [("operations", "operations: F: line(10)"), ("axiom", "axiom: F")] {
        let missing = || {
            Problem::invalid(format!("there is no `{name}`"))
                .at(Span::default())
                .help(format!("add it, such as `{example}`"))
        };
        key(name).ok_or_else(missing)?;
    }
    if let (Some(rules), None) = (key("rules"), &iterations) {
        return Err(Problem::invalid("there are `rules` but no `iterations`")
            .at(rules)
            .help("add, say, `iterations: 4`"));
    }
    let class = |(index, (symbol, arity)): (usize, (char, usize))| Class {
        symbol,
        arity,
        rule: rules.get_mut(index).and_then(Option::take),
        operation: operations.get_mut(index).and_then(Option::take),
    };
    let Parser { scope: Scope { classes, is_random, .. }, shadowed, .. } = parser;
    let classes = classes.into_iter().enumerate().map(class).collect();
    Ok(System {
        source: source.clone(),
        config,
        init,
        classes,
        axiom,
        iterations,
        is_random,
        shadowed,
        second_lines: sections
            .rules
            .iter()
            .filter_map(|rule| rule.values.get(1).copied())
            .collect(),
    })
}

impl<'a> Parser<'a> {
    fn line(&mut self, span: Span) -> Result<Expression, Problem> {
        parse_line(self.text, span, &mut self.scope)
    }

    fn single(&mut self, key: Span, values: &[Span]) -> Result<Expression, Problem> {
        match values {
            [value] => self.line(*value),
            _ => {
                Err(Problem::invalid(format!("this takes one value, not {}", values.len())).at(key))
            }
        }
    }

    fn constant(&mut self, pair: &Pair) -> Result<(Span, Expression), Problem> {
        let name = &self.text[pair.key.range()];
        if name.is_empty() || !name.chars().all(is_in_name) {
            return Err(Problem::invalid("a name is made of the letters a to z and _").at(pair.key));
        }
        let value = self.single(pair.key, &pair.values)?;
        let index = self.scope.constants.len();
        match self.scope.constants.insert(name, index) {
            Some(_) => Err(Problem::invalid(format!("`{name}` is defined twice")).at(pair.key)),
            None => Ok((pair.key, value)),
        }
    }

    /// The lines of a block are one string.
    fn symbols(&mut self, lines: &[Span]) -> Result<Expression, Problem> {
        let mut terms = Vec::new();
        for line in lines {
            match self.line(*line)? {
                Expression { kind: Syntax::Sequence(inner), .. } => terms.extend(inner),
                term => terms.push(term),
            }
        }
        Ok(Expression {
            kind: Syntax::Sequence(terms),
            span: lines.first().copied().unwrap_or_default(),
        })
    }

    fn statements(&mut self, lines: &[Span]) -> Result<Vec<Expression>, Problem> {
        let statement = |line: &Span| match self.line(*line)? {
            call @ Expression {
                kind: Syntax::Call(Function::Command(_) | Function::Random, _),
                ..
            } => Ok(call),
            _ => Err(Problem::invalid("this is not a statement")
                .at(*line)
                .help("write one call such as line(10) on each line")),
        };
        lines.iter().map(statement).collect()
    }

    /// By class, the first entry whose left side names it.
    fn entries<Body: Clone>(
        &mut self,
        pairs: &[Pair],
        read: fn(&mut Self, &[Span]) -> Result<Body, Problem>,
    ) -> Result<Vec<Option<Entry<Body>>>, Problem> {
        let mut entries = Vec::new();
        for pair in pairs {
            let symbols = self.left_side(pair.key)?;
            let body = read(self, &pair.values)?;
            for (symbol, span) in symbols {
                let class = self.scope.class(symbol, self.scope.parameters.len());
                entries.resize(entries.len().max(class + 1), None);
                match entries[class] {
                    Some(_) => self.shadowed.push(span),
                    None => entries[class] = Some(Entry { body: body.clone(), span }),
                }
            }
        }
        Ok(entries)
    }

    /// Reads `X, Y` or `A(n), B(n)`, and puts the parameters in scope.
    fn left_side(&mut self, key: Span) -> Result<Vec<(char, Span)>, Problem> {
        let mut lexer = Lexer::new(self.text, key);
        let mut symbols = Vec::new();
        while symbols.is_empty() || lexer.skip(',') {
            let (symbol, span) = lexer.take(is_symbol).ok_or_else(|| {
                lexer.expected("a symbol: A to Z or one of + - [ ] { } ^ < > @ ; = ?")
            })?;
            let mut parameters = Vec::new();
            let has_list = lexer.skip('(');
            while has_list && !lexer.skip(')') {
                let name = if parameters.is_empty() || lexer.skip(',') {
                    lexer.word(is_in_name)
                } else {
                    ""
                };
                if name.is_empty() {
                    return Err(lexer.expected("parameter names, separated by commas"));
                }
                parameters.push(name);
            }
            if !symbols.is_empty() && parameters != self.scope.parameters {
                return Err(Problem::invalid(
                    "the symbols of one entry must have the same parameters",
                )
                .at(span));
            }
            self.scope.parameters = parameters;
            symbols.push((symbol, span));
        }
        lexer.finish().map(|()| symbols)
    }
}
