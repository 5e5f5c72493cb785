//! The ways in which one action can be carried out from where the head is.
//!
//! A move is a path of blanks and turns, found by a [`NearbySearch`], followed by the action's own glyphs.
//! Each move is shown to a [`Judge`] and then undone, so the board is left as it was.

mod strings;

use super::board::{Board, Edit, Mark, Ray, distance};
use super::nearby::{ArrivalId, NearbySearch};
use super::plan::{Plan, PlannedAction, PortId, Task};
use crate::tiling::Side;
pub use strings::LONGEST_PIECE;

/// How many arrivals are tried. An action that can go anywhere gets `NEARBY`, and an action that has to reach
/// a port gets `PER_EDGE` for each edge of the distance.
const NEARBY: usize = 13;
const PER_EDGE: f32 = 16.0;
const FAR: f32 = 10.0;

/// Work is counted in tiles of a path that is tried. Reaching a new tile takes about as long as so many.
const WORK_PER_ARRIVAL: usize = 16;

/// One way of carrying out an action. While the move is being judged, any port that it opens is on the board.
pub struct Move<'a> {
    pub edits: &'a [Edit],
    pub head: Option<Ray>,
    /// How many actions the move carries out. This is more than 1 only for a piece of a string.
    pub actions: usize,
    /// Whether the head has a clear way out, so that the layout can certainly be finished.
    pub is_safe: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Scope {
    /// Every move near the head, of which there may be none. `rank` is the layout's rank in the beam.
    Nearby { rank: usize },
    /// The first safe move, however far away it is. A safe head always has one.
    FirstSafe,
}

pub struct Mover<'a> {
    pub board: Board,
    plan: &'a Plan,
    search: NearbySearch,
    edits: Vec<Edit>,
    found: usize,
    /// How much more work the searches may do. Once this is 0, they find nothing more.
    pub work_left: usize,
    scope: Scope,
    /// The bearing that a new port must have to line up with the comb, if it has to.
    comb: Option<u8>,
}

pub trait Judge {
    /// The most tiles that it is worth wasting on the way to a plain glyph.
    fn most_wasted(&self, board: &Board, head: Ray) -> f64;

    /// Whether a plain glyph at `ray`, after `wasted` tiles, is worth working out as a move.
    fn could_keep(&self, board: &Board, ray: Ray, wasted: u32) -> bool;

    /// Whether it is worth finishing a piece of a string that starts with `edits` and carries out `actions`
    /// actions. Until [`Self::end_string`] is called, the edits of each call must extend those of the call
    /// before.
    fn could_keep_piece(&mut self, board: &Board, edits: &[Edit], actions: usize) -> bool;

    fn end_string(&mut self, board: &Board);

    fn consider(&mut self, board: &Board, made: Move);
}

fn turn_between(from: Side, to: Side) -> char {
    if to == from.left() { '^' } else { 'v' }
}

impl<'a> Mover<'a> {
    pub fn new(plan: &'a Plan, board: Board) -> Self {
        Self {
            board,
            plan,
            search: NearbySearch::default(),
            edits: Vec::new(),
            found: 0,
            work_left: 0,
            scope: Scope::FirstSafe,
            comb: None,
        }
    }

    pub fn moves(
        &mut self,
        action: &PlannedAction,
        head: Option<Ray>,
        comb: u8,
        scope: Scope,
        judge: &mut impl Judge,
    ) {
        self.found = 0;
        self.scope = scope;
        self.comb = (action.is_crowded && action.opens_for_long).then_some(comb);
        let task = action.task;
        self.undoing(|mover| match (task, head) {
            (Task::Resume(port), _) => {
                let ray = mover.board.port(port);
                mover.edit(Edit::Release(port));
                mover.offer(Some(ray), 1, judge);
            }
            (Task::Nothing, _) | (_, None) => mover.offer(head, 1, judge),
            (Task::Put(glyph), Some(head)) if glyph != ';' => {
                mover.place_glyph(Mark::Character(glyph), head, judge)
            }
            (Task::Flag(..), Some(head)) => mover.place_glyph(Mark::Flag, head, judge),
            (_, Some(head)) => mover.explore(task, head, judge),
        });
    }

    /// Counts some work, and says whether any is left.
    fn spend(&mut self, work: usize) -> bool {
        self.work_left = self.work_left.saturating_sub(work);
        self.work_left > 0
    }

    fn undoing(&mut self, attempt: impl FnOnce(&mut Self)) {
        let then = self.board.checkpoint();
        let edits = self.edits.len();
        attempt(self);
        self.board.rewind(then);
        self.edits.truncate(edits);
    }

    fn edit(&mut self, edit: Edit) {
        self.board.apply(edit);
        self.edits.push(edit);
    }

    /// Records one of the action's own glyphs. These never block the same action, so they need not go on the
    /// board.
    fn mark(&mut self, ray: Ray, mark: Mark) {
        self.edits.push(Edit::Glyph(ray, mark));
    }

    fn offer(&mut self, head: Option<Ray>, actions: usize, judge: &mut impl Judge) {
        let is_safe = head.is_none_or(|head| self.board.is_open_ahead(head));
        self.report(head, actions, is_safe, judge);
    }

    fn report(&mut self, head: Option<Ray>, actions: usize, is_safe: bool, judge: &mut impl Judge) {
        if is_safe || self.scope != Scope::FirstSafe {
            self.found += 1;
            judge.consider(&self.board, Move { edits: &self.edits, head, actions, is_safe });
        }
    }

    /// The first tile at which another path could turn onto the ribbon of `port`.
    fn mouth(&mut self, port: PortId) -> [f32; 2] {
        let then = self.board.checkpoint();
        let mut ray = self.board.port(port);
        self.board.apply(Edit::Release(port));
        while !self.board.can_take_glyph(ray.cell) {
            ray = self.board.step(ray);
        }
        self.board.rewind(then);
        self.board.centre(ray.cell)
    }

    fn explore(&mut self, task: Task, head: Ray, judge: &mut impl Judge) {
        let (port, mut wanted) = match task {
            Task::CloseLoop(port) => (Some(port), 2),
            Task::Merge(port) => (Some(port), 6),
            Task::Park(port) => {
                self.undoing(|mover| mover.open(port, head, None, judge));
                (None, usize::MAX)
            }
            _ => (None, usize::MAX),
        };
        let target = port.map(|port| self.mouth(port));
        let span = target.map(|target| distance(target, self.board.centre(head.cell)));
        let allowance = match (self.scope, span) {
            (Scope::FirstSafe, _) => {
                wanted = 1;
                usize::MAX
            }
            (Scope::Nearby { .. }, None) => NEARBY,
            // A long path is costly to find, so only the best few layouts search for one.
            (Scope::Nearby { rank }, Some(span))
                if span > FAR && rank as f32 * span > FAR * 10.0 =>
            {
                0
            }
            (Scope::Nearby { .. }, Some(span)) => ((span + 3.0) * PER_EDGE) as usize,
        };
        self.search.start(head, target);
        for _ in 0..allowance {
            if !self.spend(WORK_PER_ARRIVAL) {
                break;
            }
            let Some((arrival, ray)) =
                self.search.next(&mut self.board).filter(|_| self.found < wanted)
            else {
                break;
            };
            let is_promising = match port {
                Some(port) => self.board.lies_ahead(self.board.port(port), ray),
                None => self.board.can_take_glyph(ray.cell) && self.may_finish(task, ray),
            };
            if is_promising {
                self.undoing(|mover| {
                    let start = mover.edits.len();
                    mover.edits.extend(mover.search.path_to(arrival));
                    mover.edits[start..].reverse();
                    mover.edits[start..].iter().for_each(|edit| mover.board.apply(*edit));
                    mover.finish(task, ray, judge);
                    mover.spend(mover.edits.len());
                });
            }
        }
    }

    /// Whether `task` could be carried out at `ray`, judged without laying the long path that leads there.
    /// That path can only block more ribbons, so this rejects no move that would have been offered.
    fn may_finish(&self, task: Task, ray: Ray) -> bool {
        let can_open = |side| self.can_open(ray.facing(side));
        match task {
            Task::Fork(_) => can_open(ray.heading),
            Task::OpenLoop(_) | Task::Park(_) => {
                can_open(ray.heading.left()) || can_open(ray.heading.right())
            }
            Task::Text { .. } if self.scope == Scope::FirstSafe => self.board.is_open_ahead(ray),
            _ => true,
        }
    }

    /// Offers the moves that place one plain glyph. Most moves are of this kind, and they can be judged
    /// without being put on the board.
    fn place_glyph(&mut self, mark: Mark, head: Ray, judge: &mut impl Judge) {
        let most_wasted = judge.most_wasted(&self.board, head);
        let allowance = if self.scope == Scope::FirstSafe { usize::MAX } else { NEARBY };
        self.search.start(head, None);
        for _ in 0..allowance {
            let is_given_up = self.scope == Scope::FirstSafe && !self.spend(WORK_PER_ARRIVAL);
            if is_given_up || f64::from(self.search.fewest_tiles_left()) > most_wasted {
                break;
            }
            let Some((arrival, ray)) = self.search.next(&mut self.board) else { break };
            if self.board.can_take_glyph(ray.cell)
                && judge.could_keep(&self.board, ray, self.search.tiles_before(arrival))
            {
                self.offer_glyph(arrival, ray, mark, judge);
                if self.scope == Scope::FirstSafe && self.found > 0 {
                    break;
                }
            }
        }
    }

    fn offer_glyph(&mut self, arrival: ArrivalId, ray: Ray, mark: Mark, judge: &mut impl Judge) {
        debug_assert!(self.edits.is_empty(), "a plain glyph is a whole move");
        self.edits.extend(self.search.path_to(arrival));
        self.edits.reverse();
        // The path is not on the board, so check separately that none of its own turns lies ahead.
        let blocks = |edit: &Edit| matches!(edit, Edit::Glyph(turn, _) if self.board.leads_to(ray, turn.cell));
        let is_safe = self.board.is_open_ahead(ray) && !self.edits.iter().any(blocks);
        self.mark(ray, mark);
        self.report(Some(ray), 1, is_safe, judge);
        self.edits.clear();
    }

    /// Carries out `task` on the tile that the head has arrived at.
    fn finish(&mut self, task: Task, ray: Ray, judge: &mut impl Judge) {
        let sides = [ray.heading.left(), ray.heading.right()];
        match task {
            Task::Nothing | Task::Resume(_) | Task::Flag(..) => {}
            Task::CloseLoop(port) => {
                if let Some(outward) = self.meet(port, ray) {
                    let turn = if outward.heading == ray.heading.left() { '>' } else { '<' };
                    self.mark(ray, Mark::Character(turn));
                    self.offer(None, 1, judge);
                }
            }
            Task::Put(glyph) => {
                self.mark(ray, Mark::Character(glyph));
                self.offer(None, 1, judge);
            }
            Task::Text { text, from } => self.pieces(&self.plan.texts[text], from, ray, judge),
            Task::Merge(port) => self.merge(port, ray, judge),
            Task::Park(port) => {
                for (side, turn) in sides.into_iter().zip(['<', '>']) {
                    self.junction(ray, Mark::Character(turn), (port, side), None, judge);
                }
            }
            Task::Fork(port) => {
                for side in sides {
                    let mark = Mark::Character(turn_between(ray.heading, side));
                    self.junction(ray, mark, (port, ray.heading), Some(side), judge);
                }
            }
            Task::OpenLoop(port) => {
                for side in sides {
                    // The way back comes in opposite `side`. Either it turns, or the way in does.
                    let back = (port, side.opposite());
                    let mark =
                        Mark::Merge { turn: turn_between(side, ray.heading), earlier_turns: false };
                    self.junction(ray, mark, back, Some(ray.heading), judge);
                    let mark =
                        Mark::Merge { turn: turn_between(ray.heading, side), earlier_turns: true };
                    self.junction(ray, mark, back, Some(side), judge);
                }
            }
        }
    }

    /// Offers a glyph with a port on one side. The head goes on from the side `onward`, if there is one.
    fn junction(
        &mut self,
        ray: Ray,
        mark: Mark,
        (port, side): (PortId, Side),
        onward: Option<Side>,
        judge: &mut impl Judge,
    ) {
        self.undoing(|mover| {
            mover.mark(ray, mark);
            mover.open(port, ray.facing(side), onward.map(|side| ray.facing(side)), judge);
        });
    }

    fn can_open(&self, ray: Ray) -> bool {
        self.board.is_open_ahead(ray)
            && self.comb.is_none_or(|comb| self.board.bearing(ray) == comb)
    }

    fn open(&mut self, port: PortId, ray: Ray, head: Option<Ray>, judge: &mut impl Judge) {
        if self.can_open(ray) {
            self.edit(Edit::Open(port, ray));
            self.offer(head, 1, judge);
        }
    }

    /// Called when the head is about to cross the ribbon of `port`. If a glyph can go on that tile, this lays
    /// the port's path out to the tile and returns how that path arrives.
    fn meet(&mut self, port: PortId, ray: Ray) -> Option<Ray> {
        let mut outward = self.board.step(self.board.port(port));
        self.edit(Edit::Release(port));
        self.board.can_take_glyph(ray.cell).then(|| {
            while outward.cell != ray.cell {
                self.edit(Edit::Wire(outward.cell));
                outward = self.board.step(outward);
            }
            outward
        })
    }

    fn merge(&mut self, port: PortId, ray: Ray, judge: &mut impl Judge) {
        let Some(parked) = self.meet(port, ray) else { return };
        for (turning, straight, earlier_turns) in [(ray, parked, false), (parked, ray, true)] {
            self.undoing(|mover| {
                let turn = turn_between(turning.heading, straight.heading);
                mover.mark(ray, Mark::Merge { turn, earlier_turns });
                mover.offer(Some(straight), 1, judge);
            });
        }
    }
}
