//! `penrose tiling`

use std::path::PathBuf;

use clap::Args;
use penrose::{Picture, Topic};

use super::Done;
use super::files::FormatArg;
use super::flags::{Flags, Topics};

#[derive(Args)]
pub struct Tiling {
    /// Where to write the picture, or - for standard output
    #[arg(short, long, value_name = "OUT")]
    output: PathBuf,
    #[command(flatten)]
    format: FormatArg,
    #[command(flatten)]
    flags: Flags<Self>,
}

impl Topics for Tiling {
    const TOPICS: &[Topic] = &[
        Topic::View,
        Topic::Look,
        Topic::Tiles,
        Topic::MemoryLimit,
        Topic::RasterLimit,
        Topic::TileLimit,
    ];
}

impl Tiling {
    pub fn execute(&self) -> Done {
        let destination = self.format.to(&self.output)?;
        destination.save(&Picture::tiling(destination.format, &self.flags.options()?)?)?;
        Ok(0)
    }
}
