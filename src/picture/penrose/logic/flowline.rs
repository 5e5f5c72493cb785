//! The course of the logic view's line, as a spline of quadratic Bézier curves.
//!
//! Each *leg* goes from the middle of one tile to the middle of the next, with its control point on the side
//! between them. This makes the line smooth, and straightest in the middle of a tile. A stretch over two
//! blank tiles has three legs:
//!
//! ```text
//! glyph ──leg──▶ blank ──leg──▶ blank ──leg──▶ glyph
//! ```
//!
//! Each stretch is traced once, however many blocks share it, and its legs are next to each other in
//! [`Flowline::legs`]. Where two legs cross on a bare tile, the one that was traced first passes under the
//! other.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::Analysis;
use crate::lang::penrose::logic::{BlockId, Duty, LoopId, Visit};
use crate::lang::penrose::{Exit, Instruction, Turn};
use crate::picture::common::tiles::TileOutline;
use crate::picture::penrose::stretch::{Course, part_of_exit};
use crate::scene::{Item, Point};
use crate::tiling::{Pose, Side};

/// When a stretch is used in both directions, each direction is drawn this far to its right, in edges.
const KEEP_RIGHT: f64 = 0.09;

#[derive(Clone, Copy, PartialEq)]
pub struct LegStyle {
    /// The loop that gives the leg its hue.
    pub within: Option<LoopId>,
    /// Whether the leg does nothing but lead back to the head of a loop.
    pub is_way_back: bool,
    pub ran: bool,
    pub is_faded: bool,
}

/// What is on the tile at which a leg ends.
#[derive(Clone, Copy, PartialEq)]
pub enum LegEnd {
    /// A tile that the line runs straight through, with nothing on it.
    Bare,
    Turn,
    Work,
    Fork,
    /// Paths come together on the tile, either at the head of a loop or in a join.
    Meeting {
        is_head: bool,
    },
    Crossing {
        is_under: bool,
    },
    /// The line leaves the program and meets no further glyph.
    Nothing,
}

#[derive(Clone, Copy)]
pub struct FlowLeg {
    /// The start, the control point and the end of a quadratic curve.
    pub curve: [Point; 3],
    pub stop: LegEnd,
    pub style: LegStyle,
    pub is_in_literal: bool,
}

#[derive(Default)]
pub struct Flowline {
    pub legs: Vec<FlowLeg>,
    /// Ranges of legs in which each leg starts where the one before it ends.
    pub runs: Vec<Range<usize>>,
    /// For each exit, the legs of the stretch that starts there.
    pub exit_legs: Vec<Range<usize>>,
    /// The centre of each crossing, with the direction of the line that passes over.
    pub crossings: Vec<(Point, Point)>,
}

impl LegStyle {
    pub fn faded_if_due(&self, mut item: Item) -> Item {
        if self.is_faded {
            item.fade();
        }
        item
    }
}

impl LegEnd {
    pub fn is_plumbing(self) -> bool {
        matches!(self, Self::Bare | Self::Turn | Self::Nothing)
    }
}

impl FlowLeg {
    pub fn at(&self, share: f64) -> Point {
        self.blossom(share, share)
    }

    /// The curve's polar form, which is de Casteljau's algorithm with a different parameter in each round.
    fn blossom(&self, a: f64, b: f64) -> Point {
        let [from, control, to] = self.curve;
        from.lerp(control, a).lerp(control.lerp(to, a), b)
    }

    /// The piece of the curve between two parameters, each from 0 to 1.
    pub fn part(&self, from: f64, to: f64) -> [Point; 3] {
        [self.at(from), self.blossom(from, to), self.at(to)]
    }

    /// The curve parameter at which the leg is `distance` from its end, if `from_end`, or else from its
    /// start.
    pub fn share_at(&self, distance: f64, from_end: bool) -> f64 {
        let end = self.curve[if from_end { 2 } else { 0 }];
        let mut near = if from_end { 1.0 } else { 0.0 };
        let mut far = 1.0 - near;
        // Bisect until the parameter is known to within 1/256.
        for _ in 0..8 {
            let middle = (near + far) / 2.0;
            if (self.at(middle) - end).length() < distance {
                near = middle;
            } else {
                far = middle;
            }
        }
        far
    }
}

struct Tracer<'a> {
    analysis: &'a Analysis<'a>,
    flowline: Flowline,
    /// For each exit, the index of its stretch in the analysis.
    stretches: Vec<Option<usize>>,
    /// Maps each glyph on which paths meet to the block that those paths lead into.
    meetings: FxHashMap<usize, BlockId>,
    /// For each bare tile, the first leg that reached it and which of the tile's two ribbons that leg
    /// follows.
    passed: FxHashMap<Pose, (usize, usize)>,
}

pub fn trace(analysis: &Analysis) -> Flowline {
    let logic = analysis.logic;
    let exits = analysis.stage.program.exits().len();
    let mut stretches = vec![None; exits];
    for (index, stretch) in analysis.stretches.iter().enumerate() {
        stretches[stretch.exit.index()].get_or_insert(index);
    }
    let meetings = (0..logic.blocks.len())
        .filter_map(|block| Some((analysis.meeting(block)?, block)))
        .collect();
    let flowline = Flowline { exit_legs: vec![0..0; exits], ..Flowline::default() };
    let mut tracer =
        Tracer { analysis, flowline, stretches, meetings, passed: FxHashMap::default() };

    // For each block, whether the run does nothing after the block's work but go back to the head of a loop.
    let mut goes_back = vec![false; logic.blocks.len()];
    for (id, block) in logic.blocks.iter().enumerate().rev() {
        let leads_back = |to: BlockId| to <= id || (goes_back[to] && !logic.blocks[to].has_work());
        goes_back[id] = matches!(block.ways[..], [only] if only.to.is_some_and(leads_back));
    }
    // Skip blocks that nothing leads to. In the values view, the body of `@len` is such a block.
    let is_reached = |block: &BlockId| *block == 0 || !logic.blocks[*block].sources.is_empty();
    (0..logic.blocks.len())
        .filter(is_reached)
        .for_each(|block| tracer.block(block, goes_back[block]));
    if analysis.stage.program.origins.functions.are_called() {
        tracer.ring();
    }
    for literal in &analysis.literals {
        let legs = tracer.flowline.legs_of(analysis, literal.block, &literal.visits);
        tracer.flowline.legs[legs].iter_mut().for_each(|leg| leg.is_in_literal = true);
    }
    tracer.flowline
}

impl Flowline {
    /// The legs from the first of `visits` to the last, as far as they were traced consecutively.
    pub fn legs_of(
        &self,
        analysis: &Analysis,
        block: BlockId,
        visits: &Range<usize>,
    ) -> Range<usize> {
        let inner = &analysis.logic.blocks[block].visits[visits.start..visits.end - 1];
        let mut exit_legs = inner.iter().map(|visit| self.exit_legs[visit.exit.index()].clone());
        let first = exit_legs.next().unwrap_or_default();
        exit_legs
            .fold(first, |all, next| if next.start == all.end { all.start..next.end } else { all })
    }
}

impl Tracer<'_> {
    fn block(&mut self, id: BlockId, goes_back: bool) {
        let analysis = self.analysis;
        let logic = self.analysis.logic;
        let block = &logic.blocks[id];
        let within = logic.loops.around(id);
        let last_work = block.visits.iter().rposition(|visit| visit.duty != Duty::Plumbing);
        let style = LegStyle {
            within,
            is_way_back: goes_back && last_work.is_none(),
            ran: analysis.ran(id),
            is_faded: false,
        };
        for &(from, way) in block.sources.iter().rev() {
            let exit = logic.blocks[from].ways[way].exit;
            let is_after_join =
                exit.origin().map(|(glyph, _)| glyph) == analysis.meeting(id) && from > 0;
            // The stretch belongs to the innermost loop that it does not leave.
            let shared = if is_after_join {
                within
            } else {
                match logic.loops.left(from, Some(id)).last() {
                    Some(left) => logic.loops[left].parent,
                    None => logic.loops.around(from),
                }
            };
            let is_way_back = style.is_way_back || (from >= id && !is_after_join);
            self.add_stretch(
                exit,
                LegStyle { within: shared, is_way_back, ..style },
                block.visits.first(),
            );
        }
        for (index, pair) in block.visits.windows(2).enumerate() {
            let is_way_back = goes_back && Some(index) >= last_work;
            self.add_stretch(pair[0].exit, LegStyle { is_way_back, ..style }, Some(&pair[1]));
        }
        for (index, way) in block.ways.iter().enumerate().filter(|(_, way)| way.to.is_none()) {
            let ran = analysis.tally.as_ref().is_none_or(|tally| tally.ways[id][index] > 0);
            self.add_stretch(
                way.exit,
                LegStyle { within: None, is_way_back: false, ran, is_faded: false },
                None,
            );
        }
    }

    /// The values view has a graph without the ring of calls and returns. This adds the ring faintly, as
    /// all the stretches that are left.
    fn ring(&mut self) {
        let style = LegStyle { within: None, is_way_back: false, ran: true, is_faded: true };
        let analysis = self.analysis;
        let visits = analysis.logic.blocks.iter().flat_map(|block| &block.visits);
        let by_arrival = FxHashMap::from_iter(
            visits.map(|visit| (Exit::new(visit.glyph, visit.heading), visit)),
        );
        for stretch in analysis.stretches.iter() {
            let link = analysis.stage.program.link(stretch.exit);
            let next = link.and_then(|link| by_arrival.get(&Exit::new(link.glyph(), link.heading)));
            self.add_stretch(stretch.exit, style, next.copied());
        }
    }

    /// The point at which the line passes over a glyph's tile. The line cuts the corner where the glyph only
    /// turns it, and goes to the centre where the glyph has a sign.
    fn point_on_glyph(&self, glyph: usize, left_by: Side, keep_right: f64) -> Point {
        let stage = self.analysis.stage;
        let duty = self.analysis.duties[glyph];
        let outline = stage.glyph_outline(glyph);
        let entered = match stage.program.instruction(glyph) {
            _ if duty != Some(Duty::Plumbing) || self.meetings.contains_key(&glyph) => {
                return outline.centre();
            }
            Instruction::Turn(Turn::Left) => left_by.left(),
            Instruction::Turn(Turn::Right) => left_by.right(),
            Instruction::Turn(Turn::Around) | Instruction::Branch(_) => return outline.centre(),
            _ => left_by.opposite(),
        };
        on_side(&outline, entered, -keep_right).lerp(on_side(&outline, left_by, keep_right), 0.5)
    }

    fn stop_at(&self, visit: &Visit) -> LegEnd {
        let analysis = self.analysis;
        let glyph = visit.glyph;
        match (analysis.duties[glyph], self.meetings.get(&glyph)) {
            (Some(Duty::Fork), _) => LegEnd::Fork,
            (Some(Duty::Work), _) => LegEnd::Work,
            (_, Some(block)) => {
                LegEnd::Meeting { is_head: analysis.logic.loops.headed_by(*block).is_some() }
            }
            _ if visit.exit == Exit::new(glyph, visit.heading) => LegEnd::Bare,
            _ => LegEnd::Turn,
        }
    }

    /// Adds the legs from `exit` to the visit `next`, unless they have already been added.
    fn add_stretch(&mut self, exit: Exit, style: LegStyle, next: Option<&Visit>) {
        let Some(stretch) =
            self.stretches[exit.index()].take().map(|index| &self.analysis.stretches[index])
        else {
            return;
        };
        let stage = self.analysis.stage;
        let start = self.flowline.legs.len();
        let is_faded = style.is_faded || stage.focus.is_faded(part_of_exit(stage.program, exit));
        let style = LegStyle { is_faded, ..style };
        let back = next.map(|visit| Exit::new(visit.glyph, visit.heading.opposite()));
        let keep_right = if back.is_some_and(|back| stage.reach.followed[back.index()]) {
            KEEP_RIGHT
        } else {
            0.0
        };
        let (mut at, mut control) = match exit.origin() {
            Some((glyph, side)) => (
                self.point_on_glyph(glyph, side, keep_right),
                on_side(&stage.glyph_outline(glyph), side, keep_right),
            ),
            None => [stage.outline(&Pose::ORIGIN).middle(Side::South); 2].into(),
        };
        for (pose, side) in &stretch.blanks {
            let onward = on_side(&stage.outline(pose), *side, keep_right);
            let to = control.lerp(onward, 0.5);
            self.leg([at, control, to], LegEnd::Bare, style, pose, *side);
            at = to;
            control = onward;
        }
        match next.filter(|_| stretch.course != Course::Away) {
            Some(visit) => {
                let left_by = visit.exit.origin().map_or(visit.heading, |(_, side)| side);
                let curve = [at, control, self.point_on_glyph(visit.glyph, left_by, keep_right)];
                self.leg(
                    curve,
                    self.stop_at(visit),
                    style,
                    self.analysis.pose(visit.glyph),
                    visit.heading,
                );
            }
            None => {
                if let Some(leg) = self.flowline.legs.last_mut() {
                    leg.stop = LegEnd::Nothing;
                }
            }
        }
        let legs = &self.flowline.legs;
        let runs = &mut self.flowline.runs;
        let follows_on = |run: &&mut Range<usize>| {
            let before = &legs[run.end - 1];
            !matches!(before.stop, LegEnd::Fork | LegEnd::Meeting { .. })
                && (before.curve[2] - legs[start].curve[0]).length() < 1e-3
        };
        match runs.last_mut().filter(follows_on) {
            Some(run) => run.end = legs.len(),
            None => runs.push(start..legs.len()),
        }
        self.flowline.exit_legs[exit.index()] = start..legs.len();
    }

    fn leg(
        &mut self,
        curve: [Point; 3],
        mut stop: LegEnd,
        style: LegStyle,
        pose: &Pose,
        heading: Side,
    ) {
        let index = self.flowline.legs.len();
        // Opposite sides are on the same ribbon.
        let ribbon = heading.index() % 2;
        if stop == LegEnd::Bare {
            let (first, first_ribbon) = *self.passed.entry(*pose).or_insert((index, ribbon));
            if first_ribbon != ribbon {
                stop = LegEnd::Crossing { is_under: false };
                let earlier = &mut self.flowline.legs[first].stop;
                let is_new = *earlier == LegEnd::Bare;
                *earlier = LegEnd::Crossing { is_under: true };
                if is_new {
                    self.flowline.crossings.push((curve[2], (curve[2] - curve[1]).unit()));
                }
            }
        }
        self.flowline.legs.push(FlowLeg { curve, stop, style, is_in_literal: false });
    }
}

/// The middle of a side, moved by `keep_right` to the right as seen when leaving the tile by that side.
fn on_side(outline: &TileOutline, side: Side, keep_right: f64) -> Point {
    let [from, to] = outline.side(side);
    from.lerp(to, 0.5 + keep_right)
}
