//! Lines of flow text, and the words for a block's work.

use std::fmt;

use crate::lang::penrose::instruction::Binary;
use crate::lang::penrose::logic::{BlockId, Logic, LoopId, Phrase, phrases};
use crate::lang::penrose::{Dialect, Instruction, Program};
use crate::source::words::control_picture;

const LINE_LENGTH: usize = 72;

/// Indenting further would make the text grow with the square of the program.
const DEEPEST_INDENT: usize = 40;

#[derive(Clone, Default)]
pub struct Line {
    pub depth: usize,
    pub text: String,
    /// The block that runs when this line does.
    pub block: Option<BlockId>,
    /// The loop that starts here.
    pub opens: Option<LoopId>,
    pub remark: Option<String>,
}

#[derive(Clone, Default)]
pub struct Page {
    pub lines: Vec<Line>,
    pub(super) depth: usize,
}

impl Page {
    pub(super) fn line(&mut self, text: &str) -> &mut Line {
        let index = self.lines.len();
        self.lines.push(Line { depth: self.depth, text: text.to_owned(), ..Line::default() });
        &mut self.lines[index]
    }

    pub(super) fn remark(&mut self, remark: &str) {
        self.line("").remark = Some(remark.to_owned());
    }

    /// The block's work, and then `ending` on the same line.
    pub(super) fn work(&mut self, program: &Program, logic: &Logic, block: BlockId, ending: &str) {
        let mut text = String::new();
        let mut was_literal = false;
        let said = phrases(program, &logic.blocks[block]);
        for (phrase, _) in &said {
            if text.len() >= LINE_LENGTH {
                self.line(&std::mem::take(&mut text)).block = Some(block);
            }
            let words = in_flow(program, phrase);
            let is_literal = !matches!(phrase, Phrase::Glyph(_));
            let would_be_a_comment = text.ends_with('/') && words.starts_with('/');
            if !text.is_empty() && (is_literal || was_literal || would_be_a_comment) {
                text.push(' ');
            }
            (text, was_literal) = (text + &words, is_literal);
        }
        let gap = if text.is_empty() || ending.is_empty() { "" } else { " " };
        let text = format!("{text}{gap}{ending}");
        if !text.is_empty() {
            self.line(&text).block = Some(block);
        }
        if said.last().is_some_and(|(phrase, _)| *phrase == Phrase::Unclosed) {
            self.remark("The program faults here: a string never closes.");
        }
    }
}

fn in_flow(program: &Program, phrase: &Phrase) -> String {
    match phrase {
        Phrase::Unclosed | Phrase::Sprawling => String::new(),
        Phrase::Number(number) => format!("@{number}"),
        Phrase::Text { as_array, characters } => quoted(characters, *as_array),
        Phrase::Glyph(glyph) => match program.instruction(*glyph) {
            Instruction::Branch(_) => "~".into(),
            Instruction::Binary(Binary::SubtractFromTop) => "s-".into(),
            Instruction::Binary(Binary::DivideTop) => "s/".into(),
            Instruction::WriteNumber if program.dialect == Dialect::Painrose => "N`␠I".into(),
            _ => program.glyphs[*glyph].character.into(),
        },
    }
}

/// Flow has no escapes, so text that holds its own quote is put together from pieces.
fn quoted(characters: &str, as_array: bool) -> String {
    let shown = |c: char| if c == ' ' { c } else { control_picture(c).unwrap_or(c) };
    let characters: String = characters.chars().map(shown).collect();
    match (as_array, characters.chars().count()) {
        (true, _) => {
            let pieces: Vec<_> = characters.split('\'').map(|piece| format!("'{piece}'")).collect();
            pieces[1..].iter().fold(pieces[0].clone(), |text, piece| text + " `'1a+ " + piece + "+")
        }
        (false, 1) if characters == " " => "`␠".to_owned(),
        (false, 1) if !characters.starts_with(char::is_whitespace) => format!("`{characters}"),
        (false, _) => format!("\"{}\"", characters.replace('"', "\" `\" \"")),
    }
}

impl fmt::Display for Line {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "{}{}", "  ".repeat(self.depth.min(DEEPEST_INDENT)), self.text)?;
        let gap = if self.text.is_empty() { "" } else { "  " };
        self.remark.iter().try_for_each(|remark| write!(out, "{gap}// {remark}"))
    }
}

impl fmt::Display for Page {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.lines.iter().try_for_each(|line| writeln!(out, "{line}"))
    }
}
