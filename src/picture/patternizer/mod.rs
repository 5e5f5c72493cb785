//! A pattern's walls: in rings as the game shows them, and unrolled beside that.

mod parts;
mod record;
mod rings;
mod stage;
mod strips;

use super::{Drawable, Drawing, Medium, Request};
use crate::lang::Status;
use crate::lang::patternizer::{PlayerPath, Program, dead_end};
use crate::picture::common::caption::Caption;
use crate::picture::common::clock::Clock;
use crate::picture::common::focus::Focus;
use crate::picture::common::frame::{Frame, Subject};
use crate::scene::Scene;
use crate::source::Problem;
use crate::source::words::decimal;
use record::record;
use rings::Rings;
use stage::PatternStage;
use strips::Strips;

/// An animation's steps are the game's frames, and start before the first wall arrives.
const FRAMES_PER_SECOND: f64 = 60.0;
/// Seconds before the first wall arrives.
const LEAD_IN: f64 = 1.5;

/// Events drawn of a run that was stopped by a limit, and could have a million.
const EVENTS_OF_ENDLESS: usize = 1000;

/// In seconds.
const LONGEST: f64 = 1e9;

impl Drawable for Program {
    fn draw(&self, request: &Request) -> Result<Drawing, Problem> {
        let (mut timeline, ending) = self.perform(request.run, request.options.step, None)?;
        let mut caption = Caption::of_run(Some(&ending));
        let is_endless =
            ending.status == Status::Limit && request.options.step != Some(ending.steps);
        if is_endless && timeline.walls.len().max(timeline.calls.len()) > EVENTS_OF_ENDLESS {
            timeline.keep_first(EVENTS_OF_ENDLESS);
            caption
                .notes
                .push(format!("Only the first {} s are drawn.", decimal(timeline.duration)));
        }
        if timeline.end() > LONGEST {
            return Err(Problem::limit("the pattern passes the limit of 10⁹ seconds in a picture"));
        }
        let way = PlayerPath::through(&timeline);
        let strips = Strips::new(&timeline);
        let walls = parts::PatternParts {
            program: self,
            request,
            timeline: &timeline,
            steps: ending.steps,
        };
        let mut focus = Focus::new(request, &walls)?;
        let highlighted = focus.outline(|wall| {
            strips
                .pieces(&timeline, &timeline.walls[wall])
                .map(|piece| piece.corners().into())
                .collect()
        });
        let frame = Frame::fit(
            request,
            Subject {
                focus: highlighted,
                ..Subject::new(strips.bounds().union(rings::AREA), 1.0, 22.0)
            },
        )?;
        let frames = (frame_at(timeline.end() + 0.3).ceil() as u64)
            .min(request.options.last_step.unwrap_or(u64::MAX));
        let clock = Clock::in_real_time(request, frames, FRAMES_PER_SECOND)?;
        let stage = PatternStage {
            timeline: &timeline,
            way: &way,
            source: request.source,
            focus: &focus,
            frame,
        };

        let rings = Rings::overview(&stage);
        let mut items = strips.draw(&stage);
        if request.medium == Medium::Still {
            items.extend(rings.draw());
        } else {
            items.extend(rings::in_motion(&stage, &clock)?);
            clock.show_from(clock.steps.end, rings.draw(), &mut items);
            items.extend(strips.cursors(&stage));
        }
        if ending.status == Status::Halted {
            caption.status = stage.verdict();
            caption.is_fault = way.dead_end.is_some();
        }
        caption.legend.push(stage.legend());
        caption.notes.extend(rings.note().into_iter().chain(clock.note.clone()));
        caption.facts.extend(
            (!timeline.stack.is_empty()).then(|| ("stack".into(), timeline.stack_in_words())),
        );

        focus.annotate(request, &frame, &mut items, &mut caption);
        let listing =
            request.options.listing.then(|| walls.listing(&focus)).transpose()?.unwrap_or_default();
        let recording = request
            .records()
            .then(|| record(&stage, &strips, request, &clock, caption.status.clone()));
        let scene = Scene { timeline: clock.timeline, ..frame.scene(request, items, &caption) };
        let warnings = dead_end(&timeline, &way).into_iter().map(Problem::from).collect();
        Ok(Drawing {
            recording,
            warnings,
            listing,
            caption,
            frame: Some(frame),
            ..Drawing::new(request, scene, Some(ending))
        })
    }
}

fn frame_at(time: f64) -> f64 {
    (time + LEAD_IN) * FRAMES_PER_SECOND
}

fn time_at(frame: u64) -> f64 {
    frame as f64 / FRAMES_PER_SECOND - LEAD_IN
}
