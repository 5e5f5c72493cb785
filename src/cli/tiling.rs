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
    /// An empty border on the page, in mm, cm, in or pt
    #[arg(long, value_name = "LENGTH", value_parser = with_unit, help_heading = Topic::View.heading())]
    margin: Option<String>,
    #[command(flatten)]
    flags: Flags<Self>,
}

/// The library ignores a margin in pixels around the tiling, so one is refused here.
fn with_unit(text: &str) -> Result<String, &'static str> {
    match text.trim().to_lowercase().trim_end_matches("px").parse::<f64>() {
        Ok(pixels) if pixels != 0.0 => Err("give a length with a unit, such as 10mm"),
        _ => Ok(text.to_owned()),
    }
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
        let mut options = self.flags.options()?;
        self.margin.iter().try_for_each(|margin| options.set("margin", margin))?;
        destination.save(&Picture::tiling(destination.format, &options)?)?;
        Ok(0)
    }
}
