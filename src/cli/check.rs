//! `penrose check`

use std::path::{Path, PathBuf};

use clap::Args;
use penrose::{Options, Topic};

use super::files::{LanguageArg, LikeArg, load};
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
    /// Exit with status 1 if there are warnings or hints. A new release may add hints
    #[arg(long)]
    pedantic: bool,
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
        let program = load(file, self.language.of(file)?, options)?;
        let warnings = program.check(options)?;
        let hints = program.hints(options);
        warnings.iter().chain(&hints).for_each(|finding| terminal::report(finding));
        let warnings_fail = (self.strict || self.pedantic) && !warnings.is_empty();
        let hints_fail = self.pedantic && !hints.is_empty();
        let code = self.pseudo_code.then(|| program.pseudo_code()).flatten().unwrap_or_default();
        terminal::conclude((warnings_fail || hints_fail).into(), |out| {
            out.write_all(code.as_bytes())
        })
    }
}
