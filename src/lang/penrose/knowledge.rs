//! What can be known of the pointer without running: enough to tell where it may go next. This is the
//! smallest of abstract interpretations, with six states.

use super::{Instruction, Link, Program, Reading};
use crate::tiling::Side;

/// What is known of the top of the stack. Following this much is what tells a merge, made of a
/// constant and a conditional turn, from a real branch.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Top {
    Unknown,
    False,
    True,
}

#[derive(Clone, Copy)]
pub struct Knowledge {
    pub reading: Reading,
    pub top: Top,
}

impl Knowledge {
    pub const NONE: Self = Self { reading: Reading::Code, top: Top::Unknown };

    /// A different number below 8 for each value that can occur.
    pub fn index(self) -> u8 {
        match self.reading {
            Reading::Code => self.top as u8,
            Reading::Character => 3,
            Reading::String('"') => 4,
            Reading::String(_) => 5,
        }
    }

    /// On coming to the glyph of `link`. After a backquote, a blank tile is read as 0.
    pub fn on_arrival(self, link: Link) -> Self {
        match self.reading == Reading::Character && link.blanks > 0 {
            true => Self { top: Top::False, ..Self::NONE },
            false => self,
        }
    }

    /// After that glyph, with the sides it can be left by: of two, the one for true comes first.
    pub fn after(self, program: &Program, link: Link) -> (Self, [Option<Side>; 2]) {
        let character = program.glyphs[link.glyph()].character;
        let straight = Some(link.heading);
        let reading = |reading| Self { reading, ..Self::NONE };
        let turned = |turn: super::Turn| Some(turn.applied_to(link.heading));
        let next = match (self.reading, program.instruction(link.glyph())) {
            (Reading::String(quote), _) if quote != character => self,
            (Reading::String(_) | Reading::Character, _) => Self::NONE,
            (_, Instruction::Halt) => return (Self::NONE, [None, None]),
            (_, Instruction::Turn(turn)) => return (self, [turned(turn), None]),
            (_, Instruction::Branch(turn)) => {
                let sides = match self.top {
                    Top::Unknown => [turned(turn), straight],
                    Top::True => [turned(turn), None],
                    Top::False => [straight, None],
                };
                return (Self::NONE, sides);
            }
            (_, Instruction::Space | Instruction::Unknown | Instruction::Duplicate) => self,
            (_, Instruction::Push(0.0)) => Self { top: Top::False, ..self },
            (_, Instruction::Push(_)) => Self { top: Top::True, ..self },
            (_, Instruction::Quote { .. }) => reading(Reading::String(character)),
            (_, Instruction::QuoteOne) => reading(Reading::Character),
            _ => Self::NONE,
        };
        (next, [straight, None])
    }
}
