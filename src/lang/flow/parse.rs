//! Tokens as nested blocks.

use rustc_hash::FxHashMap;

use super::lex::{Lexer, Token};
use super::number::Speller;
use super::{Flow, Node, built_in, macros};
use crate::lang::{MAX_NESTING, too_deep};
use crate::source::words::{did_you_mean, quoted};
use crate::source::{Problem, Source, Span};

const KEYWORDS: [&str; 9] =
    ["@if", "@else", "@while", "@do", "@loop", "@break", "@continue", "@def", "@end"];

/// A macro that has been named, by its definition or by a use.
struct Macro<'a> {
    name: &'a str,
    first_named: Span,
    body: Option<Vec<Node>>,
}

impl Macro<'_> {
    fn unknown(&self) -> Problem {
        Problem::invalid(format!("{} is not a keyword or a macro", quoted(self.name)))
            .at(self.first_named)
    }
}

struct Parser<'a> {
    lexer: Lexer<'a>,
    speller: Speller,
    macros: Vec<Macro<'a>>,
    indices: FxHashMap<&'a str, usize>,
    /// Glyphs as written, before any expansion.
    size: u64,
    max_memory: u64,
}

/// The keyword that ended a run of nodes, or `None` at the end of the text.
type Closer<'a> = Option<(&'a str, Span)>;

pub fn parse(source: &Source, max_memory: u64) -> Result<Flow, Problem> {
    let mut parser = Parser::new(source.text(), max_memory);
    let main =
        parser.program().map_err(|problem| parser.misspelt_keyword(source).unwrap_or(problem))?;
    let mut built_in = Vec::new();
    for (index, named) in parser.macros.iter_mut().enumerate() {
        if let Some(text) = built_in::text_of(named.name).filter(|_| named.body.is_none()) {
            let mut body = Parser::new(&text, max_memory).program()?;
            body.iter_mut().for_each(|node| node.move_to(named.first_named));
            named.body = Some(body);
            built_in.push(index);
        }
    }
    if let Some(unknown) = parser.macros.iter().find(|named| named.body.is_none()) {
        let defined =
            parser.macros.iter().filter(|named| named.body.is_some()).map(|named| named.name);
        let help =
            did_you_mean(unknown.name, KEYWORDS.into_iter().chain(built_in::NAMES).chain(defined));
        let general = || "define it with `@def @name … @end`, or put a space after the name".into();
        return Err(unknown.unknown().help(help.unwrap_or_else(general)));
    }
    let end = source.text().trim_end().len();
    let macros = parser.macros.into_iter().filter_map(|named| named.body).collect();
    let flow = Flow { main, macros, built_in, end: Span::new(end, end) };
    macros::check(&flow, max_memory)?;
    Ok(flow)
}

const FORMS: &str = "blocks are `@if … [@else …] @end`, `@while … @do … @end`, `@loop … @end` and `@def @name … @end`";

impl<'a> Parser<'a> {
    fn new(text: &'a str, max_memory: u64) -> Self {
        let (speller, macros, indices) = Default::default();
        Self { lexer: Lexer::new(text), speller, macros, indices, size: 0, max_memory }
    }

    fn program(&mut self) -> Result<Vec<Node>, Problem> {
        match self.nodes(0)? {
            (main, None) => Ok(main),
            (_, Some((keyword, span))) => {
                Err(Problem::invalid(format!("this `{keyword}` belongs to no block"))
                    .at(span)
                    .help(FORMS))
            }
        }
    }

    /// A slip in a keyword reads as a macro, and what fails is some later, innocent keyword.
    fn misspelt_keyword(&self, source: &Source) -> Option<Problem> {
        let undefined =
            self.macros.iter().filter(|named| named.body.is_none() && named.name.len() > 3);
        let (named, help) = undefined
            .filter(|named| !built_in::NAMES.contains(&named.name))
            .take(100)
            .find_map(|named| Some((named, did_you_mean(named.name, KEYWORDS)?)))?;
        let is_defined_later = source
            .text()
            .split("@def")
            .skip(1)
            .any(|rest| rest.trim_start().starts_with(named.name));
        (!is_defined_later).then(|| named.unknown().help(help))
    }

    fn nodes(&mut self, depth: usize) -> Result<(Vec<Node>, Closer<'a>), Problem> {
        let mut nodes = Vec::new();
        while let Some((word, span)) = self.up_to_a_word(&mut nodes)? {
            if matches!(word, "@else" | "@do" | "@end") {
                return Ok((nodes, Some((word, span))));
            }
            self.word(word, span, depth + 1, &mut nodes)?;
        }
        Ok((nodes, None))
    }

    // Apart from the recursion, whose frames have to fit a 1 MiB stack a thousand times.
    #[inline(never)]
    fn up_to_a_word(&mut self, nodes: &mut Vec<Node>) -> Result<Closer<'a>, Problem> {
        while let Some((token, span)) = self.lexer.next_token()? {
            let before = nodes.len();
            match token {
                Token::Glyph(glyph) => nodes.push(Node::Glyph((glyph, span))),
                Token::Text { as_array, characters } => {
                    nodes.push(Node::Text { as_array, characters, span })
                }
                Token::Number(number) => nodes.extend(
                    self.speller.spell(number).chars().map(|glyph| Node::Glyph((glyph, span))),
                ),
                Token::Word(word) => {
                    self.size += u64::from(!matches!(word, "@else" | "@do" | "@end" | "@def"));
                    return macros::check_size(self.size, self.max_memory)
                        .map(|()| Some((word, span)))
                        .map_err(|problem| problem.at(span));
                }
            }
            self.size += (nodes.len() - before) as u64;
            macros::check_size(self.size, self.max_memory).map_err(|problem| problem.at(span))?;
        }
        Ok(None)
    }

    fn word(
        &mut self,
        word: &'a str,
        span: Span,
        depth: usize,
        nodes: &mut Vec<Node>,
    ) -> Result<(), Problem> {
        let mut part = |closers| self.part((word, span), closers, depth);
        let node = match word {
            "@break" => Node::Break(span),
            "@continue" => Node::Continue(span),
            "@loop" => Node::Loop { condition: None, body: part(&["@end"])?.0, span },
            "@while" => {
                Node::Loop { condition: Some(part(&["@do"])?.0), body: part(&["@end"])?.0, span }
            }
            "@if" => {
                let (then, closer) = part(&["@end", "@else"])?;
                let otherwise = if closer == "@else" { part(&["@end"])?.0 } else { Vec::new() };
                Node::If { then, otherwise, span }
            }
            "@def" => return self.definition(span, depth),
            name => Node::Call(self.index_of(name, span), span),
        };
        nodes.push(node);
        Ok(())
    }

    /// The nodes of a block up to one of `closers`, and which it was.
    fn part(
        &mut self,
        opener: (&str, Span),
        closers: &[&str],
        depth: usize,
    ) -> Result<(Vec<Node>, &'a str), Problem> {
        if depth > MAX_NESTING {
            return Err(too_deep("blocks").at(opener.1));
        }
        match self.nodes(depth)? {
            (nodes, Some((closer, _))) if closers.contains(&closer) => Ok((nodes, closer)),
            (_, closer) => Err(unbalanced(opener, closers[0], closer)),
        }
    }

    #[inline(never)]
    fn definition(&mut self, span: Span, depth: usize) -> Result<(), Problem> {
        let (name, name_span) = match self.lexer.next_token().unwrap_or(None) {
            Some((Token::Word(name), span)) if !KEYWORDS.contains(&name) => (name, span),
            other => {
                return Err(Problem::invalid(
                    "`@def` must be followed by a name that is not a keyword",
                )
                .at(other.map_or(span, |(_, span)| span))
                .help("such as `@def @square :* @end`"));
            }
        };
        let index = self.index_of(name, name_span);
        let body = self.part(("@def", span), &["@end"], depth)?.0;
        match self.macros[index].body.replace(body) {
            Some(_) => {
                Err(Problem::invalid(format!("{} is defined twice", quoted(name))).at(name_span))
            }
            None => Ok(()),
        }
    }

    fn index_of(&mut self, name: &'a str, span: Span) -> usize {
        *self.indices.entry(name).or_insert_with(|| {
            self.macros.push(Macro { name, first_named: span, body: None });
            self.macros.len() - 1
        })
    }
}

#[inline(never)]
fn unbalanced((opener, opened): (&str, Span), wanted: &str, found: Closer) -> Problem {
    let problem = match found {
        None => Problem::invalid(format!("this `{opener}` has no `{wanted}`")).at(opened),
        Some((closer, span)) => {
            Problem::invalid(format!("`{closer}` where the open `{opener}` needs `{wanted}`"))
                .at(span)
        }
    };
    problem.help(FORMS)
}
