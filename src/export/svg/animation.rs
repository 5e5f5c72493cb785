//! A group's timing, as SMIL or as attributes for the player.

use std::collections::BTreeMap;

use svg::Node;
use svg::node::element::Element;

use super::Motion;
use super::data::{number, pair};
use crate::scene::{Point, Timeline, Timing};

/// Gives `group` its state at the end, which is what a viewer without animation shows, and
/// returns the children that animate it.
pub fn time(
    group: &mut Element,
    timing: &Timing,
    timeline: Option<&Timeline>,
    motion: Motion,
) -> Vec<Element> {
    let end = timeline.map_or(f64::MAX, |timeline| timeline.steps.end);
    if !timing.shown.contains(&end) {
        group.assign("display", "none");
    }
    if timing.position_at(end) != Point::ZERO {
        group.assign("transform", format!("translate({})", pair(timing.position_at(end))));
    }
    match (timeline, motion) {
        (None, _) => Vec::new(),
        (Some(timeline), Motion::Smil | Motion::ReducibleSmil) => {
            showing(timing, timeline).into_iter().chain(moving(timing, timeline)).collect()
        }
        (Some(_), Motion::Attributes) => {
            for (name, time) in
                [("data-from", timing.shown.start), ("data-until", timing.shown.end)]
            {
                if time.is_finite() {
                    group.assign(name, time);
                }
            }
            if timing.track.len() > 1 {
                let keys =
                    timing.track.iter().map(|(time, offset)| format!("{time} {}", pair(*offset)));
                group.assign("data-track", keys.collect::<Vec<_>>().join(","));
            }
            Vec::new()
        }
    }
}

/// Style rules that hold animated groups at their end. No media query can stop SMIL, but an
/// important rule outweighs it.
#[derive(Default)]
pub struct EndRules(BTreeMap<String, String>);

impl EndRules {
    /// Classes are named for their values, so that pictures pasted into one page agree on them.
    pub fn class_for(&mut self, timing: &Timing, timeline: &Timeline) -> String {
        let (class, rule) = match timing.offset_at(timeline.steps.end) {
            None => ("ends-hidden".to_owned(), "display:none!important".to_owned()),
            Some(offset) => {
                let [x, y] = [offset.x, offset.y].map(number);
                let place = format!("transform:translate({x}px,{y}px)!important");
                let class = format!("ends-at{x}x{y}").replace('.', "_");
                (class, format!("display:inline!important;{place}"))
            }
        };
        self.0.insert(class.clone(), rule);
        class
    }

    pub fn style_sheet(&self) -> Option<String> {
        let rules =
            String::from_iter(self.0.iter().map(|(class, rule)| format!(".{class}{{{rule}}}")));
        (!rules.is_empty())
            .then(|| format!("@media print,(prefers-reduced-motion:reduce){{{rules}}}"))
    }
}

fn showing(timing: &Timing, timeline: &Timeline) -> Option<Element> {
    let start = timeline.steps.start;
    let end = timeline.steps.end;
    let changes = [timing.shown.start, timing.shown.end]
        .into_iter()
        .filter(|time| start < *time && *time <= end);
    // Not `visibility`, which browsers do not pass down from an animated group to one inside it.
    let state =
        |time| (time, if timing.shown.contains(&time) { "inline" } else { "none" }.to_owned());
    let keys: Vec<_> = [start].into_iter().chain(changes).map(state).collect();
    (keys.len() > 1).then(|| {
        let mut element = animation("animate", "display", &keys, timeline);
        element.assign("calcMode", "discrete");
        element
    })
}

fn moving(timing: &Timing, timeline: &Timeline) -> Option<Element> {
    let start = timeline.steps.start;
    let end = timeline.steps.end;
    let inside =
        timing.track.iter().map(|(time, _)| *time).filter(|time| start < *time && *time < end);
    let times = [start].into_iter().chain(inside).chain([end, f64::INFINITY]);
    (timing.track.len() > 1).then(|| {
        let keys: Vec<_> =
            times.map(|time| (time, pair(timing.position_at(time.min(end))))).collect();
        let mut element = animation("animateTransform", "transform", &keys, timeline);
        element.assign("type", "translate");
        element
    })
}

/// An infinite time in `keys` stands for the end of the rest that follows the run.
fn animation(name: &str, attribute: &str, keys: &[(f64, String)], timeline: &Timeline) -> Element {
    let total = timeline.seconds + Timeline::REST;
    let key_time = |(time, _): &(f64, String)| {
        let share =
            if time.is_finite() { timeline.share(*time) * timeline.seconds / total } else { 1.0 };
        ((share * 1e5).round() / 1e5).to_string()
    };
    let mut element = Element::new(name);
    element.assign("attributeName", attribute);
    element.assign("dur", format!("{total:.3}s"));
    element.assign("keyTimes", keys.iter().map(key_time).collect::<Vec<_>>().join(";"));
    element.assign(
        "values",
        keys.iter().map(|(_, value)| value.as_str()).collect::<Vec<_>>().join(";"),
    );
    if timeline.looping {
        element.assign("repeatCount", "indefinite");
    }
    element
}
