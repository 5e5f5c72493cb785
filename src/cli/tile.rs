//! `penrose tile`

use std::io::{self, Write};

use clap::Args;
use penrose::{Side, Tile};

use super::{Done, terminal};

#[derive(Args)]
pub struct Describe {
    /// Letters A to E, innermost first; '' and origin both name the origin. A -SIDE may follow
    #[arg(allow_hyphen_values = true)]
    coordinate: String,
    /// Print JSON
    #[arg(long)]
    json: bool,
}

impl Describe {
    pub fn execute(&self) -> Done {
        let tile: Tile = self.coordinate.parse()?;
        terminal::print(|out| {
            if self.json { writeln!(out, "{}", tile.to_json()) } else { write_table(&tile, out) }
        })?;
        Ok(0)
    }
}

fn write_table(tile: &Tile, out: &mut dyn Write) -> io::Result<()> {
    let name =
        |tile: &Tile| if *tile == Tile::ORIGIN { "origin".to_owned() } else { tile.coordinate() };
    writeln!(out, "{}: a {} tile\n\ncorners", name(tile), tile.shape().name())?;
    let corners = tile.corners().into_iter().zip(tile.exact_corners());
    for (corner, ([x, y], exact)) in ["top", "right", "bottom", "left"].into_iter().zip(corners) {
        writeln!(out, "  {corner:7} {x:10.6} {y:10.6}   exactly {exact:?}")?;
    }
    writeln!(out, "\nneighbors")?;
    for side in Side::ALL {
        let (next, entered) = tile.neighbor(side);
        let onward = entered.opposite().name();
        let entered = entered.name();
        writeln!(
            out,
            "  {:7} {}, entered by its {entered} side, heading {onward}",
            side.name(),
            name(&next)
        )?;
    }
    Ok(())
}
