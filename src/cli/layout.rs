//! `penrose layout`

use std::path::PathBuf;

use clap::Args;
use penrose::{Error, Language};

use super::Done;
use super::files::{LanguageArg, LikeArg, read_source, refuse_to_overwrite, write_output};
use super::flags::{Flags, Parsing};

#[derive(Args)]
#[command(mut_arg("lang", LanguageArg::one_of("flow or rill")))]
pub struct Layout {
    /// The .flow or .rill program, or - for standard input
    file: PathBuf,
    /// Where to write the .pen or .riv program [default: standard output]
    #[arg(short, long, value_name = "OUT", default_value = "-", hide_default_value = true)]
    output: PathBuf,
    #[command(flatten)]
    language: LanguageArg,
    #[command(flatten)]
    like: LikeArg,
    #[command(flatten)]
    flags: Flags<Parsing>,
}

impl Layout {
    pub fn execute(&self) -> Done {
        refuse_to_overwrite(&self.file, &self.output)?;
        let from = self.language.of_or(&self.file, Language::Flow)?;
        let named = Language::of_path(&self.output).ok();
        let is_fitting = from.laid_out_as().is_some_and(|to| named.is_none_or(|named| named == to));
        if !is_fitting || penrose::Format::of_path(&self.output).is_ok() {
            return Err(Error::usage(
                "layout reads a .flow file and writes a .pen file, or a .rill and a .riv",
                "`penrose render` draws any of them",
            ));
        }
        let options = self.like.added_to(self.flags.options()?)?;
        let listing = from.lay_out(&read_source(&self.file, &options)?, &options)?;
        write_output(&self.output, |out| out.write_all(listing.as_bytes()))?;
        Ok(0)
    }
}
