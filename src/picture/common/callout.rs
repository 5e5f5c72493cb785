//! A highlight's label, in free space and with a leader.

use rustc_hash::FxHashSet;

use super::caption::wrap_text;
use super::frame::Frame;
use super::labeling::{Anchor, LabelPlacer, LabelRequest, NO_OWNER};
use crate::scene::{Font, Group, Item, Path, Point, Rect, Role, Segment, Stroke};

/// In ems: the unit of distance, and the grain at which lines and fills are noted.
const UNIT: f64 = 6.0;
const GRAIN: f64 = 0.9;

/// What covering one grain of a line or a fill costs, in units.
const COVERING_COST: f64 = 0.22;

const COLUMNS: usize = 24;
const MOST_ROWS: usize = 8;
const MOST_ANCHORS: usize = 32;

pub struct Callouts {
    placer: LabelPlacer,
    em: f64,
    /// The grains that are obstacles already.
    noted: FxHashSet<[i64; 2]>,
}

impl Callouts {
    /// No callout covers any writing among `items`, and each covers as little else as it can.
    pub fn new(frame: &Frame, items: &[Item]) -> Self {
        let em = frame.em();
        let mut callouts = Self {
            placer: LabelPlacer::new(frame.body.grown(-em * 0.4), em * UNIT),
            em,
            noted: FxHashSet::default(),
        };
        callouts.avoid(items, frame.body);
        callouts
    }

    fn avoid(&mut self, items: &[Item], body: Rect) {
        for item in items {
            match item {
                Item::Group(group) => self.avoid(&group.items, body),
                Item::Text(text_run) if text_run.bounds().meets(body) => {
                    self.placer.reserve(text_run.bounds().grown(self.em * 0.45))
                }
                Item::Path(shape) if shape.fill.is_some() || shape.stroke.is_some() => {
                    let mut from = Point::ZERO;
                    for (segment, to) in
                        shape.path.segments().filter_map(|segment| Some((segment, segment.end()?)))
                    {
                        if !matches!(segment, Segment::Move(_))
                            && Rect::around([from, to]).meets(body)
                        {
                            let steps = ((to - from).length() / (self.em * GRAIN))
                                .ceil()
                                .clamp(1.0, 1000.0);
                            (0..=steps as u32)
                                .for_each(|step| self.note(from.lerp(to, f64::from(step) / steps)));
                        }
                        from = to;
                    }
                }
                _ => {}
            }
        }
    }

    fn note(&mut self, point: Point) {
        if self.noted.insert([point.x, point.y].map(|along| (along / (self.em * GRAIN)) as i64)) {
            self.placer.discourage(
                Rect::around([point]).grown(self.em * 0.5),
                COVERING_COST,
                NO_OWNER,
            );
        }
    }

    /// The leader ends on one of the edges of `rim`. There may be no room.
    pub fn place(&mut self, text: &str, hue: Role, rim: &[[Point; 2]]) -> Option<Item> {
        let em = self.em;
        let font = Font::bold(self.em, Role::Ink);
        let lines = wrap_text(text, COLUMNS, MOST_ROWS);
        let width = lines.iter().map(|line| font.width(line)).fold(0.0, f64::max);
        let size = Point::new(width + em * 1.2, em * (0.7 + 1.25 * lines.len() as f64));
        let spread = rim.iter().step_by(rim.len().div_ceil(MOST_ANCHORS).max(1));
        let anchors: Vec<_> =
            spread.map(|[from, to]| Anchor { at: from.lerp(*to, 0.5), cost: 0.0 }).collect();
        // The spot has a border, so that the leader is always long enough to be seen.
        let spot = self.placer.place(&LabelRequest {
            size: size + Point::new(em, em) * 1.6,
            anchors: &anchors,
            own: 0..0,
            rival: None,
        })?;
        let area = spot.area.grown(-em * 0.8);
        let pen = Stroke::round(hue, em * 0.14);
        let leader = [spot.anchor, area.nearest_to(spot.anchor)];
        (0..=8).for_each(|step| self.note(leader[0].lerp(leader[1], f64::from(step) / 8.0)));
        let mut items = vec![
            Path::line([leader[0], leader[1], leader[1].lerp(area.centre(), 0.2)]).stroked(pen),
            Path::circle(spot.anchor, em * 0.26).filled(hue),
            Path::rounded_rectangle(area, em * 0.4)
                .outlined(Role::Paper.tinted_with(hue, 0.4), pen),
        ];
        let start = |row: usize| area.min + Point::new(em * 0.6, em * (0.975 + 1.25 * row as f64));
        items
            .extend(lines.iter().enumerate().map(|(row, line)| font.starting_at(line, start(row))));
        Some(Group { items, tooltip: Some(text.to_owned()), ..Group::default() }.into())
    }
}
