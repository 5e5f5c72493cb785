//! An L-system's figure.

mod strokes;

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use super::{Drawable, Drawing, Geometry, Medium, PictureOptions, Request};
use crate::lang::lsystem::{Purpose, System};
use crate::lang::{Ending, Status};
use crate::picture::common::caption::Caption;
use crate::picture::common::clock::Clock;
use crate::picture::common::focus::{Focus, Highlightable};
use crate::picture::common::frame::{Frame, Subject};
use crate::picture::common::listing::Listing;
use crate::scene::{
    Color, Hotspot, Panel, PanelKind, Path, Point, Recorder, Recording, Rect, Role, Scene,
};
use crate::source::words::counted;
use crate::source::{Problem, Span};
use strokes::Strokes;

/// The line of the statement that made each stroke. A stroke is a step.
struct SourceLines(Vec<usize>);

impl Highlightable for SourceLines {
    fn count(&self) -> usize {
        self.0.len()
    }

    fn lines(&self, part: usize) -> Vec<usize> {
        vec![self.0[part]]
    }

    fn steps(&self) -> u64 {
        self.0.len() as u64
    }

    fn between(&self, before: u64, last: u64) -> Result<Vec<usize>, Problem> {
        Ok((before as usize..last as usize).collect())
    }
}

impl Drawable for System {
    fn draw(&self, request: &Request) -> Result<Drawing, Problem> {
        let mut strokes = Strokes::default();
        let max_memory = request.run.max_memory;
        let limit = if request.options.run { request.step_limit() } else { u64::MAX };
        let mut lines = SourceLines(Vec::new());
        let needs_lines = request.options.listing || !request.options.highlights.is_empty();
        let (totals, ending) = self.perform(request.run, Purpose::Draw, limit, |stroke| {
            lines.0.extend(needs_lines.then(|| request.source.line_number(stroke.span)));
            strokes
                .add(stroke.figure, stroke.style, max_memory)
                .map_err(|problem| problem.at(stroke.span))
        })?;
        let [left, top, right, bottom] = totals.bounds;
        let bounds = Rect { min: Point::new(left, top), max: Point::new(right, bottom) };
        // A figure that a fault or a limit cut short has to say so.
        let captioned = ending.problem.is_some() && request.pause() != Some(ending.steps);
        let mut focus = Focus::new(request, &lines)?;
        if !focus.is_empty() {
            strokes.hues = (0..lines.count()).map(|stroke| focus.hue(stroke)).collect();
        }
        let subject = Subject {
            focus: focus.outline(|stroke| vec![strokes.extent(stroke)]),
            captioned,
            exact_size: true,
            ..Subject::new(bounds.grown(strokes.margin()), 1.0, 0.0)
        };
        let frame = fit(request, subject)?;
        let clock = Clock::new(request, ending.steps, ending.steps.div_ceil(8).max(4) as f64)?;

        // The theme can choose the ink only where it chooses the background.
        let (ink, paper) = match totals.background {
            Some(background) => (Color::fixed([0; 3]), Color::fixed(background)),
            None => (Role::Pen.into(), Role::Canvas.into()),
        };
        let mut caption = Caption::of_run(Some(&ending));
        if ending.status == Status::Halted {
            let figures =
                [(totals.symbols, "symbol"), (totals.lines, "line"), (totals.circles, "circle")];
            caption.status = figures.map(|(count, noun)| counted(count, noun)).join(", ");
        }
        caption.notes.extend(clock.note.clone());
        let mut items = strokes.items(&frame, &clock, ink);
        focus.annotate(request, &frame, &mut items, &mut caption);
        let is_inset = frame.is_captioned() || request.part.is_some();
        if is_inset && !request.options.transparent {
            items.insert(0, Path::rectangle(frame.body).filled(paper));
        }
        let scene = frame.scene(request, items, &caption);
        let paper = if is_inset { scene.paper } else { paper };
        let recording = request
            .records()
            .then(|| record(self, request, &clock, &ending, caption.status.clone()))
            .transpose()?;
        let geometry = Geometry::Strokes { count: ending.steps };
        let mut drawing =
            Drawing::new(request, Scene { paper, timeline: clock.timeline, ..scene }, Some(ending));
        drawing.hints = totals.hints;
        if frame.scale < 1.0
            && request.medium == Medium::Still
            && request.options.scale.or(request.options.width.map(f64::from)).is_none()
        {
            drawing.warnings.push(
                Problem::warning("the figure is scaled down to fit the size limit")
                    .terminal_help("choose a size with --width or --scale"),
            );
        }
        let mut counts = BTreeMap::new();
        lines.0.iter().for_each(|line| *counts.entry(*line).or_default() += 1);
        let listing = match request.options.listing {
            true => Listing::of(request.source, &counts, &focus.hues_of_lines(&lines)),
            false => Listing::default(),
        };
        Ok(Drawing { recording, listing, caption, frame: Some(frame), geometry, ..drawing })
    }
}

/// Scaling down shrinks the margin but not the thinnest strokes, which then need some of their own.
fn fit(request: &Request, subject: Subject) -> Result<Frame, Problem> {
    let frame = Frame::fit(request, subject)?;
    if frame.scale >= 1.0
        || request.options.margin.is_some()
        || !request.options.highlights.is_empty()
    {
        return Ok(frame);
    }
    let options = &PictureOptions { margin: Some(2.0), ..request.options.clone() };
    Frame::fit(&Request { options, ..*request }, subject)
}

fn record(
    system: &System,
    request: &Request,
    clock: &Clock,
    ending: &Ending,
    status: String,
) -> Result<Recording, Problem> {
    let mut hotspots = Vec::new();
    let mut numbers = FxHashMap::<Span, usize>::default();
    let mut recorder = Recorder::new(1, clock.steps.start, None);
    let mut step = 0;
    system.perform(request.run, Purpose::Run, ending.steps, |stroke| {
        step += 1;
        if step > clock.steps.start && !recorder.is_full() {
            let hotspot = *numbers.entry(stroke.span).or_insert_with(|| {
                let name = request.source.slice(stroke.span).to_owned();
                hotspots.push(Hotspot {
                    outline: Vec::new(),
                    name,
                    meaning: String::new(),
                    source: Some(stroke.span.range()),
                });
                hotspots.len() - 1
            });
            recorder.step(Some(hotspot));
            recorder.show(0, [stroke.figure.in_words()]);
        }
        Ok(())
    })?;
    let panels = vec![Panel { name: "Stroke", kind: PanelKind::List, text: String::new() }];
    Ok(Recording {
        opens_at_end: true,
        ..clock.recording(request, recorder, panels, hotspots, status)
    })
}
