//! Comments, and the tokens of one line.
//!
//! `+` and `-` are symbols as well as the signs of numbers, so the parser says what it is ready for.

use crate::source::{Cursor, Problem, Span, shebang};

pub fn is_symbol(character: char) -> bool {
    character.is_ascii_uppercase() || "+-[]{}^<>@;=?".contains(character)
}

pub fn is_in_name(character: char) -> bool {
    character.is_ascii_lowercase() || character == '_'
}

pub struct Comment {
    pub span: Span,
    /// A `/*` without its `*/` runs to the end of the text.
    is_closed: bool,
}

pub fn comments(text: &str) -> impl Iterator<Item = Comment> {
    let first_line = shebang(text).map(|span| Comment { span, is_closed: true });
    let mut offset = first_line.as_ref().map_or(0, |line| line.span.range().end);
    first_line.into_iter().chain(std::iter::from_fn(move || {
        let mut pairs = text.as_bytes()[offset..].windows(2);
        let start = offset + pairs.position(|pair| pair == b"//" || pair == b"/*")?;
        let rest = &text[start..];
        let length = match rest.strip_prefix("/*") {
            Some(inside) => inside.find("*/").map(|length| length + "/**/".len()),
            None => Some(rest.find('\n').unwrap_or(rest.len())),
        };
        offset = start + length.unwrap_or(rest.len());
        Some(Comment { span: Span::new(start, offset), is_closed: length.is_some() })
    }))
}

/// The text with its comments turned to spaces, so that every offset stays the same. A comment over
/// several lines keeps its line ends, unless it `joins_lines`.
pub fn without_comments(text: &str, joins_lines: bool) -> Result<String, Problem> {
    let mut plain = String::with_capacity(text.len());
    for Comment { span, is_closed } in comments(text) {
        if !is_closed {
            let opener = Span { end: span.start + 2, ..span };
            return Err(Problem::invalid("this comment never closes")
                .at(opener)
                .help("end it with */"));
        }
        plain += &text[plain.len()..span.range().start];
        let blank = |byte| if byte == b'\n' && !joins_lines { '\n' } else { ' ' };
        plain.extend(text[span.range()].bytes().map(blank));
    }
    plain += &text[plain.len()..];
    Ok(plain)
}

/// What looks like a number or a colour. The parser finds out whether it is one.
pub enum Literal<'a> {
    Number(&'a str),
    /// Without its `#`.
    Color(&'a str),
}

/// What a term starts with. Arguments may follow.
#[derive(Clone, Copy)]
pub enum Head<'a> {
    Symbol(char),
    Name(&'a str),
}

/// Each method first moves past white space.
pub struct Lexer<'a> {
    pub cursor: Cursor<'a>,
}

impl<'a> Lexer<'a> {
    pub fn new(text: &'a str, line: Span) -> Self {
        Self { cursor: Cursor::within(text, line) }
    }

    /// Where the next token starts.
    pub fn start(&mut self) -> usize {
        self.cursor.skip_whitespace();
        self.cursor.offset()
    }

    pub fn take(&mut self, wanted: impl Fn(char) -> bool) -> Option<(char, Span)> {
        self.cursor.skip_whitespace();
        self.cursor.take_if(wanted)
    }

    pub fn skip(&mut self, wanted: char) -> bool {
        self.take(|character| character == wanted).is_some()
    }

    pub fn word(&mut self, wanted: impl Fn(char) -> bool) -> &'a str {
        self.cursor.skip_whitespace();
        self.cursor.take_while(wanted)
    }

    pub fn literal(&mut self) -> Option<Literal<'a>> {
        if self.skip('#') {
            return Some(Literal::Color(self.word(char::is_alphanumeric)));
        }
        let rest = self.cursor.rest();
        let unsigned = rest.strip_prefix(['-', '+']).unwrap_or(rest);
        let is_number = unsigned.starts_with(|first: char| first.is_ascii_digit() || first == '.');
        let is_in_number =
            |character: char| character.is_ascii_digit() || "+-.e".contains(character);
        is_number.then(|| Literal::Number(self.word(is_in_number)))
    }

    pub fn head(&mut self) -> Option<Head<'a>> {
        if let Some((symbol, _)) = self.take(is_symbol) {
            return Some(Head::Symbol(symbol));
        }
        let name = self.word(is_in_name);
        (!name.is_empty()).then_some(Head::Name(name))
    }

    pub fn expected(&mut self, what: &str) -> Problem {
        let start = self.start();
        let found = match self.cursor.take() {
            Some((character, _)) => format!("`{character}`"),
            None => "the end of the line".to_owned(),
        };
        Problem::invalid(format!("expected {what}, but found {found}"))
            .at(self.cursor.span_since(start))
    }

    /// Refuses whatever is left of the line.
    pub fn finish(&mut self) -> Result<(), Problem> {
        if self.cursor.rest().trim_start().is_empty() {
            return Ok(());
        }
        let help = "symbols are A to Z and + - [ ] { } ^ < > @ ; = ?; names are a to z and _; arithmetic is written as add(a, b)";
        Err(self.expected("the end of the line").help(help))
    }
}
