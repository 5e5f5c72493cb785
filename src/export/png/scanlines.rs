//! Pixels as PNG's scanlines: rows of bytes, each after a byte that names its filter.

use tiny_skia::Pixmap;

/// Each row starts with its filter. None is used: flat colours compress best as they are.
const UNFILTERED: u8 = 0;

pub fn filtered(bytes: &[u8], row_length: usize) -> Vec<u8> {
    let mut rows = Vec::with_capacity(bytes.len() + bytes.len() / row_length);
    for row in bytes.chunks_exact(row_length) {
        rows.push(UNFILTERED);
        rows.extend_from_slice(row);
    }
    rows
}

pub fn rgba_rows(pixmap: Pixmap) -> Vec<u8> {
    let length = pixmap.width() as usize * 4;
    filtered(&pixmap.take_demultiplied(), length)
}

/// In the pixmap's own memory, which is still in the cache.
pub fn rgb_rows(pixmap: Pixmap) -> Vec<u8> {
    let width = pixmap.width() as usize;
    let height = pixmap.height() as usize;
    let length = 1 + width * 3;
    let mut bytes = pixmap.take();
    for y in 0..height {
        let (before, rest) = bytes.split_at_mut(y * width * 4);
        let pack = |row: &mut [u8]| {
            row[0] = UNFILTERED;
            drop_alpha(rest[..width * 4].as_chunks().0, row[1..].as_chunks_mut().0);
        };
        match before.get_mut(y * length..(y + 1) * length) {
            Some(row) => pack(row),
            // The first rows overlap what they are made from.
            None => {
                let mut row = vec![0; length];
                pack(&mut row);
                bytes[y * length..][..length].copy_from_slice(&row);
            }
        }
    }
    bytes.truncate(height * length);
    bytes
}

/// Most stretches are like the one before, and copying is quicker than packing.
fn drop_alpha(rgba: &[[u8; 4]], rgb: &mut [[u8; 3]]) {
    const STRETCH: usize = 16;
    let (stretches, rest) = rgba.as_chunks::<STRETCH>();
    let (packed, packed_rest) = rgb.as_chunks_mut::<STRETCH>();
    for (index, stretch) in stretches.iter().enumerate() {
        match index.checked_sub(1).filter(|before| are_equal(&stretches[*before], stretch)) {
            Some(before) => packed[index] = packed[before],
            None => pack(stretch, &mut packed[index]),
        }
    }
    pack(rest, packed_rest);
}

/// Without an early exit, this becomes a few vector instructions.
fn are_equal(a: &[[u8; 4]], b: &[[u8; 4]]) -> bool {
    a.as_flattened().iter().zip(b.as_flattened()).fold(true, |same, (a, b)| same & (a == b))
}

fn pack(rgba: &[[u8; 4]], rgb: &mut [[u8; 3]]) {
    for ([red, green, blue, _], packed) in rgba.iter().zip(rgb) {
        *packed = [*red, *green, *blue];
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn alpha_is_dropped_at_every_width() {
        for width in 1..60 {
            let rgba = Vec::from_iter((0..width).map(|x| [x / 20, 1, x / 50, 255]));
            let mut rgb = vec![[9; 3]; rgba.len()];
            drop_alpha(&rgba, &mut rgb);
            assert_eq!(rgb, Vec::from_iter((0..width).map(|x| [x / 20, 1, x / 50])));
        }
    }
}
