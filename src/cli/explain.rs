//! `penrose explain`

use std::path::PathBuf;

use clap::Args;

use super::files::{LanguageArg, LikeArg};
use super::flags::{Flags, Parsing};
use super::{Done, terminal};

#[derive(Args)]
pub struct Explain {
    /// The program, or - for standard input
    file: PathBuf,
    #[command(flatten)]
    language: LanguageArg,
    #[command(flatten)]
    like: LikeArg,
    #[command(flatten)]
    flags: Flags<Parsing>,
}

impl Explain {
    pub fn execute(&self) -> Done {
        let text = self
            .language
            .load_and_warn(&self.file, &self.like.added_to(self.flags.options()?)?)?
            .explain()?;
        terminal::print(|out| out.write_all(text.as_bytes()))?;
        Ok(0)
    }
}
