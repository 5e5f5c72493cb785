//! `penrose layout`

use std::io::{self, IsTerminal};
use std::path::PathBuf;

use clap::Args;
use penrose::{Error, Language, Program, Source};

use super::files::{
    LanguageArg, LikeArg, is_standard_stream, read_source, refuse_to_overwrite, write_output,
};
use super::flags::{Flags, Parsing};
use super::{Done, terminal};

#[derive(Args)]
#[command(mut_arg("lang", LanguageArg::one_of("flow or rill, or pen with --minify")))]
pub struct Layout {
    /// The .flow or .rill program, or - for standard input
    file: PathBuf,
    /// Where to write the .pen or .riv program [default: standard output]
    #[arg(short, long, value_name = "OUT", default_value = "-", hide_default_value = true)]
    output: PathBuf,
    /// Write the same tiles in as few bytes as can be found, and report how many. This also reads a .pen file
    #[arg(long)]
    minify: bool,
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
        let to = from.laid_out_as().or(self.minify.then_some(from));
        if self.minify && to != Some(Language::Penrose) {
            let message = format!("--minify cannot shorten a .{} program", from.extension());
            return Err(Error::usage(message, "give it a .flow or a .pen file"));
        }
        let is_fitting = to.is_some_and(|to| named.is_none_or(|named| named == to));
        if !is_fitting || penrose::Format::of_picture(&self.output).is_some() {
            return Err(Error::usage(
                "layout reads a .flow file and writes a .pen file, or a .rill and a .riv",
                "`penrose render` draws any of them",
            ));
        }
        let options = self.like.added_to(self.flags.options()?)?;
        options.shape_file().map_or(Ok(()), |shape| refuse_to_overwrite(shape, &self.output))?;
        let source = read_source(&self.file, &options)?;
        let name = source.name().to_owned();
        let listing = match from {
            Language::Flow | Language::Penrose => {
                let program = Program::parse(source.clone(), from, &options)?;
                program.warnings(&options).iter().for_each(|warning| terminal::report(warning));
                program.layout().unwrap_or(source.text()).to_owned()
            }
            _ => from.lay_out(&source, &options)?,
        };
        let minified =
            self.minify.then(|| penrose::minify(&Source::new(&name, &listing), &options));
        let minified = minified.transpose()?;
        let text = minified.as_ref().unwrap_or(&listing);
        write_output(&self.output, |out| out.write_all(text.as_bytes()))?;
        if self.minify {
            // The text has no last line end, so on a terminal the size would be joined to it.
            let is_shown = is_standard_stream(&self.output) && io::stdout().is_terminal();
            let unit = if text.len() == 1 { "byte" } else { "bytes" };
            terminal::report(&format!("{}{} {unit}", if is_shown { "\n" } else { "" }, text.len()));
        }
        // A layout that is not of the kind that was asked for says so in its second line.
        if let Some(note) = listing.lines().nth(1).and_then(|line| line.strip_prefix("# Note: ")) {
            terminal::report(&format!("{name}: hint: {}", note.trim_end_matches('.')));
        }
        Ok(0)
    }
}
