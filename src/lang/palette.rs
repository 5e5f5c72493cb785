//! The signs and words that an editor offers, each with its meaning.

use super::penrose::{Dialect, Instruction, REFERENCE};

pub(crate) type Palette = Vec<(String, &'static str)>;

/// Each line of `list` has some signs, two spaces, and what they mean.
pub fn listed(list: &'static str) -> Palette {
    let mut palette = Palette::new();
    for (signs, meaning) in list.lines().filter_map(|line| line.split_once("  ")) {
        palette.extend(signs.split(' ').map(|sign| (sign.to_owned(), meaning.trim())));
    }
    palette
}

/// Penrose's glyphs, but for those in `left_out`.
pub fn glyphs(dialect: Dialect, left_out: &str) -> Palette {
    // On the reference card, 7 stands for all the digits.
    let glyphs = REFERENCE.replace('7', "0123456789");
    let wanted = glyphs.chars().filter(|glyph| !left_out.contains(*glyph));
    let meaning = |glyph: char| (glyph.to_string(), Instruction::of(glyph, dialect).meaning());
    wanted.map(meaning).chain([("␊".to_owned(), "a newline, in a string or after `")]).collect()
}
