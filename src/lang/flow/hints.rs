//! Digits that were probably meant as one number.

use super::Sign;
use super::lex::{Lexer, Token};
use crate::source::{Hint, HintKind, Source, Span};

pub fn hints(source: &Source) -> Vec<Hint> {
    let mut lexer = Lexer::new(source.text());
    let tokens = std::iter::from_fn(|| lexer.next_token().ok().flatten());
    // `@` is no glyph, so it can stand for every other token.
    let glyph_of = |token| if let Token::Glyph(glyph) = token { glyph } else { '@' };
    let glyphs: Vec<Sign> = tokens.map(|(token, span)| (glyph_of(token), span)).collect();
    let runs = glyphs.chunk_by(|(a, left), (b, right)| {
        a.is_ascii_digit() && b.is_ascii_digit() && left.end == right.start
    });
    let mut hints = Vec::new();
    let mut start = 0;
    for run in runs {
        let end = start + run.len();
        if let [(first, first_span), .., (_, last_span)] = run
            && *first != '0'
            && leaves_digits_over(&glyphs[..start], run.len(), &glyphs[end..])
        {
            let span = Span { start: first_span.start, end: last_span.end };
            let message = format!("this pushes {} digits, one at a time", run.len());
            let help = format!("for one number write `@{}`", source.slice(span));
            hints.push(Hint::new(HintKind::Digits, span, message, help));
        }
        start = end;
    }
    hints
}

/// `12+` adds two digits, so a run of digits is suspect only when what follows it does not use them
/// up: `100(`, `42N`, or `:10(`, where the copy is left over.
fn leaves_digits_over(before: &[Sign], digits: usize, after: &[Sign]) -> bool {
    let operators = after.iter().take_while(|(glyph, _)| "+-*/!()=".contains(*glyph)).count();
    if operators == 0 {
        let prints = |(glyph, _): &Sign| "NI".contains(*glyph);
        let prints_again = after.iter().skip(1).take(4).any(prints);
        return after.first().is_some_and(prints) && !prints_again;
    }
    let follows_copy = before.last().is_some_and(|(glyph, _)| *glyph == ':');
    // Each operator makes one value of two.
    digits + usize::from(follows_copy) > operators + 1
}
