//! `penrose layout`

use std::path::PathBuf;

use clap::Args;
use penrose::{Error, Language, Program};

use super::files::{LanguageArg, LikeArg, read_source, refuse_to_overwrite, write_output};
use super::flags::{Flags, Parsing};
use super::{Done, terminal};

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
        if !is_fitting || penrose::Format::of_picture(&self.output).is_some() {
            return Err(Error::usage(
                "layout reads a .flow file and writes a .pen file, or a .rill and a .riv",
                "`penrose render` draws any of them",
            ));
        }
        let options = self.like.added_to(self.flags.options()?)?;
        let source = read_source(&self.file, &options)?;
        let name = source.name().to_owned();
        let listing = match from {
            Language::Flow => {
                let program = Program::parse(source, from, &options)?;
                program.warnings(&options).iter().for_each(|warning| terminal::report(warning));
                program.layout().unwrap_or_default().to_owned()
            }
            _ => from.lay_out(&source, &options)?,
        };
        write_output(&self.output, |out| out.write_all(listing.as_bytes()))?;
        // A layout that is not of the kind that was asked for says so in its second line.
        if let Some(note) = listing.lines().nth(1).and_then(|line| line.strip_prefix("# Note: ")) {
            terminal::report(&format!("{name}: hint: {}", note.trim_end_matches('.')));
        }
        Ok(0)
    }
}
