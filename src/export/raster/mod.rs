//! Drawing any rectangle of a scene, at any time, to pixels.
//!
//! The scene is first flattened into a display list ([`marks`]). A rectangle then gets the paper,
//! the blank tiles ([`mosaic`]), and those marks that the caller picks for it. tiny-skia draws
//! them, except for strokes that need their true weight ([`coverage`]). Pixels have premultiplied
//! alpha.

mod coverage;
mod marks;
pub mod mosaic;

use tiny_skia::{FillRule, IntRect, Mask, Paint, Pixmap, PixmapPaint, Transform};

use crate::scene::{Palette, Point, Rect, Rgba, Scene};
use marks::{DisplayList, GroupId, GroupState, Ink, Mark};

/// A scene made ready for drawing in pieces.
pub struct Rasterizer<'a> {
    scene: &'a Scene,
    palette: &'a Palette,
    marks: DisplayList<'a>,
}

/// A mark at some moment.
#[derive(Clone, Copy, PartialEq)]
pub struct Shown {
    pub index: usize,
    pub bounds: Rect,
    /// The part of its bounds that is not clipped away.
    pub visible: Rect,
}

pub fn area_of(rect: IntRect) -> Rect {
    Rect::sized(
        Point::new(rect.x().into(), rect.y().into()),
        rect.width().into(),
        rect.height().into(),
    )
}

impl<'a> Rasterizer<'a> {
    pub fn new(scene: &'a Scene, palette: &'a Palette) -> Self {
        Self { scene, palette, marks: DisplayList::of(scene, palette) }
    }

    /// The time of the finished picture.
    pub fn end(&self) -> f64 {
        self.scene.timeline.as_ref().map_or(f64::MAX, |timeline| timeline.steps.end)
    }

    /// The marks that are shown at `time`, in drawing order, with where they are.
    pub fn shown_at(&self, time: f64) -> impl Iterator<Item = Shown> {
        let offsets = self.marks.offsets_at(time);
        self.marks.marks.iter().enumerate().filter_map(move |(index, mark)| {
            let bounds = mark.bounds.placed(1.0, offsets[mark.group_id.index()]?);
            let visible = bounds.intersection(self.marks.groups[mark.group_id.index()].visible);
            (visible.width() >= 0.0 && visible.height() >= 0.0).then_some(Shown {
                index,
                bounds,
                visible,
            })
        })
    }

    /// Draws the given marks over the scene's ground. `opaque` overrides a transparent scene.
    pub fn paint(
        &self,
        rect: IntRect,
        time: f64,
        opaque: bool,
        marks: impl Iterator<Item = usize>,
    ) -> Pixmap {
        let paper =
            (opaque || !self.scene.transparent).then(|| self.palette.resolve(self.scene.paper));
        let ground = paper.map_or([0; 4], pixel_of);
        let count = rect.width() as usize * rect.height() as usize;
        let mut pixels = Vec::with_capacity(count);
        if let Some(mosaic) = &self.scene.mosaic {
            let shades = mosaic::colors(mosaic, self.palette, paper);
            let colors = std::array::from_fn(|at| shades.get(at).copied().map_or(ground, pixel_of));
            mosaic::paint(mosaic, &colors, ground, rect, &mut pixels);
        }
        pixels.resize(count, ground);
        let pixmap = Pixmap::from_vec(pixels.into_flattened(), rect.size())
            .expect("a band is never wider than the limit");
        self.paint_over(pixmap, rect, time, marks)
    }

    /// How many of the first marks are there at all times, and never move.
    pub fn fixed_marks(&self) -> usize {
        self.marks.marks.iter().take_while(|mark| mark.group_id == GroupId::ROOT).count()
    }

    /// Draws more marks on what has been painted of `rect`.
    pub fn paint_over(
        &self,
        mut pixmap: Pixmap,
        rect: IntRect,
        time: f64,
        marks: impl Iterator<Item = usize>,
    ) -> Pixmap {
        let corner = area_of(rect).min;
        let mut samples = coverage::Coverage::default();
        // The mask of the last clip is kept, because marks with the same clip follow each other.
        let mut mask: Option<(GroupId, Mask)> = None;
        for mark in marks.map(|index| &self.marks.marks[index]) {
            let Some(offset) = self.marks.offset_at(mark.group_id, time) else { continue };
            let GroupState { clipped_by, .. } = self.marks.groups[mark.group_id.index()];
            if mask.as_ref().map(|(owner, _)| *owner) != clipped_by {
                mask = clipped_by.and_then(|owner| Some((owner, self.mask(owner, rect, time)?)));
            }
            let visible = area_of(rect).placed(1.0, offset * -1.0);
            if let Ink::Exact(outline) = &mark.ink {
                outline.draw(
                    mark.color,
                    visible,
                    mask.as_ref().map(|(_, mask)| mask),
                    &mut samples,
                    &mut pixmap,
                );
                continue;
            }
            draw(
                mark,
                &mut pixmap,
                translation(offset - corner),
                mask.as_ref().map(|(_, mask)| mask),
                visible,
            );
        }
        pixmap
    }

    fn mask(&self, owner: GroupId, rect: IntRect, time: f64) -> Option<Mask> {
        let group_id = &self.marks.groups[owner.index()];
        let offset = self.marks.offset_at(group_id.parent, time)? - area_of(rect).min;
        let mut mask = Mask::new(rect.width(), rect.height())?;
        mask.fill_path(group_id.clip.as_ref()?, FillRule::Winding, true, translation(offset));
        Some(mask)
    }
}

fn pixel_of(color: Rgba) -> [u8; 4] {
    let color = skia_color(color).premultiply().to_color_u8();
    [color.red(), color.green(), color.blue(), color.alpha()]
}

fn translation(offset: Point) -> Transform {
    Transform::from_translate(offset.x as f32, offset.y as f32)
}

fn skia_color(Rgba { rgb: [red, green, blue], alpha }: Rgba) -> tiny_skia::Color {
    tiny_skia::Color::from_rgba8(red, green, blue, alpha)
}

fn draw(mark: &Mark, pixmap: &mut Pixmap, shift: Transform, mask: Option<&Mask>, visible: Rect) {
    let mut paint = Paint::default();
    paint.set_color(skia_color(mark.color));
    match &mark.ink {
        Ink::Fill(path, transform) => {
            pixmap.fill_path(path, &paint, FillRule::Winding, transform.post_concat(shift), mask);
        }
        Ink::Stroke(path, stroke) => pixmap.stroke_path(path, &paint, stroke, shift, mask),
        // `paint_over` draws these, and a layer never holds one.
        Ink::Exact(_) => {}
        Ink::Layer(pieces) => {
            let Some(mut layer) = Pixmap::new(pixmap.width(), pixmap.height()) else { return };
            for piece in pieces.iter().filter(|piece| piece.bounds.meets(visible)) {
                draw(piece, &mut layer, shift, None, visible);
            }
            let blend = PixmapPaint {
                opacity: f32::from(mark.color.alpha) / 255.0,
                ..PixmapPaint::default()
            };
            pixmap.draw_pixmap(0, 0, layer.as_ref(), &blend, Transform::identity(), mask);
        }
    }
}
