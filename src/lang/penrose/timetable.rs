//! When a run came to the head of each loop, during its longest stay there: the first few times, and the last.
//!
//! A run is the same every time, so a second one can go straight to those steps and look at the stack.

use super::{Exit, Program};

const UNWATCHED: u32 = u32::MAX;

/// A head that is watched. A *stay* is all the arrivals there from one entry to the next.
#[derive(Default)]
pub struct Stop {
    pub entries: Vec<Exit>,
    pub arrivals: Vec<Exit>,
    /// For the start of a function: its returns, from which the depth of its calls is found.
    pub departures: Vec<Exit>,
}

/// Each time is the number of steps that were made before the glyph ahead of the exit ran.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Times {
    pub first: Vec<u64>,
    pub last: u64,
    pub count: u64,
}

#[derive(Clone, Default)]
struct Log {
    stays: u64,
    this_stay: Times,
    longest_earlier_stay: Times,
    /// The arrivals that have not departed yet, and the most that there have been.
    depth: u64,
    deepest: u64,
}

/// What following an exit means for the stop of that number.
#[derive(Clone, Copy)]
enum Event {
    Entry(usize),
    Arrival(usize),
    Departure(usize),
}

pub struct Timetable {
    /// By exit: an index into `events`.
    slots: Vec<u32>,
    events: Vec<Vec<Event>>,
    /// By stop.
    logs: Vec<Log>,
    /// By compiled trace: its events, each with the steps that it has made by then.
    of_traces: Vec<Option<Vec<(Event, u64)>>>,
    /// The step at which the budget of the traces runs out.
    pub(super) limit: u64,
}

impl Times {
    pub const FIRST: usize = 4;

    pub fn add(&mut self, time: u64) {
        if self.first.len() < Self::FIRST {
            self.first.push(time);
        }
        self.last = time;
        self.count += 1;
    }
}

impl Event {
    fn log(self, time: u64, logs: &mut [Log]) {
        match self {
            Self::Entry(stop) => {
                let Log { this_stay, longest_earlier_stay, .. } = &mut logs[stop];
                if this_stay.count > longest_earlier_stay.count {
                    std::mem::swap(this_stay, longest_earlier_stay);
                }
                this_stay.first.clear();
                this_stay.count = 0;
            }
            Self::Arrival(stop) => {
                let log = &mut logs[stop];
                log.stays += u64::from(log.this_stay.count == 0);
                log.this_stay.add(time);
                log.depth += 1;
                log.deepest = log.deepest.max(log.depth);
            }
            Self::Departure(stop) => logs[stop].depth -= 1,
        }
    }
}

impl Timetable {
    pub fn new(program: &Program, stops: &[Stop]) -> Self {
        let mut slots = vec![UNWATCHED; program.exits().len()];
        let mut events: Vec<Vec<Event>> = Vec::new();
        for (number, stop) in stops.iter().enumerate() {
            // One exit may be both, and then it enters first.
            let entries = stop.entries.iter().map(|exit| (exit, Event::Entry(number)));
            let arrivals = stop.arrivals.iter().map(|exit| (exit, Event::Arrival(number)));
            let departures = stop.departures.iter().map(|exit| (exit, Event::Departure(number)));
            for (exit, event) in entries.chain(arrivals).chain(departures) {
                let slot = &mut slots[exit.index()];
                if *slot == UNWATCHED {
                    *slot = events.len() as u32;
                    events.push(Vec::new());
                }
                events[*slot as usize].push(event);
            }
        }
        Self {
            slots,
            events,
            logs: vec![Log::default(); stops.len()],
            of_traces: Vec::new(),
            limit: 0,
        }
    }

    pub fn stays(&self, stop: usize) -> u64 {
        self.logs[stop].stays
    }

    /// How often the run has come to the stop since it last entered it.
    #[cfg(feature = "regress")]
    pub fn round(&self, stop: usize) -> u64 {
        self.logs[stop].this_stay.count
    }

    pub fn deepest(&self, stop: usize) -> u64 {
        self.logs[stop].deepest
    }

    /// Of several, the first.
    pub fn longest_stay(&self, stop: usize) -> &Times {
        let Log { this_stay, longest_earlier_stay, .. } = &self.logs[stop];
        if this_stay.count > longest_earlier_stay.count { this_stay } else { longest_earlier_stay }
    }

    #[inline(never)]
    pub(super) fn note(&mut self, exit: Exit, time: u64) {
        for event in self.events.get(self.slots[exit.index()] as usize).into_iter().flatten() {
            event.log(time, &mut self.logs);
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
        if self.of_traces.len() <= trace {
            self.of_traces.resize(trace + 1, None);
        }
        let timed = self.of_traces[trace].get_or_insert_with(|| {
            let mut timed = Vec::new();
            let mut made = 0;
            for exit in exits {
                made += program.link(*exit).map_or(0, |link| link.blanks) + 1;
                let events =
                    self.events.get(self.slots[exit.index()] as usize).into_iter().flatten();
                timed.extend(events.map(|event| (*event, made - 1)));
            }
            timed
        });
        for (event, made) in timed.iter().take_while(|(_, made)| *made < steps) {
            event.log(self.limit - budget + made, &mut self.logs);
        }
    }
}
