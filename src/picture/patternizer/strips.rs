//! The walls unrolled: sides across, and time down. A long pattern goes on in further strips.

use super::{PatternStage, frame_at, rings};
use crate::lang::patternizer::{Timeline, Wall};
use crate::picture::common::caption::fit;
use crate::scene::{Group, Item, Path, Point, Rect, Role, Segment, Timing};
use crate::source::words::decimal;

const HEIGHT: f64 = 580.0;
const AXIS: f64 = 62.0;
const HEADER: f64 = 40.0;
const CALL_LABELS: f64 = 130.0;

/// The thickness that a strip holds, unless that would take too many strips.
const USUAL_THICKNESS: f64 = 3000.0;
const MOST_STRIPS: f64 = 400.0;

pub struct Strips {
    sides: u32,
    side_width: f64,
    /// Seconds in each.
    span: f64,
    count: usize,
    per_row: usize,
    /// From one strip to the next, across and down.
    pitch: Point,
}

/// The least of 1, 2 or 5 times a power of ten that is at least `value`.
fn round_up(value: f64) -> f64 {
    let power = 10f64.powi(libm::log10(value).floor() as i32);
    [1.0, 2.0, 5.0]
        .map(|digit| digit * power)
        .into_iter()
        .find(|round| *round >= value)
        .unwrap_or(10.0 * power)
}

impl Strips {
    pub fn new(timeline: &Timeline) -> Self {
        let end = timeline.end().max(300.0 / timeline.speed) * 1.02;
        // No wall may be cut into more than a few pieces.
        let thickest =
            timeline.walls.iter().map(|wall| wall.thickness).fold(USUAL_THICKNESS * 2.0, f64::max)
                / 2.0;
        let usual = round_up((thickest / timeline.speed).max(end / MOST_STRIPS));
        let span = end.min(usual);
        let count = if end <= usual { 1 } else { (end / usual).ceil() as usize };
        let side_width = (240.0 / f64::from(timeline.sides)).clamp(6.0, 40.0);
        let labels = if timeline.calls.is_empty() { 0.0 } else { CALL_LABELS };
        let pitch =
            Point::new(AXIS + side_width * f64::from(timeline.sides) + labels, HEIGHT + HEADER);
        Self {
            sides: timeline.sides,
            side_width,
            span,
            count,
            per_row: (2 * count).isqrt().max(4),
            pitch,
        }
    }

    fn area(&self, strip: usize) -> Rect {
        let grid = Point::new(
            (strip % self.per_row) as f64 * self.pitch.x,
            (strip / self.per_row) as f64 * self.pitch.y,
        );
        Rect::sized(
            grid + Point::new(rings::AREA.max.x + AXIS, -HEIGHT / 2.0 + 10.0),
            self.side_width * f64::from(self.sides),
            HEIGHT,
        )
    }

    pub fn bounds(&self) -> Rect {
        let whole = |strip| {
            Rect::sized(
                self.area(strip).min - Point::new(AXIS, HEADER * 0.6),
                self.pitch.x,
                HEIGHT + HEADER * 0.6,
            )
        };
        (0..self.count).map(whole).fold(Rect::EMPTY, Rect::union)
    }

    fn strip_at(&self, time: f64) -> usize {
        ((time / self.span) as usize).min(self.count - 1)
    }

    /// `across` counts sides.
    fn point(&self, strip: usize, across: f64, time: f64) -> Point {
        self.area(strip).min
            + Point::new(
                across * self.side_width,
                (time / self.span - strip as f64).clamp(0.0, 1.0) * HEIGHT,
            )
    }

    /// A stretch of time across all sides, within the strip in which it starts.
    pub fn band(&self, from: f64, to: f64) -> Rect {
        let strip = self.strip_at(from);
        Rect { min: self.point(strip, 0.0, from), max: self.point(strip, self.sides.into(), to) }
            .grown(1.5)
    }

    /// A wall's rectangle in each strip that it reaches.
    pub fn pieces(&self, timeline: &Timeline, wall: &Wall) -> impl Iterator<Item = Rect> {
        let side = f64::from(timeline.side_of(wall));
        let start = wall.time;
        let end = timeline.end_of(wall);
        let piece = move |strip| Rect {
            min: self.point(strip, side, start),
            max: self.point(strip, side + 1.0, end),
        };
        (self.strip_at(start)..=self.strip_at(end)).map(piece)
    }

    pub fn draw(&self, stage: &PatternStage) -> Vec<Item> {
        let timeline = stage.timeline;
        let place = |point| stage.frame.place(point);
        let mut items: Vec<_> =
            (0..self.count).flat_map(|strip| self.ground(strip, stage)).collect();
        for (index, wall) in timeline.walls.iter().enumerate() {
            items.extend(
                self.pieces(timeline, wall)
                    .map(|piece| stage.wall(index, piece.grown(0.25).corners())),
            );
        }
        items.push(self.way(stage).stroked(stage.way_pen()));

        // The strip of the last call's label, and the first free y below that.
        let mut label_floor = (0, f64::NEG_INFINITY);
        for (index, call) in timeline.calls.iter().enumerate() {
            let strip = self.strip_at(call.time);
            let words = timeline.call_in_words(index);
            let color = Role::Blue;
            let [left, right] =
                [0.0, self.sides.into()].map(|across| self.point(strip, across, call.time));
            let pen = stage.pen(color, 1.3).dashed(4.0 * stage.frame.scale);
            let mut mark =
                vec![Path::line([place(left), place(right + Point::new(6.0, 0.0))]).stroked(pen)];
            // Calls at nearly the same time are listed below each other, as far as there is room.
            let y = if label_floor.0 == strip { right.y.max(label_floor.1) } else { right.y };
            if y - right.y < 40.0 {
                mark.push(
                    stage
                        .font(12.0, color)
                        .starting_at(&fit(&words, 16), place(Point::new(right.x + 10.0, y))),
                );
                label_floor = (strip, y + 14.0);
            }
            let tooltip = format!(
                "time {} s, {words}, line {}",
                decimal(call.time),
                stage.source.line_number(call.span)
            );
            items.push(Group { items: mark, tooltip: Some(tooltip), ..Group::default() }.into());
        }
        if let Some((time, side)) = stage.way.dead_end {
            let strip = self.strip_at(time);
            let line =
                [0.0, self.sides.into()].map(|across| place(self.point(strip, across, time)));
            items.push(Path::line(line).stroked(stage.pen(Role::Fault, 2.0)));
            items.extend(stage.cross(self.point(
                strip,
                f64::from(side) + stage.way.legs.last().map_or(0.5, |leg| leg.across[1]),
                time,
            )));
        }
        items
    }

    fn ground(&self, strip: usize, stage: &PatternStage) -> Vec<Item> {
        let area = self.area(strip);
        let font = stage.font(12.0, Role::Muted);
        let mut items = vec![stage.polygon(area.corners()).filled(Role::Thick)];
        let mut lines = stage.polygon(area.corners());
        for side in 0..self.sides {
            let top = area.min + Point::new(f64::from(side) * self.side_width, 0.0);
            if side % 2 == 1 {
                items.push(
                    stage
                        .polygon(Rect::sized(top, self.side_width, HEIGHT).corners())
                        .filled(Role::Thin),
                );
            }
            if side % (26.0 / self.side_width).ceil() as u32 == 0 {
                items.push(font.centred_on(
                    &side.to_string(),
                    stage.frame.place(top + Point::new(self.side_width / 2.0, -13.0)),
                ));
            }
        }
        let tick = round_up(self.span / 10.0);
        let start = strip as f64 * self.span;
        for time in (0..)
            .map(|count| start + tick * f64::from(count))
            .take_while(|time| *time < start + self.span * 0.999)
        {
            let [left, right] =
                [0.0, self.sides.into()].map(|across| self.point(strip, across, time));
            lines.add_line([left - Point::new(4.0, 0.0), right].map(|end| stage.frame.place(end)));
            items.push(font.ending_at(
                &format!("{} s", decimal(time)),
                stage.frame.place(left - Point::new(8.0, 0.0)),
            ));
        }
        items.push(lines.stroked(stage.pen(Role::Line.mixed(Role::Muted, 0.15), 1.0)));
        items
    }

    /// Broken where it goes from the last side to the first, or on to the next strip.
    fn way(&self, stage: &PatternStage) -> Path {
        let mut path = Path::default();
        let mut pen = Point::new(f64::INFINITY, 0.0);
        for leg in stage.way.legs.iter().filter(|leg| leg.times[1] > 0.0) {
            for strip in self.strip_at(leg.times[0])..=self.strip_at(leg.times[1]) {
                let [from, to] = leg.times.map(|time| {
                    let time = time.clamp(strip as f64 * self.span, (strip + 1) as f64 * self.span);
                    let share = (time - leg.times[0]) / (leg.times[1] - leg.times[0]);
                    self.point(
                        strip,
                        f64::from(leg.side)
                            + leg.across[0]
                            + (leg.across[1] - leg.across[0]) * share,
                        time,
                    )
                });
                if (std::mem::replace(&mut pen, to) - from).length() > 0.01 {
                    path.push(Segment::Move(stage.frame.place(from)));
                }
                path.push(Segment::Line(stage.frame.place(to)));
            }
        }
        path
    }

    /// For each strip, a line that runs down it with the time.
    pub fn cursors(&self, stage: &PatternStage) -> impl Iterator<Item = Item> {
        (0..self.count).map(move |strip| {
            let start = strip as f64 * self.span;
            let [left, right, ..] = self.area(strip).corners();
            let ends = [left - Point::new(5.0, 0.0), right + Point::new(5.0, 0.0)]
                .map(|end| stage.frame.place(end));
            let track = vec![
                (frame_at(start), Point::ZERO),
                (frame_at(start + self.span), Point::new(0.0, HEIGHT * stage.frame.scale)),
            ];
            let timing = Timing {
                shown: frame_at(start)..frame_at((start + self.span).min(stage.timeline.end())),
                track,
            };
            Group {
                items: vec![Path::line(ends).stroked(stage.pen(Role::Ink, 2.0))],
                timing,
                ..Group::default()
            }
            .into()
        })
    }
}
