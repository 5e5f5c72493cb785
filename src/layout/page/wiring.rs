//! Laying the lanes, and joining each bus to its lane and its drop.
//!
//! Short lanes are laid first, each just clear of all that it passes. So nested lanes lie side by side,
//! the inner ones inside, and two lanes never cross. A bus or a row's exit may cross a lane, on a blank tile.

use std::ops::RangeInclusive;

use super::grid::{Course, Descent, PITCH, SLANT, Spot};
use super::rows::{ONWARD, Row, Target};
use super::setting::{Set, SetRow};
use super::stack::{Bus, Stack};
use super::tiles::{GOES_STRAIGHT, IS_TURNED, Tiles};
use crate::lang::penrose::Exit;
use crate::lang::penrose::page::{self, LINE, TEXT_INSET};

/// A plumb lane takes a few turns for each ribbon that it passes, so deep nesting would take the square
/// of the program in glyphs. Once the lanes have passed so many ribbons in all, the longer ones slant.
const PLUMB_RIBBONS: usize = 60_000;
const PLUMB_RIBBONS_PER_RIBBON: usize = 2;

/// A slanting ribbon wavers, so it keeps further from its neighbours than a plumb lane does.
const SLANTED_PITCH: f64 = 5.0;

/// How far a bus is drawn from the text under it, and from another bus, at the least.
const BUS_CLEARANCE: f64 = 0.3;

/// The middle of a ribbon is taken as the mean of so many tiles.
const TILES_FOR_MEAN: usize = 13;

/// How far above the first row the start is drawn.
const RISE: f64 = 1.8;

/// A row lists no more of the lanes that pass it.
const MOST_PASSING: usize = 8;

/// How far one margin has been taken up, as distances outwards. Both are by ribbon.
struct Margin {
    is_right: bool,
    tiles: Vec<f64>,
    /// The text between this ribbon and the one above it.
    text: Vec<f64>,
}

struct Lane {
    course: Course,
    descent: Descent,
}

impl Lane {
    fn x_at(&self, ribbon: usize) -> f64 {
        match self.course {
            Course::Plumb(x) => x,
            Course::Slanted => self.descent.at(ribbon).x(),
        }
    }
}

impl Margin {
    fn new(is_right: bool, ribbons: usize) -> Self {
        Self { is_right, tiles: vec![f64::MIN; ribbons], text: vec![f64::MIN; ribbons] }
    }

    fn outwards(&self, x: f64) -> f64 {
        if self.is_right { x } else { -x }
    }

    fn take(&mut self, ribbons: RangeInclusive<usize>, x: f64) {
        let outwards = self.outwards(x);
        self.tiles[ribbons].iter_mut().for_each(|taken| *taken = taken.max(outwards));
    }

    /// Finds room for a lane from the ribbon of `near` down to `last`.
    fn lane(&mut self, near: Spot, last: usize, is_plumb: bool) -> Lane {
        let first = near.ribbon;
        let (pitch, slant) = if is_plumb { (PITCH, 0.0) } else { (SLANTED_PITCH, SLANT) };
        let needed = |ribbon: usize| {
            let text =
                if ribbon > first { self.text[ribbon] + TEXT_INSET - PITCH } else { f64::MIN };
            self.tiles[ribbon].max(text) + pitch - slant * (ribbon - first) as f64
        };
        let x = self.outwards((first..=last).map(needed).fold(f64::MIN, f64::max));
        let (course, start) = match is_plumb {
            true => (Course::Plumb(x), near.at(x)),
            false => (Course::Slanted, near.at(x).on_slant(self.is_right)),
        };
        let lane = Lane { course, descent: start.descend(course, last) };
        (first..=last).for_each(|ribbon| self.take(ribbon..=ribbon, lane.x_at(ribbon)));
        lane
    }
}

struct Wiring<'a, 'form> {
    rows: &'a [Row],
    stack: &'a Stack,
    set: &'a mut [SetRow],
    tiles: &'a mut Tiles<'form>,
    left: Margin,
    right: Margin,
    plumb_ribbons_left: usize,
    /// By ribbon: the y at which a bus on it is drawn.
    levels: Vec<f64>,
}

/// The wires as they are drawn. The first is the one from the start.
pub fn lay(rows: &[Row], stack: &Stack, set: &mut Set, tiles: &mut Tiles) -> Vec<page::Wire> {
    let ribbons = stack.last_ribbon() + 1;
    let mut wiring = Wiring {
        rows,
        stack,
        levels: levels(&set.rows, ribbons),
        set: &mut set.rows,
        tiles,
        left: Margin::new(false, ribbons),
        right: Margin::new(true, ribbons),
        plumb_ribbons_left: PLUMB_RIBBONS + PLUMB_RIBBONS_PER_RIBBON * ribbons,
    };
    wiring.take_margins_for_rows();
    let first_ribbon = |(target, bus): &(&Target, &Bus)| match (target, bus.lane.first()) {
        (Target::Back(row), _) | (_, Some((row, _))) => stack.ribbons[*row],
        _ => bus.ribbon,
    };
    let mut buses = Vec::from_iter(&stack.buses);
    buses.sort_by_key(|entry| entry.1.ribbon - first_ribbon(entry));
    let (left, [first, _]) = (wiring.set[0].drawn.left, wiring.set[0].ends);
    let corners = vec![
        [left - PITCH / 2.0, first[1] - RISE],
        [left, first[1] - RISE],
        [left, first[1]],
        first,
    ];
    let mut wires =
        vec![page::Wire { row: 0, exit: Exit::START, corners, back_to: None, is_on_ring: false }];
    wires.append(&mut set.wires);
    for (target, bus) in buses {
        wires.extend(wiring.lay_bus(*target, bus));
    }
    wires
}

/// A bus is drawn along the middle of its ribbon, or higher if the text under it needs the room.
fn levels(rows: &[SetRow], ribbons: usize) -> Vec<f64> {
    let mut levels = Vec::with_capacity(ribbons);
    let column = Spot::ORIGIN.descend(Course::Plumb(Spot::ORIGIN.x()), ribbons - 1);
    for spot in column.crossings {
        let heights = spot.onwards().take(TILES_FOR_MEAN).map(|spot| spot.centre()[1]);
        levels.push(heights.sum::<f64>() / TILES_FOR_MEAN as f64);
    }
    let mut rows = rows.iter().rev().peekable();
    let mut ceiling = f64::MAX;
    for (ribbon, level) in levels.iter_mut().enumerate().rev() {
        if let Some(row) = rows.next_if(|row| row.entry.ribbon == ribbon) {
            let page::Row { top, heading, text_lines, .. } = &row.drawn;
            ceiling = top - LINE * (heading.len() + text_lines) as f64 - BUS_CLEARANCE;
        } else {
            *level = level.min(ceiling);
        }
    }
    levels
}

impl Wiring<'_, '_> {
    fn take_margins_for_rows(&mut self) {
        for (index, row) in self.set.iter().enumerate() {
            let ribbon = row.entry.ribbon;
            let bus = self.stack.buses.get(&Target::Row(index)).map_or(0, |bus| bus.ribbon);
            self.left.take(bus..=ribbon, row.drawn.left);
            self.right.text[bus + 1..=ribbon].fill(row.text_end);
            // A row that joins a lane has its flag on the next tile.
            self.right.take(ribbon..=ribbon + 1, row.last.next().x());
            if let Some((x, end)) = row.drop {
                self.right.take(ribbon..=end.ribbon, x);
            }
        }
    }

    fn lane(&mut self, is_right: bool, near: Spot, last: usize) -> Lane {
        let left = self.plumb_ribbons_left.checked_sub(last - near.ribbon);
        self.plumb_ribbons_left = left.unwrap_or(0);
        if is_right { &mut self.right } else { &mut self.left }.lane(near, last, left.is_some())
    }

    /// Lays all the ways to a target, and gives them as they are drawn.
    fn lay_bus(&mut self, target: Target, bus: &Bus) -> Vec<page::Wire> {
        let level = self.levels[bus.ribbon];
        // Each way, up to the corner where it comes onto the bus.
        let mut ways = Vec::new();
        if let Some(lane) = self.lay_lane(bus) {
            for &(row, exit) in &bus.lane {
                let [_, end] = self.set[row].ends;
                let corner = [lane.x_at(self.stack.ribbons[row]), end[1]];
                ways.push((row, exit, vec![end, corner, [lane.x_at(bus.ribbon), level]]));
            }
        }
        if let Some((row, (x, spot))) = bus.drop.and_then(|row| Some((row, self.set[row].drop?))) {
            let node = self.rows[row].last_node();
            let turn = if bus.lane.is_empty() { '>' } else { 'v' };
            if turn == 'v' {
                self.tiles.plumbing(spot.next().tile, spot.next().west(), GOES_STRAIGHT, node);
            }
            self.tiles.plumbing(spot.tile, spot.down(), turn, node);
            let [_, end] = self.set[row].ends;
            ways.push((row, ONWARD, vec![end, [x, end[1]], [x, level]]));
        }
        let (Target::Row(to) | Target::Back(to)) = target;
        let [start, _] = self.set[to].ends;
        let (back_to, [bottom, top]) = match target {
            Target::Row(_) => (None, [self.set[to].drawn.left; 2]),
            Target::Back(_) => (Some(to), self.lay_way_back(to, bus.ribbon)),
        };
        let wire = |(row, exit, mut corners): (usize, usize, Vec<_>)| {
            corners.extend([[bottom, level], [top, start[1]], start]);
            corners.dedup();
            let is_on_ring =
                self.rows[to].is_station || self.rows[row].is_station && exit != ONWARD;
            Some(page::Wire {
                row,
                exit: self.set[row].drawn.exits[exit]?,
                corners,
                back_to,
                is_on_ring,
            })
        };
        ways.into_iter().filter_map(wire).collect()
    }

    /// Leads the earlier rows of a bus down the right margin, and onto the bus.
    fn lay_lane(&mut self, bus: &Bus) -> Option<Lane> {
        let (first, _) = *bus.lane.first()?;
        let lane = self.lane(true, self.set[first].last, bus.ribbon);
        for &(row, _) in &bus.lane {
            let node = self.rows[row].last_node();
            let join = lane.descent.at(self.stack.ribbons[row]);
            if row != first {
                let [flag, above] = [self.set[row].last.next(), lane.descent.at(join.ribbon - 1)];
                self.tiles.plumbing(flag.tile, flag.east, IS_TURNED, node);
                self.tiles.plumbing(above.tile, above.down(), GOES_STRAIGHT, node);
            }
            self.tiles.plumbing(join.tile, join.east, if row == first { '>' } else { 'v' }, node);
        }
        let node = self.rows[first].last_node();
        self.tiles.bends_going_down(&lane.descent.bends, node);
        self.tiles.plumbing(lane.descent.end().tile, lane.descent.end().down(), '>', node);

        let passed = self.set[first + 1..].iter_mut();
        for row in passed.take_while(|row| row.entry.ribbon < bus.ribbon) {
            let x = lane.x_at(row.entry.ribbon);
            // A slanting lane is drawn straight, and is nearer to the text than to the row under it.
            let drift =
                if matches!(lane.course, Course::Slanted) { SLANTED_PITCH / 2.0 } else { 0.0 };
            let passing = &mut row.drawn.passing;
            let nearest = passing.get(MOST_PASSING - 1).map_or(x - drift, |last| last.start);
            passing.truncate(MOST_PASSING - 1);
            passing.push(nearest..x + drift);
        }
        Some(lane)
    }

    /// Leads a bus up the left margin into the merge at the start of a loop. Gives the x of the lane at
    /// its bottom and at its top.
    fn lay_way_back(&mut self, head: usize, bus: usize) -> [f64; 2] {
        let (merge, node) = (self.set[head].entry, self.rows[head].node);
        let lane = self.lane(false, merge, bus);
        let [bottom, top, flag] =
            [lane.descent.end(), lane.descent.at(merge.ribbon), merge.previous()];
        self.tiles.plumbing(bottom.tile, bottom.west(), '>', node);
        self.tiles.bends_going_up(&lane.descent.bends, node);
        self.tiles.plumbing(top.tile, top.up(), '>', node);
        self.tiles.plumbing(flag.tile, flag.east, GOES_STRAIGHT, node);
        [bus, merge.ribbon].map(|ribbon| lane.x_at(ribbon))
    }
}
