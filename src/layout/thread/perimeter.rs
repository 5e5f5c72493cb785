//! Perimeter search is a short search backwards from the goals, which finds what the last part of the way
//! costs.
//!
//! The distance to a goal does not show that there is a wall around it. A search that is led by distance
//! alone tries every free tile outside the wall before it pays for a way through, and runs out of nodes
//! first. There are few free tiles inside the wall, so a search from there soon finds the cheapest way
//! through.
//!
//! A ray's *toll* is the part of its cost to the goal that its distance does not account for. The main search
//! adds the toll to its estimates, so that paying for the way through no longer looks like a step back.

use super::CostModel;
use super::open::OpenList;
use super::sites::{Arrival, SiteRay, Sites};
use crate::layout::board::{Board, distance};
use crate::layout::ids::IdVec;

#[derive(Default)]
pub struct Perimeter {
    /// The toll of each ray that the backward search has reached.
    tolls: IdVec<SiteRay, Option<u32>>,
    /// The least toll that is left to pay for a path that is still outside the perimeter.
    toll_outside: u32,
    /// The open list of the backward search. Each arrival has the cost of its way to a goal.
    open: OpenList<(Arrival, u32)>,
}

/// The search that a perimeter is for.
pub struct Approach<'a> {
    pub start: Arrival,
    pub goals: &'a [Arrival],
    /// The cost that the search's heuristic assumes for each edge.
    pub per_edge: f32,
    pub most_nodes: usize,
}

impl Perimeter {
    /// Finds the tolls by an A* search from the goals towards the start, ignoring stops. Returns the number
    /// of nodes that were expanded.
    pub fn find<C: CostModel>(
        &mut self,
        Approach { start, goals, per_edge, most_nodes }: Approach,
        sites: &mut Sites<C::PriceBasis>,
        board: &mut Board,
        costs: &C,
    ) -> usize {
        self.tolls.clear();
        self.toll_outside = 0;
        self.open.clear();
        goals.iter().for_each(|goal| self.open.push(0, (*goal, 0)));
        let of_edges = |edges: f32| (edges * per_edge) as u32;
        let origin = board.centre(sites.on_board(start.ray).cell);
        let mut nodes = 0;
        while nodes < most_nodes
            && self.toll_inside(start.ray).is_none()
            && let Some((Arrival { ray, to_go }, cost)) = self.open.pop()
        {
            if self.toll_inside(ray).is_some() {
                continue;
            }
            nodes += 1;
            *self.tolls.entry(ray) = Some(cost.saturating_sub(of_edges(to_go)));
            sites.look_around(ray.site(), board, costs);
            let back = sites.outlook(ray.site()).exit(ray.heading().opposite());
            sites.look_around(back.ray.site(), board, costs);
            let from_start =
                |ray| of_edges(distance(origin, board.centre(sites.on_board(ray).cell)));
            let whole_way = cost + from_start(ray);
            self.toll_outside =
                self.toll_outside.max(whole_way.saturating_sub(of_edges(start.to_go)));

            let exit = back.ray.heading().opposite();
            let [straight, to_left, to_right] = [exit, exit.right(), exit.left()]
                .map(|heading| SiteRay::new(back.ray.site(), heading));
            let outlook = sites.outlook(back.ray.site());
            let estimate = cost + from_start(back.ray);
            for (ray, price) in [
                (straight, outlook.choices(straight).straight),
                (to_left, outlook.choices(to_left).left),
                (to_right, outlook.choices(to_right).right),
            ] {
                if let Some(price) = price {
                    self.open
                        .push(estimate + price.cost, (Arrival { ray, ..back }, cost + price.cost));
                }
            }
        }
        nodes
    }

    #[inline(always)]
    fn toll_inside(&self, ray: SiteRay) -> Option<u32> {
        *self.tolls.get(ray)?
    }

    #[inline(always)]
    pub fn toll(&self, ray: SiteRay) -> u32 {
        self.toll_inside(ray).unwrap_or(self.toll_outside)
    }
}

#[cfg(test)]
mod tests {
    use crate::layout::board::{Board, Ray, distance};
    use crate::layout::thread::{CostModel, Price, ThreadQuery, Threader, TileUse};

    /// Open ground, except for a ring of expensive tiles around a point.
    struct Walled([f32; 2]);

    impl CostModel for Walled {
        type PriceBasis = u32;

        fn price_basis(&self, board: &Board, ray: Ray) -> u32 {
            if (1.5..2.6).contains(&distance(board.centre(ray.cell), self.0)) { 80 } else { 1 }
        }

        fn price(&self, _: &Board, &cost: &u32, _: TileUse) -> Option<Price> {
            Some(Price { cost, is_familiar: false })
        }
    }

    #[test]
    fn a_narrow_search_gets_through_a_wall_only_with_a_perimeter_and_then_where_it_is_thinnest() {
        for steps in 8..20 {
            let (mut board, from) = Board::new(0);
            let goal = (0..steps).fold(from, |ray, _| board.step(ray));
            let costs = Walled(board.centre(goal.cell));
            let mut dear_tiles = |breadth, greed, perimeter| {
                let query =
                    ThreadQuery { from, stops: &[], goals: &[goal], breadth, greed, perimeter };
                let wire = Threader::default().thread(&mut board, &costs, &query)?.wires.remove(0);
                Some(
                    wire.passes
                        .iter()
                        .filter(|pass| costs.price_basis(&board, pass.ray) > 1)
                        .count(),
                )
            };
            // With no heuristic this is Dijkstra's search, which finds the cheapest way.
            let fewest = dear_tiles(500_000, 0.0, 0).unwrap();
            assert_eq!(dear_tiles(10, 1.0, 0), None, "{steps}");
            assert_eq!(dear_tiles(10, 1.0, 450), Some(fewest), "{steps}");
        }
    }
}
