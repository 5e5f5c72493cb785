//! Runs a program from a string, with its input and its output in memory.

use penrose::{Error, Language, Options, Program, Source};

/// Reads a number, and counts down from it.
const COUNTDOWN: &str = "n @while : @do :N 1- @end";

fn main() -> Result<(), Error> {
    let mut options = Options::default();
    options.run.max_steps = Some(10_000);
    let program =
        Program::parse(Source::new("countdown.flow", COUNTDOWN), Language::Flow, &options)?;

    let mut output = Vec::new();
    let outcome = program.run(&options, &mut "5".as_bytes(), &mut output)?;
    println!("{} in {} steps", String::from_utf8_lossy(&output), outcome.steps);

    // A fault or a limit is part of the outcome, so the output up to there is not lost.
    outcome.error.map_or(Ok(()), Err)
}
