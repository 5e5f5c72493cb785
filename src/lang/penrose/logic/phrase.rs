//! A block's work as its author would say it: `37*` is 21, and the pieces of a string are one.

use std::ops::Range;

use super::graph::{Block, Duty, Visit};
use crate::lang::penrose::instruction::Binary;
use crate::lang::penrose::{Dialect, Instruction, Program, Reading};

#[derive(Debug, PartialEq)]
pub enum Phrase {
    /// By its index.
    Glyph(usize),
    Number(u64),
    Text {
        as_array: bool,
        characters: String,
    },
    /// Text that never closes.
    Unclosed,
    /// Text that takes in a gap of more than [`Phrase::LONGEST_GAP`] blank tiles.
    Sprawling,
}

impl Phrase {
    pub const LONGEST_GAP: u64 = 256;
}

/// Each with the visits that it stands for. Plumbing and a closing fork are left out.
pub fn phrases(program: &Program, block: &Block) -> Vec<(Phrase, Range<usize>)> {
    let work = block.visits.iter().filter(|visit| visit.duty == Duty::Work).count();
    let mut said = Sayings { program, phrases: Vec::with_capacity(work), constants: Vec::new() };
    let mut next = 0;
    while let Some(visit) = block.visits.get(next) {
        let (phrase, length) = match program.instruction(visit.glyph) {
            Instruction::Quote { as_array } => text(program, &block.visits[next..], as_array),
            Instruction::QuoteOne => character(program, &block.visits[next..]),
            _ => (Phrase::Glyph(visit.glyph), 1),
        };
        if visit.duty == Duty::Work {
            said.add(phrase, next..next + length);
        }
        next += length;
    }
    said.phrases
}

fn text(program: &Program, visits: &[Visit], as_array: bool) -> (Phrase, usize) {
    let quote = program.glyphs[visits[0].glyph].character;
    let mut characters = String::new();
    let mut is_sprawling = false;
    for (index, pair) in visits.windows(2).enumerate() {
        let blanks = program.link(pair[0].exit).map_or(0, |link| link.blanks);
        is_sprawling |= blanks > Phrase::LONGEST_GAP;
        characters
            .extend(std::iter::repeat_n('\0', if is_sprawling { 0 } else { blanks as usize }));
        match program.glyphs[pair[1].glyph].character {
            character if character != quote => characters.push(character),
            _ if is_sprawling => return (Phrase::Sprawling, index + 2),
            _ => return (Phrase::Text { as_array, characters }, index + 2),
        }
    }
    (Phrase::Unclosed, visits.len())
}

fn character(program: &Program, visits: &[Visit]) -> (Phrase, usize) {
    let one = |character: char| Phrase::Text { as_array: false, characters: character.into() };
    match visits.get(1).filter(|next| next.reading == Reading::Character) {
        Some(next) => (one(program.glyphs[next.glyph].character), 2),
        None if program.link(visits[0].exit).is_some() => (one('\0'), 1),
        None => (Phrase::Unclosed, 1),
    }
}

/// A value on top of the stack that digits and arithmetic made.
#[derive(Clone, Copy)]
struct Constant {
    value: f64,
    /// The phrase it starts at, unless it is a copy and so depends on what came before that.
    start: Option<usize>,
}

struct Sayings<'a> {
    program: &'a Program,
    phrases: Vec<(Phrase, Range<usize>)>,
    constants: Vec<Constant>,
}

impl Sayings<'_> {
    fn add(&mut self, phrase: Phrase, visits: Range<usize>) {
        let instruction = match phrase {
            Phrase::Glyph(glyph) => Some(self.program.instruction(glyph)),
            _ => None,
        };
        self.phrases.push((phrase, visits));
        self.fold_numbers(instruction);
        self.join_texts(instruction == Some(Instruction::Binary(Binary::Add)));
    }

    fn fold_numbers(&mut self, instruction: Option<Instruction>) {
        use Binary::*;
        match (instruction, &self.constants[..]) {
            (Some(Instruction::Push(value)), _) if value.fract() == 0.0 => {
                self.constants.push(Constant { value, start: Some(self.phrases.len() - 1) });
            }
            (Some(Instruction::Duplicate), &[.., top]) => {
                self.constants.push(Constant { start: None, ..top });
            }
            (
                Some(Instruction::Binary(operator @ (Add | Subtract | SubtractFromTop | Multiply))),
                &[.., a, b],
            ) => {
                let value = operator.on_numbers(a.value, b.value);
                self.constants.truncate(self.constants.len() - 2);
                self.constants.push(Constant { value, ..a });
                // A digit would have done for less, so that is a sum and not a spelling.
                if let Some(start) = a.start.filter(|_| (10.0..=2f64.powi(53)).contains(&value)) {
                    self.merge_from(start).0 = Phrase::Number(value as u64);
                }
            }
            _ => self.constants.clear(),
        }
    }

    fn join_texts(&mut self, ends_in_plus: bool) {
        let joins_arrays = ends_in_plus && self.program.dialect == Dialect::Penrose;
        let Some(start) = self.phrases.len().checked_sub(2 + joins_arrays as usize) else { return };
        if let [
            (Phrase::Text { as_array: first, characters }, _),
            (Phrase::Text { as_array: second, characters: more }, _),
            ..,
        ] = &mut self.phrases[start..]
            && [*first, *second] == [joins_arrays; 2]
        {
            characters.push_str(more);
            self.merge_from(start);
        }
    }

    /// Makes the phrase at `start` stand for all those after it too.
    fn merge_from(&mut self, start: usize) -> &mut (Phrase, Range<usize>) {
        self.phrases[start].1.end = self.phrases[self.phrases.len() - 1].1.end;
        self.phrases.truncate(start + 1);
        &mut self.phrases[start]
    }
}
