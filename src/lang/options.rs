//! What a run can be told.

use std::ops::RangeInclusive;

use crate::source::Problem;
use crate::source::words::bytes;

/// Limits and settings for running a program.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct RunOptions {
    /// Stop after this many steps. `None` means no limit to a run, and 100 million to a picture.
    pub max_steps: Option<u64>,
    /// The most memory a program may hold, in bytes.
    pub max_memory: u64,
    /// Write a run's result, or each step of a trace, as JSON.
    pub json: bool,
    /// The steps that a trace lists. It stops after the last of them.
    pub listed_steps: RangeInclusive<u64>,
    /// Penrose: whether a trace lists blanks, turns and joins.
    pub lists_plumbing: bool,
    /// Fixes all randomness, on every platform.
    pub seed: u64,
    /// L-ang: the number of rewritings, in place of the file's.
    pub iterations: Option<u64>,
    /// L-ang: `config` names with expressions that replace the file's.
    pub overrides: Vec<(String, String)>,
    /// L-ang: a run writes the expanded symbols.
    pub symbols: bool,
    /// Rivulet: a run writes list 1 as text.
    pub text: bool,
    /// Patternizer: the side count. Only a check takes more than one.
    pub sides: RangeInclusive<u32>,
    /// Patternizer: `$abs` at the start; `None` draws it from the seed.
    pub start_side: Option<u32>,
    /// Patternizer: whether `$mirror` starts as −1; `None` draws it from the seed.
    pub mirror: Option<bool>,
    /// Patternizer: the walls' speed, in 300s of thickness a second.
    pub speed: f64,
    /// Patternizer: the starting stack.
    pub stack: Vec<f64>,
    /// Patternizer: a level's factor on the player's turning.
    pub player_speed: f64,
    /// Patternizer: whether a source is read as the 2024 revision; `None` goes by its words.
    pub is_revised: Option<bool>,
    /// Patternizer: the one pattern of a Lua file to take, from 1.
    pub pattern: Option<u32>,
}

impl Default for RunOptions {
    fn default() -> Self {
        Self {
            max_steps: None,
            max_memory: 1 << 30,
            json: false,
            listed_steps: 0..=u64::MAX,
            lists_plumbing: true,
            seed: 0,
            iterations: None,
            overrides: Vec::new(),
            symbols: false,
            text: false,
            sides: 6..=6,
            start_side: None,
            mirror: None,
            speed: 1.0,
            stack: Vec::new(),
            player_speed: 1.0,
            is_revised: None,
            pattern: None,
        }
    }
}

impl RunOptions {
    pub(crate) fn step_limit(&self) -> u64 {
        self.max_steps.unwrap_or(u64::MAX)
    }

    /// How many steps a trace makes before the first that it lists.
    pub(crate) fn unlisted_steps(&self) -> u64 {
        self.listed_steps.start().saturating_sub(1).min(self.step_limit())
    }
}

/// The refusal for `what` growing past `max_memory` bytes.
#[cold]
pub(crate) fn out_of_memory(what: &str, max_memory: u64) -> Problem {
    Problem::limit(format!("{what} would pass the memory limit of {}", bytes(max_memory)))
        .terminal_help("raise it with --max-memory")
}
