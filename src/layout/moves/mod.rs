//! The ways in which one action can be carried out from where the head is.

mod strings;

use super::board::{Board, Edit, Mark, Way, distance};
use super::plan::{Action, Plan, Port, Task};
use super::search::Search;
use crate::tiling::Side;

/// Arrivals tried for an action that can go anywhere, and for each edge to one that cannot.
const NEARBY: usize = 13;
const PER_EDGE: f32 = 16.0;
const FAR: f32 = 10.0;

/// One way of carrying out an action. Any port that it opens is on the board while it is looked at.
pub struct Move<'a> {
    pub edits: &'a [Edit],
    pub head: Option<Way>,
    /// More than 1 only for a piece of a string.
    pub actions: usize,
    /// Whether the head has a clear way out, so that the layout is certain to be finished.
    pub is_safe: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Reach {
    /// Every move near the head of the layout that is `rank` in the beam; there may be none.
    Nearby { rank: usize },
    /// The first safe move, however far that is. From a safe head there always is one.
    FirstSafe,
}

pub struct Mover<'a> {
    pub board: Board,
    plan: &'a Plan,
    search: Search,
    edits: Vec<Edit>,
    found: usize,
    reach: Reach,
    /// The bearing that a new port must have.
    comb: Option<u8>,
}

type Report<'a> = &'a mut dyn FnMut(&Board, Move);

fn turn_between(from: Side, to: Side) -> char {
    if to == from.left() { '^' } else { 'v' }
}

impl<'a> Mover<'a> {
    pub fn new(plan: &'a Plan, board: Board) -> Self {
        Self {
            board,
            plan,
            search: Search::default(),
            edits: Vec::new(),
            found: 0,
            reach: Reach::FirstSafe,
            comb: None,
        }
    }

    pub fn moves(
        &mut self,
        action: &Action,
        head: Option<Way>,
        comb: u8,
        reach: Reach,
        report: Report,
    ) {
        (self.found, self.reach) = (0, reach);
        self.comb = (action.is_crowded && action.opens_for_long).then_some(comb);
        let task = action.task;
        self.undoing(|mover| match (task, head) {
            (Task::Resume(port), _) => {
                let way = mover.board.port(port);
                mover.edit(Edit::Release(port));
                mover.offer(Some(way), 1, report);
            }
            (Task::Nothing, _) | (_, None) => mover.offer(head, 1, report),
            (_, Some(head)) => mover.explore(task, head, report),
        });
    }

    fn undoing(&mut self, attempt: impl FnOnce(&mut Self)) {
        let (then, edits) = (self.board.now(), self.edits.len());
        attempt(self);
        self.board.rewind(then);
        self.edits.truncate(edits);
    }

    fn edit(&mut self, edit: Edit) {
        self.board.apply(edit);
        self.edits.push(edit);
    }

    fn offer(&mut self, head: Option<Way>, actions: usize, report: Report) {
        let is_safe = head.is_none_or(|head| self.board.is_open_ahead(head));
        self.report(head, actions, is_safe, report);
    }

    fn report(&mut self, head: Option<Way>, actions: usize, is_safe: bool, report: Report) {
        if is_safe || self.reach != Reach::FirstSafe {
            self.found += 1;
            report(&self.board, Move { edits: &self.edits, head, actions, is_safe });
        }
    }

    /// The first tile at which another path could turn onto the ribbon of `port`.
    fn mouth(&mut self, port: Port) -> [f32; 2] {
        let (then, mut way) = (self.board.now(), self.board.port(port));
        self.board.apply(Edit::Release(port));
        while !self.board.can_take_glyph(way.cell) {
            way = self.board.step(way);
        }
        self.board.rewind(then);
        self.board.centre(way.cell)
    }

    fn explore(&mut self, task: Task, head: Way, report: Report) {
        let (port, mut wanted) = match task {
            Task::CloseLoop(port) => (Some(port), 2),
            Task::Merge(port) => (Some(port), 6),
            Task::Park(port) => {
                self.undoing(|mover| mover.open(port, head, None, report));
                (None, usize::MAX)
            }
            _ => (None, usize::MAX),
        };
        let target = port.map(|port| self.mouth(port));
        let span = target.map(|target| distance(target, self.board.centre(head.cell)));
        let allowance = match (self.reach, span) {
            (Reach::FirstSafe, _) => {
                wanted = 1;
                usize::MAX
            }
            (Reach::Nearby { .. }, None) => NEARBY,
            // A long way is costly to find, so it is sought only from the best few layouts.
            (Reach::Nearby { rank }, Some(span))
                if span > FAR && rank as f32 * span > FAR * 10.0 =>
            {
                0
            }
            (Reach::Nearby { .. }, Some(span)) => ((span + 3.0) * PER_EDGE) as usize,
        };
        self.search.start(&mut self.board, head, target);
        for _ in 0..allowance {
            let Some((arrival, way)) =
                self.search.next(&mut self.board).filter(|_| self.found < wanted)
            else {
                break;
            };
            let is_promising = match port {
                Some(port) => self.board.lies_ahead(self.board.port(port), way),
                None => self.board.can_take_glyph(way.cell),
            };
            let plain = match task {
                Task::Put(glyph) if glyph != ';' => Some(Mark::Character(glyph)),
                Task::Flag(..) => Some(Mark::Flag),
                _ => None,
            };
            if let Some(mark) = plain.filter(|_| is_promising) {
                self.offer_glyph(arrival, way, mark, report);
            } else if is_promising {
                self.undoing(|mover| {
                    let start = mover.edits.len();
                    mover.edits.extend(mover.search.path_to(arrival));
                    mover.edits[start..].reverse();
                    mover.edits[start..].iter().for_each(|edit| mover.board.apply(*edit));
                    mover.finish(task, way, report);
                });
            }
        }
    }

    /// Most moves are of this kind, and can be judged without being put on the board.
    fn offer_glyph(&mut self, arrival: usize, way: Way, mark: Mark, report: Report) {
        self.edits.extend(self.search.path_to(arrival));
        self.edits.reverse();
        let blocks = |edit: &Edit| matches!(edit, Edit::Glyph(turn, _) if self.board.leads_to(way, turn.cell));
        let is_safe = self.board.is_open_ahead(way) && !self.edits.iter().any(blocks);
        self.edits.push(Edit::Glyph(way, mark));
        self.report(Some(way), 1, is_safe, report);
        self.edits.clear();
    }

    /// Carries out `task` on the tile that the head has arrived at.
    fn finish(&mut self, task: Task, way: Way, report: Report) {
        let sides = [way.heading.left(), way.heading.right()];
        match task {
            Task::Nothing | Task::Resume(_) | Task::Flag(..) => {}
            Task::CloseLoop(port) => {
                if let Some(outward) = self.meet(port, way) {
                    let turn = if outward.heading == way.heading.left() { '>' } else { '<' };
                    self.edit(Edit::Glyph(way, Mark::Character(turn)));
                    self.offer(None, 1, report);
                }
            }
            Task::Put(glyph) => {
                self.edit(Edit::Glyph(way, Mark::Character(glyph)));
                self.offer(None, 1, report);
            }
            Task::Text { text, from } => self.pieces(&self.plan.texts[text], from, way, report),
            Task::Merge(port) => self.merge(port, way, report),
            Task::Park(port) => {
                for (side, turn) in sides.into_iter().zip(['<', '>']) {
                    self.junction(way, Mark::Character(turn), (port, side), None, report);
                }
            }
            Task::Fork(port) => {
                for side in sides {
                    let mark = Mark::Character(turn_between(way.heading, side));
                    self.junction(way, mark, (port, way.heading), Some(side), report);
                }
            }
            Task::OpenLoop(port) => {
                for side in sides {
                    // The way back comes in opposite `side`. Either it turns, or the way in does.
                    let back = (port, side.opposite());
                    let mark =
                        Mark::Merge { turn: turn_between(side, way.heading), earlier_turns: false };
                    self.junction(way, mark, back, Some(way.heading), report);
                    let mark =
                        Mark::Merge { turn: turn_between(way.heading, side), earlier_turns: true };
                    self.junction(way, mark, back, Some(side), report);
                }
            }
        }
    }

    /// A glyph with a port on one side, and perhaps the head going on from another.
    fn junction(
        &mut self,
        way: Way,
        mark: Mark,
        (port, side): (Port, Side),
        onward: Option<Side>,
        report: Report,
    ) {
        self.undoing(|mover| {
            mover.edit(Edit::Glyph(way, mark));
            mover.open(port, way.facing(side), onward.map(|side| way.facing(side)), report);
        });
    }

    fn open(&mut self, port: Port, way: Way, head: Option<Way>, report: Report) {
        if self.board.is_open_ahead(way)
            && self.comb.is_none_or(|comb| self.board.bearing(way) == comb)
        {
            self.edit(Edit::Open(port, way));
            self.offer(head, 1, report);
        }
    }

    /// The head is about to cross the ribbon of `port`. If a glyph can go there, this lays the
    /// port's path out to it, and gives the way that path arrives.
    fn meet(&mut self, port: Port, way: Way) -> Option<Way> {
        let mut outward = self.board.step(self.board.port(port));
        self.edit(Edit::Release(port));
        self.board.can_take_glyph(way.cell).then(|| {
            while outward.cell != way.cell {
                self.edit(Edit::Wire(outward.cell));
                outward = self.board.step(outward);
            }
            outward
        })
    }

    fn merge(&mut self, port: Port, way: Way, report: Report) {
        let Some(parked) = self.meet(port, way) else { return };
        for (turning, straight, earlier_turns) in [(way, parked, false), (parked, way, true)] {
            self.undoing(|mover| {
                let turn = turn_between(turning.heading, straight.heading);
                mover.edit(Edit::Glyph(way, Mark::Merge { turn, earlier_turns }));
                mover.offer(Some(straight), 1, report);
            });
        }
    }
}
