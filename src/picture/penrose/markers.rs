//! Badges for where a run started and how it ended.

use super::Stage;
use super::stretch::Course;
use crate::lang::{Ending, Status};
use crate::picture::common::tiles::TileOutline;
use crate::scene::{Item, Path, Point, Rect, Role, Stroke};
use crate::tiling::{Pose, Side};

/// In edges.
pub const RADIUS: f64 = 0.15;

#[derive(Clone, Copy)]
pub enum Badge {
    /// Pointing the way the run sets off.
    Start(Point),
    Halted,
    Left,
    Stopped,
    Fault,
}

impl Badge {
    pub fn of(ending: &Ending) -> Self {
        match ending.status {
            Status::Halted => Self::Halted,
            Status::Left => Self::Left,
            Status::Limit => Self::Stopped,
            Status::Error => Self::Fault,
        }
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::Start(_) => "start",
            Self::Halted => "halted",
            Self::Left => "left",
            Self::Stopped => "stopped",
            Self::Fault => "fault",
        }
    }

    pub fn draw(self, centre: Point, radius: f64) -> Vec<Item> {
        let at = |x: f64, y: f64| centre + Point::new(x, y) * radius;
        let two_lines = |ends: [[Point; 2]; 2]| {
            let mut path = Path::line(ends[0]);
            path.add_line(ends[1]);
            path.stroked(Stroke::round(Role::Paper, radius * 0.27))
        };
        let sign = match self {
            Self::Start(way) => {
                let wing = way.right() * 0.46;
                let corners = [way * 0.7, wing - way * 0.46, way * -0.18, wing * -1.0 - way * 0.46];
                Path::polygon(corners.map(|corner| centre + corner * radius)).filled(Role::Paper)
            }
            Self::Halted => {
                Path::rectangle(Rect::around([centre]).grown(radius * 0.42)).filled(Role::Paper)
            }
            Self::Left => two_lines([-0.42, 0.42].map(|y| [at(-0.18, y), at(0.28, 0.0)])),
            Self::Stopped => two_lines([-0.27, 0.27].map(|x| [at(x, -0.38), at(x, 0.38)])),
            Self::Fault => two_lines([-0.36, 0.36].map(|x| [at(x, -0.36), at(-x, 0.36)])),
        };
        let color = if matches!(self, Self::Fault) { Role::Fault } else { Role::Ink };
        vec![
            Path::circle(centre, radius).outlined(color, Stroke::round(Role::Paper, radius * 0.16)),
            sign,
        ]
    }
}

/// The start, and the end if there is one, each with its centre.
pub fn badges(stage: &Stage) -> Vec<(Badge, Point)> {
    let origin = stage.outline(&Pose::ORIGIN);
    let entry = origin.middle(Side::South);
    let end = stage.run.as_ref().zip(last_tile(stage)).map(|(run, outline)| {
        // Towards the sharp corner further from the start badge: no glyph reaches there.
        let axis = outline.long_axis().unit();
        let shift = (stage.frame.scale * 0.52).copysign(axis.dot(outline.centre() - entry));
        (Badge::of(&run.ending), outline.centre() + axis * shift)
    });
    [(Badge::Start((origin.centre() - entry).unit()), entry)].into_iter().chain(end).collect()
}

pub fn draw(stage: &Stage, outlines_last_tile: bool) -> Vec<Item> {
    draw_at(stage, &badges(stage), outlines_last_tile)
}

pub fn draw_at(stage: &Stage, badges: &[(Badge, Point)], outlines_last_tile: bool) -> Vec<Item> {
    let radius = (RADIUS * stage.frame.scale).max(3.0);
    let mut items = badges[0].0.draw(badges[0].1, radius);
    let (Some((badge, centre)), Some(outline), Some(run)) =
        (badges.get(1), last_tile(stage), &stage.run)
    else {
        return items;
    };
    let color = if matches!(badge, Badge::Fault) { Role::Fault } else { Role::Ink };
    let border = outline.path().stroked(Stroke::round(color, stage.frame.scale * 0.045));
    let mut end = Vec::from_iter((outlines_last_tile || color == Role::Fault).then_some(border));
    end.extend(badge.draw(*centre, radius));
    stage.clock.show_from(run.ending.steps, end, &mut items);
    items
}

pub fn last_tile(stage: &Stage) -> Option<TileOutline> {
    let run = stage.run.as_ref()?;
    let on_the_way = stage
        .stretches
        .iter()
        .rfind(|stretch| stretch.exit == run.exit && stretch.course != Course::Away);
    let blank = on_the_way.filter(|_| run.blanks_passed > 0).and_then(|stretch| {
        stretch.blanks.get(run.blanks_passed as usize - 1).or(stretch.blanks.last())
    });
    match blank {
        Some((pose, _)) => Some(stage.outline(pose)),
        None => run.exit.origin().map(|(glyph, _)| stage.glyph_outline(glyph)),
    }
}
