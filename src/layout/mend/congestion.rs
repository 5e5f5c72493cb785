//! What each tile costs a path that is routed again. Staying as it was is cheapest.
//!
//! A price is the sum of a base cost, a present cost for evicting whatever has the tile, a history
//! cost for each time that it was taken before, and a charge for leaving the earlier layout's box.
//! At the thrifty [`Prices`], a new turn on another net's blank, on a tile that has changed hands
//! twice, costs 3 + 26 + 2 × 36.

use super::earlier::Earlier;
use super::routing::{Owner, Routing};
use super::strategy::Prices;
use crate::layout::board::{Board, distance};
use crate::layout::circuit::{Pass, Placement, StopId, StopKind};
use crate::layout::extent::Extent;
use crate::layout::thread::{CostModel, Price, TileUse};

/// For a stop that is on its tile with another heading.
const UNMOVED_STOP: u32 = 2;

/// For each edge that a junction is moved by.
const JUNCTION_PER_EDGE: f32 = 3.0;

pub struct CongestionCosts<'a> {
    pub routing: &'a Routing<'a>,
    pub earlier: &'a Earlier,
    pub extent: Extent,
    pub prices: Prices,
    pub stops: &'a [StopId],
    /// The stops that the segment runs between.
    pub ends: [Option<StopId>; 2],
}

impl CostModel for CongestionCosts<'_> {
    fn price(&self, board: &Board, tile_use: TileUse) -> Option<Price> {
        let ray = tile_use.ray();
        let cell = self.routing.cell(ray.cell);
        let prices = &self.prices;
        let was = self.earlier.character_on(ray.cell);
        let (mut cost, is_familiar) = match tile_use {
            TileUse::Pass(Pass { turn: None, .. }) => match cell.had_wire[ray.axis()] {
                true => (prices.old_pass, true),
                false => (prices.new_blank, false),
            },
            TileUse::Pass(Pass { turn, .. }) if turn == was => (prices.old_pass, true),
            TileUse::Pass(_) => (prices.new_turn, false),
            TileUse::Put(index, placement) => {
                self.price_of_stop(self.stops[index], placement, was, board)
            }
        };
        let along = cell.owners[ray.axis()];
        // A blank may cross another. A glyph that is there owns both axes, and is paid for once.
        let across = cell.owners[1 - ray.axis()]
            .filter(|owner| Some(*owner) != along && !tile_use.is_blank());
        for rival in [along, across].into_iter().flatten() {
            let eviction = self.price_of_evicting(rival)? * prices.eviction_percent / 100;
            cost += prices.history * cell.history + eviction;
        }
        cost += (self.extent.overshoot(board.centre(ray.cell)) * prices.overshoot) as u32;
        Some(Price { cost, is_familiar: is_familiar && along.is_none() })
    }
}

impl CongestionCosts<'_> {
    fn price_of_stop(
        &self,
        stop: StopId,
        placement: Placement,
        was: Option<char>,
        board: &Board,
    ) -> (u32, bool) {
        let kind = self.routing.circuit.kinds[stop];
        let last = self.routing.last_placements[stop];
        let is_as_it_was =
            was == Some(placement.character(kind)) || (kind == StopKind::Flag && was == Some('1'));
        match (kind.is_junction(), last) {
            (true, Some(last)) if last == placement => (0, true),
            (true, Some(last)) => {
                let moved = distance(board.centre(last.ray.cell), board.centre(placement.ray.cell));
                (self.prices.moved_junction + (moved * JUNCTION_PER_EDGE) as u32, false)
            }
            (false, _) if is_as_it_was => (0, true),
            (false, Some(last)) if last.ray == placement.ray => (UNMOVED_STOP, true),
            (false, Some(_)) => (self.prices.moved_stop, false),
            (_, None) => (self.prices.new_stop, false),
        }
    }

    /// By how hard the rival will find it to go elsewhere. The segment's own ends cannot be evicted.
    fn price_of_evicting(&self, rival: Owner) -> Option<u32> {
        Some(match rival {
            Owner::Stop(stop) if self.ends.contains(&Some(stop)) => return None,
            Owner::Stop(stop) => match self.routing.circuit.kinds[stop] {
                StopKind::Fork | StopKind::Merge => 110,
                StopKind::Quoted(_) | StopKind::Closer(_) | StopKind::Glyph('\'' | '"' | '`') => {
                    130
                }
                _ => 55,
            },
            Owner::Turn(_) => self.prices.evicted_turn,
            Owner::Blank(_) => self.prices.evicted_blank,
        })
    }
}
