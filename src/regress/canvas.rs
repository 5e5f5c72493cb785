//! Putting the frames of an animation together from the patches that its file holds.

use std::ops::Range;

use image::ColorType;

/// What happens to a patch's region before the next patch is drawn.
#[derive(Clone, Copy)]
pub enum Disposal {
    Keep,
    Clear,
    Restore,
}

#[derive(Clone, Copy)]
pub struct Region {
    pub corner: [u32; 2],
    pub size: [u32; 2],
}

pub struct Patch {
    pub region: Region,
    /// The pixels, in the colour type of the canvas.
    pub bytes: Vec<u8>,
    /// The number of bytes from the start of one row to the start of the next.
    pub stride: usize,
    /// Whether the patch is blended over the canvas. Otherwise it replaces the pixels there.
    pub blends: bool,
    pub disposal: Disposal,
    pub milliseconds: u32,
}

/// The picture that patches are drawn on. It starts transparent, since browsers ignore the background colour
/// that a file names.
pub struct Canvas {
    pub size: [u32; 2],
    /// The colour type, which always has alpha.
    pub color: ColorType,
    pub bytes: Vec<u8>,
    /// The last patch's region, and the rows to put back there before the next patch is drawn.
    disposed: Option<(Region, Vec<u8>)>,
}

impl Canvas {
    pub fn new(size: [u32; 2], color: ColorType) -> Self {
        let length = size[0] as usize * size[1] as usize * usize::from(color.bytes_per_pixel());
        Self { size, color, bytes: vec![0; length], disposed: None }
    }

    pub fn draw(&mut self, patch: &Patch) {
        self.dispose();
        let rows = self.rows(patch.region);
        let underneath = match patch.disposal {
            Disposal::Keep => None,
            Disposal::Clear => Some(vec![0; rows.iter().map(Range::len).sum()]),
            Disposal::Restore => {
                Some(rows.iter().flat_map(|row| &self.bytes[row.clone()]).copied().collect())
            }
        };
        self.disposed = underneath.map(|bytes| (patch.region, bytes));
        for (y, row) in rows.into_iter().enumerate() {
            let above = &patch.bytes[y * patch.stride..][..row.len()];
            let below = &mut self.bytes[row];
            match (patch.blends, self.color) {
                (false, _) => below.copy_from_slice(above),
                (true, ColorType::La8) => blend_row::<2, 1>(above, below),
                (true, ColorType::La16) => blend_row::<4, 2>(above, below),
                (true, ColorType::Rgba16) => blend_row::<8, 2>(above, below),
                (true, _) => blend_row::<4, 1>(above, below),
            }
        }
    }

    fn dispose(&mut self) {
        let Some((region, underneath)) = self.disposed.take() else { return };
        for (y, row) in self.rows(region).into_iter().enumerate() {
            let length = row.len();
            self.bytes[row].copy_from_slice(&underneath[y * length..][..length]);
        }
    }

    /// The bytes of each row of `region`, as far as it lies on the canvas.
    fn rows(&self, region: Region) -> Vec<Range<usize>> {
        let [columns, rows] = [0, 1].map(|axis| {
            let start = region.corner[axis];
            start as usize..start.saturating_add(region.size[axis]).min(self.size[axis]) as usize
        });
        if columns.is_empty() {
            return Vec::new();
        }
        let pixel_length = usize::from(self.color.bytes_per_pixel());
        let offset = |x: usize, y: usize| (y * self.size[0] as usize + x) * pixel_length;
        rows.map(|y| offset(columns.start, y)..offset(columns.end, y)).collect()
    }
}

/// Porter and Duff's "over" on straight alpha. `PIXEL` and `SAMPLE` are lengths in bytes.
fn blend_row<const PIXEL: usize, const SAMPLE: usize>(above: &[u8], below: &mut [u8]) {
    let read = |pixel: &[u8; PIXEL], at: usize| match SAMPLE {
        1 => u64::from(pixel[at]),
        _ => u64::from(u16::from_ne_bytes([pixel[at], pixel[at + 1]])),
    };
    let write = |pixel: &mut [u8; PIXEL], at: usize, level: u64| match SAMPLE {
        1 => pixel[at] = level as u8,
        _ => pixel[at..][..2].copy_from_slice(&(level as u16).to_ne_bytes()),
    };
    let opaque = (1 << (8 * SAMPLE)) - 1;
    let alpha_at = PIXEL - SAMPLE;
    for (above, below) in above.as_chunks().0.iter().zip(below.as_chunks_mut().0) {
        let alpha = read(above, alpha_at);
        if alpha == opaque {
            *below = *above;
        } else if alpha > 0 {
            let upper_weight = alpha * opaque;
            let lower_weight = read(below, alpha_at) * (opaque - alpha);
            let weight = upper_weight + lower_weight;
            for at in (0..alpha_at).step_by(SAMPLE) {
                let sum = read(above, at) * upper_weight + read(below, at) * lower_weight;
                write(below, at, (sum + weight / 2) / weight);
            }
            write(below, alpha_at, (weight + opaque / 2) / opaque);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// One row of grey pixels with alpha.
    fn patch(left: u32, pixels: &[[u8; 2]], disposal: Disposal) -> Patch {
        Patch {
            region: Region { corner: [left, 0], size: [pixels.len() as u32, 1] },
            bytes: pixels.concat(),
            stride: pixels.len() * 2,
            blends: true,
            disposal,
            milliseconds: 0,
        }
    }

    #[test]
    fn a_patch_is_disposed_of_before_the_next_is_drawn() {
        for (disposal, left_behind) in
            [(Disposal::Keep, [2, 255]), (Disposal::Clear, [0, 0]), (Disposal::Restore, [1, 255])]
        {
            let mut canvas = Canvas::new([3, 1], ColorType::La8);
            canvas.draw(&patch(0, &[[1, 255]; 3], Disposal::Keep));
            canvas.draw(&patch(1, &[[2, 255]], disposal));
            assert_eq!(canvas.bytes, [1, 255, 2, 255, 1, 255]);
            canvas.draw(&patch(2, &[[3, 255]], Disposal::Keep));
            assert_eq!(canvas.bytes, [[1, 255], left_behind, [3, 255]].concat());
        }
    }

    #[test]
    fn what_lies_past_the_edge_is_cut_off() {
        let mut canvas = Canvas::new([2, 1], ColorType::La8);
        canvas.draw(&patch(1, &[[7, 255]; 3], Disposal::Keep));
        canvas.draw(&patch(5, &[[9, 255]], Disposal::Clear));
        assert_eq!(canvas.bytes, [0, 0, 7, 255]);
    }

    #[test]
    fn blending_is_porter_and_duffs_over() {
        for (above, below, wanted) in [
            ([255, 51], [0, 255], [51, 255]),
            ([200, 51], [90, 0], [200, 51]),
            ([200, 0], [90, 30], [90, 30]),
            // An alpha of 0.2 + 0.8 × 0.4 = 0.52, and a level of (0.2 × 200 + 0.32 × 100) / 0.52.
            ([200, 51], [100, 102], [138, 133]),
        ] {
            let mut blended = below;
            blend_row::<2, 1>(&above, &mut blended);
            assert_eq!(blended, wanted);
        }
    }
}
