//! The sequence in which a program's stops are set.
//!
//! It is the order of the text, unless the text is deeply nested. There, two wires for each level would have to
//! pass the innermost block, and they would crowd the glyphs out. The Cuthill–McKee order, which is breadth
//! first and ignores direction, puts the start and the end of each block side by side instead.

use std::collections::VecDeque;

use crate::layout::circuit::{Circuit, NetId, StopId, StopKind};
use crate::layout::ids::IdVec;

/// The order of the text is kept if no more wires than this pass any one stop.
const CROWDED: usize = 12;

/// A stop that is set in a row. A string counts as one, and a flag belongs to the way that it is on.
pub struct Item {
    /// More than one only for a string.
    pub stops: Vec<StopId>,
    pub ways_in: Vec<usize>,
    /// For a fork, the way where its test holds comes first.
    pub ways_out: Vec<usize>,
}

/// A connection between two items.
pub struct Way {
    /// `None` for the way from the start.
    pub from: Option<usize>,
    pub to: usize,
    /// If it leads into a merge.
    pub flag: Option<StopId>,
}

pub struct Order {
    /// In the order of the text.
    pub items: Vec<Item>,
    /// The first is the way from the start.
    pub ways: Vec<Way>,
    /// The items in the order in which they are set, and each item's index in that order.
    pub sequence: Vec<usize>,
    pub ranks: Vec<usize>,
}

impl Order {
    pub fn of(circuit: &Circuit) -> Self {
        let mut order = Self::as_written(circuit);
        let crowd = order.most_passing_ways();
        if crowd > CROWDED {
            order.set_sequence(order.breadth_first());
            if order.most_passing_ways() >= crowd {
                order.set_sequence(Vec::from_iter(0..order.items.len()));
            }
        }
        order
    }

    fn as_written(circuit: &Circuit) -> Self {
        let mut items: Vec<Item> = Vec::new();
        let mut item_of = IdVec::<StopId, usize>::with_defaults(circuit.kinds.len());
        for stop in circuit.stops_after_start() {
            match (circuit.kinds[stop], items.last_mut()) {
                (StopKind::Flag, _) => {}
                (kind, Some(string)) if kind.is_glued() => string.stops.push(stop),
                _ => {
                    item_of[stop] = items.len();
                    items.push(Item { stops: vec![stop], ways_in: vec![], ways_out: vec![] });
                }
            }
        }
        let way = |from, net: NetId| {
            let next = circuit.targets[net]?;
            let flag = (circuit.kinds[next] == StopKind::Flag).then_some(next);
            let to = flag.map_or(Some(next), |flag| circuit.targets[flag.onward()])?;
            Some(Way { from, to: item_of[to], flag })
        };
        let mut ways = Vec::from_iter(way(None, StopId::START.onward()));
        for (index, item) in items.iter().enumerate() {
            let nets = item.stops[item.stops.len() - 1].outputs();
            ways.extend(nets.into_iter().filter_map(|net| way(Some(index), net)));
        }
        for (index, way) in ways.iter().enumerate() {
            items[way.to].ways_in.push(index);
            way.from.into_iter().for_each(|from| items[from].ways_out.push(index));
        }
        let sequence = Vec::from_iter(0..items.len());
        Self { items, ways, ranks: sequence.clone(), sequence }
    }

    fn set_sequence(&mut self, sequence: Vec<usize>) {
        sequence.iter().enumerate().for_each(|(rank, item)| self.ranks[*item] = rank);
        self.sequence = sequence;
    }

    /// The ranks of a way's two ends.
    pub fn ends(&self, way: &Way) -> [usize; 2] {
        [way.from.map_or(0, |from| self.ranks[from]), self.ranks[way.to]]
    }

    fn most_passing_ways(&self) -> usize {
        self.passing_ways().into_iter().max().unwrap_or(0)
    }

    /// By rank, how many ways lead from that item or an earlier one to a later one, or back.
    pub fn passing_ways(&self) -> Vec<usize> {
        let mut changes = vec![0; self.items.len()];
        for [from, to] in self.ways.iter().map(|way| self.ends(way)) {
            changes[from.min(to)] += 1;
            changes[from.max(to)] -= 1;
        }
        let passing = changes.into_iter().scan(0, |open: &mut isize, change| {
            *open += change;
            Some(open.unsigned_abs())
        });
        passing.collect()
    }

    /// The search goes by blocks, which are the runs of items with no fork or merge between them.
    fn breadth_first(&self) -> Vec<usize> {
        let only = |ways: &[usize]| if let [way] = ways { Some(&self.ways[*way]) } else { None };
        let joins = |way: &Way| {
            let from = way.from.filter(|from| self.items[*from].ways_out.len() == 1)?;
            way.flag.is_none().then_some([from, way.to])
        };
        let before = |item: &usize| Some(joins(only(&self.items[*item].ways_in)?)?[0]);
        let after = |item: &usize| Some(joins(only(&self.items[*item].ways_out)?)?[1]);

        let mut sequence = Vec::with_capacity(self.items.len());
        let mut is_seen = vec![false; self.items.len()];
        let mut waiting = VecDeque::from([self.ways[0].to]);
        while let Some(reached) = waiting.pop_front() {
            if is_seen[reached] {
                continue;
            }
            let first = std::iter::successors(Some(reached), before).last();
            for index in std::iter::successors(first, after) {
                is_seen[index] = true;
                sequence.push(index);
                let Item { ways_in, ways_out, .. } = &self.items[index];
                waiting.extend(ways_out.iter().map(|way| self.ways[*way].to));
                waiting.extend(ways_in.iter().filter_map(|way| self.ways[*way].from));
            }
        }
        sequence
    }
}
