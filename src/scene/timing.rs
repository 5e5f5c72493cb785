//! When and where things are in a moving picture. Time is counted in a run's steps.

use std::ops::Range;

use super::Point;

/// The stretch of time that is played, and how long that takes.
#[derive(Clone, Debug)]
pub struct Timeline {
    pub steps: Range<f64>,
    pub seconds: f64,
    pub looping: bool,
}

impl Timeline {
    /// Seconds for which the finished picture stands before a loop starts again.
    pub const REST: f64 = 2.0;

    /// How far through the playing time `step` comes, from 0 to 1.
    pub fn share(&self, step: f64) -> f64 {
        ((step - self.steps.start) / (self.steps.end - self.steps.start).max(1e-9)).clamp(0.0, 1.0)
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct Timing {
    pub shown: Range<f64>,
    /// Times and offsets, in order, with straight motion between them.
    pub track: Vec<(f64, Point)>,
}

impl Default for Timing {
    fn default() -> Self {
        Self { shown: f64::NEG_INFINITY..f64::INFINITY, track: Vec::new() }
    }
}

impl Timing {
    pub fn during(shown: Range<f64>) -> Self {
        Self { shown, track: Vec::new() }
    }

    /// The offset at `time`, or `None` when hidden.
    pub fn offset_at(&self, time: f64) -> Option<Point> {
        self.shown.contains(&time).then(|| self.position_at(time))
    }

    pub fn position_at(&self, time: f64) -> Point {
        let next = self.track.partition_point(|(key, _)| *key <= time);
        match (next.checked_sub(1).map(|last| self.track[last]), self.track.get(next)) {
            (Some((start, from)), Some((end, to))) => {
                from.lerp(*to, (time - start) / (end - start))
            }
            (Some((_, only)), None) | (None, Some(&(_, only))) => only,
            (None, None) => Point::ZERO,
        }
    }
}
