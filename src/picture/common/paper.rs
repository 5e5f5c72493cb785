//! The size on paper that follows from lengths in units such as millimetres.
//!
//! A scene is always laid out in CSS pixels, 96 to the inch. Only its exporter applies the units.

use super::measure::Measure;
use super::options::PictureOptions;
use crate::scene::{POINTS_PER_PIXEL, Point, PrintSize, Scene};

const CSS_DPI: f64 = 96.0;

impl PictureOptions {
    pub(crate) fn set_scale(&mut self, scale: Measure) {
        (self.scale, self.measures.scale) = (Some(scale.pixels), Some(scale));
    }

    pub(crate) fn set_width(&mut self, width: Measure) {
        (self.width, self.measures.width) = (Some(width.whole_pixels()), Some(width));
    }

    pub(crate) fn set_margin(&mut self, margin: Measure) {
        (self.margin, self.measures.margin) = (Some(margin.pixels), Some(margin));
    }

    pub(crate) fn set_size(&mut self, size: [Measure; 2]) {
        (self.size, self.measures.size) = (size.map(Measure::whole_pixels).into(), Some(size));
    }

    /// The size of the bare tiling in pixels, which need not be whole.
    pub(crate) fn exact_size(&self) -> Point {
        let [width, height] =
            self.size_on_paper().unwrap_or([self.size.0, self.size.1].map(f64::from));
        Point::new(width, height)
    }

    fn size_on_paper(&self) -> Option<[f64; 2]> {
        let size = self.measures.size.filter(|size| size[0].is_on_paper)?;
        (self.size == size.map(Measure::whole_pixels).into()).then(|| size.map(|side| side.pixels))
    }

    fn is_scale_on_paper(&self) -> bool {
        self.measures.scale.is_some_and(|it| it.is_on_paper && Some(it.pixels) == self.scale)
    }

    /// The margin in pixels, if it was given with a unit. Only such a margin counts around the bare
    /// tiling, because released pictures of the tiling ignore one in pixels.
    pub(crate) fn margin_on_paper(&self) -> Option<f64> {
        let margin = self.measures.margin.filter(|it| it.is_on_paper);
        self.margin.filter(|pixels| margin.is_some_and(|it| it.pixels == *pixels))
    }

    /// Gives a picture of the bare tiling its size on paper, if any of its lengths has a unit.
    pub(crate) fn put_tiling_on_paper(&self, scene: &mut Scene) {
        let has_unit = self.size_on_paper().is_some()
            || self.is_scale_on_paper()
            || self.margin_on_paper().is_some()
            || self.tiling_look.line_width.is_some_and(|width| width.is_on_paper);
        let is_sized_in_pixels = self.size_on_paper().is_none() && self.measures.size.is_some();
        let size = has_unit.then(|| PrintSize::of_css_pixels(self.exact_size()));
        self.apply(size, is_sized_in_pixels, scene);
    }

    /// The same for any other picture.
    pub(crate) fn put_on_paper(&self, scene: &mut Scene) {
        let extent = scene.area().max;
        let width = self
            .measures
            .width
            .filter(|it| it.is_on_paper && Some(it.whole_pixels()) == self.width);
        let has_unit = self.is_scale_on_paper() || self.margin_on_paper().is_some();
        let size = match width {
            // The picture was drawn a fraction of a pixel too wide, and is shrunk to fit.
            Some(Measure { pixels, .. }) => {
                Some(PrintSize { extent, points_per_pixel: pixels / extent.x * POINTS_PER_PIXEL })
            }
            None => has_unit.then(|| PrintSize::of_css_pixels(extent)),
        };
        self.apply(size, width.is_none() && self.width.is_some(), scene);
    }

    /// A raster whose size was given in pixels keeps those, unless it is given a resolution too.
    fn apply(&self, size: Option<PrintSize>, is_sized_in_pixels: bool, scene: &mut Scene) {
        scene.print_size = size;
        scene.dpi = self.dpi.or((is_sized_in_pixels && size.is_some()).then_some(CSS_DPI));
    }
}
