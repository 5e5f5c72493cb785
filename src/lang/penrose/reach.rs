//! Every path a run could take, found without running.

use super::{Exit, Instruction, Program, Reading};

/// What is known of the top of the stack. Following this much is what tells a merge, made of a
/// constant and a conditional turn, from a real branch.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Top {
    Unknown,
    False,
    True,
}

#[derive(Clone, Copy)]
struct State {
    exit: Exit,
    reading: Reading,
    top: Top,
    /// The glyph that began the text being read.
    opener: Option<usize>,
    /// The last real branch on the way here.
    branch: Option<usize>,
}

impl State {
    /// One bit for each combination of `reading` and `top`.
    fn bit(&self) -> u8 {
        1 << match self.reading {
            Reading::Code => self.top as u8,
            Reading::Character => 3,
            Reading::String('"') => 4,
            Reading::String(_) => 5,
        }
    }
}

/// A path that runs out of glyphs.
#[derive(Clone, Copy, Debug)]
pub struct LooseEnd {
    pub exit: Exit,
    pub reading: Reading,
    /// The quote that is left open, or else the last branch taken.
    pub cause: Option<usize>,
}

pub struct Reach {
    /// By exit.
    pub followed: Vec<bool>,
    /// By glyph: whether it can run as an instruction, and whether it can be read as text.
    pub as_code: Vec<bool>,
    pub as_text: Vec<bool>,
    pub loose_ends: Vec<LooseEnd>,
    /// Quotes whose text takes in blank tiles, with how many in one gap.
    pub gaps: Vec<(usize, u64)>,
}

impl Reach {
    pub fn of(program: &Program) -> Self {
        let by_glyph = vec![false; program.glyphs.len()];
        let mut reach = Self {
            followed: vec![false; program.exits().len()],
            as_code: by_glyph.clone(),
            as_text: by_glyph,
            loose_ends: Vec::new(),
            gaps: Vec::new(),
        };
        let mut seen = vec![0; program.exits().len()];
        let (reading, top) = (Reading::Code, Top::Unknown);
        let mut pending =
            vec![State { exit: Exit::START, reading, top, opener: None, branch: None }];
        while let Some(state) = pending.pop() {
            if seen[state.exit.index()] & state.bit() == 0 {
                seen[state.exit.index()] |= state.bit();
                reach.follow(program, state, &mut pending);
            }
        }
        reach
    }

    fn follow(&mut self, program: &Program, mut state: State, pending: &mut Vec<State>) {
        let Some(link) = program.link(state.exit) else {
            let cause = if state.reading == Reading::Code { state.branch } else { state.opener };
            return self.loose_ends.push(LooseEnd {
                exit: state.exit,
                reading: state.reading,
                cause,
            });
        };
        self.followed[state.exit.index()] = true;
        if link.blanks > 0 && state.reading != Reading::Code {
            let blanks = if state.reading == Reading::Character { 1 } else { link.blanks };
            self.gaps.extend(state.opener.map(|quote| (quote, blanks)));
            if state.reading == Reading::Character {
                (state.reading, state.top) = (Reading::Code, Top::False);
            }
        }
        let (glyph, character) = (link.glyph(), program.glyphs[link.glyph()].character);
        let straight = State { exit: Exit::new(glyph, link.heading), ..state };
        let changed = State { reading: Reading::Code, top: Top::Unknown, ..straight };
        if state.reading != Reading::Code {
            let closes = state.reading == Reading::String(character);
            self.as_code[glyph] |= closes;
            self.as_text[glyph] |= !closes;
            return pending.push(if closes || state.reading == Reading::Character {
                changed
            } else {
                straight
            });
        }
        self.as_code[glyph] = true;
        let turned = |turn: super::Turn| Exit::new(glyph, turn.applied_to(link.heading));
        pending.push(match (program.instruction(glyph), state.top) {
            (Instruction::Halt, _) => return,
            (Instruction::Space | Instruction::Unknown | Instruction::Duplicate, _) => straight,
            (Instruction::Turn(turn), _) => State { exit: turned(turn), ..state },
            (Instruction::Branch(turn), Top::True) => State { exit: turned(turn), ..changed },
            (Instruction::Branch(turn), Top::Unknown) => {
                let forked = State { branch: Some(glyph), ..changed };
                return pending.extend([State { exit: turned(turn), ..forked }, forked]);
            }
            (Instruction::Push(0.0), _) => State { top: Top::False, ..straight },
            (Instruction::Push(_), _) => State { top: Top::True, ..straight },
            (Instruction::Quote { .. }, _) => {
                State { reading: Reading::String(character), opener: Some(glyph), ..changed }
            }
            (Instruction::QuoteOne, _) => {
                State { reading: Reading::Character, opener: Some(glyph), ..changed }
            }
            _ => changed,
        });
    }

    pub fn can_reach(&self, glyph: usize) -> bool {
        self.as_code[glyph] || self.as_text[glyph]
    }
}
