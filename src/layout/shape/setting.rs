//! Setting the items along the rows.
//!
//! An item has an *arm* for each of its ways. One leads in along the row and one leads out along it, and the third
//! arm of a fork or a merge points down. If an item or one of its wires finds no room, the item tries the next slot.

use std::ops::Range;

use super::order::{Item, Order};
use super::rows::Slot;
use super::schedule::Schedule;
use super::wiring::{Placed, Wait, Wiring};
use crate::lang::penrose::Glyph;
use crate::lang::penrose::silhouette::Silhouette;
use crate::layout::board::Ray;
use crate::layout::circuit::{Placement, StopId, StopKind};
use crate::layout::mend::Wanted;
use crate::layout::page::GOES_STRAIGHT;
use crate::tiling::Side;

/// A blank is left after so many glyphs of a row, for wires to cross it later.
const GLYPHS_BETWEEN_BLANKS: usize = 6;

/// No wire can cross a string, so it is cut into pieces of at most so many characters.
const LONGEST_PIECE: usize = 12;

/// An item is given up once so many of its wires have found no room.
const MOST_FAILURES: u32 = 24;

pub enum Failure {
    /// The rows ran out after this share of the program, which had been behind its schedule since the rank `late`.
    Full {
        late: usize,
        share_set: f64,
    },
    Stuck,
    OutOfWork,
}

#[derive(Clone)]
struct Arm {
    /// The glyph's tile, with the heading on which the path leaves it or arrives.
    ray: Ray,
    kept_clear: Vec<Ray>,
}

/// The arms at the two ends of a way, while it waits for its wire.
#[derive(Clone, Default)]
struct Ends {
    from: Option<Arm>,
    to: Option<Arm>,
    /// Whether it leads into the side of a merge. Its flag then goes on the wire, and not in the row.
    is_turned: bool,
}

/// What goes side by side in a row: an item, or a piece of a string.
struct Piece {
    letters: Vec<(StopId, char)>,
    /// The part of its item's stops that it accounts for.
    stops: Range<usize>,
}

pub struct Setter<'a> {
    wanted: &'a Wanted,
    order: &'a Order,
    schedule: &'a Schedule,
    wiring: Wiring<'a>,
    /// By way. One more is for the wires between the pieces of a string.
    ends: Vec<Ends>,
    glyphs_since_blank: usize,
    /// The rank of the last item that did not have to wait for those before it.
    last_on_time: usize,
}

impl<'a> Setter<'a> {
    pub fn new(
        wanted: &'a Wanted,
        order: &'a Order,
        schedule: &'a Schedule,
        wiring: Wiring<'a>,
    ) -> Self {
        let mut ends = vec![Ends::default(); order.ways.len() + 1];
        ends[0].from = Some(Arm { ray: wiring.workshop.start, kept_clear: Vec::new() });
        Self { wanted, order, schedule, wiring, ends, glyphs_since_blank: 0, last_on_time: 0 }
    }

    pub fn set(mut self) -> Result<(Vec<(Glyph, Side)>, Silhouette), Failure> {
        for (rank, item) in self.order.sequence.iter().enumerate() {
            let item = &self.order.items[*item];
            let mut done = 0;
            while done < item.stops.len() {
                done = self.set_next_piece(item, rank, done)?;
            }
        }
        let Wiring { workshop, ground, mut placed, .. } = self.wiring;
        placed.sort_by_key(|placed| placed.stop);
        let glyphs = placed.into_iter().map(|Placed { stop, ray, character, is_plumbing }| {
            let (span, node) = self.wanted.origin_of(stop);
            let tile = workshop.board.tile(ray.cell);
            (Glyph { tile, character, span, node, is_plumbing }, ray.heading)
        });
        Ok((glyphs.collect(), ground.rows.silhouette))
    }

    fn slots(&self) -> &[Slot] {
        &self.wiring.ground.rows.slots
    }

    /// Sets as much of `item` as goes in one piece, after `done` of its stops. Returns how many are done then.
    fn set_next_piece(&mut self, item: &Item, rank: usize, done: usize) -> Result<usize, Failure> {
        let after_last = self.wiring.ground.next_slot;
        let blank = usize::from(self.glyphs_since_blank >= GLYPHS_BETWEEN_BLANKS);
        let due = self.schedule.due(rank, done, self.slots().len());
        if due >= after_last {
            self.last_on_time = rank;
        }
        for slot in due.max(after_last + blank)..self.slots().len() {
            self.wiring.ground.next_slot = slot;
            let failures = self.wiring.failures;
            for length in (1..=item.stops.len().min(LONGEST_PIECE)).rev() {
                let piece = self.piece(item, done, length, slot);
                if self.try_piece(item, &piece, slot).is_some() {
                    self.wiring.commit();
                    self.wiring.ground.next_slot = slot + piece.letters.len();
                    let adjoining = if slot == after_last { self.glyphs_since_blank } else { 0 };
                    self.glyphs_since_blank = adjoining + piece.letters.len();
                    return Ok(piece.stops.end);
                }
                self.wiring.roll_back();
                // A shorter piece would not help a wire to reach this slot.
                if self.wiring.failures > failures {
                    break;
                }
            }
            if self.wiring.workshop.is_out_of_work() {
                return Err(Failure::OutOfWork);
            } else if self.wiring.failures >= MOST_FAILURES {
                return Err(Failure::Stuck);
            }
        }
        Err(Failure::Full {
            late: self.last_on_time,
            share_set: self.schedule.share_before(rank, done),
        })
    }

    /// The glyphs of an item, but of a string only the next `length` characters. A merge comes with its flag.
    fn piece(&self, item: &Item, done: usize, length: usize, slot: usize) -> Piece {
        let Slot { ray, down, .. } = self.slots()[slot];
        let kinds = &self.wanted.circuit.kinds;
        // A fork turns the path down. A merge turns a path that comes up, which is the same turn.
        let placement = Placement { ray, turns_left: down == ray.heading.left() };
        let letter = |stop: &StopId| (*stop, placement.character(kinds[*stop]));
        let stops = &item.stops[..];
        let last = stops.len() - 1;
        let StopKind::Closer(quote) = kinds[stops[last]] else {
            let flag = self.order.ways[self.ways_in(item)[0]].flag;
            let flag = flag.map(|flag| (flag, GOES_STRAIGHT));
            let letters = flag.into_iter().chain(stops.iter().map(letter)).collect();
            return Piece { letters, stops: 0..stops.len() };
        };
        let characters = done.max(1)..(done.max(1) + length).min(last);
        let [first, closer] = [stops[done], stops[characters.end - 1]];
        let mut letters = vec![(first, quote)];
        letters.extend(stops[characters.clone()].iter().map(letter));
        letters.push((closer, quote));
        // A later piece of an array is appended to those before it.
        letters.extend((done > 0 && quote == '\'').then_some((closer, '+')));
        Piece { letters, stops: done..characters.end + usize::from(characters.end == last) }
    }

    /// The way that comes along the row is first. That is the one whose start was set last.
    fn ways_in(&self, item: &Item) -> Vec<usize> {
        let mut ways = item.ways_in.clone();
        ways.sort_by_key(|way| {
            let [from, _] = self.order.ends(&self.order.ways[*way]);
            std::cmp::Reverse(self.ends[*way].from.as_ref().map(|_| from))
        });
        ways
    }

    /// Puts a piece on the slots from `first`, and lays the wires that it completes. On failure the caller has
    /// to roll the wiring back.
    fn try_piece(&mut self, item: &Item, piece: &Piece, first: usize) -> Option<()> {
        let within_string = vec![self.order.ways.len()];
        let ways_in =
            if piece.stops.start == 0 { self.ways_in(item) } else { within_string.clone() };
        let is_last = piece.stops.end == item.stops.len();
        let ways_out = if is_last { &item.ways_out } else { &within_string };

        let along = self.put_piece(piece, first, ways_in[0])?;
        let mut changed = vec![(ways_in[0], along)];
        let last = first + piece.letters.len() - 1;
        let Slot { ray, down, row: Range { end, .. }, .. } = self.slots()[last];
        if let Some(&way) = ways_in.get(1) {
            let kept_clear = self.wiring.keep_down(last, self.wait(way))?;
            let to = Some(Arm { ray: ray.facing(down.opposite()), kept_clear });
            changed.push((way, Ends { to, is_turned: true, ..self.ends[way].clone() }));
        }
        for (index, &way) in ways_out.iter().enumerate() {
            let wait = self.wait(way);
            let from = Some(match index + 1 == ways_out.len() {
                true => Arm { ray, kept_clear: self.wiring.keep_along(last + 1..end, wait)? },
                false => {
                    Arm { ray: ray.facing(down), kept_clear: self.wiring.keep_down(last, wait)? }
                }
            });
            // An empty loop leads from a merge straight back to its side.
            match changed.get_mut(1).filter(|(other, _)| *other == way) {
                Some((_, ends)) => ends.from = from,
                None => changed.push((way, Ends { from, ..self.ends[way].clone() })),
            }
        }

        for (way, ends) in &mut changed {
            if let Ends { from: Some(from), to: Some(to), is_turned } = ends {
                [&from, &to].iter().for_each(|arm| self.wiring.ground.release(&arm.kept_clear));
                let stop = self.order.ways.get(*way).map_or(piece.letters[0].0, |way| {
                    way.flag.unwrap_or(self.order.items[way.to].stops[0])
                });
                self.wiring.lay(from.ray, to.ray, stop, *is_turned)?;
                *ends = Ends::default();
            }
        }
        changed.into_iter().for_each(|(way, ends)| self.ends[way] = ends);
        Some(())
    }

    /// Puts down the glyphs of a piece, and gives the ends of the `way` that leads to them along the row.
    fn put_piece(&mut self, piece: &Piece, first: usize, way: usize) -> Option<Ends> {
        let Slot { ray, row: Range { start, end }, .. } = self.slots()[first];
        // The first tile of a row is left for the turn into it.
        (first + piece.letters.len() <= end && (first > start || first == 0)).then_some(())?;
        let from = self.ends[way].from.as_ref().map(|arm| {
            self.wiring.ground.release(&arm.kept_clear);
            Arm { ray: arm.ray, kept_clear: Vec::new() }
        });
        for (slot, &(stop, character)) in (first..).zip(&piece.letters) {
            let Slot { ray, is_inside, .. } = self.slots()[slot];
            (is_inside && self.wiring.ground.is_free(ray.cell)).then_some(())?;
            let kind = self.wanted.circuit.kinds[stop];
            let is_plumbing = matches!(kind, StopKind::Flag | StopKind::Merge);
            self.wiring.put(Placed { stop, ray, character, is_plumbing });
        }
        let behind = self.wiring.workshop.board.step(ray.facing(ray.heading.opposite()));
        let kept_clear = match &from {
            Some(arm) => {
                (arm.ray.cell == behind.cell || self.wiring.ground.can_pass(behind)).then(Vec::new)
            }
            None => self.wiring.keep_along((start..first).rev(), self.wait(way)),
        };
        Some(Ends { from, to: Some(Arm { ray, kept_clear: kept_clear? }), is_turned: false })
    }

    /// How long an arm that is set now has to wait for the other end of its way.
    fn wait(&self, way: usize) -> Wait {
        let is_first = matches!(self.ends[way], Ends { from: None, to: None, .. });
        self.order.ways.get(way).filter(|_| is_first).map_or(Wait::default(), |way| {
            let [from, to] = self.order.ends(way);
            let slot = self.schedule.due(from.max(to), 0, self.slots().len());
            Wait { items: from.abs_diff(to), slot }
        })
    }
}
