//! Telling comments from code, in every language.

use super::flow::lex::Lexer;
use super::{Language, lsystem};
use crate::source::Source;

impl Language {
    /// What starts a comment. In Rivulet all that is no strand is one.
    pub(crate) fn comment_opener(self) -> &'static str {
        match self {
            Self::Penrose | Self::Painrose | Self::Rill => "# ",
            Self::Flow | Self::LSystem | Self::Patternizer | Self::Lua => "// ",
            Self::Rivulet => "",
        }
    }

    /// The bytes of a valid program, with a space for each byte of a comment.
    pub(crate) fn without_comments(self, source: &Source) -> Vec<u8> {
        match self {
            Self::Penrose | Self::Painrose => {
                blank_line_ends(source, |line| line.trim_start().starts_with('#').then_some(0))
            }
            Self::Rill => blank_line_ends(source, |line| line.find('#')),
            Self::Patternizer | Self::Lua => blank_line_ends(source, |line| {
                ["//", "--"].into_iter().filter_map(|opener| line.find(opener)).min()
            }),
            Self::LSystem => {
                let code = lsystem::without_comments(source.text(), false);
                code.unwrap_or_else(|_| source.text().to_owned()).into_bytes()
            }
            Self::Flow => only_tokens(source.text()),
            Self::Rivulet => source
                .text()
                .bytes()
                .map(|byte| if byte.is_ascii() { b' ' } else { byte })
                .collect(),
        }
    }
}

fn blank_line_ends(source: &Source, comment_start: fn(&str) -> Option<usize>) -> Vec<u8> {
    let mut code = source.text().as_bytes().to_vec();
    for (start, line) in source.lines() {
        if let Some(column) = comment_start(line) {
            code[start + column..start + line.len()].fill(b' ');
        }
    }
    code
}

fn only_tokens(flow: &str) -> Vec<u8> {
    let mut code = vec![b' '; flow.len()];
    let mut lexer = Lexer::new(flow);
    while let Ok(Some((_, span))) = lexer.next_token() {
        code[span.range()].copy_from_slice(&flow.as_bytes()[span.range()]);
    }
    code
}
