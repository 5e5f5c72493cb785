//! Fitting a run to the time an animation has.

use std::ops::Range;

use super::request::{Medium, Request};
use crate::scene::{Group, Hotspot, Item, Panel, Recorder, Recording, Timeline, Timing};
use crate::source::Problem;
use crate::source::words::{counted, grouped};

/// A run is fitted to the first unless the user sets a speed, and to the second even then.
const USUAL_SECONDS: f64 = 20.0;
const MOST_SECONDS: f64 = 600.0;

/// Which steps of a run are played, and how fast.
pub struct Clock {
    /// `None` for a still picture.
    pub timeline: Option<Timeline>,
    /// The steps that are played.
    pub steps: Range<u64>,
    pub steps_per_second: f64,
    /// Says so, if the run is cut or hurried.
    pub note: Option<String>,
    /// Whether an animation is hurried to fit its time.
    fitted: bool,
}

impl Clock {
    /// For a run of `last` steps that is best watched at `natural_speed` steps a second.
    pub fn new(request: &Request, last: u64, natural_speed: f64) -> Result<Self, Problem> {
        Self::within(USUAL_SECONDS, request, last, natural_speed)
    }

    /// For a run whose speed is part of what it shows, and so is kept if at all possible.
    pub fn in_real_time(request: &Request, last: u64, speed: f64) -> Result<Self, Problem> {
        Self::within(MOST_SECONDS, request, last, speed)
    }

    fn within(
        usual_seconds: f64,
        request: &Request,
        last: u64,
        natural_speed: f64,
    ) -> Result<Self, Problem> {
        let options = request.options;
        let first = request.options.first_step;
        if request.medium == Medium::Still {
            return Ok(Self {
                timeline: None,
                steps: last..last,
                steps_per_second: 0.0,
                note: None,
                fitted: false,
            });
        }
        if first > 0 && first >= last {
            let first = grouped(first);
            let last = counted(last, "step");
            return Err(Problem::invalid(format!(
                "the range starts at step {first}, but the run has only {last}"
            )));
        }
        let count = (last - first) as f64;
        let speed = options.steps_per_second.unwrap_or(natural_speed);
        let seconds = match (options.duration, options.steps_per_second) {
            (Some(_), Some(_)) => {
                return Err(Problem::invalid("give a duration or a speed, not both"));
            }
            (Some(seconds), None) => seconds.min(MOST_SECONDS),
            (None, Some(_)) => (count / speed).min(MOST_SECONDS),
            (None, None) => (count / speed).min(usual_seconds),
        };
        let fitted = seconds < count / speed;
        let seconds = seconds.max(0.1);
        let part = format!("Steps {} to {}", grouped(first), grouped(last));
        let is_capped = options.duration.is_some_and(|wanted| wanted > seconds);
        let note = match (fitted || is_capped, first > 0 || options.last_step == Some(last)) {
            (true, _) => Some(format!("{part}, fitted to {seconds} seconds.")),
            (false, true) => Some(format!("{part}.")),
            (false, false) => None,
        };
        let timeline =
            Timeline { steps: first as f64..last as f64, seconds, looping: options.looping };
        let steps_per_second = options.duration.map_or(speed, |_| count.max(1.0) / seconds);
        let animated = request.medium == Medium::Animation;
        let note = note.filter(|_| animated);
        Ok(Self {
            timeline: Some(timeline),
            steps: first..last,
            steps_per_second,
            note,
            fitted: fitted && animated,
        })
    }

    /// Whether something that appears at `step` is there from the start.
    pub fn is_past(&self, step: u64) -> bool {
        self.timeline.is_none() || step <= self.steps.start
    }

    /// Adds `items` so that they appear at `step`.
    pub fn show_from(&self, step: u64, items: Vec<Item>, into: &mut Vec<Item>) {
        match self.is_past(step) {
            true => into.extend(items),
            false => into.push(during(step as f64..f64::INFINITY, items)),
        }
    }

    /// The finished recording, which says so if it holds only a part of the run.
    pub fn recording(
        &self,
        request: &Request,
        recorder: Recorder,
        panels: Vec<Panel>,
        hotspots: Vec<Hotspot>,
        status: String,
    ) -> Recording {
        let ending = recorder.state();
        let (steps, chapters) = recorder.finish();
        let is_cut_short = steps.end < self.steps.end;
        let part =
            format!("This page holds steps {} to {}", grouped(steps.start), grouped(steps.end));
        let rest = format!(
            " of {}: the run is too long to record whole. Choose another part with --range",
            grouped(self.steps.end)
        );
        let is_part = is_cut_short || steps.start > 0 || request.pause() == Some(steps.end);
        let notice = is_part.then(|| format!("{part}{}.", if is_cut_short { &rest } else { "" }));
        let source = request.source.text().to_owned();
        let steps_per_second = self.steps_per_second;
        Recording {
            panels,
            met_hotspots: hotspots.len(),
            hotspots,
            source,
            steps,
            chapters,
            ending,
            steps_per_second,
            views: Vec::new(),
            has_pointer: false,
            lingers: false,
            opens_at_end: false,
            status,
            notice,
            is_cut_short,
        }
    }

    /// Evenly spread steps from the first to the last: all of them, if there are at most `most`.
    pub fn samples(&self, most: u64) -> impl Iterator<Item = u64> + use<> {
        let first = self.steps.start;
        let length = self.steps.end - self.steps.start;
        let count = length.min(most);
        (0..=count).map(move |index| {
            first + (u128::from(length) * u128::from(index) / u128::from(count.max(1))) as u64
        })
    }

    /// The steps at which text beside the picture changes: no more often than it can be read.
    pub fn readings(&self) -> impl Iterator<Item = u64> + use<> {
        let seconds = self.timeline.as_ref().map_or(0.0, |timeline| timeline.seconds);
        self.samples(if self.fitted { (seconds * 8.0).clamp(1.0, 1000.0) as u64 } else { 1000 })
    }
}

/// A group that is there only for the steps `shown`.
pub fn during(shown: Range<f64>, items: Vec<Item>) -> Item {
    Group { items, timing: Timing::during(shown), ..Group::default() }.into()
}
