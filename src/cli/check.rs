//! `penrose check`

use std::path::{Path, PathBuf};

use clap::Args;
use penrose::{Options, Topic};

use super::Done;
use super::files::{LanguageArg, LikeArg, load};
use super::findings::Findings;
use super::flags::{Flags, Topics};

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
    /// Print the errors, warnings and hints as one JSON object
    #[arg(long)]
    json: bool,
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
        let mut findings = Findings::new(self.json);
        let mut code = None;
        let mut status = 0;
        for file in &self.files {
            let checked = self.check(file, &options, &mut findings, &mut code);
            status = status.max(checked.unwrap_or_else(|error| findings.add_error(&error)));
        }
        findings.conclude(status, code)
    }

    /// Adds the program's pseudo-code to `code`, if that was asked for.
    fn check(
        &self,
        file: &Path,
        options: &Options,
        findings: &mut Findings,
        code: &mut Option<String>,
    ) -> Done {
        let program = load(file, self.language.of(file)?, options)?;
        let warnings = program.check(options)?;
        let hints = program.hints(options);
        warnings.iter().chain(&hints).for_each(|finding| findings.add(finding));
        if let Some(own) = self.pseudo_code.then(|| program.pseudo_code()).flatten() {
            code.get_or_insert_default().push_str(&own);
        }
        let warnings_fail = (self.strict || self.pedantic) && !warnings.is_empty();
        let hints_fail = self.pedantic && !hints.is_empty();
        Ok((warnings_fail || hints_fail).into())
    }
}
