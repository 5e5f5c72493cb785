//! What each tile costs a path that is routed again. Staying as it was is cheapest.

use super::earlier::Earlier;
use super::fabric::{Fabric, Owner};
use crate::layout::board::{Board, distance};
use crate::layout::circuit::{Part, Pass, Spot, StopId};
use crate::layout::extent::Extent;
use crate::layout::thread::{Deed, Ground, Price};

const BLANK: u32 = 1;
const OLD_TURN: u32 = 1;
const UNMOVED_STOP: u32 = 2;
const NEW_GLYPH: u32 = 3;
const MOVED_JUNCTION: u32 = 8;

/// For each edge outside the earlier layout.
const OVERSHOOT: f32 = 1.0;

/// For each time that a tile has changed hands.
const QUARREL: u32 = 36;

pub struct Market<'a> {
    pub fabric: &'a Fabric<'a>,
    pub earlier: &'a Earlier,
    pub extent: Extent,
    pub stops: &'a [StopId],
    /// The stops that the stretch runs between.
    pub ends: [Option<StopId>; 2],
}

impl Ground for Market<'_> {
    fn price(&self, board: &Board, deed: Deed) -> Option<Price> {
        let way = deed.way();
        let cell = self.fabric.cell(way.cell);
        let was = self.earlier.character_on(way.cell);
        let (mut cost, is_familiar) = match deed {
            Deed::Pass(Pass { turn: None, .. }) => (BLANK, cell.is_worn[way.axis()]),
            Deed::Pass(Pass { turn, .. }) if turn == was => (OLD_TURN, true),
            Deed::Pass(_) => (NEW_GLYPH, false),
            Deed::Put(index, spot) => self.price_of_stop(self.stops[index], spot, was, board),
        };
        let along = cell.owners[way.axis()];
        // A blank may cross another. A glyph that is there owns both axes, and is paid for once.
        let across =
            cell.owners[1 - way.axis()].filter(|owner| Some(*owner) != along && !deed.is_blank());
        for rival in [along, across].into_iter().flatten() {
            cost += QUARREL * cell.quarrels + self.price_of_evicting(rival)?;
        }
        cost += (self.extent.overshoot(board.centre(way.cell)) * OVERSHOOT) as u32;
        Some(Price { cost, is_familiar: is_familiar && along.is_none() })
    }
}

impl Market<'_> {
    fn price_of_stop(
        &self,
        stop: StopId,
        spot: Spot,
        was: Option<char>,
        board: &Board,
    ) -> (u32, bool) {
        let part = self.fabric.circuit.parts[stop];
        let home = self.fabric.homes[stop];
        let is_as_it_was =
            was == Some(spot.character(part)) || (part == Part::Flag && was == Some('1'));
        match (part.is_junction(), home) {
            (true, Some(home)) if home == spot => (0, true),
            (true, Some(home)) => {
                let moved = distance(board.centre(home.way.cell), board.centre(spot.way.cell));
                (MOVED_JUNCTION + (moved * NEW_GLYPH as f32) as u32, false)
            }
            (false, _) if is_as_it_was => (0, true),
            (false, Some(home)) if home.way == spot.way => (UNMOVED_STOP, true),
            _ => (NEW_GLYPH, false),
        }
    }

    /// By how hard the rival will find it to go elsewhere.
    fn price_of_evicting(&self, rival: Owner) -> Option<u32> {
        Some(match rival {
            Owner::Stop(stop) if self.ends.contains(&Some(stop)) => return None,
            Owner::Stop(stop) => match self.fabric.circuit.parts[stop] {
                Part::Fork | Part::Merge => 110,
                Part::Quoted(_) | Part::Closer(_) | Part::Glyph('\'' | '"' | '`') => 130,
                _ => 55,
            },
            Owner::Turn(_) => 48,
            Owner::Blank(_) => 26,
        })
    }
}
