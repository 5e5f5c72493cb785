//! Which pixels differ between two rasters, and the picture that shows them.
//!
//! The rasters are lined up at their top left corners. A pixel that only one of them has always counts as
//! changed. A pixel that both have is judged by `Tolerance::change_at`. Comparing whole rows or raw bytes is
//! a short cut that gives the same answer.

use rayon::prelude::*;

use super::antialias::{brightness, is_antialiased};
use super::raster::{Pixel, Raster};
use super::room::check_room;
use crate::api::Error;
use crate::settings::{Options, Tolerance};

#[derive(Clone, Copy, PartialEq)]
enum Change {
    None,
    Ignored,
    Real,
}

pub(super) struct PixelCounts {
    pub changed: u64,
    /// The number of pixels that either picture has.
    pub total: u64,
    /// The `[x, y, width, height]` of the box around the changed pixels.
    pub bounds: Option<[u32; 4]>,
}

/// A count of changed pixels, with their least and greatest `[x, y]`.
#[derive(Clone, Copy)]
struct Changes {
    count: u64,
    min: [u32; 2],
    max: [u32; 2],
}

impl Changes {
    const NONE: Self = Self { count: 0, min: [u32::MAX; 2], max: [0; 2] };

    fn at(x: u32, y: u32) -> Self {
        Self { count: 1, min: [x, y], max: [x, y] }
    }

    fn and(self, other: Self) -> Self {
        Self {
            count: self.count + other.count,
            min: [0, 1].map(|axis| self.min[axis].min(other.min[axis])),
            max: [0, 1].map(|axis| self.max[axis].max(other.max[axis])),
        }
    }

    /// The pixels of row `y` whose bytes differ.
    fn of_bytes<const SIZE: usize>(ours: &[u8], theirs: &[u8], y: u32) -> Self {
        let differs = || {
            ours.as_chunks::<SIZE>().0.iter().zip(theirs.as_chunks::<SIZE>().0).map(|(a, b)| a != b)
        };
        let ends =
            differs().position(|differs| differs).zip(differs().rposition(|differs| differs));
        ends.map_or(Self::NONE, |(first, last)| Self {
            count: differs().map(u32::from).sum::<u32>().into(),
            min: [first as u32, y],
            max: [last as u32, y],
        })
    }

    fn bounds(self) -> Option<[u32; 4]> {
        let Self { count, min, max } = self;
        (count > 0).then(|| [min[0], min[1], max[0] - min[0] + 1, max[1] - min[1] + 1])
    }

    /// Every pixel from `min` up to, but not including, `end`.
    fn in_box(min: [u32; 2], end: [u32; 2]) -> Self {
        match u64::from(end[0] - min[0]) * u64::from(end[1] - min[1]) {
            0 => Self::NONE,
            count => Self { count, min, max: end.map(|end| end - 1) },
        }
    }
}

impl Tolerance {
    pub(super) fn allowed_pixels(&self, total: u64) -> u64 {
        // Without the margin, rounding errors would make 29% of 100 pixels come out as 28.
        self.pixels.max((self.share * total as f64 + 1e-9) as u64)
    }

    pub(super) fn is_exact(&self) -> bool {
        self.threshold == 0.0
            && self.pixels == 0
            && self.share == 0.0
            && !self.ignore_antialiasing
            && self.ignored().is_empty()
    }

    fn is_exceeded(&self, a: Pixel, b: Pixel) -> bool {
        // Colour channels are weighted by alpha, so a change counts only as far as it can be seen.
        let seen = |pixel: Pixel, at: usize| {
            f64::from(pixel[at]) * if at < 3 { f64::from(pixel[3]) / 65535.0 } else { 1.0 }
        };
        self.threshold == 0.0
            || (0..4).any(|at| (seen(a, at) - seen(b, at)).abs() > self.threshold * 65535.0)
    }

    #[inline]
    fn change_at(&self, a: &Raster, b: &Raster, x: u32, y: u32) -> Change {
        let ours = a.pixel(x, y);
        let theirs = b.pixel(x, y);
        if ours == theirs {
            return Change::None;
        }
        let is_soft = || {
            self.ignore_antialiasing && (is_antialiased(a, b, x, y) || is_antialiased(b, a, x, y))
        };
        if self.is_exceeded(ours, theirs) && !self.ignores(x, y) && !is_soft() {
            Change::Real
        } else {
            Change::Ignored
        }
    }
}

/// The palette of the difference picture has this many faded greys, followed by the colours in `MARKS`.
const GREYS: u8 = 16;
const MARKS: [[u8; 3]; 4] =
    [[0xe0, 0x10, 0x30], [0xff, 0xc8, 0x20], [0xb0, 0x40, 0xd0], [0x20, 0x60, 0xe0]];
const CHANGED: u8 = GREYS;
const IGNORED: u8 = GREYS + 1;
const UNSHARED: u8 = GREYS + 2;
const BOXED: u8 = GREYS + 3;

impl Raster {
    pub(super) fn count_changes(&self, other: &Self, tolerance: &Tolerance) -> PixelCounts {
        let shared = [self.width.min(other.width), self.height.min(other.height)];
        let layout = self.shared_layout(other);
        let is_bytewise = tolerance.threshold == 0.0
            && !tolerance.ignore_antialiasing
            && tolerance.ignored().is_empty()
            && self.bytes_identify_pixels();
        let in_row = |y| match (layout, self.row(y), other.row(y)) {
            (Some(_), ours, theirs) if ours == theirs => Changes::NONE,
            (Some(1), ours, theirs) if is_bytewise => Changes::of_bytes::<1>(ours, theirs, y),
            (Some(3), ours, theirs) if is_bytewise => Changes::of_bytes::<3>(ours, theirs, y),
            (_, ours, theirs) => {
                let has_equal_bytes = |x: usize| {
                    layout == Some(4) && ours.as_chunks::<4>().0[x] == theirs.as_chunks::<4>().0[x]
                };
                let is_changed = |x: &u32| {
                    !has_equal_bytes(*x as usize)
                        && tolerance.change_at(self, other, *x, y) == Change::Real
                };
                (0..shared[0])
                    .filter(is_changed)
                    .fold(Changes::NONE, |changes, x| changes.and(Changes::at(x, y)))
            }
        };
        let mut unshared = Changes::NONE;
        for raster in [self, other] {
            let beside = Changes::in_box([shared[0], 0], [raster.width, raster.height]);
            let below = Changes::in_box([0, shared[1]], [shared[0], raster.height]);
            unshared = unshared.and(beside).and(below);
        }
        let rows = (0..shared[1]).into_par_iter().map(in_row);
        let changes = rows.reduce(|| Changes::NONE, Changes::and).and(unshared);
        PixelCounts {
            changed: changes.count,
            total: u64::from(shared[0]) * u64::from(shared[1]) + unshared.count,
            bounds: changes.bounds(),
        }
    }

    /// The picture of a difference, with a box around `bounds`.
    pub(super) fn draw_changes(
        &self,
        other: &Self,
        bounds: Option<[u32; 4]>,
        options: &Options,
    ) -> Result<Vec<u8>, Error> {
        let width = self.width.max(other.width);
        let height = self.height.max(other.height);
        check_room(width, height, 1, options)?;

        let is_on_box = |x: u32, y: u32| {
            let within = |[left, top, width, height]: [u32; 4], by: u32| {
                x + by >= left && y + by >= top && x < left + width + by && y < top + height + by
            };
            // The box is a line two pixels thick, four pixels away from the changes.
            bounds.is_some_and(|bounds| within(bounds, 6) && !within(bounds, 4))
        };
        let shade = |x, y| match [self, other].map(|raster| x < raster.width && y < raster.height) {
            [true, true] => match options.tolerance.change_at(self, other, x, y) {
                Change::Real => CHANGED,
                Change::Ignored => IGNORED,
                Change::None if is_on_box(x, y) => BOXED,
                // The top four of the 16 bits of brightness pick one of the greys.
                Change::None => (brightness(self.pixel(x, y)) >> 12) as u8,
            },
            _ => UNSHARED,
        };
        let mut shades = vec![0; width as usize * height as usize];
        shades.par_chunks_mut(width as usize).enumerate().for_each(|(y, row)| {
            row.iter_mut().zip(0..).for_each(|(pixel, x)| *pixel = shade(x, y as u32));
        });

        let mut file = Vec::new();
        let mut encoder = png::Encoder::new(&mut file, width, height);
        encoder.set_color(png::ColorType::Indexed);
        encoder.set_palette(
            (0..GREYS).map(|level| [165 + level * 6; 3]).chain(MARKS).flatten().collect::<Vec<_>>(),
        );
        encoder.set_compression(png::Compression::Fast);
        let written = encoder
            .write_header()
            .and_then(|mut writer| writer.write_image_data(&shades).and_then(|()| writer.finish()));
        written.map_err(|error| Error::writing("the difference".as_ref(), error.into()))?;
        Ok(file)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn counted(a: &Raster, b: &Raster, tolerance: &Tolerance) -> (u64, u64, Option<[u32; 4]>) {
        let PixelCounts { changed, total, bounds } = a.count_changes(b, tolerance);
        (changed, total, bounds)
    }

    #[test]
    fn the_short_cuts_agree_with_judging_each_pixel() {
        use image::ColorType::{L8, La8, Rgb8, Rgb16, Rgba8};
        let mut random = fastrand::Rng::with_seed(1);
        for color in [L8, La8, Rgb8, Rgba8, Rgb16].repeat(20) {
            let length = 5 * 4 * usize::from(color.bytes_per_pixel());
            let before: Vec<_> = (0..length).map(|_| random.u8(..2)).collect();
            let mut after = before.clone();
            (0..random.usize(..4)).for_each(|_| after[random.usize(..length)] ^= 1);
            let [a, b] = [before, after].map(|bytes| Raster::new(5, 4, color, bytes));

            let places = (0..4).flat_map(|y| (0..5).map(move |x| (x, y)));
            let changed = places.filter(|&(x, y)| a.pixel(x, y) != b.pixel(x, y));
            let wanted = changed.fold(Changes::NONE, |all, (x, y)| all.and(Changes::at(x, y)));
            assert_eq!(counted(&a, &b, &Tolerance::default()), (wanted.count, 20, wanted.bounds()));
        }
    }

    #[test]
    fn a_pixel_that_one_picture_lacks_is_changed() {
        let wide = Raster::grey(&[[0; 4]; 2]);
        let tall = Raster::grey(&[[0; 3]; 5]);
        assert_eq!(counted(&wide, &tall, &Tolerance::default()), (11, 17, Some([0, 0, 4, 5])));
        let narrow = Raster::grey(&[[0; 1]; 2]);
        assert_eq!(counted(&narrow, &wide, &Tolerance::default()), (6, 8, Some([1, 0, 3, 2])));
    }

    #[test]
    fn a_threshold_and_a_region_each_excuse_only_their_own_pixels() {
        let black = Raster::grey(&[[0; 4]]);
        let spotted = Raster::grey(&[[25, 26, 0, 255]]);
        let mut tolerance = Tolerance::default();
        tolerance.threshold = 0.1;
        assert_eq!(counted(&black, &spotted, &tolerance), (2, 4, Some([1, 0, 3, 1])));
        assert!(tolerance.ignore([3, 0, 1, 1]));
        assert_eq!(counted(&black, &spotted, &tolerance), (1, 4, Some([1, 0, 1, 1])));
    }

    #[test]
    fn colour_counts_for_as_much_as_it_is_opaque() {
        let mut tolerance = Tolerance::default();
        tolerance.threshold = 0.25;
        let exceeds = |alpha| tolerance.is_exceeded([0, 0, 0, alpha], [0, 0, u16::MAX, alpha]);
        assert!(exceeds(0x5000) && !exceeds(0x3000));
        assert!(tolerance.is_exceeded([0, 0, 0, 0x1000], [0, 0, 0, 0x6000]));
    }

    #[test]
    fn the_larger_allowance_holds() {
        let mut tolerance = Tolerance::default();
        tolerance.pixels = 5;
        tolerance.share = 0.29;
        assert_eq!([10, 100].map(|total| tolerance.allowed_pixels(total)), [5, 29]);
    }

    #[test]
    fn a_soft_edge_is_excused_only_on_request() {
        let [a, b] = [100, 150].map(|level| Raster::grey(&[[0, 0, level, 255, 255]; 3]));
        let mut tolerance = Tolerance::default();
        assert_eq!(a.count_changes(&b, &tolerance).changed, 3);
        tolerance.ignore_antialiasing = true;
        assert_eq!(a.count_changes(&b, &tolerance).changed, 0);
    }

    #[test]
    fn the_box_is_drawn_clear_of_the_changes_on_every_side() {
        let mut rows = [[0; 15]; 15];
        let before = Raster::grey(&rows);
        rows[7][7] = 255;
        let file = before.draw_difference(&Raster::grey(&rows), &Options::default()).unwrap();
        let drawn = Raster::decode(&file, "a.png".as_ref(), &Options::default()).unwrap();
        for (index, shade) in drawn.bytes.into_iter().enumerate() {
            let wanted = match (index % 15).abs_diff(7).max((index / 15).abs_diff(7)) {
                0 => CHANGED,
                5 | 6 => BOXED,
                _ => 0,
            };
            assert_eq!(shade, wanted, "{index}");
        }
    }
}
