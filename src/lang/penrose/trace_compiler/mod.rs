//! Running the hot paths of a program as code on registers.
//!
//! A [`Path`] follows the usual way from one exit, through branches and round loops. Blanks, turns
//! and stack shuffles vanish when it is compiled. Wherever the run goes another way, or meets
//! something unusual, an [`Ending`](path::Ending) writes the stack back as it would have been there.

mod code;
mod compile;
mod model;
mod path;
mod run;

use super::stack::Stack;
use super::{Exit, Program};
use path::Path;

/// Times an exit is followed before a path is compiled from it.
const HOT: u64 = 8;

/// In exits. A path costs at least the second out of the allowance, for its registers.
const LONGEST_PATH: usize = 240;
const LEAST_COST: usize = 48;

const NOT_COMPILED: u32 = u32::MAX;
const NOT_WORTH_IT: u32 = u32::MAX - 1;

pub struct Paths {
    paths: Vec<Path>,
    /// By exit: an index into `paths`, or past its end if there is no path.
    index: Vec<u32>,
    /// Exits that may still be compiled, which keeps memory proportional to the program.
    allowance: usize,
}

impl Paths {
    pub fn new(program: &Program) -> Self {
        let index = vec![NOT_COMPILED; program.exits().len()];
        Self { paths: Vec::new(), allowance: 2 * program.glyphs.len() + 100_000, index }
    }

    /// Runs paths from `exit` for as long as they fit in `budget` steps. Returns the exit that was
    /// reached and the steps left. `followed` counts the exits that the interpreter has followed.
    #[inline]
    pub fn run(
        &mut self,
        program: &Program,
        exit: Exit,
        budget: u64,
        stack: &mut Stack,
        followed: &[u64],
    ) -> (Exit, u64) {
        match self.index[exit.index()] {
            NOT_COMPILED if followed[exit.index()] >= HOT && budget > LONGEST_PATH as u64 => {
                self.compile(program, exit, stack, followed);
                self.run_compiled(exit, budget, stack)
            }
            NOT_COMPILED | NOT_WORTH_IT => (exit, budget),
            _ => self.run_compiled(exit, budget, stack),
        }
    }

    #[cold]
    fn compile(&mut self, program: &Program, start: Exit, stack: &Stack, followed: &[u64]) {
        let path = compile::path(program, start, stack, followed, LONGEST_PATH.min(self.allowance));
        // One glyph is quicker to interpret.
        self.index[start.index()] =
            if path.exits.len() < 2 { NOT_WORTH_IT } else { self.paths.len() as u32 };
        if path.exits.len() >= 2 {
            self.allowance = self.allowance.saturating_sub(path.exits.len().max(LEAST_COST));
            self.paths.push(path);
        }
    }

    #[inline(never)]
    fn run_compiled(&mut self, mut exit: Exit, mut budget: u64, stack: &mut Stack) -> (Exit, u64) {
        while let Some(path) = self
            .paths
            .get_mut(self.index[exit.index()] as usize)
            .filter(|path| path.steps <= budget)
        {
            let Some((next, steps @ 1..)) = path.run(stack) else { break };
            (exit, budget) = (next, budget - steps);
        }
        (exit, budget)
    }

    pub fn add_runs_to(&self, counts: &mut [u64]) {
        for path in &self.paths {
            for ending in path.endings.iter().filter(|ending| ending.runs > 0) {
                path.exits[..ending.exits]
                    .iter()
                    .for_each(|exit| counts[exit.index()] += ending.runs);
            }
        }
    }
}
