//! Stacking the rows and the buses between them, each on a ribbon of its own.
//!
//! Every target has one bus, in the gap after the last row that can lead to it. That row drops onto the
//! bus. Earlier rows share one lane, which runs down to it.

use std::collections::BTreeMap;

use super::grid::RIBBON_PITCH;
use super::rows::{ONWARD, Row, Target};
use crate::lang::penrose::page::LINE;

/// The ways to one target.
#[derive(Default)]
pub struct Bus {
    pub ribbon: usize,
    /// The row just above, if it drops onto the bus.
    pub drop: Option<usize>,
    /// The exits that come by the lane, from the top down, each with its row.
    pub lane: Vec<(usize, usize)>,
}

pub struct Stack {
    /// By row.
    pub ribbons: Vec<usize>,
    /// The first row has none, since the start leads to it.
    pub buses: BTreeMap<Target, Bus>,
}

impl Stack {
    pub fn of(rows: &[Row]) -> Self {
        let mut buses = BTreeMap::<Target, Bus>::new();
        let mut ribbons = Vec::with_capacity(rows.len());
        let mut ribbon = 0;
        for (index, row) in rows.iter().enumerate() {
            let mut joins_a_lane = false;
            for (exit, target) in row.exits.into_iter().enumerate() {
                let Some(target) = target else { continue };
                let is_next = match target {
                    Target::Row(next) => next == index + 1,
                    Target::Back(head) => row.closes.contains(&head),
                };
                let bus = buses.entry(target).or_default();
                if is_next && exit == ONWARD {
                    bus.drop = Some(index);
                } else {
                    joins_a_lane |= !bus.lane.is_empty();
                    bus.lane.push((index, exit));
                }
            }
            if let Some(entry) = buses.get_mut(&Target::Row(index)) {
                ribbon += 1;
                entry.ribbon = ribbon;
                // A lane that is joined has its flag on the ribbon above the join. A bus from the right
                // margin might cross it there, so then that ribbon is left empty.
                let for_flag = usize::from(joins_a_lane && !entry.lane.is_empty());
                let more_lines = row.heading.len() + row.text_lines - 1;
                ribbon += for_flag.max((more_lines as f64 * LINE / RIBBON_PITCH).ceil() as usize);
            }
            ribbon += 1;
            ribbons.push(ribbon);
            ribbon += usize::from(row.has_built_in_loop());
            for head in &row.closes {
                ribbon += 1;
                buses.entry(Target::Back(*head)).or_default().ribbon = ribbon;
            }
        }
        Self { ribbons, buses }
    }

    pub fn last_ribbon(&self) -> usize {
        let buses = self.buses.values().map(|bus| bus.ribbon);
        buses.chain(self.ribbons.last().map(|last| last + 1)).max().unwrap_or(0)
    }

    /// The bus that a row drops onto.
    pub fn drop_of(&self, index: usize, row: &Row) -> Option<&Bus> {
        self.buses.get(&row.exits[ONWARD]?).filter(|bus| bus.drop == Some(index))
    }
}
