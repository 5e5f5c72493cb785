//! Structural analysis: nesting a graph's blocks the way that flow can say them.
//!
//! Working from the end, each block takes in whatever only it leads to. Flow can fall through to
//! what comes next, or leave or restart the innermost loop, so a piece has three targets at most.
//!
//! If block 1 forks to 2 and 3, and both lead to 4, then 2 and 3 are each a `Straight` that jumps to 4.
//! Block 1 takes them in as a `Fork`. That piece holds every way to 4, so it takes 4 in too, as a `Then`.

use super::Logic;
use super::follow::Follows;
use super::graph::BlockId;
use super::skeleton::{Skeleton, Target};
use crate::lang::MAX_NESTING;

/// Choices of what follows the loops that are tried, in the rare graph that has any choice.
const MOST_ATTEMPTS: usize = 64;

pub type PieceId = usize;

#[derive(Clone, Copy)]
pub enum Construct {
    /// Off into the empty plane.
    Away,
    Jump(Target),
    /// A block, and what comes after it unless it halts.
    Straight(BlockId, Option<PieceId>),
    Fork(BlockId, [PieceId; 2]),
    /// One piece, and the piece that starts at the block where its paths meet.
    Then(PieceId, BlockId, PieceId),
    /// The head, the body, and what follows.
    Loop(BlockId, PieceId, Option<Target>),
}

/// The ways from a piece to one target outside it.
#[derive(Clone, Copy)]
struct Lead {
    target: Target,
    ways: usize,
    /// Whether some way there skips code, and so cannot fall through.
    skips: bool,
}

pub struct Piece {
    pub construct: Construct,
    leads: Vec<Lead>,
    /// Its only target, if ways there skip code. A loop that runs once lets them `@break`.
    pub breaks_to: Option<Target>,
    pub forks: usize,
}

impl Piece {
    pub fn leads_to(&self, target: Option<Target>) -> bool {
        self.leads.iter().any(|lead| Some(lead.target) == target)
    }
}

/// With more forks than this in an `@else`, a jump out of the other arm reads better.
const LONG_ELSE: usize = 3;

/// Where falling through, `@break` and `@continue` lead, at one place in the text.
#[derive(Clone, Copy, Default)]
pub struct Context {
    pub next: Option<Target>,
    pub leave: Option<Target>,
    pub again: Option<Target>,
}

impl Context {
    pub fn can_jump_to(&self, target: Option<Target>) -> bool {
        target.is_some() && (target == self.leave || target == self.again)
    }

    /// The arm of a fork that is best written after its end, if any, and the context inside the fork.
    pub fn arm_outside(self, arms: [&Piece; 2]) -> (Option<usize>, Self) {
        let falls_through = arms.map(|arm| arm.leads_to(self.next));
        let cuts_short = arms[1].forks > arms[0].forks + LONG_ELSE && self.can_jump_to(self.next);
        let outside = match falls_through {
            [false, false] if arms[0].forks > arms[1].forks + LONG_ELSE => 0,
            [false, _] => 1,
            [true, false] => 0,
            [true, true] if cuts_short => 1,
            [true, true] => return (None, self),
        };
        (Some(outside), Self { next: None, ..self })
    }
}

pub struct Structure {
    pub pieces: Vec<Piece>,
    /// By block: the piece that starts there.
    pub starts: Vec<PieceId>,
}

/// The pieces, with the whole program last, or `None` if flow has no form for it.
pub fn pieces(logic: &Logic, skeleton: &Skeleton) -> Option<Vec<Piece>> {
    structure(logic, skeleton).map(|structure| structure.pieces)
}

pub fn structure(logic: &Logic, skeleton: &Skeleton) -> Option<Structure> {
    if (0..logic.loops.len()).any(|id| logic.loops[id].depth > MAX_NESTING) {
        return None;
    }
    let mut candidates = Follows::new(logic, skeleton).candidates()?;
    for _ in 0..MOST_ATTEMPTS {
        let follows: Vec<_> = candidates.iter().map(|list| list[list.len() - 1]).collect();
        let stuck_at = match Builder::build(logic, skeleton, &follows) {
            Ok(pieces) => return Some(pieces),
            Err(block) => block,
        };
        let is_around = |id: &usize| {
            let is_unfinished = follows[*id].is_some_and(|follow| follow.block() > stuck_at);
            logic.loops[*id].head <= stuck_at && is_unfinished && candidates[*id].len() > 1
        };
        let to_blame =
            (0..follows.len()).filter(is_around).max_by_key(|id| logic.loops[*id].head)?;
        candidates[to_blame].pop();
    }
    None
}

struct Builder<'a> {
    skeleton: &'a Skeleton,
    pieces: Vec<Piece>,
    /// By block: the piece that starts there.
    starts: Vec<PieceId>,
    /// By block: how many loops that it follows are still unfinished.
    waits: Vec<usize>,
}

impl<'a> Builder<'a> {
    /// The error is the block that could not be nested.
    fn build(
        logic: &Logic,
        skeleton: &'a Skeleton,
        follows: &[Option<Target>],
    ) -> Result<Structure, BlockId> {
        let zeros = vec![0; logic.blocks.len()];
        let mut builder =
            Self { skeleton, pieces: Vec::new(), starts: zeros.clone(), waits: zeros };
        for follow in follows {
            if let Some(Target::Onward(block)) = follow {
                builder.waits[*block] += 1;
            }
        }
        for &block in skeleton.blocks.iter().rev() {
            let mut piece = builder.block(block).ok_or(block)?;
            if let Some(id) = logic.loops.headed_by(block) {
                piece = builder.close_loop(block, piece, follows[id]).ok_or(block)?;
            }
            builder.starts[block] = piece;
        }
        let Self { pieces, starts, .. } = builder;
        pieces[starts[0]].leads.is_empty().then_some(Structure { pieces, starts }).ok_or(0)
    }

    fn add(
        &mut self,
        construct: Construct,
        all: impl IntoIterator<Item = Lead>,
        forks: usize,
    ) -> Option<PieceId> {
        let mut leads: Vec<Lead> = Vec::new();
        for lead in all {
            match leads.iter_mut().find(|known| known.target == lead.target) {
                Some(known) => {
                    known.ways += lead.ways;
                    known.skips |= lead.skips;
                }
                None => leads.push(lead),
            }
        }
        let breaks_to = match &mut leads[..] {
            [only] => std::mem::take(&mut only.skips).then_some(only.target),
            [_, _, _, _, ..] => return None,
            _ => None,
        };
        self.pieces.push(Piece { construct, leads, breaks_to, forks });
        Some(self.pieces.len() - 1)
    }

    /// The block of `lead`, if no other way goes there and it has no loop to wait for.
    fn owned(&self, lead: &Lead) -> Option<BlockId> {
        let Target::Onward(to) = lead.target else { return None };
        (lead.ways == self.skeleton.sources[to].len() && self.waits[to] == 0).then_some(to)
    }

    fn arm(&mut self, way: Option<Target>) -> Option<PieceId> {
        let Some(target) = way else { return self.add(Construct::Away, [], 0) };
        let lead = Lead { target, ways: 1, skips: false };
        match self.owned(&lead) {
            Some(block) => Some(self.starts[block]),
            None => self.add(Construct::Jump(target), [lead], 0),
        }
    }

    fn block(&mut self, block: BlockId) -> Option<PieceId> {
        let arms: Vec<_> =
            self.skeleton.ways[block].iter().map(|way| self.arm(*way)).collect::<Option<_>>()?;
        let leads: Vec<_> = arms.iter().flat_map(|arm| self.pieces[*arm].leads.clone()).collect();
        let forks = arms.iter().map(|arm| self.pieces[*arm].forks).sum();
        let piece = match arms[..] {
            [yes, no] => self.add(Construct::Fork(block, [yes, no]), leads, forks + 1),
            _ => self.add(Construct::Straight(block, arms.first().copied()), leads, forks),
        };
        self.with_meetings(piece?)
    }

    /// `piece`, followed by each block at which only its own paths meet.
    fn with_meetings(&mut self, mut piece: PieceId) -> Option<PieceId> {
        loop {
            let Piece { leads, forks, .. } = &self.pieces[piece];
            // One that is skipped to has to wait until it is the only target, here or further out.
            let meetings =
                leads.iter().filter(|lead| !lead.skips).filter_map(|lead| self.owned(lead));
            let next = meetings.min_by_key(|to| self.pieces[self.starts[*to]].leads.len());
            let Some(meeting) = next else { return Some(piece) };
            let rest = &self.pieces[self.starts[meeting]];
            let others = leads.iter().filter(|lead| lead.target != Target::Onward(meeting));
            let leads: Vec<_> = others
                .map(|lead| Lead { skips: true, ..*lead })
                .chain(rest.leads.clone())
                .collect();
            piece = self.add(
                Construct::Then(piece, meeting, self.starts[meeting]),
                leads,
                forks + rest.forks,
            )?;
        }
    }

    fn close_loop(
        &mut self,
        head: BlockId,
        body: PieceId,
        follow: Option<Target>,
    ) -> Option<PieceId> {
        let Piece { leads, forks, .. } = &self.pieces[body];
        let exits = leads.iter().filter(|lead| lead.target != Target::Again(head));
        let exits: Vec<_> = exits.map(|lead| Lead { skips: false, ..*lead }).collect();
        if exits.iter().any(|lead| Some(lead.target) != follow) {
            return None;
        }
        if let Some(Target::Onward(block)) = follow {
            self.waits[block] -= 1;
        }
        let piece = self.add(Construct::Loop(head, body, follow), exits, *forks)?;
        self.with_meetings(piece)
    }
}
