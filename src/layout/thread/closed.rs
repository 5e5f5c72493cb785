//! The states that a search has expanded, and the rays that it may end on. A state is a ray and the number of
//! stops put down. Both sets are checked for every node, so they share one word for each ray.

use rustc_hash::FxHashSet;

use super::sites::SiteRay;
use crate::layout::ids::IdVec;

/// The bit that marks a ray as a goal. Each lower bit n says that the ray was expanded with n stops put down.
const GOAL: u64 = 1 << 63;

/// A number of stops put down, with the bits that stand for it.
#[derive(Clone, Copy)]
pub struct Stage {
    pub stops_done: u32,
    /// The bit for this number of stops, or 0 if the number is too large to have one, which is rare.
    closed: u64,
    /// The goal bit if all stops are put down, and otherwise 0.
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

    /// Whether the state is known to be closed. For a stage that has no bit this is always false, and only
    /// [`ClosedSet::insert`] can tell.
    #[inline(always)]
    pub fn is_surely_closed(self, stage: Stage) -> bool {
        self.0 & stage.closed != 0
    }
}

#[derive(Default)]
pub struct ClosedSet {
    marks: IdVec<SiteRay, Marks>,
    /// The marks that a new ray starts with.
    blank: Marks,
    late: FxHashSet<(u32, SiteRay)>,
}

impl ClosedSet {
    /// Empties the set for a new search. If there are no goals, every ray counts as a goal.
    pub fn reset(&mut self, goals: &[SiteRay]) {
        self.marks.clear();
        self.late.clear();
        self.blank = Marks(if goals.is_empty() { GOAL } else { 0 });
        goals.iter().for_each(|goal| *self.marks.entry(*goal) = Marks(GOAL));
    }

    /// Grows the set so that it has room for `rays` rays in all.
    pub fn grow(&mut self, rays: usize) {
        self.marks.resize(rays, self.blank);
    }

    #[inline(always)]
    pub fn marks(&self, ray: SiteRay) -> Marks {
        self.marks[ray]
    }

    /// Closes a state, and returns whether it was not closed before.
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
