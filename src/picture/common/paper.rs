//! The size on paper that follows from lengths in units such as millimetres.
//!
//! A scene is always laid out in CSS pixels, 96 to the inch. Only its exporter applies the units.

use std::borrow::Cow;

use super::frame::check_size;
use super::measure::Measure;
use super::options::PictureOptions;
use crate::scene::{POINTS_PER_PIXEL, Point, PrintSize, Scene};
use crate::source::Problem;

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

    fn width_on_paper(&self) -> Option<f64> {
        let width = self.measures.width.filter(|it| it.is_on_paper)?;
        (Some(width.whole_pixels()) == self.width).then_some(width.pixels)
    }

    /// The margin in pixels, if it was given with a unit. Such a margin is an empty border. One in
    /// pixels keeps its released meaning: it lies inside a program's picture, and the tiling ignores it.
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

    /// The options to draw any other picture with, so that it fits inside its margin and its page.
    pub(crate) fn inside_margin(&self) -> Result<Cow<'_, Self>, Problem> {
        let (page, margin) = (self.size_on_paper(), self.margin_on_paper());
        if page.is_none() && margin.is_none() {
            return Ok(Cow::Borrowed(self));
        }
        if page.is_some() && self.width.is_some() {
            return Err(Problem::invalid("give a size or a width, not both"));
        }
        let outer_width = page.map(|[width, _]| width).or(self.exact_width());
        let shortest =
            outer_width.into_iter().chain(page.map(|[_, height]| height)).reduce(f64::min);
        let borders = 2.0 * margin.unwrap_or(0.0);
        if shortest.is_some_and(|side| side - borders < 1.0) {
            return Err(Problem::invalid("the margin leaves no room for the drawing")
                .terminal_help("give a larger --size or --width, or a smaller --margin"));
        }
        let is_fitted = page.is_none() || self.scale.is_none();
        Ok(Cow::Owned(Self {
            width: outer_width.filter(|_| is_fitted).map(|width| (width - borders).ceil() as u32),
            margin: self.margin.filter(|_| margin.is_none()),
            ..self.clone()
        }))
    }

    fn exact_width(&self) -> Option<f64> {
        self.width_on_paper().or(self.width.map(f64::from))
    }

    /// Gives a scene that was drawn [inside its margin](Self::inside_margin) that margin, its page
    /// and its size on paper, if any of its lengths has a unit.
    pub(crate) fn put_on_paper(&self, scene: &mut Scene) -> Result<(), Problem> {
        let page = self.size_on_paper().map(|[width, height]| Point::new(width, height));
        let has_unit = page.is_some()
            || self.is_scale_on_paper()
            || self.width_on_paper().or(self.margin_on_paper()).is_some()
            || self.is_plot && self.tiling_look.line_width.is_some_and(|width| width.is_on_paper);
        if !has_unit {
            self.apply(None, false, scene);
            return Ok(());
        }
        let drawn = scene.area().max;
        let borders = Point::new(2.0, 2.0) * self.margin_on_paper().unwrap_or(0.0);
        // A picture is drawn on whole pixels, so it may be a fraction too wide. It may also be too
        // tall for its page. It is then shrunk by making its pixels smaller.
        let shrinking = match (page.map(|page| page - borders), self.exact_width()) {
            (Some(room), _) => (room.x / drawn.x).min(room.y / drawn.y).min(1.0),
            (None, Some(width)) => (width - borders.x) / drawn.x,
            (None, None) => 1.0,
        };
        if page.is_some() && self.scale.is_some() && shrinking < 1.0 {
            return Err(Problem::invalid("at this scale the picture does not fit on its page")
                .terminal_help("leave out --scale to make it fit, or give a larger --size"));
        }
        let extent =
            page.map_or(drawn + borders * (1.0 / shrinking), |page| page * (1.0 / shrinking));
        check_size(extent.x, extent.y)?;
        scene.centre_on(extent);
        let size = PrintSize { extent, points_per_pixel: shrinking * POINTS_PER_PIXEL };
        self.apply(Some(size), self.width_on_paper().is_none() && self.width.is_some(), scene);
        Ok(())
    }

    /// A raster whose size was given in pixels keeps those, unless it is given a resolution too.
    fn apply(&self, size: Option<PrintSize>, is_sized_in_pixels: bool, scene: &mut Scene) {
        scene.print_size = size;
        scene.dpi = self.dpi.or((is_sized_in_pixels && size.is_some()).then_some(CSS_DPI));
    }
}
