//! When a run followed some of its exits: the first few times, and the last.
//!
//! A run is the same every time, so a second one can go straight to those steps and look at the stack.

use super::{Exit, Program};

const UNWATCHED: u32 = u32::MAX;

/// Each time is the number of steps that were made before the glyph ahead of the exit ran.
#[derive(Clone, Default)]
pub struct Times {
    pub first: Vec<u64>,
    pub last: u64,
    pub count: u64,
}

pub struct Timetable {
    /// By exit: an index into `times`.
    slots: Vec<u32>,
    times: Vec<Times>,
    /// By compiled trace: the slots that it passes, each with the steps that it has made by then.
    passed: Vec<Option<Vec<(u32, u64)>>>,
    /// The step at which the budget of the traces runs out.
    pub(super) limit: u64,
}

impl Times {
    pub const FIRST: usize = 4;

    fn add(&mut self, time: u64) {
        if self.first.len() < Self::FIRST {
            self.first.push(time);
        }
        self.last = time;
        self.count += 1;
    }
}

impl Timetable {
    pub fn new(program: &Program, watched: &[Exit]) -> Self {
        let mut slots = vec![UNWATCHED; program.exits().len()];
        watched.iter().zip(0..).for_each(|(exit, slot)| slots[exit.index()] = slot);
        Self { slots, times: vec![Times::default(); watched.len()], passed: Vec::new(), limit: 0 }
    }

    /// `None` if the exit was not watched.
    pub fn of(&self, exit: Exit) -> Option<&Times> {
        self.times.get(self.slots[exit.index()] as usize)
    }

    #[inline(never)]
    pub(super) fn note(&mut self, exit: Exit, time: u64) {
        if let Some(times) = self.times.get_mut(self.slots[exit.index()] as usize) {
            times.add(time);
        }
    }

    /// Notes a run of `steps` along a trace's `exits`, which began with `budget` steps left.
    #[inline(never)]
    pub(super) fn note_trace(
        &mut self,
        program: &Program,
        (trace, exits): (usize, &[Exit]),
        budget: u64,
        steps: u64,
    ) {
        if self.passed.len() <= trace {
            self.passed.resize(trace + 1, None);
        }
        let passed = self.passed[trace].get_or_insert_with(|| {
            let mut made = 0;
            let timed = exits.iter().map(|exit| {
                made += program.link(*exit).map_or(0, |link| link.blanks) + 1;
                (self.slots[exit.index()], made - 1)
            });
            timed.filter(|(slot, _)| *slot != UNWATCHED).collect()
        });
        for (slot, made) in passed.iter().take_while(|(_, made)| *made < steps) {
            self.times[*slot as usize].add(self.limit - budget + made);
        }
    }
}
