//! The languages: each parses and runs, and knows no colours or pixels.

mod ending;
pub(crate) mod flow;
pub(crate) mod json;
mod language;
pub(crate) mod lsystem;
mod numbers;
mod options;
mod palette;
pub(crate) mod patternizer;
pub(crate) mod penrose;
mod random;
pub(crate) mod rivulet;
mod syntax;
#[cfg(test)]
mod tests;

use std::io::{Read, Write};

pub(crate) use ending::Ending;
pub use ending::Status;
pub use language::Language;
use numbers::{floored_remainder, to_character};
pub use options::RunOptions;
pub(crate) use options::out_of_memory;
pub(crate) use random::Random;
pub(crate) use syntax::{Category, Highlights};

use crate::source::{Hint, Problem, Warning};

/// How deep arrays, blocks and calls may nest. Fixed, because it is what bounds the call stack.
pub(crate) const MAX_NESTING: usize = 1000;

pub(crate) fn too_deep(what: &str) -> Problem {
    Problem::limit(format!("{what} nest deeper than the limit of 1,000"))
}

/// A running program's input and output.
pub(crate) struct Streams<'a> {
    pub input: &'a mut dyn Read,
    pub output: &'a mut dyn Write,
}

/// What the `run`, `trace` and `check` commands ask of a parsed program.
pub(crate) trait Runnable {
    /// Warnings that hold whatever is done with the program.
    fn notices(&self, _: &RunOptions) -> Vec<Warning> {
        Vec::new()
    }

    fn run(&self, options: &RunOptions, streams: Streams) -> Result<Ending, Problem>;

    fn trace(&self, options: &RunOptions, streams: Streams) -> Result<Ending, Problem>;

    /// What is suspicious, besides the notices.
    fn check(&self, _: &RunOptions) -> Result<Vec<Warning>, Problem> {
        Ok(Vec::new())
    }

    /// Advice, in any order. All that is newly pointed out goes here.
    fn hints(&self, _: &RunOptions) -> Vec<Hint> {
        Vec::new()
    }

    /// The program in ordinary notation, for a language that is hard to read as it stands.
    fn pseudo_code(&self) -> Option<String> {
        None
    }

    /// What the program computes, in Python's syntax, for a language that keeps its values on a stack.
    fn statements(&self) -> Option<Result<String, Problem>> {
        None
    }

    /// The program as structured text, unless its source is that already.
    fn explain(&self) -> Option<Result<String, Problem>> {
        self.pseudo_code().map(Ok)
    }
}
