//! Tokens by their category.

use super::lex::{Lexer, Token};
use crate::lang::penrose::{Dialect, category_of};
use crate::lang::{Category, Highlights};
use crate::source::Source;

pub fn highlight(source: &Source) -> Highlights {
    let mut lexer = Lexer::new(source.text());
    let mut highlights = Highlights::new();
    loop {
        while let Some(comment) = lexer.next_comment() {
            highlights.push((comment, Category::Comment));
        }
        let Ok(next) = lexer.next_token() else { continue };
        let Some((token, span)) = next else { return highlights };
        let category = match token {
            Token::Glyph(glyph) => category_of(glyph, Dialect::Penrose),
            Token::Text { .. } => Category::Text,
            Token::Name(_) | Token::Unpack(_) | Token::Signature(..) => Category::Stack,
            Token::Number(_) => Category::Constant,
            Token::Keyword(_) | Token::Macro(_) => Category::Control,
        };
        highlights.push((span, category));
    }
}
