//! Glyphs on their tiles, with the way from each to the next worked out once.

use std::sync::Arc;

use super::origin::{NodeId, Origins};
use super::page::Page;
use super::silhouette::Silhouette;
use super::{Dialect, Exit, Instruction};
use crate::source::{Hint, Problem, Source, Span};
use crate::tiling::{Lane, Side, Tile};

#[derive(Clone, Debug)]
pub struct Glyph {
    pub tile: Tile,
    pub character: char,
    /// The text that this glyph came from.
    pub span: Span,
    /// In a laid-out program, the node of flow that this glyph came from.
    pub node: Option<NodeId>,
    /// Whether the layout added it only to lead the path: a turn, a merge, or the flag for a merge.
    pub is_plumbing: bool,
}

impl Glyph {
    /// A glyph that comes from no flow text.
    pub fn placed_by_hand(tile: Tile, character: char, span: Span) -> Self {
        Self { tile, character, span, node: None, is_plumbing: false }
    }
}

/// The next glyph along a ribbon.
#[derive(Clone, Copy, Debug)]
pub struct Link {
    glyph: u32,
    /// The heading on arrival.
    pub heading: Side,
    /// Blank tiles on the way.
    pub blanks: u64,
}

impl Link {
    pub fn glyph(&self) -> usize {
        self.glyph as usize
    }
}

/// A line whose glyphs had to step over tiles that earlier lines had filled.
#[derive(Clone, Copy, Debug)]
pub struct Displacement {
    /// The line's first glyph that was moved.
    pub moved: usize,
    /// The glyph that was in its way.
    pub by: usize,
}

#[derive(Debug)]
pub struct Program {
    pub source: Source,
    pub glyphs: Vec<Glyph>,
    pub dialect: Dialect,
    pub displacements: Vec<Displacement>,
    /// For a program that was laid out: the places in its flow text that no path leads to.
    pub dead_flow: Option<Vec<Span>>,
    /// And the hints on that text.
    pub flow_hints: Vec<Hint>,
    pub origins: Origins,
    /// Its rows and wires, if it was laid out as a page.
    pub page: Option<Arc<Page>>,
    /// The shape that it was laid out in, if any.
    pub silhouette: Option<Arc<Silhouette>>,
    /// Whether it is a page although a compact layout was asked for.
    pub is_last_resort: bool,
    /// By exit.
    links: Vec<Option<Link>>,
}

impl Program {
    /// Memory that one glyph takes, with its links and a run's counters.
    pub const BYTES_PER_GLYPH: u64 = 320;

    /// No two `glyphs` may share a tile.
    pub fn new(source: Source, glyphs: Vec<Glyph>, dialect: Dialect) -> Self {
        let links = link(&glyphs);
        Self {
            source,
            glyphs,
            dialect,
            origins: Origins::default(),
            page: None,
            silhouette: None,
            is_last_resort: false,
            displacements: Vec::new(),
            dead_flow: None,
            flow_hints: Vec::new(),
            links,
        }
    }

    pub fn exits(&self) -> impl ExactSizeIterator<Item = Exit> + use<> {
        (0..self.links.len() as u32).map(Exit)
    }

    pub fn link(&self, exit: Exit) -> Option<Link> {
        self.links[exit.index()]
    }

    /// The first glyph on `tile` or straight on from it. This looks at every glyph.
    pub fn first_from(&self, tile: Tile, heading: Side) -> Option<Link> {
        first_among(0..self.glyphs.len() as u32, &self.glyphs, tile, heading)
    }

    pub fn instruction(&self, glyph: usize) -> Instruction {
        Instruction::of(self.glyphs[glyph].character, self.dialect)
    }

    /// The uses of macros that a glyph came through, innermost first.
    pub fn uses_behind(&self, glyph: usize) -> impl Iterator<Item = Span> {
        self.origins.uses_behind(self.glyphs[glyph].node).map(|used| self.origins[used].span)
    }

    /// Points at a glyph, and at the uses of macros that it came through.
    pub fn blame(&self, glyph: usize, problem: Problem) -> Problem {
        let Glyph { span, node, .. } = self.glyphs[glyph];
        self.origins.with_notes(problem.at(span), &self.source, node)
    }

    /// The next tile and heading, as the head of a line writes them.
    pub fn place_after(&self, exit: Exit) -> String {
        let (tile, side) = self.departure(exit);
        let (next, heading) = tile.step(side);
        format!("{}-{}", next.coordinate, heading.name())
    }

    /// The tile that `exit` leaves, and by which side. The start leaves the tile before the origin.
    pub fn departure(&self, exit: Exit) -> (Tile, Side) {
        match exit.origin() {
            Some((glyph, side)) => (self.glyphs[glyph].tile, side),
            None => Tile::ORIGIN.neighbor(Side::South),
        }
    }
}

/// Sorts the glyphs along every ribbon, so that no blank tile is ever walked.
fn link(glyphs: &[Glyph]) -> Vec<Option<Link>> {
    let mut stops = Vec::with_capacity(glyphs.len() * 2);
    for (index, glyph) in glyphs.iter().enumerate() {
        for side in [Side::North, Side::East] {
            let Lane { ribbon, position, rising } = glyph.tile.pose.lane(side);
            stops.push((
                ribbon,
                position,
                index as u32,
                if rising { side } else { side.opposite() },
            ));
        }
    }
    stops.sort_unstable();

    let mut links = vec![None; 1 + glyphs.len() * 4];
    for pair in stops.windows(2).filter(|pair| pair[0].0 == pair[1].0) {
        let (_, low, lower, lower_up) = pair[0];
        let (_, high, upper, upper_up) = pair[1];
        let blanks = high.abs_diff(low) - 1;
        links[Exit::new(lower as usize, lower_up).index()] =
            Some(Link { glyph: upper, heading: upper_up, blanks });
        links[Exit::new(upper as usize, upper_up.opposite()).index()] =
            Some(Link { glyph: lower, heading: lower_up.opposite(), blanks });
    }

    let first_ribbon = Tile::ORIGIN.pose.lane(Side::North).ribbon;
    let on_it = stops.iter().filter(|stop| stop.0 == first_ribbon).map(|stop| stop.2);
    links[Exit::START.index()] = first_among(on_it, glyphs, Tile::ORIGIN, Side::North);
    links
}

fn first_among(
    indices: impl Iterator<Item = u32>,
    glyphs: &[Glyph],
    tile: Tile,
    heading: Side,
) -> Option<Link> {
    let start = tile.pose.lane(heading);
    let sides = indices.flat_map(|index| [(index, Side::North), (index, Side::East)]);
    let ahead = sides.filter_map(|(index, side)| {
        let lane = Some(glyphs[index as usize].tile.pose.lane(side))
            .filter(|lane| lane.ribbon == start.ribbon)?;
        let heading = if lane.rising == start.rising { side } else { side.opposite() };
        let distance = (lane.position - start.position) * if start.rising { 1 } else { -1 };
        Some(Link { glyph: index, heading, blanks: distance.try_into().ok()? })
    });
    ahead.min_by_key(|link| link.blanks)
}
