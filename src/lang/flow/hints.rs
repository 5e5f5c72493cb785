//! Digits that were probably meant as one number.

use super::lex::{Lexer, Token};
use crate::source::{Hint, HintKind, Source, Span};

/// `12+` adds two digits and `01a` wraps one, so a run of digits is suspect only when what follows
/// it does not use them up: `100(`, `42N`, or `:10(`, where the copy is left over.
pub fn hints(source: &Source) -> Vec<Hint> {
    let mut lexer = Lexer::new(source.text());
    let tokens = std::iter::from_fn(|| lexer.next_token().ok().flatten());
    let glyph_of = |token| if let Token::Glyph(glyph) = token { glyph } else { '@' };
    let glyphs: Vec<_> = tokens.map(|(token, span)| (glyph_of(token), span)).collect();
    let mut hints = Vec::new();
    let mut start = 0;
    let runs = glyphs.chunk_by(|(a, left), (b, right)| {
        a.is_ascii_digit() && b.is_ascii_digit() && left.end == right.start
    });
    for run in runs {
        let before = glyphs[..start].last();
        let after = &glyphs[start + run.len()..];
        start += run.len();
        let operators = after.iter().take_while(|(glyph, _)| "+-*/!()=".contains(*glyph)).count();
        let is_suspect = match (operators, after.first()) {
            _ if run.len() < 2 || run[0].0 == '0' => false,
            (0, Some(('N' | 'I', _))) => {
                !after.iter().skip(1).take(4).any(|(glyph, _)| "NI".contains(*glyph))
            }
            (0, _) => false,
            _ => {
                operators + 1 < run.len()
                    || (operators < run.len() && before.is_some_and(|(glyph, _)| *glyph == ':'))
            }
        };
        if is_suspect {
            let span = Span { start: run[0].1.start, end: run[run.len() - 1].1.end };
            let message = format!("this pushes {} digits, one at a time", run.len());
            let help = format!("for one number write `@{}`", source.slice(span));
            hints.push(Hint::new(HintKind::Digits, span, message, help));
        }
    }
    hints
}
