//! Every path a run could take, found without running.

use super::knowledge::Knowledge;
use super::{Exit, Link, Program, Reading};

#[derive(Clone, Copy)]
struct State {
    exit: Exit,
    known: Knowledge,
    /// The glyph that began the text being read.
    opener: Option<usize>,
    /// The last real branch on the way here, and whether it was true.
    branch: Option<(usize, bool)>,
}

/// A path that runs out of glyphs.
#[derive(Clone, Copy, Debug)]
pub struct LooseEnd {
    pub exit: Exit,
    pub reading: Reading,
    /// The quote that is left open, or else the last branch taken.
    pub cause: Option<usize>,
    /// Which way that branch went.
    pub was_true: bool,
}

pub struct Reach {
    /// By exit.
    pub followed: Vec<bool>,
    pub is_in_text: Vec<bool>,
    /// By glyph: whether it can run as an instruction, and whether it can be read as text.
    pub as_code: Vec<bool>,
    pub as_text: Vec<bool>,
    pub loose_ends: Vec<LooseEnd>,
    /// Quotes whose text takes in blank tiles, with how many in one gap.
    pub gaps: Vec<(usize, u64)>,
}

impl Reach {
    pub fn of(program: &Program) -> Self {
        Self::also_from(program, None)
    }

    /// As if a path led to `entry` too.
    pub fn also_from(program: &Program, entry: Option<Link>) -> Self {
        let by_glyph = vec![false; program.glyphs.len()];
        let mut reach = Self {
            followed: vec![false; program.exits().len()],
            is_in_text: vec![false; program.exits().len()],
            as_code: by_glyph.clone(),
            as_text: by_glyph,
            loose_ends: Vec::new(),
            gaps: Vec::new(),
        };
        let mut seen = vec![0u8; program.exits().len()];
        let start = State { exit: Exit::START, known: Knowledge::NONE, opener: None, branch: None };
        let mut pending = vec![start];
        if let Some(link) = entry {
            reach.arrive(program, start, link, &mut pending);
        }
        while let Some(state) = pending.pop() {
            let bit = 1 << state.known.index();
            if seen[state.exit.index()] & bit == 0 {
                seen[state.exit.index()] |= bit;
                reach.follow(program, state, &mut pending);
            }
        }
        reach
    }

    fn follow(&mut self, program: &Program, state: State, pending: &mut Vec<State>) {
        let exit = state.exit;
        let reading = state.known.reading;
        self.is_in_text[exit.index()] |= reading != Reading::Code;
        let Some(link) = program.link(exit) else {
            let branch = state.branch.map(|(glyph, _)| glyph);
            let was_true = state.branch.is_some_and(|(_, way)| way);
            let cause = if reading == Reading::Code { branch } else { state.opener };
            return self.loose_ends.push(LooseEnd { exit, reading, cause, was_true });
        };
        self.followed[exit.index()] = true;
        if link.blanks > 0 && reading != Reading::Code {
            let blanks = if reading == Reading::Character { 1 } else { link.blanks };
            self.gaps.extend(state.opener.map(|quote| (quote, blanks)));
        }
        self.arrive(program, state, link, pending);
    }

    fn arrive(
        &mut self,
        program: &Program,
        mut state: State,
        link: Link,
        pending: &mut Vec<State>,
    ) {
        let glyph = link.glyph();
        let arriving = state.known.on_arrival(link);
        let (known, sides) = arriving.after(program, link);
        let is_code = arriving.reading == Reading::Code;
        let closes = arriving.reading == Reading::String(program.glyphs[glyph].character);
        self.as_code[glyph] |= is_code || closes;
        self.as_text[glyph] |= !is_code && !closes;
        if is_code && known.reading != Reading::Code {
            state.opener = Some(glyph);
        }
        pending.extend(sides.into_iter().flatten().zip([true, false]).map(|(side, way)| State {
            exit: Exit::new(glyph, side),
            known,
            branch: if sides[1].is_some() { Some((glyph, way)) } else { state.branch },
            ..state
        }));
    }

    pub fn can_reach(&self, glyph: usize) -> bool {
        self.as_code[glyph] || self.as_text[glyph]
    }
}
