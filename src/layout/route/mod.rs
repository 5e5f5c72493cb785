//! Finds a path between two places of a hand-placed program, around everything that is already there.
//!
//! The program's [`traffic`] says which tiles its paths use, and one [`thread`](super::thread)
//! finds the way. It may cross a path on a blank, but puts glyphs only where nothing runs.
//!
//! If a path already comes to the target, the new path is joined to it, which takes two spare tiles of the
//! old path. These get a `0` and a `^` or `v`, through which the old path goes straight on. The new path
//! pushes `1`, comes in from the side, and is turned in the same direction.

mod endpoint;
#[cfg(test)]
mod tests;
mod traffic;

use super::board::{Board, Ray, distance};
use super::circuit::{Pass, StopId, StopKind};
use super::listing;
use super::thread::{CostModel, Price, ThreadQuery, Threader, TileUse};
use crate::lang::Runnable;
use crate::lang::penrose::{Glyph, Instruction, Program, Reach, Turn, parse};
use crate::source::{Help, Problem, Source, Span};
use crate::tiling::{Side, Tile};
use endpoint::Arrival;
pub use endpoint::Endpoint;
use traffic::Traffic;

/// The greatest distance between the two ends of a route, in edges.
const FURTHEST: f32 = 500.0;

/// The join may be up to this many tiles before or after the target, along the existing path.
const LEEWAY: usize = 12;

const BREADTH: usize = 4000;

/// The glyphs that make a route.
pub struct RoutePatch {
    /// The program's new text, if spaces had to be inserted into it. The other fields then apply to this
    /// text.
    pub roomier_text: Option<String>,
    /// The glyphs that go on blank tiles, as lines of `.pen` text.
    pub lines: String,
    /// The glyphs that replace spaces in the program's text.
    pub replacements: Vec<(Span, char)>,
}

/// The two tiles of an existing path that get its steering constant and then the merge.
type Join = [Arrival; 2];

struct Site<'a> {
    program: &'a Program,
    traffic: Traffic,
    join: Option<Join>,
}

/// Why there is no route.
enum Refusal {
    /// The request itself is wrong, and more room would not help.
    BadEnds(Problem),
    /// A join has no spare tiles, or glyphs are in the way.
    NoRoom(Problem),
}

/// Finds a route in the program as it is. If that fails for lack of room, tries again with two spaces
/// inserted before the target.
pub fn route(
    program: &Program,
    from: Option<Endpoint>,
    to: Endpoint,
    max_memory: u64,
) -> Result<RoutePatch, Problem> {
    route_as_written(program, from, to).or_else(|refusal| match refusal {
        Refusal::BadEnds(problem) => Err(problem),
        Refusal::NoRoom(problem) => route_with_room(program, from, to, max_memory).ok_or(problem),
    })
}

fn route_as_written(
    program: &Program,
    from: Option<Endpoint>,
    to: Endpoint,
) -> Result<RoutePatch, Refusal> {
    let reach = Reach::of(program);
    let from = endpoint::start(from, program, &reach).map_err(Refusal::BadEnds)?;
    let uncut = Traffic::of(program, &reach, None);
    let before = Traffic::of(program, &reach, Some(from));
    let to = endpoint::end(to, program, |tile| before.headings(tile).collect())
        .map_err(Refusal::BadEnds)?;
    if uncut.is_in_text(from.0, from.1) || before.is_in_text(to.0, to.1) {
        let problem = Problem::invalid("a route cannot start or end inside a string")
            .help("a string cannot turn; close it first");
        return Err(Refusal::BadEnds(problem));
    }
    // Code that only the new path will lead to must not be disturbed either.
    let onward = program.first_from(to.0, to.1);
    let mut traffic = Traffic::of(program, &Reach::also_from(program, onward), Some(from));
    traffic.add(to, onward, false);
    let mut site = Site { program, traffic, join: None };

    let is_join = before.headings(to.0).any(|heading| heading == to.1);
    let joins = if is_join {
        site.joins(to).map_err(Refusal::NoRoom)?.into_iter().map(Some).collect()
    } else {
        vec![None]
    };
    let mut board = Board::around(from.0);
    let start = board.ray(from.0, from.1).cell;
    let end = board.ray(to.0, to.1).cell;
    if distance(board.centre(start), board.centre(end)) > FURTHEST {
        let message =
            format!("the two places are further apart than the limit of {FURTHEST} edges");
        return Err(Refusal::BadEnds(Problem::limit(message).help("make the route in parts")));
    }
    let found = joins.into_iter().filter_map(|join| {
        site.join = join;
        site.glyphs(&mut board, from, to)
    });
    let on_space = |(glyph, _): &(Glyph, Side)| {
        Some((program.glyphs[before.glyph_on(glyph.tile)?].span, glyph.character))
    };
    // A route that only adds lines is better than a shorter one that changes some.
    let best = found
        .min_by_key(|glyphs| (glyphs.iter().any(|glyph| on_space(glyph).is_some()), glyphs.len()));
    let mut glyphs = best.ok_or_else(|| Refusal::NoRoom(site.obstacle(from, to)))?;
    let replacements = glyphs.iter().filter_map(on_space).collect();
    glyphs.retain(|glyph| on_space(glyph).is_none());
    let lines = listing::lines(&glyphs).map(|(_, line)| line).collect();
    Ok(RoutePatch { roomier_text: None, lines, replacements })
}

/// Finds a route after inserting two spaces before the target, provided that the shifted program still does
/// the same.
fn route_with_room(
    program: &Program,
    from: Option<Endpoint>,
    to: Endpoint,
    max_memory: u64,
) -> Option<RoutePatch> {
    let (tile, _) = to.tile(program).ok()?;
    let target = program.glyphs.iter().position(|glyph| glyph.tile == tile)?;
    let (tile, heading) =
        reversed(one_back(endpoint::start(from, program, &Reach::of(program)).ok()?));
    let last = program.first_from(tile, heading)?.glyph();

    let mut text = program.source.text().to_owned();
    text.insert_str(program.glyphs[target].span.range().start, "  ");
    let roomy = parse(&Source::new("", &text), program.dialect, max_memory).ok()?;
    let shifted = |glyph: usize| {
        Endpoint::Tile(roomy.glyphs[if glyph < target { glyph } else { glyph + 2 }].tile, None)
    };
    if roomy.explain()?.ok()? != program.explain()?.ok()? {
        return None;
    }
    let route = route_as_written(&roomy, Some(shifted(last)), shifted(target)).ok()?;
    Some(RoutePatch { roomier_text: Some(text), ..route })
}

fn reversed((tile, heading): Arrival) -> Arrival {
    (tile, heading.opposite())
}

fn one_back(arrival: Arrival) -> Arrival {
    reversed(arrival.0.step(arrival.1.opposite()))
}

impl Site<'_> {
    fn instruction_on(&self, tile: Tile) -> Instruction {
        self.traffic
            .glyph_on(tile)
            .map_or(Instruction::Space, |glyph| self.program.instruction(glyph))
    }

    /// The tiles around `to` on which its path does no work. Joining the path on any of them has the same
    /// effect.
    fn idle_stretch(&self, to: Arrival) -> Vec<Arrival> {
        let turn_on = |(tile, heading): Arrival| match self.instruction_on(tile) {
            _ if self.traffic.is_in_text(tile, heading) => None,
            Instruction::Space => Some(heading),
            Instruction::Turn(turn @ (Turn::Left | Turn::Right)) => Some(turn.applied_to(heading)),
            _ => None,
        };
        let back = std::iter::successors(Some(to), |&arrival| {
            let (tile, exit) =
                Some(one_back(arrival)).filter(|_| arrival != (Tile::ORIGIN, Side::North))?;
            self.traffic
                .headings(tile)
                .map(|heading| (tile, heading))
                .find(|before| turn_on(*before) == Some(exit))
        });
        let on =
            std::iter::successors(Some(to), |&arrival| Some(arrival.0.step(turn_on(arrival)?)));
        let mut stretch: Vec<_> = back.skip(1).take(LEEWAY).collect();
        stretch.reverse();
        stretch.extend(on.take(LEEWAY).take_while(|arrival| turn_on(*arrival).is_some()));
        stretch
    }

    fn joins(&self, to: Arrival) -> Result<Vec<Join>, Problem> {
        let mut room = self.idle_stretch(to);
        room.retain(|(tile, _)| {
            self.instruction_on(*tile) == Instruction::Space
                && self.traffic.headings(*tile).count() == 1
        });
        if room.len() >= 2 {
            return Ok(room.windows(2).map(|pair| [pair[0], pair[1]]).collect());
        }
        let found = if room.is_empty() { "none" } else { "only one" };
        let problem = Problem::invalid(format!("a join needs two spare tiles on the path that comes here, and there is {found}"))
            .help("put two spaces or blank tiles before it, where no other path crosses: one for a constant, and one for the merge");
        Err(self.blame(to, problem))
    }

    fn blame(&self, (tile, heading): Arrival, problem: Problem) -> Problem {
        match self.program.first_from(tile, heading) {
            Some(link) => self.program.blame(link.glyph(), problem),
            None => problem,
        }
    }

    fn glyphs(&self, board: &mut Board, from: Arrival, to: Arrival) -> Option<Vec<(Glyph, Side)>> {
        let goals = match self.join {
            Some([_, (tile, heading)]) => vec![(tile, heading.left()), (tile, heading.right())],
            None => vec![to],
        };
        // The net that a stop is left by only matters for a fork, so the flag can be given any net.
        let flag = self.join.map(|_| (StopKind::Flag, StopId::START.onward()));
        let stops = flag.as_slice();
        let goals: Vec<_> =
            goals.into_iter().map(|(tile, heading)| board.ray(tile, heading)).collect();
        let (tile, heading) = one_back(from);
        let query = ThreadQuery {
            from: board.ray(tile, heading),
            stops,
            goals: &goals,
            breadth: BREADTH,
            greed: 1.0,
            perimeter: 0,
        };
        let thread = Threader::default().thread(board, self, &query)?;
        let mut placed = Vec::new();
        for (index, wire) in thread.wires.iter().enumerate() {
            let turns = wire.passes.iter().filter_map(|pass| Some((pass.ray, pass.turn?)));
            let own = turns.chain(thread.placements.get(index).map(|flag| (flag.ray, '1')));
            placed.extend(
                own.map(|(ray, character)| ((board.tile(ray.cell), ray.heading), character)),
            );
        }
        if let Some([flag, merge]) = self.join {
            let turns_left = thread.wires.last()?.to.heading.left() == merge.1;
            placed.extend([(flag, '0'), (merge, if turns_left { '^' } else { 'v' })]);
        }
        let glyph = |((tile, heading), character)| {
            (Glyph::placed_by_hand(tile, character, Span::default()), heading)
        };
        Some(placed.into_iter().map(glyph).collect())
    }

    /// The error for a route that was not found, which says what is in the way.
    fn obstacle(&self, from: Arrival, to: Arrival) -> Problem {
        let first_glyph = |(tile, heading): Arrival| {
            let tiles =
                [tile].into_iter().chain(tile.ahead(heading).map(|(tile, _)| tile)).take(LEEWAY);
            let mut taken = tiles.take_while(|tile| !self.traffic.is_free(*tile));
            taken.find_map(|tile| {
                self.traffic
                    .glyph_on(tile)
                    .filter(|_| self.instruction_on(tile) != Instruction::Space)
            })
        };
        let into = self.join.is_none().then(|| first_glyph(reversed(one_back(to)))).flatten();
        let (glyph, message) = match (first_glyph(from), into) {
            (Some(glyph), _) => {
                (Some(glyph), "the path meets this glyph before any tile that it could turn on")
            }
            (_, Some(glyph)) => {
                (Some(glyph), "this glyph lies across the only way into the target")
            }
            _ => (None, "glyphs and their paths wall one end in"),
        };
        let problem = Problem::invalid(format!("there is no route: {message}")).help(
            Help::new("paths cross only on blank tiles")
                .and_in_terminal("`penrose render --no-run` draws them"),
        );
        match glyph {
            Some(glyph) => self.program.blame(glyph, problem),
            None => self.blame(to, problem),
        }
    }
}

impl CostModel for Site<'_> {
    type PriceBasis = Tile;

    fn price_basis(&self, board: &Board, ray: Ray) -> Tile {
        board.tile(ray.cell)
    }

    fn price(&self, _: &Board, &tile: &Tile, tile_use: TileUse) -> Option<Price> {
        let (is_possible, cost) = match tile_use {
            TileUse::Pass(Pass { turn: None, .. }) => {
                let is_joining = self.join.iter().flatten().any(|(own, _)| *own == tile);
                (self.instruction_on(tile) == Instruction::Space && !is_joining, 2)
            }
            _ => (self.traffic.is_free(tile), 3),
        };
        is_possible.then_some(Price { cost, is_familiar: false })
    }
}
