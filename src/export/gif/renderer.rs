//! Drawing what changes from one frame to the next, by damage tracking.
//!
//! The marks that never change are drawn once. For each frame, the *damage* is the bounds of every
//! mark that has appeared, gone or moved since the frame before, and only that is drawn again. It
//! comes from the scene and not from pixels, so frames can be drawn in any order.
//!
//! How a path's edge is drawn depends on where it is cut off, so all is drawn in fixed bands.
//! Otherwise a mark that stands still would flicker as damage passes over it.

use tiny_skia::{IntRect, Pixmap};

use super::color_table::ColorTable;
use crate::export::raster::{Rasterizer, Shown, area_of};
use crate::parallel;
use crate::scene::{Palette, Point, Rect, Scene};

const BAND_HEIGHT: u32 = 48;

/// A part of a frame, as indices of colours.
pub struct FramePatch {
    pub area: IntRect,
    pub colors: Vec<u8>,
}

pub struct FrameRenderer<'a> {
    rasterizer: Rasterizer<'a>,
    /// Each with what lies under all that moves.
    bands: Vec<(IntRect, Pixmap)>,
    /// How many of the first marks are in those.
    fixed_marks: usize,
}

impl<'a> FrameRenderer<'a> {
    pub fn new(scene: &'a Scene, palette: &'a Palette) -> Self {
        let band_at = |top| {
            IntRect::from_xywh(0, top as i32, scene.width, BAND_HEIGHT.min(scene.height - top))
        };
        let bands: Vec<_> =
            (0..scene.height).step_by(BAND_HEIGHT as usize).filter_map(band_at).collect();
        let rasterizer = Rasterizer::new(scene, palette);
        let fixed_marks = rasterizer.fixed_marks();
        let fixed: Vec<_> =
            rasterizer.shown_at(0.0).take_while(|mark| mark.index < fixed_marks).collect();
        let bands = parallel::map(&bands, |&band| {
            (band, rasterizer.paint(band, 0.0, true, meeting(&fixed, &[area_of(band)])))
        });
        Self { rasterizer, bands, fixed_marks }
    }

    /// The marks to draw at `time`, and the areas that may differ from the moment `before`.
    fn marks_and_damage(&self, before: Option<f64>, time: f64) -> (Vec<Shown>, Option<Vec<Rect>>) {
        let at = |time| {
            Vec::from_iter(
                self.rasterizer.shown_at(time).filter(|mark| mark.index >= self.fixed_marks),
            )
        };
        let now = at(time);
        let changed =
            before.map(at).map(|then| only_in(&now, &then).chain(only_in(&then, &now)).collect());
        (now, changed)
    }

    /// For each of `times`, the whole of each band that differs from the time before.
    pub fn changed_bands(&self, times: &[f64]) -> Vec<Pixmap> {
        let befores = [None].into_iter().chain(times.iter().copied().map(Some));
        let of_moment = |(before, &time): (Option<f64>, &f64)| {
            let (marks, changed) = self.marks_and_damage(before, time);
            let differs = |band| {
                changed
                    .as_ref()
                    .is_none_or(|changed| changed.iter().any(|place| place.meets(area_of(band))))
            };
            parallel::map(&self.bands, |(band, ground)| {
                differs(*band).then(|| {
                    self.rasterizer.paint_over(
                        ground.clone(),
                        *band,
                        time,
                        meeting(&marks, &[area_of(*band)]),
                    )
                })
            })
        };
        befores.zip(times).flat_map(of_moment).flatten().collect()
    }

    /// Band by band, and in each from left to right.
    pub fn patches(&self, before: Option<f64>, time: f64, table: &ColorTable) -> Vec<FramePatch> {
        let (marks, changed) = self.marks_and_damage(before, time);
        let mut patches = Vec::new();
        for (band, ground) in &self.bands {
            let areas = changed
                .as_ref()
                .map_or_else(|| vec![*band], |changed| joined_within(changed, *band));
            if areas.is_empty() {
                continue;
            }
            let near: Vec<_> = areas
                .iter()
                .map(|area| area_of(*area).grown(1.0).intersection(area_of(*band)))
                .collect();
            let pixmap =
                self.rasterizer.paint_over(ground.clone(), *band, time, meeting(&marks, &near));
            patches.extend(areas.into_iter().map(|area| {
                let rows = pixmap
                    .pixels()
                    .chunks_exact(band.width() as usize)
                    .skip((area.y() - band.y()) as usize);
                let mut colors = Vec::new();
                for row in rows.take(area.height() as usize) {
                    colors.extend(
                        row[area.x() as usize..area.right() as usize]
                            .iter()
                            .map(|pixel| table.nearest(*pixel)),
                    );
                }
                FramePatch { area, colors }
            }));
        }
        patches
    }
}

fn meeting<'a>(marks: &'a [Shown], areas: &'a [Rect]) -> impl Iterator<Item = usize> + 'a {
    marks
        .iter()
        .filter(|mark| areas.iter().any(|area| mark.visible.meets(*area)))
        .map(|mark| mark.index)
}

/// Where those of `marks` are that `others` lacks, or has elsewhere. Both are in drawing order.
fn only_in<'a>(marks: &'a [Shown], others: &'a [Shown]) -> impl Iterator<Item = Rect> + 'a {
    let mut others = others.iter().peekable();
    let is_new = move |mark: &&Shown| {
        while others.next_if(|other| other.index < mark.index).is_some() {}
        others.peek() != Some(mark)
    };
    marks.iter().filter(is_new).map(|mark| mark.visible)
}

/// The pixels of `band` that `damage` touch, as rectangles side by side.
fn joined_within(damage: &[Rect], band: IntRect) -> Vec<IntRect> {
    let mut damage: Vec<_> = damage
        .iter()
        .filter(|place| place.meets(area_of(band)))
        .map(|place| place.grown(2.0))
        .collect();
    damage.sort_by(|a, b| a.min.x.total_cmp(&b.min.x));
    // Merges each into the one before, if their columns overlap.
    damage.dedup_by(|next, last| {
        let overlaps = next.min.x <= last.max.x;
        if overlaps {
            *last = last.union(*next);
        }
        overlaps
    });
    let in_pixels = |Rect { min: Point { x, y }, max }: Rect| {
        IntRect::from_ltrb(x as i32, y as i32, max.x as i32, max.y as i32)
    };
    damage.into_iter().filter_map(|place| in_pixels(place.intersection(area_of(band)))).collect()
}
