//! `penrose diagram`

use std::path::PathBuf;

use clap::Args;
use penrose::{Picture, Topic};

use super::Done;
use super::files::FormatArg;
use super::flags::{Flags, Topics};

#[derive(Args)]
pub struct Diagram {
    /// substitution, sides, coordinate, neighbors, ribbons, inflation, instructions or tiling
    name: String,
    /// The tile that coordinate, neighbors and ribbons are about [default: origin]
    coordinate: Option<String>,
    /// Where to write the picture, or - for standard output
    #[arg(short, long, value_name = "OUT")]
    output: PathBuf,
    #[command(flatten)]
    format: FormatArg,
    #[command(flatten)]
    flags: Flags<Self>,
}

impl Topics for Diagram {
    const TOPICS: &[Topic] = &[Topic::Look, Topic::Frame, Topic::RasterLimit];
}

impl Diagram {
    pub fn execute(&self) -> Done {
        let destination = self.format.to(&self.output)?;
        let tile = self.coordinate.as_deref().map(str::parse).transpose()?;
        destination.save(&Picture::diagram(
            &self.name,
            tile,
            destination.format,
            &self.flags.options()?,
        )?)?;
        Ok(0)
    }
}
