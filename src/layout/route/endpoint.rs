//! The two ends of a route, as the user specifies them.

use super::traffic::Traffic;
use crate::lang::penrose::{Exit, Instruction, Program, Reach};
use crate::source::words::counted;
use crate::source::{Help, Problem};
use crate::tiling::{Side, Tile};

#[derive(Clone, Copy)]
pub enum Endpoint {
    Tile(Tile, Option<Side>),
    /// The glyph at a line and a column of the source.
    Text(usize, usize),
}

/// A tile, and the heading on which a path arrives there.
pub type Arrival = (Tile, Side);

pub fn reversed((tile, heading): Arrival) -> Arrival {
    (tile, heading.opposite())
}

pub fn one_back(arrival: Arrival) -> Arrival {
    reversed(arrival.0.step(arrival.1.opposite()))
}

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

/// The tiles that the route may start on: the given one, or else the first of each loose end that the
/// endpoint can mean. There is at least one.
pub fn starts(endpoint: Option<Endpoint>, program: &Program) -> Result<Vec<Arrival>, Problem> {
    let endpoint = endpoint.map(|endpoint| endpoint.tile(program)).transpose()?;
    let glyph =
        endpoint.and_then(|(tile, _)| program.glyphs.iter().position(|glyph| glyph.tile == tile));
    match (endpoint, glyph) {
        (Some((tile, Some(side))), None) => return Ok(vec![(tile, side)]),
        (Some((_, Some(_))), Some(glyph)) if program.instruction(glyph) == Instruction::Halt => {
            let problem = Problem::invalid("no path goes on from a halt")
                .help("remove the `;`, or put a turn in its place");
            return Err(program.blame(glyph, problem));
        }
        (Some((tile, Some(side))), Some(_)) => return Ok(vec![tile.step(side)]),
        _ => {}
    }
    let is_meant = |exit: &Exit| {
        endpoint.is_none_or(|(tile, _)| {
            let (last, side) = program.departure(*exit);
            last == tile || last.step(side).0 == tile
        })
    };
    let reach = Reach::of(program);
    let mut ends: Vec<_> = reach.loose_ends.iter().map(|end| end.exit).filter(is_meant).collect();
    ends.sort();
    ends.dedup();
    if ends.is_empty() {
        let help = Help::new("put a turn, a `^` or a `v` where the path is to leave")
            .and_in_terminal("or give a tile and a heading: --from TILE-SIDE");
        return Err(Problem::invalid("there is no loose end to start from").help(help));
    }
    let departures = ends.into_iter().map(|exit| program.departure(exit));
    Ok(departures.map(|(tile, side)| tile.step(side)).collect())
}

/// The arrivals that the route may end with. If no side is given, the headings are those of the paths that
/// already come to the tile, or else the direction of the line that the glyph is written in. There is at
/// least one.
pub fn ends(endpoint: Endpoint, program: &Program, from: Arrival) -> Result<Vec<Arrival>, Problem> {
    let (tile, side) = endpoint.tile(program)?;
    let mut headings = match side {
        Some(side) => vec![side],
        None => Traffic::of(program, &Reach::of(program), Some(from)).headings(tile).collect(),
    };
    if headings.is_empty() {
        headings.push(heading_of_line(program, tile).unwrap_or(Side::North));
    }
    Ok(headings.into_iter().map(|heading| (tile, heading)).collect())
}

/// The direction in which a line of the text runs through the glyph on `tile`.
pub fn heading_of_line(program: &Program, tile: Tile) -> Option<Side> {
    let pairs = program.glyphs.windows(2).filter(|pair| pair[0].span.end == pair[1].span.start);
    let steps = pairs.flat_map(|pair| Side::ALL.map(|side| ((pair[0].tile, side), pair[1].tile)));
    let mut steps = steps
        .filter(|((from, side), to)| (*from == tile || *to == tile) && from.step(*side).0 == *to);
    steps.next().map(|((from, side), _)| if from == tile { side } else { from.step(side).1 })
}

/// Asks which of `count` loose ends is meant.
pub fn which_start(count: usize, offers: &[Arrival]) -> Problem {
    let help = Help::new("start on the first blank tile of the path that you mean")
        .and_in_terminal(format!("give --from with {}", listed(offers)))
        .and_in_terminal("`penrose check` says which is which");
    Problem::invalid(format!("there are {} to start from", counted(count as u64, "loose end")))
        .help(help)
}

pub fn which_end(offers: &[Arrival]) -> Problem {
    Problem::invalid("several paths come to that tile")
        .terminal_help(format!("give --to with {}", listed(offers)))
}

fn listed(offers: &[Arrival]) -> String {
    let names = offers.iter().map(|(tile, side)| format!("{}-{}", tile.coordinate, side.name()));
    let opening = if offers.len() > 1 { "one of " } else { "" };
    format!("{opening}{}", Vec::from_iter(names).join(", "))
}
