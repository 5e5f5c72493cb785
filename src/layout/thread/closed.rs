//! The states that a search has expanded, each a ray and a number of stops put down, and the rays
//! that it may end on. Both are asked of every node, so they share a word for each ray.

use rustc_hash::FxHashSet;

use super::sites::SiteRay;
use crate::layout::ids::IdVec;

/// The bit of a ray that is a goal. Each one below it is for that number of stops.
const GOAL: u64 = 1 << 63;

/// A number of stops put down, with the bits that stand for it.
#[derive(Clone, Copy)]
pub struct Stage {
    pub stops_done: u32,
    /// 0 if there are too many stops for a bit. Few searches have so many.
    closed: u64,
    /// 0 unless all stops are put down.
    goal: u64,
}

impl Stage {
    pub fn new(stops_done: usize, stops: usize) -> Self {
        let closed = 1u64.checked_shl(stops_done as u32).unwrap_or(0) & !GOAL;
        let goal = if stops_done == stops { GOAL } else { 0 };
        Self { stops_done: stops_done as u32, closed, goal }
    }
}

/// What is known of one ray.
#[derive(Clone, Copy, Default)]
pub struct Marks(u64);

impl Marks {
    #[inline(always)]
    pub fn is_goal(self, stage: Stage) -> bool {
        self.0 & stage.goal != 0
    }

    /// With very many stops, only [`ClosedSet::insert`] can tell.
    #[inline(always)]
    pub fn is_surely_closed(self, stage: Stage) -> bool {
        self.0 & stage.closed != 0
    }
}

#[derive(Default)]
pub struct ClosedSet {
    marks: IdVec<SiteRay, Marks>,
    /// What a ray starts with.
    blank: Marks,
    late: FxHashSet<(u32, SiteRay)>,
}

impl ClosedSet {
    /// With no goals, every ray is one.
    pub fn reset(&mut self, goals: &[SiteRay]) {
        self.marks.clear();
        self.late.clear();
        self.blank = Marks(if goals.is_empty() { GOAL } else { 0 });
        goals.iter().for_each(|goal| *self.marks.entry(*goal) = Marks(GOAL));
    }

    /// Makes room for so many rays in all.
    pub fn grow(&mut self, rays: usize) {
        self.marks.resize(rays, self.blank);
    }

    #[inline(always)]
    pub fn marks(&self, ray: SiteRay) -> Marks {
        self.marks[ray]
    }

    /// Whether it is new.
    #[inline(always)]
    pub fn insert(&mut self, ray: SiteRay, stage: Stage) -> bool {
        if stage.closed == 0 {
            return self.insert_late(ray, stage);
        }
        let before = self.marks[ray];
        self.marks[ray].0 |= stage.closed;
        !before.is_surely_closed(stage)
    }

    #[cold]
    fn insert_late(&mut self, ray: SiteRay, stage: Stage) -> bool {
        self.late.insert((stage.stops_done, ray))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::layout::ids::Id;

    #[test]
    fn states_differ_by_ray_and_any_number_of_stops_and_goals_stay_goals() {
        let rays = [0, 1, 4].map(SiteRay::from_index);
        let mut closed = ClosedSet::default();
        for goals in [&rays[1..2], &rays[..1], &[]] {
            closed.reset(goals);
            closed.grow(8);
            for (ray, done) in rays.iter().flat_map(|ray| [0, 62, 63, 64, 65].map(|n| (*ray, n))) {
                let stage = Stage::new(done, 65);
                assert!(!closed.marks(ray).is_surely_closed(stage));
                assert!(closed.insert(ray, stage) && !closed.insert(ray, stage));
                let is_goal = done == 65 && (goals.is_empty() || goals.contains(&ray));
                assert_eq!(closed.marks(ray).is_goal(stage), is_goal);
            }
        }
    }
}
