//! Reading a picture as a shape for a program to fill.

use std::path::Path;

use super::raster::Raster;
use crate::api::Error;
use crate::lang::penrose::silhouette::Stencil;
use crate::settings::Options;
use crate::source::Problem;

/// An SVG is drawn in a square of this side, and a shape is sampled at no more points than this across.
const RESOLUTION: u32 = 1024;

/// What is opaque is taken for a background if it fills this share of the rectangle around it.
const BACKGROUND_SHARE: f64 = 0.95;

/// A picture whose lightest and darkest parts are closer than this has only one shade.
const LEAST_CONTRAST: u32 = u16::MAX as u32 / 10;

impl Options {
    /// Reads the shape that flow is to fill: the dark or opaque part of any picture that [`Raster::open`] reads.
    pub fn open_shape(&mut self, path: impl AsRef<Path>) -> Result<(), Error> {
        let path = path.as_ref();
        let mut reading = self.clone();
        (reading.svg_size, reading.uses_browser) = (Some((RESOLUTION, RESOLUTION)), false);
        let raster = Raster::open(path, &reading)?;
        let name = path.display();
        let is_inside = inside_of(&raster);
        let bounds = Extent::of(&raster, &is_inside).ok_or_else(|| {
            let message = format!("the shape {name} is empty: no part of it is dark or opaque");
            Error::usage(message, "draw it dark on a light background, or on a transparent one")
        })?;
        let stencil = bounds.sample(&is_inside).ok_or_else(|| {
            let help = "fill its outlines, or make its lines bolder";
            Error::usage(format!("the shape {name} is too thin"), help)
        })?;
        self.use_stencil(path, stencil);
        Ok(())
    }

    /// A picture that replaced its own shape would lose that, and then change each time that it is drawn.
    pub(crate) fn refuse_to_draw_over_shape(&self, picture: &Path) -> Result<(), Problem> {
        let shape = self.shape_file().and_then(|shape| shape.canonicalize().ok());
        if shape.is_some() && shape == picture.canonicalize().ok() {
            let message = format!("the picture {} would replace its own shape", picture.display());
            return Err(Problem::invalid(message).help("give the shape another name"));
        }
        Ok(())
    }

    /// As [`Self::open_shape`], for a shape that a text names. The caller can blame the problem on that text.
    pub(crate) fn open_named_shape(&mut self, path: &Path) -> Result<(), Problem> {
        self.open_shape(path).map_err(|error| {
            let whole = error.to_string();
            let first_line = whole.lines().next().unwrap_or_default().trim_start_matches("error: ");
            let unplaced = error.unplaced_problem().filter(|_| whole.starts_with("error: "));
            unplaced.unwrap_or_else(|| match error {
                Error::Limit(_) => Problem::limit(first_line),
                _ => Problem::invalid(first_line),
            })
        })
    }
}

/// The rectangle around some pixels, and how many they are.
struct Extent {
    min: [u32; 2],
    max: [u32; 2],
    count: u64,
}

fn positions(raster: &Raster) -> impl Iterator<Item = (u32, u32)> + use<> {
    let (width, height) = raster.size();
    (0..height).flat_map(move |y| (0..width).map(move |x| (x, y)))
}

impl Extent {
    fn of(raster: &Raster, is_counted: impl Fn(u32, u32) -> bool) -> Option<Self> {
        let mut extent = Self { min: [u32::MAX; 2], max: [0; 2], count: 0 };
        for (x, y) in positions(raster).filter(|(x, y)| is_counted(*x, *y)) {
            extent.min = [extent.min[0].min(x), extent.min[1].min(y)];
            extent.max = [extent.max[0].max(x), y];
            extent.count += 1;
        }
        (extent.count > 0).then_some(extent)
    }

    fn size(&self) -> [u32; 2] {
        [0, 1].map(|axis| self.max[axis] - self.min[axis] + 1)
    }

    fn sample(&self, is_inside: impl Fn(u32, u32) -> bool) -> Option<Stencil> {
        let size = self.size();
        let cells = size.map(|side| side.min(RESOLUTION));
        let pixel = |axis: usize, cell: u32| {
            let middle = (2 * u64::from(cell) + 1) * u64::from(size[axis]);
            self.min[axis] + (middle / u64::from(2 * cells[axis])) as u32
        };
        let proportions = f64::from(size[0]) / f64::from(size[1]);
        Stencil::sampled(proportions, cells, |x, y| is_inside(pixel(0, x), pixel(1, y)))
    }
}

/// Tells which pixels are inside. Those are the opaque ones, but on a background they are the darker ones.
fn inside_of(raster: &Raster) -> impl Fn(u32, u32) -> bool {
    let most_opaque = positions(raster).map(|(x, y)| raster.pixel(x, y)[3]).max().unwrap_or(0);
    // The lightness of an opaque pixel, with the weights of Rec. 601.
    let shade = move |x, y| {
        let [red, green, blue, alpha] = raster.pixel(x, y).map(u32::from);
        (alpha > u32::from(most_opaque / 2)).then(|| (299 * red + 587 * green + 114 * blue) / 1000)
    };
    let has_background = Extent::of(raster, |x, y| shade(x, y).is_some()).is_some_and(|opaque| {
        opaque.count as f64
            >= BACKGROUND_SHARE * opaque.size().map(f64::from).iter().product::<f64>()
    });
    let shades = positions(raster).filter_map(|(x, y)| shade(x, y));
    let [darkest, lightest] =
        shades.fold([u32::MAX, 0], |[low, high], own| [low.min(own), high.max(own)]);
    let is_blank = darkest > u32::from(u16::MAX) - LEAST_CONTRAST;
    let too_light = match has_background {
        true if is_blank => 0,
        true if lightest - darkest >= LEAST_CONTRAST => darkest.midpoint(lightest),
        _ => u32::MAX,
    };
    move |x, y| shade(x, y).is_some_and(|own| own < too_light)
}
