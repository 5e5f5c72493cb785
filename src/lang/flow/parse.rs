//! Tokens as nested blocks, by recursive descent.
//!
//! ```text
//! nodes = { glyph | text | number | macro | name | block | "@break" | "@continue" }
//! name  = "|" word { word } "|" | "$" word | "->" word
//! block = "@if" nodes [ "@else" nodes ] "@end"
//!       | "@while" nodes "@do" nodes "@end"
//!       | "@loop" nodes "@end"
//!       | "@def" macro nodes "@end"
//! ```
//!
//! A macro may be used before it is defined, so it gets its index when it is first named, and the
//! missing ones are looked for at the end.
//!
//! `nodes`, `statement` and `part` call each other once for each level of nesting. Their frames have
//! to fit a 1 MiB stack a thousand times, so whatever does not recurse is `#[inline(never)]`.

use rustc_hash::FxHashMap;

use super::lex::{Keyword, Lexer, Token};
use super::number::Speller;
use super::syntax::{Definition, Flow, Keywords, Syntax, Word};
use super::{macros, slips};
use crate::lang::penrose::BuiltIn;
use crate::lang::{MAX_NESTING, too_deep};
use crate::source::words::{nearest, quoted};
use crate::source::{Help, Problem, Source, Span};

const FORMS: &str = "blocks are `@if … [@else …] @end`, `@while … @do … @end`, `@loop … @end` and `@def @name … @end`";

/// Only so many undefined names are compared with the keywords, so that an error comes quickly.
const MOST_SUSPECTS: usize = 100;

/// A macro that has been named, by its definition or by a use.
struct Macro<'a> {
    name: &'a str,
    first_named: Span,
    body: Option<(Definition, Vec<Syntax>)>,
}

impl Macro<'_> {
    fn unknown(&self) -> Problem {
        Problem::invalid(format!("{} is not a keyword or a macro", quoted(self.name)))
            .at(self.first_named)
    }
}

struct Parser<'a> {
    source: &'a Source,
    lexer: Lexer<'a>,
    speller: Speller,
    macros: Vec<Macro<'a>>,
    indices: FxHashMap<&'a str, usize>,
    /// Nodes as written, before any expansion.
    size: u64,
    /// While a built-in macro is parsed: the place in `source` that stands for all its words.
    stand_in: Option<Span>,
    max_memory: u64,
    /// The blocks whose closers are indented as if they belonged to a block further out.
    outdented: Vec<Written>,
}

/// A keyword with its place.
type Written = (Keyword, Span);

/// What lies between two keywords of a block.
struct BlockPart {
    nodes: Vec<Syntax>,
    closer: Written,
}

pub fn parse(source: &Source, max_memory: u64) -> Result<Flow, Problem> {
    let mut parser = Parser::new(source, max_memory);
    let main = parser.program().map_err(|problem| {
        let likelier = slips::missing_mark(&problem, source).or_else(|| parser.misspelt_keyword());
        likelier.unwrap_or(problem)
    })?;
    parser.define_built_ins()?;
    parser.refuse_undefined_macros()?;
    // Every macro has a body by now, so the indices stay as they are.
    let macros = parser.macros.into_iter().filter_map(|named| named.body).collect();
    let end = source.text().trim_end().len();
    let flow = Flow { main, macros, end: Span::new(end, end) };
    macros::check(&flow, max_memory)?;
    Ok(flow)
}

impl<'a> Parser<'a> {
    fn new(source: &'a Source, max_memory: u64) -> Self {
        Self {
            source,
            lexer: Lexer::new(source.text()),
            speller: Speller::default(),
            macros: Vec::new(),
            indices: FxHashMap::default(),
            size: 0,
            stand_in: None,
            max_memory,
            outdented: Vec::new(),
        }
    }

    fn program(&mut self) -> Result<Vec<Syntax>, Problem> {
        match self.nodes(0)? {
            (main, None) => Ok(main),
            (_, Some((closer, span))) => {
                let message = format!("this `{}` belongs to no block", closer.name());
                Err(Problem::invalid(message).at(span).help(FORMS))
            }
        }
    }

    /// Gives a body to each built-in macro that is used and not defined.
    fn define_built_ins(&mut self) -> Result<(), Problem> {
        for named in self.macros.iter_mut().filter(|named| named.body.is_none()) {
            let Some(built_in) = BuiltIn::named(named.name) else { continue };
            let text = built_in.text();
            let mut parser = Parser {
                lexer: Lexer::new(&text),
                stand_in: Some(named.first_named),
                ..Parser::new(self.source, self.max_memory)
            };
            named.body = Some((Definition::BuiltIn(built_in), parser.program()?));
        }
        Ok(())
    }

    fn refuse_undefined_macros(&self) -> Result<(), Problem> {
        let Some(undefined) = self.macros.iter().find(|named| named.body.is_none()) else {
            return Ok(());
        };
        let known = self.known_macros().chain(self.keywords_that_could_fit());
        let help = Help::did_you_mean(undefined.name, known).unwrap_or_else(|| {
            "define it with `@def @name … @end`, or put a space after the name".into()
        });
        Err(undefined.unknown().help(help))
    }

    fn known_macros(&self) -> impl Iterator<Item = &str> {
        let defined = self.macros.iter().filter(|named| named.body.is_some());
        defined.map(|named| named.name).chain(BuiltIn::ALL.map(BuiltIn::name))
    }

    /// The blocks are balanced, so a keyword that opens or ends one fits only if its partner is misspelt too.
    fn keywords_that_could_fit(&self) -> impl Iterator<Item = &str> {
        let undefined = self.macros.iter().filter(|named| named.body.is_none()).count();
        let could_fit = move |keyword: &Keyword| match keyword {
            Keyword::Break | Keyword::Continue | Keyword::Else => true,
            Keyword::Do => false,
            _ => undefined > 1,
        };
        Keyword::ALL.into_iter().filter(could_fit).map(|keyword| keyword.name())
    }

    /// A slip in a keyword reads as a macro, and what fails is some later, innocent keyword.
    fn misspelt_keyword(&self) -> Option<Problem> {
        // Any name of one or two letters is close to `@if` or `@do`.
        let is_suspect = |named: &&Macro| named.body.is_none() && named.name.len() > 3;
        let keywords = Keyword::ALL.map(Keyword::name);
        let is_like_a_built_in = |named: &&Macro| {
            let all = keywords.into_iter().chain(BuiltIn::ALL.map(BuiltIn::name));
            // `@mdo` is as near to `@do` as to `@mod`, but that would be a slip with one more letter.
            let alike = all.filter(|name| name.len() > 3);
            nearest(named.name, alike).and_then(BuiltIn::named).is_some()
        };
        let suspects = self.macros.iter().filter(is_suspect).take(MOST_SUSPECTS);
        let mut suspects = suspects.filter(|named| !is_like_a_built_in(named));
        let (named, help) =
            suspects.find_map(|named| Some((named, Help::did_you_mean(named.name, keywords)?)))?;
        // Parsing stopped at the error, so it has not seen the definitions after that.
        let mut definitions = self.source.text().split(Keyword::Def.name()).skip(1);
        let is_defined_later = definitions.any(|rest| rest.trim_start().starts_with(named.name));
        (!is_defined_later).then(|| named.unknown().help(help))
    }

    /// The nodes up to a closer, and that closer unless the text ended first.
    fn nodes(&mut self, depth: usize) -> Result<(Vec<Syntax>, Option<Written>), Problem> {
        let mut nodes = Vec::new();
        while let Some((keyword, span)) = self.up_to_a_keyword(&mut nodes)? {
            if keyword.is_closer() {
                return Ok((nodes, Some((keyword, span))));
            }
            self.statement((keyword, span), depth + 1, &mut nodes)?;
        }
        Ok((nodes, None))
    }

    /// Adds the nodes that nest nothing, and returns the keyword after them.
    #[inline(never)]
    fn up_to_a_keyword(&mut self, nodes: &mut Vec<Syntax>) -> Result<Option<Written>, Problem> {
        while let Some((token, span)) = self.lexer.next_token()? {
            let span = self.stand_in.unwrap_or(span);
            let word = |word| Syntax::Word(word, span);
            let node = match token {
                Token::Glyph(glyph) => word(Word::Glyph(glyph)),
                Token::Text { as_array, characters } => word(Word::Text { as_array, characters }),
                Token::Number(digit @ 0..=9) => word(Word::Glyph(char::from(b'0' + digit as u8))),
                Token::Number(number) => word(Word::Number(self.speller.spell(number))),
                Token::Name(name) => word(Word::Name(name)),
                Token::Keyword(Keyword::Break) => word(Word::Break),
                Token::Keyword(Keyword::Continue) => word(Word::Continue),
                Token::Macro(name) => Syntax::Use(self.index_of(name, span), span),
                Token::Keyword(keyword) => {
                    let makes_node = !keyword.is_closer() && keyword != Keyword::Def;
                    self.grow(makes_node.into(), span)?;
                    return Ok(Some((keyword, span)));
                }
            };
            match &node {
                Syntax::Word(Word::Number(glyphs), _) => self.grow(glyphs.len(), span)?,
                _ => self.grow(1, span)?,
            }
            nodes.push(node);
        }
        Ok(None)
    }

    /// Counts nodes as they are made, so that a huge source is refused before it fills the memory.
    fn grow(&mut self, nodes: usize, span: Span) -> Result<(), Problem> {
        self.size += nodes as u64;
        macros::check_size(self.size, self.max_memory).map_err(|problem| problem.at(span))
    }

    /// Reads the rest of what `opener` starts, and adds its node if it has one.
    fn statement(
        &mut self,
        opener: Written,
        depth: usize,
        nodes: &mut Vec<Syntax>,
    ) -> Result<(), Problem> {
        use Keyword::{Def, Do, Else, End, If, While};
        let (keyword, span) = opener;
        if keyword == Def {
            return self.definition(span, depth);
        }
        let closers: &[_] = match keyword {
            If => &[End, Else],
            While => &[Do],
            _ => &[End],
        };
        let first = self.part(opener, closers, depth)?;
        let second = match first.closer {
            (End, _) => None,
            _ => Some(self.part(opener, &[End], depth)?),
        };
        nodes.push(block(opener, first, second));
        Ok(())
    }

    /// Reads up to one of `closers`. If another comes, the message asks for the first of them.
    fn part(
        &mut self,
        opener: Written,
        closers: &[Keyword],
        depth: usize,
    ) -> Result<BlockPart, Problem> {
        if depth > MAX_NESTING {
            return Err(too_deep("blocks").at(opener.1));
        }
        match self.nodes(depth)? {
            (nodes, Some((closer, span))) if closers.contains(&closer) => {
                if slips::is_outdented(self.source, opener.1, span) {
                    self.outdented.push(opener);
                }
                Ok(BlockPart { nodes, closer: (closer, span) })
            }
            (_, found) => Err(self.unbalanced(opener, closers[0], found)),
        }
    }

    #[inline(never)]
    fn unbalanced(&self, opener: Written, wanted: Keyword, found: Option<Written>) -> Problem {
        let inner = self.outdented.iter().find(|(_, inner)| inner.start > opener.1.start);
        let lacks = |(opener, span): Written| {
            Problem::invalid(format!("this `{}` has no `{}`", opener.name(), wanted.name()))
                .at(span)
        };
        match (found, wanted) {
            (Some((closer, span)), _) => {
                let [closer, opener, wanted] = [closer, opener.0, wanted].map(Keyword::name);
                let message = format!("`{closer}` where the open `{opener}` needs `{wanted}`");
                Problem::invalid(message).at(span).help(FORMS)
            }
            (None, Keyword::End) => {
                let open = inner.copied().unwrap_or(opener);
                lacks(open).help(slips::add_end(self.source, open.1))
            }
            (None, _) => lacks(opener).help(FORMS),
        }
    }

    #[inline(never)]
    fn definition(&mut self, span: Span, depth: usize) -> Result<(), Problem> {
        let (name, name_span) = match self.lexer.next_token().unwrap_or(None) {
            Some((Token::Macro(name), span)) => (name, span),
            other => {
                return Err(Problem::invalid(
                    "`@def` must be followed by a name that is not a keyword",
                )
                .at(other.map_or(span, |(_, span)| span))
                .help("such as `@def @square :* @end`"));
            }
        };
        let index = self.index_of(name, name_span);
        let body = self.part((Keyword::Def, span), &[Keyword::End], depth)?;
        let keywords = Keywords { opener: span, middle: Some(name_span), end: body.closer.1 };
        match self.macros[index].body.replace((Definition::Written(keywords), body.nodes)) {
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

/// An `@if`, `@while` or `@loop`, from its one or two parts.
#[inline(never)]
fn block((keyword, opener): Written, first: BlockPart, second: Option<BlockPart>) -> Syntax {
    let middle = second.as_ref().map(|_| first.closer.1);
    let keywords = Keywords { opener, middle, end: second.as_ref().unwrap_or(&first).closer.1 };
    match (keyword, second.map(|second| second.nodes)) {
        (Keyword::If, otherwise) => {
            Syntax::If { then: first.nodes, otherwise: otherwise.unwrap_or_default(), keywords }
        }
        (_, Some(body)) => Syntax::Loop { condition: Some(first.nodes), body, keywords },
        (_, None) => Syntax::Loop { condition: None, body: first.nodes, keywords },
    }
}
