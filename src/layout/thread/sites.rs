//! What one search knows of each tile that it has come near. A search returns to most tiles several times,
//! with other headings or numbers of stops, so this data is worked out once and stored compactly.

use super::{CostModel, Price, TileUse};
use crate::layout::board::{Board, CellId, Ray, distance};
use crate::layout::circuit::Pass;
use crate::layout::ids::{Id, IdVec, id_type};
use crate::tiling::Side;

id_type! {
    /// A tile of the current search. Sites are numbered in the order in which the search reaches them.
    SiteId
}

id_type! {
    /// A site and a heading on it.
    #[derive(Default)]
    SiteRay
}

impl SiteRay {
    #[inline(always)]
    pub fn new(site: SiteId, heading: Side) -> Self {
        Self::from_index(site.index() * 4 + heading.index())
    }

    #[inline(always)]
    pub fn site(self) -> SiteId {
        SiteId(self.0 / 4)
    }

    #[inline(always)]
    pub fn heading(self) -> Side {
        Side::from_index(self.index())
    }

    /// Which of the tile's two ribbons the ray follows.
    #[inline(always)]
    pub fn axis(self) -> usize {
        self.index() % 2
    }
}

/// A way onto a site.
#[derive(Clone, Copy, Default)]
pub struct Arrival {
    pub ray: SiteRay,
    /// The distance from the site to the first goal, in edges.
    pub to_go: f32,
}

/// What a path can do on a site, for one of the two axes that it can come along.
#[derive(Clone, Copy)]
pub struct Choices<S> {
    pub basis: S,
    pub straight: Option<Price>,
    pub left: Option<Price>,
    pub right: Option<Price>,
}

/// Everything that is needed to expand a node on a site.
#[derive(Clone, Copy)]
pub struct Outlook<S> {
    /// Where a path arrives next, for each side that it can leave by.
    exits: [Arrival; 4],
    /// The choices for each axis.
    choices: [Choices<S>; 2],
}

impl<S> Outlook<S> {
    #[inline(always)]
    pub fn exit(&self, side: Side) -> Arrival {
        self.exits[side.index()]
    }

    #[inline(always)]
    pub fn choices(&self, ray: SiteRay) -> &Choices<S> {
        &self.choices[ray.axis()]
    }
}

struct Site {
    cell: CellId,
    to_go: f32,
    /// The index of the site's outlook, or [`UNSEEN`]. Sites at the edge of a search never get an outlook.
    outlook: u32,
}

const UNSEEN: u32 = u32::MAX;

/// The sites of one search. `S` is the [`CostModel::PriceBasis`].
pub struct Sites<S> {
    /// The centre of the first goal.
    goal: Option<[f32; 2]>,
    ids: IdVec<CellId, Option<SiteId>>,
    sites: IdVec<SiteId, Site>,
    outlooks: Vec<Outlook<S>>,
}

impl<S> Default for Sites<S> {
    fn default() -> Self {
        Self { goal: None, ids: IdVec::default(), sites: IdVec::default(), outlooks: Vec::new() }
    }
}

impl<S> Sites<S> {
    /// Empties the sites for a new search. `goal` is the centre of that search's first goal.
    pub fn reset(&mut self, goal: Option<[f32; 2]>) {
        self.goal = goal;
        self.sites.values().for_each(|site| self.ids[site.cell] = None);
        self.sites.clear();
        self.outlooks.clear();
    }

    /// The number of [`SiteRay`]s, which is four for each site.
    pub fn rays(&self) -> usize {
        4 * self.sites.len()
    }

    #[inline(always)]
    pub fn arrival(&mut self, board: &Board, Ray { cell, heading }: Ray) -> Arrival {
        let site = *self.ids.entry(cell).get_or_insert_with(|| {
            let to_go = self.goal.map_or(0.0, |goal| distance(board.centre(cell), goal));
            self.sites.push(Site { cell, to_go, outlook: UNSEEN })
        });
        Arrival { ray: SiteRay::new(site, heading), to_go: self.sites[site].to_go }
    }

    #[inline(always)]
    pub fn on_board(&self, ray: SiteRay) -> Ray {
        Ray { cell: self.sites[ray.site()].cell, heading: ray.heading() }
    }

    /// The outlook of a site. [`Self::look_around`] must have been called for that site first.
    #[inline(always)]
    pub fn outlook(&self, site: SiteId) -> &Outlook<S> {
        &self.outlooks[self.sites[site].outlook as usize]
    }

    /// Works out a site's outlook, unless it is already known. Returns whether new sites may have been added.
    #[inline(always)]
    pub fn look_around(
        &mut self,
        site: SiteId,
        board: &mut Board,
        costs: &impl CostModel<PriceBasis = S>,
    ) -> bool {
        let is_unseen = self.sites[site].outlook == UNSEEN;
        if is_unseen {
            self.add_outlook(site, board, costs);
        }
        is_unseen
    }

    #[inline(never)]
    fn add_outlook(
        &mut self,
        site: SiteId,
        board: &mut Board,
        costs: &impl CostModel<PriceBasis = S>,
    ) {
        let cell = self.sites[site].cell;
        let mut exits = [Arrival::default(); 4];
        for heading in Side::ALL {
            let next = board.step(Ray { cell, heading });
            exits[heading.index()] = self.arrival(board, next);
        }
        let along = |heading| Choices::new(Ray { cell, heading }, board, costs);
        self.sites[site].outlook = self.outlooks.len() as u32;
        self.outlooks.push(Outlook { exits, choices: [along(Side::North), along(Side::East)] });
    }
}

impl<S> Choices<S> {
    #[inline(always)]
    fn new(ray: Ray, board: &Board, costs: &impl CostModel<PriceBasis = S>) -> Self {
        let basis = costs.price_basis(board, ray);
        let price = |turn| costs.price(board, &basis, TileUse::Pass(Pass { ray, turn }));
        Self { straight: price(None), left: price(Some('<')), right: price(Some('>')), basis }
    }
}
