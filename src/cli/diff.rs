//! `penrose diff`

use std::path::PathBuf;

use clap::Args;
use penrose::{Difference, Error, Format, Raster, Topic};
use serde_json::{Value, json};

use super::files::refuse_to_overwrite;
use super::flags::{Flags, Topics};
use super::{Done, terminal};

#[derive(Args)]
pub struct Diff {
    /// A PNG or an SVG
    a: PathBuf,
    /// Another
    b: PathBuf,
    /// Where to write a PNG that shows the changed pixels
    #[arg(short, long, value_name = "OUT.png")]
    output: Option<PathBuf>,
    /// Print JSON
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    flags: Flags<Self>,
}

impl Topics for Diff {
    const TOPICS: &[Topic] = &[Topic::Comparing, Topic::MemoryLimit, Topic::RasterLimit];
}

impl Diff {
    pub fn execute(&self) -> Done {
        let options = self.flags.options()?;
        if let Some(output) = &self.output {
            [&self.a, &self.b]
                .into_iter()
                .try_for_each(|input| refuse_to_overwrite(input, output))?;
            if !matches!(Format::of_path(output), Ok(Format::Png)) {
                return Err(Error::usage(
                    "the picture of a difference is a PNG",
                    "end its name in .png",
                ));
            }
        }
        let (a, b) =
            rayon::join(|| Raster::open(&self.a, &options), || Raster::open(&self.b, &options));
        let (a, b) = (a?, b?);
        a.warnings.iter().chain(&b.warnings).for_each(|warning| terminal::report(warning));
        let difference = a.compare(&b, &options.tolerance);
        if let Some(output) = &self.output {
            let png = a.draw_difference(&b, &options)?;
            penrose::write_file(output, |out| out.write_all(&png))?;
        }
        let line =
            if self.json { to_json(&difference).to_string() } else { difference.to_string() };
        terminal::conclude((!difference.matches).into(), |out| writeln!(out, "{line}"))
    }
}

fn to_json(difference: &Difference) -> Value {
    json!({
        "matches": difference.matches,
        "changed": difference.changed,
        "total": difference.total,
        "bounds": difference.bounds.map(|[x, y, width, height]| json!({"x": x, "y": y, "width": width, "height": height})),
        "sizes": difference.sizes,
    })
}
