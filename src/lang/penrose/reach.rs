//! Every path a run could take, found without running.

use super::knowledge::Knowledge;
use super::{Exit, Program, Reading};

#[derive(Clone, Copy)]
struct State {
    exit: Exit,
    known: Knowledge,
    /// The glyph that began the text being read.
    opener: Option<usize>,
    /// The last real branch on the way here.
    branch: Option<usize>,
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
        let mut seen = vec![0u8; program.exits().len()];
        let mut pending =
            vec![State { exit: Exit::START, known: Knowledge::NONE, opener: None, branch: None }];
        while let Some(state) = pending.pop() {
            let bit = 1 << state.known.index();
            if seen[state.exit.index()] & bit == 0 {
                seen[state.exit.index()] |= bit;
                reach.follow(program, state, &mut pending);
            }
        }
        reach
    }

    fn follow(&mut self, program: &Program, mut state: State, pending: &mut Vec<State>) {
        let (exit, reading) = (state.exit, state.known.reading);
        let Some(link) = program.link(exit) else {
            let cause = if reading == Reading::Code { state.branch } else { state.opener };
            return self.loose_ends.push(LooseEnd { exit, reading, cause });
        };
        self.followed[exit.index()] = true;
        if link.blanks > 0 && reading != Reading::Code {
            let blanks = if reading == Reading::Character { 1 } else { link.blanks };
            self.gaps.extend(state.opener.map(|quote| (quote, blanks)));
        }
        let (glyph, arriving) = (link.glyph(), state.known.on_arrival(link));
        let (known, sides) = arriving.after(program, link);
        let is_code = arriving.reading == Reading::Code;
        let closes = arriving.reading == Reading::String(program.glyphs[glyph].character);
        self.as_code[glyph] |= is_code || closes;
        self.as_text[glyph] |= !is_code && !closes;
        if is_code && known.reading != Reading::Code {
            state.opener = Some(glyph);
        }
        if sides[1].is_some() {
            state.branch = Some(glyph);
        }
        pending.extend(sides.into_iter().flatten().map(|side| State {
            exit: Exit::new(glyph, side),
            known,
            ..state
        }));
    }

    pub fn can_reach(&self, glyph: usize) -> bool {
        self.as_code[glyph] || self.as_text[glyph]
    }
}
