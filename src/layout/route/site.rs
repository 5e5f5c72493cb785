//! The tiles that a route may use, and the search for its glyphs.

use super::endpoint::{Arrival, one_back, reversed};
use super::traffic::Traffic;
use crate::lang::penrose::{Glyph, Instruction, Program, Turn};
use crate::layout::board::{Board, Ray};
use crate::layout::circuit::{Pass, StopId, StopKind};
use crate::layout::thread::{CostModel, Price, ThreadQuery, Threader, TileUse};
use crate::source::{Help, Problem, Span};
use crate::tiling::{Side, Tile};

/// The join may be up to this many tiles before or after the target, along the existing path.
const LEEWAY: usize = 12;

const BREADTH: usize = 4000;

const PART_THE_PATHS: &str = "give one of the two paths a way of its own first, as with a turn and a route in place of a `|`";

/// The two tiles of an existing path that get its steering constant and then the merge.
type Join = [Arrival; 2];

/// Whether the new path may put its glyphs in place of spaces that never run.
#[derive(Clone, Copy)]
pub enum Spaces {
    Kept,
    Used,
}

pub struct Site<'a> {
    pub program: &'a Program,
    pub traffic: Traffic,
    pub spaces: Spaces,
    pub join: Option<Join>,
}

/// A lack of room, with the glyph that its message is to point at.
pub struct Obstacle {
    pub problem: Problem,
    pub glyph: Option<usize>,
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

    pub fn joins(&self, to: Arrival) -> Result<Vec<Join>, Obstacle> {
        let mut room = self.idle_stretch(to);
        room.retain(|(tile, _)| {
            self.instruction_on(*tile) == Instruction::Space
                && self.traffic.headings(*tile).count() == 1
        });
        if room.len() >= 2 {
            return Ok(room.windows(2).map(|pair| [pair[0], pair[1]]).collect());
        }
        let problem = if self.has_oncoming_path(to) {
            Problem::invalid("a join here would be in the way of a path that runs the other way")
                .help(PART_THE_PATHS)
        } else {
            let found = if room.is_empty() { "none" } else { "only one" };
            Problem::invalid(format!("a join needs two spare tiles on the path that comes here, and there is {found}"))
                .help("put two spaces or blank tiles before it, where no other path crosses: one for a constant, and one for the merge; if that moves glyphs off their paths, route those paths again")
        };
        Err(Obstacle { problem, glyph: self.first_glyph_from(to) })
    }

    /// Whether a path runs against the way into `to`. It would run over any spaces that are added there.
    fn has_oncoming_path(&self, to: Arrival) -> bool {
        let mut way_in = self.idle_stretch(to).into_iter().chain([one_back(to)]);
        way_in.any(|(tile, heading)| self.traffic.headings(tile).any(|it| it == heading.opposite()))
    }

    fn first_glyph_from(&self, (tile, heading): Arrival) -> Option<usize> {
        self.program.first_from(tile, heading).map(|link| link.glyph())
    }

    /// Whether a new glyph here would change nothing that runs.
    fn is_free(&self, tile: Tile) -> bool {
        let is_vacant = match self.spaces {
            Spaces::Kept => self.traffic.glyph_on(tile).is_none(),
            Spaces::Used => self.instruction_on(tile) == Instruction::Space,
        };
        is_vacant && self.traffic.headings(tile).next().is_none()
    }

    pub fn glyphs(
        &self,
        board: &mut Board,
        from: Arrival,
        to: Arrival,
    ) -> Option<Vec<(Glyph, Side)>> {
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

    /// What is in the way of a route that was not found.
    pub fn obstacle(&self, from: Arrival, to: Arrival) -> Obstacle {
        let first_glyph = |(tile, heading): Arrival| {
            let tiles =
                [tile].into_iter().chain(tile.ahead(heading).map(|(tile, _)| tile)).take(LEEWAY);
            let mut taken = tiles.take_while(|tile| !self.is_free(*tile));
            taken.find_map(|tile| {
                self.traffic
                    .glyph_on(tile)
                    .filter(|_| self.instruction_on(tile) != Instruction::Space)
            })
        };
        let into = self.join.is_none().then(|| first_glyph(reversed(one_back(to)))).flatten();
        let (glyph, message, remedy) = match (first_glyph(from), into) {
            (Some(glyph), _) => (
                Some(glyph),
                "the path meets this glyph before any tile that it could turn on",
                "put a space before it, where no other path crosses",
            ),
            (_, Some(_)) if self.has_oncoming_path(to) => (
                self.first_glyph_from(to),
                "a path runs against the only way into the target",
                PART_THE_PATHS,
            ),
            (_, Some(glyph)) => (
                Some(glyph),
                "this glyph lies across the only way into the target",
                "put a space between the two, where no other path crosses",
            ),
            _ => (
                self.first_glyph_from(to),
                "glyphs and their paths wall one end in",
                "put spaces between the glyphs around it, since paths cross only on spaces and blank tiles",
            ),
        };
        let help = Help::new(remedy).and_in_terminal("`penrose render --no-run` draws the paths");
        let problem = Problem::invalid(format!("there is no route: {message}")).help(help);
        Obstacle { problem, glyph }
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
            _ => (self.is_free(tile), 3),
        };
        is_possible.then_some(Price { cost, is_familiar: false })
    }
}
