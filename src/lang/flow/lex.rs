//! Flow text as tokens.

use super::syntax::{NameWord, Sign};
use crate::lang::penrose::{Dialect, Instruction, decode_picture, unknown_glyph_help};
use crate::source::words::quoted;
use crate::source::{Cursor, Problem, Span};

pub enum Token<'a> {
    Glyph(char),
    Text {
        as_array: bool,
        characters: Vec<Sign>,
    },
    Number(u64),
    Keyword(Keyword),
    /// A macro's name, with its `@`.
    Macro(&'a str),
    Name(NameWord),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Keyword {
    If,
    Else,
    While,
    Do,
    Loop,
    Break,
    Continue,
    Def,
    End,
}

impl Keyword {
    pub const ALL: [Self; 9] = [
        Self::If,
        Self::Else,
        Self::While,
        Self::Do,
        Self::Loop,
        Self::Break,
        Self::Continue,
        Self::Def,
        Self::End,
    ];

    pub fn name(self) -> &'static str {
        match self {
            Self::If => "@if",
            Self::Else => "@else",
            Self::While => "@while",
            Self::Do => "@do",
            Self::Loop => "@loop",
            Self::Break => "@break",
            Self::Continue => "@continue",
            Self::Def => "@def",
            Self::End => "@end",
        }
    }

    /// Whether it ends a block, or a part of one.
    pub fn is_closer(self) -> bool {
        matches!(self, Self::Else | Self::Do | Self::End)
    }
}

pub struct Lexer<'a> {
    cursor: Cursor<'a>,
}

impl<'a> Lexer<'a> {
    pub fn new(text: &'a str) -> Self {
        Self { cursor: Cursor::new(text) }
    }

    /// Moves past white space, and past the comment after it if there is one.
    pub fn next_comment(&mut self) -> Option<Span> {
        self.cursor.skip_whitespace();
        let start = self.cursor.offset();
        (self.cursor.skip_shebang() || self.cursor.skip("//")).then(|| {
            self.cursor.take_while(|character| character != '\n');
            self.cursor.span_since(start)
        })
    }

    /// Moves past the rest of what a token that had an error was meant to be, and gives its whole span.
    pub fn recover(&mut self, read: Span, text: &str) -> Span {
        match &text[read.range()] {
            "'" | "\"" => self.cursor.take_while(|character| character != '\n'),
            "|" => self
                .cursor
                .take_while(|character| character == ' ' || character.is_ascii_alphanumeric()),
            _ => "",
        };
        self.cursor.span_since(read.range().start)
    }

    /// `None` at the end of the text. An error uses up at least one character, so that a caller can
    /// go on after it.
    pub fn next_token(&mut self) -> Result<Option<(Token<'a>, Span)>, Problem> {
        while self.next_comment().is_some() {}
        let start = self.cursor.offset();
        let Some((first, _)) = self.cursor.take() else { return Ok(None) };
        let token = match first {
            '@' => self.word(start),
            '|' => self.names(),
            '$' => self.name("$").map(NameWord::Load).map(Token::Name),
            '-' if self.cursor.skip(">") => self.name("->").map(NameWord::Store).map(Token::Name),
            _ => self.glyph(first),
        };
        let span = self.cursor.span_since(start);
        token.map(|token| Some((token, span))).map_err(|problem| problem.at(span))
    }

    /// What follows the `@` at `start`.
    fn word(&mut self, start: usize) -> Result<Token<'a>, Problem> {
        let digits = self.cursor.take_while(|character| character.is_ascii_digit());
        if !digits.is_empty() {
            let number = digits.parse().ok().filter(|number| *number <= 1 << 53);
            return number.map(Token::Number).ok_or_else(|| {
                Problem::invalid("this number is too large to be exact")
                    .help("the largest is 2⁵³, 9007199254740992")
            });
        }
        if self.cursor.take_while(|character| character.is_ascii_alphanumeric()).is_empty() {
            return Err(Problem::invalid("`@` must be followed by digits or a name")
                .help("such as @42, @if or @square"));
        }
        let word = self.cursor.text_since(start);
        let keyword = Keyword::ALL.into_iter().find(|keyword| keyword.name() == word);
        Ok(keyword.map_or(Token::Macro(word), Token::Keyword))
    }

    /// The name after `mark`, which is spelled as a macro's is.
    fn name(&mut self, mark: &str) -> Result<Span, Problem> {
        if !self.cursor.rest().starts_with(|first: char| first.is_ascii_alphabetic()) {
            return Err(Problem::invalid(format!("`{mark}` must be followed by a name"))
                .help(format!("such as `{mark}sum`, after `|sum|`; a name is an ASCII letter, and then letters and digits")));
        }
        let start = self.cursor.offset();
        self.cursor.take_while(|character| character.is_ascii_alphanumeric());
        Ok(self.cursor.span_since(start))
    }

    /// What follows the first `|` of `|a b c|`.
    fn names(&mut self) -> Result<Token<'a>, Problem> {
        let rest = self.cursor.rest();
        let is_inside =
            |character: char| character.is_ascii_alphanumeric() || character.is_whitespace();
        let inside = &rest[..rest.find(|character| !is_inside(character)).unwrap_or(rest.len())];
        if !inside.trim_start().starts_with(|first: char| first.is_ascii_alphabetic()) {
            return Err(Problem::invalid("`|` turns, and in flow the layout makes every turn")
                .help("use @if, @while or @loop; to name places of the stack, write `|a b|`"));
        }
        if !rest[inside.len()..].starts_with('|') {
            return Err(Problem::invalid("these names have no closing `|`")
                .help("write `|a b c|`: each an ASCII letter and then letters and digits, with spaces between"));
        }
        let mut names = Vec::new();
        let mut seen = std::collections::BTreeSet::new();
        while !self.cursor.skip("|") {
            self.cursor.skip_whitespace();
            let start = self.cursor.offset();
            let name = self.cursor.take_while(|character| character.is_ascii_alphanumeric());
            if name.starts_with(|first: char| first.is_ascii_digit()) {
                return Err(Problem::invalid(format!("{} is no name", quoted(name)))
                    .help("a name starts with a letter"));
            }
            if !seen.insert(name) {
                return Err(Problem::invalid(format!(
                    "{} is given to two places at once",
                    quoted(name)
                )));
            }
            names.push(self.cursor.span_since(start));
            self.cursor.skip_whitespace();
        }
        Ok(Token::Name(NameWord::Give(names)))
    }

    fn glyph(&mut self, glyph: char) -> Result<Token<'a>, Problem> {
        let decoded = |(character, span): Sign| (decode_picture(character), span);
        match Instruction::of(glyph, Dialect::Penrose) {
            Instruction::QuoteOne => {
                let character = self
                    .cursor
                    .take()
                    .ok_or_else(|| Problem::invalid("no character follows this backquote"))?;
                Ok(Token::Text { as_array: false, characters: vec![decoded(character)] })
            }
            Instruction::Quote { as_array } => {
                if !self.cursor.rest().contains(glyph) {
                    return Err(Problem::invalid("this string never closes")
                        .help(format!("end it with {glyph}")));
                }
                // `take_while` also uses up the closing quote.
                let inside = std::iter::from_fn(|| self.cursor.take())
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
