//! Flow text as tokens.

use super::Sign;
use crate::lang::penrose::{Dialect, Instruction, decode_picture, unknown_glyph_help};
use crate::source::{Problem, Span};

pub enum Token<'a> {
    Glyph(char),
    Text {
        as_array: bool,
        characters: Vec<Sign>,
    },
    Number(u64),
    /// A keyword or a macro's name, with its `@`.
    Word(&'a str),
}

pub struct Lexer<'a> {
    text: &'a str,
    offset: usize,
}

impl<'a> Lexer<'a> {
    pub fn new(text: &'a str) -> Self {
        Self { text, offset: 0 }
    }

    fn take_while(&mut self, wanted: impl Fn(char) -> bool) -> &'a str {
        let rest = &self.text[self.offset..];
        let taken = &rest[..rest.find(|character| !wanted(character)).unwrap_or(rest.len())];
        self.offset += taken.len();
        taken
    }

    fn take(&mut self) -> Option<Sign> {
        let character = self.text[self.offset..].chars().next()?;
        let span = Span::of_char(self.offset, character);
        self.offset = span.range().end;
        Some((character, span))
    }

    pub fn next_token(&mut self) -> Result<Option<(Token<'a>, Span)>, Problem> {
        self.take_while(char::is_whitespace);
        while self.text[self.offset..].starts_with("//") {
            self.take_while(|character| character != '\n');
            self.take_while(char::is_whitespace);
        }
        let start = self.offset;
        let Some((first, _)) = self.take() else { return Ok(None) };
        let token = if first == '@' { self.word(start) } else { self.glyph(first) };
        let span = Span::new(start, self.offset);
        token.map(|token| Some((token, span))).map_err(|problem| problem.at(span))
    }

    fn word(&mut self, start: usize) -> Result<Token<'a>, Problem> {
        let digits = self.take_while(|character| character.is_ascii_digit());
        if !digits.is_empty() {
            let number = digits.parse().ok().filter(|number| *number <= 1 << 53);
            return number.map(Token::Number).ok_or_else(|| {
                Problem::invalid("this number is too large to be exact")
                    .help("the largest is 2⁵³, 9007199254740992")
            });
        }
        if self.take_while(|character| character.is_ascii_alphanumeric()).is_empty() {
            return Err(Problem::invalid("`@` must be followed by digits or a name")
                .help("such as @42, @if or @square"));
        }
        Ok(Token::Word(&self.text[start..self.offset]))
    }

    fn glyph(&mut self, glyph: char) -> Result<Token<'a>, Problem> {
        let decoded = |(character, span): Sign| (decode_picture(character), span);
        match Instruction::of(glyph, Dialect::Penrose) {
            Instruction::QuoteOne => {
                let quoted = self
                    .take()
                    .ok_or_else(|| Problem::invalid("no character follows this backquote"))?;
                Ok(Token::Text { as_array: false, characters: vec![decoded(quoted)] })
            }
            Instruction::Quote { as_array } => {
                if !self.text[self.offset..].contains(glyph) {
                    return Err(Problem::invalid("this string never closes")
                        .help(format!("end it with {glyph}")));
                }
                let inside = std::iter::from_fn(|| self.take())
                    .take_while(|(character, _)| *character != glyph);
                Ok(Token::Text { as_array, characters: inside.map(decoded).collect() })
            }
            Instruction::Turn(_) | Instruction::Branch(_) => Err(Problem::invalid(format!(
                "`{glyph}` turns, and in flow the layout makes every turn"
            ))
            .help("use @if, @while or @loop; `(` and `)` are less than and greater than")),
            Instruction::Unknown => Err(Problem::invalid(format!("`{glyph}` is no instruction"))
                .help(unknown_glyph_help(glyph))),
            _ => Ok(Token::Glyph(glyph)),
        }
    }
}
