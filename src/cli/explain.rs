//! `penrose explain`

use std::path::PathBuf;

use clap::Args;

use super::files::{LanguageArg, LikeArg, load_and_warn};
use super::flags::{Flags, Parsing};
use super::{Done, terminal};

#[derive(Args)]
#[command(mut_arg("lang", LanguageArg::one_of("pen, pr, flow, riv or rill")))]
pub struct Explain {
    /// The program, or - for standard input
    file: PathBuf,
    /// Penrose: print what it computes, as statements in Python's syntax
    #[arg(long)]
    values: bool,
    #[command(flatten)]
    language: LanguageArg,
    #[command(flatten)]
    like: LikeArg,
    #[command(flatten)]
    flags: Flags<Parsing>,
}

impl Explain {
    pub fn execute(&self) -> Done {
        let options = self.like.added_to(self.flags.options()?)?;
        let program = load_and_warn(&self.file, self.language.of(&self.file)?, &options)?;
        let text = if self.values { program.explain_values()? } else { program.explain()? };
        terminal::print(|out| out.write_all(text.as_bytes()))?;
        Ok(0)
    }
}
