//! Finding a way through the walls, for a player who is a point and turns at a steady speed.
//!
//! Each side's time is cut into the gaps between its walls. A search then finds the earliest moment
//! at which each gap can be entered from each of its two edges. That is exact, since a player who
//! can be somewhere early can wait there.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::Timeline;

/// Walls that touch leave no gap, and a move that just fits does fit, whatever the rounding.
const SLIVER: f64 = 1e-9;

/// A straight piece of the way within one side.
#[derive(Clone, Copy, Debug)]
pub struct Leg {
    pub side: u32,
    pub times: [f64; 2],
    /// From 0 at the edge with the side before to 1 at the edge with the next.
    pub across: [f64; 2],
}

pub struct Way {
    pub legs: Vec<Leg>,
    /// The first moment at which every player has been hit, and the side of one who lasts to then.
    pub dead_end: Option<(f64, u32)>,
}

#[derive(Clone, Copy)]
struct Gap {
    side: u32,
    opens: f64,
    closes: f64,
}

/// Coming into a gap. Its number is twice the gap's, plus the edge: 0 or 1.
#[derive(Clone, Copy)]
struct Entry {
    time: f64,
    moves: u32,
    from: Option<usize>,
}

struct Maze {
    gaps: Vec<Gap>,
    /// By side: its first gap. One more ends the last side.
    firsts: Vec<usize>,
    /// Seconds to cross one side.
    crossing: f64,
    /// And to go all the way round.
    turn: f64,
}

impl Way {
    pub fn through(timeline: &Timeline) -> Self {
        let maze = Maze::of(timeline);
        let entries = maze.search();
        let reached = (0..entries.len()).filter(|entry| entries[*entry].time.is_finite());
        let lasting =
            |entry: &usize| (maze.gaps[entry / 2].closes, -f64::from(entries[*entry].moves));
        let last = reached
            .max_by(|a, b| lasting(a).partial_cmp(&lasting(b)).unwrap_or(a.cmp(b)))
            .unwrap_or(0);
        let mut route: Vec<_> =
            std::iter::successors(Some(last), |entry| entries[*entry].from).collect();
        route.reverse();
        let Gap { side, closes, .. } = maze.gaps[last / 2];
        let legs = maze.legs(&route, &entries, closes.min(timeline.end()));
        Self { legs, dead_end: closes.is_finite().then_some((closes, side)) }
    }
}

impl Maze {
    fn of(timeline: &Timeline) -> Self {
        // The player has all the time needed to take up any position before the first wall.
        let mut by_side: Vec<_> = (0..timeline.sides)
            .map(|side| vec![Gap { side, opens: -timeline.turn, closes: f64::INFINITY }])
            .collect();
        for wall in
            timeline.walls.iter().filter(|wall| wall.custom.is_none() && wall.thickness > 0.0)
        {
            let side = timeline.side_of(wall);
            let opens = timeline.end_of(wall);
            let gaps = &mut by_side[side as usize];
            match gaps.last_mut() {
                Some(last) if wall.time <= last.opens + SLIVER => {
                    last.opens = opens.max(last.opens)
                }
                last => {
                    if let Some(last) = last {
                        last.closes = wall.time;
                    }
                    gaps.push(Gap { side, opens, closes: f64::INFINITY });
                }
            }
        }
        let mut firsts = vec![0];
        for (side, gaps) in by_side.iter().enumerate() {
            firsts.push(firsts[side] + gaps.len());
        }
        Self {
            firsts,
            gaps: by_side.concat(),
            turn: timeline.turn,
            crossing: timeline.turn / f64::from(timeline.sides),
        }
    }

    fn search(&self) -> Vec<Entry> {
        let sides = self.firsts.len() - 1;
        let mut entries =
            vec![Entry { time: f64::INFINITY, moves: 0, from: None }; self.gaps.len() * 2];
        // Shifted so that no time is negative, which lets its bits stand for it in the queue.
        let key = |time: f64, moves: u32, entry: usize| {
            Reverse(((time + self.turn).to_bits(), moves, entry))
        };
        let mut queue = BinaryHeap::new();
        for entry in self.firsts[..sides].iter().flat_map(|gap| [gap * 2, gap * 2 + 1]) {
            entries[entry].time = -self.turn;
            queue.push(key(-self.turn, 0, entry));
        }
        while let Some(queued @ Reverse((_, _, entry))) = queue.pop() {
            let gap = self.gaps[entry / 2];
            let Entry { time, moves, .. } = entries[entry];
            for edge in (0..2).filter(|_| queued == key(time, moves, entry)) {
                let ready = time + if edge == entry % 2 { 0.0 } else { self.crossing };
                let side = (gap.side as usize + if edge == 1 { 1 } else { sides - 1 }) % sides;
                let first = self.firsts[side];
                let end = self.firsts[side + 1];
                let first = first
                    + self.gaps[first..end].partition_point(|next| next.closes + SLIVER < ready);
                for next in
                    (first..end).take_while(|next| self.gaps[*next].opens + SLIVER < gap.closes)
                {
                    let arrival = ready.max(self.gaps[next].opens);
                    let reached = next * 2 + 1 - edge;
                    let overlaps =
                        self.gaps[next].closes > gap.opens + SLIVER && ready <= gap.closes + SLIVER;
                    if overlaps
                        && (arrival, moves + 1) < (entries[reached].time, entries[reached].moves)
                    {
                        entries[reached] =
                            Entry { time: arrival, moves: moves + 1, from: Some(entry) };
                        queue.push(key(arrival, moves + 1, reached));
                    }
                }
            }
        }
        entries
    }

    /// The route with each edge crossed half way between the earliest and the latest moment that
    /// will do, and any spare time spent in the middle of a side.
    fn legs(&self, route: &[usize], entries: &[Entry], end: f64) -> Vec<Leg> {
        let mut times = vec![end; route.len() + 1];
        let mut latest = end;
        for at in (1..route.len()).rev() {
            let goes_across = route.get(at + 1).is_some_and(|next| next % 2 == route[at] % 2);
            latest = (latest - if goes_across { self.crossing } else { 0.0 })
                .min(self.gaps[route[at - 1] / 2].closes);
            times[at] = entries[route[at]].time.midpoint(latest.max(entries[route[at]].time));
        }
        times[0] = (times[1] - self.crossing).min(0.0);

        let mut legs = Vec::new();
        for (at, entry) in route.iter().enumerate() {
            let start = times[at];
            let end = times[at + 1].max(times[at]);
            let spare = (end - start) / self.crossing;
            let from = if at == 0 { 0.5 } else { (entry % 2) as f64 };
            let to = route
                .get(at + 1)
                .map_or(from + (0.5 - from).clamp(-spare, spare), |next| (1 - next % 2) as f64);
            let rest = if from == to {
                from + (0.5 - from).clamp(-spare / 2.0, spare / 2.0)
            } else if at + 1 == route.len() {
                to
            } else {
                0.5
            };
            let arrives = start + (rest - from).abs() * self.crossing;
            let leaves = end - (to - rest).abs() * self.crossing;
            let stops = [(start, from), (arrives, rest), (leaves.max(arrives), rest), (end, to)];
            let moving = stops.windows(2).filter(|pair| pair[1].0 > pair[0].0);
            legs.extend(moving.map(|pair| Leg {
                side: self.gaps[entry / 2].side,
                times: [pair[0].0, pair[1].0],
                across: [pair[0].1, pair[1].1],
            }));
        }
        legs
    }
}
