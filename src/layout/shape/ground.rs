//! What is on each tile of a shape, and what it costs a wire to use it.

use super::rows::Rows;
use crate::layout::board::{Board, CellId, Ray};
use crate::layout::ids::IdVec;
use crate::layout::thread::{CostModel, Price, TileUse};

/// The prices of a blank tile and of a glyph: inside the shape, on a row that is yet to be filled, and outside.
const INSIDE: [u32; 2] = [3, 12];
const ON_A_LATER_ROW: [u32; 2] = [8, 36];
const OUTSIDE: [u32; 2] = [16, 160];

#[derive(Clone, Copy, Default, PartialEq, Eq)]
struct Usage {
    has_glyph: bool,
    /// For each of the tile's ribbons, whether a wire runs along it or it is kept clear for one.
    is_taken: [bool; 2],
}

pub struct Ground {
    pub rows: Rows,
    /// The slots before this one have been filled or passed over.
    pub next_slot: usize,
    slots: IdVec<CellId, Option<usize>>,
    usages: IdVec<CellId, Usage>,
    /// What has changed since the last commit.
    journal: Vec<(CellId, Usage)>,
}

impl Ground {
    pub fn new(rows: Rows) -> Self {
        let mut slots = IdVec::default();
        for (index, slot) in rows.slots.iter().enumerate() {
            *slots.entry(slot.ray.cell) = Some(index);
        }
        Self { rows, next_slot: 0, slots, usages: IdVec::default(), journal: Vec::new() }
    }

    fn usage(&self, cell: CellId) -> Usage {
        self.usages.get(cell).copied().unwrap_or_default()
    }

    pub fn is_free(&self, cell: CellId) -> bool {
        self.usage(cell) == Usage::default()
    }

    pub fn can_pass(&self, ray: Ray) -> bool {
        let Usage { has_glyph, is_taken } = self.usage(ray.cell);
        !has_glyph && !is_taken[ray.axis()]
    }

    pub fn is_inside(&self, board: &Board, cell: CellId) -> bool {
        self.rows.silhouette.covers(&board.tile(cell).pose)
    }

    fn change(&mut self, cell: CellId) -> &mut Usage {
        self.journal.push((cell, self.usage(cell)));
        self.usages.entry(cell)
    }

    pub fn put_glyph(&mut self, cell: CellId) {
        debug_assert!(self.is_free(cell), "a glyph would act on another path");
        self.change(cell).has_glyph = true;
    }

    pub fn take(&mut self, ray: Ray) {
        debug_assert!(self.can_pass(ray), "two paths would share a ribbon");
        self.change(ray.cell).is_taken[ray.axis()] = true;
    }

    pub fn release(&mut self, rays: &[Ray]) {
        rays.iter().for_each(|ray| self.change(ray.cell).is_taken[ray.axis()] = false);
    }

    pub fn commit(&mut self) {
        self.journal.clear();
    }

    pub fn roll_back(&mut self) {
        self.journal.drain(..).rev().for_each(|(cell, usage)| self.usages[cell] = usage);
    }
}

impl CostModel for Ground {
    type PriceBasis = [Option<u32>; 2];

    fn price_basis(&self, board: &Board, ray: Ray) -> Self::PriceBasis {
        let [blank, glyph] = match self.slots.get(ray.cell) {
            _ if !self.is_inside(board, ray.cell) => OUTSIDE,
            Some(&Some(slot)) if slot >= self.next_slot => ON_A_LATER_ROW,
            _ => INSIDE,
        };
        [self.can_pass(ray).then_some(blank), self.is_free(ray.cell).then_some(glyph)]
    }

    fn price(&self, _: &Board, basis: &Self::PriceBasis, tile_use: TileUse) -> Option<Price> {
        basis[usize::from(!tile_use.is_blank())].map(|cost| Price { cost, is_familiar: false })
    }
}
