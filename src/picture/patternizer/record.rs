//! Recording a pattern, frame by frame, for the player.

use super::{PatternStage, Strips, frame_at, time_at};
use crate::lang::patternizer::Timeline;
use crate::picture::Request;
use crate::picture::common::clock::Clock;
use crate::scene::{Hotspot, Panel, PanelKind, Recorder, Recording};
use crate::source::Span;
use crate::source::words::grouped;

pub fn record(
    stage: &PatternStage,
    strips: &Strips,
    request: &Request,
    clock: &Clock,
    status: String,
) -> Recording {
    let timeline = stage.timeline;
    let rows = timeline.rows().map(|row| {
        (row[0].time, timeline.end_of(&row[0]), Timeline::row_in_words(row), row[0].span)
    });
    let calls = timeline
        .calls
        .iter()
        .enumerate()
        .map(|(index, call)| (call.time, call.time, timeline.call_in_words(index), call.span));
    let mut events: Vec<_> = rows.chain(calls).collect();
    events.sort_by(|a, b| a.0.total_cmp(&b.0));
    let hotspot = |(time, end, meaning, span): &(f64, f64, String, Span)| Hotspot {
        outline: strips
            .band(*time, *end)
            .placed(stage.frame.scale, stage.frame.offset)
            .corners()
            .to_vec(),
        name: format!("{time:.3} s"),
        meaning: meaning.clone(),
        source: Some(span.range()),
    };
    // The last few events that have reached the player, newest first.
    let state_at = |frame: u64| {
        let reached = events.partition_point(|event| frame_at(event.0) <= frame as f64);
        let recent = events[..reached]
            .iter()
            .rev()
            .take(12)
            .map(|(time, _, meaning, _)| format!("{time:.3} s  {meaning}"));
        (reached.checked_sub(1), recent.collect::<Vec<_>>())
    };
    let clock_at = |frame: u64| [format!("{:.2} s, frame {}", time_at(frame), grouped(frame))];
    let (mut last, recent) = state_at(clock.steps.start);
    let mut recorder = Recorder::new(2, clock.steps.start, last);
    recorder.show(0, clock_at(clock.steps.start));
    recorder.show(1, recent);
    for frame in clock.steps.start + 1..=clock.steps.end {
        if recorder.is_full() {
            break;
        }
        let has_news = events
            .get(last.map_or(0, |last| last + 1))
            .is_some_and(|event| frame_at(event.0) <= frame as f64);
        let news = has_news.then(|| state_at(frame));
        last = news.as_ref().map_or(last, |(reached, _)| *reached);
        recorder.step(last);
        recorder.show(0, clock_at(frame));
        if let Some((_, recent)) = news {
            recorder.show(1, recent);
        }
    }
    let panels =
        ["Time", "Timeline"].map(|name| Panel { name, kind: PanelKind::List, text: String::new() });
    let hotspots = events.iter().map(hotspot).collect();
    Recording {
        lingers: true,
        ..clock.recording(request, recorder, panels.into(), hotspots, status)
    }
}
