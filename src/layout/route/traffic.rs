//! Which stretches of which ribbons a program's paths run along.

use rustc_hash::FxHashMap;

use crate::lang::penrose::{Link, Program, Reach};
use crate::tiling::{Pose, Ribbon, Side, Tile};

/// Positions along a ribbon, counted in the direction of travel.
struct Stretch {
    arrivals: std::ops::RangeInclusive<i64>,
    is_in_text: bool,
}

pub struct Traffic {
    /// The stretches on each ribbon, in each direction.
    stretches: FxHashMap<(Ribbon, bool), Vec<Stretch>>,
    glyphs: FxHashMap<Pose, usize>,
}

fn along(tile: Tile, heading: Side) -> ((Ribbon, bool), i64) {
    let lane = tile.pose.lane(heading);
    ((lane.ribbon, lane.rising), if lane.rising { lane.position } else { -lane.position })
}

impl Traffic {
    /// The traffic of every path in `reach`. The stretch that contains the arrival `cut` is ended just before
    /// it.
    pub fn of(program: &Program, reach: &Reach, cut: Option<(Tile, Side)>) -> Self {
        let glyphs =
            program.glyphs.iter().enumerate().map(|(index, glyph)| (glyph.tile.pose, index));
        let mut traffic = Self { stretches: FxHashMap::default(), glyphs: glyphs.collect() };
        let followed = program.exits().filter(|exit| reach.followed[exit.index()]);
        for exit in followed.chain(reach.loose_ends.iter().map(|end| end.exit)) {
            let (tile, side) = program.departure(exit);
            traffic.add(tile.step(side), program.link(exit), reach.is_in_text[exit.index()]);
        }
        let Some((lane, position)) = cut.map(|(tile, heading)| along(tile, heading)) else {
            return traffic;
        };
        for stretch in traffic.stretches.entry(lane).or_default() {
            if stretch.arrivals.contains(&position) {
                stretch.arrivals = *stretch.arrivals.start()..=position - 1;
            }
        }
        traffic
    }

    /// Adds a path from this arrival to the glyph of `link`. Without a link, the path goes on for ever.
    pub fn add(&mut self, (tile, heading): (Tile, Side), link: Option<Link>, is_in_text: bool) {
        let (lane, first) = along(tile, heading);
        let last = link.map_or(i64::MAX, |link| first + link.blanks as i64);
        self.stretches
            .entry(lane)
            .or_default()
            .push(Stretch { arrivals: first..=last, is_in_text });
    }

    fn through(&self, tile: Tile, heading: Side) -> impl Iterator<Item = &Stretch> {
        let (lane, position) = along(tile, heading);
        self.stretches
            .get(&lane)
            .into_iter()
            .flatten()
            .filter(move |stretch| stretch.arrivals.contains(&position))
    }

    /// The headings on which some path arrives on `tile`.
    pub fn headings(&self, tile: Tile) -> impl Iterator<Item = Side> {
        Side::ALL.into_iter().filter(move |heading| self.through(tile, *heading).next().is_some())
    }

    pub fn is_in_text(&self, tile: Tile, heading: Side) -> bool {
        self.through(tile, heading).any(|stretch| stretch.is_in_text)
    }

    pub fn glyph_on(&self, tile: Tile) -> Option<usize> {
        self.glyphs.get(&tile.pose).copied()
    }
}
