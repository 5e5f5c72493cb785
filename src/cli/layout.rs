//! `penrose layout`

use std::path::PathBuf;

use clap::Args;
use penrose::{Error, Language};

use super::Done;
use super::files::{LikeArg, is_standard_stream, read_source, refuse_to_overwrite, write_output};
use super::flags::{Flags, Parsing};

#[derive(Args)]
pub struct Layout {
    /// The .flow program, or - for standard input
    file: PathBuf,
    /// Where to write the .pen program [default: standard output]
    #[arg(short, long, value_name = "OUT", default_value = "-", hide_default_value = true)]
    output: PathBuf,
    #[command(flatten)]
    like: LikeArg,
    #[command(flatten)]
    flags: Flags<Parsing>,
}

impl Layout {
    pub fn execute(&self) -> Done {
        refuse_to_overwrite(&self.file, &self.output)?;
        let is_other =
            |path, language| Language::of_path(path).is_ok_and(|named| named != language);
        let is_picture =
            !is_standard_stream(&self.output) && penrose::Format::of_path(&self.output).is_ok();
        if is_other(&self.file, Language::Flow)
            || is_other(&self.output, Language::Penrose)
            || is_picture
        {
            return Err(Error::usage(
                "layout reads a .flow file and writes a .pen file",
                "`penrose render` draws either",
            ));
        }
        let options = self.like.added_to(self.flags.options()?)?;
        let listing = penrose::lay_out(&read_source(&self.file, &options)?, &options)?;
        write_output(&self.output, |out| out.write_all(listing.as_bytes()))?;
        Ok(0)
    }
}
