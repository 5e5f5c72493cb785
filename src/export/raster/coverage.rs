//! Strokes with their true weight, by scanline coverage with 16 × 16 supersampling.
//!
//! tiny-skia draws a thin line as a hairline, whose ink depends on its angle and its length. Here a
//! stroke is cut into convex quadrilaterals, one for each line and each join. Each is
//! scan-converted into a bit mask for every pixel that it touches, and then each pixel is blended
//! once, by its count of bits. A level line half a pixel wide sets 8 of the 16 rows, and so gives
//! half the ink.
//!
//! Masks are joined by OR, so a stroke does not darken where it overlaps itself. Between strokes,
//! [`Coverage`] is empty.

use tiny_skia::{Mask, Pixmap};

use crate::scene::{Path, Point, Rect, Rgba, Segment, Stroke};

/// Samples in a pixel, down and across.
const SUBSAMPLES: usize = 16;

/// Each row of samples is shifted by its own part of a step, so that no slope lines up with them.
const SHIFTS: [f64; SUBSAMPLES] = {
    let mut shifts = [0.0; SUBSAMPLES];
    let mut row = 0;
    while row < SUBSAMPLES {
        // Reversing the bits spreads the shifts evenly: the van der Corput sequence.
        shifts[row] = (((row as u8).reverse_bits() >> 4) as f64 + 0.5) / SUBSAMPLES as f64;
        row += 1;
    }
    shifts
};

/// Lines in a piece, which a band of the picture takes or leaves as a whole.
const PIECE: usize = 64;

/// A path as straight lines with butt ends and mitre joins.
pub struct FlatStroke {
    pieces: Vec<Piece>,
    half_width: f64,
    /// Makes up for a width that was rounded up to whole samples.
    strength: f64,
}

struct Piece {
    bounds: Rect,
    points: Vec<[f32; 2]>,
    /// The point before the first, if there is a join there.
    before: Option<Point>,
}

impl FlatStroke {
    pub fn new(path: &Path, width: f64) -> Self {
        let sampled = if width < 2.0 {
            (width * SUBSAMPLES as f64).ceil() / SUBSAMPLES as f64
        } else {
            width
        };
        let mut outline =
            Self { pieces: Vec::new(), half_width: sampled / 2.0, strength: width / sampled };
        let mut line: Vec<Point> = Vec::new();
        for segment in path.segments() {
            let from = line.last().copied().unwrap_or_default();
            match segment {
                Segment::Move(to) => outline.add(&std::mem::replace(&mut line, vec![to]), None),
                Segment::Line(to) => line.extend((to != from).then_some(to)),
                Segment::Quadratic(control, to) => line.extend(flattened([
                    from,
                    from.lerp(control, 2.0 / 3.0),
                    to.lerp(control, 2.0 / 3.0),
                    to,
                ])),
                Segment::Cubic(first, second, to) => {
                    line.extend(flattened([from, first, second, to]))
                }
                Segment::Close => {
                    line.extend(
                        line.first().copied().filter(|first| (*first - from).length() > 1e-4),
                    );
                    outline.add(&line, line.iter().rev().nth(1).copied());
                    line.clear();
                }
            }
        }
        outline.add(&line, None);
        outline
    }

    fn add(&mut self, line: &[Point], before: Option<Point>) {
        for start in (0..line.len().saturating_sub(1)).step_by(PIECE) {
            let points = &line[start..line.len().min(start + PIECE + 1)];
            self.pieces.push(Piece {
                bounds: Rect::around(points.iter().copied())
                    .grown(self.half_width * Stroke::MITRE_LIMIT + 1.0),
                points: points.iter().map(|point| [point.x as f32, point.y as f32]).collect(),
                before: start.checked_sub(1).map(|before| line[before]).or(before),
            });
        }
    }

    pub fn bounds(&self) -> Rect {
        self.pieces.iter().fold(Rect::EMPTY, |bounds, piece| bounds.union(piece.bounds))
    }

    /// `visible` is the part of the scene that `pixmap` shows.
    pub fn draw(
        &self,
        color: Rgba,
        visible: Rect,
        mask: Option<&Mask>,
        samples: &mut Coverage,
        pixmap: &mut Pixmap,
    ) {
        samples.fit(pixmap);
        for piece in self.pieces.iter().filter(|piece| piece.bounds.meets(visible)) {
            let point = |[x, y]: [f32; 2]| Point::new(x.into(), y.into()) - visible.min;
            let mut heading =
                piece.before.map(|before| (point(piece.points[0]) + visible.min - before).unit());
            for pair in piece.points.windows(2) {
                let from = point(pair[0]);
                let to = point(pair[1]);
                let along = (to - from).unit();
                let aside = along.right() * self.half_width;
                samples.fill([from + aside, to + aside, to - aside, from - aside]);
                if let Some(before) =
                    heading.replace(along).filter(|before| before.dot(along) < 1.0 - 1e-12)
                {
                    samples.fill(self.join(from, before, along));
                }
            }
        }
        samples.blend(color, self.strength, mask, pixmap);
    }

    /// The wedge on the outside of a bend.
    fn join(&self, corner: Point, before: Point, after: Point) -> [Point; 4] {
        let outward = -self.half_width.copysign(before.right().dot(after));
        let [a, b] = [before, after].map(|along| along.right() * outward);
        let squared_length = 2.0 / (1.0 + before.dot(after)).max(1e-12);
        // Past the limit, a mitre becomes a bevel.
        let is_mitred = squared_length <= Stroke::MITRE_LIMIT.powi(2);
        let tip = (a + b) * if is_mitred { squared_length / 2.0 } else { 0.5 };
        [corner, corner + a, corner + tip, corner + b]
    }
}

/// Points along a cubic Bézier curve after its first, by de Casteljau's algorithm.
fn flattened([a, b, c, d]: [Point; 4]) -> impl Iterator<Item = Point> {
    let count = ((d - a).length().sqrt() * 3.0).clamp(6.0, 1000.0) as u32;
    (1..=count).map(move |step| {
        let t = f64::from(step) / f64::from(count);
        let [p, q, r] = [a.lerp(b, t), b.lerp(c, t), c.lerp(d, t)];
        p.lerp(q, t).lerp(q.lerp(r, t), t)
    })
}

/// The samples of the pixels that a stroke has touched. It is kept from one stroke to the next.
#[derive(Default)]
pub struct Coverage {
    /// In pixels.
    width: usize,
    height: usize,
    /// By pixel: one more than its place in `touched`, or 0.
    slots: Vec<u32>,
    /// Each pixel's index, with a row of bits for each row of samples.
    touched: Vec<(u32, [u16; SUBSAMPLES])>,
}

impl Coverage {
    fn fit(&mut self, pixmap: &Pixmap) {
        self.width = pixmap.width() as usize;
        self.height = pixmap.height() as usize;
        self.slots.resize(self.width * self.height, 0);
    }

    /// Scan-converts a quadrilateral, which is measured in pixels.
    fn fill(&mut self, convex: [Point; 4]) {
        let mut corners = convex.map(|corner| corner * SUBSAMPLES as f64);
        let width = (self.width * SUBSAMPLES) as f64;
        let height = (self.height * SUBSAMPLES) as f64;
        let Rect { min, max } = Rect::around(corners);
        if max.x < 0.0 || min.x > width || max.y < 0.0 || min.y > height {
            return;
        }
        let top = (0..4).find(|index| corners[*index].y == min.y).unwrap_or(0);
        corners.rotate_left(top);
        // Down both sides from the top corner: the edge that each side is on, and its slope.
        let sides = [[0, 1, 2, 3], [0, 3, 2, 1]].map(|side| side.map(|index| corners[index]));
        let mut edges = [0; 2];
        // NaN until the slope of the current edge is needed.
        let mut slopes = [f64::NAN; 2];
        for row in
            (min.y + 0.5).clamp(0.0, height) as usize..(max.y + 0.5).clamp(0.0, height) as usize
        {
            let y = row as f64 + 0.5;
            let [a, b] = [0, 1].map(|side| {
                let points = &sides[side];
                let edge = &mut edges[side];
                while *edge < 2 && points[*edge + 1].y < y {
                    *edge += 1;
                    slopes[side] = f64::NAN;
                }
                let from = points[*edge];
                let to = points[*edge + 1];
                if slopes[side].is_nan() {
                    slopes[side] = (to.x - from.x) / (to.y - from.y).max(1e-12);
                }
                (from.x + (y - from.y) * slopes[side] + SHIFTS[row % SUBSAMPLES]).clamp(0.0, width)
                    as usize
            });
            self.span(row, a.min(b), a.max(b));
        }
    }

    /// Sets the samples `from..to` of one row.
    #[inline]
    fn span(&mut self, row: usize, mut from: usize, to: usize) {
        while from < to {
            let pixel = row / SUBSAMPLES * self.width + from / SUBSAMPLES;
            let end = to.min(from / SUBSAMPLES * SUBSAMPLES + SUBSAMPLES);
            if self.slots[pixel] == 0 {
                self.touched.push((pixel as u32, [0; SUBSAMPLES]));
                self.slots[pixel] = self.touched.len() as u32;
            }
            let bits = ((1u32 << (end - from)) - 1) << (from % SUBSAMPLES);
            self.touched[self.slots[pixel] as usize - 1].1[row % SUBSAMPLES] |= bits as u16;
            from = end;
        }
    }

    /// Paints what is covered over `pixmap`, and forgets it.
    fn blend(
        &mut self,
        Rgba { rgb: [red, green, blue], alpha }: Rgba,
        strength: f64,
        mask: Option<&Mask>,
        pixmap: &mut Pixmap,
    ) {
        let per_sample =
            (f64::from(alpha) / 255.0 * strength) as f32 / (SUBSAMPLES * SUBSAMPLES) as f32;
        let pixels = pixmap.data_mut().as_chunks_mut::<4>().0;
        for (pixel, rows) in self.touched.drain(..) {
            let share = rows.iter().map(|row| row.count_ones()).sum::<u32>() as f32 * per_sample;
            let share =
                mask.map_or(share, |mask| share * f32::from(mask.data()[pixel as usize]) / 255.0);
            self.slots[pixel as usize] = 0;
            for (old, new) in pixels[pixel as usize].iter_mut().zip([red, green, blue, u8::MAX]) {
                *old = (f32::from(*old) * (1.0 - share) + f32::from(new) * share + 0.5) as u8;
            }
        }
    }
}
