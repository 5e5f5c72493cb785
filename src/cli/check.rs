//! `penrose check`

use std::path::{Path, PathBuf};

use clap::Args;
use penrose::{Options, Topic};

use super::files::{LanguageArg, LikeArg};
use super::flags::{Flags, Topics};
use super::{Done, fail, terminal};

#[derive(Args)]
pub struct Check {
    /// The programs, or - for standard input
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
    #[command(flatten)]
    language: LanguageArg,
    #[command(flatten)]
    like: LikeArg,
    /// Exit with status 1 if there are warnings
    #[arg(long)]
    strict: bool,
    /// Print each glyph of a Rivulet program as pseudo-code
    #[arg(long)]
    pseudo_code: bool,
    #[command(flatten)]
    flags: Flags<Self>,
}

impl Topics for Check {
    const TOPICS: &[Topic] = {
        use Topic::*;
        &[Seed, Layout, Languages, StepLimit, SourceLimit, MemoryLimit]
    };
}

impl Check {
    pub fn execute(&self) -> Done {
        let options = self.like.added_to(self.flags.options()?)?;
        let statuses = self
            .files
            .iter()
            .map(|file| self.check(file, &options).unwrap_or_else(|error| fail(&error)));
        Ok(statuses.max().unwrap_or(0))
    }

    fn check(&self, file: &Path, options: &Options) -> Done {
        let program = self.language.load(file, options)?;
        let warnings = program.check(options)?;
        warnings.iter().for_each(|warning| terminal::report(warning));
        let code = self.pseudo_code.then(|| program.pseudo_code()).flatten().unwrap_or_default();
        terminal::conclude((self.strict && !warnings.is_empty()).into(), |out| {
            out.write_all(code.as_bytes())
        })
    }
}
