//! An L-system's figure.

use rustc_hash::FxHashMap;

use super::caption::Caption;
use super::clock::Clock;
use super::frame::{Frame, Subject};
use super::{Drawable, Drawing, Medium, Request};
use crate::lang::lsystem::{Figure, Purpose, Rgb, Style, System};
use crate::lang::{Ending, Status, out_of_memory};
use crate::scene::{
    Color, Edit, Item, Panel, PanelKind, Path, Place, Point, Recorder, Recording, Rect, Scene,
    Segment, Stroke, Theme,
};
use crate::source::words::counted;
use crate::source::{Problem, Span};

/// An animation shows its strokes in at most this many batches.
const MOST_BATCHES: u64 = 1500;

/// Beyond this a position does not fit the single precision that pictures are kept in.
const FURTHEST: f64 = 1e30;

/// A stroke, kept small until the scale is known. A circle is its centre and `[radius, 0]`.
struct Mark {
    ends: [[f32; 2]; 2],
    pen: u32,
}

#[derive(Clone, Copy, PartialEq)]
enum Tool {
    Line,
    Ring,
    Disc,
}

#[derive(Default)]
struct Marks {
    marks: Vec<Mark>,
    pens: Vec<(Tool, Style)>,
}

impl Drawable for System {
    fn draw(&self, request: &Request) -> Result<Drawing, Problem> {
        let (mut marks, max_memory) = (Marks::default(), request.run.max_memory);
        let limit = if request.options.run { request.step_limit() } else { u64::MAX };
        let (totals, ending) = self.perform(request.run, Purpose::Draw, limit, |stroke| {
            marks
                .add(stroke.figure, stroke.style, max_memory)
                .map_err(|problem| problem.at(stroke.span))
        })?;
        let [left, top, right, bottom] = totals.bounds;
        let bounds = Rect { min: Point::new(left, top), max: Point::new(right, bottom) };
        let subject = Subject {
            captioned: false,
            exact_size: true,
            ..Subject::new(bounds.grown(marks.margin()), 1.0, 0.0)
        };
        let frame = Frame::fit(request, subject)?;
        let clock = Clock::new(request, ending.steps, ending.steps.div_ceil(8).max(4) as f64)?;

        // The language's own black on white, unless the dark theme is free to choose.
        let palette = request.palette();
        let is_dark = request.options.theme == Theme::Dark && totals.background.is_none();
        let (ink, paper) = if is_dark {
            (palette.ink, palette.paper)
        } else {
            (Color::hex(0), Color::hex(0xffffff))
        };
        let paper = totals.background.map_or(paper, opaque);
        let mut caption = Caption::of_run(Some(&ending));
        if ending.status == Status::Halted {
            let figures =
                [(totals.symbols, "symbol"), (totals.lines, "line"), (totals.circles, "circle")];
            caption.status = figures.map(|(count, noun)| counted(count, noun)).join(", ");
        }
        caption.notes.extend(clock.note.clone());
        // The picture has to say so when it is not the whole figure at its own pace.
        let frame = if ending.problem.is_some() && request.pause() != Some(ending.steps) {
            Frame::fit(request, Subject { captioned: true, ..subject })?
        } else {
            frame
        };
        let mut items = marks.items(&frame, &clock, ink);
        if frame.is_captioned() && !request.options.transparent {
            items.insert(0, Path::rectangle(frame.body).filled(paper));
        }
        let scene = frame.scene(request, items, &caption);
        let paper = if frame.is_captioned() { scene.paper } else { paper };
        let recording = request
            .records()
            .then(|| record(self, request, &clock, &ending, caption.status))
            .transpose()?;
        let mut drawing =
            Drawing::new(request, Scene { paper, timeline: clock.timeline, ..scene }, Some(ending));
        if frame.scale < 1.0
            && request.medium == Medium::Still
            && request.options.scale.or(request.options.width.map(f64::from)).is_none()
        {
            drawing.warnings.push(
                Problem::warning("the figure is scaled down to fit the size limit")
                    .help("choose a size with --width or --scale"),
            );
        }
        Ok(Drawing { recording, ..drawing })
    }
}

fn opaque(rgb: Rgb) -> Color {
    Color { rgb, alpha: 255 }
}

fn point([x, y]: [f32; 2]) -> Point {
    Point::new(x.into(), y.into())
}

impl Marks {
    fn add(&mut self, figure: Figure, style: Style, max_memory: u64) -> Result<(), Problem> {
        let (tool, ends) = match figure {
            Figure::Line { from, to } => (Tool::Line, [from, to]),
            Figure::Circle { centre, radius, is_filled } => {
                (if is_filled { Tool::Disc } else { Tool::Ring }, [centre, [radius, 0.0]])
            }
        };
        if ends.as_flattened().iter().chain([&style.width]).any(|number| number.abs() > FURTHEST) {
            return Err(Problem::limit("this stroke passes the limit of 10³⁰ units in a picture"));
        }
        if self.pens.last() != Some(&(tool, style)) {
            self.pens.push((tool, style));
        }
        if (self.marks.len() * 40 + self.pens.len() * 300) as u64 > max_memory {
            return Err(out_of_memory("the figure", max_memory));
        }
        self.marks.push(Mark {
            ends: ends.map(|end| end.map(|along| along as f32)),
            pen: self.pens.len() as u32 - 1,
        });
        Ok(())
    }

    fn follows_on(&self, index: usize) -> bool {
        let [before, mark] = [&self.marks[index.saturating_sub(1)], &self.marks[index]];
        index > 0
            && before.pen == mark.pen
            && before.ends[1] == mark.ends[0]
            && self.pens[mark.pen as usize].0 == Tool::Line
    }

    /// Enough for every cap and mitre, and such that lines on whole units fall on whole pixels.
    fn margin(&self) -> f64 {
        let reach = self.marks.iter().enumerate().map(|(index, mark)| {
            let (tool, Style { width, .. }) = self.pens[mark.pen as usize];
            if width <= 1.0 || !self.follows_on(index) {
                return if tool == Tool::Disc { 0.0 } else { width / 2.0 };
            }
            let [a, b] = [&self.marks[index - 1], mark]
                .map(|mark| (point(mark.ends[1]) - point(mark.ends[0])).unit());
            let mitre = (2.0 / (1.0 + a.dot(b)).max(1e-9)).sqrt();
            width / 2.0 * if mitre <= Stroke::MITRE_LIMIT { mitre } else { 1.0 }
        });
        let is_odd = self.pens.first().is_some_and(|(_, style)| style.width.ceil() % 2.0 == 1.0);
        reach.fold(0.0, f64::max).ceil() + if is_odd { 2.5 } else { 2.0 }
    }

    fn items(&self, frame: &Frame, clock: &Clock, ink: Color) -> Vec<Item> {
        let mut items = Vec::new();
        let mut start = 0;
        for step in clock.samples(MOST_BATCHES) {
            let mut batch = Vec::new();
            while start < step as usize {
                start = self.add_shape(start..step as usize, frame, ink, &mut batch);
            }
            clock.show_from(step, batch, &mut items);
        }
        items
    }

    /// Adds the first shape that `marks` make, and returns where the next one starts.
    fn add_shape(
        &self,
        marks: std::ops::Range<usize>,
        frame: &Frame,
        ink: Color,
        items: &mut Vec<Item>,
    ) -> usize {
        let (first, place) = (&self.marks[marks.start], |end| frame.place(point(end)));
        let (tool, style) = self.pens[first.pen as usize];
        let color = style.color.map_or(ink, opaque).with_opacity(style.opacity);
        let stroke = Stroke::sharp(color, style.width * frame.scale);
        if tool != Tool::Line {
            let circle =
                Path::circle(place(first.ends[0]), f64::from(first.ends[1][0]) * frame.scale);
            items.push(if tool == Tool::Disc {
                circle.filled(color)
            } else {
                circle.stroked(stroke)
            });
            return marks.start + 1;
        }
        // Separate paths darken where they overlap, so only opaque ones can share a shape. Those
        // can also go over the last line of the batch before, which keeps the join.
        let is_opaque = color.alpha == 255;
        let belongs = |index: &usize| {
            self.marks[*index].pen == first.pen && (is_opaque || self.follows_on(*index))
        };
        let end = (marks.start + 1..marks.end).find(|index| !belongs(index)).unwrap_or(marks.end);
        let start = marks.start
            - usize::from(is_opaque && stroke.width > 1.0 && self.follows_on(marks.start));
        let mut path = Path::default();
        for index in start..end {
            let [from, to] = self.marks[index].ends;
            if index == start || !self.follows_on(index) {
                path.push(Segment::Move(place(from)));
            }
            path.push(Segment::Line(place(to)));
        }
        items.push(path.stroked(stroke));
        end
    }
}

fn record(
    system: &System,
    request: &Request,
    clock: &Clock,
    ending: &Ending,
    status: String,
) -> Result<Recording, Problem> {
    let (mut places, mut numbers) = (Vec::new(), FxHashMap::<Span, usize>::default());
    let mut recorder =
        Recorder::new(1, clock.steps.start, None, vec![Edit::Rows(0, 0, 0, vec![String::new()])]);
    let mut step = 0;
    system.perform(request.run, Purpose::Run, ending.steps, |stroke| {
        step += 1;
        if step > clock.steps.start && !recorder.is_full() {
            let place = *numbers.entry(stroke.span).or_insert_with(|| {
                let name = request.source.slice(stroke.span).to_owned();
                places.push(Place {
                    outline: Vec::new(),
                    name,
                    meaning: String::new(),
                    source: Some(stroke.span.range()),
                });
                places.len() - 1
            });
            recorder.step(Some(place), [Edit::Rows(0, 0, 1, vec![stroke.figure.in_words()])]);
        }
        Ok(())
    })?;
    let panels = vec![Panel { name: "Stroke", kind: PanelKind::List, text: String::new() }];
    Ok(clock.recording(request, recorder, panels, places, status))
}
