//! What each tile costs a path that is being rerouted. Using a tile as it was used before is cheapest.
//!
//! A price is the sum of a base cost, a present cost for evicting the tile's owner, a history cost for each
//! time that the tile was taken from an owner before, and a charge for leaving the earlier layout's bounding
//! box. For example, at the thrifty [`Prices`], a new turn on another net's blank costs 3 + 26 + 2 × 36 if
//! the tile has changed hands twice.

use super::earlier::Earlier;
use super::routing::{Owner, Routing};
use super::sliding::{stops_to_slide_back, stops_to_slide_on};
use super::strategy::Prices;
use crate::layout::board::{Board, Ray, distance};
use crate::layout::circuit::{Pass, Placement, StopId, StopKind};
use crate::layout::extent::Extent;
use crate::layout::thread::{CostModel, Price, TileUse};

/// The cost of a stop that stays on its tile with the same heading, though the earlier layout had another
/// character there.
const UNMOVED_STOP: u32 = 2;

/// The cost for each edge by which a junction is moved.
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

#[derive(Clone, Copy)]
pub struct TileTolls {
    /// The axis of the path that enters the tile.
    axis: usize,
    is_free_along: bool,
    is_free_across: bool,
    had_wire: bool,
    /// The tile's character in the earlier layout.
    was: Option<char>,
    /// What is added to the base cost of a blank and of a glyph, or `None` if that use is not possible.
    blank_toll: Option<u32>,
    glyph_toll: Option<u32>,
}

impl CostModel for CongestionCosts<'_> {
    type PriceBasis = TileTolls;

    #[inline(always)]
    fn price_basis(&self, board: &Board, ray: Ray) -> TileTolls {
        let prices = &self.prices;
        let axis = ray.axis();
        let cell = self.routing.cell(ray.cell);
        let along = cell.owners[axis];
        let across = cell.owners[1 - axis];
        let with_rival = |toll: u32, rival: Option<Owner>| {
            let Some(rival) = rival else { return Some(toll) };
            let eviction = self.price_of_evicting(rival)?;
            Some(toll + prices.history * cell.history + eviction)
        };
        let overshoot = (self.extent.overshoot(board.centre(ray.cell)) * prices.overshoot) as u32;
        // A blank may cross another blank. A glyph that is on the tile owns both axes, but its eviction is
        // paid for once.
        let blank_toll = with_rival(overshoot, along);
        let second_rival = across.filter(|owner| Some(*owner) != along);
        let saving = match (prices.slid_stop, along) {
            (Some(price), Some(Owner::Stop(stop))) if self.can_slide_aside(stop, axis) => {
                prices.evicted_stop - price
            }
            _ => 0,
        };
        TileTolls {
            axis,
            is_free_along: along.is_none(),
            is_free_across: across.is_none(),
            had_wire: cell.had_wire[axis],
            was: self.earlier.character_on(ray.cell),
            blank_toll: blank_toll.map(|toll| toll - saving),
            glyph_toll: blank_toll.and_then(|toll| with_rival(toll, second_rival)),
        }
    }

    #[inline(always)]
    fn price(&self, board: &Board, tile: &TileTolls, tile_use: TileUse) -> Option<Price> {
        let toll = if tile_use.is_blank() { tile.blank_toll } else { tile.glyph_toll }?;
        let was = tile.was;
        let prices = &self.prices;
        let (base, is_familiar) = match tile_use {
            TileUse::Pass(Pass { turn: None, .. }) => match tile.had_wire {
                true => (prices.old_pass, true),
                false => (prices.new_blank, false),
            },
            TileUse::Pass(Pass { turn, .. }) if turn == was => (prices.old_pass, true),
            TileUse::Pass(_) => (prices.new_turn, false),
            TileUse::Put(index, placement) => {
                self.price_of_stop(self.stops[index], placement, was, board)
            }
        };
        let is_along = tile_use.ray().axis() == tile.axis;
        let is_free = if is_along { tile.is_free_along } else { tile.is_free_across };
        Some(Price { cost: base + toll, is_familiar: is_familiar & is_free })
    }
}

impl CongestionCosts<'_> {
    #[inline(always)]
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

    /// Whether a path along `axis` would only cross the path of `stop`, and `stop` has a spare blank to slide
    /// to.
    fn can_slide_aside(&self, stop: StopId, axis: usize) -> bool {
        let routing = self.routing;
        routing.placement(stop).is_some_and(|placement| placement.ray.axis() != axis)
            && stops_to_slide_back(routing, stop)
                .or_else(|| stops_to_slide_on(routing, stop))
                .is_some()
    }

    /// The price of evicting `rival`, which reflects how hard it is to put elsewhere. The segment's own ends
    /// cannot be evicted.
    #[inline(always)]
    fn price_of_evicting(&self, rival: Owner) -> Option<u32> {
        Some(match rival {
            Owner::Stop(stop) if self.ends.contains(&Some(stop)) => return None,
            Owner::Stop(stop) => match self.routing.circuit.kinds[stop] {
                StopKind::Fork | StopKind::Merge => self.prices.evicted_junction,
                StopKind::Quoted(_) | StopKind::Closer(_) | StopKind::Glyph('\'' | '"' | '`') => {
                    self.prices.evicted_string
                }
                _ => self.prices.evicted_stop,
            },
            Owner::Turn(_) => self.prices.evicted_turn,
            Owner::Blank(_) => self.prices.evicted_blank,
        })
    }
}
