//! Which stretches of a source are what, by the names that the page's style sheet colours.

use super::gallery;
use crate::lang::Language;
use crate::lang::flow::lex::{Lexer, Token};
use crate::lang::penrose::{self, Dialect, Instruction, Kind, Reach};
use crate::source::{Source, Span};

/// A longer source is left plain, so that typing in it stays quick.
const LONGEST: usize = 40_000;

type Colors = Vec<(Span, &'static str)>;

/// `None` if the text cannot be read far enough to tell.
pub fn of(source: &Source, language: Language) -> Option<Colors> {
    match language {
        _ if source.text().len() > LONGEST => Some(Vec::new()),
        Language::Penrose | Language::Painrose => of_tiles(source),
        Language::Flow => Some(of_flow(source.text())),
        Language::Rivulet => Some(of_strands(source.text())),
        _ => Some(of_words(source, language)),
    }
}

fn of_glyph(glyph: char) -> &'static str {
    match Instruction::of(glyph, Dialect::Penrose).kind() {
        Kind::InputOutput => "io",
        Kind::Inert => "comment",
        other => other.name(),
    }
}

fn of_tiles(source: &Source) -> Option<Colors> {
    let program = penrose::parse(source, Dialect::Penrose, u64::MAX).ok()?;
    let is_text = Reach::of(&program).as_text;
    let glyphs = program.glyphs.iter().zip(is_text).map(|(glyph, is_text)| {
        (glyph.span, if is_text { "text" } else { of_glyph(glyph.character) })
    });
    let heads = source.lines().map(|(start, line)| {
        let colon = line.find(':').filter(|_| !line.trim_start().starts_with('#'));
        (Span::new(start, start + colon.map_or(line.len(), |colon| colon + 1)), "comment")
    });
    Some(glyphs.chain(heads).collect())
}

fn of_flow(text: &str) -> Colors {
    let mut lexer = Lexer::new(text);
    let mut colors = Vec::new();
    let mut end = 0;
    loop {
        let (token, span) = match lexer.next_token() {
            Ok(Some(token)) => token,
            Ok(None) => return [colors, vec![(Span::new(end, text.len()), "comment")]].concat(),
            Err(_) => return colors,
        };
        colors.extend(
            text[end..span.range().start]
                .contains('/')
                .then(|| (Span::new(end, span.range().start), "comment")),
        );
        end = span.range().end;
        colors.push((
            span,
            match token {
                Token::Glyph(glyph) => of_glyph(glyph),
                Token::Text { .. } => "text",
                Token::Number(_) => "constant",
                Token::Keyword(_) | Token::Macro(_) => "control",
            },
        ));
    }
}

fn of_strands(text: &str) -> Colors {
    let signs = text.char_indices().filter(|(_, sign)| !sign.is_whitespace());
    signs
        .map(|(at, sign)| {
            (
                Span::of_char(at, sign),
                match sign {
                    '╵' | '╷' | '╴' | '╶' => "control",
                    '─'..='╿' => "constant",
                    _ => "comment",
                },
            )
        })
        .collect()
}

fn of_words(source: &Source, language: Language) -> Colors {
    let known: Vec<_> = gallery::palette(language).into_iter().map(|(sign, _)| sign).collect();
    let (openers, breaks): (&[&str], &str) = match language {
        Language::LSystem => (&["//"], "(),:"),
        Language::Rill => (&["#"], "(),:;[]"),
        _ => (&["//", "--"], ""),
    };
    let mut colors = Vec::new();
    for (start, line) in source.lines() {
        let end = openers.iter().filter_map(|opener| line.find(opener)).min().unwrap_or(line.len());
        let mut at = start;
        for piece in
            line[..end].split_inclusive(|sign: char| sign.is_whitespace() || breaks.contains(sign))
        {
            let word =
                piece.trim_end_matches(|sign: char| sign.is_whitespace() || breaks.contains(sign));
            let name = match word {
                _ if word.parse::<f64>().is_ok() => Some("constant"),
                _ if known.iter().any(|sign| sign == word) => Some("control"),
                _ if word.contains(':')
                    || word.starts_with("list")
                    || word.starts_with(|first: char| first.is_uppercase()) =>
                {
                    Some("text")
                }
                _ => None,
            };
            colors.extend(name.map(|name| (Span::new(at, at + word.len()), name)));
            at += piece.len();
        }
        colors.extend(
            (end < line.len()).then(|| (Span::new(start + end, start + line.len()), "comment")),
        );
    }
    colors
}
