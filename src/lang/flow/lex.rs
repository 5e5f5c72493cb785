//! Flow text as tokens.

use super::number::Literal;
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
    Number(Literal),
    Keyword(Keyword),
    /// A macro's name, with its `@`.
    Macro(&'a str),
    Name(NameWord),
    /// `|[a b]|`, with the spans of its names.
    Unpack(Vec<Span>),
    /// `|a b -- x y|` or `||`, with the spans of the names before the dashes and of those after them.
    Signature(Vec<Span>, Vec<Span>),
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
    Elif,
    For,
    Each,
    Fn,
    Return,
}

impl Keyword {
    pub const ALL: [Self; 14] = [
        Self::If,
        Self::Else,
        Self::While,
        Self::Do,
        Self::Loop,
        Self::Break,
        Self::Continue,
        Self::Def,
        Self::End,
        Self::Elif,
        Self::For,
        Self::Each,
        Self::Fn,
        Self::Return,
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
            Self::Elif => "@elif",
            Self::For => "@for",
            Self::Each => "@each",
            Self::Fn => "@fn",
            Self::Return => "@return",
        }
    }

    /// Whether it ends a block, or a part of one.
    pub fn is_closer(self) -> bool {
        matches!(self, Self::Else | Self::Elif | Self::Do | Self::End)
    }

    /// Whether a program may use its name for a macro. Released programs could, before it was a keyword.
    fn can_be_defined(self) -> bool {
        matches!(self, Self::Elif | Self::For | Self::Each | Self::Fn | Self::Return)
    }
}

pub struct Lexer<'a> {
    cursor: Cursor<'a>,
    /// The keywords that this text defines as macros.
    redefined: Vec<Keyword>,
}

impl<'a> Lexer<'a> {
    pub fn new(text: &'a str) -> Self {
        // A macro may be used before its definition, so the definitions are looked for first.
        let mut scout = Self { cursor: Cursor::new(text), redefined: Vec::new() };
        let mut redefined = Vec::new();
        let mut follows_def = false;
        let may_redefine =
            Keyword::ALL.iter().any(|it| it.can_be_defined() && text.contains(it.name()));
        while may_redefine && let Some(next) = scout.next_token().transpose() {
            let keyword = match next {
                Ok((Token::Keyword(keyword), _)) => Some(keyword),
                _ => None,
            };
            let is_new =
                |it: &Keyword| follows_def && it.can_be_defined() && !redefined.contains(it);
            redefined.extend(keyword.filter(is_new));
            follows_def = keyword == Some(Keyword::Def);
        }
        Self { cursor: Cursor::new(text), redefined }
    }

    /// Whether the next token starts with `|`.
    pub fn is_at_names(&mut self) -> bool {
        while self.next_comment().is_some() {}
        self.cursor.rest().starts_with('|')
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
            "|" => {
                let is_in_list = |it: char| it == ' ' || it.is_ascii_alphanumeric();
                self.cursor.skip("[");
                self.cursor.take_while(is_in_list);
                self.cursor.skip("--");
                self.cursor.take_while(is_in_list)
            }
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
        let is_negative = self.skip_before_digit("-");
        let whole = self.cursor.take_while(|character| character.is_ascii_digit());
        if !whole.is_empty() {
            let fraction = match self.skip_before_digit(".") {
                true => self.cursor.take_while(|character| character.is_ascii_digit()),
                false => "",
            };
            return Literal::of(is_negative, whole, fraction).map(Token::Number);
        }
        if self.cursor.take_while(|character| character.is_ascii_alphanumeric()).is_empty() {
            return Err(Problem::invalid("`@` must be followed by digits or a name")
                .help("such as @42, @if or @square"));
        }
        let word = self.cursor.text_since(start);
        let keyword = Keyword::ALL.into_iter().find(|keyword| keyword.name() == word);
        let keyword = keyword.filter(|keyword| !self.redefined.contains(keyword));
        Ok(keyword.map_or(Token::Macro(word), Token::Keyword))
    }

    fn skip_before_digit(&mut self, mark: &str) -> bool {
        let after = self.cursor.rest().strip_prefix(mark);
        after.is_some_and(|after| after.starts_with(|first: char| first.is_ascii_digit()))
            && self.cursor.skip(mark)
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

    /// What follows the first `|` of `|a b c|`, `|[a b]|` or `|a b -- x|`.
    fn names(&mut self) -> Result<Token<'a>, Problem> {
        let rest = self.cursor.rest();
        let is_unpacking = rest.starts_with('[');
        let after_list = |text: &'a str| {
            text.trim_start_matches(|it: char| it.is_ascii_alphanumeric() || it.is_whitespace())
        };
        let list = &rest[usize::from(is_unpacking)..];
        let results = after_list(list).strip_prefix("--").filter(|_| !is_unpacking);
        let has_names = list.trim_start().starts_with(|first: char| first.is_ascii_alphabetic());
        let closer = if is_unpacking { "]|" } else { "|" };
        let is_closed = after_list(results.unwrap_or(list)).starts_with(closer);
        let is_signature = results.is_some() || rest.starts_with('|');
        if !(has_names || is_signature && is_closed) {
            return Err(bar_turns());
        }
        if !is_closed {
            return Err(Problem::invalid(format!("these names have no closing `{closer}`"))
                .help("write `|a b c|`: each an ASCII letter and then letters and digits, with spaces between"));
        }
        self.cursor.skip("[");
        let names = self.list_of_names()?;
        let results = if self.cursor.skip("--") { self.list_of_names()? } else { Vec::new() };
        self.cursor.skip(closer);
        Ok(match (is_unpacking, is_signature) {
            (true, _) => Token::Unpack(names),
            (_, true) => Token::Signature(names, results),
            _ => Token::Name(NameWord::Give(names)),
        })
    }

    fn list_of_names(&mut self) -> Result<Vec<Span>, Problem> {
        let mut names = Vec::new();
        let mut seen = std::collections::BTreeSet::new();
        loop {
            self.cursor.skip_whitespace();
            let start = self.cursor.offset();
            let name = self.cursor.take_while(|character| character.is_ascii_alphanumeric());
            if name.is_empty() {
                return Ok(names);
            }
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
        }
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

pub fn bar_turns() -> Problem {
    Problem::invalid("`|` turns, and in flow the layout makes every turn")
        .help("use @if, @while or @loop; to name places of the stack, write `|a b|`")
}
