//! Tokens as nested blocks, by recursive descent.
//!
//! ```text
//! nodes = { glyph | text | number | macro | name | block | "@break" | "@continue" | "@return" }
//! name  = "|" word { word } "|" | "|[" word { word } "]|" | "$" word | "->" word
//! block = "@if" nodes { "@elif" nodes "@do" nodes } [ "@else" nodes ] "@end"
//!       | "@while" nodes "@do" nodes "@end"
//!       | ( "@loop" | "@for" | "@each" ) nodes "@end"
//!       | "@def" macro nodes "@end"
//!       | "@fn" macro [ "|" { word } [ "--" { word } ] "|" ] nodes "@end"
//! ```
//!
//! A macro may be used before it is defined, so it gets its index when it is first named, and the
//! missing ones are looked for at the end.
//!
//! `nodes`, `statement` and `part` call each other once for each level of nesting. Their frames have
//! to fit a 1 MiB stack a thousand times, so whatever does not recurse is `#[inline(never)]`.

use rustc_hash::FxHashMap;

use super::lex::{Keyword, Lexer, Token, bar_turns};
use super::number::Speller;
use super::syntax::{Definition, Flow, Implied, Keywords, NameWord, Syntax, Word};
use super::{macros, slips};
use crate::lang::penrose::BuiltIn;
use crate::lang::{MAX_NESTING, too_deep};
use crate::source::words::{nearest, quoted};
use crate::source::{Help, Problem, Source, Span};

const FORMS: &str = "blocks are `@if … [@elif … @do …] [@else …] @end`, `@while … @do … @end`, and `@loop`, `@for`, `@each`, `@def @name` or `@fn @name` up to an `@end`";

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

struct Signature {
    parameters: Vec<Span>,
    results: Vec<Span>,
    span: Span,
}

pub fn parse(source: &Source, max_memory: u64) -> Result<Flow, Problem> {
    let mut parser = Parser::new(source, max_memory);
    let main = parser.program().map_err(|problem| {
        let likelier = slips::underscore_in_name(&problem, source)
            .or_else(|| slips::missing_mark(&problem, source))
            .or_else(|| parser.misspelt_keyword());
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
        let defined =
            self.macros.iter().filter(|named| named.body.is_some() && named.name.starts_with('@'));
        defined.map(|named| named.name).chain(BuiltIn::ALL.map(BuiltIn::name))
    }

    /// The blocks are balanced, so a keyword that opens or ends one fits only if its partner is misspelt too.
    fn keywords_that_could_fit(&self) -> impl Iterator<Item = &str> {
        let undefined = self.macros.iter().filter(|named| named.body.is_none()).count();
        let could_fit = move |keyword: &Keyword| match keyword {
            Keyword::Break | Keyword::Continue | Keyword::Return | Keyword::Else => true,
            Keyword::Do | Keyword::Elif => false,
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
        let after = |keyword: Keyword| self.source.text().split(keyword.name()).skip(1);
        let mut definitions = after(Keyword::Def).chain(after(Keyword::Fn));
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
                Token::Number(literal) => word(literal.word(&mut self.speller)),
                Token::Unpack(names) => {
                    let glyphs = self.unpacking(names.len());
                    self.grow(glyphs.len(), span)?;
                    nodes.push(word(Word::Glyphs(glyphs)));
                    word(Word::Name(NameWord::Give(names)))
                }
                Token::Signature(..) => return Err(self.stray_signature(span)),
                Token::Keyword(Keyword::Return) => word(Word::Return),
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
                Syntax::Word(Word::Glyphs(glyphs) | Word::Decimal(_, glyphs), _) => {
                    self.grow(glyphs.len(), span)?
                }
                _ => self.grow(1, span)?,
            }
            nodes.push(node);
        }
        Ok(None)
    }

    /// The glyphs that replace an array by its first items. The array stays on top until the last is taken.
    fn unpacking(&mut self, items: usize) -> String {
        let earlier =
            (0..items as u64 - 1).map(|index| format!(":{}[s", self.speller.spell(index)));
        String::from_iter(earlier) + &self.speller.spell(items as u64 - 1) + "["
    }

    fn stray_signature(&self, span: Span) -> Problem {
        match self.source.slice(span) {
            "||" => bar_turns().at(Span { end: span.start + 1, ..span }),
            _ => Problem::invalid("only a function has results").at(span).help(
                "write this right after `@fn @name`, or leave out the `--` and the names after it",
            ),
        }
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
        use Keyword::{Def, Do, Each, Elif, Else, End, Fn, For, If, While};
        let closers: &[_] = match opener.0 {
            Def | Fn => return self.definition(opener, depth, nodes),
            If => &[End, Else, Elif],
            While => &[Do],
            _ => &[End],
        };
        let first = self.part(opener, closers, depth)?;
        let second = match first.closer {
            (End, _) => None,
            (Elif, span) => Some(self.elif(opener, span, depth)?),
            _ => Some(self.part(opener, &[End], depth)?),
        };
        match opener.0 {
            For | Each => self.rounds(opener, first, nodes),
            _ => nodes.push(block(opener, first, second)),
        }
        Ok(())
    }

    /// Reads `@elif C @do B … @end` as `@else C @if B … @end @end`, in which `@do` stands for the `@if`.
    #[inline(never)]
    fn elif(&mut self, opener: Written, span: Span, depth: usize) -> Result<BlockPart, Problem> {
        let mut test = self.part((Keyword::Elif, span), &[Keyword::Do], depth)?;
        // The `@end` belongs to the first `@if`, so that is what a message about it has to name.
        self.statement(opener, depth + 1, &mut test.nodes)?;
        if let Some(Syntax::If { keywords, .. }) = test.nodes.last_mut() {
            keywords.opener = test.closer.1;
            test.closer = (Keyword::End, keywords.end);
        }
        Ok(test)
    }

    /// Adds what a `@for` or an `@each` stands for, as [`Implied`] shows it.
    #[inline(never)]
    fn rounds(&mut self, (keyword, opener): Written, part: BlockPart, nodes: &mut Vec<Syntax>) {
        let start = if keyword == Keyword::For { BuiltIn::Range } else { BuiltIn::Items };
        let BlockPart { nodes: mut body, closer: (_, end) } = part;
        let implied = |word, span| Syntax::Word(Word::Implied(word), span);
        body.insert(0, implied(Implied::Round(start), opener));
        body.push(implied(Implied::EndRound, end));
        let condition = Some(vec![implied(Implied::HasRound, opener)]);
        nodes.extend([
            Syntax::Use(self.index_of(start.name(), opener), opener),
            Syntax::Loop {
                condition,
                body,
                keywords: Keywords { opener, middle: Some(opener), end },
            },
            implied(Implied::EndRounds(start), end),
        ]);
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

    /// Reads the rest of a `@def` or an `@fn`.
    #[inline(never)]
    fn definition(
        &mut self,
        opener: Written,
        depth: usize,
        nodes: &mut Vec<Syntax>,
    ) -> Result<(), Problem> {
        let (name, name_span) = self.defined_name(opener)?;
        let index = self.index_of(name, name_span);
        let signature =
            (opener.0 == Keyword::Fn).then(|| self.signature(opener.1, depth)).transpose()?;
        let BlockPart { nodes: mut body, closer: (_, end) } =
            self.part(opener, &[Keyword::End], depth)?;
        let keywords = Keywords { opener: opener.1, middle: Some(name_span), end };
        let mut definition = Definition::Written(keywords);
        if let Some(Signature { parameters, results, span }) = signature {
            definition = Definition::Function { keywords, parameters: parameters.clone(), results };
            if !parameters.is_empty() {
                body.insert(0, Syntax::Word(Word::Name(NameWord::Give(parameters)), span));
            }
            body.push(Syntax::Word(Word::Implied(Implied::EndFunction), end));
            nodes.push(Syntax::Function(index, opener.1));
        }
        match self.macros[index].body.replace((definition, body)) {
            Some(_) => {
                Err(Problem::invalid(format!("{} is defined twice", quoted(name))).at(name_span))
            }
            None => Ok(()),
        }
    }

    #[inline(never)]
    fn defined_name(&mut self, (keyword, span): Written) -> Result<(&'a str, Span), Problem> {
        let other = match self.lexer.next_token().unwrap_or(None) {
            Some((Token::Macro(name), span)) => return Ok((name, span)),
            other => other,
        };
        let message =
            format!("`{}` must be followed by a name that is not a keyword", keyword.name());
        Err(Problem::invalid(message).at(other.map_or(span, |(_, span)| span)).help(
            match keyword {
                Keyword::Def => "such as `@def @square :* @end`",
                _ => "such as `@fn @square |x -- square| $x $x * @end`",
            },
        ))
    }

    /// Reads what follows the name of a function. Without `|…|` it has no parameters and no results.
    #[inline(never)]
    fn signature(&mut self, opener: Span, depth: usize) -> Result<Signature, Problem> {
        if depth > 1 {
            return Err(Problem::invalid("a function has to be defined outside any block")
                .at(opener)
                .help("move it out, or add the `@end` that is missing before it"));
        }
        let next = if self.lexer.is_at_names() { self.lexer.next_token()? } else { None };
        let (parameters, results, span) = match next {
            None => (Vec::new(), Vec::new(), opener),
            Some((Token::Name(NameWord::Give(parameters)), span)) => (parameters, Vec::new(), span),
            Some((Token::Signature(parameters, results), span)) => (parameters, results, span),
            Some((_, span)) => {
                return Err(Problem::invalid("a parameter cannot be unpacked here")
                    .at(span)
                    .help("name the array, and unpack it in the body: `|pair| $pair |[a b]|`"));
            }
        };
        Ok(Signature { parameters, results, span })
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
