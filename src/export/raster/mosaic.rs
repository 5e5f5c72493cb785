//! Drawing a mosaic straight from a distance field, with no paths.
//!
//! A rhomb is the overlap of two strips, so a pixel's distance from its nearest edge takes two dot
//! products, and that distance says how much of the pixel the line covers. Each rhomb fills the
//! pixels whose centres lie in it, row by row. Nothing is blended, so no seam can show.
//!
//! The result is a *shade* for each pixel: `fill * LEVELS + level`. Shade 0 is the plain first
//! fill, 15 is all line, and 16 is the plain second fill.

use tiny_skia::IntRect;

use super::area_of;
use crate::scene::{Color, Mosaic, Palette, Point, Rect, Rgba, Rhomb};

/// Shades between a fill and the line. Few enough that a bare mosaic fits a PNG palette.
const LEVELS: usize = 16;

/// In a longer row of a rhomb, the pixels that no line touches are filled at once.
const WIDE_ROW: usize = 24;

/// Samples each way in a pixel, where no line hides the edges between fills.
const SAMPLES: u32 = 3;

/// The colour of each shade that [`shades`] gives. An empty rhomb shows `paper`.
pub fn colors(mosaic: &Mosaic, palette: &Palette, paper: Option<Rgba>) -> Vec<Rgba> {
    let line = palette.resolve(mosaic.line);
    let bare = paper.unwrap_or(Rgba { alpha: 0, ..line });
    let shades = |fill: &Option<Color>| {
        let (fill, line) = match fill.map(|fill| palette.resolve(fill)) {
            // A translucent line lets an opaque fill show through.
            Some(fill) => {
                (fill, fill.mixed(Rgba { alpha: u8::MAX, ..line }, mosaic.line.opacity()))
            }
            None => (bare, line),
        };
        (0..LEVELS).map(move |level| fill.mixed(line, level as f64 / (LEVELS - 1) as f64))
    };
    mosaic.fills.iter().flat_map(shades).collect()
}

/// Whether a pixel can lie in two fills of the user's, so that no one shade is right for it.
pub fn needs_supersampling(mosaic: &Mosaic) -> bool {
    mosaic.has_own_look && mosaic.line_width < 1.0
}

/// Adds the pixels of `rect` up to the last that the mosaic covers, so that each is written only once.
pub fn paint(
    mosaic: &Mosaic,
    colors: &[[u8; 4]; 256],
    ground: [u8; 4],
    rect: IntRect,
    pixels: &mut Vec<[u8; 4]>,
) {
    let Rect { min, max } = mosaic.area;
    let whole = IntRect::from_ltrb(min.x as i32, min.y as i32, max.x as i32, max.y as i32);
    let Some(part) = whole.and_then(|whole| whole.intersect(&rect)) else { return };
    let left = (part.x() - rect.x()) as usize;
    let top = (part.y() - rect.y()) as usize;
    if needs_supersampling(mosaic) {
        let rows = supersampled(mosaic, colors, part);
        for (row, y) in rows.chunks_exact(part.width() as usize).zip(top..) {
            pixels.resize(y * rect.width() as usize + left, ground);
            pixels.extend_from_slice(row);
        }
        return;
    }
    let color = |shade: &u8| colors[usize::from(*shade)];
    for (row, y) in shades(mosaic, part).chunks_exact(part.width() as usize).zip(top..) {
        pixels.resize(y * rect.width() as usize + left, ground);
        let (stretches, rest) = row.as_chunks::<16>();
        for stretch in stretches {
            match *stretch == [stretch[0]; 16] {
                true => pixels.extend_from_slice(&[color(&stretch[0]); 16]),
                false => pixels.extend(stretch.iter().map(color)),
            }
        }
        pixels.extend(rest.iter().map(color));
    }
}

/// The pixels of `rect`, row by row, each as the mean of its samples.
fn supersampled(mosaic: &Mosaic, colors: &[[u8; 4]; 256], rect: IntRect) -> Vec<[u8; 4]> {
    let Some(large) = IntRect::from_xywh(0, 0, rect.width() * SAMPLES, rect.height() * SAMPLES)
    else {
        return Vec::new();
    };
    let factor = f64::from(SAMPLES);
    let samples = shades(&mosaic.placed(factor, area_of(rect).min * -factor), large);
    let [each_way, width] = [SAMPLES, rect.width()].map(|count| count as usize);
    let mut sums = vec![[0_u32; 4]; width * rect.height() as usize];
    for (y, row) in samples.chunks_exact(width * each_way).enumerate() {
        for (sum, shades) in sums[y / each_way * width..].iter_mut().zip(row.chunks(each_way)) {
            for color in shades.iter().map(|shade| colors[usize::from(*shade)]) {
                (0..4).for_each(|channel| sum[channel] += u32::from(color[channel]));
            }
        }
    }
    let count = SAMPLES * SAMPLES;
    sums.iter().map(|sum| sum.map(|channel| ((channel + count / 2) / count) as u8)).collect()
}

/// An index into the palette for each pixel of `rect`, row by row.
pub fn shades(mosaic: &Mosaic, rect: IntRect) -> Vec<u8> {
    let area = area_of(rect);
    let width = rect.width() as usize;
    let stencils: Vec<_> =
        mosaic.kinds.iter().map(|rhomb| Stencil::new(rhomb, mosaic.line_width)).collect();
    let mut shades = vec![0; width * rect.height() as usize];
    (mosaic.for_each_rhomb)(area, &mut |kind, corner, _| {
        stencils[kind].draw(corner - area.min, &mut shades, width)
    });
    shades
}

/// One kind of rhomb, as the overlap of two strips.
struct Stencil {
    centre: Point,
    half_height: f64,
    /// Unit vectors across each strip, never pointing left.
    normals: [[f32; 2]; 2],
    /// From the centre to each edge.
    inradius: f32,
    /// The level of a pixel that lies on a line.
    darkest: f32,
    /// Nearer the centre than this, the line does not touch a pixel.
    clear: f32,
    first_shade: u8,
}

impl Stencil {
    fn new(rhomb: &Rhomb, line_width: f64) -> Self {
        let normals = rhomb
            .edges
            .map(|edge| edge.unit().right())
            .map(|n| if n.x < 0.0 { n * -1.0 } else { n });
        let inradius = normals[0].dot(rhomb.edges[1]).abs() / 2.0;
        let bounds = Rect::around(rhomb.corners());
        Self {
            centre: bounds.centre(),
            half_height: bounds.height() / 2.0,
            // A level edge is tilted by a hair, so that solving for x never divides by zero.
            normals: normals.map(|normal| [normal.x.max(1e-9) as f32, normal.y as f32]),
            inradius: inradius as f32,
            darkest: (line_width.min(1.0) * (LEVELS - 1) as f64) as f32,
            clear: (inradius - line_width / 2.0 - 0.5) as f32,
            first_shade: (rhomb.fill * LEVELS) as u8,
        }
    }

    fn draw(&self, corner: Point, shades: &mut [u8], width: usize) {
        // Measured so that pixel centres are whole numbers.
        let centre = corner + self.centre - Point::new(0.5, 0.5);
        let top = (centre.y - self.half_height + 1.0) as usize;
        let bottom = ((centre.y + self.half_height + 1.0) as usize).min(shades.len() / width);
        let [[ax, ay], [bx, by]] = self.normals;
        let per_a = 1.0 / ax;
        let per_b = 1.0 / bx;
        for y in top..bottom {
            let down = (y as f64 - centre.y) as f32;
            let a = ay * down;
            let b = by * down;
            // The columns of this row that are within `reach` of the middle of both strips.
            let within = |reach: f32| {
                let from = ((-reach - a) * per_a).max((-reach - b) * per_b);
                let to = ((reach - a) * per_a).min((reach - b) * per_b);
                [from, to].map(|across| (centre.x + f64::from(across) + 1.0) as usize)
            };
            // A little too wide, so that rounding cannot leave a pixel to neither neighbour.
            let [start, end] = within(self.inradius + 0.01);
            let Some(mut row) = shades[y * width..].get_mut(start..end.min(width)) else {
                continue;
            };
            let shade_all = |pixels: &mut [u8], mut across: f32| {
                for shade in pixels {
                    let outward = (a + ax * across).abs().max((b + bx * across).abs());
                    let level = ((outward - self.clear) * (LEVELS - 1) as f32).min(self.darkest);
                    *shade = self.first_shade + (level + 0.5) as u8;
                    across += 1.0;
                }
                across
            };
            let mut across = (start as f64 - centre.x) as f32;
            if row.len() > WIDE_ROW {
                let [from, to] =
                    within(self.clear - 0.01).map(|x| x.saturating_sub(start).min(row.len()));
                let (edge, rest) = row.split_at_mut(from);
                let (middle, rest) = rest.split_at_mut(to.saturating_sub(from));
                row = rest;
                middle.fill(self.first_shade);
                across = incremented(shade_all(edge, across), middle.len());
            }
            shade_all(row, across);
        }
    }
}

/// `from` after adding 1 to it `count` times, with the same rounding wherever it passes a power of two.
fn incremented(mut from: f32, mut count: usize) -> f32 {
    while count > 0 {
        // Keeps only the exponent, and adds 1 to it.
        let next_power = f32::from_bits((from.to_bits() & 0x7f80_0000) + 0x0080_0000);
        let exact = ((next_power - from - 1.0) as usize).clamp(1, count);
        from += exact as f32;
        count -= exact;
    }
    from
}
