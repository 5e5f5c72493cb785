//! Finding a way through the walls, for a player who is a point and turns at a steady speed.
//!
//! This is safe-interval path planning. Each side's time is cut into the gaps between its walls.
//! Dijkstra's algorithm then finds the earliest moment at which each gap can be entered by each of its
//! two edges, with ties going to fewer moves. That is exact, since a player who can be somewhere early
//! can wait there.
//!
//! Say that a wall closes side 0 at 1 s, and side 1 is walled until 0.8 s. Side 0's gap ends at 1 and
//! side 1's starts at 0.8, so the player waits at their shared edge and enters side 1 at 0.8. The way
//! that is drawn crosses at 0.9, half way between the earliest moment and the latest.
//!
//! A side's gaps are in order and apart, and its last never closes. So there is a way through just
//! when one of those last gaps is entered.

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

pub struct PlayerPath {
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

/// A gap, and one of its edges: 0 is shared with the side before, and 1 with the next.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Door(usize);

impl Door {
    fn new(gap: usize, edge: usize) -> Self {
        Self(gap * 2 + edge)
    }

    fn gap(self) -> usize {
        self.0 / 2
    }

    fn edge(self) -> usize {
        self.0 % 2
    }

    /// Its place in a list of all doors.
    fn index(self) -> usize {
        self.0
    }
}

/// The best known way of coming in by a door.
#[derive(Clone, Copy)]
struct Entry {
    time: f64,
    moves: u32,
    from: Option<Door>,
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

impl PlayerPath {
    pub fn through(timeline: &Timeline) -> Self {
        let maze = Maze::of(timeline);
        let entries = maze.search();
        let doors = (0..entries.len()).map(Door);
        let reached = doors.filter(|door| entries[door.index()].time.is_finite());
        let lasting =
            |door: &Door| (maze.gaps[door.gap()].closes, -f64::from(entries[door.index()].moves));
        let last = reached
            .max_by(|a, b| lasting(a).partial_cmp(&lasting(b)).unwrap_or(a.cmp(b)))
            .unwrap_or(Door::new(0, 0));
        let mut route: Vec<_> =
            std::iter::successors(Some(last), |door| entries[door.index()].from).collect();
        route.reverse();
        let Gap { side, closes, .. } = maze.gaps[last.gap()];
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

    /// By door. One that cannot be reached has an infinite time.
    fn search(&self) -> Vec<Entry> {
        let sides = self.firsts.len() - 1;
        let mut entries =
            vec![Entry { time: f64::INFINITY, moves: 0, from: None }; self.gaps.len() * 2];
        // Shifted so that no time is negative, which lets its bits stand for it in the queue.
        let key = |time: f64, moves: u32, door: Door| {
            Reverse(((time + self.turn).to_bits(), moves, door))
        };
        let mut queue = BinaryHeap::new();
        for door in
            self.firsts[..sides].iter().flat_map(|gap| [0, 1].map(|edge| Door::new(*gap, edge)))
        {
            entries[door.index()].time = -self.turn;
            queue.push(key(-self.turn, 0, door));
        }
        while let Some(queued @ Reverse((_, _, door))) = queue.pop() {
            let gap = self.gaps[door.gap()];
            let Entry { time, moves, .. } = entries[door.index()];
            if queued != key(time, moves, door) {
                // A better way has been found since this one was queued.
                continue;
            }
            for edge in [0, 1] {
                let ready = time + if edge == door.edge() { 0.0 } else { self.crossing };
                let side = (gap.side as usize + if edge == 1 { 1 } else { sides - 1 }) % sides;
                let first = self.firsts[side];
                let end = self.firsts[side + 1];
                let first = first
                    + self.gaps[first..end].partition_point(|next| next.closes + SLIVER < ready);
                for next in
                    (first..end).take_while(|next| self.gaps[*next].opens + SLIVER < gap.closes)
                {
                    let arrival = ready.max(self.gaps[next].opens);
                    let reached = Door::new(next, 1 - edge);
                    let overlaps =
                        self.gaps[next].closes > gap.opens + SLIVER && ready <= gap.closes + SLIVER;
                    if overlaps
                        && (arrival, moves + 1)
                            < (entries[reached.index()].time, entries[reached.index()].moves)
                    {
                        entries[reached.index()] =
                            Entry { time: arrival, moves: moves + 1, from: Some(door) };
                        queue.push(key(arrival, moves + 1, reached));
                    }
                }
            }
        }
        entries
    }

    /// The route with each edge crossed half way between the earliest and the latest moment that
    /// will do, and any spare time spent in the middle of a side.
    fn legs(&self, route: &[Door], entries: &[Entry], end: f64) -> Vec<Leg> {
        let mut times = vec![end; route.len() + 1];
        let mut latest = end;
        for at in (1..route.len()).rev() {
            let goes_across = route.get(at + 1).is_some_and(|next| next.edge() == route[at].edge());
            latest = (latest - if goes_across { self.crossing } else { 0.0 })
                .min(self.gaps[route[at - 1].gap()].closes);
            let earliest = entries[route[at].index()].time;
            times[at] = earliest.midpoint(latest.max(earliest));
        }
        times[0] = (times[1] - self.crossing).min(0.0);

        let mut legs = Vec::new();
        for (at, door) in route.iter().enumerate() {
            let start = times[at];
            let end = times[at + 1].max(times[at]);
            let spare = (end - start) / self.crossing;
            let from = if at == 0 { 0.5 } else { door.edge() as f64 };
            let to = route
                .get(at + 1)
                .map_or(from + (0.5 - from).clamp(-spare, spare), |next| (1 - next.edge()) as f64);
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
                side: self.gaps[door.gap()].side,
                times: [pair[0].0, pair[1].0],
                across: [pair[0].1, pair[1].1],
            }));
        }
        legs
    }
}
