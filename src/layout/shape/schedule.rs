//! Sharing out the rows, so that a program is spread evenly and ends where the shape does.
//!
//! No stop is set before its share starts. One that is held up by wires is set later, and those after it lie
//! closer together until they have caught up.

use super::order::Order;

/// A plain glyph takes one unit of room, and a fork or a merge so many.
const JUNCTION: f64 = 4.0;

/// Each wire that passes a glyph adds this share.
const PER_PASSING_WIRE: f64 = 0.15;

/// The last items get so many more units each, because nothing after them could catch up. Delays add up like a
/// random walk, so the number of those items is the square root of the number of all.
const EXTRA_FOR_LAST: f64 = 2.0;

/// The last item is due so many slots before the end, since the last slots of a shape are often of no use.
const SPARE_SLOTS: usize = 4;

/// Items that did not fit are stretched by their shortfall to this power, but by no more than the factor after it.
/// Narrow parts waste more room than wide ones, so the whole shortfall would often be too much.
const SHORTFALL_POWER: f64 = 0.75;
const MOST_STRETCH: f64 = 2.0;

/// At least one item in so many is stretched. If only the last few were, they would lie far apart.
const LEAST_STRETCHED_PART: usize = 6;

pub struct Schedule {
    /// By rank: the units before the item, and those of each of its stops.
    shares: Vec<[f64; 2]>,
    /// The units before the last stop.
    units: f64,
}

impl Schedule {
    pub fn of(order: &Order) -> Self {
        let mut schedule = Self { shares: Vec::new(), units: 1.0 };
        let mut before = 0.0;
        for (rank, ways) in order.passing_ways().into_iter().enumerate() {
            let item = &order.items[order.sequence[rank]];
            let own = if item.ways_in.len() + item.ways_out.len() > 2 { JUNCTION } else { 1.0 };
            let is_last = rank + order.items.len().isqrt() >= order.items.len();
            let extra = if is_last { EXTRA_FOR_LAST / item.stops.len() as f64 } else { 0.0 };
            let each = own * (1.0 + PER_PASSING_WIRE * ways.saturating_sub(1) as f64) + extra;
            schedule.shares.push([before, each]);
            before += each * item.stops.len() as f64;
            schedule.units = schedule.units.max(before - each);
        }
        schedule
    }

    pub fn units(&self) -> f64 {
        self.units
    }

    /// Gives more room to the items from the rank `late` on, since the rows ran out after `share_set` of the program.
    pub fn stretch_from(&mut self, late: usize, share_set: f64) {
        let late = late.min(self.shares.len() - self.shares.len().div_ceil(LEAST_STRETCHED_PART));
        let share_on_time = self.share_before(late, 0);
        let shortfall = (1.0 - share_on_time) / (share_set - share_on_time);
        // With no stop set late, the shortfall is infinite or not a number, and `min` gives the limit.
        let factor = libm::pow(shortfall, SHORTFALL_POWER).min(MOST_STRETCH);
        let [start, _] = self.shares[late];
        let stretched = |units: f64| start + (units - start) * factor;
        for [before, each] in &mut self.shares[late..] {
            (*before, *each) = (stretched(*before), *each * factor);
        }
        self.units = stretched(self.units);
    }

    /// The share of the program that comes before a stop, which is given by its item's rank and its index there.
    pub fn share_before(&self, rank: usize, stop: usize) -> f64 {
        let [before, each] = self.shares[rank];
        (before + each * stop as f64) / self.units
    }

    /// The first of so many `slots` that the stop may take.
    pub fn due(&self, rank: usize, stop: usize, slots: usize) -> usize {
        (self.share_before(rank, stop) * slots.saturating_sub(SPARE_SLOTS) as f64) as usize
    }
}
