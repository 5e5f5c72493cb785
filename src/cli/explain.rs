//! `penrose explain`

use std::path::PathBuf;

use clap::Args;
use penrose::Error;

use super::Done;
use super::files::{LanguageArg, LikeArg, load};
use super::findings::Findings;
use super::flags::{Flags, Parsing};

#[derive(Args)]
#[command(mut_arg("lang", LanguageArg::one_of("pen, pr, flow, riv or rill")))]
pub struct Explain {
    /// The program, or - for standard input
    file: PathBuf,
    /// Penrose: print what it computes, as statements in Python's syntax
    #[arg(long)]
    values: bool,
    /// Print the text and any messages as one JSON object
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    language: LanguageArg,
    #[command(flatten)]
    like: LikeArg,
    #[command(flatten)]
    flags: Flags<Parsing>,
}

impl Explain {
    pub fn execute(&self) -> Done {
        let mut findings = Findings::new(self.json);
        let text = self.explain(&mut findings);
        let status = text.as_ref().map_or_else(|error| findings.add_error(error), |_| 0);
        findings.conclude(status, text.ok())
    }

    fn explain(&self, findings: &mut Findings) -> Result<String, Error> {
        let options = self.like.added_to(self.flags.options()?)?;
        let program = load(&self.file, self.language.of(&self.file)?, &options)?;
        program.warnings(&options).iter().for_each(|warning| findings.add(warning));
        if self.values { program.explain_values() } else { program.explain() }
    }
}
