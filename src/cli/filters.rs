//! `penrose mdbook` and `penrose pandoc`

use std::io;

use clap::{Args, Subcommand};
use penrose::{Error, Filtered, Options, Source};

use super::flags::Flags;
use super::render::Render;
use super::{Done, terminal};

#[derive(Args)]
#[command(after_help = "In book.toml:\n  [preprocessor.penrose]\n  command = \"penrose mdbook\"")]
pub struct Mdbook {
    #[command(subcommand)]
    question: Option<Question>,
    #[command(flatten)]
    flags: Flags<Render>,
}

#[derive(Subcommand)]
enum Question {
    /// Answer mdBook that every renderer is supported
    Supports { renderer: String },
}

#[derive(Args)]
#[command(
    after_help = "Call it as `pandoc --filter penrose`, or in a pipe:\n  pandoc -t json a.md | penrose pandoc latex | pandoc -f json -o a.pdf"
)]
pub struct Pandoc {
    /// The format that pandoc is to write
    #[arg(default_value = "html")]
    format: String,
    #[command(flatten)]
    flags: Flags<Render>,
}

impl Mdbook {
    pub fn execute(&self) -> Done {
        if self.question.is_some() {
            Ok(0)
        } else {
            filter(&self.flags.options()?, penrose::preprocess_mdbook)
        }
    }
}

impl Pandoc {
    pub fn execute(&self) -> Done {
        filter(&self.flags.options()?, |json, options| {
            penrose::filter_pandoc(json, &self.format, options)
        })
    }
}

fn filter(options: &Options, draw: impl Fn(&str, &Options) -> Result<Filtered, Error>) -> Done {
    let filtered = draw(Source::read("<stdin>", io::stdin().lock(), options)?.text(), options)?;
    filtered.warnings.iter().for_each(|warning| terminal::report(warning));
    terminal::print(|out| out.write_all(filtered.json.as_bytes())).map(|()| 0)
}
