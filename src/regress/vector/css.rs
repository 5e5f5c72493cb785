//! CSS as tokens, without its comments and idle white space.

use std::fmt::{self, Display};

use cssparser::{ParseError, Parser, Token as Lexeme};

#[derive(Clone, Debug, PartialEq)]
pub enum Token {
    Space,
    /// A comment is kept only where it separates two tokens that would otherwise be one.
    Comment,
    /// An identifier without escapes.
    Word(String),
    /// `#name` in a selector.
    Id(String),
    /// `#name` anywhere else, such as a colour.
    Hash(String),
    /// The address in `url(…)`.
    Address(String),
    /// One character of punctuation.
    Mark(char),
    /// `opener` is a bracket, or a function's name with its bracket.
    Block {
        opener: String,
        content: Vec<Token>,
    },
    /// A number, a string, an at-keyword or anything else, as it was written.
    Other(String),
}

/// A rule, which has a selector or an at-rule's head, and the content of its braces.
pub struct Rule {
    pub prelude: Vec<Token>,
    pub block: Option<Vec<Token>>,
}

pub struct Declaration {
    pub name: String,
    pub value: String,
}

impl Token {
    fn is_braces(&self) -> bool {
        matches!(self, Self::Block { opener, .. } if opener == "{")
    }

    fn is_separator(&self) -> bool {
        matches!(self, Self::Mark(';' | ',')) || self.is_braces()
    }
}

/// The tokens of a value, or of a `style` attribute.
pub fn parse_declarations(css: &str) -> Vec<Token> {
    tidy_block(tokenize(&mut Parser::new(css)))
}

pub fn parse_sheet(css: &str) -> Vec<Rule> {
    let mut rules = rules(&tokenize(&mut Parser::new(css)));
    rules.iter_mut().for_each(|rule| mark_ids(&mut rule.prelude));
    rules
}

/// The rules of a sheet, or of the block of an at-rule.
pub fn rules(tokens: &[Token]) -> Vec<Rule> {
    let mut rules = Vec::new();
    let mut prelude = Vec::new();
    for token in tokens {
        let block = match token {
            Token::Block { content, .. } if token.is_braces() => Some(content.clone()),
            // Only an at-rule ends with `;`. Any other `;` becomes part of the next selector and makes it
            // invalid.
            Token::Mark(';') if at_keyword(&prelude).is_some() => None,
            _ => {
                prelude.push(token.clone());
                continue;
            }
        };
        rules.push(Rule { prelude: std::mem::take(&mut prelude), block });
    }
    if !prelude.is_empty() {
        rules.push(Rule { prelude, block: None });
    }
    rules
}

/// The name of an at-rule, such as `media` for a prelude that starts with `@media`.
pub fn at_keyword(prelude: &[Token]) -> Option<&str> {
    match prelude.first()? {
        Token::Other(text) => text.strip_prefix('@'),
        _ => None,
    }
}

/// The declarations of a block. Anything that is not a declaration, such as a nested rule, gets an empty
/// name.
pub fn declarations(block: &[Token]) -> Vec<Declaration> {
    let pieces = block.split(|token| *token == Token::Mark(';')).filter(|piece| !piece.is_empty());
    let declaration = |piece: &[Token]| match piece {
        [Token::Word(name), Token::Mark(':'), value @ ..] if !holds_rules(value) => {
            Declaration { name: name.clone(), value: Written(value).to_string() }
        }
        _ => Declaration { name: String::new(), value: Written(piece).to_string() },
    };
    pieces.map(declaration).collect()
}

pub fn holds_rules(block: &[Token]) -> bool {
    block.iter().any(Token::is_braces)
}

/// Calls `visit` with every token, at any depth.
pub fn walk<'a>(tokens: &'a [Token], visit: &mut impl FnMut(&'a Token)) {
    for token in tokens {
        visit(token);
        if let Token::Block { content, .. } = token {
            walk(content, visit);
        }
    }
}

/// A copy in which each id that is selected or addressed has the name that `rename` gives it.
pub fn with_ids_renamed(tokens: &[Token], rename: &impl Fn(&str) -> String) -> Vec<Token> {
    let renamed = |token: &Token| match token {
        Token::Id(id) => Token::Id(rename(id)),
        Token::Address(address) if address.starts_with('#') => {
            Token::Address(format!("#{}", rename(&address[1..])))
        }
        Token::Block { opener, content } => {
            Token::Block { opener: opener.clone(), content: with_ids_renamed(content, rename) }
        }
        _ => token.clone(),
    };
    tokens.iter().map(renamed).collect()
}

fn tokenize(parser: &mut Parser) -> Vec<Token> {
    let mut tokens = Vec::new();
    loop {
        let start = parser.position();
        let Ok(lexeme) = parser.next_including_whitespace_and_comments().cloned() else {
            return without_idle_space(tokens);
        };
        let written = parser.slice_from(start);
        tokens.push(match lexeme {
            Lexeme::WhiteSpace(_) => Token::Space,
            Lexeme::Comment(_) => Token::Comment,
            Lexeme::Ident(word) if *word == *written => Token::Word(written.into()),
            Lexeme::IDHash(name) if *name == written[1..] => Token::Hash(name.to_string()),
            Lexeme::UnquotedUrl(address) => Token::Address(address.to_string()),
            Lexeme::Delim(mark) => Token::Mark(mark),
            Lexeme::Colon => Token::Mark(':'),
            Lexeme::Semicolon => Token::Mark(';'),
            Lexeme::Comma => Token::Mark(','),
            Lexeme::Function(_)
            | Lexeme::ParenthesisBlock
            | Lexeme::SquareBracketBlock
            | Lexeme::CurlyBracketBlock => {
                let content = parser.parse_nested_block(|inner| Ok(tokenize(inner)));
                content.map_or_else(
                    |_: ParseError<()>| too_deep(parser, start),
                    |content| block(written, content),
                )
            }
            _ => Token::Other(written.into()),
        });
    }
}

/// A block that is nested deeper than the parser's limit is kept as one token, together with the rest of the
/// block around it. A backslash is added so that it counts as CSS that may read anything.
fn too_deep(parser: &mut Parser, start: cssparser::SourcePosition) -> Token {
    while parser.next_including_whitespace_and_comments().is_ok() {}
    Token::Other(format!("\\{}", parser.slice_from(start)))
}

fn block(opener: &str, content: Vec<Token>) -> Token {
    if let [Token::Other(text)] = &content[..]
        && opener.eq_ignore_ascii_case("url(")
        && let Ok(address) = Parser::new(text).expect_string()
    {
        return Token::Address(address.to_string());
    }
    let content = if opener == "{" { tidy_block(content) } else { content };
    Token::Block { opener: opener.into(), content }
}

/// Drops white space at the ends of a block and beside a separator, and reduces any other run of it to one
/// space.
fn without_idle_space(tokens: Vec<Token>) -> Vec<Token> {
    let mut kept: Vec<Token> = Vec::new();
    let mut gap = None;
    for token in tokens {
        match token {
            Token::Space => gap = Some(Token::Space),
            Token::Comment => gap = gap.or(Some(Token::Comment)),
            _ => {
                let follows_content = kept.last().is_some_and(|last| !last.is_separator());
                kept.extend(gap.take().filter(|_| follows_content && !token.is_separator()));
                kept.push(token);
            }
        }
    }
    kept
}

/// Drops the spaces around each declaration's colon and the last `;`, and finds the ids in nested rules.
fn tidy_block(tokens: Vec<Token>) -> Vec<Token> {
    let mut tidied = Vec::new();
    for piece in tokens.split_inclusive(|token| *token == Token::Mark(';') || token.is_braces()) {
        let mut piece = piece.to_vec();
        if holds_rules(&piece) {
            let braces = piece.len() - 1;
            mark_ids(&mut piece[..braces]);
        } else if let [Token::Word(_), Token::Mark(':'), ..]
        | [Token::Word(_), Token::Space, Token::Mark(':'), ..] = piece[..]
        {
            for position in [1, 2] {
                if piece.get(position) == Some(&Token::Space) {
                    piece.remove(position);
                }
            }
        }
        tidied.append(&mut piece);
    }
    if tidied.last() == Some(&Token::Mark(';')) {
        tidied.pop();
    }
    tidied
}

fn mark_ids(prelude: &mut [Token]) {
    // Braces may also follow an at-rule's condition or a custom property, where `#abc` can be a colour.
    let is_custom = matches!(prelude.first(), Some(Token::Word(name)) if name.starts_with("--"));
    if is_custom || at_keyword(prelude).is_some() {
        return;
    }
    for token in prelude {
        if let Token::Hash(name) = token {
            *token = Token::Id(std::mem::take(name));
        }
    }
}

/// Prints tokens as CSS that means the same.
pub struct Written<'a>(pub &'a [Token]);

impl Display for Written<'_> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.iter().try_for_each(|token| match token {
            Token::Space => out.write_str(" "),
            Token::Comment => out.write_str("/**/"),
            Token::Word(text) | Token::Other(text) => out.write_str(text),
            Token::Id(name) | Token::Hash(name) => write!(out, "#{name}"),
            Token::Address(address) if address.contains(['(', ')', ' ', '"', '\'', '\\']) => {
                write!(out, "url({address:?})")
            }
            Token::Address(address) => write!(out, "url({address})"),
            Token::Mark(mark) => write!(out, "{mark}"),
            Token::Block { opener, content } => {
                let closer = match opener.as_str() {
                    "{" => '}',
                    "[" => ']',
                    _ => ')',
                };
                write!(out, "{opener}{}{closer}", Written(content))
            }
        })
    }
}

impl Rule {
    pub fn tokens(&self) -> Vec<Token> {
        let end = match &self.block {
            Some(content) => Token::Block { opener: "{".into(), content: content.clone() },
            None => Token::Mark(';'),
        };
        self.prelude.iter().cloned().chain([end]).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn tidy(css: &str) -> String {
        parse_sheet(css).iter().map(|rule| Written(&rule.tokens()).to_string()).collect()
    }

    #[test]
    fn only_idle_space_and_comments_go() {
        assert_eq!(tidy(" a  b , c { fill : red ; /* x */ }\n"), "a b,c{fill:red}");
        assert_eq!(tidy("@media print { a :hover { x : y } }"), "@media print{a :hover{x:y}}");
        assert_eq!(tidy("a{content:'x  /* y */'}"), "a{content:'x  /* y */'}");
        assert_eq!(tidy("a{fill:re/* x */d}"), "a{fill:re/**/d}");
        assert_eq!(tidy("a{fill:url( '#b' )};c{}"), "a{fill:url(#b)};c{}");
    }

    #[test]
    fn a_colour_is_not_taken_for_an_id() {
        let rule = &parse_sheet("#abc{fill:#abc;stroke:url(#abc)}")[0];
        let renamed = with_ids_renamed(&rule.tokens(), &|_| "n".into());
        assert_eq!(Written(&renamed).to_string(), "#n{fill:#abc;stroke:url(#n)}");
    }

    #[test]
    fn what_nests_too_deep_is_kept() {
        let deep = |inner: &str| tidy(&format!("a{{b:{}{inner}}}", "(".repeat(500)));
        assert_ne!(deep("1"), deep("2"));
    }
}
