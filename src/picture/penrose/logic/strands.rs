//! The course of the line. Each leg goes from one tile to the next and bends at the side between
//! them, so the line is smooth, and straightest in the middle of a tile.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::Reading;
use crate::lang::penrose::logic::{BlockId, Duty, LoopId, Visit};
use crate::lang::penrose::{Exit, Instruction, Turn};
use crate::picture::common::tiles::Outline;
use crate::picture::penrose::parts::of_exit;
use crate::picture::penrose::route::Course;
use crate::scene::{Item, Point};
use crate::tiling::{Pose, Side};

/// How far each direction of a two-way stretch keeps to its right, in edges.
const LANE: f64 = 0.09;

#[derive(Clone, Copy, PartialEq)]
pub struct Style {
    pub within: Option<LoopId>,
    pub is_way_back: bool,
    pub ran: bool,
    pub is_quiet: bool,
}

/// What a leg comes to.
#[derive(Clone, Copy, PartialEq)]
pub enum Stop {
    /// A tile that the line runs straight through, with nothing on it.
    Bare,
    Turn,
    Work,
    Fork,
    Meeting {
        is_head: bool,
    },
    Crossing {
        is_under: bool,
    },
    Nothing,
}

#[derive(Clone, Copy)]
pub struct Leg {
    /// The start, the control point and the end of a quadratic curve.
    pub curve: [Point; 3],
    pub stop: Stop,
    pub style: Style,
    pub is_in_literal: bool,
}

#[derive(Default)]
pub struct Strands {
    pub legs: Vec<Leg>,
    /// Runs of legs that follow on from each other.
    pub runs: Vec<Range<usize>>,
    /// By exit: its legs.
    pub stretches: Vec<Range<usize>>,
    /// Each with the direction of the line that passes over.
    pub crossings: Vec<(Point, Point)>,
}

impl Style {
    pub fn toned(&self, mut item: Item) -> Item {
        if self.is_quiet {
            item.fade();
        }
        item
    }
}

impl Stop {
    pub fn is_plumbing(self) -> bool {
        matches!(self, Self::Bare | Self::Turn | Self::Nothing)
    }
}

impl Leg {
    pub fn at(&self, share: f64) -> Point {
        self.blossom(share, share)
    }

    fn blossom(&self, a: f64, b: f64) -> Point {
        let [from, control, to] = self.curve;
        from.lerp(control, a).lerp(control.lerp(to, a), b)
    }

    pub fn part(&self, from: f64, to: f64) -> [Point; 3] {
        [self.at(from), self.blossom(from, to), self.at(to)]
    }

    /// The share of the leg at which it is `distance` from its end, or from its start.
    pub fn share_at(&self, distance: f64, from_end: bool) -> f64 {
        let (end, mut near, mut far) =
            if from_end { (self.curve[2], 1.0, 0.0) } else { (self.curve[0], 0.0, 1.0) };
        for _ in 0..8 {
            let middle = (near + far) / 2.0;
            *if (self.at(middle) - end).length() < distance { &mut near } else { &mut far } =
                middle;
        }
        far
    }
}

struct Tracer<'a> {
    reading: &'a Reading<'a>,
    strands: Strands,
    /// By exit: an index into the reading's routes.
    routes: Vec<Option<usize>>,
    /// By glyph: the block that paths meet for there.
    meetings: FxHashMap<usize, BlockId>,
    /// The first leg that came to each bare tile, and which of its ribbons that follows.
    passed: FxHashMap<Pose, (usize, usize)>,
}

pub fn trace(reading: &Reading) -> Strands {
    let logic = &reading.logic;
    let exits = reading.stage.program.exits().len();
    let mut routes = vec![None; exits];
    for (index, route) in reading.routes.iter().enumerate() {
        routes[route.exit.index()].get_or_insert(index);
    }
    let meetings = (0..logic.blocks.len())
        .filter_map(|block| Some((reading.meeting(block)?, block)))
        .collect();
    let strands = Strands { stretches: vec![0..0; exits], ..Strands::default() };
    let mut tracer = Tracer { reading, strands, routes, meetings, passed: FxHashMap::default() };

    // By block: whether all that is left after its work is to go back to the head of a loop.
    let mut goes_back = vec![false; logic.blocks.len()];
    for (id, block) in logic.blocks.iter().enumerate().rev() {
        let leads_back = |to: BlockId| to <= id || (goes_back[to] && !logic.blocks[to].has_work());
        goes_back[id] = matches!(block.ways[..], [only] if only.to.is_some_and(leads_back));
    }
    (0..logic.blocks.len()).for_each(|block| tracer.block(block, goes_back[block]));
    for literal in &reading.literals {
        let legs = tracer.strands.legs_of(reading, literal.block, &literal.visits);
        tracer.strands.legs[legs].iter_mut().for_each(|leg| leg.is_in_literal = true);
    }
    tracer.strands
}

impl Strands {
    /// The legs from the first of some visits to the last, if those were traced in one run.
    pub fn legs_of(
        &self,
        reading: &Reading,
        block: BlockId,
        visits: &Range<usize>,
    ) -> Range<usize> {
        let inner = &reading.logic.blocks[block].visits[visits.start..visits.end - 1];
        let mut stretches = inner.iter().map(|visit| self.stretches[visit.exit.index()].clone());
        let first = stretches.next().unwrap_or_default();
        stretches
            .fold(first, |all, next| if next.start == all.end { all.start..next.end } else { all })
    }
}

impl Tracer<'_> {
    fn block(&mut self, id: BlockId, goes_back: bool) {
        let reading = self.reading;
        let logic = &self.reading.logic;
        let block = &logic.blocks[id];
        let within = logic.loops.around(id);
        let last_work = block.visits.iter().rposition(|visit| visit.duty != Duty::Plumbing);
        let style = Style {
            within,
            is_way_back: goes_back && last_work.is_none(),
            ran: reading.ran(id),
            is_quiet: false,
        };
        for &(from, way) in block.sources.iter().rev() {
            let exit = logic.blocks[from].ways[way].exit;
            let is_after_join =
                exit.origin().map(|(glyph, _)| glyph) == reading.meeting(id) && from > 0;
            let shared = Some(from).filter(|_| !is_after_join).map_or(within, |from| {
                logic
                    .loops
                    .left(from, Some(id))
                    .last()
                    .map_or(logic.loops.around(from), |left| logic.loops[left].parent)
            });
            let is_way_back = style.is_way_back || (from >= id && !is_after_join);
            self.stretch(
                exit,
                Style { within: shared, is_way_back, ..style },
                block.visits.first(),
            );
        }
        for (index, pair) in block.visits.windows(2).enumerate() {
            let is_way_back = goes_back && Some(index) >= last_work;
            self.stretch(pair[0].exit, Style { is_way_back, ..style }, Some(&pair[1]));
        }
        for (index, way) in block.ways.iter().enumerate().filter(|(_, way)| way.to.is_none()) {
            let ran = reading.tally.as_ref().is_none_or(|tally| tally.ways[id][index] > 0);
            self.stretch(
                way.exit,
                Style { within: None, is_way_back: false, ran, is_quiet: false },
                None,
            );
        }
    }

    /// Where the line is on a glyph's tile: it cuts the corner of a turn, and else meets the centre.
    fn spot(&self, glyph: usize, left_by: Side, lane: f64) -> Point {
        let stage = self.reading.stage;
        let duty = self.reading.duties[glyph];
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
        on_side(&outline, entered, -lane).lerp(on_side(&outline, left_by, lane), 0.5)
    }

    fn stop_at(&self, visit: &Visit) -> Stop {
        let reading = self.reading;
        let glyph = visit.glyph;
        match (reading.duties[glyph], self.meetings.get(&glyph)) {
            (Some(Duty::Fork), _) => Stop::Fork,
            (Some(Duty::Work), _) => Stop::Work,
            (_, Some(block)) => {
                Stop::Meeting { is_head: reading.logic.loops.headed_by(*block).is_some() }
            }
            _ if visit.exit == Exit::new(glyph, visit.heading) => Stop::Bare,
            _ => Stop::Turn,
        }
    }

    fn stretch(&mut self, exit: Exit, style: Style, next: Option<&Visit>) {
        let Some(route) = self.routes[exit.index()].take().map(|index| &self.reading.routes[index])
        else {
            return;
        };
        let stage = self.reading.stage;
        let start = self.strands.legs.len();
        let style = Style { is_quiet: stage.focus.is_quiet(of_exit(stage.program, exit)), ..style };
        let back = next.map(|visit| Exit::new(visit.glyph, visit.heading.opposite()));
        let lane =
            if back.is_some_and(|back| stage.reach.followed[back.index()]) { LANE } else { 0.0 };
        let (mut at, mut control) = match exit.origin() {
            Some((glyph, side)) => {
                (self.spot(glyph, side, lane), on_side(&stage.glyph_outline(glyph), side, lane))
            }
            None => [stage.outline(&Pose::ORIGIN).middle(Side::South); 2].into(),
        };
        for (pose, side) in &route.blanks {
            let onward = on_side(&stage.outline(pose), *side, lane);
            let to = control.lerp(onward, 0.5);
            self.leg([at, control, to], Stop::Bare, style, pose, *side);
            (at, control) = (to, onward);
        }
        match next.filter(|_| route.course != Course::Away) {
            Some(visit) => {
                let left_by = visit.exit.origin().map_or(visit.heading, |(_, side)| side);
                let curve = [at, control, self.spot(visit.glyph, left_by, lane)];
                self.leg(
                    curve,
                    self.stop_at(visit),
                    style,
                    self.reading.pose(visit.glyph),
                    visit.heading,
                );
            }
            None => {
                if let Some(leg) = self.strands.legs.last_mut() {
                    leg.stop = Stop::Nothing;
                }
            }
        }
        let legs = &self.strands.legs;
        let runs = &mut self.strands.runs;
        let follows_on = |run: &&mut Range<usize>| {
            let before = &legs[run.end - 1];
            !matches!(before.stop, Stop::Fork | Stop::Meeting { .. })
                && (before.curve[2] - legs[start].curve[0]).length() < 1e-3
        };
        match runs.last_mut().filter(follows_on) {
            Some(run) => run.end = legs.len(),
            None => runs.push(start..legs.len()),
        }
        self.strands.stretches[exit.index()] = start..legs.len();
    }

    fn leg(&mut self, curve: [Point; 3], mut stop: Stop, style: Style, pose: &Pose, heading: Side) {
        let index = self.strands.legs.len();
        let ribbon = heading.index() % 2;
        if stop == Stop::Bare {
            let (first, first_ribbon) = *self.passed.entry(*pose).or_insert((index, ribbon));
            if first_ribbon != ribbon {
                stop = Stop::Crossing { is_under: false };
                if std::mem::replace(
                    &mut self.strands.legs[first].stop,
                    Stop::Crossing { is_under: true },
                ) == Stop::Bare
                {
                    self.strands.crossings.push((curve[2], (curve[2] - curve[1]).unit()));
                }
            }
        }
        self.strands.legs.push(Leg { curve, stop, style, is_in_literal: false });
    }
}

/// The middle of a side, moved `lane` to the right of one who leaves by it.
fn on_side(outline: &Outline, side: Side, lane: f64) -> Point {
    let [from, to] = outline.side(side);
    from.lerp(to, 0.5 + lane)
}
