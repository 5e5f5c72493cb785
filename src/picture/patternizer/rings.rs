//! The walls as the game shows them: rings that close in on a polygon.

use super::{LEAD_IN, PatternStage, frame_at, time_at};
use crate::lang::patternizer::Leg;
use crate::picture::common::clock::{Clock, during};
use crate::scene::{Font, Group, Item, Path, Point, Rect, Role, Timing};
use crate::source::Problem;
use crate::source::words::decimal;

const RADIUS: f64 = 290.0;
pub const AREA: Rect = Rect {
    min: Point::new(-RADIUS - 20.0, -RADIUS - 20.0),
    max: Point::new(RADIUS + 20.0, RADIUS + 20.0),
};

/// Where the corners of the middle polygon are, and those of the ring that the player is on.
const HUB: f64 = 30.0;
const PLAYER: f64 = 44.0;

/// More thickness than this would squeeze the walls too thin to see.
const MOST_THICKNESS: f64 = 2000.0;

/// Pixels that walls can slide before single precision makes them jitter.
const LONGEST_SLIDE: f64 = 4e6;

pub struct Rings<'a> {
    stage: &'a PatternStage<'a>,
    /// Seconds from the player's ring to the rim.
    span: f64,
}

impl<'a> Rings<'a> {
    /// The moment at which the first wall arrives, with all that follows in view if it fits.
    pub fn overview(stage: &'a PatternStage) -> Self {
        let timeline = stage.timeline;
        Self {
            stage,
            span: (timeline.end() * 1.04)
                .clamp(300.0 / timeline.speed, MOST_THICKNESS / timeline.speed),
        }
    }

    pub fn note(&self) -> Option<String> {
        (self.span < self.stage.timeline.end()).then(|| {
            format!("The rings show the first {} s.", decimal((self.span * 100.0).round() / 100.0))
        })
    }

    fn radius_at(&self, time: f64) -> f64 {
        PLAYER + (RADIUS - PLAYER) * time / self.span
    }

    /// Side 0 is at the top, and the others follow clockwise.
    fn point(&self, side: u32, across: f64, radius: f64) -> Point {
        let corner = |number: f64| {
            Point::towards((number - 0.5) * 360.0 / f64::from(self.stage.timeline.sides) - 90.0)
        };
        corner(side.into()).lerp(corner(f64::from(side) + 1.0), across) * radius
    }

    fn piece(&self, side: u32, [inner, outer]: [f64; 2]) -> [Point; 4] {
        // A hair wider than its side, so that no seam shows between neighbours.
        let lap = |radius: f64| {
            0.25 / (self.point(side, 1.0, radius) - self.point(side, 0.0, radius)).length().max(1.0)
        };
        [
            (-lap(inner), inner),
            (-lap(outer), outer),
            (1.0 + lap(outer), outer),
            (1.0 + lap(inner), inner),
        ]
        .map(|(across, radius)| self.point(side, across, radius))
    }

    fn ground(&self) -> Vec<Item> {
        let stage = self.stage;
        let sides = self.stage.timeline.sides;
        let mut items = Vec::new();
        for side in 0..sides {
            let wedge = stage.polygon([
                Point::ZERO,
                self.point(side, 0.0, RADIUS),
                self.point(side, 1.0, RADIUS),
            ]);
            items.push(wedge.outlined(
                [Role::Thick, Role::Thin][side as usize % 2],
                stage.pen(Role::Line, 1.0),
            ));
            if side % sides.div_ceil(36) == 0 {
                let middle = self.point(side, 0.5, RADIUS);
                items.push(stage.font(13.0, Role::Muted).centred_on(
                    &side.to_string(),
                    stage.frame.place(middle + middle.unit() * 14.0),
                ));
            }
        }
        items
    }

    fn hub(&self) -> Item {
        let stage = self.stage;
        let corners = (0..stage.timeline.sides).map(|side| self.point(side, 0.0, HUB));
        stage.polygon(corners).outlined(Role::Paper, stage.pen(stage.wall_color(), 3.0))
    }

    fn player(&self, at: Point) -> Item {
        let stage = self.stage;
        Path::circle(stage.frame.place(at), 5.0 * stage.frame.scale)
            .outlined(stage.way_pen().color, stage.pen(Role::Paper, 1.5))
    }

    fn on_leg(&self, leg: &Leg, time: f64) -> Point {
        let share = ((time - leg.times[0]) / (leg.times[1] - leg.times[0])).clamp(0.0, 1.0);
        self.point(
            leg.side,
            leg.across[0] + (leg.across[1] - leg.across[0]) * share,
            self.radius_at(time),
        )
    }

    pub fn draw(&self) -> Vec<Item> {
        let stage = self.stage;
        let timeline = self.stage.timeline;
        let mut items = self.ground();
        for (index, wall) in
            timeline.walls.iter().enumerate().take_while(|(_, wall)| wall.time < self.span)
        {
            let radii =
                [wall.time, timeline.end_of(wall).min(self.span)].map(|time| self.radius_at(time));
            items.push(stage.wall(index, self.piece(timeline.side_of(wall), radii)));
        }
        items.push(self.hub());
        let in_view =
            stage.way.legs.iter().filter(|leg| leg.times[1] > 0.0 && leg.times[0] < self.span);
        let points: Vec<_> = in_view
            .flat_map(|leg| leg.times.map(|time| self.on_leg(leg, time.clamp(0.0, self.span))))
            .collect();
        items.push(
            Path::line(points.iter().map(|point| stage.frame.place(*point)))
                .stroked(stage.way_pen()),
        );
        items.extend(points.first().map(|start| self.player(*start)));
        if let Some((time, side)) = stage.way.dead_end.filter(|(time, _)| *time < self.span) {
            items.extend(stage.cross(points.last().copied().unwrap_or(self.point(
                side,
                0.5,
                self.radius_at(time),
            ))));
        }
        items
    }
}

/// Each side's walls slide down its wedge as one, while the player follows the way.
pub fn in_motion(stage: &PatternStage, clock: &Clock) -> Result<Option<Item>, Problem> {
    let timeline = stage.timeline;
    let scale = stage.frame.scale;
    let rings = Rings { stage, span: LEAD_IN };
    let mut wedges = vec![Vec::new(); timeline.sides as usize];
    // Only what passes while the clock runs is drawn, measured from its start.
    let [start, end] = [clock.steps.start, clock.steps.end].map(time_at);
    if rings.radius_at(end - start) * scale > LONGEST_SLIDE {
        return Err(Problem::limit("this pattern is too long to animate at this size")
            .terminal_help("choose a part of it with --range"));
    }
    let first = start - LEAD_IN;
    let last = end + 2.0 * LEAD_IN;
    let walls = timeline.walls.iter().enumerate();
    for (index, wall) in walls.filter(|(_, wall)| timeline.end_of(wall) > first && wall.time < last)
    {
        // As wide as the wedge is at the rim; the clip cuts it to size on the way in.
        let side = timeline.side_of(wall);
        let half = rings.point(side, 1.0, RADIUS) - rings.point(side, 0.5, RADIUS);
        let [near, far] = [wall.time, timeline.end_of(wall)]
            .map(|time| rings.point(side, 0.5, rings.radius_at(time.clamp(first, last) - start)));
        wedges[side as usize]
            .push(stage.wall(index, [near - half, far - half, far + half, near + half]));
    }
    let mut items = rings.ground();
    for (walls, side) in wedges.into_iter().zip(0..).filter(|(walls, _)| !walls.is_empty()) {
        let key = |time: f64| {
            (
                frame_at(time),
                rings.point(side, 0.5, (PLAYER - rings.radius_at(time - start)) * scale),
            )
        };
        let timing = Timing { track: vec![key(start), key(end)], ..Timing::default() };
        let clip = Some(stage.polygon(rings.piece(side, [HUB, RADIUS])));
        items.push(Group { items: walls, clip, timing, ..Group::default() }.into());
    }
    items.push(rings.hub());

    let at = |leg: &Leg, end: usize| {
        (frame_at(leg.times[end]), rings.point(leg.side, leg.across[end], PLAYER * scale))
    };
    let track: Vec<_> = stage
        .way
        .legs
        .first()
        .map(|leg| at(leg, 0))
        .into_iter()
        .chain(stage.way.legs.iter().map(|leg| at(leg, 1)))
        .collect();
    if let Some(((time, _), (_, spot))) = stage.way.dead_end.zip(track.last()) {
        let mut hit = stage.cross(*spot * (1.0 / scale)).to_vec();
        hit.push(
            Font::bold(13.0 * scale, Role::Fault).centred_on("hit", stage.frame.place(Point::ZERO)),
        );
        items.push(during(frame_at(time)..f64::INFINITY, hit));
    }
    let shown =
        f64::NEG_INFINITY..stage.way.dead_end.map_or(f64::INFINITY, |(time, _)| frame_at(time));
    items.push(
        Group {
            items: vec![rings.player(Point::ZERO)],
            timing: Timing { shown, track },
            ..Group::default()
        }
        .into(),
    );
    Ok((!clock.steps.is_empty()).then(|| during(f64::NEG_INFINITY..clock.steps.end as f64, items)))
}
