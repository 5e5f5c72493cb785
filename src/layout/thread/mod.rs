//! Threading finds a cheap path between two fixed places, and puts down a given list of stops along it.
//!
//! This is weighted A*. A state is a tile, a heading and the number of stops put down, so one search both
//! places the stops and routes between them. On each tile the path may go straight, turn, or put down its
//! next stop, at the price that a [`CostModel`] sets. The heuristic is the distance to the goal, less the
//! distance that the remaining stops will cover anyway. It overestimates, so the path may not be the
//! cheapest. A [`perimeter`] can add the cost of getting past obstacles around the goal to the heuristic.
//!
//! To thread `1+` to a goal four tiles straight ahead, the three tiles between may get `1+·`, `1·+`
//! or `·1+`. The result has two placements and three wires, two of which have no tiles.
//!
//! Invariants:
//! - A path crosses itself only at right angles, on a tile that is blank both times.
//! - Nothing comes between the glyphs of a string.
//! - For each number of stops, there is a limit on the expanded nodes that do not follow an old path. So the
//!   time is linear in the number of stops, and a search with no way through still ends.

mod closed;
mod open;
mod perimeter;
mod search;
mod sites;
mod tree;

use super::board::{Board, Ray};
use super::circuit::{NetId, Pass, Placement, StopKind, Wire};
pub use search::Threader;

/// What a path does on one tile.
#[derive(Clone, Copy)]
pub enum TileUse {
    Pass(Pass),
    /// Puts down the stop with this index.
    Put(usize, Placement),
}

impl TileUse {
    pub fn ray(self) -> Ray {
        match self {
            Self::Pass(Pass { ray, .. }) | Self::Put(_, Placement { ray, .. }) => ray,
        }
    }

    pub fn is_blank(self) -> bool {
        matches!(self, Self::Pass(Pass { turn: None, .. }))
    }
}

#[derive(Clone, Copy)]
pub struct Price {
    pub cost: u32,
    /// Whether an old path used the tile in the same way. Such a step does not count towards the search's
    /// limit, so an old path can always be followed to its end.
    pub is_familiar: bool,
}

/// Sets the price of each use of a tile. These prices are all that a search knows of what is already on the
/// board.
pub trait CostModel {
    /// What the model works out once for a path that enters a tile, and then uses to price every use of that
    /// tile. This basis and the prices of passes must be the same for both directions along a ribbon.
    type PriceBasis: Copy;

    fn price_basis(&self, board: &Board, ray: Ray) -> Self::PriceBasis;

    /// The price of a use, or `None` if the use is not possible.
    fn price(&self, board: &Board, basis: &Self::PriceBasis, tile_use: TileUse) -> Option<Price>;
}

pub struct ThreadQuery<'a> {
    pub from: Ray,
    /// The stops to put down, each with the net by which the path leaves it.
    pub stops: &'a [(StopKind, NetId)],
    /// The arrivals that may end the path. If there are none, the path ends at its last stop.
    pub goals: &'a [Ray],
    /// How many nodes may be expanded for each stop.
    pub breadth: usize,
    /// A factor on the heuristic's weight. A higher one makes the search quicker and its paths worse.
    pub greed: f32,
    /// How many nodes are first expanded backwards from the goals, to find a [`perimeter`].
    pub perimeter: usize,
}

pub struct Thread {
    pub placements: Vec<Placement>,
    /// The wire before each stop, followed by the wire to the goal if there is a goal.
    pub wires: Vec<Wire>,
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::layout::circuit::StopId;

    /// A cost model that allows only the uses that its function accepts, all at the same price.
    struct Only<F>(F);

    impl<F: Fn(TileUse) -> bool> CostModel for Only<F> {
        type PriceBasis = ();

        fn price_basis(&self, _: &Board, _: Ray) {}

        fn price(&self, _: &Board, (): &(), tile_use: TileUse) -> Option<Price> {
            self.0(tile_use).then_some(Price { cost: 1, is_familiar: false })
        }
    }

    fn query<'a>(from: Ray, stops: &'a [(StopKind, NetId)], goals: &'a [Ray]) -> ThreadQuery<'a> {
        ThreadQuery { from, stops, goals, breadth: 10, greed: 1.0, perimeter: 0 }
    }

    #[test]
    fn a_junction_needs_a_blank_for_its_third_arm() {
        let (mut board, start) = Board::new(0);
        let stops = [(StopKind::Fork, StopId::START.onward())];
        let query = query(start, &stops, &[]);
        let no_blanks = Only(|tile_use: TileUse| !tile_use.is_blank());
        assert!(Threader::default().thread(&mut board, &Only(|_| true), &query).is_some());
        assert!(Threader::default().thread(&mut board, &no_blanks, &query).is_none());
    }

    #[test]
    fn a_search_that_cannot_succeed_stops_at_its_allowance() {
        let (mut board, start) = Board::new(0);
        let stops = [(StopKind::Flag, StopId::START.onward())];
        let no_stops = Only(|tile_use| matches!(tile_use, TileUse::Pass(_)));
        let mut threader = Threader::default();
        assert!(threader.thread(&mut board, &no_stops, &query(start, &stops, &[])).is_none());
        // The first node counts as familiar, and is free.
        assert_eq!(threader.work, 11);
    }
}
