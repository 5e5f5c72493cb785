//! Which pixels differ between two rasters.

use rayon::prelude::*;

use super::antialias::{brightness, is_on_an_edge};
use super::raster::{Pixel, Raster};
use super::room::check_room;
use crate::{Error, Options, Tolerance};

#[derive(Clone, Copy, PartialEq)]
enum Change {
    None,
    Ignored,
    Real,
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

    fn in_box(min: [u32; 2], end: [u32; 2]) -> Self {
        match u64::from(end[0] - min[0]) * u64::from(end[1] - min[1]) {
            0 => Self::NONE,
            count => Self { count, min, max: end.map(|end| end - 1) },
        }
    }
}

impl Tolerance {
    pub(super) fn allowed_pixels(&self, total: u64) -> u64 {
        // Without the margin, 29% of 100 pixels would be 28.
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
        // Colour counts for as much as it can be seen.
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
        let is_soft =
            || self.ignore_antialiasing && (is_on_an_edge(a, b, x, y) || is_on_an_edge(b, a, x, y));
        if self.is_exceeded(ours, theirs) && !self.ignores(x, y) && !is_soft() {
            Change::Real
        } else {
            Change::Ignored
        }
    }
}

/// The difference picture's palette: faded greys, and then these.
const GREYS: u8 = 16;
const MARKS: [[u8; 3]; 4] =
    [[0xe0, 0x10, 0x30], [0xff, 0xc8, 0x20], [0xb0, 0x40, 0xd0], [0x20, 0x60, 0xe0]];
const CHANGED: u8 = GREYS;
const IGNORED: u8 = GREYS + 1;
const UNSHARED: u8 = GREYS + 2;
const BOXED: u8 = GREYS + 3;

impl Raster {
    /// The pixels that changed, those that either picture has, and the box around the first.
    pub(super) fn count_changes(
        &self,
        other: &Self,
        tolerance: &Tolerance,
    ) -> (u64, u64, Option<[u32; 4]>) {
        let shared = [self.width.min(other.width), self.height.min(other.height)];
        let layout = self.shared_layout(other);
        let is_bytewise = tolerance.threshold == 0.0
            && !tolerance.ignore_antialiasing
            && tolerance.ignored().is_empty()
            && self.has_one_spelling();
        let in_row = |y| match (layout, self.row(y), other.row(y)) {
            (Some(_), ours, theirs) if ours == theirs => Changes::NONE,
            (Some(1), ours, theirs) if is_bytewise => Changes::of_bytes::<1>(ours, theirs, y),
            (Some(3), ours, theirs) if is_bytewise => Changes::of_bytes::<3>(ours, theirs, y),
            (_, ours, theirs) => {
                let is_spelled_alike = |x: usize| {
                    layout == Some(4) && ours.as_chunks::<4>().0[x] == theirs.as_chunks::<4>().0[x]
                };
                let is_changed = |x: &u32| {
                    !is_spelled_alike(*x as usize)
                        && tolerance.change_at(self, other, *x, y) == Change::Real
                };
                (0..shared[0])
                    .filter(is_changed)
                    .fold(Changes::NONE, |changes, x| changes.and(Changes::at(x, y)))
            }
        };
        let unshared = [self, other].into_iter().fold(
            Changes::NONE,
            |changes, Raster { width, height, .. }| {
                let beside = Changes::in_box([shared[0], 0], [*width, *height]);
                changes.and(beside).and(Changes::in_box([0, shared[1]], [shared[0], *height]))
            },
        );
        let Changes { count: changed, min, max } = (0..shared[1])
            .into_par_iter()
            .map(in_row)
            .reduce(|| Changes::NONE, Changes::and)
            .and(unshared);
        let total = u64::from(shared[0]) * u64::from(shared[1]) + unshared.count;
        (
            changed,
            total,
            (changed > 0).then(|| [min[0], min[1], max[0] - min[0] + 1, max[1] - min[1] + 1]),
        )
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
            bounds.is_some_and(|bounds| within(bounds, 6) && !within(bounds, 4))
        };
        let shade = |x, y| match [self, other].map(|raster| x < raster.width && y < raster.height) {
            [true, true] => match options.tolerance.change_at(self, other, x, y) {
                Change::Real => CHANGED,
                Change::Ignored => IGNORED,
                Change::None if is_on_box(x, y) => BOXED,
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
