//! `penrose run` and `penrose trace`

use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};

use clap::Args;
use penrose::{Error, Options, Outcome, Program, Topic};

use super::files::{LanguageArg, LikeArg, load_and_warn, open_input};
use super::flags::{Flags, Topics};
use super::{Done, terminal};

#[derive(Args)]
pub struct Run<Command: Topics> {
    /// The program, or - for standard input
    file: PathBuf,
    #[command(flatten)]
    language: LanguageArg,
    #[command(flatten)]
    like: LikeArg,
    /// Print JSON
    #[arg(long)]
    json: bool,
    /// The program's input [default: standard input]
    #[arg(long, value_name = "TEXT", allow_hyphen_values = true)]
    input: Option<String>,
    /// Read the program's input from a file
    #[arg(long, value_name = "FILE", conflicts_with = "input")]
    input_file: Option<PathBuf>,
    #[command(flatten)]
    flags: Flags<Command>,
}

pub struct Running;

impl Topics for Running {
    const TOPICS: &[Topic] = {
        use Topic::*;
        &[Seed, Layout, Languages, Printing, StepLimit, SourceLimit, MemoryLimit]
    };
}

pub struct Trace;

impl Topics for Trace {
    const TOPICS: &[Topic] = {
        use Topic::*;
        &[Tracing, Seed, Layout, Languages, StepLimit, SourceLimit, MemoryLimit]
    };
    const BORROWED: &[&str] = &["range"];
}

type Runner = fn(&Program, &Options, &mut dyn Read, &mut dyn Write) -> Result<Outcome, Error>;

impl<Command: Topics> Run<Command> {
    pub fn run(&self) -> Done {
        self.execute(Program::run)
    }

    pub fn trace(&self) -> Done {
        self.execute(Program::trace)
    }

    fn execute(&self, runner: Runner) -> Done {
        let mut options = self.like.added_to(self.flags.options()?)?;
        options.run.json = self.json;
        let program = load_and_warn(&self.file, self.language.of(&self.file)?, &options)?;
        let mut input = match &self.input {
            Some(text) => Box::new(io::Cursor::new(text.clone())),
            None => open_input(self.input_file.as_deref().unwrap_or(Path::new("-")))?,
        };
        let mut output = terminal::stdout();
        let outcome = runner(&program, &options, &mut input, &mut output)?;
        output.flush().map_err(terminal::stdout_error)?;
        outcome.error.map_or(Ok(0), Err)
    }
}
