//! Lines and glyphs by their category.

use super::parse::{Line, lines, valid_lines_of};
use super::{Dialect, Instruction, Kind, Reach, decode_picture};
use crate::lang::{Category, Highlights};
use crate::source::{Source, Span};

/// Of a glyph that is read as code.
pub fn category_of(glyph: char, dialect: Dialect) -> Category {
    match Instruction::of(glyph, dialect).kind() {
        Kind::Control => Category::Control,
        Kind::Constant => Category::Constant,
        Kind::Maths => Category::Maths,
        Kind::Stack => Category::Stack,
        Kind::Text => Category::Text,
        Kind::InputOutput => Category::InputOutput,
        Kind::Inert => Category::Inert,
    }
}

pub fn highlight(source: &Source, dialect: Dialect) -> Highlights {
    // A string runs along a path, not along a line, so only the laid glyphs tell what is in one.
    let program = valid_lines_of(source, dialect);
    let is_text = Reach::of(&program).as_text;
    let is_in_string = |span: Span| {
        let index = program.glyphs.binary_search_by_key(&span, |glyph| glyph.span);
        index.is_ok_and(|index| is_text[index])
    };
    let mut highlights = Highlights::new();
    for line in lines(source) {
        match line {
            Line::Comment(span) => highlights.push((span, Category::Comment)),
            Line::WithoutColon(_) => {}
            Line::Code { start, head, glyphs } => {
                let first_glyph = start + head.len() + 1;
                highlights.push((Span::new(start, first_glyph), Category::Placement));
                for (offset, glyph) in glyphs.char_indices() {
                    let span = Span::of_char(first_glyph + offset, glyph);
                    let as_code = category_of(decode_picture(glyph), dialect);
                    highlights
                        .push((span, if is_in_string(span) { Category::Text } else { as_code }));
                }
            }
        }
    }
    highlights
}
