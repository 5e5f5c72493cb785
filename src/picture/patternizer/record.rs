//! Recording a pattern, frame by frame, for the player.

use super::{PatternStage, Strips, frame_at, time_at};
use crate::lang::patternizer::Timeline;
use crate::picture::Request;
use crate::picture::common::clock::Clock;
use crate::scene::{Hotspot, Panel, PanelKind, Recorder, Recording};
use crate::source::Span;
use crate::source::words::grouped;

/// The player's panels.
const TIME: usize = 0;
const TIMELINE: usize = 1;

/// A row of walls, or a call. Times are seconds.
struct Event {
    time: f64,
    end: f64,
    meaning: String,
    span: Span,
}

pub fn record(
    stage: &PatternStage,
    strips: &Strips,
    request: &Request,
    clock: &Clock,
    status: String,
) -> Recording {
    let timeline = stage.timeline;
    let rows = timeline.rows().map(|row| Event {
        time: row[0].time,
        end: timeline.end_of(&row[0]),
        meaning: Timeline::row_in_words(row),
        span: row[0].span,
    });
    let calls = timeline.calls.iter().enumerate().map(|(index, call)| Event {
        time: call.time,
        end: call.time,
        meaning: timeline.call_in_words(index),
        span: call.span,
    });
    let mut events: Vec<_> = rows.chain(calls).collect();
    events.sort_by(|a, b| a.time.total_cmp(&b.time));
    let hotspot = |Event { time, end, meaning, span }: &Event| Hotspot {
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
        let reached = events.partition_point(|event| frame_at(event.time) <= frame as f64);
        let recent = events[..reached]
            .iter()
            .rev()
            .take(12)
            .map(|Event { time, meaning, .. }| format!("{time:.3} s  {meaning}"));
        (reached.checked_sub(1), recent.collect::<Vec<_>>())
    };
    let clock_at = |frame: u64| [format!("{:.2} s, frame {}", time_at(frame), grouped(frame))];
    let (mut last, recent) = state_at(clock.steps.start);
    let mut recorder = Recorder::new(2, clock.steps.start, last);
    recorder.show(TIME, clock_at(clock.steps.start));
    recorder.show(TIMELINE, recent);
    for frame in clock.steps.start + 1..=clock.steps.end {
        if recorder.is_full() {
            break;
        }
        let has_news = events
            .get(last.map_or(0, |last| last + 1))
            .is_some_and(|event| frame_at(event.time) <= frame as f64);
        let news = has_news.then(|| state_at(frame));
        last = news.as_ref().map_or(last, |(reached, _)| *reached);
        recorder.step(last);
        recorder.show(TIME, clock_at(frame));
        if let Some((_, recent)) = news {
            recorder.show(TIMELINE, recent);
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
