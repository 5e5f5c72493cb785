//! The two ends of a route, as the user specifies them.

use crate::lang::penrose::{Exit, Instruction, Program, Reach};
use crate::source::Problem;
use crate::source::words::counted;
use crate::tiling::{Side, Tile};

#[derive(Clone, Copy)]
pub enum Endpoint {
    Tile(Tile, Option<Side>),
    /// The glyph at a line and a column of the source.
    Text(usize, usize),
}

/// A tile, and the heading on which a path arrives there.
pub type Arrival = (Tile, Side);

impl Endpoint {
    pub fn tile(self, program: &Program) -> Result<(Tile, Option<Side>), Problem> {
        let wanted = match self {
            Self::Tile(tile, side) => return Ok((tile, side)),
            Self::Text(line, column) => (line, column),
        };
        let positions = program.source.positions(program.glyphs.iter().map(|glyph| glyph.span));
        let glyph = positions.iter().position(|position| *position == wanted).ok_or_else(|| {
            Problem::invalid(format!("there is no glyph at line {}, column {}", wanted.0, wanted.1))
                .help("columns count from 1 at the start of the line")
        })?;
        Ok((program.glyphs[glyph].tile, None))
    }
}

/// The first tile that the route may use. If no endpoint is given, the program must have exactly one loose
/// end, and the route starts there.
pub fn start(
    endpoint: Option<Endpoint>,
    program: &Program,
    reach: &Reach,
) -> Result<Arrival, Problem> {
    const MOST_LISTED: usize = 6;
    let endpoint = endpoint.map(|endpoint| endpoint.tile(program)).transpose()?;
    let glyph =
        endpoint.and_then(|(tile, _)| program.glyphs.iter().position(|glyph| glyph.tile == tile));
    match (endpoint, glyph) {
        (Some((tile, Some(side))), None) => return Ok((tile, side)),
        (Some((_, Some(_))), Some(glyph)) if program.instruction(glyph) == Instruction::Halt => {
            return Err(program.blame(glyph, Problem::invalid("no path goes on from a halt")));
        }
        (Some((tile, Some(side))), Some(_)) => return Ok(tile.step(side)),
        _ => {}
    }
    let is_meant = |exit: &Exit| {
        endpoint.is_none_or(|(tile, _)| {
            let (last, side) = program.departure(*exit);
            last == tile || last.step(side).0 == tile
        })
    };
    let mut ends: Vec<_> = reach.loose_ends.iter().map(|end| end.exit).filter(is_meant).collect();
    ends.sort();
    ends.dedup();
    if let [only] = ends[..] {
        let (tile, side) = program.departure(only);
        return Ok(tile.step(side));
    }
    let names: Vec<_> =
        ends.iter().take(MOST_LISTED).map(|exit| program.place_after(*exit)).collect();
    Err(match ends.len() {
        0 => Problem::invalid("there is no loose end to start from")
            .terminal_help("give a tile and a heading: --from TILE-SIDE"),
        count => Problem::invalid(format!(
            "there are {} to start from",
            counted(count as u64, "loose end")
        ))
        .terminal_help(format!(
            "give --from with one of {}; `penrose check` says which is which",
            names.join(", ")
        )),
    })
}

/// The tile and heading at which the route ends. If no side is given, the heading is that of the path that
/// already comes to the tile, or else the direction of the line that the glyph is written in.
pub fn end(
    endpoint: Endpoint,
    program: &Program,
    headings: impl Fn(Tile) -> Vec<Side>,
) -> Result<Arrival, Problem> {
    let (tile, side) = endpoint.tile(program)?;
    let of_line = || {
        let pairs = program.glyphs.windows(2).filter(|pair| pair[0].span.end == pair[1].span.start);
        let steps =
            pairs.flat_map(|pair| Side::ALL.map(|side| ((pair[0].tile, side), pair[1].tile)));
        let mut steps = steps.filter(|((from, side), to)| {
            (*from == tile || *to == tile) && from.step(*side).0 == *to
        });
        steps.next().map(|((from, side), _)| if from == tile { side } else { from.step(side).1 })
    };
    match (side, &headings(tile)[..]) {
        (Some(side), _) | (None, &[side]) => Ok((tile, side)),
        (None, []) => Ok((tile, of_line().unwrap_or(Side::North))),
        (None, several) => {
            let names: Vec<_> =
                several.iter().map(|side| format!("{}-{}", tile.coordinate, side.name())).collect();
            Err(Problem::invalid("several paths come to that tile")
                .terminal_help(format!("give --to with one of {}", names.join(", "))))
        }
    }
}
