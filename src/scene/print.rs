//! How large a scene is on paper, and how many pixels a raster of it has.

use std::borrow::Cow;

use super::{POINTS_PER_PIXEL, Point, Rect, Scene};

const POINTS_PER_INCH: f64 = 72.0;
pub const MILLIMETRES_PER_INCH: f64 = 25.4;

/// The resolution of a raster that has a size on paper, unless the user gives another.
const USUAL_DPI: f64 = 300.0;

/// The size of a scene on paper.
#[derive(Clone, Copy)]
pub struct PrintSize {
    /// The page's width and height in the scene's pixels. They need not be whole, so they can be
    /// a fraction less than the scene's own.
    pub extent: Point,
    pub points_per_pixel: f64,
}

impl PrintSize {
    /// With 96 of the scene's pixels to an inch, as in CSS.
    pub fn of_css_pixels(extent: Point) -> Self {
        Self { extent, points_per_pixel: POINTS_PER_PIXEL }
    }

    pub fn points(self) -> Point {
        self.extent * self.points_per_pixel
    }

    pub fn inches(self) -> Point {
        self.points() * (1.0 / POINTS_PER_INCH)
    }
}

impl Scene {
    /// The part of the scene that is on the page.
    pub fn page(&self) -> Rect {
        self.print_size.map_or(self.area(), |size| Rect { min: Point::ZERO, max: size.extent })
    }

    /// The dots to an inch that a raster file states.
    pub fn resolution(&self) -> Option<f64> {
        self.dpi.or(self.print_size.map(|_| USUAL_DPI))
    }

    pub fn raster_size(&self) -> (u32, u32) {
        let Some((size, dpi)) = self.print_size.zip(self.resolution()) else {
            return (self.width, self.height);
        };
        let Point { x, y } = size.inches() * dpi;
        (x.round().max(1.0) as u32, y.round().max(1.0) as u32)
    }

    /// The scene with one of its pixels to each pixel of a raster.
    pub fn for_raster(&self) -> Cow<'_, Self> {
        let Some((size, dpi)) = self.print_size.zip(self.resolution()) else {
            return Cow::Borrowed(self);
        };
        let mut scene = Self { print_size: None, dpi: Some(dpi), ..self.clone() };
        scene.magnify(size.points_per_pixel / POINTS_PER_INCH * dpi, self.raster_size());
        Cow::Owned(scene)
    }
}
